// Upright raises from level to level, each reached by a short heading on both.
#include <fmt/core.h>

#include <deque>
#include <set>

#include "core/foundation/geometry/rounding.h"
#include "core/methods/access/joining.h"

namespace stopewright::access {
namespace {

// The points of the earlier design that a heading to a raise could start from, by their levels.
std::map<double, std::vector<int>> open_points_of_standing_levels(const Workings& workings) {
    std::set<int> open;
    for (const JoinedPlan& joined : workings.joined)
        if (joined.plan->body < 0) open.insert(joined.open.begin(), joined.open.end());
    std::map<double, std::vector<int>> by_level;
    for (const Link& link : workings.graph.links) {
        const Line& line = workings.graph.lines[link.line];
        if (line.level && open.contains(link.to)) by_level[*line.level].push_back(link.to);
    }
    return by_level;
}

// Adds the earlier design's levels to each body that has new plans, as far as they lie near it. `plans` holds what
// they point to.
void join_standing_levels(Workings& workings, std::deque<Plan>& plans) {
    const Graph& graph = workings.graph;
    const Mine& mine = workings.mine;
    const auto has_raise_from = [&](double level) {
        return std::ranges::any_of(graph.links, [&](const Link& link) {
            const double foot = std::min(graph.points[link.from].z, graph.points[link.to].z);
            return graph.lines[link.line].kind == Kind::raise && std::abs(foot - level) < mine.same_level();
        });
    };
    std::map<int, std::pair<Box, Vec3>> bodies;  // the box around each one's new headings, and its strike
    for (const JoinedPlan& joined : workings.joined) {
        if (joined.plan->body < 0) continue;
        bodies[joined.plan->body].first.add(bounds(joined.plan->graph.points));
        bodies[joined.plan->body].second = joined.plan->strike;
    }
    for (const auto& [level, points] : open_points_of_standing_levels(workings)) {
        const auto standing =
            has_raise_from(level) ? JoinedPlan::Standing::with_a_raise : JoinedPlan::Standing::without_a_raise;
        for (const auto& [number, body] : bodies) {
            const Box around = body.first.grown(6 * mine.gap());
            std::vector<int> near;
            std::ranges::copy_if(points, std::back_inserter(near),
                                 [&](int n) { return around.holds(graph.points[n]); });
            if (near.empty()) continue;
            plans.push_back({.graph = {}, .strike = body.second, .body = number});
            workings.joined.push_back({&plans.back(), near[0], level, near, standing});
        }
    }
}

// The largest plan at each elevation of each body, from the top down.
std::vector<std::vector<JoinedPlan*>> stacks_of(Workings& workings) {
    std::map<int, std::vector<JoinedPlan*>> by_body;
    for (JoinedPlan& joined : workings.joined)
        if (joined.plan->body >= 0 && !joined.open.empty()) by_body[joined.plan->body].push_back(&joined);
    std::vector<std::vector<JoinedPlan*>> stacks;
    for (auto& [body, plans] : by_body) {
        std::ranges::stable_sort(plans, std::greater(), [](const JoinedPlan* p) {
            return std::pair(p->standing, p->plan->graph.reached.size());
        });
        std::vector<JoinedPlan*>& stack = stacks.emplace_back();
        for (JoinedPlan* plan : plans) {
            const auto is_level = [&](const JoinedPlan* other) {
                return std::abs(other->elevation - plan->elevation) < 2 * workings.mine.rules.drives.profile.height;
            };
            if (std::ranges::none_of(stack, is_level)) stack.push_back(plan);
        }
        std::ranges::stable_sort(stack, std::greater(), [](const JoinedPlan* p) { return p->elevation; });
    }
    return stacks;
}

class Raiser {
public:
    Raiser(Workings& workings, int number, const std::vector<JoinedPlan*>& stack)
        : workings_(workings),
          graph_(workings.graph),
          mine_(workings.mine),
          number_(number),
          stack_(stack),
          rules_(mine_.rules.raises[number]) {}

    // From `lower` to `upper`, or without one to the surface. Returns the point at its top.
    std::optional<int> add(JoinedPlan& lower, JoinedPlan* upper) {
        std::vector<Leg> legs;
        graph_.add_legs(legs);
        const Openings openings(std::move(legs));
        const std::vector<int> below = open_on(&lower), above = open_on(upper);
        std::vector<Place> places = places_for(lower, upper);
        if (rules_.use == ServiceRaise::Use::ore_pass && last_foot_ < 0)
            prefer_those_clear_to_the_bottom(openings, places);
        if (upper != nullptr && last_foot_ >= 0) add_place_beneath_the_last(below, places);
        for (Place& place : places) {
            const bool goes_on = place.above == last_foot_;
            if (!is_raise_clear(place, openings, goes_on) || !find_stub(below, place.foot, openings, place.below) ||
                (upper != nullptr && !goes_on && !find_stub(above, place.top, openings, place.above)))
                continue;
            last_foot_ = drive_stub(lower, place.below, place.foot);
            const int top =
                graph_.extend(last_foot_, place.top, graph_.add(Line{.kind = Kind::raise, .raise = number_}));
            workings_.raises.emplace_back(lower.entry, top);
            if (upper != nullptr) workings_.raises.emplace_back(top, drive_stub(*upper, place.above, place.top));
            if (rules_.at) farthest_from_wish = std::max(farthest_from_wish, plan_length(place.top - wish()));
            return top;
        }
        last_foot_ = -1;
        return std::nullopt;
    }

    bool has_rock_over(const JoinedPlan& level) const {
        return surface_over(graph_.points[level.entry]) > level.elevation + 1;
    }

    double farthest_from_wish = 0;

private:
    struct Place {
        double metres = 0;
        Vec3 foot, top;
        int below = 0, above = 0;  // where the two headings to it start
    };

    Vec3 wish() const { return rules_.at ? Vec3{(*rules_.at)[0], (*rules_.at)[1], 0} : Vec3{}; }

    // So that the rest of an ore pass can stand beneath its first raise. Only places nearly as good as the best count.
    void prefer_those_clear_to_the_bottom(const Openings& openings, std::vector<Place>& places) const {
        const auto is_near = [&](const Place& place) { return place.metres < places[0].metres + 3 * mine_.gap(); };
        const auto serves_every_level = [&](Place place) {
            return std::ranges::all_of(stack_, [&](const JoinedPlan* level) {
                if (level->elevation > place.foot.z + 1) return true;
                place.foot.z = level->elevation;
                return is_raise_clear(place, openings, false) &&
                       find_stub(open_on(level), place.foot, openings, place.below);
            });
        };
        const auto last = std::ranges::partition_point(places, is_near);
        if (const auto first = std::find_if(places.begin(), last, serves_every_level); first != last)
            std::rotate(places.begin(), first, first + 1);
    }

    // One straight raise is worth a longer heading to it; for an ore pass, a much longer one.
    void add_place_beneath_the_last(const std::vector<int>& below, std::vector<Place>& places) const {
        const double allowance = (rules_.use == ServiceRaise::Use::ore_pass ? 3 : 0.5) * mine_.gap();
        const Vec3 top = graph_.points[last_foot_];
        const int start = nearest(below, top);
        const Vec3 foot{top.x, top.y, graph_.points[start].z};
        const double metres = without_noise(length(foot - graph_.points[start]) - allowance + astray(rules_, top));
        places.insert(std::ranges::lower_bound(places, metres, {}, &Place::metres),
                      {metres, foot, top, start, last_foot_});
    }

    // Later ones may branch from it, short of its raise.
    int drive_stub(JoinedPlan& level, int from, Vec3 to) {
        const int first = static_cast<int>(graph_.points.size());
        const int end = graph_.extend(from, to, graph_.add(Line{Kind::access, level.elevation}), 2 * mine_.width());
        workings_.mine.ground.headings.add(graph_.points[from], to, Kind::access);
        for (int n = first; n < end; ++n)
            if (without_noise(length(graph_.points[n] - to) / pillar_of(mine_.rules)) > 1) level.open.push_back(n);
        return end;
    }

    // Its own open points, and those of the plans beside it.
    std::vector<int> open_on(const JoinedPlan* level) const {
        std::vector<int> points;
        for (const JoinedPlan& other : workings_.joined)
            if (level != nullptr && other.plan->body == level->plan->body &&
                std::abs(other.elevation - level->elevation) < 1)
                points.insert(points.end(), other.open.begin(), other.open.end());
        return points;
    }

    int nearest(const std::vector<int>& points, Vec3 to) const {
        return std::ranges::min(points, {}, [&](int n) { return without_noise(plan_length(graph_.points[n] - to)); });
    }

    double surface_over(Vec3 point) const {
        double highest_way_in = -infinity;
        for (const int n : workings_.ways_in) highest_way_in = std::max(highest_way_in, graph_.points[n].z);
        return mine_.ground.surface_at(point).value_or(highest_way_in);
    }

    // Beside the headings of either level, and where the job wants it; the shortest first.
    std::vector<Place> places_for(const JoinedPlan& lower, const JoinedPlan* upper) const {
        std::vector<Vec3> spots(rules_.at ? 1 : 0, wish());
        const std::vector<int> below = open_on(&lower), above = open_on(upper);
        const Vec3 along = lower.plan->strike * pillar_of(mine_.rules), across = left_of(along);
        for (const std::vector<int>* level : {&below, &above})
            for (std::size_t n = 0; n < level->size(); n += 1 + level->size() / 40)
                for (const Vec3 way : {along, across, (along + across) * 0.71, (along - across) * 0.71})
                    for (const double pillars : {-15.0, -9.0, -5.0, -2.5, -1.2, 1.2, 2.5, 5.0, 9.0, 15.0})
                        spots.push_back(graph_.points[(*level)[n]] + way * pillars);
        std::vector<Place> places;
        for (const Vec3& spot : spots) {
            Place place{0, spot, spot, nearest(below, spot), upper != nullptr ? nearest(above, spot) : 0};
            place.foot.z = graph_.points[place.below].z;
            place.top.z = upper != nullptr ? graph_.points[place.above].z : surface_over(spot);
            const double to_foot = length(place.foot - graph_.points[place.below]);
            const double to_top = upper != nullptr ? length(place.top - graph_.points[place.above]) : 0;
            place.metres = without_noise(to_foot + to_top + astray(rules_, spot));
            if (place.top.z > place.foot.z + 1) places.push_back(place);
        }
        std::ranges::stable_sort(places, {}, &Place::metres);
        return places;
    }

    // By `pillar`, after the first `skipped` of it.
    static bool is_apart(Vec3 from, Vec3 to, const Openings& openings, double pillar, double skipped) {
        const double metres = length(to - from);
        const int steps = 1 + static_cast<int>(without_noise(2 * metres / pillar));
        for (int n = 0; n <= steps; ++n) {
            const double share = 1.0 * n / steps;
            if (without_noise(metres * share - skipped) >= 0 && openings.is_within(from + (to - from) * share, pillar))
                return false;
        }
        return true;
    }

    bool is_raise_clear(const Place& place, const Openings& openings, bool goes_on) const {
        const double pillar = pillar_of(mine_.rules);
        return is_apart(place.top, place.foot, openings, pillar, goes_on ? 1.01 * pillar : 0) &&
               mine_.ground.is_clear(place.foot, place.top, Kind::raise);
    }

    // Sets `start` to the nearest of the points from which a heading to there is clear, if one of the first few is.
    bool find_stub(std::vector<int> points, Vec3 to, const Openings& openings, int& start) const {
        constexpr std::size_t most_tries = 4;
        const double pillar = pillar_of(mine_.rules);
        std::ranges::stable_sort(points, {}, [&](int n) { return without_noise(length(graph_.points[n] - to)); });
        for (const int n : std::span(points).first(std::min(most_tries, points.size()))) {
            const Vec3 from = graph_.points[start = n];
            if (mine_.is_within_gradient(from, to) && is_apart(from, to, openings, 0.7 * pillar, pillar) &&
                mine_.ground.is_clear(from, to, Kind::access))
                return true;
        }
        return false;
    }

    Workings& workings_;
    Graph& graph_;
    const Mine& mine_;
    int number_;
    const std::vector<JoinedPlan*>& stack_;  // its levels, from the top down
    const ServiceRaise& rules_;
    int last_foot_ = -1;  // of the raise above, if there is one
};

}  // namespace

std::vector<std::string> add_raises(Workings& workings) {
    std::vector<std::string> notes;
    std::deque<Plan> standing_levels;
    if (workings.mine.goes_on) join_standing_levels(workings, standing_levels);
    const auto is_new = [](const JoinedPlan* level) { return level->standing == JoinedPlan::Standing::no; };
    for (int number = 0; number < std::ssize(workings.mine.rules.raises); ++number) {
        const bool is_for_air = workings.mine.rules.raises[number].use == ServiceRaise::Use::ventilation;
        const std::string name =
            fmt::format("{} (access.raises.{})", is_for_air ? "ventilation raise" : "ore pass", number);
        for (const std::vector<JoinedPlan*>& stack : stacks_of(workings)) {
            Raiser raiser(workings, number, stack);
            const bool goes_up = is_for_air && raiser.has_rock_over(*stack[0]);
            if (is_for_air && !goes_up && is_new(stack[0]))
                notes.push_back(
                    fmt::format("The {} ends on the level at {:g}, since the way in is no higher; give access.surface "
                                "to take it on up.",
                                name, stack[0]->elevation));
            int above = -1;
            for (std::size_t n = goes_up ? 0 : 1; n < stack.size(); ++n) {
                if (!is_new(stack[n])) {
                    above = -1;
                    continue;
                }
                const int top = raiser.add(*stack[n], n > 0 ? stack[n - 1] : nullptr).value_or(-1);
                if (top >= 0 && above >= 0 && is_for_air) workings.raises.emplace_back(top, above);
                above = top;
                if (top < 0)
                    notes.push_back(
                        fmt::format("There is no {} up from the level at {:g}: no clear place can be reached in a "
                                    "straight line from both levels.",
                                    name, stack[n]->elevation));
            }
            if (raiser.farthest_from_wish > pillar_of(workings.mine.rules))
                notes.push_back(
                    fmt::format("The {} is up to {:.0f} from where it is wanted, to keep clear of stopes and headings.",
                                name, raiser.farthest_from_wish));
        }
    }
    std::erase_if(workings.joined, [&](const JoinedPlan& level) { return !is_new(&level); });
    return notes;
}

}  // namespace stopewright::access
