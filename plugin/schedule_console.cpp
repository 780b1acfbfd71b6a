#include "plugin/schedule_console.h"

#include "core/foundation/base/text.h"
#include "plugin/accounts_console.h"
#include "plugin/console.h"

namespace stopewright {
namespace {

void say_sequence(const ScheduleReport& result) {
    const std::vector<double>& ends = result.tables[0].column("END").numbers;
    say_table({{"Stopes in order", grouped(ends.size())},
               {"Days", grouped(ends.empty() ? 0 : std::ranges::max(ends))},
               {"NPV", grouped(result.npv)},
               {"Bound on NPV", grouped(result.bound)},
               {"Greedy NPV", result.greedy_npv ? grouped(*result.greedy_npv) : "not feasible"}});
    if (!result.left_out.empty())
        say("Left out, since they do not pay for their own access: " + joined(result.left_out));
}

void say_plan(const ScheduleReport& result) {
    const PlanFigures figures = result.plan.value_or(PlanFigures{});
    double last = 0;
    for (const double end : result.tables[0].column("END").numbers) last = std::fmax(last, end);
    if (result.accounts) {
        last = result.accounts->life;
        say_cash_totals(*result.accounts);
        if (result.has_finance) say_returns(*result.accounts);
    }
    say_table({{"Tasks done", fmt::format("{} of {}", grouped(figures.done), grouped(figures.tasks))},
               {"Last period", grouped(last)},
               {"NPV", grouped(result.npv)},
               {"Bound on NPV", grouped(result.bound)},
               {"Gap", fmt::format("{:.2f} %", 100 * result.gap())}});
    say(fmt::format("The bound holds for {}.", figures.bound_covers));
    say(figures.binding);
    if (const std::optional<Spread>& npvs = result.simulated_npvs)
        say(
            fmt::format("In the {} simulations, this plan has a mean NPV of {}; P10 is {}, P50 is {}, and P90 is {}. "
                        "{:.3g} % of them make a loss.",
                        grouped(npvs->count()), grouped(npvs->mean()), grouped(npvs->quantile(0.1)),
                        grouped(npvs->quantile(0.5)), grouped(npvs->quantile(0.9)), 100 * npvs->share_below_zero()));
    if (figures.stopes_moved)
        say(fmt::format("Stopes that have moved to another period since the earlier plan: {}.",
                        grouped(*figures.stopes_moved)));
    if (figures.stability_cost >= 0.5)
        say(
            fmt::format("Keeping to that plan costs {} of NPV, which the gap includes; revise.least_gain: 0 would take "
                        "the better one.",
                        grouped(figures.stability_cost)));
    if (!figures.has_linear_bound)
        say(fmt::format("{} before the bound had settled, so it and the prices in limits.csv are rough.",
                        result.stop_reason == StopReason::gap_reached ? "plan.gap was reached" : "Time ran out"));
    if (!result.left_out.empty())
        say(
            fmt::format("Stopes that the plan leaves out: {}. They have PERIOD 0, and are in the design but not in "
                        "what is scheduled.",
                        grouped(result.left_out.size())));
}

}  // namespace

void say_schedule(const ScheduleReport& schedule) { schedule.plan ? say_plan(schedule) : say_sequence(schedule); }

}  // namespace stopewright
