#include "core/published/raises/search.h"

#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/distance.h"

namespace stopewright::raises {
namespace {

constexpr std::array genes{&Raise::x,      &Raise::y,      &Raise::bottom, &Raise::top,
                           &Raise::radius, &Raise::lean_x, &Raise::lean_y};

class Population {
public:
    Population(const Planner& planner, const Plan& standing, Random& random)
        : planner_(planner),
          space_(planner.space),
          standing_(standing),
          random_(random),
          body_boxes_(planner.grounds.size()) {
        for (int body = 0; body < std::ssize(planner.grounds); ++body) {
            const Ground& ground = planner.grounds[body];
            const CellSet& mined = mined_.emplace_back(planner.mined(standing, body));
            for (std::size_t n = 0; n < mined.cells.size() && space_.has_room(body); ++n) {
                if (ground.value.cells[n] <= 0 || mined.cells[n] != 0) continue;
                ore_.push_back(ground.centre(mined.cell_at(n)));
                ore_box_.add(ore_.back());
                body_boxes_[body].add(ore_.back());
            }
        }
    }

    bool has_ore() const { return !ore_.empty(); }
    const std::pair<double, Raises>& best() const { return members_[0]; }

    Raises at_random(int count) {
        Raises raises;
        for (int n = 0; n < count; ++n) {
            const Vec3 at = ore_[random_.below(ore_.size())];
            const double height = random_.uniform(space_.rules.height.low, space_.rules.height.high),
                         lean = space_.rules.max_lean;
            raises.push_back({at.x, at.y, at.z - height / 2, at.z + height / 2,
                              space_.rules.max_radius * random_.uniform(0.2, 1), random_.uniform(-lean, lean),
                              random_.uniform(-lean, lean)});
        }
        return raises;
    }

    // One at the centre of each of `count` equal shares of the ore, along its longest side.
    Raises spread_evenly(int count) {
        const int axis = ore_box_.size().x >= ore_box_.size().y ? 0 : 1;
        std::ranges::stable_sort(ore_, {}, [&](Vec3 p) { return p[axis]; });
        Raises raises;
        for (int n = 0; n < count; ++n) {
            const auto share =
                std::span(ore_).subspan(ore_.size() * n / count, std::max<std::size_t>(1, ore_.size() / count));
            const Box box = bounds(share).grown(planner_.grounds[0].cell.z / 2);
            Vec3 trend;  // of the ore with height, by least squares
            const Vec3 mean =
                std::accumulate(share.begin(), share.end(), Vec3{}) * (1 / static_cast<double>(share.size()));
            for (const Vec3& point : share) trend += (point - mean) * (point.z - mean.z);
            Raise raise = space_.nearest_allowed(
                {mean.x, mean.y, box.low.z, box.high.z, 0, trend.x / (trend.z + 1e-9), trend.y / (trend.z + 1e-9)});
            for (const Vec3& point : share)
                raise.radius = std::max(raise.radius, length(point - raise.at(point.z)) + planner_.step);
            raises.push_back(raise);
        }
        return raises;
    }

    // Three parents by roulette, each gene from any one of them, and one gene in ten mutated.
    Raises child() {
        std::array<const Raises*, 3> parents{};
        const double worst = members_.back().first;
        double total = 0;
        for (const auto& member : members_) total += member.first - worst;
        for (const Raises*& parent : parents) {
            auto member = members_.begin();
            for (double left = random_.uniform(0, total);
                 (left -= member->first - worst) > 0 && member + 1 != members_.end();)
                ++member;
            parent = &member->second;
        }
        const double radius = space_.rules.max_radius, lean = 2 * space_.rules.max_lean;
        Raises raises = *parents[0];
        for (std::size_t n = 0; n < raises.size(); ++n) {
            const Vec3 size = highest({}, body_boxes_[raises[n].body].size());
            const std::array spread{size.x, size.y, size.z, size.z, radius, lean, lean};
            for (std::size_t gene = 0; gene < genes.size(); ++gene) {
                // A mix of raises in two ore bodies would lie in neither.
                if (const Raise& donor = (*parents[random_.below(3)])[n]; donor.body == raises[n].body)
                    raises[n].*genes[gene] = donor.*genes[gene];
                if (random_.uniform() < 0.1) raises[n].*genes[gene] += 0.15 * spread[gene] * random_.normal();
            }
        }
        return raises;
    }

    // Adds them, and keeps the `size` fittest. A raise that has been seen before is not solved again.
    void admit(std::vector<Raises> newcomers, std::size_t size) {
        std::vector<std::pair<const Raise, std::vector<int>>*> unsolved;
        for (Raises& raises : newcomers) {
            for (Raise& raise : raises) {
                raise = space_.nearest_allowed(raise);
                const auto [entry, is_new] = stopes_.try_emplace(raise);
                if (is_new && space_.is_clear(raise)) unsolved.push_back(&*entry);
            }
            std::ranges::sort(raises);  // so that a child's first raise mixes its parents' first raises
        }
        in_parallel(unsolved.size(), [&](std::size_t n) {
            if (!planner_.watch.expired())
                unsolved[n]->second = planner_.best_stope(unsolved[n]->first, mined_[unsolved[n]->first.body]);
        });
        for (Raises& raises : newcomers) members_.emplace_back(fitness(raises), std::move(raises));
        std::ranges::stable_sort(members_, {}, [](const auto& member) { return -member.first; });
        members_.resize(std::min(size, members_.size()));
    }

private:
    // A raise in barred ground opens nothing and still costs, so such members die out.
    double fitness(Raises raises) {
        double value = 0;
        std::vector<std::uint8_t*> opened;
        for (const Raise& raise : raises) {
            for (const int cell : stopes_.at(raise)) {
                std::uint8_t& is_mined = mined_[raise.body].cells[cell];
                if (std::exchange(is_mined, 1) != 0) continue;
                value += planner_.grounds[raise.body].value.cells[cell];
                opened.push_back(&is_mined);
            }
        }
        for (std::uint8_t* is_mined : opened) *is_mined = 0;
        raises.insert(raises.end(), standing_.raises.begin(), standing_.raises.end());
        return value - space_.development_cost(raises);
    }

    const Planner& planner_;
    const Space& space_;
    const Plan& standing_;
    std::vector<CellSet> mined_;
    Random& random_;
    std::vector<Vec3> ore_;
    Box ore_box_;
    std::vector<Box> body_boxes_;                     // of the ore in each
    std::vector<std::pair<double, Raises>> members_;  // the fittest first
    std::map<Raise, std::vector<int>> stopes_;
};

Raises nudged(const Space& space, const Raise& raise, double by) {
    Raises tries;
    const std::vector<Interval>& spans = space.bodies[raise.body].spans;
    const double lift = spans.empty() ? std::max(by, space.layer) : spans[0].length();
    const std::array sizes{
        by, by, lift, lift, 2 * by, 2 * by / (raise.top - raise.bottom), 2 * by / (raise.top - raise.bottom)};
    for (std::size_t gene = 0; gene < genes.size(); ++gene) {
        for (const double way : {-1.0, 1.0}) {
            Raise other = raise;
            other.*genes[gene] += way * sizes[gene];
            other = space.nearest_allowed(other);
            if (other != raise && other.body == raise.body && space.is_clear(other)) tries.push_back(other);
        }
    }
    tries.push_back(raise);  // the others may have moved since it was solved
    return tries;
}

}  // namespace

int Space::nearest_body(const Raise& raise, bool with_room) const {
    const Vec3 middle = raise.at((raise.bottom + raise.top) / 2);
    std::pair<double, int> nearest{infinity, 0};
    for (int body = 0; body < std::ssize(bodies); ++body)
        if (!with_room || has_room(body)) nearest = std::min(nearest, {distance_to(bodies[body].box, middle), body});
    return nearest.second;
}

Raise Space::nearest_allowed(Raise raise) const {
    raise.body = nearest_body(raise, true);
    const Box& box = bodies[raise.body].box;
    const std::vector<Interval>& spans = bodies[raise.body].spans;
    const auto snap = [](double value, double unit) { return std::round(value / unit) * unit; };
    if (spans.empty()) {
        const double least = std::ceil(rules.height.low / layer - 1e-6) * layer,
                     most = std::floor(std::min(rules.height.high, box.size().z) / layer + 1e-6) * layer;
        const double height = std::clamp(snap(raise.top - raise.bottom, layer), least, std::max(least, most));
        raise.bottom =
            box.low.z + std::max(0.0, std::min(snap((raise.bottom + raise.top - height) / 2 - box.low.z + 1e-6, layer),
                                               box.size().z - height));
        raise.top = raise.bottom + height;
    } else {
        const Interval span = std::ranges::min(
            spans, {}, [&](Interval s) { return std::abs(s.low - raise.bottom) + std::abs(s.high - raise.top); });
        std::tie(raise.bottom, raise.top) = std::pair(span.low, span.high);
    }
    const double lean = std::hypot(raise.lean_x, raise.lean_y),
                 scale = lean > rules.max_lean ? rules.max_lean / lean : 1;
    raise.x = std::clamp(box.low.x + snap(raise.x - box.low.x, layer / 8), box.low.x, box.high.x);
    raise.y = std::clamp(box.low.y + snap(raise.y - box.low.y, layer / 8), box.low.y, box.high.y);
    raise.radius = std::min(rules.max_radius, std::max(layer, snap(raise.radius, layer / 2)));
    raise.lean_x *= scale;
    raise.lean_y *= scale;
    return is_clear(raise) ? raise : cleared(raise);
}

// A layer at a time, by the cells around the line's way through it.
bool Space::is_clear(const Raise& raise) const {
    constexpr double hair = 1e-6;
    const ValueGrid& grid = *bodies[raise.body].grid;
    const Box& box = bodies[raise.body].box;
    if (!box.grown(hair).holds(raise.at(raise.bottom)) || !box.grown(hair).holds(raise.at(raise.top))) return false;
    if (grid.barred.empty()) return true;
    bool meets_barred = false;
    for (int n = 0; raise.bottom + n * layer < raise.top - hair; ++n) {
        Box way;
        way.add(raise.at(raise.bottom + n * layer + hair));
        way.add(raise.at(std::min(raise.top, raise.bottom + (n + 1) * layer) - hair));
        for_each_cell(grid.lattice.cells_in(way.grown(hair / 2)),
                      [&](Cell c) { meets_barred = meets_barred || grid.barred[c] != 0; });
    }
    return !meets_barred;
}

// The longest allowed stretch of the raise that is clear, and of those the lowest. The raise itself if there is none.
Raise Space::cleared(const Raise& raise) const {
    const auto stretch_of = [&](Interval span) {
        Raise part = raise;
        const Vec3 middle = raise.at((span.low + span.high) / 2);
        std::tie(part.x, part.y, part.bottom, part.top) = std::tuple(middle.x, middle.y, span.low, span.high);
        return part;
    };
    std::vector<Interval> spans = bodies[raise.body].spans;
    if (spans.empty()) {
        const auto layers = static_cast<int>(std::lround((raise.top - raise.bottom) / layer));
        for (int n = 0, start = 0; n < layers; ++n) {
            const double top = raise.bottom + (n + 1) * layer;
            if (is_clear(stretch_of({top - layer, top}))) {
                spans.push_back({raise.bottom + start * layer, top});
            } else {
                start = n + 1;
            }
        }
    }
    std::ranges::stable_sort(spans, std::greater(), &Interval::length);
    for (const Interval& span : spans) {
        const bool fits =
            span.low > raise.bottom - 1e-6 && span.high < raise.top + 1e-6 && span.length() > rules.height.low - 1e-6;
        if (fits && is_clear(stretch_of(span))) return stretch_of(span);
    }
    return raise;
}

double Space::development_cost(const Raises& raises) const {
    double metres = 0;
    std::set<double> accesses;
    for (const Raise& raise : raises) {
        metres += raise.length();
        accesses.insert({std::round(raise.bottom * 1000), std::round(raise.top * 1000)});
    }
    return metres * rules.cost_per_metre + static_cast<double>(accesses.size()) * rules.cost_per_access;
}

CellSet Planner::mined(const Plan& plan, int body, std::size_t except) const {
    CellSet cells(grounds[body].value.shape);
    for (std::size_t n = 0; n < plan.stopes.size(); ++n)
        if (n != except && plan.raises[n].body == body)
            for (const int cell : plan.stopes[n]) cells.cells[cell] = 1;
    return cells;
}

void Planner::appraise(Plan& plan) const {
    std::vector<std::vector<bool>> counted(grounds.size());
    plan.net_value = -space.development_cost(plan.raises);
    for (std::size_t n = 0; n < plan.stopes.size(); ++n) {
        const std::vector<float>& values = grounds[plan.raises[n].body].value.cells;
        std::vector<bool>& is_counted = counted[plan.raises[n].body];
        is_counted.resize(values.size());
        for (const int cell : plan.stopes[n]) {
            plan.net_value += is_counted[cell] ? 0 : values[cell];
            is_counted[cell] = true;
        }
    }
}

Plan Planner::extended(Plan plan, const Raises& more) const {
    for (const Raise& raise : more) {
        plan.stopes.push_back(best_stope(raise, mined(plan, raise.body)));
        plan.raises.push_back(raise);
    }
    appraise(plan);
    return plan;
}

Raises Planner::evolve(const Plan& standing, int count, const std::vector<Raises>& starts, Random& random) const {
    Population population(*this, standing, random);
    if (!population.has_ore()) return {};
    const std::size_t size = std::size_t{40} * count;
    std::vector<Raises> newcomers = starts;
    newcomers.push_back(population.spread_evenly(count));
    while (newcomers.size() < size) newcomers.push_back(population.at_random(count));
    population.admit(newcomers, size);
    for (int generation = 0, idle = 0; generation < 100 && idle < 10 && !watch.expired(); ++generation) {
        const double before = population.best().first;
        newcomers.resize(size / 2);
        for (Raises& raises : newcomers) raises = population.child();
        population.admit(newcomers, size);
        idle = population.best().first > before ? 0 : idle + 1;
    }
    Raises best = population.best().second;
    std::erase_if(best, [&](const Raise& raise) { return !space.is_clear(raise); });
    return best;
}

void Planner::polish(Plan& plan, std::size_t first, double first_nudge, double last_nudge) const {
    for (double nudge = first_nudge; nudge >= last_nudge && !watch.expired();) {
        const double before = plan.net_value;
        for (std::size_t n = first; n < plan.raises.size() && !watch.expired(); ++n) {
            const CellSet others = mined(plan, plan.raises[n].body, n);
            const Raises tries = nudged(space, plan.raises[n], nudge);
            std::vector<Plan> plans(tries.size(), plan);
            in_parallel(tries.size(), [&](std::size_t t) {
                if (watch.expired()) return;
                plans[t].raises[n] = tries[t];
                plans[t].stopes[n] = best_stope(tries[t], others);
                appraise(plans[t]);
            });
            if (const auto best = std::ranges::max_element(plans, {}, &Plan::net_value);
                best->net_value > plan.net_value)
                plan = *best;
        }
        if (plan.net_value - before <= 2e-4 * std::abs(before)) nudge /= 2;
    }
}

}  // namespace stopewright::raises
