#include "core/foundation/rules/box_rules.h"

namespace stopewright {
namespace {

constexpr double on_a_face = 1e-4;  // of a cell; a model's origin may have been stored in single precision

}  // namespace

SizeRange BoxRules::all_sizes() const {
    SizeRange all = sizes.front();
    for (const SizeRange& range : sizes) {
        for (int a = 0; a < 3; ++a) {
            all.min[a] = std::min(all.min[a], range.min[a]);
            all.max[a] = std::max(all.max[a], range.max[a]);
        }
    }
    return all;
}

Floors::Floors(const Framework& framework, const BoxRules& rules) {
    if (!rules.levels) return;
    const double bottom = framework.origin.z, top = framework.bounds().high.z, cell = framework.cell.z;
    headroom_.resize(framework.shape[2]);
    level_.resize(framework.shape[2]);
    int number = 0;
    for (const Interval& level : rules.levels->starting_in({bottom, top})) {
        const double layers = (level.low - bottom) / cell;
        if (std::abs(layers - std::round(layers)) > on_a_face)
            refuse("stopes.levels",
                   "the floor at {:g} misses the cells, whose faces lie at {:g} and {:g}; move the levels, or "
                   "change model.block_size or stopes.origin",
                   level.low, bottom + std::floor(layers) * cell, bottom + std::ceil(layers) * cell);
        const int layer = std::min(static_cast<int>(std::lround(layers)), framework.shape[2] - 1);
        const double ceiling = rules.levels->listed.empty() ? top : std::min(top, level.high);
        headroom_[layer] = static_cast<int>((ceiling - level.low) / cell + on_a_face);
        level_[layer] = ++number;
    }
    if (std::ranges::max(headroom_) < rules.all_sizes().min[2])
        throw NoRoom("stopes.levels",
                     fmt::format("the levels miss the model, which runs from {:g} to {:g}: none has room for a stope "
                                 "{:g} high; move the levels or lower the stopes",
                                 bottom, top, rules.all_sizes().min[2] * cell));
}

}  // namespace stopewright
