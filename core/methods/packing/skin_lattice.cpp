#include "core/methods/packing/skin_lattice.h"

#include <cassert>
#include <utility>

namespace stopewright {

SkinLattice::SkinLattice(const Framework& framework, const BoxRules& rules, const CellBox& cells)
    : origin_(cells.low), low_planes_(rules.wall_skins[0].size()), high_planes_(rules.wall_skins[1].size()) {
    constexpr double same_plane = 1e-7;  // well under the micrometre that solids are written to
    std::vector<std::pair<PlaneNumbers*, Vec3>> shifts;
    for (std::size_t n = 0; n < low_planes_.size(); ++n)
        shifts.emplace_back(&low_planes_[n], rules.low_skin).second[rules.across_axis] = rules.wall_skins[0][n];
    for (auto& entry : shifts) entry.second = entry.second * -1;
    for (std::size_t n = 0; n < high_planes_.size(); ++n)
        shifts.emplace_back(&high_planes_[n], rules.high_skin).second[rules.across_axis] = rules.wall_skins[1][n];
    if (rules.zones_ignore_skins()) shifts.emplace_back(&face_planes_, Vec3{});

    const Lattice faces = framework.lattice(cells);
    for (int a = 0; a < 3; ++a) {
        std::vector<double>& planes = lattice_.planes[a];
        for (const double face : faces.planes[a])
            for (const auto& [numbers, shift] : shifts) planes.push_back(face + shift[a]);
        std::ranges::sort(planes);
        const auto is_same = [](double first, double second) { return second - first < same_plane; };
        planes.erase(std::unique(planes.begin(), planes.end(), is_same), planes.end());
        for (const double face : faces.planes[a])
            for (const auto& [numbers, shift] : shifts)
                (*numbers)[a].push_back(
                    static_cast<int>(std::ranges::lower_bound(planes, face + shift[a] - same_plane) - planes.begin()));
    }
}

CellBox SkinLattice::without_skins(const CellBox& box) const {
    assert(!face_planes_[0].empty());
    return between(face_planes_, box.low, face_planes_, box.high);
}

CellBox SkinLattice::band_at(const CellBox& box, int axis, bool high_side) const {
    CellBox side = box;
    side.low[axis] = side.high[axis] = high_side ? box.high[axis] : box.low[axis];
    return between(low_planes_.back(), side.low, high_planes_.back(), side.high);
}

}  // namespace stopewright
