#include "core/methods/sequence/panel.h"

#include <map>
#include <tuple>
#include <utility>

#include "core/foundation/geometry/box_index.h"

namespace stopewright::sequence {
namespace {

double to_decimetre(double length) { return std::round(length * 10) / 10; }

Vec3 default_pass(const std::vector<Stope>& stopes) {
    Box all;
    std::vector<double> across;
    for (const Stope& stope : stopes) {
        all.add(stope.box);
        across.push_back(stope.box.centre().y);
    }
    std::ranges::sort(across);
    return {all.low.x, across[across.size() / 2], 0};
}

// On each level a drift runs along strike from the nearest ore pass, and a crosscut turns off it to each stope's
// centre. Both are cut wherever a stope or a crosscut is reached.
void lay_out_drifts(Panel& panel) {
    std::map<double, int> levels;
    for (const Stope& stope : panel.stopes)
        levels.insert({{to_decimetre(stope.box.low.z), 0}, {to_decimetre(stope.box.high.z), 0}});
    for (int number = 0; auto& level : levels) level.second = number++;

    // Sorted so that each place follows the one before it on the way from the pass.
    using Place =
        std::tuple<int, double, double, double, double, double>;  // pass, elevation, side, along, side, across
    std::map<Place, int> segment_to;
    const auto place_of = [&](const Stope& stope, int end) {
        const Vec3 centre = stope.box.centre();
        const auto& passes = panel.rules.ore_passes;
        const auto pass = std::ranges::min_element(
            passes, {}, [&](Vec3 p) { return std::abs(p.x - centre.x) + std::abs(p.y - centre.y); });
        const double along = to_decimetre(centre.x - pass->x), across = to_decimetre(centre.y - pass->y);
        return Place(pass - passes.begin(), to_decimetre(end == 0 ? stope.box.low.z : stope.box.high.z),
                     along < 0 ? -1 : 1, std::abs(along),
                     across < 0   ? -1
                     : across > 0 ? 1
                                  : 0,
                     std::abs(across));
    };
    const auto junction_of = [](Place place) {
        std::get<4>(place) = std::get<5>(place) = 0;
        return place;
    };
    for (const Stope& stope : panel.stopes)
        for (const int end : {0, 1})
            segment_to.insert({{place_of(stope, end), 0}, {junction_of(place_of(stope, end)), 0}});
    for (int number = 0; auto& entry : segment_to) entry.second = number++;

    std::optional<Place> last_junction, last;
    for (const auto& [place, number] : segment_to) {
        const auto [pass, elevation, side, along, turn, across] = place;
        const Vec3 start{panel.rules.ore_passes[pass].x, panel.rules.ore_passes[pass].y, elevation};
        int parent = -1;
        if (turn != 0) {
            parent = last && junction_of(*last) == junction_of(place) && std::get<4>(*last) == turn
                         ? number - 1
                         : segment_to.at(junction_of(place));
        } else if (const auto before = std::exchange(last_junction, place);
                   before && std::tuple(std::get<0>(*before), std::get<1>(*before), std::get<2>(*before)) ==
                                 std::tuple(pass, elevation, side)) {
            parent = segment_to.at(*before);
        }
        panel.segments.push_back({parent, levels.at(elevation), start, start + Vec3{side * along, turn * across, 0}});
        last = place;
    }
    for (Segment& segment : panel.segments)
        if (segment.parent >= 0) segment.from = panel.segments[segment.parent].to;
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        panel.work[n].access = {segment_to.at(place_of(panel.stopes[n], 0)),
                                segment_to.at(place_of(panel.stopes[n], 1))};
        panel.work[n].floor_level = panel.segments[panel.work[n].access[0]].level;
    }
}

// Neighbours face each other: they overlap on two axes, and are close on the third.
void find_neighbours(Panel& panel) {
    std::vector<Box> boxes;
    for (const Stope& stope : panel.stopes) boxes.push_back(stope.box);
    const BoxIndex index(boxes);
    for (int n = 0; n < std::ssize(boxes); ++n) {
        index.near(boxes[n].grown(panel.rules.neighbour_distance + 1e-6), [&](int other) {
            const Vec3 shared = common(boxes[n], boxes[other]).size();
            const std::array overlaps{shared.x > 1e-3, shared.y > 1e-3, shared.z > 1e-3};
            if (other == n || std::ranges::count(overlaps, true) < 2) return;
            panel.work[n].neighbours.push_back(other);
            if (!overlaps[2]) panel.work[n].stacked.push_back(other);
        });
    }
}

}  // namespace

Panel::Panel(std::vector<Stope> all, Rules given)
    : rules(std::move(given)), stopes(std::move(all)), work(stopes.size()) {
    if (stopes.empty()) return;
    if (rules.ore_passes.empty()) rules.ore_passes.push_back(default_pass(stopes));
    lay_out_drifts(*this);
    find_neighbours(*this);
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        double tonnes_per_day = rules.tonnes_per_day, haul = 0;
        for (int segment = work[n].access[0]; segment >= 0; segment = segments[segment].parent) haul += metres(segment);
        if (const std::optional<Haulage>& h = rules.haulage)
            tonnes_per_day = h->loaders * h->load_tonnes * 60 * h->hours_per_day /
                             (h->load_minutes + h->dump_minutes + haul / h->loaded_speed + haul / h->empty_speed);
        work[n].preparation_days = stopes[n].volume / rules.prepared_per_day;
        work[n].extraction_days = stopes[n].tonnes / tonnes_per_day;
        work[n].fill_days = stopes[n].volume / rules.filled_per_day;
        work[n].cash = stopes[n].value - stopes[n].volume * (rules.preparation_cost + rules.fill_cost);
    }
}

std::vector<Stope> leave_out_unpaying(Panel& panel) {
    std::vector<std::vector<int>> users(panel.segments.size()), routes(panel.stopes.size());
    for (int n = 0; n < std::ssize(panel.stopes); ++n) {
        for (const int end : panel.work[n].access) {
            for (int segment = end; segment >= 0; segment = panel.segments[segment].parent) {
                users[segment].push_back(n);
                routes[n].push_back(segment);
            }
        }
    }
    std::vector<std::vector<int>> groups;
    for (int n = 0; n < std::ssize(panel.stopes); ++n) groups.push_back({n});
    groups.insert(groups.end(), users.begin(), users.end());
    std::ranges::stable_sort(groups, {}, &std::vector<int>::size);

    std::vector<bool> is_out(panel.stopes.size());
    for (bool changed = true; std::exchange(changed, false);) {
        for (std::vector<int>& group : groups) {
            std::erase_if(group, [&](int n) { return is_out[n]; });
            std::map<int, std::size_t> uses;
            double gain = 0;
            for (const int n : group) {
                gain += panel.work[n].cash;
                for (const int segment : routes[n])
                    gain -= ++uses[segment] == users[segment].size()
                                ? panel.metres(segment) * panel.rules.cost_per_metre
                                : 0;
            }
            if (gain >= 0) continue;
            changed = true;
            for (const int n : group) {
                is_out[n] = true;
                for (const int segment : routes[n]) std::erase(users[segment], n);
            }
        }
    }
    std::array<std::vector<Stope>, 2> sorted;
    for (std::size_t n = 0; n < is_out.size(); ++n) sorted[is_out[n] ? 1 : 0].push_back(panel.stopes[n]);
    panel = Panel(sorted[0], panel.rules);
    return sorted[1];
}

}  // namespace stopewright::sequence
