#include "core/methods/access/decline.h"

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/axes.h"
#include "core/methods/access/ramp.h"

namespace stopewright::access {
namespace {

using std::numbers::pi;
constexpr int bearings = 12;  // that are tried where any will do

// A level straight, from whose middle an access leaves; or where the decline starts.
struct Landing {
    Pose middle;
    double length = 0;
    const Gate* gate = nullptr;
    double own_cost = 0;
    int source = -1;

    // The best way to it that has been found.
    double cost = infinity;
    int before = -1;
    Course ramp{};

    Pose in() const { return {middle.at - middle.ahead() * (length / 2), middle.angle}; }
    Pose out() const { return {middle.at + middle.ahead() * (length / 2), middle.angle}; }
};

struct Stop {
    const Plan* plan = nullptr;
    std::vector<Landing> landings{};
    double tonnes = 0;  // that pass up the ramp to it
};

class Decliner {
public:
    Decliner(Workings& workings, const Openings& openings)
        : workings_(workings), rules_(workings.mine.rules), ground_(workings.mine.ground), openings_(openings) {}

    // Out from its gates, at the stand-off and with room for a turn too; and under or over those of `next`.
    Stop stop_for(const Plan& plan, const Stop* next) const {
        constexpr std::size_t most_gates = 14, most_borrowed = 16;
        Stop stop{&plan, {}, tonnes_of(workings_.mine, plan) + (next != nullptr ? next->tonnes : 0)};
        for (std::size_t n = 0; n < plan.gates.size(); ++n) {
            const Gate& gate = plan.gates[n];
            if (n % (1 + plan.gates.size() / most_gates) != 0 && n + 1 < plan.gates.size()) continue;
            for (const double way : {-1, 1}) {
                add_landings_along(stop, gate, left_of(plan.strike) * way);
                if (gate.is_end) add_landings_along(stop, gate, plan.strike * way);
            }
        }
        for (const Gate& gate : plan.gates)
            if (plan.body < 0 && gate.inwards) add_landing_in_line(stop, gate, *gate.inwards);
        // In a corner, the way out may be on any bearing.
        for (std::size_t n = 0; n < plan.gates.size() && stop.landings.size() < 2 * most_gates;
             n += 1 + plan.gates.size() / most_gates)
            for (int bearing = 0; bearing < 2 * bearings; ++bearing)
                if (const Vec3 way = Pose{{}, pi * bearing / bearings}.ahead(); is_own_way(plan.gates[n], way))
                    add_landings_along(stop, plan.gates[n], way);
        for (std::size_t n = 0; next != nullptr && !plan.gates.empty() && n < next->landings.size();
             n += 2 * (1 + next->landings.size() / 2 / most_borrowed)) {
            Vec3 place = next->landings[n].middle.at;
            const Gate& gate =
                *std::ranges::min_element(plan.gates, {}, [&](const Gate& g) { return length(g.outside - place); });
            place.z = gate.outside.z;
            if (ground_.is_clear(gate.outside, place, Kind::access)) add_landings(stop, gate, place);
        }
        return stop;
    }

    // The sources that are likeliest to be best for the first stop, facing each way that a decline may leave them.
    Stop starts_for(const Stop& first) const {
        constexpr std::size_t most_sources = 16;
        const std::vector<double> hauls = workings_.hauls();
        std::vector<std::pair<double, int>> ranks;
        for (int n = 0; n < std::ssize(workings_.sources); ++n) {
            const int point = workings_.sources[n].point;
            double effort = infinity;
            for (const Landing& landing : first.landings)
                effort = std::min(effort, effort_between(rules_, workings_.graph.points[point], landing.middle.at) +
                                              0.1 * length(workings_.graph.points[point] - landing.middle.at));
            ranks.emplace_back(effort * workings_.cost_of(Kind::decline, first.tonnes) +
                                   workings_.haulage(first.tonnes * hauls[point]),
                               n);
        }
        std::ranges::sort(ranks);
        Stop starts;
        std::vector<Vec3> taken;
        for (const auto& rank : ranks) {
            const Source& source = workings_.sources[rank.second];
            const Vec3 at = workings_.graph.points[source.point];
            const auto is_near = [&](Vec3 other) { return length(other - at) < rules_.decline.radius; };
            if (std::ranges::any_of(taken, is_near) || !ground_.is_free(at, Kind::decline)) continue;
            taken.push_back(at);
            for (const double angle : angles_from(source))
                starts.landings.push_back({.middle = {at, angle},
                                           .source = source.point,
                                           .cost = workings_.haulage(first.tonnes * hauls[source.point])});
            if (taken.size() == most_sources) break;
        }
        return starts;
    }

    // Returns how many stops were reached, after the first, which holds the starts.
    std::size_t find_chain(std::vector<Stop>& stops) {
        if (stops[0].landings.empty()) {
            const Vec3 way_in = workings_.graph.points[workings_.ways_in[0]];
            obstacle_ = fmt::format("the decline has nowhere to start: {} is within {}", ground_.in_words(way_in),
                                    ground_.limit_at(way_in, Kind::decline));
            return 0;
        }
        std::size_t count = 0;
        while (count + 1 < stops.size() && advance(stops[count], stops[count + 1])) ++count;
        return count;
    }

    // Returns how many stops it has passed. The ramps were each found without the others, so it ends before any that
    // would keep no pillar from an earlier one.
    std::size_t draw(std::span<const Stop> stops) {
        std::vector<const Landing*> chain{&*std::ranges::min_element(stops.back().landings, {}, &Landing::cost)};
        for (std::size_t n = stops.size() - 1; n > 0; --n)
            chain.insert(chain.begin(), &stops[n - 1].landings[chain[0]->before]);
        Graph& graph = workings_.graph;
        const int line = graph.add(Line{Kind::decline});
        int at = chain[0]->source;
        for (std::size_t n = 1; n < chain.size(); ++n) {
            const Landing& landing = *chain[n];
            std::vector<Vec3> points = points_of(rules_, ground_, landing.ramp);
            points.back() = landing.in().at;
            if (n > 1 && landing.gate != nullptr && !keeps_pillars(points, landing, *stops[n].plan)) return n - 1;
            const std::size_t first_link = graph.links.size();
            if (n > 1) at = add_level(at, chain[n - 1]->out().at, line);
            for (std::size_t leg = 1; leg < points.size(); ++leg) {
                at = graph.extend(at, points[leg], line);
                const Vec3 ahead = points[std::min(leg + 1, points.size() - 1)] - points[leg - 1];
                if (leg % 4 == 0) workings_.sources.push_back({at, std::atan2(ahead.y, ahead.x), true});
            }
            const Vec3 whole = points.back() - points[0];
            const double forced = std::abs(whole.z) * std::hypot(1, rules_.decline.gradient) / rules_.decline.gradient;
            if (!graph.links.empty())
                graph.links.back().forced += landing.gate != nullptr ? forced : std::max(forced, length(whole));
            at = add_level(at, landing.middle.at, line);
            graph.add_to(workings_.mine.ground.headings, first_link);
            workings_.sources.push_back({at, landing.middle.angle, true});
            if (landing.gate == nullptr) {
                workings_.wanted.push_back(at);
                continue;
            }
            workings_.join(*stops[n].plan, *landing.gate, at, {});
        }
        return chain.size() - 1;
    }

    const std::string& obstacle() const { return obstacle_; }

private:
    bool keeps_pillars(std::span<const Vec3> ramp, const Landing& landing, const Plan& plan) const {
        for (std::size_t leg = 1; leg < ramp.size(); ++leg)
            if (!ground_.headings.allows(ramp[leg - 1], ramp[leg], Kind::decline)) return false;
        return ground_.headings.allows(landing.middle.at, landing.gate->outside, Kind::access) &&
               is_open(workings_.mine, plan, *landing.gate);
    }

    int add_level(int from, Vec3 to, int line) {
        const double metres = length(to - workings_.graph.points[from]);
        const int at = workings_.graph.extend(from, to, line);
        if (at != from) workings_.graph.links.back().forced = metres;
        return at;
    }

    std::vector<double> angles_from(const Source& source) const {
        if (source.angle && source.is_on_ramp) return {*source.angle};
        if (source.angle) return {*source.angle, *source.angle + pi / 2, *source.angle - pi / 2};
        if (rules_.portal_bearing && source.point == 0) return {radians(90 - *rules_.portal_bearing)};
        std::vector<double> angles;
        for (int n = 0; n < bearings; ++n) angles.push_back(2 * pi * n / bearings);
        return angles;
    }

    // It does not run along the plan's own headings.
    bool is_own_way(const Gate& gate, Vec3 way) const {
        return !openings_.is_within(gate.outside + way * (2 * pillar_of(rules_)), pillar_of(rules_));
    }

    // Both ways, square to the access.
    bool add_landings(Stop& stop, const Gate& gate, Vec3 place) const {
        const Vec3 access = place - gate.outside;
        if (plan_length(access) < pillar_of(rules_) || !is_open(workings_.mine, *stop.plan, gate)) return false;
        Landing landing{{place, std::atan2(access.y, access.x) + pi / 2}, rules_.decline.landing, &gate};
        for (const Vec3& point : {landing.in().at, place, landing.out().at})
            if (!ground_.is_free(point, Kind::decline, 0.5 * ground_.metre) ||
                openings_.is_within(point, pillar_of(rules_)))
                return false;
        if (!ground_.is_clear(landing.in().at, landing.out().at, Kind::decline)) return false;
        landing.own_cost = cost_behind(workings_, *stop.plan, gate) +
                           length(access) * workings_.cost_of(Kind::access, tonnes_of(workings_.mine, *stop.plan));
        stop.landings.push_back(landing);
        landing.middle.angle += pi;
        stop.landings.push_back(landing);
        return true;
    }

    // So that the decline runs straight on into the planner's line.
    void add_landing_in_line(Stop& stop, const Gate& gate, Vec3 inwards) const {
        const double half = rules_.decline.landing / 2;
        const double short_of_it = std::max(half, pillar_of(rules_) - half + 0.1 * ground_.metre);
        Landing landing{{gate.outside - inwards * short_of_it, std::atan2(inwards.y, inwards.x)}, 2 * half, &gate};
        landing.own_cost = cost_behind(workings_, *stop.plan, gate);
        if (ground_.is_free(gate.outside, Kind::decline) &&
            ground_.is_clear(gate.outside, landing.in().at, Kind::decline))
            stop.landings.push_back(landing);
    }

    void add_landings_along(Stop& stop, const Gate& gate, Vec3 direction) const {
        const double step = workings_.mine.width() / 2,
                     longest = 8 * rules_.decline.standoff + 10 * rules_.decline.radius;
        Vec3 place = gate.outside;
        for (int n = 0; n * step < longest; ++n) {
            if (!ground_.is_clear(place, place + direction * step, Kind::access)) return;
            place += direction * step;
            if (!add_landings(stop, gate, place)) continue;
            const Vec3 further = place + direction * (2 * rules_.decline.radius);
            if (ground_.is_clear(place, further, Kind::access)) add_landings(stop, gate, further);
            return;
        }
    }

    Ramp ramp_between(const Landing& from, const Landing& to) const {
        std::vector<Leg> accesses;
        for (const Landing* end : {&from, &to})
            if (end->gate != nullptr) accesses.push_back({end->middle.at, end->gate->outside});
        return {rules_, ground_, openings_, from.out(), to.in(), std::move(accesses)};
    }

    // Each line of raises needs headings as long as the two levels' accesses are apart.
    double cost_but_ramp(const Landing& from, const Landing& to) const {
        const double apart =
            from.gate != nullptr && to.gate != nullptr ? plan_length(to.gate->outside - from.gate->outside) : 0;
        return from.cost + to.own_cost +
               apart * static_cast<double>(rules_.raises.size()) * workings_.cost_of(Kind::access, 0);
    }

    struct Pair {
        double least = 0;  // that the second could cost
        int from = 0, to = 0;

        auto operator<=>(const Pair&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm in clang-tidy 14
    };

    // Finds a way to each of the stop's landings, trying first the ramps that could be cheapest.
    bool advance(const Stop& last, Stop& stop) {
        constexpr std::size_t most_tries = 5, most_rounds = 3;
        constexpr double good_enough = 1.15;  // times the least that a ramp could cost
        if (stop.landings.empty()) {
            const Vec3 place = stop.plan->gates.empty() ? stop.plan->graph.points[0] : stop.plan->gates[0].outside;
            obstacle_ = fmt::format("there is no way out from {} to a landing, for {}", ground_.in_words(place),
                                    ground_.limit_at(place, stop.plan->gates.empty() ? Kind::crosscut : Kind::access));
            return false;
        }
        const double rate = workings_.cost_of(Kind::decline, stop.tonnes);
        const auto take = [&](const Pair& pair, std::optional<Course> ramp) {
            Landing& landing = stop.landings[pair.to];
            const double cost =
                ramp ? cost_but_ramp(last.landings[pair.from], landing) + rate * ramp->length() : infinity;
            if (cost < landing.cost)
                std::tie(landing.cost, landing.before, landing.ramp) = std::tuple(cost, pair.from, std::move(*ramp));
        };
        std::vector<Pair> likeliest(stop.landings.size());
        in_parallel(stop.landings.size(), [&](std::size_t n) {
            const Landing& landing = stop.landings[n];
            std::vector<Pair> pairs;
            for (int from = 0; from < std::ssize(last.landings); ++from)
                if (const Landing& start = last.landings[from]; start.cost < infinity)
                    pairs.push_back(
                        {cost_but_ramp(start, landing) + rate * least_ramp(rules_, start.out(), landing.in()), from,
                         static_cast<int>(n)});
            std::ranges::sort(pairs);
            likeliest[n] = pairs[0];
            for (const Pair& pair : std::span(pairs).first(std::min(most_tries, pairs.size()))) {
                if (pair.least + rate * rules_.decline.profile.width >= landing.cost) break;
                const Landing& start = last.landings[pair.from];
                take(pair, ramp_between(start, landing).plain((landing.cost - cost_but_ramp(start, landing)) / rate));
            }
        });
        std::ranges::sort(likeliest);
        const double so_far = std::ranges::min_element(last.landings, {}, &Landing::cost)->cost;
        const auto best = [&] { return std::ranges::min_element(stop.landings, {}, &Landing::cost)->cost; };
        for (std::size_t round = 0; round < most_rounds; ++round) {
            const bool is_good_enough = best() - so_far <= good_enough * (likeliest[0].least - so_far);
            if (best() < infinity && (round > 0 || is_good_enough || workings_.watch.expired())) break;
            // The likeliest ends may be in a pocket, so each search takes others.
            std::array<Pair, 2> pairs;
            std::array<std::optional<Course>, 2> found;
            in_parallel(pairs.size(), [&](std::size_t n) {
                const std::size_t number = 2 * round + n;
                Random random(workings_.watch.seed, number);
                pairs[n] = likeliest[number * (likeliest.size() - 1) / (2 * most_rounds - 1)];
                while (round > 0 && last.landings[pairs[n].from = random.below(last.landings.size())].cost == infinity)
                    continue;
                Ramp ramp = ramp_between(last.landings[pairs[n].from], stop.landings[pairs[n].to]);
                found[n] = ramp.searched(random, workings_.watch);
                if (number == 0 && !found[n])
                    obstacle_ =
                        workings_.watch.interrupted() ? "the search for a decline was interrupted" : ramp.obstacle();
            });
            for (std::size_t n = 0; n < pairs.size(); ++n) take(pairs[n], std::move(found[n]));
        }
        return best() < infinity;
    }

    Workings& workings_;
    const Access& rules_;
    const Ground& ground_;
    const Openings& openings_;
    std::string obstacle_;
};

}  // namespace

Driven drive_decline(Workings& workings, std::span<const Plan* const> levels, const Openings& openings) {
    Decliner decliner(workings, openings);
    std::vector<Stop> stops(levels.size() + 1);
    for (std::size_t n = levels.size(); n > 0; --n)
        stops[n] = decliner.stop_for(*levels[n - 1], n < levels.size() ? &stops[n + 1] : nullptr);
    stops[0] = decliner.starts_for(stops[1]);
    std::size_t count = decliner.find_chain(stops);
    if (count > 0) count = decliner.draw(std::span(stops).first(count + 1));
    return {count, decliner.obstacle(), !stops[1].landings.empty()};
}

void drive_through(Workings& workings, const Openings& openings) {
    const DeclineRules& rules = workings.mine.rules.decline;
    if (rules.through.empty()) return;
    std::vector<Stop> stops(1);
    for (const WorldPoint& given : rules.through) {
        const Ground& ground = workings.mine.ground;
        const Vec3 point = coordinates(given);
        if (!ground.is_free(point, Kind::decline))
            refuse("access.decline.through", "{} is within {}; move it", workings.mine.ground.in_words(point),
                   ground.limit_at(point, Kind::decline));
        Stop& stop = stops.emplace_back();
        for (int n = 0; n < bearings; ++n) {
            const Landing landing{{point, 2 * pi * n / bearings}, &given == &rules.through.back() ? 0 : rules.landing};
            if (ground.is_clear(point, landing.in().at, Kind::decline) &&
                ground.is_clear(point, landing.out().at, Kind::decline))
                stop.landings.push_back(landing);
        }
        if (stop.landings.empty())
            refuse("access.decline.through", "{} has no room for a landing; move it",
                   workings.mine.ground.in_words(point));
    }
    Decliner decliner(workings, openings);
    stops[0] = decliner.starts_for(stops[1]);
    if (const std::size_t count = decliner.find_chain(stops); count < rules.through.size())
        refuse("access.decline.through", "{} cannot be reached: {}",
               workings.mine.ground.in_words(coordinates(rules.through[count])), decliner.obstacle());
    decliner.draw(stops);
}

}  // namespace stopewright::access
