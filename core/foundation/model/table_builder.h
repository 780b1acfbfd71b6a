#pragma once

#include <functional>

#include "core/foundation/model/table.h"

namespace stopewright {

// To twelve digits, which drops the noise of the arithmetic and nothing else.
double tidy(double number);

// Makes a table of results. Each figure is a function of the row.
class TableBuilder {
public:
    using Figure = std::function<double(std::size_t)>;

    TableBuilder(std::string name, std::size_t rows) : table_{std::move(name), rows, {}, {}} {}

    void add(Column column) { table_.columns.push_back(std::move(column)); }
    void add(std::string name, const Figure& figure);
    void add_text(std::string name, const std::function<std::string(std::size_t)>& text);

    // Several columns whose figures are worked out together. Blanks separate the names.
    void add_all(std::string_view names, const std::function<std::vector<double>(std::size_t)>& figures);

    // A column named after one of the user's fields. It gains _GRADE if another column has that name.
    void add_grade(std::string name, const Figure& figure);

    void add_field(Column column);  // likewise

    enum class Clash { in_any_case, exact };
    Table finish(Clash clash = Clash::in_any_case);

private:
    Table table_;
    std::vector<std::size_t> grades_;
};

// For a column that is added to a finished table: any of the user's fields that has this name gains _GRADE.
void free_the_name(Table& table, std::string_view name);

}  // namespace stopewright
