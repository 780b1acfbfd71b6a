#include "exporters/tables/workbook.h"

#ifdef STOPEWRIGHT_WITH_XLSXWRITER
#include <xlsxwriter.h>
#endif

#include <numeric>
#include <utility>

#include "core/foundation/base/text.h"

namespace stopewright {

std::string column_letters(std::size_t column) {
    constexpr std::size_t alphabet = 26;
    const std::string before = column < alphabet ? "" : column_letters(column / alphabet - 1);
    return before + static_cast<char>('A' + column % alphabet);
}

#ifdef STOPEWRIGHT_WITH_XLSXWRITER
namespace {

class Book {
public:
    explicit Book(const Path& path) : path_(to_text(path)), folder_(to_text(path.parent_path())) {
        lxw_workbook_options options{};
        options.tmpdir = folder_.data();
        book_ = workbook_new_opt(path_.c_str(), &options);
        if (book_ == nullptr) throw std::bad_alloc();
        heading_ = workbook_add_format(book_);
        format_set_bold(heading_);
        format_set_bg_color(heading_, 0xDDE5EC);
        format_set_bottom(heading_, LXW_BORDER_THIN);
        format_set_align(heading_, LXW_ALIGN_CENTER);
    }
    ~Book() {
        if (book_ != nullptr) lxw_workbook_free(book_);
    }
    Book(const Book&) = delete;
    Book& operator=(const Book&) = delete;

    void add(const TableSheet& sheet) {
        const auto& [name, whole, units] = sheet;
        const Table& table = *whole;
        constexpr std::size_t most_rows = LXW_ROW_MAX - 1;
        if (table.rows <= most_rows) return add_sheet(name, table, units);
        for (std::size_t first = 0; first < table.rows; first += most_rows) {
            Rows rows(std::min(most_rows, table.rows - first));
            std::iota(rows.begin(), rows.end(), first);
            Table part{"", rows.size(), {}, {}};
            for (const Column& column : table.columns) part.columns.push_back(picked(column, rows));
            add_sheet(first == 0 ? name : fmt::format("{} {}", name, 1 + first / most_rows), part, units);
        }
    }

    void add(const CellSheet& cells) {
        constexpr std::size_t narrowest = 14, widest = 90, margin = 3;
        lxw_worksheet* sheet = workbook_add_worksheet(book_, cells.name.c_str());
        std::vector<std::size_t> widths;
        for (std::size_t row = 0; row < cells.rows.size(); ++row) {
            widths.resize(std::max(widths.size(), cells.rows[row].size()), narrowest);
            for (std::size_t column = 0; column < cells.rows[row].size(); ++column) {
                const SheetCell& cell = cells.rows[row][column];
                write_cell(sheet, static_cast<lxw_row_t>(row), static_cast<lxw_col_t>(column), cell);
                widths[column] = std::clamp(cell.text.size(), widths[column], widest);
                if (cell.name.empty()) continue;
                const std::string place = fmt::format("='{}'!${}${}", cells.name, column_letters(column), row + 1);
                workbook_define_name(book_, cell.name.c_str(), place.c_str());
            }
        }
        for (lxw_col_t column = 0; const std::size_t width : widths) {
            worksheet_set_column(sheet, column, column, static_cast<double>(width + margin), nullptr);
            ++column;
        }
        if (cells.has_header) worksheet_freeze_panes(sheet, 1, 1);
        worksheet_set_landscape(sheet);
        worksheet_fit_to_pages(sheet, 1, 0);
    }

    void close() {
        if (const lxw_error error = workbook_close(std::exchange(book_, nullptr)); error != LXW_NO_ERROR)
            throw InputError("{}: it could not be written ({}); check that the disk has room", path_,
                             lxw_strerror(error));
    }

private:
    void add_sheet(const std::string& name, const Table& table, const std::map<std::string, std::string>& units) {
        lxw_worksheet* sheet = workbook_add_worksheet(book_, name.c_str());
        const Column* sums = table.columns.back().name == "IS_SUM" ? &table.columns.back() : nullptr;
        lxw_col_t at = 0;
        for (const Column& column : table.columns) {
            if (&column == sums) continue;
            const bool has_prefix =
                column.name.starts_with("R_") || (column.name.starts_with("S_") && !units.contains(column.name));
            const auto unit = units.find(column.name.substr(has_prefix ? 2 : 0));
            const std::string title =
                column.name + (unit == units.end() || unit->second.empty() ? "" : " (" + unit->second + ")");
            const char* pattern = unit == units.end() ? "General" : pattern_for(largest_in(column, table.rows));
            std::size_t width = std::max<std::size_t>(12, title.size());
            worksheet_write_string(sheet, 0, at, title.c_str(), heading_);
            for (lxw_row_t row = 0; row < table.rows; ++row) {
                lxw_format* format =
                    format_for(column.has_text(row) ? "@" : pattern, sums != nullptr && (*sums)[row] > 0);
                if (is_absent(column[row])) {
                    const std::string text = column.text(row);
                    worksheet_write_string(sheet, row + 1, at, text.c_str(), format);
                    width = std::max(width, text.size());
                } else {
                    worksheet_write_number(sheet, row + 1, at, column[row], format);
                }
            }
            worksheet_set_column(sheet, at, at, static_cast<double>(std::min<std::size_t>(width, 120) + 3), nullptr);
            ++at;
        }
        worksheet_freeze_panes(sheet, 1, 0);
        if (sums == nullptr && table.rows > 0) worksheet_autofilter(sheet, 0, 0, table.rows, at - 1);
        worksheet_set_landscape(sheet);
        worksheet_fit_to_pages(sheet, 1, 0);
        worksheet_repeat_rows(sheet, 0, 0);
    }

    void write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, const SheetCell& cell) {
        constexpr std::array patterns{"@", "@", "#,##0", "#,##0.0000", "0.00%", "General"};  // by style
        lxw_format* format = cell.style == SheetCell::Style::heading
                                 ? heading_
                                 : format_for(patterns[static_cast<int>(cell.style)], cell.is_total);
        if (is_absent(cell.number)) {
            worksheet_write_string(sheet, row, column, cell.text.c_str(), format);
        } else if (cell.formula.empty()) {
            worksheet_write_number(sheet, row, column, cell.number, format);
        } else {
            worksheet_write_formula_num(sheet, row, column, cell.formula.c_str(), format, cell.number);
        }
    }

    // With enough decimals that a small grade does not show as 0.
    static const char* pattern_for(double largest) {
        if (largest >= 1000) return "#,##0";
        if (largest >= 0.1 || largest == 0) return "#,##0.000";
        return largest >= 1e-4 ? "0.000000" : "0.00E+00";
    }

    static double largest_in(const Column& column, std::size_t rows) {
        double largest = 0;
        for (std::size_t row = 0; row < rows; ++row) largest = std::max(largest, std::abs(column[row]));
        return largest;
    }

    lxw_format* format_for(const char* pattern, bool is_sum) {
        lxw_format*& format = formats_[{pattern, is_sum}];
        if (format != nullptr) return format;
        format = workbook_add_format(book_);
        format_set_num_format(format, pattern);
        if (is_sum) format_set_bold(format);
        if (is_sum) format_set_top(format, LXW_BORDER_THIN);
        return format;
    }

    std::string path_, folder_;
    lxw_workbook* book_ = nullptr;
    lxw_format* heading_ = nullptr;
    std::map<std::pair<std::string_view, bool>, lxw_format*> formats_;
};

}  // namespace

bool can_write_workbooks() { return true; }

void write_workbook(const Path& path, const std::vector<Sheet>& sheets) {
    Book book(path);
    for (const Sheet& sheet : sheets) std::visit([&](const auto& own) { book.add(own); }, sheet);
    book.close();
}

#else

bool can_write_workbooks() { return false; }

void write_workbook(const Path& /*path*/, const std::vector<Sheet>& /*sheets*/) {
    throw std::logic_error("this build cannot write workbooks");
}

#endif

}  // namespace stopewright
