#include "core/site/site.h"

namespace stopewright {

double Site::best_value_per_tonne(std::size_t row) const {
    const double top = model.placement.is_upright() ? model.blocks[row].high.z + model.placement.shift.z
                                                    : model.placement.bounds(model.blocks[row]).high.z;
    const double value = rock.value_per_tonne(row, top);
    double best = -infinity;
    for (const Zone& zone : zones) best = std::max(best, zone.limits.rock_value({0, 1, value}));
    return best;
}

bool Site::bars_row(std::size_t row) const {
    return std::ranges::any_of(exclude, [&](const Region& r) { return r.is_of_rows() && r.has_row(row); }) ||
           std::ranges::any_of(include, [&](const Region& r) { return r.is_of_rows() && !r.has_row(row); });
}

double Site::paying_value(std::size_t row) const {
    const Box& block = model.blocks[row];
    return block.empty() ? 0 : std::max(0.0, best_value_per_tonne(row)) * block.volume() * rock.density(row);
}

double Site::paying_rock_value() const {
    double sum = 0;
    for (std::size_t row = 0; row < model.blocks.size(); ++row) sum += paying_value(row);
    return sum;
}

}  // namespace stopewright
