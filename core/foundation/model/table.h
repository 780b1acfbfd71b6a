#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace stopewright {

constexpr double absent = std::numeric_limits<double>::quiet_NaN();
inline bool is_absent(double value) { return std::isnan(value); }

// One field of a table. Each row holds a number, a text, or nothing; real exports mix all three.
struct Column {
    std::string name;
    std::vector<double> numbers;  // empty when every row has `constant`
    std::vector<std::uint16_t>
        picks;  // once it is packed, `numbers` has each number once, and these say which a row has
    double constant = absent;
    std::vector<std::uint32_t> codes;  // empty when no row holds text; else 0, or 1 + an index into `labels`
    std::vector<std::string> labels;
    std::optional<double> stated_default;  // as the file's own header gives it
    bool loaded = true;                    // false if the reader was told to pass over it

    double operator[](std::size_t row) const {
        return numbers.empty() ? constant : numbers[picks.empty() ? row : picks[row]];
    }
    bool has_text(std::size_t row) const { return !codes.empty() && codes[row] != 0; }
    std::string text(std::size_t row) const;  // of a number too; empty if absent
    void pack();                              // into less memory, if it has few different numbers
};

Column number_column(std::string name, std::vector<double> numbers);
Column constant_column(std::string name, double value);
Column text_column(std::string name, const std::vector<std::string>& texts);
Column picked(const Column& column, std::span<const std::uint32_t> rows);

struct Table {
    std::string source;  // for messages
    std::size_t rows = 0;
    std::vector<Column> columns;
    // From each `first` row on, rows stand on consecutive lines from `second`. Empty for a binary file.
    std::vector<std::pair<std::size_t, std::size_t>> line_runs;

    std::vector<std::string> names() const;
    const Column* find(std::string_view name) const;  // in any letter case; null if there is none
    const Column& column(std::string_view name) const;
    const Column& numbers(std::string_view name) const;  // refuses a column that holds text

    std::size_t line_of(std::size_t row) const;   // in a text file
    std::string row_name(std::size_t row) const;  // "line 12" or "record 11"
    std::string place(std::size_t row) const { return source + ", " + row_name(row); }
};

}  // namespace stopewright
