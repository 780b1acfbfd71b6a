#include "core/revise/restoring.h"

#include "core/foundation/base/text.h"
#include "core/methods/placing/account.h"
#include "core/solve/evaluate.h"
#include "core/solve/zone_frameworks.h"

namespace stopewright::revising {
namespace {

// None unless the box lies on the faces of the cells.
std::optional<CellBox> cells_of_box(const Framework& framework, const Box& box) {
    constexpr double on_a_face = 1e-4;
    const CellBox cells = framework.cells_in(box.grown(-on_a_face));
    if (cells.empty() || !box.grown(on_a_face).holds(framework.box(cells))) return std::nullopt;
    return cells;
}

void find_cells(const FixedFramework& framework, PlacedStope& stope) {
    const Box bare = bounds(placed(stope.without_skins(), framework.from_job).points);
    stope.cells = cells_of_box(framework.problem.site().framework, bare);
    // Results of early releases do not say which skins a box has.
    const int across = directions_of(framework.problem).across;
    const Box whole = bounds(placed(stope.solid, framework.from_job).points);
    const Skins& skins = framework.problem.site().skins;
    if (stope.wall_skins != std::array<double, 2>{}) return;
    stope.wall_skins = skins.vary()
                           ? std::array{bare.low[across] - whole.low[across], whole.high[across] - bare.high[across]}
                           : std::array{skins.near_wall().by_zone[0], skins.far_wall().by_zone[0]};
}

// Towards the far side, going up.
double lean_of(const Mesh& solid, const Directions& axes) {
    const double middle = bounds(solid.points).centre()[axes.up];
    double lean = 0;
    for (const Vec3& corner : solid.points)
        lean += corner[axes.up] > middle ? corner[axes.across] : -corner[axes.across];
    return lean;
}

// The stope as it would be without the job's skins. If it had other skins, the check finds that, and it is designed
// again.
Mesh inside_its_skins(const FixedFramework& framework, const PlacedStope& stope) {
    const Skins& skins = framework.problem.site().skins;
    const Directions axes = directions_of(framework.problem);
    const Mesh whole = placed(stope.solid, framework.from_job);
    constexpr double upright = 1e-4, same_ray = 1e-3;
    const double lean = lean_of(whole, axes);
    const bool far_wall_hangs = axes.across == 2 || (std::abs(lean) < upright ? skins.hangingwall_is_far : lean < 0);
    Vec3 below = skins.below(axes.across), above = skins.above(axes.across);
    below[axes.across] = skins.walls[far_wall_hangs ? 1 : 0].by_zone[stope.zone];
    above[axes.across] = skins.walls[far_wall_hangs ? 0 : 1].by_zone[stope.zone];

    const Box box = bounds(whole.points);
    Mesh bare = whole;
    for (Vec3& corner : bare.points) {
        const auto lies_beyond = [&](Vec3 other) {
            const Vec3 way = other - corner;
            return std::hypot(way[axes.strike], way[axes.up]) < same_ray && way[axes.across] > same_ray;
        };
        corner[axes.across] +=
            std::ranges::any_of(whole.points, lies_beyond) ? below[axes.across] : -above[axes.across];
        for (const int axis : {axes.strike, axes.up})
            corner[axis] = std::clamp(corner[axis], box.low[axis] + below[axis],
                                      std::max(box.low[axis] + below[axis], box.high[axis] - above[axis]));
    }
    return placed(bare, framework.from_job.inverse());
}

// Each level is paid for once, whichever frameworks have stopes on it; and not again once mining has begun there.
void charge_for_placed_levels(const FixedFrameworks& frameworks, Layout& layout) {
    const std::vector<ZoneGroup> groups = zone_groups(frameworks.whole);
    std::vector<double> costs;
    for (const FixedFramework& own : frameworks.own)
        costs.push_back(shape_rules_of(own.problem.method()).levels.value_or(Planes()).cost);
    if (std::ranges::max(costs) == 0) return;
    std::map<std::pair<int, int>, bool> is_opened;  // by framework, where each has its own, and by level
    for (const PlacedStope& stope : layout.stopes) {
        const bool shares_levels = groups.empty() || groups[stope.framework].shares_levels;
        is_opened[{shares_levels ? 0 : stope.framework, stope.level}] |= stope.is_opened();
    }
    for (const auto& [level, has_been_opened] : is_opened)
        layout.development_cost += has_been_opened ? 0 : costs[level.first];
    layout.figures.push_back({"development_cost", layout.development_cost});
}

void list_placed_divisions(const FixedFrameworks& frameworks, const std::vector<std::vector<PlacedDivision>>& divisions,
                           Layout& layout) {
    std::vector<std::pair<std::string, Table>> tables;
    std::vector<OwnFramework> found(frameworks.own.size());
    for (std::size_t n = 0; n < frameworks.own.size(); ++n) {
        const Problem& problem = frameworks.own[n].problem;
        const Drawn shape = shape_rules_of(problem.method());
        const bool places_levels = shape.levels && shape.levels->placed;
        if (!places_levels && !(shape.sections && shape.sections->placed)) continue;
        const Directions axes = directions_of(problem);
        PlacingRules rules;
        if (places_levels) rules.levels.lengths = {shape.levels->placed->min};
        Layout own;
        list_divisions(rules, divisions[n], 0, own);
        for (const PlacedDivision& each : own.placed_divisions) {
            const Vec3 pillar = as_vector(problem.rules().pillar);
            Box& tube = own.placed_tubes.emplace_back(frameworks.own[n].problem.site().framework.bounds());
            std::tie(tube.low[axes.strike], tube.high[axes.strike], tube.low[axes.up], tube.high[axes.up]) = std::tuple(
                each.along.low, each.along.high - pillar[axes.strike], each.up.low, each.up.high - pillar[axes.up]);
        }
        tables.emplace_back(frameworks.own[n].name, own.tables[0]);
        found[n] = {std::move(own.placed_tubes), std::move(own.placed_divisions)};
    }
    if (tables.empty()) return;
    layout.frameworks = std::move(found);
    if (layout.frameworks.size() > 1) return layout.tables.push_back(stacked(tables));
    layout.tables.push_back(tables[0].second);
    layout.placed_tubes = layout.frameworks[0].placed_tubes;
    layout.placed_divisions = layout.frameworks[0].placed_divisions;
    layout.frameworks.clear();
}

// Which of the divisions a place is in, counted from any one of them.
int count_to(const Divisions& divisions, double place) {
    if (divisions.listed.empty()) return static_cast<int>(std::floor((place - divisions.base) / divisions.spacing));
    return static_cast<int>(std::ranges::upper_bound(divisions.listed, place) - divisions.listed.begin());
}

void renumber(const Spacing& spacing, const Divisions& divisions, int axis, int PlacedStope::*number,
              std::vector<Member>& members) {
    const auto is_numbered = [](const Member& member) { return !member.stope.is_drawn; };
    const auto place_of = [&](const Member& member) { return spacing.place_of(member.footprint)[axis]; };
    auto reference =
        std::ranges::find_if(members, [&](const Member& each) { return each.is_earlier() && is_numbered(each); });
    if (reference == members.end()) reference = std::ranges::find_if(members, is_numbered);
    if (reference == members.end()) return;
    const int offset = reference->stope.*number - count_to(divisions, place_of(*reference));
    for (Member& member : members) {
        if (member.is_earlier() && is_numbered(member)) continue;
        if (!divisions.are_placed()) {
            member.stope.*number = offset + count_to(divisions, place_of(member));
        } else if (member.stope.is_drawn) {
            const auto distance = [&](const Member& other) {
                return is_numbered(other) ? std::abs(place_of(other) - place_of(member)) : infinity;
            };
            member.stope.*number = std::ranges::min_element(members, {}, distance)->stope.*number;
        }
    }
}

}  // namespace

std::vector<PlacedStope> restored(std::span<const StoredStope* const> stored, const FixedFrameworks& frameworks) {
    const Problem& problem = frameworks.whole;
    const Site& site = problem.site();
    const auto takes_skins = [](const FixedFramework& own) { return own.problem.site().skins.any(); };
    const bool has_skins =
        std::ranges::any_of(frameworks.own, takes_skins) && !std::holds_alternative<Drawn>(problem.method());
    const OwnAxesOfZones axes(problem, frameworks.bases);
    std::vector<PlacedStope> stopes, without_zone;
    std::vector<std::size_t> places;  // of those among the stopes
    for (const StoredStope* each : stored) {
        PlacedStope& stope = stopes.emplace_back(placed(each->shape, site.framework.to_world.inverse().placement()));
        stope.undiluted = has_skins ? stope.without_skins() : Mesh();
        const auto zone = std::ranges::find(site.zones, each->zone, &PlacedZone::name);
        if (zone != site.zones.end() && !stope.is_drawn) {
            stope.zone = static_cast<int>(zone - site.zones.begin());
        } else {
            without_zone.push_back(stope);
            places.push_back(stopes.size() - 1);
        }
    }
    find_zones_and_drives(problem, without_zone);
    for (std::size_t n = 0; n < places.size(); ++n) stopes[places[n]] = std::move(without_zone[n]);

    for (std::size_t n = 0; n < stopes.size(); ++n) {
        PlacedStope& stope = stopes[n];
        stope.framework = axes.framework_of[stope.zone];
        if (has_skins && stored[n]->lacks_undiluted && !stope.is_drive && !stope.is_drawn)
            stope.undiluted = inside_its_skins(frameworks.own[stope.framework], stope);
        const Method& method = frameworks.own[stope.framework].problem.method();
        stope.is_drive = stope.is_drive && shape_rules_of(method).shaping.drives;
        if (std::holds_alternative<BoxMethod>(method) && !stope.is_drawn)
            find_cells(frameworks.own[stope.framework], stope);
    }
    return stopes;
}

void revalue_left_out(const FixedFrameworks& frameworks, StoredDesign& design) {
    std::vector<StoredStope*> left_out;
    for (StoredStope& stope : design.stopes)
        if (stope.is_left_out) left_out.push_back(&stope);
    const std::vector<const StoredStope*> stored(left_out.begin(), left_out.end());
    const std::vector<StopeFigures> figures = figures_alone(frameworks.whole.site(), restored(stored, frameworks));
    for (std::size_t n = 0; n < left_out.size(); ++n) {
        constexpr double rounding = 1e-6;
        const double gain = figures[n].value - std::exchange(left_out[n]->figures, figures[n]).value;
        std::optional<UnpaidStope>& unpaid = left_out[n]->unpaid;
        if (!unpaid || std::abs(gain) <= rounding * std::abs(figures[n].value)) continue;
        unpaid->value += gain;
        unpaid->tonnes = figures[n].tonnes;
        if (std::optional<double>& shortfall = unpaid->shortfall) shortfall = std::max(0.0, *shortfall - gain);
    }
    std::erase_if(design.stopes,
                  [](const StoredStope& stope) { return stope.is_left_out && stope.figures.value <= 0; });
}

Layout layout_of(std::vector<PlacedStope> stopes, const FixedFrameworks& frameworks,
                 const std::vector<std::vector<PlacedDivision>>& divisions) {
    Layout layout;
    layout.stopes = std::move(stopes);
    std::ranges::stable_sort(layout.stopes, {},
                             [](const PlacedStope& stope) { return std::pair(stope.is_mined(), stope.number); });
    for (const auto& [key, base] : frameworks.bases)
        layout.figures.push_back({key.ends_with("azimuth") ? key : key + "_base", base});
    list_placed_divisions(frameworks, divisions, layout);
    charge_for_placed_levels(frameworks, layout);
    if (std::optional<Table> bodies = outlines_of_bodies(frameworks.whole.rules()))
        layout.tables.push_back(std::move(*bodies));
    return layout;
}

void number_like_earlier(const Spacing& spacing, const Site& site, std::vector<Member>& members) {
    if (const std::optional<SliceRules>& rules = spacing.slice_rules()) {
        renumber(spacing, rules->levels, rules->up_axis, &PlacedStope::level, members);
        renumber(spacing, rules->sections, rules->strike_axis, &PlacedStope::section, members);
        return;
    }
    // Boxes that have no levels or sections are numbered by their cells.
    const BoxRules& rules = spacing.box_rules().value();
    const int strike = 1 - rules.across_axis;
    const auto cells_along = [&](int axis) {
        return Divisions{site.framework.cell[axis], site.framework.origin[axis], {}};
    };
    renumber(spacing, rules.levels.value_or(cells_along(2)), 2, &PlacedStope::level, members);
    renumber(spacing, rules.tied ? rules.tied->sections : cells_along(strike), strike, &PlacedStope::section, members);
}

}  // namespace stopewright::revising
