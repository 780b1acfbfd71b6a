#include "core/methods/slices/bound/terms.h"

#include <map>

#include "core/methods/slices/tube_rock.h"

namespace stopewright::slices {
namespace {

std::vector<std::pair<double, int>> faces_inside(const Site& site, const TubePlace& place, int axis) {
    const double low = place.box.low[axis] + same_face, high = place.box.high[axis] - same_face;
    if (!site.model_to_framework.is_unturned()) return {};
    std::map<double, int> faces;
    for (const std::uint32_t row : place.rows) {
        const Box reach = site.reach_of(row);
        for (const double at : {reach.low[axis], reach.high[axis]}) {
            if (at < low || at > high) continue;
            const auto next = faces.lower_bound(at - same_face);
            ++(next != faces.end() && next->first < at + same_face ? next->second : faces[at]);
        }
    }
    std::vector<std::pair<double, int>> listed(faces.begin(), faces.end());
    std::ranges::stable_sort(listed, std::greater(), &std::pair<double, int>::second);
    return listed;
}

}  // namespace

ForLimits priced_spares(const StopeLimits& limits, const std::array<double, 3>& spare) {
    const auto [on_grade, on_waste, on_cap] = spare;
    // The bound takes no notice of a confidence, which may have the place of the head grade.
    return {limits.head_grade ? on_grade : 0, limits.max_waste ? on_waste : on_cap};
}

Terms::Terms(const Site& of_site, const SliceRules& of_rules, const TubePlace& of_place)
    : site(of_site),
      rules(of_rules),
      place(of_place),
      span{place.box.low[rules.across_axis], place.box.high[rules.across_axis]},
      along(place.box.size()[rules.strike_axis]),
      up(place.box.size()[rules.up_axis]),
      pillar(std::min(span.length(), rules.pillar[rules.across_axis])),
      faces{faces_inside(site, place, rules.strike_axis), faces_inside(site, place, rules.up_axis)} {
    const std::vector<bool> present = zones_in(site, place);
    for (int zone = 0; zone < std::ssize(present); ++zone) {
        if (!present[zone]) continue;
        limits_.push_back(&site.zones[zone].limits);
        Interval own = rules.diluted_width(zone, place.skin_means_of(0));
        if (rules.local.has_fields()) {
            const ShapeLimits here = rules.local.loosest(site, zone, place.rows);
            own.low += std::max(0.0, here[limit::least_width] - rules.widths[zone].low);
            if (!rules.shaping.true_width) own.high -= std::max(0.0, rules.widths[zone].high - here[limit::most_width]);
        }
        width = {std::min(width.low, own.low), std::max(width.high, std::min(span.length(), own.high))};
        fixed_cost = std::min(fixed_cost, limits_.back()->fixed_cost);
    }
    width.high = std::max(width.low, width.high);
    ore = worth(Rock::missing, {}) > 0 ? span : place.ore;
    for (const std::uint32_t row : place.rows)
        rows_start = std::min(rows_start, site.reach_of(row).low[rules.across_axis]);
}

double Terms::worth(std::size_t row, const ForLimits& prices) const {
    const Contents unit = site.rock.piece(row, 1, top_of(site, row == Rock::missing ? place.box : site.reach_of(row)));
    double most = -infinity;
    for (const StopeLimits* limits : limits_) {
        const ForLimits spare = priced_spares(*limits, limits->spare_on_each(unit, site.rock.waste_density()));
        most = std::max(most, limits->rock_value(unit) + prices[0] * spare[0] + prices[1] * spare[1]);
    }
    // No stope holds barred rock, so any figure is true of it.
    if (row != Rock::missing && site.bars_row(row)) return std::min(most, worth(Rock::missing, prices));
    return most;
}

}  // namespace stopewright::slices
