// The fields that give the thickness of skins, summed over paying rock.
#pragma once

#include "core/foundation/site/site.h"

namespace stopewright {

class SkinFieldSums {
public:
    SkinFieldSums(const Site& site, const Lattice& lattice, std::span<const std::uint32_t> rows);

    FieldMeans means(const CellBox& cells) const;  // by volume; none where no paying rock has a value

private:
    std::array<BoxSums<double>, 2> volume_, weighted_;
};

}  // namespace stopewright
