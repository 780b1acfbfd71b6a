// A sheet with a row for each period of a plan, under a row of titles and above a row of totals.
#pragma once

#include <functional>

#include "exporters/tables/workbook.h"

namespace stopewright {

class PeriodSheet {
public:
    PeriodSheet(std::string name, int periods);  // its first column is PERIOD

    struct Figures {
        std::string title;
        std::function<double(int period)> number;             // periods count from 0
        std::function<std::string(int period)> formula = {};  // none for figures that are given
        bool has_total = true;
        SheetCell::Style style = SheetCell::Style::money;
    };
    void add(const Figures& figures);

    // References, for the formulas of any sheet. The column must have been added.
    std::string cell(std::string_view title, int period) const;
    std::string range(std::string_view title, int first_period, int last_period) const;
    std::string all(std::string_view title) const { return range(title, 0, periods_ - 1); }
    std::string total(std::string_view title) const { return cell(title, periods_); }

    // The same for its own formulas, and so without the name of the sheet.
    std::string own(std::string_view title, int period) const;

    const CellSheet& sheet() const { return sheet_; }

private:
    CellSheet sheet_;
    int periods_;
};

}  // namespace stopewright
