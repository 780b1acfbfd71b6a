#include "importers/tables/list_file.h"

#include <utility>

#include "core/foundation/base/text.h"
#include "importers/file_format.h"
#include "importers/tables/column_builder.h"
#include "importers/xlsx/workbook.h"

namespace stopewright {
namespace {

bool is_named(std::span<const std::string> names, const std::string& name) {
    return std::ranges::any_of(names, [&](const std::string& other) { return same_letters(other, name); });
}

class ListReader {
public:
    ListReader(const Path& path, std::string text, const TableHints& hints)
        : path_(path), text_(std::move(text)), hints_(hints) {
        std::vector<std::string> foreign;
        for (Records records(text_, 1); records.next();)
            if (!is_ascii(records.text())) foreign.emplace_back(records.text());
        page_ = CodePage::of(foreign, hints.text);
    }

    bool find_header(const std::vector<std::string>& needed, std::size_t identities) {
        constexpr std::size_t latest_header = 30;
        for (Records records(text_, 1); records.next() && records.line() <= latest_header;) {
            for (const char delimiter : {',', ';', '\t', '|'}) {
                names_ = split_fields(records.text(), delimiter, page_);
                if (!std::ranges::all_of(needed, [&](const std::string& name) { return is_named(names_, name); }))
                    continue;
                while (names_.back().empty()) names_.pop_back();
                for (std::size_t n = 0; n < names_.size(); ++n) {
                    if (!names_[n].empty() && is_named(std::span(names_).first(n), names_[n]))
                        throw InputError("{}, line {}: there are two columns {}; rename one", to_text(path_),
                                         records.line(), names_[n]);
                    is_identity_.push_back(is_named(std::span(needed).first(identities), names_[n]));
                }
                std::tie(delimiter_, header_line_) = std::pair(delimiter, records.line());
                return true;
            }
        }
        return false;
    }

    TableFile read() const {
        const char mark = hints_.decimal_mark != 0 ? hints_.decimal_mark : decimal_mark();
        TableFile file{path_, "list", {to_text(path_), 0, {}, {}}, {}};
        std::vector<ColumnBuilder> columns(names_.size());
        std::size_t expected_line = 0;
        for_each_row([&](const std::vector<std::string>& fields, std::size_t line) {
            if (std::exchange(expected_line, line + 1) != line)
                file.table.line_runs.emplace_back(file.table.rows, line);
            ++file.table.rows;
            for (std::size_t n = 0; n < columns.size(); ++n) {
                const bool is_empty = fields[n].empty() || (fields[n] == "-" && !is_identity_[n]);
                const bool keeps_spelling = is_identity_[n] && !is_empty && !is_plain_count(fields[n]);
                const double number =
                    is_empty || keeps_spelling ? absent : parse_number(fields[n], mark).value_or(absent);
                is_empty || !is_absent(number) ? columns[n].add(number) : columns[n].add_text(fields[n]);
            }
        });
        for (std::size_t n = 0; n < columns.size(); ++n) {
            if (names_[n].empty()) continue;
            Column& column = file.table.columns.emplace_back(columns[n].finish(names_[n]));
            if (!is_identity_[n]) read_dressed_numbers(column, file.table.rows, mark, file.warnings);
        }
        return file;
    }

private:
    static bool is_plain_count(std::string_view text) {
        return text.size() < 10 && text.find_first_not_of("0123456789") == std::string_view::npos &&
               (text[0] != '0' || text.size() == 1);
    }

    template <class Visit>
    void for_each_row(Visit&& visit) const {
        for (Records records(text_, 1, delimiter_); records.next();) {
            if (records.line() <= header_line_) continue;
            std::vector<std::string> fields = split_fields(records.text(), delimiter_, page_);
            while (!fields.empty() && fields.back().empty()) fields.pop_back();
            if (fields.empty()) continue;
            if (fields.size() > names_.size())
                throw InputError("{}, line {}: it has {} fields, and the header {}; quote any that holds a '{}'",
                                 to_text(path_), records.line(), fields.size(), names_.size(), delimiter_);
            fields.resize(names_.size());
            visit(fields, records.line());
        }
    }

    // That which some number needs. Where none does, 1,250 could be either.
    char decimal_mark() const {
        if (delimiter_ == ',') return '.';
        char mark = 0;
        std::string doubt;
        for_each_row([&](const std::vector<std::string>& fields, std::size_t line) {
            for (std::size_t n = 0; n < fields.size() && mark == 0; ++n) {
                const std::optional<double> by_point = parse_number(fields[n], '.'),
                                            by_comma = parse_number(fields[n], ',');
                if (is_identity_[n] || by_point == by_comma) continue;
                if (!by_point || !by_comma) mark = by_point ? '.' : ',';
                if (doubt.empty()) doubt = fmt::format("line {}: {} is {}", line, names_[n], fields[n]);
            }
        });
        if (mark == 0 && !doubt.empty())
            throw InputError("{}, {}, which could have thousands or decimals; set {}.decimal_mark", to_text(path_),
                             doubt, hints_.section);
        return mark == 0 ? '.' : mark;
    }

    const Path& path_;
    std::string text_;
    const TableHints& hints_;
    CodePage page_;
    std::vector<std::string> names_;
    std::vector<bool> is_identity_;
    char delimiter_ = ',';
    std::size_t header_line_ = 0;
};

}  // namespace

TableFile read_list(const Path& path, const std::vector<std::string>& needed, std::size_t identities,
                    const TableHints& hints) {
    if (hints.in_memory)
        return read_from_memory(path, hints, {}, [&](const std::string& name) {
            return is_named(std::span(needed).first(identities), name);
        });
    const FileFormat format = detect_format(path);
    if (format != FileFormat::text_table && format != FileFormat::workbook) return read_table(path, hints);
    std::vector<Workbook::Sheet> sheets;
    if (format == FileFormat::workbook) {
        sheets = read_workbook(path).sheets;
    } else {
        const auto text = std::make_shared<std::string>();
        for_each_line(path, [&](std::string_view line, std::size_t) { text->append(line).push_back('\n'); });
        sheets.push_back({"", text});
    }
    for (const Workbook::Sheet& sheet : sheets) {
        if (sheet.is_hidden) continue;
        ListReader reader(path, *sheet.text, hints);
        if (!reader.find_header(needed, identities)) continue;
        TableFile file = reader.read();
        std::ranges::copy(sheet.warnings, std::back_inserter(file.warnings));
        return file;
    }
    throw InputError("{}: no line near its top names the columns {}; add a header, or rename them", to_text(path),
                     joined(needed, " and "));
}

}  // namespace stopewright
