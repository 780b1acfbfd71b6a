#include "core/methods/access/joining.h"

#include <utility>

#include "core/methods/access/decline.h"

namespace stopewright::access {
namespace {

// A level heading, or nearly, from the workings to a gate.
struct Connection {
    double cost = infinity;
    int source = 0;
    const Gate* gate = nullptr;
    std::vector<Vec3> bends{};
};

class Joiner {
public:
    Joiner(Workings& workings, std::span<Plan> plans)
        : workings_(workings), mine_(workings.mine), plans_(plans), states_(plans.size()) {
        for (std::size_t n = 0; n < plans.size(); ++n) {
            states_[n].box = bounds(plans[n].graph.points);
            states_[n].elevation = plans[n].elevation();
            for (const Gate& gate : plans[n].gates) states_[n].box.add(gate.outside);
            states_[n].is_waiting = !plans[n].way_in;
            if (plans[n].way_in) workings.enter(plans[n]);
        }
    }

    std::vector<std::string> run() {
        drive_through(workings_, all_openings());
        std::vector<std::string> obstacles(plans_.size());
        for (int next = nearest(); next >= 0; next = nearest()) {
            states_[next].is_waiting = false;
            if (size_of(next) == 0 && states_[next].effort > plans_[next].graph.metres()) {
                obstacles[next] = "it serves no stope, and is further away than it is long";
                continue;
            }
            renew_gates(mine_, plans_[next]);
            const Connection direct = connection_to(plans_[next]);
            if (direct.cost > by_decline(next, states_[next].effort)) {
                const std::vector<int> chain = chain_from(next);
                std::vector<const Plan*> levels;
                for (const int n : chain) levels.push_back(&plans_[n]);
                const Driven driven = drive_or_share_failure(next, levels);
                for (const int n : std::span(chain).first(driven.levels)) states_[n].is_waiting = false;
                if (driven.levels > 0) continue;
                if (direct.gate == nullptr) obstacles[next] = driven.obstacle;
            }
            if (direct.gate != nullptr) workings_.join(plans_[next], *direct.gate, direct.source, direct.bends);
        }
        // What has been joined since may be within reach of those that were not.
        for (bool has_joined = true; std::exchange(has_joined, false);) {
            for (std::size_t n = 0; n < plans_.size(); ++n) {
                const Connection direct =
                    obstacles[n].empty() || plans_[n].graph.reached.empty() ? Connection{} : connection_to(plans_[n]);
                if (direct.gate == nullptr) continue;
                workings_.join(plans_[n], *direct.gate, direct.source, direct.bends);
                obstacles[n].clear();
                has_joined = true;
            }
        }
        return obstacles;
    }

private:
    struct State {
        Box box;
        double elevation = 0;
        bool is_waiting = false;
        double effort = infinity, source_elevation = 0;  // from the nearest source
    };

    double most_step() const { return 1.5 * mine_.rules.drives.profile.height; }  // that an access climbs or falls

    // More than a decline that needs this effort is likely to cost, with its landing and its access.
    double by_decline(int plan, double effort) const {
        const DeclineRules& rules = mine_.rules.decline;
        const double tonnes = tonnes_of(mine_, plans_[plan]);
        return 1.5 * (effort + rules.standoff + 2 * rules.radius) * workings_.cost_of(Kind::decline, tonnes);
    }

    // A search that fails is slow. After a few, a body's other levels are given the same answer.
    Driven drive_or_share_failure(int first, std::span<const Plan* const> levels) {
        constexpr int most_failures = 2;
        auto& [failures, obstacle] = failures_[plans_[first].body];
        if (failures >= most_failures && plans_[first].body >= 0) return {0, obstacle};
        Driven driven = drive_decline(workings_, levels, all_openings());
        ramps_.reset();
        if (driven.levels > 0) {
            failures = 0;
        } else if (driven.has_searched && failures++ == 0) {
            obstacle = driven.obstacle;
        }
        return driven;
    }

    // The planner's own lines go first, so that what they give is not designed a second time.
    int nearest() {
        const auto rank = [&](int n) { return std::pair(plans_[n].body >= 0, states_[n].effort); };
        int best = -1;
        for (int n = 0; n < std::ssize(states_); ++n) {
            State& state = states_[n];
            if (!state.is_waiting) continue;
            for (const Source& source : std::span(workings_.sources).subspan(sources_seen_)) {
                const Vec3 at = workings_.graph.points[source.point];
                const double effort =
                    effort_between(mine_.rules, at, highest(state.box.low, lowest(state.box.high, at)));
                if (effort < state.effort) std::tie(state.effort, state.source_elevation) = std::pair(effort, at.z);
            }
            if (best < 0 || rank(n) < rank(best)) best = n;
        }
        sources_seen_ = workings_.sources.size();
        return best < 0 || plans_[best].body < 0 ? best : largest_beside(best);
    }

    // A small plan is better reached from the large one on its level than the other way round.
    int largest_beside(int plan) const {
        int largest = plan;
        for (int n = 0; n < std::ssize(states_); ++n)
            if (states_[n].is_waiting && std::abs(states_[n].elevation - states_[plan].elevation) <= most_step() / 2 &&
                apart(n, plan) <= std::min(4 * mine_.gap(), states_[plan].effort) && size_of(n) > size_of(largest))
                largest = n;
        return largest;
    }

    std::size_t size_of(int plan) const { return plans_[plan].graph.reached.size(); }
    double apart(int a, int b) const { return plan_length(lowest(common(states_[a].box, states_[b].box).size(), {})); }

    Openings all_openings() const {
        std::vector<Leg> legs;
        workings_.graph.add_legs(legs);
        for (const Plan& plan : plans_) plan.graph.add_legs(legs);
        return Openings(std::move(legs));
    }

    // The levels that follow, away from the workings: on each, the largest plan that is near the last.
    std::vector<int> chain_from(int first) {
        const double way = states_[first].elevation > states_[first].source_elevation + most_step() ? 1 : -1;
        std::vector<int> chain{first};
        if (plans_[first].body < 0) return chain;
        for (;;) {
            const State& last = states_[chain.back()];
            const auto step_to = [&](int n) { return way * (states_[n].elevation - last.elevation); };
            std::vector<int> near;
            for (int n = 0; n < std::ssize(states_); ++n) {
                if (states_[n].is_waiting && step_to(n) > most_step() && !plans_[n].gates.empty() &&
                    apart(n, chain.back()) <= std::max(2 * mine_.gap(), step_to(n) / mine_.rules.decline.gradient))
                    near.push_back(n);
            }
            if (near.empty()) return chain;
            const double least = step_to(std::ranges::min(near, {}, step_to));
            std::erase_if(near, [&](int n) { return step_to(n) > least + most_step() / 2; });
            const int next = std::ranges::max(near, {}, [&](int n) { return size_of(n); });
            const double ramp = step_to(next) / mine_.rules.decline.gradient;
            if (connection_to(plans_[next]).cost <
                ramp * workings_.cost_of(Kind::decline, tonnes_of(mine_, plans_[next])))
                return chain;
            chain.push_back(next);
        }
    }

    bool is_clear(Vec3 from, Vec3 to, Vec3 start) {
        if (!mine_.is_within_gradient(from, to) || !mine_.ground.is_clear(from, to, Kind::access)) return false;
        if (!ramps_) {
            std::vector<Leg> legs;
            workings_.graph.add_legs(legs, Kind::decline);
            ramps_.emplace(std::move(legs));
        }
        const double pillar = pillar_of(mine_.rules);
        const int steps = 1 + static_cast<int>(2 * length(to - from) / pillar);
        for (int n = 0; n <= steps; ++n) {
            const Vec3 point = from + (to - from) * (1.0 * n / steps);
            if (length(point - start) > 2 * pillar && ramps_->is_within(point, pillar)) return false;
        }
        return true;
    }

    // Straight if it can be, and otherwise out to one side and back.
    std::optional<std::vector<Vec3>> bends_between(Vec3 from, Vec3 to, double most_aside) {
        if (is_clear(from, to, from)) return std::vector<Vec3>();
        if (plan_length(to - from) < mine_.width()) return std::nullopt;
        const Vec3 aside = left_of(plan_direction(to - from));
        for (int n = 1; n * n * mine_.width() <= most_aside; ++n) {
            for (const double way : {-1, 1}) {
                const Vec3 out = aside * (way * n * n * mine_.width());
                const std::vector bends{from + (to - from) * 0.2 + out, from + (to - from) * 0.8 + out};
                if (is_clear(from, bends[0], from) && is_clear(bends[0], bends[1], from) &&
                    is_clear(bends[1], to, from))
                    return bends;
            }
        }
        return std::nullopt;
    }

    Connection connection_to(const Plan& plan) {
        constexpr std::size_t sources_for_a_gate = 3, most_tries = 60;
        const double tonnes = tonnes_of(mine_, plan), rate = workings_.cost_of(Kind::access, tonnes);
        const Box extent = bounds(plan.graph.points);
        std::vector<int> level_with;
        for (const Source& source : workings_.sources) {
            const double z = workings_.graph.points[source.point].z;
            if (!source.is_on_ramp && z >= extent.low.z - most_step() && z <= extent.high.z + most_step())
                level_with.push_back(source.point);
        }
        if (level_with.empty()) return {};
        std::vector<Connection> ways;
        for (const Gate& gate : plan.gates) {
            if (!is_open(mine_, plan, gate)) continue;
            const auto first = std::ssize(ways);
            const double behind = cost_behind(workings_, plan, gate);
            for (const int source : level_with) {
                const Vec3 at = workings_.graph.points[source];
                if (std::abs(at.z - gate.outside.z) <= most_step() && mine_.is_within_gradient(at, gate.outside))
                    ways.push_back({behind + rate * length(at - gate.outside), source, &gate});
            }
            std::ranges::stable_sort(ways.begin() + first, ways.end(), {}, &Connection::cost);
            ways.resize(std::min(ways.size(), first + sources_for_a_gate));
        }
        std::ranges::stable_sort(ways, {}, &Connection::cost);
        Connection best;
        for (Connection& way : std::span(ways).first(std::min(most_tries, ways.size()))) {
            if (way.cost >= best.cost) break;
            const Vec3 from = workings_.graph.points[way.source], to = way.gate->outside;
            const auto bends = bends_between(from, to, std::min(4 * mine_.gap(), (best.cost - way.cost) / rate));
            if (!bends) continue;
            way.bends = *bends;
            if (!bends->empty())
                way.cost += rate * (length(way.bends[0] - from) + length(way.bends[1] - way.bends[0]) +
                                    length(to - way.bends[1]) - length(to - from));
            if (way.cost < best.cost) best = way;
        }
        return best;
    }

    Workings& workings_;
    const Mine& mine_;
    std::span<Plan> plans_;
    std::vector<State> states_;
    std::size_t sources_seen_ = 0;
    std::optional<Openings> ramps_;
    std::map<int, std::pair<int, std::string>> failures_;  // by body: how many in a row, and the first
};

}  // namespace

std::vector<std::string> join_plans(Workings& workings, std::span<Plan> plans) { return Joiner(workings, plans).run(); }

}  // namespace stopewright::access
