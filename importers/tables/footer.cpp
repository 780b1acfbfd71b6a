// What a spreadsheet's user leaves under the rows: totals, and notes.
#include "core/foundation/base/text.h"
#include "importers/tables/table_file.h"

namespace stopewright {
namespace {

constexpr std::size_t longest_footer = 20;  // more lines than this with no position are rows that have lost theirs

bool has_no_position(const Table& table, const AxisColumns& coordinates, std::size_t row) {
    const bool has_numbers = std::ranges::any_of(table.columns, [&](const Column& c) { return !is_absent(c[row]); });
    return std::ranges::all_of(coordinates, [&](int axis) {
        const std::string cell = table.columns[axis].text(row);
        // A mistyped number and a spreadsheet's error value are faults, and must be seen.
        return cell.empty() ||
               (!has_numbers && std::string_view("#-0123456789").find(cell[0]) == std::string_view::npos);
    });
}

// Where the sum was dragged across every column.
bool sums_the_rest(const Table& table, const AxisColumns& coordinates, std::size_t last) {
    bool is_far = false;
    for (const int axis : coordinates) {
        const Column& column = table.columns[axis];
        double sum = 0, farthest = 0;
        for (std::size_t row = 0; row < last; ++row) {
            sum += column[row];
            farthest = std::max(farthest, std::abs(column[row]));
        }
        if (!(std::abs(column[last] - sum) <= 1e-5 * std::abs(sum))) return false;
        is_far = is_far || std::abs(sum) > 1.9 * farthest;
    }
    return is_far;
}

bool averages_the_rest(const Table& table, const AxisColumns& coordinates, std::size_t row, std::size_t rows) {
    return std::ranges::all_of(coordinates, [&](int axis) {
        double sum = 0;
        for (std::size_t other = 0; other < rows; ++other) sum += table.columns[axis][other];
        return std::abs(table.columns[axis][row] - sum / static_cast<double>(rows)) <= 0.5;
    });
}

// How many of the first `rows` are left without those labelled as totals at their end, which leave `labelled` too.
std::size_t without_labelled(const Table& table, const AxisColumns& coordinates, std::size_t rows,
                             LabelledRows& labelled) {
    constexpr std::size_t most = 3;  // with more, the label is a code
    std::size_t count = 0;
    while (count < labelled.size() && count + 1 < rows &&
           labelled[labelled.size() - count - 1].first == table.line_of(rows - count - 1))
        ++count;
    if (count > most) return rows;
    const std::size_t unlabelled = rows - count;
    for (; rows > unlabelled; --rows, labelled.pop_back())
        if (labelled.back().second == CsvLayout::Kind::doubtfully_labelled_row &&
            (labelled.size() > count || !averages_the_rest(table, coordinates, rows - 1, unlabelled)))
            break;
    return rows;
}

// Labels are numbered in the order in which they first appear.
void keep_first_rows(Column& column, std::size_t rows) {
    column.numbers.resize(std::min(column.numbers.size(), rows));
    if (column.codes.empty()) return;
    column.codes.resize(rows);
    column.labels.resize(std::ranges::max(column.codes));
    if (column.labels.empty()) column.codes.clear();
}

}  // namespace

void cut_footer(Table& table, CsvLayout& layout, LabelledRows labelled) {
    if (!layout.coordinates || table.rows < 2) return;
    const AxisColumns& coordinates = *layout.coordinates;
    if (!std::ranges::all_of(coordinates, [&](int axis) { return table.columns[axis].loaded; })) return;
    std::size_t rows = table.rows;
    while (rows > 0 && has_no_position(table, coordinates, rows - 1)) --rows;
    if (rows == 0 || table.rows - rows > longest_footer) return;
    rows = without_labelled(table, coordinates, rows, labelled);
    if (sums_the_rest(table, coordinates, rows - 1)) --rows;
    const auto suspect = std::ranges::find(labelled, CsvLayout::Kind::labelled_row, &LabelledRows::value_type::second);
    if (suspect != labelled.end() && 2 * labelled.size() < rows)
        layout.warnings.push_back(fmt::format(
            "line {} is labelled like totals, but has a position and is read as a row; remove it if it is not one",
            suspect->first));
    if (rows == table.rows) return;
    layout.warnings.push_back(
        fmt::format("from line {} on there is no block or stope, so that is taken for totals or notes and left out",
                    table.line_of(rows)));
    layout.last_row_line = table.line_of(rows - 1);
    table.rows = rows;
    for (Column& column : table.columns) keep_first_rows(column, rows);
}

}  // namespace stopewright
