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
    std::optional<CsvLayout> csv;  // for text
};

// Any table that a host writes: delimited text, GSLIB, or Datamine's .dm and .dmx.
TableFile read_table(const Path& path, const CsvHints& hints = {}, const Wanted& wanted = {});
std::vector<std::string> read_column_names(const Path& path, const CsvHints& hints = {});

Table read_csv(const Path& path, const CsvLayout& layout, const Wanted& wanted);
Table parse_dm(std::string_view bytes, const std::string& source, const Wanted& wanted = {});
Table parse_dmx(std::string_view bytes, const std::string& source, const Wanted& wanted = {});

}  // namespace stopewright
