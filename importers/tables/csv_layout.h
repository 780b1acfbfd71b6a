#pragma once

#include <vector>

#include "importers/text/text_stream.h"

namespace stopewright {

// How a delimited text file is laid out.
struct CsvLayout {
    char delimiter = ',';     // a blank stands for any run of blanks
    char decimal_mark = '.';  // 0 if the start of the file does not show which
    bool groups_thousands = false;
    std::vector<std::string> names;
    std::size_t header_line = 0;  // 0 if there is none
    std::size_t first_row_line = 1;
    std::vector<std::string> above_header;
    std::vector<std::vector<std::string>> below_header;  // the fields of each description line
    bool is_gslib = false;

    // False for titles, descriptions, comments and empty rows.
    bool is_row(const Records& record) const;
};

struct CsvHints {
    std::vector<std::string> names;        // for a file with no header
    std::vector<std::string> coordinates;  // the names of X, Y and Z, if the job gives them
    char decimal_mark = 0;
};

CsvLayout detect_layout(const Path& path, const CsvHints& hints);

// Takes one field off the front of a record, without its quotes and blanks. Doubled quotes stay doubled.
// `more` says whether a delimiter followed it.
std::string_view take_field(std::string_view& rest, char delimiter, bool& more);
std::vector<std::string> split_fields(std::string_view record, char delimiter);

// A number with this decimal mark, perhaps with its thousands grouped.
std::optional<double> parse_number(std::string_view text, char decimal_mark);

}  // namespace stopewright
