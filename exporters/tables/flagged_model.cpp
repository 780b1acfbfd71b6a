// The input's own rows, with flags added.
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "exporters/tables/csv_number.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

// Adds fields to the lines of a CSV, and changes nothing else that it need not.
class Flagger {
public:
    Flagger(const CsvLayout& layout, const std::vector<Column>& added) : layout_(layout), added_(added) {}

    std::size_t rows_in(const TextBlock& block) const {
        std::size_t rows = 0;
        for (Records records(block.text, block.first_line, layout_.delimiter); records.next();)
            rows += layout_.is_row(records) ? 1 : 0;
        return rows;
    }

    std::string flag(const TextBlock& block, std::size_t row) const {
        std::string text;
        text.reserve(block.text.size() * 5 / 4);
        for (Records records(block.text, block.first_line, layout_.delimiter); records.next();
             text += records.line_end()) {
            const bool is_header = records.line() == layout_.header_line, is_row = layout_.is_row(records);
            const bool is_description = records.line() > layout_.header_line &&
                                        records.line() < layout_.first_row_line &&
                                        split_fields(records.text(), layout_.delimiter).size() == layout_.names.size();
            text += is_header ? header(records.text()) : "";
            if (!is_header) text += is_row ? without_spare_fields(records.text()) : records.text();
            for (std::size_t n = 0; n < added_.size() && (is_header || is_row || is_description); ++n) {
                text += layout_.delimiter;
                if (is_header) text += added_[n].name;
                if (is_row) append_flag(text, added_[n][row]);
            }
            row += is_row ? 1 : 0;
        }
        return text;
    }

private:
    void append_flag(std::string& text, double number) const {
        const std::size_t start = text.size();
        append_number(text, number);
        const std::size_t point =
            layout_.decimal_mark == ',' && layout_.delimiter != ',' ? text.find('.', start) : std::string::npos;
        if (point != std::string::npos) text[point] = ',';
        if (layout_.decimal_mark == ',' && layout_.delimiter == ',' && text.find('.', start) != std::string::npos)
            text = text.substr(0, start) + '"' + replaced(text.substr(start), ".", ",") + '"';
    }

    // A delimiter or a note after the last field would put the flags under the wrong names.
    std::string_view without_spare_fields(std::string_view record) const {
        const std::size_t last = record.find_last_not_of(' ');
        if (last == std::string_view::npos || (record[last] != layout_.delimiter && layout_.spare_fields == 0))
            return record;
        std::string_view rest = record;
        bool more = true;
        for (std::size_t n = 0; n < layout_.names.size() && more; ++n) take_field(rest, layout_.delimiter, more);
        return record.substr(0, record.size() - rest.size() - (more ? 1 : 0));
    }

    std::string header(std::string_view record) const {
        record = without_spare_fields(record);
        const std::vector<std::string> names = split_fields(record, layout_.delimiter);
        std::vector<std::string> renamed = names;
        rename_earlier(renamed, added_);
        std::string text;
        std::string_view rest = record;
        bool more = true;
        for (std::size_t n = 0; n < names.size(); ++n) {
            const std::string_view field = take_field(rest, layout_.delimiter, more);
            if (renamed[n] == names[n]) continue;
            const std::size_t end = field.data() + field.size() - record.data();
            text.append(record.substr(0, end)).append(renamed[n].substr(names[n].size()));
            record.remove_prefix(end);
        }
        return text.append(record);
    }

    const CsvLayout& layout_;
    const std::vector<Column>& added_;
};

void flag_text(const Path& path, const ModelFile& source, const std::vector<Column>& added) {
    const Flagger flagger(*source.csv, added);
    TextStream stream(source.path, source.csv->sheet_text.get());
    OutputFile file(path);
    file.write(stream.encoding().mark);
    std::vector<TextBlock> blocks(std::size_t{2} * thread_count());
    std::size_t rows = 0;
    for (std::size_t count = blocks.size(); count == blocks.size();) {
        std::vector<std::size_t> first_row;
        for (count = 0; count < blocks.size() && stream.read(blocks[count], source.csv->delimiter); ++count)
            first_row.push_back(std::exchange(rows, rows + flagger.rows_in(blocks[count])));
        if (rows > source.model.table.rows) break;
        in_parallel(count, [&](std::size_t n) {
            blocks[n].text = encode(flagger.flag(blocks[n], first_row[n]), stream.encoding());
        });
        for (std::size_t n = 0; n < count; ++n) file.write(blocks[n].text);
    }
    if (rows != source.model.table.rows)
        throw InputError("{}: it changed while it was being used; run again", to_text(source.path));
    file.close();
}

}  // namespace

void rename_earlier(std::vector<std::string>& names, const std::vector<Column>& added) {
    const auto is_taken = [&](const std::string& name) {
        return std::ranges::any_of(names, [&](const auto& n) { return same_letters(n, name); });
    };
    for (std::string& name : names) {
        if (std::ranges::none_of(added, [&](const Column& column) { return same_letters(column.name, name); }))
            continue;
        int round = 1;
        while (is_taken(fmt::format("{}_{}", name, round))) ++round;
        name = fmt::format("{}_{}", name, round);
    }
}

void write_flagged_model(const Path& path, const ModelFile& source, const std::vector<Column>& added) {
    if (source.csv && !source.csv->is_gslib) return flag_text(path, source, added);
    // A binary file or a grid has no text to keep, so it is written out whole.
    Table table = source.csv ? source.model.table : read_table(source.path, source.hints).table;
    if (source.csv)
        for (Column& column : read_table(source.path).table.columns)
            *std::ranges::find(table.columns, column.name, &Column::name) = std::move(column);
    std::vector<std::string> names = table.names();
    rename_earlier(names, added);
    for (std::size_t n = 0; n < names.size(); ++n) table.columns[n].name = names[n];
    table.columns.insert(table.columns.end(), added.begin(), added.end());
    write_csv(path, table, "-");
}

}  // namespace stopewright
