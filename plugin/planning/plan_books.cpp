#include "plugin/planning/plan_books.h"

#include "core/foundation/base/text.h"
#include "core/schedule/work_entries.h"
#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

using FigureOfEntry = std::function<double(const BookEntry&)>;

std::vector<double> of_each_task(const Network& network, const planning::MinePlan& plan, const FigureOfEntry& figure) {
    std::vector<double> amounts;
    for (const int activity : plan.activities) amounts.push_back(figure((*network.entries)[activity]));
    return amounts;
}

}  // namespace

Accounts accounts_of_design(const Network& network, const planning::MinePlan& plan, const PlanRules& rules) {
    const Ledger& ledger = *network.design.ledger;
    Accounts accounts =
        accounts_of(plan.programme, plan.planned.starts, plan.quantities, rules, network.operations.discount_rate);
    accounts.economics = ledger.problem.economics();
    if (ledger.site().model().units == Units::feet) accounts.mass_unit = "short ton";

    const planning::PeriodSums sums(plan.programme, plan.planned.starts);
    const BookEntry opening = entry_of_opening_stock(ledger);
    for (const ReportedMetal& metal : reported_metals(ledger)) {
        const std::string& field = ledger.fields[metal.field]->name;
        const std::vector<Metal>& priced = ledger.problem.economics().metals;
        const auto given = std::ranges::find_if(
            priced, [&](const Metal& each) { return &ledger.site().field(each.field) == ledger.fields[metal.field]; });
        if (given == priced.end()) continue;
        const FigureOfEntry content = [&](const BookEntry& entry) {
            return entry.ore.graded_in(metal.field) * metal.content;
        };
        accounts.metals.push_back({field, std::string(metal.unit), metal.recovery, price_after_refining(*given),
                                   sums.as_milled(of_each_task(network, plan, content), content(opening))});
    }
    return accounts;
}

ScheduledOre ore_of_plan(const Network& network, const planning::MinePlan& plan, const PlanRules& rules) {
    std::map<std::pair<int, double>, int> periods;  // by heading and chainage
    for (std::size_t task = 0; task < plan.activities.size(); ++task) {
        const Activity& activity = network.activities[plan.activities[task]];
        periods[{activity.heading, activity.from_chainage}] = plan.planned.starts[task] + 1;
    }
    const auto period_of = [&](const ScheduledWork& work) {
        return periods.at({work.activity.heading, work.activity.from_chainage});
    };
    ScheduledOre ore = ore_scheduled_by(plan.schedule.work, network, period_of, false);
    if (rules.stockpile) ore.opening_stock = entry_of_opening_stock(*network.design.ledger).ore;
    return ore;
}

std::vector<CarriedForward> carried_forward(const Network& network, const planning::MinePlan& plan,
                                            const Accounts& accounts) {
    if (!plan.programme.stockpile && !accounts.overheads.finance.tax && !accounts.overheads.has_costs()) return {};
    const Ledger& ledger = *network.design.ledger;
    const planning::PeriodSums sums(plan.programme, plan.planned.starts);
    const BookEntry opening = entry_of_opening_stock(ledger);
    const auto held = [&](const FigureOfEntry& figure) {
        return sums.on_stockpile(of_each_task(network, plan, figure), figure(opening));
    };
    const std::vector<double> tonnes = held([](const BookEntry& entry) { return entry.ore.tonnes; });
    const std::vector<double> volumes = held([](const BookEntry& entry) { return entry.ore.volume; });
    const std::vector<double> revenues = held([](const BookEntry& entry) { return entry.cash[Cash::revenue]; });

    std::vector<CarriedForward> carried;
    for (std::size_t period = 0; period < tonnes.size(); ++period)
        carried.push_back({.tax_losses = accounts.tax[period].losses_carried,
                           .is_closed = period + 1 >= static_cast<std::size_t>(accounts.life),
                           .tonnes = tonnes[period],
                           .volume = volumes[period],
                           .revenue = revenues[period]});
    for (std::size_t field = 0; field < ledger.fields.size(); ++field) {
        const std::vector<double> graded = held([&](const BookEntry& entry) { return entry.ore.graded_in(field); });
        for (std::size_t period = 0; period < carried.size(); ++period)
            if (tonnes[period] > 0) carried[period].graded[ledger.fields[field]->name] = graded[period];
    }
    return carried;
}

Warnings warnings_on_books(const planning::Programme& programme, const Accounts& accounts) {
    Warnings warnings;
    if (programme.gains_by_staying_open())
        warnings.emplace_back(
            "the interest on finance.closure is more than the yearly costs, so the plan gains by keeping the mine "
            "open, and may put off its last task for that alone; give the costs of an open mine in finance.yearly");
    if (!accounts.overheads.yearly.empty() && accounts.life == programme.periods && !programme.gains_by_staying_open())
        warnings.emplace_back(
            "the mine is still open in the last period, so it may pay to close later; raise plan.periods");
    for (const Overheads::Item& item : accounts.overheads.capital)
        if (accounts.life > 0 &&
            item.given.last_period > std::ceil(accounts.overheads.finance.periods_passed) + accounts.life)
            warnings.push_back(
                fmt::format("the capital for {} is still being spent after the mine has closed, and the plan does not "
                            "wait for it; check its periods",
                            item.given.name));
    return warnings;
}

Warnings warnings_on_uncounted_stock(const Design& design) {
    const double tonnes = entry_of_opening_stock(*design.ledger).ore.tonnes;
    if (tonnes < 1) return {};
    return {
        fmt::format("the earlier plan left {} of ore on its stockpile, which no figure here counts; `plan` with a "
                    "plan.stockpile would",
                    grouped(tonnes))};
}

}  // namespace stopewright
