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
        const bool has_skins = a == rules.across_axis && !rules.skins_may_meet;
        const double clear = rules.pillar[a] + (has_skins ? rules.dilution.total() : 0);
        cells[a] = static_cast<int>(std::min<double>(framework.shape[a], std::ceil(clear / framework.cell[a] - 1e-6)));
    }
    return cells;
}

BoxValuer::BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const CellBox& cells,
                     const Rows& rows)
    : site_(site), rules_(rules), floors_(floors), cuts_(site.framework, rules, cells) {
    const ValueGrid grid = regularise(site, cuts_.lattice(), rows);
    needs_only_value_ = site.zones.size() == 1 && !site.zones[0].limits.has_limits() && grid.barred.empty();
    value_ = BoxSums<double>(grid.value);
    tonnes_ = BoxSums<double>(grid.tonnes);
    graded_ = BoxSums<double>(grid.graded);
    waste_ = BoxSums<double>(grid.waste);
    barred_ = BoxSums<int>(grid.barred);
    for (const Grid<double>& volume : grid.zone_volume) zone_volume_.emplace_back(volume);
    for (const double value : grid.value.cells) rounding_ += 1e-14 * std::abs(value);
}

// A skin that a neighbour may take has no say.
int BoxValuer::zone_of(const CellBox& box) const {
    if (zone_volume_.empty()) return 0;
    const CellBox cells = rules_.skins_may_meet ? cuts_.without_skins(box) : cuts_.with_skins(box);
    return main_zone(site_.zones.size(), cuts_.lattice().box(cells).volume(),
                     [&](std::size_t zone) { return zone_volume_[zone](cells); });
}

double BoxValuer::worth(const CellBox& box) const {
    if (!floors_.allows(box.low[2], box.high[2] - box.low[2])) return -infinity;
    const CellBox skinned = cuts_.with_skins(box);
    if (needs_only_value_) return site_.zones[0].limits.worth({0, 0, value_(skinned)});
    const int zone = zone_of(box);
    if (!rules_.sizes[zone].allows(box.shape()) || barred_(skinned) > 0) return -infinity;
    const StopeLimits& limits = site_.zones[zone].limits;
    const Contents contents{limits.max_waste ? cuts_.lattice().box(skinned).volume() : 0, tonnes_(skinned),
                            value_(skinned), graded_(skinned), waste_(skinned)};
    return limits.admits(contents) ? limits.worth(contents) : -infinity;
}

PlacedStope BoxValuer::stope(const CellBox& box) const {
    PlacedStope stope;
    stope.cells = box;
    stope.solid = box_mesh(cuts_.lattice().box(cuts_.with_skins(box)));
    if (rules_.dilution.total() > 0) stope.undiluted = box_mesh(site_.framework.box(*stope.cells));
    stope.level = floors_.level(stope.cells->low[2]);
    stope.section = stope.cells->low[1 - rules_.across_axis] + 1;
    stope.zone = zone_of(box);
    assert(site_.rows() > 100'000 || clips_to(site_, stope.solid, value_(cuts_.with_skins(box)), rounding_));
    return stope;
}

}  // namespace stopewright
