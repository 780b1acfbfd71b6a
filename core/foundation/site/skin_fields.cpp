#include "core/foundation/site/skin_fields.h"

namespace stopewright {

SkinFieldSums::SkinFieldSums(const Site& site, const Lattice& lattice, std::span<const std::uint32_t> rows) {
    const LatticeCutter cutter(lattice, site.model_to_framework);
    for (int wall = 0; wall < 2; ++wall) {
        const Column* field = site.skins.walls[wall].field;
        if (field == nullptr) continue;
        Grid<double> volume(lattice.shape()), weighted(lattice.shape());
        for (const std::uint32_t row : rows) {
            if (is_absent((*field)[row]) || !site.could_pay(row)) continue;
            cutter.cut(site.block(row), volume.all(), [&](Cell c, double piece, Vec3) {
                volume[c] += piece;
                weighted[c] += piece * (*field)[row];
            });
        }
        volume_[wall] = BoxSums<double>(volume);
        weighted_[wall] = BoxSums<double>(weighted);
    }
}

FieldMeans SkinFieldSums::means(const CellBox& cells) const {
    constexpr double least_volume = 1e-2;  // more than rounded faces and summed tables leave
    FieldMeans found;
    for (int wall = 0; wall < 2; ++wall)
        if (const double volume = volume_[wall](cells); volume > least_volume)
            found[wall] = weighted_[wall](cells) / volume;
    return found;
}

}  // namespace stopewright
