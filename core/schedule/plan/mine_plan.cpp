#include "core/schedule/plan/mine_plan.h"

#include "core/design/ledger.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/parallel.h"
#include "core/schedule/plan/chosen_order.h"
#include "core/schedule/plan/cuts.h"
#include "core/schedule/plan/earlier_plan.h"
#include "core/schedule/plan/order_rules.h"
#include "core/schedule/plan/order_search.h"

namespace stopewright::planning {
namespace {

Task task_of(const Activity& activity, double period_days) {
    const std::string name = activity.kind == Activity::Kind::fill ? "the fill of " + activity.name : activity.name;
    return {.name = name,
            .value = activity.value,
            .duration = whole_periods(activity.days, period_days),
            .latest = activity.is_under_way ? 0 : never,
            .is_mandatory = activity.is_under_way,
            .is_barred = activity.is_barred};
}

void refuse_too_many_under_way(const Network& network, std::span<const int> stopes_at_once) {
    const auto count = std::ranges::count_if(network.activities, [](const Activity& activity) {
        return activity.is_under_way && is_stope_in_work(activity);
    });
    if (!stopes_at_once.empty() && count > stopes_at_once[0])
        refuse(fmt::format("plan.limits.{}.max", active_stopes),
               "{} stopes are being mined already; raise this to at least that", count);
}

// What holds in every order: the limits, and links for the needs alone.
Programme programme_of_needs(const Network& network, const PlanRules& rules) {
    Programme programme =
        programme_under(rules, network.operations.discount_rate, quantities_of(network, rules.period_days()));
    programme.stopes_at_once = stopes_at_once_under(rules);
    refuse_too_many_under_way(network, programme.stopes_at_once);
    const std::size_t count = network.activities.size();
    std::vector<double> days;
    for (const Activity& activity : network.activities) {
        programme.tasks.push_back(task_of(activity, rules.period_days()));
        days.push_back(activity.days);
    }
    Followers needs(count);
    for (const Relation& relation : network.relations)
        if (relation.kind == Relation::Kind::needs) needs[relation.second].push_back(relation.first);
    programme.links = links_of(graph_of(rules.period_days(), days, needs, std::vector<double>(count)));
    return programme;
}

// Fixes the order of `timings` as links. Its starts are theirs, and may break a blend.
MinePlan plan_with(const Timings& timings, const Network& network, const PlanRules& rules,
                   std::span<const double> ranks, DayGraph& graph) {
    ChosenOrder order = order_chosen_by(timings, network, rules.period_days(), stopes_at_once_under(rules), ranks);
    MinePlan plan;
    plan.activities = order.activities;
    plan.quantities = quantities_of(network, rules.period_days());
    for (Quantity& quantity : plan.quantities) {
        const std::vector<double> by_activity = quantity.amounts;
        for (std::size_t task = 0; task < by_activity.size(); ++task)
            quantity.amounts[task] = by_activity[order.activities[task]];
    }
    plan.programme = programme_under(rules, network.operations.discount_rate, plan.quantities);
    for (std::size_t task = 0; task < order.activities.size(); ++task) {
        plan.programme.tasks.push_back(task_of(network.activities[order.activities[task]], rules.period_days()));
        plan.programme.tasks.back().is_barred = order.is_barred[task];
        plan.programme.tasks.back().earliest = order.earliest[task];
        plan.planned.starts.push_back(timings[order.activities[task]].period);
    }
    plan.programme.links = links_of(order.graph);
    graph = std::move(order.graph);
    return plan;
}

// Polishes the starts under those links. Throws BadInput if it then finds none that keep the limits.
MinePlan plan_in_order_of(const Timings& timings, const Network& network, const PlanRules& rules, const Relaxed& guide,
                          const Watch& watch, double share_of_work) {
    DayGraph graph;
    MinePlan plan = plan_with(timings, network, rules, {}, graph);
    plan.planned.starts = polished_plan(plan.programme, plan.planned.starts, guide, watch, share_of_work);
    plan.planned.npv = plan.programme.npv(plan.planned.starts);
    plan.start_days = start_days_of(graph, plan.planned.starts);
    return plan;
}

// The starts stay as they are. None if they break a limit.
std::optional<MinePlan> plan_as_timed(const Timings& timings, const Network& network, const PlanRules& rules,
                                      std::span<const double> ranks) {
    DayGraph graph;
    MinePlan plan = plan_with(timings, network, rules, ranks, graph);
    if (!keeps_every_rule(plan.programme, plan.planned.starts)) return std::nullopt;
    plan.planned.npv = plan.programme.npv(plan.planned.starts);
    plan.start_days = start_days_of(graph, plan.planned.starts);
    return plan;
}

// The order in which the mine could go fastest if nothing limited it, and which so leaves the most choice of stopes.
Timings least_binding_order(const Network& network, Programme needs, double period_days, const Watch& watch,
                            double share_of_work) {
    needs.limits.clear();
    needs.stockpile.reset();
    needs.life_costs.clear();
    const Tightened part = tightened(needs);
    const Relaxed relaxed = relax(part.programme, watch);
    OrderSearch search(network, needs, period_days);
    search.follow(part, relaxed);
    search.anneal(relaxed.bound, relaxed.bound, watch.step(1), 0.15 * share_of_work);
    return search.timings();
}

// A list is read stope by stope, which suits a narrow blend badly. So with a limit that is not plain, the least binding
// order is tried as well, and the blending is then left to the search of the starts.
MinePlan best_in_any_order(OrderSearch& search, const Network& network, const PlanRules& rules, const Programme& needs,
                           const Relaxed& relaxed, const Watch& watch, double share_of_work) {
    const bool is_blended = needs.has_blend();
    const double enough = npv_within_gap(relaxed.bound, watch);
    std::optional<MinePlan> best;
    std::exception_ptr refusal;
    const auto try_order = [&](const Timings& timings, double share_of_time) {
        try {
            MinePlan found =
                plan_in_order_of(timings, network, rules, relaxed, watch.within(share_of_time), share_of_work);
            if (!best || found.planned.npv > best->planned.npv) best = std::move(found);
        } catch (const BadInput&) {
            refusal = std::current_exception();
        }
    };
    if (is_blended && search.npv() < enough)
        try_order(least_binding_order(network, needs, rules.period_days(), watch.within(0.1), share_of_work), 0.45);
    if (!best || best->planned.npv < enough) {
        search.anneal(enough, relaxed.bound, watch.within(is_blended ? 0.55 : 0.75), share_of_work);
        try_order(search.timings(), 0.95);
    }
    if (!needs.life_costs.empty()) {
        search.try_closing_at_once();
        if (search.npv() > (best ? best->planned.npv : -infinity)) try_order(search.timings(), 0.95);
    }
    if (!best) std::rethrow_exception(refusal);
    return std::move(*best);
}

// The earlier plan stands, unless another gains the least gain on all the stopes that it moves to other periods.
// `search_afresh` is only called if it could be worth it.
MinePlan steadiest_plan(const History& history, const Network& network, const PlanRules& rules, const Programme& needs,
                        double bound, const Watch& watch, const std::function<MinePlan()>& search_afresh) {
    const EarlierPlan earlier(history.schedule.value(), network, needs, rules.period_days());
    std::vector<MinePlan> plans;
    const Timings on_its_days = earlier.on_its_days();
    if (std::optional<MinePlan> plan = plan_as_timed(on_its_days, network, rules, earlier.ranks_for(on_its_days)))
        plans.push_back(std::move(*plan));
    const bool is_settled = !plans.empty() && (history.holds_plan || earlier.was_searched_for_the_same() ||
                                               plans[0].planned.npv >= npv_within_gap(bound, watch));
    if (!is_settled) {
        if (std::optional<MinePlan> plan = plan_as_timed(earlier.in_its_order(), network, rules, {}))
            plans.push_back(std::move(*plan));
        try {
            plans.push_back(search_afresh());
        } catch (const BadInput&) {
            if (plans.empty()) throw;
        }
    }

    double best_npv = -infinity, best_merit = -infinity;
    std::size_t steadiest = 0;
    for (std::size_t n = 0; n < plans.size(); ++n) {
        MinePlan& plan = plans[n];
        Starts by_activity(plan.activities.size());
        for (std::size_t task = 0; task < by_activity.size(); ++task)
            by_activity[plan.activities[task]] = plan.planned.starts[task];
        const EarlierPlan::Moves moves = earlier.moves_in(by_activity);
        plan.stability = {moves.stopes, 0};
        best_npv = std::max(best_npv, plan.planned.npv);
        const double merit = plan.planned.npv - history.least_gain * moves.value;
        if (n > 0 && merit <= best_merit + watch.gap * std::abs(plan.planned.npv)) continue;
        best_merit = merit;
        steadiest = n;
    }
    plans[steadiest].stability->cost = best_npv - plans[steadiest].planned.npv;
    return std::move(plans[steadiest]);
}

Schedule schedule_of(const Network& network, const PlanRules& rules, const MinePlan& plan) {
    Schedule schedule{.npv = plan.planned.npv, .bound = plan.planned.bound, .stop_reason = plan.planned.stop_reason};
    for (std::size_t task = 0; task < plan.activities.size(); ++task) {
        const Activity& activity = network.activities[plan.activities[task]];
        if (plan.planned.starts[task] != never) {
            schedule.work.push_back({activity, plan.start_days[task], plan.start_days[task] + activity.days});
        } else if (activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore) {
            schedule.left_out.push_back(activity.stope);
        }
    }
    std::ranges::stable_sort(schedule.work, {}, &ScheduledWork::start_day);
    std::ranges::sort(schedule.left_out);
    schedule.faults = check(network.design, network.operations, schedule);
    std::ranges::move(check(rules, schedule), std::back_inserter(schedule.faults));
    return schedule;
}

}  // namespace

// The numbers that are given to `within` are shares of the time that is left.
MinePlan plan_mine(const Network& network, const PlanRules& rules, const Watch& watch, const PlanEffort& effort) {
    const Programme needs = programme_of_needs(network, rules);
    const Tightened part = tightened(needs);
    Relaxed relaxed = relax_or_refuse(part.programme, watch, effort.bound);

    OrderSearch search(network, needs, rules.period_days());
    search.follow(part, relaxed);
    add_cuts(part.programme, order_rules_among(part, network, rules.period_days()),
             bound_within_gap(search.npv(), watch), watch.within(0.3), relaxed, effort.bound);
    const double bound_seconds = watch.clock.seconds();
    if (search.npv() < npv_within_gap(relaxed.bound, watch)) search.follow(part, relaxed);
    if (!effort.start.empty()) search.follow(order_like(effort.start, network), relaxed);

    const auto search_afresh = [&] {
        return best_in_any_order(search, network, rules, needs, relaxed, watch, effort.share_of_work);
    };
    const History* history = network.design.ledger->layout.history.get();
    MinePlan plan = history != nullptr && history->schedule
                        ? steadiest_plan(*history, network, rules, needs, relaxed.bound, watch, search_afresh)
                        : search_afresh();
    plan.fingerprint = fingerprint_of(network, needs);
    plan.planned.bound_seconds = bound_seconds;
    plan.planned.impossible = part.impossible;
    conclude(plan.programme, relaxed, watch, plan.planned);
    plan.schedule = schedule_of(network, rules, plan);
    return plan;
}

}  // namespace stopewright::planning

stopewright::Schedule stopewright::plan(const Network& network, const PlanRules& rules, const Control& control) {
    Schedule schedule;
    within_threads(control, [&] { schedule = planning::plan_mine(network, rules, watch_of(control)).schedule; });
    return schedule;
}
