// Workbooks that we write, as plain data. Only workbook.cpp knows the library that writes them.
#pragma once

#include <map>
#include <variant>

#include "core/foundation/model/table.h"
#include "importers/files.h"

namespace stopewright {

// A table's own figures. Rows that have IS_SUM are bold, and that column is left out. A table that is longer than a
// sheet goes on in others, such as "By stope 2".
struct TableSheet {
    std::string name;
    const Table* table = nullptr;
    std::map<std::string, std::string> units{};  // by the name of a column, without any R_ or S_
};

// A number, with the formula that gives it if there is one. Text is never taken for a formula.
struct SheetCell {
    enum class Style { text, heading, money, decimals, percent, exact };

    Style style = Style::text;
    std::string text{};
    double number = absent;
    std::string formula{};  // without the equals sign
    std::string name{};     // by which other formulas may refer to it
    bool is_total = false;
};

struct CellSheet {
    std::string name;
    std::vector<std::vector<SheetCell>> rows{};
    bool has_header = false;  // its first row stays in view
};

using Sheet = std::variant<TableSheet, CellSheet>;

bool can_write_workbooks();
void write_workbook(const Path& path, const std::vector<Sheet>& sheets);

std::string column_letters(std::size_t column);  // A for 0, and AA for 26

}  // namespace stopewright
