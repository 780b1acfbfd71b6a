#pragma once

#include <functional>

#include "core/foundation/model/table.h"
#include "importers/tables/csv_layout.h"

namespace stopewright {

// Says whether a column is worth the time and memory to load. An empty function wants them all.
using Wanted = std::function<bool(const std::string&)>;

struct TableFile {
    Path path;
    std::string format;  // in words
    Table table;
    std::optional<CsvLayout> csv;        // for text and workbooks
    std::vector<std::string> choices{};  // how it was read, in words
    Warnings warnings{};
    std::string cell_order{}, length_unit{};  // of an OMF model
};

// Any table that a host writes: delimited text, GSLIB, a workbook, Datamine's .dm and .dmx, or an OMF model.
TableFile read_table(const Path& path, const TableHints& hints = {}, const Wanted& wanted = {});
std::vector<std::string> read_column_names(const Path& path, const TableHints& hints = {});

// The readers of each format. Text in their tables is in the file's own code page.
Table read_csv(const Path& path, CsvLayout& layout, const Wanted& wanted);  // which learns where the rows end
using LabelledRows = std::vector<std::pair<std::size_t, CsvLayout::Kind>>;  // by their lines
void cut_footer(Table& table, CsvLayout& layout, LabelledRows labelled);
Table parse_dm(std::string_view bytes, const std::string& source, const Wanted& wanted = {});
Table parse_dmx(std::string_view bytes, const std::string& source, const Wanted& wanted = {});

// A caller's own table. Its texts are read as a file's cells would be, unless `keeps_spelling` names their column.
TableFile read_from_memory(const Path& name, const TableHints& hints, const Wanted& wanted,
                           const Wanted& keeps_spelling = {});
std::string checksum(const Path& path, const TableHints& hints);  // of the file, or the table in its place

}  // namespace stopewright
