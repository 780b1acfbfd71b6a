#include "core/foundation/model/table_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "core/foundation/base/text.h"

namespace stopewright {

double tidy(double number) {
    return is_absent(number) ? number : to_number(fmt::format("{:.12g}", number)).value_or(number) + 0.0;
}

void TableBuilder::add(std::string name, const Figure& figure) {
    std::vector<double> numbers(table_.rows);
    for (std::size_t row = 0; row < table_.rows; ++row) numbers[row] = figure(row);
    add(number_column(std::move(name), std::move(numbers)));
}

void TableBuilder::add_text(std::string name, const std::function<std::string(std::size_t)>& text) {
    std::vector<std::string> texts(table_.rows);
    for (std::size_t row = 0; row < table_.rows; ++row) texts[row] = text(row);
    add(text_column(std::move(name), texts));
}

void TableBuilder::add_all(std::string_view names, const std::function<std::vector<double>(std::size_t)>& figures) {
    std::vector<std::vector<double>> rows(table_.rows);
    for (std::size_t row = 0; row < table_.rows; ++row) rows[row] = figures(row);
    for (std::size_t n = 0; const std::string_view name : words(names)) {
        add(std::string(name), [&](std::size_t row) { return rows[row].at(n); });
        ++n;
    }
}

void TableBuilder::add_grade(std::string name, const Figure& figure) {
    grades_.push_back(table_.columns.size());
    add(std::move(name), figure);
}

void TableBuilder::add_field(Column column) {
    grades_.push_back(table_.columns.size());
    add(std::move(column));
}

Table TableBuilder::finish(Clash clash) {
    for (const std::size_t grade : grades_) {
        std::string& name = table_.columns[grade].name;
        const auto is_alike = [&](const Column& other) {
            return clash == Clash::exact ? other.name == name : same_letters(other.name, name);
        };
        while (std::ranges::count_if(table_.columns, is_alike) > 1) name += "_GRADE";
    }
    return std::move(table_);
}

void free_the_name(Table& table, std::string_view name) {
    for (Column& column : table.columns) {
        if (!same_letters(column.name, name)) continue;
        std::string renamed = column.name;
        while (table.find(renamed) != nullptr) renamed += "_GRADE";
        column.name = renamed;
    }
}

}  // namespace stopewright
