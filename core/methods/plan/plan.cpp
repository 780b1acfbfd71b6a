#include "core/methods/plan/plan.h"

#include "core/design/proof.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/methods/plan/search.h"

namespace stopewright::plan {
namespace {

void refuse_too_large(const Programme& programme) {
    constexpr double most_nodes = 2e7;  // about 70 bytes each
    constexpr int most_needed = 60'000;
    double nodes = 0;
    for (const Task& task : programme.tasks)
        nodes += std::max(0, std::min(task.latest, programme.periods - task.duration) - task.earliest + 1);
    if (nodes > most_nodes)
        refuse("plan.periods",
               "the tasks have {} possible starts, and {} is the most; use longer or fewer periods, or larger tasks",
               grouped(nodes), grouped(most_nodes));
    std::vector<int> needs(programme.tasks.size());
    for (const Link& link : programme.links)
        if (++needs[link.to] > most_needed)
            refuse("plan.links", "task {} needs over {} others; gather them under milestones",
                   programme.tasks[link.to].name, grouped(most_needed));
}

[[noreturn]] void refuse_broken(const Programme& programme, int row, bool is_proved) {
    refuse("plan.limits." + programme.limits[row / programme.periods].name,
           "{}: the nearest breaks this limit in period {}; ease it there, with a list if need be, or look at any "
           "tasks that are "
           "mandatory",
           is_proved ? "no plan can keep all the limits"
                     : "no plan that keeps all the limits was found, though more time may find one",
           row % programme.periods + 1);
}

// Best first. Where all break a limit, those with little in them break it least, and are no start for a search.
std::vector<Trial> roundings(const Landscape& landscape) {
    std::vector<std::pair<std::optional<double>, double>> ways{{std::nullopt, 0.5}, {std::nullopt, 0.01}};
    for (const double share : {0.01, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99}) ways.emplace_back(share, share);
    std::vector<Trial> trials(ways.size());
    in_parallel(ways.size(), [&](std::size_t n) { trials[n] = rounded(landscape, ways[n].first, ways[n].second); });
    std::ranges::stable_sort(trials, std::greater(),
                             [](const Trial& trial) { return std::pair(trial.excess == 0, trial.npv); });
    return trials;
}

// Each search is tried briefly at several heats. The better one then has most of the work, near the heat that did best,
// and the starts themselves are annealed last. Work is counted in moves.
class Search {
public:
    Search(const Landscape& landscape, const Watch& watch)
        : landscape_(landscape), watch_(watch), moves_(std::min(2e8, 1e5 * landscape.programme.size())) {}

    Trial run() {
        constexpr int most_to_reorder = 20'000;  // each of its moves packs half of the tasks
        const std::vector<Trial> firsts = roundings(landscape_);
        best_ = rounded(landscape_, std::nullopt, 2);  // only what is mandatory
        if (firsts[0].beats(best_)) best_ = firsts[0];
        const std::span first = std::span(firsts).first(1);
        double heat = 0.3, order_heat = 0.5;
        const Trial by_starts = round(annealed, first, 0.04, heat, true);
        const bool tries_orders = landscape_.programme.size() <= most_to_reorder;
        if (tries_orders && round(reordered, first, 0.04, order_heat, true).beats(by_starts)) {
            round(reordered, {}, 0.12, order_heat, true);
            round(reordered, {}, 0.3, order_heat, false);
            round(reordered, {}, 0.4, order_heat, false);
            heat = 0.3;
            round(polished, {}, 0.04, heat, true);
            round(polished, {}, left_, heat, false);
        } else {
            round(annealed, firsts, 0.08, heat, true);
            round(annealed, {}, 0.12, heat, true);
            round(annealed, {}, left_ - 0.06, heat, false);
            round(polished, {}, left_, heat /= 4, false);
        }
        return exhausted(landscape_, best_);
    }

private:
    using Method = Trial (*)(const Landscape&, const Trial&, std::int64_t, double, Random, const Watch&);

    // From `starts` in turn, or with none from the best so far. Moves `heat` towards what did best, and returns that.
    Trial round(Method method, std::span<const Trial> starts, double share, double& heat, bool is_wide) {
        const double bound = landscape_.relaxed.bound, of_time = std::min(1.0, 2 * share / left_);
        left_ -= share;
        if (best_.excess == 0) watch_.report(best_.npv, bound);
        if ((best_.excess == 0 && bound - best_.npv <= watch_.gap * std::abs(bound)) || watch_.expired()) return best_;
        const std::vector<double> heats =
            is_wide ? std::vector{heat / 8, heat / 2, 2 * heat, 8 * heat} : std::vector{heat, 2 * heat};
        const std::size_t count = heats.size(), turns = (count - 1) / thread_count() + 1;
        const auto moves = static_cast<std::int64_t>(moves_ * share / static_cast<double>(count));
        const double seconds = of_time * watch_.seconds_left() / static_cast<double>(turns);
        std::vector<Trial> chains(count);
        ++rounds_;
        in_parallel(count, [&](std::size_t n) {
            Watch own = watch_;
            own.time_limit_s = std::min(watch_.time_limit_s, watch_.clock.seconds() + seconds);
            chains[n] = method(landscape_, starts.empty() ? best_ : starts[n % starts.size()], moves, heats[n],
                               Random(watch_.seed, 4 * rounds_ + n), own);
        });
        const auto winner = std::ranges::min_element(chains, [](const Trial& a, const Trial& b) { return a.beats(b); });
        heat = std::sqrt(heat * heats[winner - chains.begin()]);
        *winner = pruned(landscape_, *winner);
        if (winner->beats(best_)) best_ = *winner;
        return std::move(*winner);
    }

    const Landscape& landscape_;
    const Watch& watch_;
    double moves_, left_ = 1;  // in all, and the share of them that is not yet made
    int rounds_ = 0;
    Trial best_;
};

// A task that is worth nothing, such as filling a stope, is done as soon as it fits, although no other may need it.
void add_free_tasks(const Programme& whole, Starts& starts) {
    const Neighbours before(whole.size(), whole.links, Neighbours::Way::before);
    std::vector<double> loads = whole.loads(starts);
    const auto shift_loads = [&](int n, int start, double sign) {
        bool fits = true;
        whole.for_each_load(n, start, [&](int row, double load) {
            loads[row] += sign * load;
            if (sign * load > 0 && loads[row] > whole.most(row)) fits = false;
        });
        return fits;
    };
    for (const int n : in_order_of_need(whole)) {
        const Task& task = whole.tasks[n];
        if (task.value != 0) continue;
        int start = task.earliest;
        for (const Neighbours::Arc& arc : before.of(n)) start = std::max(start, starts[arc.task] + arc.wait);
        if (starts[n] == never || shift_loads(n, starts[n], -1)) {
            for (; start < starts[n] && start <= std::min(task.latest, whole.periods - task.duration); ++start) {
                if (shift_loads(n, start, 1)) starts[n] = start;
                shift_loads(n, start, -1);
            }
        }
        if (starts[n] != never) shift_loads(n, starts[n], 1);
    }
}

}  // namespace

Planned best_plan(const Programme& whole, const Watch& watch) {
    constexpr double share_for_bound = 0.55, npv_rounding = 1e-9;
    refuse_too_large(whole);
    const Tightened tight = tightened(whole);
    const Relaxed relaxed = relax(tight.programme, watch.within(share_for_bound));
    if (relaxed.broken_row >= 0) refuse_broken(whole, relaxed.broken_row, true);
    Planned planned{Starts(whole.tasks.size(), never), 0, 0, relaxed.prices, relaxed.is_solved};
    planned.impossible = tight.impossible;
    planned.bound_seconds = watch.clock.seconds();
    const Landscape landscape(tight.programme, relaxed);
    const Watch for_search = watch.within(0.97);
    const Trial best = tight.programme.tasks.empty() ? landscape.judged({}) : Search(landscape, for_search).run();
    if (best.excess > 0) refuse_broken(whole, best.broken_row, false);

    for (std::size_t n = 0; n < best.starts.size(); ++n) planned.starts[tight.originals[n]] = best.starts[n];
    add_free_tasks(whole, planned.starts);
    planned.npv = whole.npv(planned.starts);
    planned.bound = reported_bound(planned.npv, relaxed.bound, true, npv_rounding);
    planned.stop_reason = planned.bound == planned.npv ? StopReason::optimal
                          : planned.bound - planned.npv <= watch.gap * std::abs(planned.bound)
                              ? StopReason::gap_reached
                              : watch.reason(StopReason::finished);
    planned.seconds = watch.clock.seconds();
    return planned;
}

}  // namespace stopewright::plan
