// One set of solids, in each of the job's formats.
#pragma once

#include "exporters/results.h"
#include "exporters/writers.h"

namespace stopewright {

// The numbers of the stope table that are worth repeating on every triangle.
Table stope_figures(Table table);

// Those that a .dm has room for, beside the triangles' own fields. The last two may be ORDER and PERIOD.
Table triangle_attributes(const Table& stopes);

// The files are `stem` with each format's ending. The solids and their table must outlive the writers.
void add_solid_writers(Writers& writers, const Path& stem, const std::vector<Wireframe>& solids, const Table& table,
                       const OutputOptions& options);

// The same for solids that another program is waiting for: as OMF too, and as DXF if the job has no format of solids.
void add_handover_writers(Writers& writers, const Path& stem, const std::vector<Wireframe>& solids, const Table& table,
                          OutputOptions options);

}  // namespace stopewright
