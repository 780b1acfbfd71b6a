#include "core/methods/packing/box_valuer.h"

#include <cassert>

#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/site/value_grid.h"
#include "core/foundation/site/zoning.h"

namespace stopewright {
namespace {

// The slow way to a box's value, which is to clip it against every row.
[[maybe_unused]] bool clips_to(const Site& site, const Mesh& solid, double value, double rounding) {
    constexpr double rounded_faces = 1e-4;  // where rows overlap by a hair, the two ways put back the excess apart
    const Contents contents = contents_of(site, solid, rows_in(site, {bounds(solid.points)})[0]);
    return std::abs(contents.value - value) <= rounded_faces * (std::abs(value) + contents.tonnes) + rounding;
}

}  // namespace

Cell BoxValuer::spacing(const Framework& framework, const BoxRules& rules) {
    Cell cells{};
    for (int a = 0; a < 3; ++a) {
        const double clear = rules.room_between(a);
        cells[a] = static_cast<int>(std::min<double>(framework.shape[a], std::ceil(clear / framework.cell[a] - 1e-6)));
    }
    return cells;
}

BoxValuer::BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const CellBox& cells,
                     const Rows& rows)
    : site_(site),
      rules_(rules),
      floors_(floors),
      origin_(cells.low),
      cuts_(site.framework, rules, cells),
      skin_fields_(site, site.framework.lattice(cells), rows) {
    const ValueGrid grid = regularise(site, cuts_.lattice(), rows);
    has_radii_ = rules.local.has_radii();
    for (std::size_t n = 0; const Grid<double>& sums : rules.local.sums_over(site, cuts_.lattice(), rows))
        field_sums_.emplace_back(rules.local.sums_in_use()[n++], sums);
    needs_only_value_ = !has_radii_ && site.zones.size() == 1 && !site.zones[0].limits.has_limits() &&
                        site.zones[0].limits.fill_cost == 0 && grid.barred.empty() && !rules.skins_vary();
    value_ = BoxSums<double>(grid.value);
    tonnes_ = BoxSums<double>(grid.tonnes);
    graded_ = BoxSums<double>(grid.graded);
    waste_ = BoxSums<double>(grid.waste);
    over_cap_ = BoxSums<double>(grid.over_cap);
    extra_head_grade_ = BoxSums<double>(grid.extra_head_grade);
    simulated_ = SimulatedSums(site, cuts_.lattice(), rows);
    barred_ = BoxSums<int>(grid.barred);
    for (const Grid<double>& volume : grid.zone_volume) zone_volume_.emplace_back(volume);
    for (const double value : grid.value.cells) rounding_ += 1e-14 * std::abs(value);
}

int BoxValuer::zone_of(const CellBox& box) const {
    if (zone_volume_.empty()) return 0;
    const CellBox cells = rules_.zones_ignore_skins() ? cuts_.without_skins(box) : cuts_.with_skins(box, {});
    return main_zone(site_.zones.size(), cuts_.lattice().box(cells).volume(),
                     [&](std::size_t zone) { return zone_volume_[zone](cells); });
}

SkinChoice BoxValuer::varying_skins_of(const CellBox& box) const {
    const FieldMeans means = skin_fields_.means({box.low - origin_, box.high - origin_});
    const int zone = zone_of(box);
    SkinChoice choice{};
    for (int side = 0; side < 2; ++side) {
        const int wall = (side == 1) == site_.skins.hangingwall_is_far ? 0 : 1;
        const std::vector<double>& all = rules_.wall_skins[side];
        choice[side] = static_cast<int>(std::ranges::find(all, site_.skins.walls[wall].thickness(zone, means[wall])) -
                                        all.begin());
    }
    return choice;
}

bool BoxValuer::keeps_its_spans(const CellBox& box, const CellBox& skinned, int zone) const {
    FieldSums sums{};
    const CellBox deciding = rules_.skins_may_meet() ? cuts_.without_skins(box) : skinned;
    for (const auto& [place, table] : field_sums_) sums[place] = table(deciding);
    const ShapeLimits limits = rules_.local.of(zone, sums);
    const Vec3 size = cuts_.lattice().box(skinned).size();
    const double width = size[rules_.across_axis], along = size[1 - rules_.across_axis];
    const auto stands = [&](double a, double b, limit::Name name) {
        return a * b / (2 * (a + b)) <= limits[name] + 1e-6;
    };
    return stands(along, size.z, limit::hangingwall_radius) && stands(along, size.z, limit::footwall_radius) &&
           stands(along, width, limit::back_radius) && stands(width, size.z, limit::end_radius);
}

double BoxValuer::worth(const CellBox& box, double least) const {
    const int strike = 1 - rules_.across_axis;
    if (!floors_.allows(box.low[2], box.high[2] - box.low[2]) ||
        !floors_.allows_along(box.low[strike], box.high[strike] - box.low[strike]))
        return -infinity;
    if (needs_only_value_) return site_.zones[0].limits.worth({0, 0, value_(cuts_.with_skins(box, {}))});
    const CellBox skinned = cuts_.with_skins(box, skins_of(box));
    const int zone = zone_of(box);
    if (!rules_.sizes[zone].allows(box.shape()) || barred_(skinned) > 0) return -infinity;
    if (has_radii_ && !keeps_its_spans(box, skinned, zone)) return -infinity;
    const StopeLimits& limits = site_.zones[zone].limits;
    if (limits.is_closed()) return -infinity;
    const bool needs_volume = limits.max_waste || limits.fill_cost > 0;
    const Contents contents{needs_volume ? cuts_.lattice().box(skinned).volume() : 0,
                            tonnes_(skinned),
                            value_(skinned),
                            graded_(skinned),
                            waste_(skinned),
                            over_cap_(skinned),
                            extra_head_grade_(skinned)};
    if (!limits.admits(contents)) return -infinity;
    const double value = limits.worth(contents);
    return value < least || simulated_.is_confident(skinned, contents, limits) ? value : -infinity;
}

PlacedStope BoxValuer::stope(const CellBox& box) const {
    PlacedStope stope;
    stope.cells = box;
    const SkinChoice skins = skins_of(box);
    stope.wall_skins = {rules_.wall_skins[0][skins[0]], rules_.wall_skins[1][skins[1]]};
    stope.solid = box_mesh(cuts_.lattice().box(cuts_.with_skins(box, skins)));
    if (rules_.skin_reach() > 0) stope.undiluted = box_mesh(site_.framework.box(*stope.cells));
    stope.level = floors_.level(stope.cells->low[2]);
    stope.section = floors_.section(stope.cells->low[1 - rules_.across_axis]);
    stope.zone = zone_of(box);
    assert(site_.rows() > 100'000 || clips_to(site_, stope.solid, value_(cuts_.with_skins(box, skins)), rounding_));
    return stope;
}

}  // namespace stopewright
