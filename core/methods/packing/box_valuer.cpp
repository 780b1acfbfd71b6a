#include "core/methods/packing/box_valuer.h"

#include <utility>

#include "core/foundation/site/value_grid.h"

namespace stopewright {

Cell BoxValuer::spacing(const Framework& framework, const BoxRules& rules) {
    Cell cells{};
    for (int a = 0; a < 3; ++a) {
        const double clear = rules.pillar[a] + (a == rules.across_axis ? rules.dilution.total() : 0);
        cells[a] = static_cast<int>(std::min<double>(framework.shape[a], std::ceil(clear / framework.cell[a] - 1e-6)));
    }
    return cells;
}

BoxValuer::BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const CellBox& cells,
                     const Rows& rows)
    : site_(site), rules_(rules), floors_(floors), origin_(cells.low), lattice_(site.framework.lattice(cells)) {
    // Cutting the lattice where skins end keeps their value exact, however thin they are.
    std::vector<double>& planes = lattice_.planes[rules.across_axis];
    const std::vector<double> faces = std::exchange(planes, {});
    for (const double face : faces) planes.insert(planes.end(), {face - rules.near_skin(), face + rules.far_skin()});
    std::ranges::sort(planes);
    planes.erase(std::unique(planes.begin(), planes.end(), [](double a, double b) { return b - a < 1e-7; }),
                 planes.end());
    const auto plane_at = [&](double at) {
        return static_cast<int>(std::ranges::lower_bound(planes, at - 1e-7) - planes.begin());
    };
    for (int a = 0; a < 3; ++a) {
        for (int face = 0; face <= cells.shape()[a]; ++face) {
            near_plane_[a].push_back(a == rules.across_axis ? plane_at(faces[face] - rules.near_skin()) : face);
            far_plane_[a].push_back(a == rules.across_axis ? plane_at(faces[face] + rules.far_skin()) : face);
        }
    }

    const ValueGrid grid = regularise(site, lattice_, rows);
    needs_only_value_ = site.zones.size() == 1 && !site.zones[0].limits.has_limits() && grid.barred.empty();
    value_ = BoxSums<double>(grid.value);
    tonnes_ = BoxSums<double>(grid.tonnes);
    graded_ = BoxSums<double>(grid.graded);
    waste_ = BoxSums<double>(grid.waste);
    barred_ = BoxSums<int>(grid.barred);
    for (const Grid<double>& volume : grid.zone_volume) zone_volume_.emplace_back(volume);
    for (const double value : grid.value.cells) rounding_ += 1e-14 * std::abs(value);
}

int BoxValuer::zone_of(const CellBox& skinned) const {
    if (zone_volume_.empty()) return 0;
    return main_zone(site_.zones.size(), lattice_.box(skinned).volume(),
                     [&](std::size_t zone) { return zone_volume_[zone - 1](skinned); });
}

double BoxValuer::worth(const CellBox& box) const {
    if (!floors_.allows(box.low[2], box.high[2] - box.low[2])) return -infinity;
    const CellBox skinned = with_skins(box);
    if (needs_only_value_) return site_.zones[0].limits.worth({0, 0, value_(skinned)});
    const int zone = zone_of(skinned);
    if (!rules_.sizes[zone].allows(box.shape()) || barred_(skinned) > 0) return -infinity;
    const StopeLimits& limits = site_.zones[zone].limits;
    const Contents contents{limits.max_waste ? lattice_.box(skinned).volume() : 0, tonnes_(skinned), value_(skinned),
                            graded_(skinned), waste_(skinned)};
    return limits.admits(contents) ? limits.worth(contents) : -infinity;
}

Stope BoxValuer::stope(const CellBox& box) const {
    Stope stope;
    stope.cells = box;
    stope.solid = box_mesh(lattice_.box(with_skins(box)));
    if (rules_.dilution.total() > 0) stope.undiluted = box_mesh(site_.framework.box(*stope.cells));
    stope.level = floors_.level(stope.cells->low[2]);
    stope.section = stope.cells->low[1 - rules_.across_axis] + 1;
    stope.zone = zone_of(with_skins(box));
    return stope;
}

}  // namespace stopewright
