#include "core/methods/packing/skin_lattice.h"

#include <cassert>
#include <utility>

namespace stopewright {

SkinLattice::SkinLattice(const Framework& framework, const BoxRules& rules, const CellBox& cells)
    : origin_(cells.low), across_(rules.across_axis), lattice_(framework.lattice(cells)) {
    constexpr double same_plane = 1e-7;  // well under the micrometre that solids are written to
    std::vector<double>& planes = lattice_.planes[across_];
    const std::vector<double> faces = std::exchange(planes, {});
    for (const double face : faces) planes.insert(planes.end(), {face - rules.near_skin(), face + rules.far_skin()});
    if (rules.skins_may_meet) planes.insert(planes.end(), faces.begin(), faces.end());
    std::ranges::sort(planes);
    planes.erase(std::unique(planes.begin(), planes.end(), [](double a, double b) { return b - a < same_plane; }),
                 planes.end());

    for (int a = 0; a < 3; ++a) {
        const auto plane_at = [&](int face, double beyond) {
            if (a != across_) return face;
            return static_cast<int>(std::ranges::lower_bound(planes, faces[face] + beyond - same_plane) -
                                    planes.begin());
        };
        for (int face = 0; face <= cells.shape()[a]; ++face) {
            near_plane_[a].push_back(plane_at(face, -rules.near_skin()));
            far_plane_[a].push_back(plane_at(face, rules.far_skin()));
            if (rules.skins_may_meet) face_plane_[a].push_back(plane_at(face, 0));
        }
    }
}

CellBox SkinLattice::without_skins(const CellBox& box) const {
    assert(!face_plane_[0].empty());
    return between(face_plane_, box.low, face_plane_, box.high);
}

CellBox SkinLattice::band_at(const CellBox& box, bool far_wall) const {
    CellBox wall = box;
    wall.low[across_] = wall.high[across_] = far_wall ? box.high[across_] : box.low[across_];
    return with_skins(wall);
}

}  // namespace stopewright
