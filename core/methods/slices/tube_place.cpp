#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

Box TubePlace::reach() const {
    Box real = box;
    if (elevations) {
        real.low.z = std::ranges::min(*elevations);
        real.high.z = std::ranges::max(*elevations);
    }
    return real;
}

Box TubePlace::middle() const {
    Box level = box;
    if (const auto& z = elevations) {
        level.low.z = ((*z)[0] + (*z)[1]) / 2;
        level.high.z = ((*z)[2] + (*z)[3]) / 2;
    }
    return level;
}

std::vector<FixedSolid> TubePlace::fixed_within(const SliceRules& rules) const {
    constexpr double rounding = 2e-3;
    std::vector<FixedSolid> within;
    for (const FixedSolid& solid : fixed) {
        const auto comes_near = [&](int way, int axis) {
            const Box& theirs = solid.outline->box();
            return std::max(theirs.low[way] - box.high[axis], box.low[axis] - theirs.high[way]) <
                   solid.pillar[axis] - rounding;
        };
        if (comes_near(0, rules.strike_axis) && comes_near(1, rules.up_axis)) within.push_back(solid);
    }
    return within;
}

PlacedDivision TubePlace::division(const SliceRules& rules) const {
    const double floor = rules.skins.floor, ends = rules.skins.ends;
    return {level_number,
            section_number,
            {whole_level.low + floor, whole_level.high + floor},
            {whole_section.low + ends, whole_section.high + ends}};
}

Band TubePlace::band(const SliceRules& rules, Interval along, Interval up) const {
    const auto part_of_side = [&](int axis, Interval shares) {
        return Interval{std::lerp(box.low[axis], box.high[axis], shares.low),
                        std::lerp(box.low[axis], box.high[axis], shares.high)};
    };
    const Interval whole_u = part_of_side(rules.strike_axis, {0, 1}), whole_v = part_of_side(rules.up_axis, {0, 1});
    const Band whole(whole_u, whole_v,
                     elevations.value_or(std::array{whole_v.low, whole_v.low, whole_v.high, whole_v.high}));
    const Interval u = part_of_side(rules.strike_axis, along), v = part_of_side(rules.up_axis, up);
    return {u,
            v,
            {whole.height_at(u.low, v.low), whole.height_at(u.high, v.low), whole.height_at(u.low, v.high),
             whole.height_at(u.high, v.high)}};
}

double search_scale(const Site& site, const SliceRules& rules) {
    const Interval width = rules.any_width();
    return std::max(width.low, std::min(width.high / 40, site.framework.cell[rules.across_axis] / 2));
}

double step_across(const Site& site, const SliceRules& rules) {
    constexpr double cells_in_scale = 6;
    const double cell = site.framework.cell[rules.across_axis];
    return cell / std::ceil(cells_in_scale * cell / search_scale(site, rules) - 1e-9);
}

}  // namespace stopewright::slices
