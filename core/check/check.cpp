#include <tuple>

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"
#include "core/problem/contests.h"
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

std::array<double, 4> heights_of(const Inspection& in, const Subject& stope) {
    const Box& box = stope.solid.box();
    std::array<double, 4> heights{infinity, infinity, -infinity, -infinity};
    for (const Vec3& point : stope.mesh.points) {
        for (const int end : {0, 1}) {
            if (std::abs(point[in.axes.strike] - (end == 0 ? box.low : box.high)[in.axes.strike]) > slack) continue;
            heights[end] = std::min(heights[end], point[in.axes.up]);
            heights[2 + end] = std::max(heights[2 + end], point[in.axes.up]);
        }
    }
    return heights;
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
    subject.is_drawn = in.is_drawn() || stope.is_drawn;
    if (subject.is_drawn) subject.least_wall_tilt = least_tilt_of_drawn_walls(subject, in.axes.across);
    subject.heights = heights_of(in, subject);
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

// The elevation that a point goes by, if floors run straight between the two ends of this section.
double name_in_section(const Grading& grading, Interval section, double along, double elevation) {
    constexpr int refinements = 30;
    const double share = (along - section.low) / section.length();
    double name = grading.in_name(along, elevation);
    for (int n = 0; n < refinements; ++n) {
        const double straight =
            std::lerp(grading.elevation(section.low, name), grading.elevation(section.high, name), share);
        name = grading.in_name(along, grading.elevation(along, name) + elevation - straight);
    }
    return name;
}

// Strings may bend within a section, where its floor does not. So the floor of a half-length stope follows them only at
// one end. Its section is the one, of those that it could be half of, that makes its floor and its back most nearly
// level.
std::optional<Interval> section_of_half(const Inspection& in, const Subject& stope) {
    if (!follows_strings(in.shape) || !in.shape.has_part_stopes) return std::nullopt;
    const Interval own{stope.solid.box().low[in.axes.strike], stope.solid.box().high[in.axes.strike]};
    const auto slope_in = [&](Interval section) {
        const auto name = [&](int corner) {
            return name_in_section(*in.grading, section, corner % 2 == 0 ? own.low : own.high, stope.heights[corner]);
        };
        return std::abs(name(1) - name(0)) + std::abs(name(3) - name(2));
    };
    const std::array levels{own, Interval{own.low, own.high + own.length()},
                            Interval{own.low - own.length(), own.high}};
    return std::ranges::min(levels, {}, slope_in);
}

// Moves every corner to the elevation that its level goes by, where the rules on tubes and neighbours are the usual
// ones.
void make_levels_level(Inspection& in) {
    const auto levelled = [&](const Body& body, std::optional<Interval> section) {
        Mesh mesh;
        for (Face face : body.faces()) {
            const int first = static_cast<int>(mesh.points.size());
            for (Vec3& corner : face) {
                const double along = corner[in.axes.strike];
                corner.z = section ? name_in_section(*in.grading, *section, along, corner.z)
                                   : in.grading->in_name(along, corner.z);
            }
            mesh.points.insert(mesh.points.end(), face.begin(), face.end());
            mesh.triangles.push_back({first, first + 1, first + 2});
        }
        return mesh;
    };
    for (Subject& stope : in.stopes) {
        stope.reaches_roof = stope.solid.box().high.z > in.site.framework.bounds().high.z - slack;
        const std::optional<Interval> section = section_of_half(in, stope);
        stope.mesh = levelled(stope.solid, section);
        stope.solid = Body(stope.mesh);
        if (stope.undiluted) stope.undiluted = Body(levelled(*stope.undiluted, section));
    }
}

std::vector<Fault> faults_of_lifts_or_rooms(Inspection& in) {
    in_parallel(in.stopes.size(), [&](std::size_t n) { check_ground(in, in.stopes[n]); });
    check_neighbours(in);
    if (in.shape.cut_and_fill) check_lifts(in);
    if (in.shape.room_and_pillar) check_rooms(in);
    return in.take_faults();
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
      shape(shape_rules_of(checked.method())),
      pillar(as_vector(pillars_of(rules, shape))) {
    if (shape.size) may_meet = where_skins_may_meet(checked, *shape.size);
    most_skin = site.skins.below(axes.across) + site.skins.above(axes.across);
    put_base(shape.levels, design, shape.is_flat ? "panels" : "levels");
    put_base(shape.sections, design, "sections");
    for (int n = 0; n < std::ssize(design.stopes); ++n)
        if (Subject subject = subject_of(*this, n); subject.is_closed) stopes.push_back(std::move(subject));
    for (const PlacedRegion& region : site.include)
        if (!region.is_of_rows()) include.emplace_back(region, Placement{});
    for (const PlacedRegion& region : site.exclude)
        if (!region.is_of_rows() && !region.shape().is_sill) exclude.emplace_back(region, Placement{});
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
    if (has_open_contests(problem)) return check(with_contests_won_by(problem, design.stopes), design);
    if (!zone_groups(problem).empty()) return check_frameworks(problem, design);
    Inspection in(problem, design);
    if (in.shape.cut_and_fill || in.shape.room_and_pillar) return faults_of_lifts_or_rooms(in);
    in.grading = grading_of(problem, in.shape);
    if (follows_strings(in.shape)) in.shape.levels = Planes{.listed = in.grading->named};
    const bool is_separate = makes_separate_stopes(problem.method());
    if (is_separate) find_limits(in);
    in_parallel(in.stopes.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        check_ground(in, stope);
        if (is_separate) check_shape(in, stope);
        if (in.method<EnvelopeMethod>() != nullptr) check_envelope(in, stope);
    });
    check_rock(in);
    if (in.shape.shaping.structure) check_structure(in);
    if (in.grading) make_levels_level(in);
    for (const Subject& stope : in.stopes) {
        if (is_separate) check_planes(in, stope);
        if (in.shape.shaping.max_side_ratio && !stope.is_drive) check_side_ratio(in, stope);
    }
    check_neighbours(in);
    check_placed_levels(in);
    check_placed_sections(in);
    if (in.method<BoundaryMethod>() != nullptr) check_boundary(in);
    if (in.method<RaiseMethod>() != nullptr) check_raises(in);
    return in.take_faults();
}

}  // namespace stopewright
