#include "importers/shapes/shapes.h"

#include <numeric>
#include <utility>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/faces.h"
#include "core/foundation/geometry/topology.h"
#include "importers/file_format.h"
#include "importers/omf/omf.h"
#include "importers/shapes/repeated_triangles.h"

namespace stopewright {
namespace {

Shapes read_as_written(const Path& path) {
    switch (detect_format(path)) {
        case FileFormat::surpac_dtm:
            return read_surpac_dtm(path);
        case FileFormat::surpac_strings:
            if (const auto dtm = find_beside(path, to_text(path.stem()) + ".dtm")) return read_surpac_dtm(*dtm);
            throw InputError("{}: this holds strings, not wireframes; name the .dtm file", to_text(path));
        case FileFormat::dxf:
            return read_dxf(path);
        case FileFormat::omf:
            return read_omf_shapes(path);
        case FileFormat::obj:
            return read_obj(path);
        case FileFormat::gis:
            return read_gis(path);
        case FileFormat::scene:
            return read_scene(path);
        default:
            return read_datamine_wireframes(path);
    }
}

template <class Shape>
void keep_only(std::vector<Shape>& shapes, const std::string& element, const Path& path) {
    if (element.empty() || shapes.empty()) return;
    constexpr std::size_t most_listed = 30;
    std::vector<std::string> names;
    for (const Shape& shape : shapes)
        if (names.size() < most_listed && std::ranges::count(names, shape.name) == 0) names.push_back(shape.name);
    std::erase_if(shapes, [&](const Shape& shape) { return !same_letters(shape.name, element); });
    if (shapes.empty() && joined(names).empty())
        throw InputError("{}: nothing in it has a name, so nothing is called {}; remove element", to_text(path),
                         element);
    if (shapes.empty())
        throw InputError("{}: nothing in it is called {}; set element to one of {}", to_text(path), element,
                         joined(names));
}

void add_pieces(std::vector<Wireframe>& wireframes, const std::string& name, std::vector<Mesh> pieces) {
    for (std::size_t n = 0; n < pieces.size(); ++n)
        wireframes.push_back({pieces.size() > 1 ? fmt::format("{}_{}", name, n + 1) : name, std::move(pieces[n])});
}

void warn_of_repeats(const Assembly& assembly, const std::string& name, const Path& path, Warnings& warnings) {
    if (assembly.repeats > 0)
        warnings.push_back(
            fmt::format("{}: {} has {} repeated triangles, and is closed without them; they are left out",
                        to_text(path), name, grouped(assembly.repeats)));
}

void apply_unit(Shapes& shapes, const Path& path, const std::optional<DrawingSite>& site) {
    if (!shapes.unit) return;
    if (!site) {
        if (shapes.unit->metres == 1) return;
        shapes.format += fmt::format(", which states {}", shapes.unit->name);
        if (!shapes.unit->is_cad_default)
            shapes.warnings.push_back(
                fmt::format("{}: it states that it is in {}, and its numbers are kept as they are", to_text(path),
                            shapes.unit->name));
        return;
    }
    std::vector<std::span<Vec3>> runs;
    for (Polyline& string : shapes.strings) runs.emplace_back(string.points);
    for (Wireframe& wireframe : shapes.wireframes) runs.emplace_back(wireframe.mesh.points);
    if (runs.empty()) return;
    Box drawn;
    for (const std::span<Vec3> points : runs) drawn.add(bounds(points));
    const UnitChoice choice = choose_drawing_unit(*shapes.unit, drawn, *site);
    for (const std::span<Vec3> points : runs)
        for (Vec3& point : points) point = point * choice.scale;
    if (!choice.warning.empty()) shapes.warnings.push_back(fmt::format("{}: {}", to_text(path), choice.warning));
}

// A solid's walls and caps may be on different layers.
void join_open_parts(Shapes& shapes, const Path& path) {
    std::vector<Wireframe>& wireframes = shapes.wireframes;
    std::vector<Wireframe> closed;
    std::vector<std::string> names;
    Mesh parts;
    for (const Wireframe& wireframe : wireframes) {
        if (open_edge_count(wireframe.mesh) == 0) {
            closed.push_back(wireframe);
        } else {
            parts.append(wireframe.mesh);
            names.push_back(wireframe.name);
        }
    }
    if (names.size() < 2) return;
    Assembly assembly = assemble_without_repeats(parts);
    if (assembly.pieces.empty() || !is_solid(assembly.pieces[0])) return;  // what stays open comes last
    warn_of_repeats(assembly, names[0], path, shapes.warnings);
    // A face that two parts both list closes on itself, and so drops out from between them.
    if (assembly.hollow > 0)
        shapes.warnings.push_back(
            fmt::format("{}: open parts such as {} and {} are joined, and faces that they list twice are left out; if "
                        "those part one solid from another, give each solid a name of its own",
                        to_text(path), names[0], names[1]));
    add_pieces(closed, names[0], std::move(assembly.pieces));
    wireframes = std::move(closed);
}

}  // namespace

void require_few_points(double points, const Path& path) {
    if (points > limits::drawing_points)
        throw InputError("{}: it has more than {} points; export only what is needed", to_text(path),
                         grouped(limits::drawing_points));
}

Mesh& WireframeSet::operator[](const std::string& name) {
    const auto [entry, is_new] = index_.try_emplace(name, wireframes_.size());
    if (is_new) wireframes_.push_back({name, {}});
    return wireframes_[entry->second].mesh;
}

void WireframeSet::add_face(const std::string& name, std::vector<Vec3> ring) {
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
    if (ring.size() < 3) return;
    Mesh face{std::move(ring), {}};
    std::vector<int> corners(face.points.size());
    std::iota(corners.begin(), corners.end(), 0);
    add_any_face(face, std::move(corners));
    (*this)[name].append(face);
}

std::vector<Wireframe> WireframeSet::take(const std::vector<Vec3>& points) {
    Mesh all{points, {}};
    for (Wireframe& wireframe : wireframes_) {
        all.triangles = std::move(wireframe.mesh.triangles);
        wireframe.mesh = without_unused_points(all);
    }
    return take();
}

Shapes read_strings(const Path& path, const std::string& element, const std::optional<DrawingSite>& site) {
    const FileFormat format = detect_format(path);
    if (format == FileFormat::surpac_dtm || format == FileFormat::obj || format == FileFormat::scene)
        throw InputError(
            "{}: this holds wireframes, not strings; name a .str, Datamine, DXF, Shapefile or GeoPackage file",
            to_text(path));
    const bool holds_both = format == FileFormat::dxf || format == FileFormat::gis || format == FileFormat::omf;
    Shapes shapes = holds_both                             ? read_as_written(path)
                    : format == FileFormat::surpac_strings ? read_surpac_strings(path)
                                                           : read_datamine_strings(path);
    keep_only(shapes.strings, element, path);
    if (shapes.strings.empty())
        throw InputError("{}: it holds no strings{}; export it again", to_text(path),
                         shapes.warnings.empty() ? "" : " (" + shapes.warnings[0] + ")");
    shapes.wireframes.clear();
    apply_unit(shapes, path, site);
    return shapes;
}

Shapes read_wireframes(const Path& path, const std::string& element, const std::optional<DrawingSite>& site) {
    Shapes shapes = read_as_written(path);
    keep_only(shapes.wireframes, element, path);
    shapes.strings.clear();
    apply_unit(shapes, path, site);
    return assembled(std::move(shapes), path);
}

Shapes assembled(Shapes shapes, const Path& path) {
    for (const Wireframe& raw : std::exchange(shapes.wireframes, {})) {
        Assembly assembly = assemble_without_repeats(raw.mesh);
        std::vector<Mesh>& pieces = assembly.pieces;
        warn_of_repeats(assembly, raw.name, path, shapes.warnings);
        if (assembly.hollow > 0 || (pieces.empty() && !raw.mesh.triangles.empty()))
            shapes.warnings.push_back(
                fmt::format("{}: {}{} is flat or crosses itself, so it holds no volume and is left out", to_text(path),
                            pieces.empty() ? "" : "a part of ", raw.name));
        add_pieces(shapes.wireframes, raw.name, std::move(pieces));
    }
    join_open_parts(shapes, path);
    for (const auto& [name, mesh, number] : shapes.wireframes)
        if (open_edge_count(mesh) == 0 && !is_solid(mesh))
            throw InputError(
                "{}: {} holds repeated triangles, or solids that share faces with their triangles mixed, so its inside "
                "cannot be told; give each solid an object, group or layer of its own",
                to_text(path), name);
    if (shapes.wireframes.empty())
        throw InputError("{}: it holds no triangles{}; export the wireframes again", to_text(path),
                         shapes.warnings.empty() ? "" : " (" + shapes.warnings[0] + ")");
    return shapes;
}

std::string describe_hole(const Wireframe& open) {
    const Vec3 at = smallest_hole(open.mesh);
    return fmt::format("{} is open: {} of its edges border a hole, near ({:.2f}, {:.2f}, {:.2f})", open.name,
                       open_edge_count(open.mesh), at.x, at.y, at.z);
}

Shapes read_solids(const Path& path, const std::string& element, const std::optional<DrawingSite>& site) {
    Shapes shapes = read_wireframes(path, element, site);
    for (const Wireframe& wireframe : shapes.wireframes)
        if (open_edge_count(wireframe.mesh) > 0)
            throw InputError("{}: the solid {}; close and validate it in the host, and export it again", to_text(path),
                             describe_hole(wireframe));
    return shapes;
}

}  // namespace stopewright
