// Numbers as people and spreadsheets write them.
#pragma once

#include "core/foundation/base/input_error.h"
#include "core/foundation/model/table.h"

namespace stopewright {

bool spells_absent(std::string_view text);  // such as NA, or nothing at all

// A number with this decimal mark, or either if that is 0, perhaps with its thousands grouped.
std::optional<double> parse_number(std::string_view text, char decimal_mark);

// For a number in scientific notation, what its last digit is worth; otherwise nothing.
std::optional<double> last_digit_of_scientific(std::string_view text);

// Reads a column's texts as numbers, if each is money, a percentage, a trace or below detection. In a column of rock
// codes the same letters are codes, and it is left alone.
void read_dressed_numbers(Column& column, std::size_t rows, char decimal_mark, Warnings& warnings);

}  // namespace stopewright
