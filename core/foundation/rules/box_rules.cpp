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

void Floors::tie_to_sections(const Framework& framework, const BoxRules& rules) {
    const int axis = rules.tied->strike_axis, count = framework.shape[axis];
    const Divisions& sections = rules.tied->sections;
    const double start = framework.origin[axis], cell = framework.cell[axis], room = rules.room_between(axis);
    const double lead = sections.listed.empty() ? sections.longest() - cell / 2 : infinity;
    run_.resize(count);
    section_.resize(count);
    int number = 0;
    for (const Interval& section : sections.starting_in({start - lead, start + count * cell})) {
        const double first = (section.low - start) / cell, last = (section.high - start) / cell;
        for (const double face : {first, last})
            if (std::abs(face - std::round(face)) > on_a_face)
                refuse("stopes.sections",
                       "the section at {:g} misses the cells, whose faces lie at {:g} and {:g}; move the sections, or "
                       "change model.block_size or stopes.origin",
                       start + face * cell, start + std::floor(face) * cell, start + std::ceil(face) * cell);
        const double end = std::floor(last - room / cell + on_a_face);
        ++number;
        for (int n = static_cast<int>(std::max(0.0, std::round(first))); n < std::min<double>(count, end); ++n) {
            run_[n] = std::max(run_[n], static_cast<int>(std::min<double>(count, end)) - n);
            section_[n] = number;
        }
    }
    if (const int least = rules.all_sizes().min[axis]; std::ranges::max(run_) < least)
        throw NoRoom("stopes.sections",
                     fmt::format("none has room in the model for a box {:g} long and the {:g} that must follow it; "
                                 "lengthen or move the sections, or shorten the boxes",
                                 least * cell, room));
}

Floors::Floors(const Framework& framework, const BoxRules& rules) {
    if (rules.tied) tie_to_sections(framework, rules);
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
        double ceiling = rules.levels->listed.empty() ? top : std::min(top, level.high);
        if (rules.levels->are_placed()) ceiling = std::min(top, level.high - rules.room_between(2));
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
