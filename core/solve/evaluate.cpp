#include "core/solve/evaluate.h"

#include <set>

#include "core/design/ledger.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/contests.h"
#include "core/problem/validation.h"
#include "stopewright/solve.h"

namespace stopewright {
namespace {

// Levels for solids that come without them: one for each floor elevation, to the metre.
void number_levels(std::vector<PlacedStope>& stopes) {
    const auto floor_of = [](const PlacedStope& stope) { return std::round(bounds(stope.solid.points).low.z); };
    std::set<double> floors;
    for (const PlacedStope& stope : stopes) floors.insert(floor_of(stope));
    for (PlacedStope& stope : stopes)
        stope.level = 1 + static_cast<int>(std::distance(floors.begin(), floors.find(floor_of(stope))));
}

// The box of cells that a solid is, but for skins, if it could have come from boxes whose zones go without them.
std::optional<Box> box_within_skins(const Problem& problem, const Mesh& solid) {
    constexpr double on_a_face = 2e-3;  // hosts write millimetres
    const Framework& framework = problem.site().framework;
    const Skins& skins = problem.site().skins;
    const int across = directions_of(problem).across;
    const std::optional<Size> size = shape_rules_of(problem.method()).size;
    if (!size || (!skins.vary() && where_skins_may_meet(problem, *size) == std::array<bool, 3>{})) return std::nullopt;

    // Each side has its whole skin somewhere, or else what is left of it ends before the next face.
    const auto face_behind = [&](int axis, double wall, double skin, double inwards) {
        const double cell = framework.cell[axis], origin = framework.origin[axis], bare = wall + inwards * skin;
        if (std::abs(std::remainder(bare - origin, cell)) < on_a_face) return bare;
        return origin + inwards * cell * std::ceil((inwards * (wall - origin) - on_a_face) / cell);
    };
    const Vec3 below = skins.below(across), above = skins.above(across);
    Box box = bounds(solid.points);
    bool has_only_skins = true;
    for (int a = 0; a < 3; ++a) {
        if (below[a] + above[a] == 0) continue;
        const double whole = box.size()[a];
        box.low[a] = face_behind(a, box.low[a], below[a], 1);
        box.high[a] = face_behind(a, box.high[a], above[a], -1);
        has_only_skins = has_only_skins && whole - box.size()[a] < below[a] + above[a] + 2 * on_a_face;
    }
    const Box inner = box.grown(-on_a_face);
    if (!has_only_skins || inner.empty() || Clipper(solid).inside(inner).volume < inner.volume() * (1 - 1e-6))
        return std::nullopt;
    return box;
}

// The zone whose name starts that of a stope, as it starts those that we give; 0 if there is none.
int zone_in_name(const Site& site, const std::string& name) {
    for (int zone = 1; zone < std::ssize(site.zones); ++zone)
        if (name.starts_with(site.zones[zone].name + "_L")) return zone;
    return 0;
}

// As the methods find them, so that our own stopes are worth what they were.
void find_zones(const Problem& problem, std::vector<PlacedStope>& stopes) {
    const Site& site = problem.site();
    std::vector<Box> boxes;
    for (const PlacedStope& stope : stopes) boxes.push_back(bounds(stope.solid.points));
    const std::vector<Rows> rows = rows_in(site, boxes);
    in_parallel(stopes.size(), [&](std::size_t n) {
        const std::optional<Box> box = box_within_skins(problem, stopes[n].solid);
        stopes[n].zone = zone_of(site, box ? box_mesh(*box) : stopes[n].solid, rows[n]);
        // One drift may hold little of its lift's ore, and the check then says whether the whole lift is of that zone.
        const int named = zone_in_name(site, stopes[n].name);
        if (named > 0 && site.zones[named].method == MiningMethod::cut_and_fill) stopes[n].zone = named;
    });
}

// A solid with the height and the width of a drive is one.
void find_drives(const Problem& problem, std::vector<PlacedStope>& stopes) {
    constexpr double alike = 0.01;  // as a share
    if (!shape_rules_of(problem.method()).shaping.drives && !has_zone_methods(problem.rules())) return;
    const OwnAxesOfZones own(problem, {});
    for (PlacedStope& stope : stopes) {
        const Problem& of_stope = own.problems.empty() ? problem : own.problems[own.framework_of[stope.zone]];
        const std::optional<Drives> drives = shape_rules_of(of_stope.method()).shaping.drives;
        if (!drives) continue;
        const Directions axes = directions_of(of_stope);
        const Spans spans = spans_of(placed(stope.solid, own.to_own[own.framework_of[stope.zone]]), axes.strike,
                                     axes.across, 1e-3, true);
        stope.is_drive =
            std::abs(spans.height / drives->height - 1) < alike && std::abs(spans.width / drives->width - 1) < alike;
    }
}

}  // namespace

void find_zones_and_drives(const Problem& problem, std::vector<PlacedStope>& stopes) {
    if (problem.site().zones.size() > 1) find_zones(problem, stopes);
    find_drives(problem, stopes);
}

Design evaluate(const Problem& problem, std::vector<Stope> stopes) {
    if (has_open_contests(problem)) {
        for (Stope& stope : stopes) {
            validate_mesh(stope.name, stope.solid, true);
            stope.zone = problem.site().zones[zone_in_name(problem.site(), stope.name)].name;
        }
        const Problem settled = with_contests_won_by(problem, stopes);
        return evaluate(settled, std::move(stopes));
    }
    if (std::ranges::any_of(problem.rules().zones, &Zone::is_body))
        refuse(
            "stopes.azimuth",
            "drawn stopes are measured along their own strike; in place of by_body, give a zone for each body, as "
            "{{name: BODY1, where: {{strings: out/bodies.csv, element: BODY1}}, azimuth: the one that the run found}}");
    if (problem.rules().auto_azimuth)
        refuse(
            "stopes.azimuth",
            "drawn stopes are measured along their own strike; give it as a number, such as the one that a run found");
    for (std::size_t n = 0; n < problem.rules().zones.size(); ++n)
        if (problem.rules().zones[n].auto_azimuth)
            refuse(fmt::format("stopes.zones.{}.azimuth", n),
                   "drawn stopes are measured along their own strike; give it as a number, such as the one that a run "
                   "found");
    const Site& site = problem.site();
    Layout layout;
    for (Stope& drawn : stopes) {
        PlacedStope& stope = layout.stopes.emplace_back();
        stope.name = drawn.name.empty() ? fmt::format("STOPE_{}", layout.stopes.size()) : std::move(drawn.name);
        validate_mesh(stope.name, drawn.solid, true);
        stope.solid = placed(drawn.solid, site.framework.to_world.inverse());
        if (bulk(stope.solid).volume < 0) stope.solid.turn_inside_out();
    }
    number_levels(layout.stopes);
    find_zones_and_drives(problem, layout.stopes);
    return conclude(problem.with(shape_rules_of(problem.method())), std::move(layout));
}

}  // namespace stopewright
