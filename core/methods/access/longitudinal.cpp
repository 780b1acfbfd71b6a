// Drives along the lode: a least spanning tree over the places where a heading would be in one floor or back, or in
// both a floor and the back beneath it, pulled taut within them.
#include <map>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/distance.h"
#include "core/methods/access/plans.h"

namespace stopewright::access {
namespace {

struct Spot {
    Vec3 at;  // in the strike's axes
    Interval room;
    Targets targets;
    std::vector<int> joined{};
};

// A heading reaches a stope while its wall is within it.
void add_spots(const Mine& mine, const Section& section, std::vector<Spot>& spots) {
    const double reach = 0.35 * mine.width();
    Targets targets = section.targets;
    std::ranges::stable_sort(targets, {}, [&](int n) { return mine.targets[n].across(section.x).high; });
    const std::size_t first = spots.size();
    for (const int n : targets) {
        const Interval across = mine.targets[n].across(section.x);
        if (spots.size() == first || across.low > spots.back().room.high + 2 * reach)
            spots.push_back({{section.x, 0, section.z}, across, {}});
        spots.back().room.low = std::max(spots.back().room.low, across.low);
        spots.back().targets.push_back(n);
    }
    for (Spot& spot : std::span(spots).subspan(first)) {
        spot.at.y = (spot.room.low + spot.room.high) / 2;
        const double play = std::max(0.0, spot.room.high - spot.room.low - mine.width()) / 2;
        spot.room = {spot.at.y - play, spot.at.y + play};
    }
}

class Lode {
public:
    Lode(const Mine& mine, std::span<const Level> levels)
        : mine_(mine), strike_(mine.targets[levels[0].sections[0].targets[0]].strike) {
        for (const Level& level : levels)
            for (const Section& section : level.sections) add_spots(mine, section, spots_);
    }

    std::vector<Plan> plans() {
        DisjointSets sets = span_the_spots();
        const std::vector<Spot> slack = spots_;
        pull_taut();
        while (slacken_where_pillars_are_lost(slack)) continue;
        std::map<int, Plan> by_set;
        std::vector<int> points;
        for (int n = 0; n < std::ssize(spots_); ++n) {
            Plan& plan = by_set[sets.find(n)];
            plan.strike = strike_.along;
            plan.graph.lines = {{Kind::ore_drive}, {Kind::crosscut}};
            points.push_back(plan.graph.add(strike_.world(spots_[n].at)));
            for (const int target : spots_[n].targets) plan.graph.reached.emplace_back(target, points[n]);
            for (const int other : spots_[n].joined) {
                const Vec3 leg = spots_[other].at - spots_[n].at;
                if (other < n)
                    plan.graph.links.push_back(
                        {points[other], points[n], std::abs(leg.y) > 2 * std::abs(leg.x) ? 1 : 0});
            }
        }
        std::vector<Plan> found;
        for (auto& entry : by_set) found.push_back(std::move(entry.second));
        return found;
    }

private:
    bool may_join(Vec3 from, Vec3 to) const {
        return mine_.is_within_gradient(from, to) &&
               mine_.ground.is_clear(strike_.world(from), strike_.world(to), Kind::ore_drive);
    }

    HeadingPillars no_legs() const {
        HeadingPillars legs(mine_.rules);
        legs.has_crowded_floors = mine_.ground.headings.has_crowded_floors;
        return legs;
    }

    DisjointSets span_the_spots() {
        constexpr double cost_of_straying = 0.5, cost_of_climbing = 5;  // so that drives keep to a lode and a level
        std::vector<Box> boxes;
        for (const Spot& spot : spots_) {
            Box& box = boxes.emplace_back(Box{spot.at, spot.at});
            for (const int n : spot.targets) box.add(mine_.targets[n].box);
        }
        const BoxIndex index(boxes);
        std::vector<std::tuple<double, int, int>> legs;
        for (int n = 0; n < std::ssize(spots_); ++n) {
            const Vec3 reach{3 * mine_.gap(), mine_.gap(), mine_.gap() / 2};  // between lenses, it saves an access
            index.near({boxes[n].low - reach, boxes[n].high + reach}, [&](int other) {
                const Spot &a = spots_[n], &b = spots_[other];
                const double stray = std::max({0.0, a.room.low - b.room.high, b.room.low - a.room.high});
                const double metres = plan_length({a.at.x - b.at.x, stray, 0}) + 0.1 * std::abs(a.at.y - b.at.y);
                if (other < n && std::abs(a.at.z - b.at.z) <= 2 * mine_.rules.drives.profile.height &&
                    mine_.is_within_gradient(a.at, b.at))
                    legs.emplace_back(metres + cost_of_straying * stray + cost_of_climbing * std::abs(a.at.z - b.at.z),
                                      other, n);
            });
        }
        std::ranges::sort(legs);
        DisjointSets sets(spots_.size());
        HeadingPillars own_legs = no_legs();
        const auto is_free = [&](int n) { return mine_.ground.is_free(strike_.world(spots_[n].at), Kind::ore_drive); };
        for (const auto& [cost, a, b] : legs) {
            if (sets.find(a) == sets.find(b) || !is_free(a) || !may_join(spots_[a].at, spots_[b].at)) continue;
            const Vec3 from = strike_.world(spots_[a].at), to = strike_.world(spots_[b].at);
            if (!own_legs.allows(from, to, Kind::ore_drive)) continue;
            own_legs.add(from, to, Kind::ore_drive);
            legs_.emplace_back(a, b);
            sets.join(a, b);
            spots_[a].joined.push_back(b);
            spots_[b].joined.push_back(a);
        }
        return sets;
    }

    // Each spot in turn moves towards where its legs are shortest.
    void pull_taut() {
        constexpr int passes = 30;
        for (int pass = 0; pass < passes; ++pass) {
            for (Spot& spot : spots_) {
                double pull = 0, weight = 0;
                for (const int other : spot.joined) {
                    const double own = 1 / (length(spots_[other].at - spot.at) + 1e-3);
                    pull += own * (spots_[other].at.y - spot.at.y);
                    weight += own;
                }
                if (std::abs(pull) <= 1e-3 * weight) continue;
                const Vec3 moved{spot.at.x, std::clamp(spot.at.y + pull / weight, spot.room.low, spot.room.high),
                                 spot.at.z};
                if (moved != spot.at &&
                    std::ranges::all_of(spot.joined, [&](int n) { return may_join(spots_[n].at, moved); }))
                    spot.at = moved;
            }
        }
    }

    // Pulling may bring a drive too near another above or below it. The spots around then go back to where they were.
    // Returns whether any did.
    bool slacken_where_pillars_are_lost(const std::vector<Spot>& slack) {
        HeadingPillars laid = no_legs();
        bool has_moved = false;
        for (const auto& [a, b] : legs_) {
            const Vec3 from = spots_[a].at, to = spots_[b].at;
            const bool is_sound =
                laid.allows(strike_.world(from), strike_.world(to), Kind::ore_drive) && may_join(from, to);
            laid.add(strike_.world(from), strike_.world(to), Kind::ore_drive);
            for (std::size_t n = 0; n < spots_.size() && !is_sound; ++n) {
                if (spots_[n].at == slack[n].at || distance_to_line(from, to, spots_[n].at) > mine_.gap()) continue;
                spots_[n].at = slack[n].at;
                has_moved = true;
            }
        }
        return has_moved;
    }

    const Mine& mine_;
    Strike strike_;
    std::vector<Spot> spots_;
    std::vector<std::pair<int, int>> legs_;  // between spots, in the order in which they were taken
};

}  // namespace

std::vector<Plan> longitudinal_plans(const Mine& mine, std::span<const Level> levels, int side) {
    if (levels.empty()) return {};
    std::vector<Plan> plans = Lode(mine, levels).plans();
    for (Plan& plan : plans) find_gates(mine, plan, side);
    return plans;
}

}  // namespace stopewright::access
