#include "exporters/solid_writers.h"

#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "exporters/omf.h"
#include "exporters/shapes/wireframes.h"
#include "importers/tables/dm_layout.h"

namespace stopewright {

Table stope_figures(Table table) {
    table.columns.resize(first_closing_column(table));
    std::erase_if(table.columns, [](const Column& c) { return !c.codes.empty() || c.name == "HEADGRADE"; });
    return table;
}

Table triangle_attributes(const Table& stopes) {
    constexpr std::ptrdiff_t own_words = 16, room = dm::most_fields - own_words;
    Table table = stope_figures(stopes);
    if (std::ssize(table.columns) > room)
        table.columns.erase(table.columns.begin() + room - 2, table.columns.end() - 2);
    return table;
}

void add_solid_writers(Writers& writers, const Path& stem, const std::vector<Wireframe>& solids, const Table& table,
                       const OutputOptions& options) {
    const auto add = [&](const char* format, const char* suffix, auto write) {
        if (options.formats.contains(format)) writers.add([=] { return write(Path(stem) += suffix); });
    };
    add("obj", ".obj", [&](const Path& path) { write_obj(path, solids); });
    add("dxf", ".dxf", [&](const Path& path) { write_dxf(path, solids, {}); });
    add("surpac", ".dtm", [&](const Path& path) { return write_surpac_dtm(path, solids, table); });
    add("datamine", "tr.dm",
        [&](const Path& path) { write_datamine_wireframes(path, solids, triangle_attributes(table)); });
    add("gpkg", ".gpkg", [&, crs = options.crs](const Path& path) { write_geopackage(path, solids, {}, table, crs); });
    for (const auto& [format, suffix] : {std::pair("gltf", ".glb"), std::pair("stl", ".stl"), std::pair("ply", ".ply")})
        add(format, suffix, [&](const Path& path) { write_scene(path, solids); });
}

void add_handover_writers(Writers& writers, const Path& stem, const std::vector<Wireframe>& solids, const Table& table,
                          OutputOptions options) {
    if (solids.empty()) return;
    const auto is_chosen = [&](std::string_view format) { return options.formats.contains(std::string(format)); };
    if (std::ranges::none_of(words("obj dxf surpac datamine gpkg gltf stl ply omf"), is_chosen))
        options.formats.insert("dxf");
    add_solid_writers(writers, stem, solids, table, options);
    if (is_chosen("omf")) writers.add([&, stem] { return write_omf(Path(stem) += ".omf", {solids, &table}); });
}

}  // namespace stopewright
