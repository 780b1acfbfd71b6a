// Open Mining Format, version 1: a header, zlib arrays, and then an index in JSON.
#pragma once

#include "importers/file_format.h"
#include "importers/shapes/shapes.h"
#include "importers/tables/table_file.h"

namespace stopewright {

namespace omf {
constexpr std::string_view magic = "\x84\x83\x82\x81", version = "OMF-v0.9.0";
constexpr std::size_t index_offset_at = 52, header_bytes = 60;
constexpr std::string_view order_note =
    "cell order ";  // in the description of a model that we write, before xyz or zyx
}  // namespace omf

// Of the element that is named; failing that, a model before surfaces, and those before lines.
FileKind omf_kind(const Path& path, const std::string& element);

// As a table in Datamine's layout, with a row for each cell in the file's own order.
TableFile read_omf_model(const Path& path, const TableHints& hints, const Wanted& wanted);

// All its surfaces and lines.
Shapes read_omf_shapes(const Path& path);

}  // namespace stopewright
