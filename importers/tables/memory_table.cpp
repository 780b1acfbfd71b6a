// Tables that a caller holds in memory.
#include <set>

#include "core/foundation/base/text.h"
#include "importers/tables/column_builder.h"
#include "importers/tables/table_file.h"

namespace stopewright {
namespace {

// Unless the job gives the mark, 1,250 could be either, and so stays text.
std::optional<double> number_in_text(std::string_view text, char decimal_mark) {
    return decimal_mark != 0 ? parse_number(text, decimal_mark) : to_number(text);
}

Column column_as_read(const Column& given, std::size_t rows, char decimal_mark, bool keeps_spelling) {
    std::vector<std::optional<double>> numbers;  // of each label
    for (const std::string& label : given.labels) {
        const std::string_view text = trimmed(label);
        numbers.push_back(keeps_spelling        ? std::nullopt
                          : spells_absent(text) ? absent
                                                : number_in_text(text, decimal_mark));
    }
    ColumnBuilder column;
    column.expect(rows);
    for (std::size_t row = 0; row < rows; ++row) {
        const std::optional<double> number = given.has_text(row) ? numbers[given.codes[row] - 1] : given[row];
        number ? column.add_datamine(*number) : column.add_text(trimmed(given.labels[given.codes[row] - 1]));
    }
    return column.finish(given.name);
}

}  // namespace

TableFile read_from_memory(const Path& name, const TableHints& hints, const Wanted& wanted,
                           const Wanted& keeps_spelling) {
    const Table& given = *hints.in_memory;
    TableFile file{name, "a table in memory", {to_text(name), given.rows, {}, {}}, {}};
    std::set<std::string> names;
    for (const Column& column : given.columns) {
        if (!names.insert(lower_case(column.name)).second)
            throw InputError("{}: there are two columns {}; rename one", file.table.source, column.name);
        Column& read = file.table.columns.emplace_back(constant_column(column.name, absent));
        read.loaded = !wanted || wanted(column.name);
        if (!read.loaded) continue;
        const bool is_name = keeps_spelling && keeps_spelling(column.name);
        read = column_as_read(column, given.rows, hints.decimal_mark, is_name);
        if (!is_name) read_dressed_numbers(read, given.rows, hints.decimal_mark, file.warnings);
    }
    return file;
}

std::string checksum(const Path& path, const TableHints& hints) {
    if (!hints.in_memory) return checksum(path);
    std::string sums;
    const auto add = [&](const auto& items) {
        sums += checksum_of_bytes({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0])});
    };
    for (const Column& column : hints.in_memory->columns) {
        add(column.name);
        add(column.numbers);
        add(column.codes);
        for (const std::string& label : column.labels) add(label);
    }
    return checksum_of_bytes(sums);
}

}  // namespace stopewright
