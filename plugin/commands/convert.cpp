#include "core/foundation/base/text.h"
#include "exporters/output_folder.h"
#include "exporters/shapes/wireframes.h"
#include "exporters/tables/tables.h"
#include "importers/file_format.h"
#include "importers/shapes/shapes.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/job/job.h"

namespace stopewright {
namespace {

void require_extension(const Path& output, std::string_view what, std::string_view allowed) {
    if (std::ranges::count(words(allowed), extension_of(output)) == 0)
        throw InputError("{}: {} can be written as {}; change the name's ending", to_text(output.filename()), what,
                         allowed);
}

Table model_table(const ModelOptions& options) {
    ModelFile file = read_model(options);
    warn(file.warnings);
    Rows rows;
    for (std::uint32_t row = 0; row < file.model.blocks.size(); ++row)
        if (!file.model.blocks[row].empty()) rows.push_back(row);
    // From the file again, since -99 may be a real value and only a job could say.
    std::vector<Column> fields = read_table(options.file, options.csv).table.columns;
    std::erase_if(
        fields, [&](const Column& column) { return std::ranges::count(file.model.geometry_fields, column.name) > 0; });
    return datamine_model(file.model, rows, fields);
}

void write_strings(const Path& output, const std::vector<Polyline>& strings, const std::string& crs) {
    require_extension(output, "strings", ".str .dm .csv .dxf .gpkg");
    const std::string extension = extension_of(output);
    if (extension == ".str") return write_surpac_strings(output, strings);
    if (extension == ".dxf") return write_dxf(output, {}, strings);
    extension == ".gpkg" ? write_geopackage(output, {}, strings, {}, crs) : write_datamine_strings(output, strings);
}

void write_wireframes(const Path& output, const std::vector<Wireframe>& wireframes, const std::string& crs) {
    require_extension(output, "wireframes", ".dtm .dm .csv .dxf .obj .gpkg .stl .ply .glb .gltf");
    const std::string extension = extension_of(output), stem = to_text(output.stem());
    if (extension == ".dtm") return write_surpac_dtm(output, wireframes, {});
    if (extension == ".dxf") return write_dxf(output, wireframes, {});
    if (extension == ".obj") return write_obj(output, wireframes);
    if (extension == ".gpkg") return write_geopackage(output, wireframes, {}, {}, crs);
    if (extension != ".dm" && extension != ".csv") return write_scene(output, wireframes);
    const bool has_suffix = lower_case(stem).ends_with("tr") || lower_case(stem).ends_with("pt");
    write_datamine_wireframes(
        output.parent_path() / to_path(stem.substr(0, stem.size() - (has_suffix ? 2 : 0)) + "tr" + extension),
        wireframes, {});
}

}  // namespace

void convert_command(const ModelRequest& request, const Path& output, const std::string& crs) {
    const ModelOptions options = bare_model_options(request.file, request.overrides);
    const FileKind kind =
        options.csv.coordinates.empty() ? detect_kind(request.file, options.csv.names) : FileKind::model;
    OutputFolder folder(output.parent_path(), false);
    const Path staged = folder.staging() / output.filename();
    std::vector<Path> inputs{request.file};
    if (kind == FileKind::strings || kind == FileKind::solids) {
        const Shapes shapes = kind == FileKind::strings ? read_strings(request.file) : read_wireframes(request.file);
        warn(shapes.warnings);
        inputs = shapes.files;
        kind == FileKind::strings ? write_strings(staged, shapes.strings, crs)
                                  : write_wireframes(staged, shapes.wireframes, crs);
    } else {
        require_extension(output, "a model or table", ".csv .dm");
        const Table table =
            kind == FileKind::model ? model_table(options) : read_table(request.file, options.csv).table;
        if (extension_of(output) == ".dm")
            for (const std::string& change : dm_renamings(table)) remark("warning: " + change + ", to suit Datamine");
        write_table(staged, table);
    }
    say_files(output.has_parent_path() ? output.parent_path() : ".", folder.commit(inputs));
}

}  // namespace stopewright
