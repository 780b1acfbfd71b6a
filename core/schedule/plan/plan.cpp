#include "core/schedule/plan/plan.h"

#include <cassert>

#include "core/design/proof.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/schedule/plan/closing_date.h"
#include "core/schedule/plan/cuts.h"
#include "core/schedule/plan/search.h"

namespace stopewright::planning {
namespace {

[[noreturn]] void refuse_broken(const Programme& programme, int row, bool is_proved) {
    const bool has_mandatory = std::ranges::any_of(programme.tasks, &Task::is_mandatory);
    refuse("plan.limits." + programme.limits[row / programme.periods].name,
           "{}: the nearest breaks this limit in period {}; ease it there, with a list if need be{}",
           is_proved ? "no plan can keep all the limits"
                     : "no plan that keeps all the limits was found, though more time may find one",
           row % programme.periods + 1, has_mandatory ? ", or look at the tasks that are mandatory" : "");
}

// Best first. Where all break a limit, those with little in them break it least, and are no start for a search.
std::vector<Trial> roundings(const SearchSpace& space) {
    std::vector<std::pair<std::optional<double>, double>> ways{{std::nullopt, 0.5}, {std::nullopt, 0.01}};
    for (const double share : {0.01, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99}) ways.emplace_back(share, share);
    std::vector<Trial> trials(ways.size());
    in_parallel(ways.size(), [&](std::size_t n) { trials[n] = rounded(space, ways[n].first, ways[n].second); });
    std::ranges::stable_sort(trials, std::greater(),
                             [](const Trial& trial) { return std::pair(trial.excess == 0, trial.npv); });
    return trials;
}

// Each search is tried briefly at several heats. The better one then has most of the work, near the heat that did best,
// and the starts themselves are annealed last. Work is counted in moves.
class Search {
public:
    Search(const SearchSpace& space, const Watch& watch, double share_of_usual_work = 1)
        : space_(space), watch_(watch), moves_(share_of_usual_work * std::min(2e8, 1e5 * space.programme.size())) {}

    // `start` is a plan to beat, if there is one.
    Trial run(const std::optional<Trial>& start) {
        constexpr int most_to_reorder = 20'000;  // each of its moves packs half of the tasks
        std::vector<Trial> firsts = roundings(space_);
        if (start && start->beats(firsts[0])) firsts.insert(firsts.begin(), *start);
        if (!space_.programme.life_costs.empty()) firsts = closed_at_the_best_date(firsts);
        best_ = rounded(space_, std::nullopt, 2);  // only what is mandatory
        if (firsts[0].beats(best_)) best_ = firsts[0];
        const std::span first = std::span(firsts).first(1);
        double heat = 0.3, order_heat = 0.5;
        const Trial by_starts = round(annealed, first, 0.04, heat, true);
        const bool tries_orders = space_.programme.size() <= most_to_reorder;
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
        return exhausted(space_, best_);
    }

    // For a plan that is good already.
    Trial polish(Trial start) {
        best_ = std::move(start);
        moves_ /= 2;
        double heat = 0.2;
        round(polished, {}, 0.2, heat, true);
        round(polished, {}, 0.4, heat, false);
        round(polished, {}, left_, heat /= 2, false);
        return best_;
    }

private:
    using Method = Trial (*)(const SearchSpace&, const Trial&, std::int64_t, double, Random, const Watch&);

    // The trials, each cut short at one closing date; and before them, the best that the search for that date found.
    std::vector<Trial> closed_at_the_best_date(const std::vector<Trial>& trials) {
        constexpr double share_for_a_life = 0.01, heat = 0.3, share_of_time = 0.03;
        constexpr int steps_in_a_life = 24;
        const Programme& programme = space_.programme;
        const auto life_of = [&](const Trial& trial) { return programme.life(trial.starts); };
        // The longest of those that keep the limits can be cut short at the most dates.
        const Trial& longest = *std::ranges::max_element(
            trials, {}, [&](const Trial& trial) { return std::pair(trial.excess == 0, life_of(trial)); });
        std::vector<std::optional<Trial>> by_life(programme.periods + 1);
        const int life =
            best_life(life_of(trials[0]), 1 + life_of(trials[0]) / steps_in_a_life, programme.periods, [&](int tried) {
                std::optional<Trial>& found = by_life[tried];
                found = closed_after(space_, tried <= life_of(trials[0]) ? trials[0] : longest, tried);
                if (found)
                    found = annealed(space_, *found, static_cast<std::int64_t>(moves_ * share_for_a_life), heat,
                                     Random(watch_.seed, tried), watch_.within(share_of_time));
                return found && found->excess == 0 ? found->npv : -std::numeric_limits<double>::infinity();
            });
        moves_ *= 1 - 2 * most_rounds_for_life * share_for_a_life;

        std::vector<Trial> closed{trials[0]};
        if (by_life[life] && by_life[life]->beats(trials[0])) closed[0] = by_life[life].value();
        for (const Trial& trial : trials) closed.push_back(closed_after(space_, trial, life).value_or(trial));
        return closed;
    }

    // From `starts` in turn, or with none from the best so far. Moves `heat` towards what did best, and returns that.
    Trial round(Method method, std::span<const Trial> starts, double share, double& heat, bool is_wide) {
        const double bound = space_.relaxed.bound, of_time = std::min(1.0, 2 * share / left_);
        left_ -= share;
        if (best_.excess == 0) watch_.report(best_.npv, bound);
        if ((best_.excess == 0 && best_.npv >= npv_within_gap(bound, watch_)) || watch_.expired()) return best_;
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
            chains[n] = method(space_, starts.empty() ? best_ : starts[n % starts.size()], moves, heats[n],
                               Random(watch_.seed, 4 * rounds_ + n), own);
        });
        const auto winner = std::ranges::min_element(chains, [](const Trial& a, const Trial& b) { return a.beats(b); });
        heat = std::sqrt(heat * heats[winner - chains.begin()]);
        *winner = pruned(space_, *winner);
        if (winner->beats(best_)) best_ = *winner;
        return std::move(*winner);
    }

    const SearchSpace& space_;
    const Watch& watch_;
    double moves_, left_ = 1;  // in all, and the share of them that is not yet made
    int rounds_ = 0;
    Trial best_;
};

// A task that is worth nothing, such as filling a stope, is done as soon as it fits, although no other may need it.
// But the mine is not kept open for it, if that costs anything.
void add_free_tasks(const Programme& whole, Starts& starts) {
    const Neighbours before(whole.size(), whole.links, Neighbours::Way::before);
    const int life = whole.periods_open(starts);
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
        const bool has_ore_for_stockpile = whole.stockpile && whole.mill().use[n] != 0;
        const bool puts_off_closure = starts[n] + task.duration == life && whole.gains_by_staying_open();
        if (task.value != 0 || task.is_barred || has_ore_for_stockpile || puts_off_closure) continue;
        int start = task.earliest;
        for (const Neighbours::Arc& arc : before.of(n)) start = std::max(start, starts[arc.task] + arc.wait);
        if (starts[n] == never || shift_loads(n, starts[n], -1)) {
            for (; start < starts[n] && start <= std::min(task.latest, life - task.duration); ++start) {
                if (shift_loads(n, start, 1)) starts[n] = start;
                shift_loads(n, start, -1);
            }
        }
        if (starts[n] != never) shift_loads(n, starts[n], 1);
    }
}

Starts starts_in_part(const Tightened& part, const Starts& whole) {
    Starts starts;
    for (const int original : part.originals) starts.push_back(whole[original]);
    return starts;
}

Starts starts_in_whole(const Programme& whole, const Tightened& part, const Trial& found) {
    if (found.excess > 0) refuse_broken(whole, found.broken_row, false);
    Starts starts(whole.tasks.size(), never);
    for (std::size_t n = 0; n < found.starts.size(); ++n) starts[part.originals[n]] = found.starts[n];
    add_free_tasks(whole, starts);
    return starts;
}

}  // namespace

bool keeps_every_rule(const Programme& programme, const Starts& starts) {
    if (starts.empty() || !programme.keeps_links_and_windows(starts)) return false;
    const std::vector<double> loads = programme.loads(starts), tolerances = programme.tolerances();
    for (int row = 0; row < programme.rows(); ++row)
        if (loads[row] > programme.most(row) + tolerances[row / programme.periods]) return false;
    return true;
}

double npv_within_gap(double bound, const Watch& watch) { return bound - watch.gap * std::abs(bound); }

double bound_within_gap(double npv, const Watch& watch) {
    if (npv <= 0) return npv / (1 + watch.gap);
    return watch.gap >= 1 ? std::numeric_limits<double>::infinity() : npv / (1 - watch.gap);
}

Relaxed relax_or_refuse(const Programme& tightened, const Watch& watch, BoundEffort effort) {
    // What is not solved soon is left to the method of the cuts, which gets near an answer in less time.
    Relaxed relaxed = relax(tightened, watch.within(can_add_cuts(tightened) ? 0.1 : 0.55), effort);
    if (relaxed.broken_row >= 0) refuse_broken(tightened, relaxed.broken_row, true);
    return relaxed;
}

void conclude(const Programme& whole, const Relaxed& relaxed, const Watch& watch, Planned& planned) {
    constexpr double npv_rounding = 1e-9;
    assert(whole.tasks.empty() || keeps_every_rule(whole, planned.starts));
    planned.prices = relaxed.prices;
    // In the relaxation, being closed fills every limit. The prices that come of that are of no use to a planner.
    const int life = whole.periods_open(planned.starts);
    for (int row = 0; row < whole.rows(); ++row)
        if (row % whole.periods >= life) planned.prices[row] = 0;
    planned.has_linear_bound = relaxed.is_solved;
    planned.npv = whole.npv(planned.starts);
    planned.bound = reported_bound(planned.npv, relaxed.bound, true, npv_rounding);
    planned.stop_reason = watch.reason(StopReason::finished);
    if (planned.npv >= npv_within_gap(planned.bound, watch)) planned.stop_reason = StopReason::gap_reached;
    if (planned.npv == planned.bound) planned.stop_reason = StopReason::optimal;
    planned.seconds = watch.clock.seconds();
}

Starts polished_plan(const Programme& whole, const Starts& starts, const Relaxed& guide, const Watch& watch,
                     double share_of_usual_work) {
    assert(whole.keeps_links_and_windows(starts));
    const bool is_sound = keeps_every_rule(whole, starts);
    if (is_sound && (whole.npv(starts) >= npv_within_gap(guide.bound, watch) || watch.expired())) return starts;
    const Tightened part = tightened(whole);
    // Blending needs the whole search, and that is led by a relaxation of these very links.
    const bool is_plain = is_sound && !whole.has_blend();
    Relaxed relaxed = is_plain ? Relaxed{.prices = guide.prices} : relax(part.programme, watch.within(0.3));
    relaxed.bound = guide.bound;
    const SearchSpace space(part.programme, relaxed);
    if (part.programme.tasks.empty()) return starts_in_whole(whole, part, space.judged({}));
    std::optional<Trial> start;
    if (is_sound) start = space.judged(starts_in_part(part, starts));
    Search search(space, watch, share_of_usual_work);
    return starts_in_whole(whole, part, is_plain ? search.polish(start.value()) : search.run(start));
}

// The numbers that are given to `within` are shares of the time that is left.
Planned best_plan(const Programme& whole, const Watch& watch, const Starts& given) {
    const Tightened part = tightened(whole);
    Relaxed relaxed = relax_or_refuse(part.programme, watch);
    const SearchSpace space(part.programme, relaxed);
    std::optional<Trial> start;
    const bool is_given = keeps_every_rule(whole, given);
    if (is_given) start = space.judged(starts_in_part(part, given));
    if (part.programme.tasks.empty()) {
        start = space.judged({});
    } else if (Trial first = roundings(space)[0]; !start || first.beats(*start)) {
        start = std::move(first);
    }
    const double npv = start->excess == 0 ? start->npv : -std::numeric_limits<double>::infinity();
    add_cuts(part.programme, {}, bound_within_gap(npv, watch), watch.within(0.4), relaxed);

    Planned planned;
    planned.impossible = part.impossible;
    planned.bound_seconds = watch.clock.seconds();
    const Watch for_search = watch.within(0.97);
    planned.starts =
        starts_in_whole(whole, part, part.programme.tasks.empty() ? *start : Search(space, for_search).run(start));
    if (is_given && whole.npv(given) >= npv_within_gap(whole.npv(planned.starts), watch)) planned.starts = given;
    conclude(whole, relaxed, watch, planned);
    return planned;
}

}  // namespace stopewright::planning
