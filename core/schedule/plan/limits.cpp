#include "core/schedule/plan/limits.h"

#include <cmath>
#include <utility>

#include "core/foundation/base/text.h"
#include "core/problem/numbers.h"
#include "core/schedule/plan/room.h"

namespace stopewright::planning {
namespace {

std::vector<double> for_every_period(std::vector<double> given, int periods) {
    const double last = given.back();
    given.resize(periods, last);
    return given;
}

const Quantity& quantity_named(std::span<const Quantity> quantities, const std::string& name, const std::string& key) {
    if (const Quantity* found = find_quantity(quantities, name)) return *found;
    std::vector<std::string> names;
    for (const Quantity& quantity : quantities)
        if (quantity.kind != Quantity::Kind::cash) names.push_back(quantity.name);
    refuse(key, "the tasks have no quantity {}; they have {}", name, joined(names));
}

std::vector<double> with_sign(std::vector<double> amounts, double sign) {
    for (double& amount : amounts) amount = amount * sign + 0.0;
    return amounts;
}

// Null if there is no maximum on the quantity itself.
const PeriodLimit* maximum_of(const PlanRules& rules, std::string_view quantity) {
    const auto found = std::ranges::find_if(rules.limits, [&](const PeriodLimit& limit) {
        return same_letters(limit.quantity, quantity) && limit.per.empty() && !limit.max.empty();
    });
    return found != rules.limits.end() ? &*found : nullptr;
}

// One side of a limit: `sign` is 1 for its maximum, and -1 for its minimum.
Limit limit_from(const PeriodLimit& given, double sign, const PlanRules& rules, std::span<const Quantity> quantities) {
    const std::string key = "plan.limits." + given.quantity;
    // MINED_ORE is ORE_TONNES as it leaves the mine, before any stockpile.
    const bool is_mined_ore =
        same_letters(given.quantity, "MINED_ORE") && find_quantity(quantities, "MINED_ORE") == nullptr;
    const Quantity& quantity = quantity_named(quantities, is_mined_ore ? "ORE_TONNES" : given.quantity, key);
    const Quantity* per = given.per.empty() ? nullptr : &quantity_named(quantities, given.per, key + ".per");
    Limit limit{given.quantity + (sign > 0 ? ".max" : ".min"),
                with_sign(quantity.amounts, sign),
                {},
                {},
                for_every_period(sign > 0 ? given.max : given.min, rules.periods)};
    for (double& most : limit.most) most *= sign;
    if (per != nullptr) {
        limit.base = with_sign(per->amounts, -1);
        limit.factor = std::exchange(limit.most, std::vector<double>(rules.periods));
    }
    if (rules.stockpile && quantity.goes_with_ore && !is_mined_ore && (per == nullptr || per->goes_with_ore)) {
        limit.place = Limit::Place::mill;
        limit.opening_use = sign * quantity.opening;
        limit.opening_base = per != nullptr ? -per->opening : 0;
    }
    return limit;
}

// The parts of a task's value that fall due when its ore is milled. If the tasks do not say what their value is made
// of, that is all of it.
std::vector<std::string> names_of_margins(std::span<const Quantity> quantities) {
    if (find_quantity(quantities, name_of_cash(Cash::revenue)) == nullptr) return {"VALUE"};
    std::vector<std::string> names;
    for (const Cash::Line line : Cash::lines_of_a_task)
        if (Cash::is_at_the_mill(line)) names.push_back(name_of_cash(line));
    return names;
}

void add_margins(std::span<const Quantity> quantities, std::span<const double> tonnes, Stockpile& stockpile) {
    stockpile.margins.resize(tonnes.size());
    for (const std::string& name : names_of_margins(quantities)) {
        const Quantity* part = find_quantity(quantities, name);
        if (part == nullptr) continue;
        for (std::size_t task = 0; task < tonnes.size(); ++task)
            if (tonnes[task] > 0) stockpile.margins[task] += part->amounts[task];
        stockpile.opening_margin += part->opening;
    }
}

// It must be empty by the end of the last period, so that all that is mined is milled.
void add_stockpile(const StockpileRules& rules, std::span<const Quantity> quantities, Programme& programme) {
    const auto mill = std::ranges::find_if(
        programme.limits, [](const Limit& limit) { return same_letters(limit.name, "ORE_TONNES.max"); });
    if (std::ranges::any_of(mill->use, [](double tonnes) { return tonnes < 0; }))
        refuse("plan.stockpile", "some tasks have negative ORE_TONNES, which no stockpile can hold; correct them");
    Stockpile& stockpile = programme.stockpile.emplace(
        Stockpile{static_cast<int>(mill - programme.limits.begin()), rules.rehandling_cost});
    add_margins(quantities, mill->use, stockpile);

    Limit capacity{"STOCKPILE.max",        mill->use, {}, {}, std::vector(programme.periods, rules.capacity),
                   Limit::Place::stockpile};
    capacity.most.back() = 0;
    programme.limits.push_back(std::move(capacity));
}

// Such as "periods 1 to 3, 7 and 9 to 12". They count from 0 here.
std::string periods_in_words(const std::vector<int>& periods) {
    constexpr std::size_t most_runs = 5;
    std::vector<std::string> runs;
    for (std::size_t first = 0, last = 0; first < periods.size(); first = ++last) {
        while (last + 1 < periods.size() && periods[last + 1] == periods[last] + 1) ++last;
        runs.push_back(first == last ? std::to_string(periods[first] + 1)
                                     : fmt::format("{} to {}", periods[first] + 1, periods[last] + 1));
    }
    if (runs.size() > most_runs)
        return fmt::format("{} of the periods from {} to {}", periods.size(), periods.front() + 1, periods.back() + 1);
    const std::string before_last = runs.size() > 1 ? joined(std::span(runs).first(runs.size() - 1)) + " and " : "";
    return (periods.size() > 1 ? "periods " : "period ") + before_last + runs.back();
}

}  // namespace

void validate(const PlanRules& rules) {
    validating::within("plan.periods", rules.periods, 1, 1200);
    validating::within("plan.period", rules.periods_a_year, 1, 365);
    for (const PeriodLimit& limit : rules.limits) {
        const std::string key = "plan.limits." + limit.quantity;
        if (limit.min.empty() && limit.max.empty()) refuse(key, "give min, max or both");
        for (const auto& [side, numbers] : {std::pair(".min", limit.min), {".max", limit.max}}) {
            if (std::ssize(numbers) > rules.periods)
                refuse(key + side, "this lists {} numbers, but there are {} periods; shorten it, or raise plan.periods",
                       numbers.size(), rules.periods);
            for (const double number : numbers) validating::finite(key + side, number);
        }
        if (limit.min.empty() || limit.max.empty()) continue;
        const std::vector<double> least = for_every_period(limit.min, rules.periods),
                                  most = for_every_period(limit.max, rules.periods);
        for (int period = 0; period < rules.periods; ++period)
            if (least[period] > most[period]) refuse(key, "min is above max in period {}; swap them", period + 1);
    }
    overheads_under(rules);
    if (!rules.stockpile) return;
    validating::positive("plan.stockpile.capacity", rules.stockpile->capacity);
    validating::within("plan.stockpile.rehandling_cost", rules.stockpile->rehandling_cost, 0);
    if (const PeriodLimit* mill = maximum_of(rules, "ORE_TONNES"); mill == nullptr || std::ranges::min(mill->max) < 0)
        refuse("plan.stockpile",
               "it takes the ore that the mill has no room for, and the mill has no limit of 0 or more; give "
               "plan.limits.ORE_TONNES.max");
}

std::optional<double> yearly_rate(const PlanRules& rules) {
    const PeriodLimit* mill = maximum_of(rules, "ORE_TONNES");
    return mill != nullptr ? std::optional(std::ranges::max(mill->max) * rules.periods_a_year) : std::nullopt;
}

Overheads overheads_under(const PlanRules& rules) {
    Finance finance = rules.finance.value_or(Finance());
    if (!finance.rate) finance.rate = yearly_rate(rules);
    return overheads_of(finance, rules.periods, rules.periods_a_year);
}

std::vector<int> stopes_at_once_under(const PlanRules& rules) {
    constexpr double more_than_any_mine = 1e4;
    const PeriodLimit* limit = maximum_of(rules, active_stopes);
    if (limit == nullptr) return {};
    std::vector<int> counts;
    double highest = 0;
    for (const double most : for_every_period(limit->max, rules.periods)) {
        highest = std::clamp(most, highest, more_than_any_mine);
        counts.push_back(static_cast<int>(std::ceil(highest)));
    }
    return counts;
}

Programme programme_under(const PlanRules& rules, double discount_rate, std::span<const Quantity> quantities) {
    validate(rules);
    Programme programme{rules.periods, std::pow(1 + discount_rate, -1.0 / rules.periods_a_year), {}, {}, {}};
    for (const PeriodLimit& given : rules.limits) {
        if (!given.max.empty()) programme.limits.push_back(limit_from(given, 1, rules, quantities));
        if (!given.min.empty()) programme.limits.push_back(limit_from(given, -1, rules, quantities));
    }
    if (rules.stockpile) add_stockpile(*rules.stockpile, quantities, programme);
    if (const Overheads overheads = overheads_under(rules); overheads.has_costs())
        programme.life_costs = overheads.present_cost_by_life(programme.periods, programme.discount);
    return programme;
}

// A limit binds where easing it would raise the bound, and the plan has less room left than a usual task takes.
std::string binding_limits(const Programme& programme, const Starts& starts, std::span<const double> prices) {
    if (std::ranges::count(starts, never) == std::ssize(starts))
        return programme.life_costs.empty() ? "The plan is empty: no task can be done, or none pays."
                                            : "The plan is empty: no task can be done, or together they do not pay the "
                                              "yearly costs and closure.";
    const TaskLoads tasks(programme);
    const std::vector<double> loads = programme.loads(starts);
    double least_gain = 0;  // from easing a limit by a usual task: less is the rounding of the prices
    for (const Task& task : programme.tasks) least_gain += 1e-6 * std::abs(task.value) / programme.size();
    const int life = programme.is_sum_over_tasks() ? programme.periods : programme.life(starts);
    std::vector<std::string> clauses;
    for (int number = 0; number < std::ssize(programme.limits); ++number) {
        const Limit& limit = programme.limits[number];
        const double usual = tasks.usual_uses[number];
        // The relaxation knows nothing of waiting for fill, and so puts no price on a limit that only fill uses.
        bool has_prices = false;
        for (int n = 0; n < programme.size() && !prices.empty(); ++n)
            has_prices = has_prices || (limit.used(n, 0) != 0 && programme.tasks[n].value != 0);
        std::vector<int> periods;
        for (int period = 0; period < life; ++period) {
            const int row = number * programme.periods + period;
            const bool is_idle = loads[row] == 0 && (!limit.base.empty() || limit.most[period] >= usual);
            const bool is_dear = !has_prices || prices[row] * usual > least_gain;
            if (!is_idle && is_dear && limit.most[period] - loads[row] < usual) periods.push_back(period);
        }
        if (!periods.empty()) clauses.push_back(fmt::format("{} binds in {}", limit.name, periods_in_words(periods)));
    }
    if (clauses.empty()) return "No limit binds: the rates and the order of the work set the pace.";
    return joined(clauses, "; ") + ".";
}

}  // namespace stopewright::planning
