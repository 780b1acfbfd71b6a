#include <tuple>

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"
#include "core/problem/frameworks.h"

namespace stopewright {
namespace checking {
namespace {

// Why the mesh is not a solid; empty if it is one.
std::string why_not_closed(const WorldMesh& mesh) {
    const auto is_finite = [](WorldPoint p) { return std::isfinite(p.east + p.north + p.elevation); };
    if (mesh.triangles.empty() || !std::ranges::all_of(mesh.points, is_finite)) return "it has no shape";
    std::vector<std::pair<int, int>> edges, reversed;
    for (const Triangle& triangle : mesh.triangles) {
        for (int n = 0; n < 3; ++n) {
            if (triangle[n] < 0 || triangle[n] >= std::ssize(mesh.points)) return "a triangle names no point";
            edges.emplace_back(triangle[n], triangle[(n + 1) % 3]);
            reversed.emplace_back(triangle[(n + 1) % 3], triangle[n]);
        }
    }
    std::ranges::sort(edges);
    std::ranges::sort(reversed);
    return edges == reversed ? "" : "it has a hole, or a triangle that faces the wrong way";
}

// A drawn floor or end is seldom quite square, so only faces that turn further are walls. Where those are not most of
// what the solid shows across strike, its walls themselves are all but square to it.
double least_tilt_of_drawn_walls(const Subject& stope, int across) {
    constexpr double out_of_square = 0.25;  // about 15 degrees
    double walls = 0, others = 0;
    for (const Face& face : stope.solid.faces()) {
        const bool is_wall = std::abs(unit_normal(face)[across]) > out_of_square;
        (is_wall ? walls : others) += std::abs(cross(face[1] - face[0], face[2] - face[0])[across]);
    }
    return walls > 2 * others ? out_of_square : stope.least_wall_tilt;
}

Subject subject_of(Inspection& in, int number) {
    const Stope& stope = in.design.stopes[number];
    const WorldToFramework from_world = in.site.framework.to_world.inverse();
    const bool has_skins = !stope.undiluted.points.empty();
    std::string fault = why_not_closed(stope.solid);
    if (fault.empty() && has_skins) fault = why_not_closed(stope.undiluted);

    const Mesh mesh = fault.empty() ? placed(stope.solid, from_world) : Mesh{};
    Subject subject{number, mesh, Body(mesh), std::nullopt};
    if (fault.empty() && has_skins) subject.undiluted.emplace(placed(stope.undiluted, from_world));
    if (fault.empty() && std::min(subject.solid.volume(), subject.as_designed().volume()) <= 0)
        fault = "it is inside out";
    if (in.is_drawn()) subject.least_wall_tilt = least_tilt_of_drawn_walls(subject, in.axes.across);
    subject.is_closed = fault.empty();
    subject.is_drive = stope.is_drive;
    if (!subject.is_closed) in.add(subject, "closed", "{}", fault);

    const auto zone = std::ranges::find(in.site.zones, stope.zone, &PlacedZone::name);
    if (zone == in.site.zones.end()) {
        in.add(subject, "zones", "there is no zone {}", stope.zone);
    } else {
        subject.zone = static_cast<int>(zone - in.site.zones.begin());
    }
    return subject;
}

void put_base(std::optional<Planes>& planes, const Design& design, const std::string& key) {
    if (!planes || !planes->auto_base) return;
    if (design.bases.contains(key)) {
        planes->base = design.bases.at(key);
    } else {
        planes.reset();  // nothing says where they lie
    }
}

// Moves every corner to the elevation that its level goes by, where the rules on tubes and neighbours are the usual
// ones.
void make_levels_level(Inspection& in) {
    const auto levelled = [&](const Body& body) {
        Mesh mesh;
        for (Face face : body.faces()) {
            const int first = static_cast<int>(mesh.points.size());
            for (Vec3& corner : face) corner.z = in.grading->in_name(corner[in.axes.strike], corner.z);
            mesh.points.insert(mesh.points.end(), face.begin(), face.end());
            mesh.triangles.push_back({first, first + 1, first + 2});
        }
        return mesh;
    };
    for (Subject& stope : in.stopes) {
        stope.reaches_roof = stope.solid.box().high.z > in.site.framework.bounds().high.z - slack;
        stope.mesh = levelled(stope.solid);
        stope.solid = Body(stope.mesh);
        if (stope.undiluted) stope.undiluted = Body(levelled(*stope.undiluted));
    }
}

}  // namespace

Ground::Ground(const PlacedRegion& of, const Placement& placement)
    : region(of), solids(placed(of.shape().solids, placement)), rim(placed(of.shape().rim, placement)) {}

Inspection::Inspection(const Problem& checked, const Design& answer)
    : problem(checked),
      design(answer),
      rules(checked.rules()),
      site(checked.site()),
      axes(directions_of(checked)),
      shape(shape_rules_of(checked.method())) {
    if (shape.size) may_meet = where_skins_may_meet(checked, *shape.size);
    most_skin = site.skins.below(axes.across) + site.skins.above(axes.across);
    put_base(shape.levels, design, shape.is_flat ? "panels" : "levels");
    put_base(shape.sections, design, "sections");
    for (int n = 0; n < std::ssize(design.stopes); ++n)
        if (Subject subject = subject_of(*this, n); subject.is_closed) stopes.push_back(std::move(subject));
    for (const PlacedRegion& region : site.include)
        if (!region.is_of_rows()) include.emplace_back(region, Placement{});
    for (const PlacedRegion& region : site.exclude)
        if (!region.is_of_rows()) exclude.emplace_back(region, Placement{});
}

void Inspection::add(Fault fault) {
    const std::scoped_lock lock(mutex_);
    faults_.push_back(std::move(fault));
}

std::vector<Fault> Inspection::take_faults() {
    const auto is_repeat = [](const Fault& a, const Fault& b) {
        return std::tie(a.raise, a.stope, a.rule) == std::tie(b.raise, b.stope, b.rule);
    };
    std::ranges::sort(faults_, {}, [](const Fault& f) { return std::tie(f.raise, f.stope, f.rule, f.detail); });
    faults_.erase(std::unique(faults_.begin(), faults_.end(), is_repeat), faults_.end());
    return std::move(faults_);
}

}  // namespace checking

std::vector<Fault> check(const Problem& problem, const Design& design) {
    using namespace checking;
    if (problem.rules().auto_azimuth) {
        if (!design.bases.contains("azimuth"))
            refuse("stopes.azimuth", "the design does not say which it has; give a number");
        return check(problem.at_azimuth(design.bases.at("azimuth"), problem.method()), design);
    }
    if (!zone_groups(problem).empty()) return check_frameworks(problem, design);
    Inspection in(problem, design);
    in.grading = grading_of(problem, in.shape);
    if (follows_strings(in.shape)) in.shape.levels = Planes{.listed = in.grading->named};
    const bool is_separate = makes_separate_stopes(problem.method());
    if (is_separate) find_limits(in);
    in_parallel(in.stopes.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        for (const Fault& fault : ground_faults(in, stope.solid, in.volume_slack(stope.solid)))
            in.add({fault.rule, fault.detail, stope.number, -1});
        if (is_separate) check_shape(in, stope);
        if (in.method<EnvelopeMethod>() != nullptr) check_envelope(in, stope);
    });
    check_rock(in);
    if (in.shape.shaping.structure) check_structure(in);
    if (in.grading) make_levels_level(in);
    for (const Subject& stope : in.stopes)
        if (is_separate) check_planes(in, stope);
    check_neighbours(in);
    check_placed_planes(in);
    if (in.method<BoundaryMethod>() != nullptr) check_boundary(in);
    if (in.method<RaiseMethod>() != nullptr) check_raises(in);
    return in.take_faults();
}

}  // namespace stopewright
