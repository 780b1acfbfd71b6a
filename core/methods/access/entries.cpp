#include "core/methods/access/entries.h"

#include <map>

#include "core/foundation/geometry/rounding.h"
#include "core/foundation/geometry/slab.h"
#include "core/methods/access/decline.h"

namespace stopewright::access {
namespace {

// A lift, or panels of rooms that connect.
struct District {
    Targets targets;
    std::vector<Leg> rim;  // of its floors
    Box box;               // of that
    double value = 0;
    const Void* first = nullptr;  // of its stopes
    bool is_waiting = true;

    bool is_lift() const { return first->ramp_gradient.has_value(); }
};

std::vector<District> districts_among(const Mine& mine, const Targets& targets) {
    std::map<int, District> by_number;
    for (const int number : targets) {
        const Target& target = mine.targets[number];
        const Void& stope = mine.stopes[target.stope];
        District& district = by_number[stope.district];
        if (district.first == nullptr) district.first = &stope;
        district.targets.push_back(number);
        district.value += stope.value;

        std::vector<std::vector<Vec3>> rings =
            stope.ramp_gradient ? std::vector<std::vector<Vec3>>() : rims_of(stope.bare, -1);
        if (rings.empty()) {
            std::vector<Vec3>& ring = rings.emplace_back();
            for (const Vec3& point : target.outline)
                ring.push_back(target.strike.world({point.x, point.y, target.box.low.z}));
        }
        for (const std::vector<Vec3>& ring : rings) {
            for (std::size_t n = 0; n < ring.size(); ++n)
                district.rim.push_back({ring[n], ring[(n + 1) % ring.size()]});
            district.box.add(bounds(ring));
        }
    }
    std::vector<District> districts;
    for (auto& entry : by_number) districts.push_back(std::move(entry.second));
    std::ranges::stable_sort(districts, std::greater(), [](const District& each) { return std::round(each.value); });
    return districts;
}

// A line in plan. Places on it are distances outwards, away from the ore.
struct Approach {
    Vec3 outwards;
    double aside = 0;  // of the origin, to the left

    Vec3 at(double place, double elevation) const {
        return outwards * place + left_of(outwards) * aside + Vec3{0, 0, elevation};
    }

    // The outermost point of the rim that is on the line.
    std::optional<Vec3> outermost_on(std::span<const Leg> rim) const {
        std::optional<Vec3> found;
        for (const auto& [from, to] : rim) {
            const double first = dot(from, left_of(outwards)) - aside, second = dot(to, left_of(outwards)) - aside;
            if ((first <= 0) == (second <= 0)) continue;
            const Vec3 point = from + (to - from) * (first / (first - second));
            if (!found || dot(point, outwards) > dot(*found, outwards)) found = point;
        }
        return found;
    }
};

struct Fan {
    struct Arm {
        District* district = nullptr;
        Vec3 end;
    };

    Approach approach;
    std::vector<Arm> arms;  // the first is to the district that it was made for
    Vec3 start{};
    double penalty = 0;  // in metres, for its side of the ore and its distance from the rest of the mine
};

class EntryPlanner {
public:
    EntryPlanner(Mine& mine, const Targets& targets, std::vector<Plan>& plans)
        : mine_(mine), plans_(plans), districts_(districts_among(mine, targets)) {
        std::vector<Box> boxes;
        for (const Void& stope : mine.stopes)
            if (!stope.ramp_gradient) boxes.push_back(other_stopes_.emplace_back(stope.solid).bounds());
        other_stopes_index_ = BoxIndex(boxes);
        for (const Targets& body : bodies_of(mine, targets)) {
            const int side = given_side(mine, body);
            for (const int target : body) side_of_target_[target] = side;
        }
    }

    Targets run() {
        Targets unreached;
        for (District& district : districts_) {
            if (!district.is_waiting) continue;
            if (const std::optional<Fan> fan = best_fan_for(district)) {
                add_plan(*fan);
            } else {
                unreached.insert(unreached.end(), district.targets.begin(), district.targets.end());
                district.is_waiting = false;
            }
        }
        return unreached;
    }

private:
    // In metres. A lift that a fan does not serve needs a fan of its own, and an access to that.
    double score_of(const Fan& fan) const {
        const double saved_by_an_arm = 5 * mine_.gap();
        double metres = fan.penalty;
        for (const Fan::Arm& arm : fan.arms) metres += length(arm.end - fan.start) - saved_by_an_arm;
        return without_noise(metres);
    }

    // Just inside the wall; none if the line misses the district, or only grazes it.
    std::optional<Vec3> end_in(const District& district, const Approach& approach) const {
        const std::optional<Vec3> wall = approach.outermost_on(district.rim);
        if (!wall) return std::nullopt;
        for (const double way : {-1, 1}) {
            const std::optional<Vec3> beside =
                Approach{approach.outwards, approach.aside + way * mine_.width() / 5}.outermost_on(district.rim);
            if (!beside || plan_length(*beside - *wall) > mine_.width()) return std::nullopt;
        }
        return *wall - approach.outwards * (0.4 * mine_.metre);
    }

    // The other lifts of the same level that the line meets near by, and of those on one floor the nearest.
    void add_other_lifts(Fan& fan) {
        const Fan::Arm first = fan.arms[0];
        std::map<double, Fan::Arm> by_floor;
        for (District& other : districts_) {
            if (!other.is_waiting || !other.is_lift() ||
                std::abs(other.first->ramp_level - first.district->first->ramp_level) > 1e-3)
                continue;
            const double rise = std::abs(other.box.low.z - first.end.z);
            const std::optional<Vec3> end = rise > mine_.same_level() / 4 ? end_in(other, fan.approach) : std::nullopt;
            constexpr double flattest_wall = 4;  // in plan, for each metre up
            if (!end || plan_length(*end - first.end) > mine_.gap() / 2 + flattest_wall * rise) continue;
            const auto [known, is_new] = by_floor.try_emplace(without_noise(end->z), Fan::Arm{&other, *end});
            if (plan_length(*end - first.end) < plan_length(known->second.end - first.end))
                known->second = {&other, *end};
        }
        for (const auto& entry : by_floor) fan.arms.push_back(entry.second);
    }

    // As near as the gradient and the stand-off from the walls themselves allow.
    Vec3 nearest_start_of(const Fan& fan) const {
        const Void& stope = *fan.arms[0].district->first;
        const double level = stope.ramp_gradient ? stope.ramp_level : fan.arms[0].end.z;
        double place = -infinity;
        for (const Fan::Arm& arm : fan.arms) {
            const double run = std::abs(arm.end.z - level) / arm.district->first->ramp_gradient.value_or(1);
            place = std::max(place,
                             dot(arm.end, fan.approach.outwards) + std::max(run + 0.01, mine_.rules.drives.standoff));
        }
        return fan.approach.at(place, level);
    }

    double penalty_for(const Fan& fan, std::span<const Vec3> anchors) const {
        constexpr double weight_in_plan = 0.3;  // so that each fan is also near those over and under it
        double least = anchors.empty() ? 0 : infinity;
        for (const Vec3& anchor : anchors)
            least = std::min(least, effort_between(mine_.rules, anchor, fan.start) +
                                        weight_in_plan * plan_length(fan.start - anchor));
        const District& district = *fan.arms[0].district;
        const int side = district.is_lift() ? side_of_target_.at(district.targets[0]) : 0;
        const double towards_its_side = side * dot(fan.approach.outwards, left_of(district.first->strike));
        return least + (side == 0 ? 0 : (1 - towards_its_side) * 2 * mine_.gap());
    }

    // Places that a new access could come from.
    std::vector<Vec3> anchors() const {
        constexpr std::size_t most_of_a_plan = 24;
        std::vector<Vec3> found;
        for (const Plan& plan : plans_) {
            if (plan.way_in) found.push_back(plan.graph.points[*plan.way_in]);
            for (std::size_t n = 0; n < plan.gates.size(); n += 1 + plan.gates.size() / most_of_a_plan)
                found.push_back(plan.gates[n].outside);
        }
        return found;
    }

    // Rooms are entered along one of their own two directions.
    std::vector<Fan> fans_for(District& district) {
        constexpr double most_lines_on_a_bearing = 60;
        const int count_of_bearings = district.is_lift() ? 8 : 4;
        const std::vector<Vec3> from = anchors();
        std::vector<Fan> fans;
        for (int bearing = 0; bearing < count_of_bearings; ++bearing) {
            const double angle = 2 * std::numbers::pi * bearing / count_of_bearings;
            const Vec3 outwards =
                district.first->strike * std::cos(angle) + left_of(district.first->strike) * std::sin(angle);
            Interval across{infinity, -infinity};
            for (const Leg& edge : district.rim)
                across = {std::min(across.low, dot(edge[0], left_of(outwards))),
                          std::max(across.high, dot(edge[0], left_of(outwards)))};
            const int lines =
                static_cast<int>(std::clamp(2 * across.length() / mine_.width(), 1.0, most_lines_on_a_bearing));
            for (int line = 0; line < lines; ++line) {
                Fan fan{{outwards, across.low + across.length() * (line + 0.5) / lines}, {}};
                const std::optional<Vec3> end = end_in(district, fan.approach);
                if (!end) continue;
                fan.arms.push_back({&district, *end});
                if (district.is_lift()) add_other_lifts(fan);
                fan.start = nearest_start_of(fan);
                fan.penalty = penalty_for(fan, from);
                fans.push_back(std::move(fan));
            }
        }
        std::ranges::stable_sort(fans, {}, [&](const Fan& fan) { return score_of(fan); });
        return fans;
    }

    // Moves the start outwards until it has room. Returns whether it found any.
    bool clear_the_start(Fan& fan, const Openings& openings) const {
        const double wanted = mine_.ground.margin + 0.5 * mine_.metre, shortest_stride = 0.5 * mine_.metre;
        for (double moved = 0; moved < 6 * mine_.gap();) {
            const double room = mine_.ground.room(fan.start, Kind::access, wanted);
            if (room >= wanted && !openings.is_within(fan.start, pillar_of(mine_.rules))) return true;
            const double stride = std::max(shortest_stride, wanted - room);
            fan.start += fan.approach.outwards * stride;
            moved += stride;
        }
        return false;
    }

    bool is_in_another_stope(Vec3 floor) const {
        const Box rod{floor + Vec3{-0.01, -0.01, 0}, floor + Vec3{0.01, 0.01, mine_.rules.drives.profile.height}};
        bool is_in = false;
        other_stopes_index_.near(rod, [&](int n) { is_in = is_in || other_stopes_[n].inside(rod).volume > 1e-7; });
        return is_in;
    }

    // A ramp is slashed and filled again and again, so it may cross no other heading, even on the level.
    bool is_clear(Vec3 start, const Fan::Arm& arm, const Openings& openings) const {
        const bool is_ramp = arm.district->is_lift();
        const Kind kind = is_ramp ? Kind::attack_ramp : Kind::crosscut;
        const double metres = length(arm.end - start), apart = mine_.width() + heading_pillar(mine_.rules);
        const int steps = 1 + static_cast<int>(without_noise(4 * metres / mine_.width()));
        for (int step = 0; step <= steps && is_ramp; ++step) {
            const Vec3 point = start + (arm.end - start) * (1.0 * step / steps);
            if (openings.is_within(point, apart) || is_in_another_stope(point) ||
                mine_.ground.headings.room(point, kind, infinity, 0) < 0)
                return false;
        }
        return mine_.ground.is_clear(start, arm.end, kind);
    }

    // Finding room only ever makes a fan's score worse, so the rest need not be tried once one is better than their
    // hope.
    std::optional<Fan> best_fan_for(District& district) {
        std::vector<Leg> legs;
        for (const Plan& plan : plans_) plan.graph.add_legs(legs);
        const Openings openings(std::move(legs));
        std::optional<Fan> best;
        for (Fan& fan : fans_for(district)) {
            if (best && score_of(fan) >= score_of(*best)) break;
            if (!clear_the_start(fan, openings) || !is_clear(fan.start, fan.arms[0], openings)) continue;
            const Vec3 start = fan.start;
            std::erase_if(fan.arms, [&](const Fan::Arm& arm) {
                return arm.district != &district && !is_clear(start, arm, openings);
            });
            if (!best || score_of(fan) < score_of(*best)) best = std::move(fan);
        }
        return best;
    }

    void add_plan(Fan fan) {
        int new_body = 0;
        for (const Plan& other : plans_) new_body = std::max(new_body, other.body + 1);
        Plan plan{.graph = {}, .strike = left_of(fan.approach.outwards), .body = new_body, .level = fan.start.z};
        const int start = plan.graph.add(fan.start);
        plan.gates.push_back({start, fan.start, true});
        std::ranges::stable_sort(fan.arms, {}, [](const Fan::Arm& arm) { return arm.end.z; });
        for (const Fan::Arm& arm : fan.arms) {
            const int line =
                plan.graph.add(Line{arm.district->is_lift() ? Kind::attack_ramp : Kind::crosscut, plan.elevation()});
            const int end = plan.graph.extend(start, arm.end, line);
            for (const int target : arm.district->targets) plan.graph.reached.emplace_back(target, end);
            arm.district->is_waiting = false;
        }
        plan.graph.add_to(mine_.ground.headings);
        plans_.push_back(std::move(plan));
    }

    Mine& mine_;
    std::vector<Plan>& plans_;
    std::vector<District> districts_;  // the most valuable first
    std::map<int, int> side_of_target_;
    std::vector<Clipper> other_stopes_;  // than lifts
    BoxIndex other_stopes_index_;
};

}  // namespace

Targets add_entry_plans(Mine& mine, const Targets& targets, std::vector<Plan>& plans) {
    return targets.empty() ? Targets() : EntryPlanner(mine, targets, plans).run();
}

void share_bodies_with_entries(const Mine& mine, std::span<Plan> plans) {
    for (Plan& entry : plans) {
        if (!entry.level) continue;
        double least = 4 * mine.gap();
        for (const Plan& other : plans) {
            if (other.body < 0 || (other.level && &other >= &entry)) continue;
            for (const Gate& gate : other.gates) {
                const double apart = without_noise(length(gate.outside - entry.gates[0].outside));
                if (apart >= least) continue;
                least = apart;
                entry.body = other.body;
            }
        }
    }
}

}  // namespace stopewright::access
