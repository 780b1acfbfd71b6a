#include "exporters/tables/period_sheet.h"

#include <fmt/core.h>

#include <algorithm>

namespace stopewright {

PeriodSheet::PeriodSheet(std::string name, int periods)
    : sheet_{std::move(name), std::vector<std::vector<SheetCell>>(periods + 2), true}, periods_(periods) {
    add({.title = "PERIOD",
         .number = [](int period) { return period + 1; },
         .has_total = false,
         .style = SheetCell::Style::exact});
    sheet_.rows.back()[0].text = "Total";
}

void PeriodSheet::add(const Figures& figures) {
    sheet_.rows[0].push_back({.style = SheetCell::Style::heading, .text = figures.title});
    double sum = 0;
    for (int period = 0; period < periods_; ++period) {
        const double number = figures.number(period) + 0.0;
        sheet_.rows[period + 1].push_back(
            {.style = figures.style, .number = number, .formula = figures.formula ? figures.formula(period) : ""});
        sum += number;
    }
    SheetCell& total = sheet_.rows.back().emplace_back(SheetCell{.is_total = true});
    if (!figures.has_total) return;
    total.style = figures.style;
    total.number = sum;
    total.formula = fmt::format("SUM({}:{})", own(figures.title, 0), own(figures.title, periods_ - 1));
}

std::string PeriodSheet::own(std::string_view title, int period) const {
    const std::vector<SheetCell>& titles = sheet_.rows[0];
    const auto column = std::ranges::find(titles, title, &SheetCell::text) - titles.begin();
    return fmt::format("{}{}", column_letters(column), period + 2);
}

std::string PeriodSheet::cell(std::string_view title, int period) const {
    return fmt::format("'{}'!{}", sheet_.name, own(title, period));
}

std::string PeriodSheet::range(std::string_view title, int first_period, int last_period) const {
    return cell(title, first_period) + ":" + own(title, last_period);
}

}  // namespace stopewright
