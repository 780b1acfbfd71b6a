#include "importers/tables/csv_layout.h"

#include <tuple>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "importers/models/column_roles.h"

namespace stopewright {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

struct Line {
    std::size_t number = 0;
    std::string_view text;
    std::vector<std::string> fields;
};

bool is_numeric(const std::string& text) { return parse_number(text, '.') || parse_number(text, ','); }
std::size_t numbers_in(const Line& line) { return std::ranges::count_if(line.fields, is_numeric); }
bool is_blank(std::string_view text) { return text.find_first_not_of(" \t,;|\"") == nowhere; }

// "1,234" or "12,345,678", for the separator ','.
bool is_grouped(std::string_view text, char separator) {
    if (text.starts_with('-')) text.remove_prefix(1);
    const std::size_t first = text.find(separator);
    if (first == nowhere || first == 0 || first > 3 || text[0] == '0' || (text.size() - first) % 4 != 0) return false;
    for (std::size_t at = 0; at < text.size(); ++at)
        if ((text.size() - at) % 4 == 0 ? text[at] != separator : text[at] < '0' || text[at] > '9') return false;
    return true;
}

std::vector<Line> first_lines(const Path& path, std::string_view text, char delimiter, std::size_t most) {
    std::vector<Line> lines;
    for (Records records(text, 1, delimiter); lines.size() < most && records.next();) {
        if (is_blank(records.text())) continue;
        lines.push_back({records.line(), records.text(), split_fields(records.text(), delimiter)});
        if (lines.back().fields.size() > limits::fields)
            throw InputError("{}, line {}: there are more than {} fields; export only those that are needed",
                             to_text(path), records.line(), limits::fields);
    }
    return lines;
}

// The delimiter that sets the most numbers free. Blanks also stand inside text, so they come last.
char choose_delimiter(const Path& path, std::string_view text) {
    char best = ' ';
    std::size_t most = 0;
    for (const char delimiter : {'\t', ';', '|', ','}) {
        std::size_t numbers = 0;
        for (const Line& line : first_lines(path, text, delimiter, 100))
            if (numbers_in(line) >= 2 && !line.text.starts_with('#')) numbers += numbers_in(line);
        if (numbers > most) std::tie(best, most) = std::pair(delimiter, numbers);
    }
    return most == 0 && text.find_first_of(",;") != nowhere && text.find(' ') == nowhere
               ? text[text.find_first_of(",;")]
               : best;
}

// A title, a count, and that many lines with a name on each.
std::optional<CsvLayout> gslib_layout(std::string_view text) {
    Records records(text, 1);
    CsvLayout layout;
    for (int n = 0; n < 2 && records.next(); ++n) layout.above_header.push_back(to_utf8(records.text()));
    if (layout.above_header.size() < 2 || words(layout.above_header[1]).empty()) return std::nullopt;
    const double count = to_number(words(layout.above_header[1])[0]).value_or(0);
    if (count < 1 || count > limits::fields || count != static_cast<int>(count)) return std::nullopt;
    while (static_cast<double>(layout.names.size()) < count) {
        if (!records.next() || is_blank(records.text()) || to_number(words(records.text())[0])) return std::nullopt;
        layout.names.push_back(to_utf8(trimmed(records.text())));
    }
    layout.first_row_line = records.next_line();
    layout.delimiter = ' ';
    layout.is_gslib = true;
    return layout;
}

std::optional<AxisColumns> coordinates_in(const std::vector<std::string>& names, const CsvHints& hints) {
    if (hints.coordinates.size() != 3) return find_points(names);
    AxisColumns found{};
    for (int a = 0; a < 3; ++a)
        found[a] = static_cast<int>(
            std::ranges::find_if(names, [&](const auto& n) { return same_letters(n, hints.coordinates[a]); }) -
            names.begin());
    return std::ranges::max(found) < std::ssize(names) ? std::optional(found) : std::nullopt;
}

// The line that names the coordinates; failing that, the fullest line of text above the first line of numbers.
const Line* find_header(std::span<const Line> lines, const CsvHints& hints) {
    const Line* fullest = nullptr;
    const auto filled = [](const Line& line) { return std::ssize(line.fields) - std::ranges::count(line.fields, ""); };
    for (const Line& line : lines.first(std::min<std::size_t>(lines.size(), 100)))
        if (coordinates_in(line.fields, hints)) return &line;
    for (const Line& line : lines) {
        if (line.text.starts_with('#')) continue;
        if (numbers_in(line) >= 2) break;
        if (filled(line) >= 2 && (fullest == nullptr || filled(line) > filled(*fullest))) fullest = &line;
    }
    return fullest;
}

// Hosts put descriptions, types, defaults and the model's frame under the header. A row with one mistyped
// coordinate must not pass for one of those.
bool is_description(const Line& line, const CsvLayout& layout, const std::optional<AxisColumns>& coordinates) {
    const std::string label = lower_case(line.fields[0]);
    if (numbers_in(line) == 0 || label.starts_with("variable") || label.starts_with("default") || label.ends_with(':'))
        return true;
    if (!coordinates) return false;
    const auto is_given = [&](int c) { return c < std::ssize(line.fields) && is_numeric(line.fields[c]); };
    const auto is_sentinel = [&](int c) { return is_given(c) && to_number(line.fields[c]) == -99.0; };
    if (layout.below_header.empty()) return false;
    if (std::ranges::none_of(*coordinates, is_given) || std::ranges::all_of(*coordinates, is_sentinel)) return true;
    const auto sizes = find_sizes(layout.names);
    const bool is_micromine = sizes && layout.names[(*sizes)[0]].starts_with('_');
    // Micromine follows its line of types with one of seven fields, and then perhaps one of six.
    const std::size_t filled = line.fields.size() - std::ranges::count(line.fields, "");
    const bool is_frame =
        filled == 7 && line.fields.size() >= 7 && (layout.names.size() != 7 || !is_numeric(line.fields[6]));
    return is_micromine && (layout.below_header.size() == 1
                                ? is_frame
                                : layout.below_header.size() == 2 && line.fields.size() < layout.names.size());
}

char choose_decimal_mark(const Path& path, std::span<const Line> rows, char delimiter) {
    std::size_t points = 0, commas = 0;
    const Line* doubtful = nullptr;
    for (const Line& row : rows) {
        for (const std::string& field : row.fields) {
            if (field.find_first_of(".,") == nowhere) continue;
            const bool point = parse_number(field, '.').has_value(), comma = parse_number(field, ',').has_value();
            points += point && !comma ? 1 : 0;
            commas += comma && !point ? 1 : 0;
            if (point && comma && doubtful == nullptr && field.find(',') != nowhere) doubtful = &row;
        }
    }
    if (points + commas > 0) return commas > points ? ',' : '.';
    if (doubtful != nullptr && delimiter != ';')
        throw InputError(
            "{}, line {}: a number such as 1,234 could have a decimal comma or grouped thousands; say which with "
            "model.decimal_mark",
            to_text(path), doubtful->number);
    return doubtful != nullptr ? ',' : delimiter == ',' ? '.' : '\0';
}

// "6.771.000" and "1.234,5" can only be grouped.
bool shows_grouping(const Line& row, char decimal_mark) {
    return std::ranges::any_of(row.fields, [&](const std::string& field) {
        return std::ranges::count(field, '.') + std::ranges::count(field, ',') > 1 && parse_number(field, decimal_mark);
    });
}

}  // namespace

bool CsvLayout::is_row(const Records& record) const {
    const std::string_view text = record.text();
    if (record.line() < first_row_line || text.empty()) return false;
    if (text[0] >= '0' && text[0] <= '9') return true;
    // A comment starts with '#', but so does a spreadsheet's error value, and that row must be seen.
    return !is_blank(text) && (text[0] != '#' || std::ranges::count(text, delimiter) + 1 >= std::ssize(names));
}

std::string_view take_field(std::string_view& rest, char delimiter, bool& more) {
    const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && delimiter != '\t'); };
    while (!rest.empty() && is_padding(rest.front())) rest.remove_prefix(1);
    std::size_t close = rest.starts_with('"') ? rest.find('"', 1) : nowhere;
    while (close != nowhere && rest.substr(close, 2) == "\"\"") close = rest.find('"', close + 2);
    const std::size_t from = close == nowhere ? 0 : close;
    const std::size_t end = delimiter == ' ' ? rest.find_first_of(" \t", from) : rest.find(delimiter, from);
    std::string_view field = trimmed(rest.substr(0, end));
    if (close != nowhere && close + 1 == field.size()) field = trimmed(field.substr(1, close - 1));
    rest = end == nowhere ? rest.substr(rest.size()) : rest.substr(end + 1);
    more = end != nowhere && (delimiter != ' ' || !trimmed(rest).empty());
    return field;
}

std::vector<std::string> split_fields(std::string_view record, char delimiter) {
    std::vector<std::string> fields;
    for (bool more = true; more && fields.size() <= limits::fields;)
        fields.push_back(replaced(to_utf8(take_field(record, delimiter, more)), "\"\"", "\""));
    return fields;
}

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
    const char mark = decimal_mark != 0 ? decimal_mark : text.find(',') == nowhere ? '.' : ',';
    if (const auto number = to_number(text, mark)) return number;
    if (text.size() < 5) return std::nullopt;
    const char separator = mark == '.' ? ',' : '.';
    if (decimal_mark == 0 && text.find(separator) != nowhere) return std::nullopt;
    std::string digits(text);
    // French spreadsheets group with no-break spaces, in UTF-8 or in their code page.
    for (const char* space : {"\xE2\x80\xAF", "\xC2\xA0", "\xA0"}) digits = replaced(digits, space, {&separator, 1});
    if (!is_grouped(std::string_view(digits).substr(0, digits.find(mark)), separator)) return std::nullopt;
    std::erase(digits, separator);
    return to_number(digits, mark);
}

CsvLayout detect_layout(const Path& path, const CsvHints& hints) {
    TextBlock block;
    if (!TextStream(path).read(block) || trimmed(block.text).empty())
        throw InputError("{}: the file is empty; export it again", to_text(path));
    if (block.text.find('\0') != nowhere)
        throw InputError("{}: this is not a text file, nor any binary format that is read; export it as CSV",
                         to_text(path));
    if (auto layout = gslib_layout(block.text)) return *layout;

    CsvLayout layout;
    layout.delimiter = choose_delimiter(path, block.text);
    const std::vector<Line> lines = first_lines(path, block.text, layout.delimiter, 1000);
    std::span<const Line> rows = lines;
    if (const Line* header = find_header(lines, hints)) {
        for (const Line* line = lines.data(); line != header; ++line)
            layout.above_header.push_back(to_utf8(line->text));
        layout.names = header->fields;
        layout.header_line = header->number;
        rows = rows.subspan(header - lines.data() + 1);
    } else if (hints.names.empty()) {
        throw InputError("{}: no line names the columns; add a header, or list the names in order in model.names",
                         to_text(path));
    }
    if (!hints.names.empty()) layout.names = hints.names;
    while (layout.names.back().empty()) layout.names.pop_back();

    const auto coordinates = coordinates_in(layout.names, hints);
    while (!rows.empty() && layout.below_header.size() < 6 && is_description(rows[0], layout, coordinates)) {
        layout.below_header.push_back(rows[0].fields);
        rows = rows.subspan(1);
    }
    if (rows.empty())
        throw InputError("{}: there are no rows of numbers under the header; export it again", to_text(path));
    layout.first_row_line = rows[0].number;
    layout.decimal_mark =
        hints.decimal_mark != 0 ? hints.decimal_mark : choose_decimal_mark(path, rows, layout.delimiter);
    layout.groups_thousands = hints.decimal_mark != 0 || std::ranges::any_of(rows, [&](const Line& row) {
                                  return shows_grouping(row, layout.decimal_mark);
                              });
    return layout;
}

}  // namespace stopewright
