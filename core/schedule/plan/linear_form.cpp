#include "core/schedule/plan/linear_form.h"

#include <cmath>

namespace stopewright::planning {
namespace {

// It uses no limit as yet.
int add_idle_task(Programme& programme, Task task) {
    programme.tasks.push_back(std::move(task));
    for (Limit& limit : programme.limits) {
        limit.use.push_back(0);
        if (!limit.base.empty()) limit.base.push_back(0);
    }
    return programme.size() - 1;
}

// The milling of this share of the ore of a task of `given`; or with no such task, of the opening stock.
int add_milling(const Programme& given, std::optional<int> source, double share, int earliest, Programme& linear) {
    const Stockpile& stockpile = given.stockpile.value();
    const double margin = source ? stockpile.margins[*source] : stockpile.opening_margin;
    const int milling = add_idle_task(
        linear,
        {.name = {}, .value = share * margin, .earliest = earliest, .latest = given.periods - 1, .is_divisible = true});
    for (std::size_t number = 0; number < given.limits.size(); ++number) {
        const Limit& limit = given.limits[number];
        if (limit.place != Limit::Place::mill) continue;
        Limit& own = linear.limits[number];
        own.use[milling] = share * (source ? limit.use[*source] : limit.opening_use);
        if (!limit.base.empty()) own.base[milling] = share * (source ? limit.base[*source] : limit.opening_base);
    }
    return milling;
}

void part_milling_from_mining(const Programme& given, Programme& linear) {
    const Limit& mill = given.mill();
    for (Limit& limit : linear.limits) {
        if (limit.place == Limit::Place::mill) {
            std::ranges::fill(limit.use, 0);
            std::ranges::fill(limit.base, 0);
        } else if (limit.place == Limit::Place::stockpile) {
            for (int period = 0; period < given.periods; ++period) limit.most[period] += mill.most[period];
        }
        limit.place = Limit::Place::mine;
    }
    for (int mining = 0; mining < given.size(); ++mining) {
        if (mill.use[mining] == 0) continue;
        const Task& task = given.tasks[mining];
        linear.tasks[mining].value -= given.stockpile.value().margins[mining];
        for (int part = 0; part < task.duration; ++part)
            linear.links.push_back(
                {mining, add_milling(given, mining, 1.0 / task.duration, task.earliest + part, linear), part});
    }
    if (mill.opening_use > 0) add_milling(given, std::nullopt, 1, 0, linear);
}

void add_closing(const std::vector<double>& life_costs, LinearForm& form) {
    Programme& linear = form.programme;
    const int closing = add_idle_task(linear, {.name = {}, .latest = linear.periods - 1});
    for (int task = 0; task < closing; ++task)
        if (linear.tasks[task].value > 0) form.before_closing.push_back({task, closing, linear.tasks[task].duration});

    std::vector<Limit*> plain_limits;
    for (Limit& limit : linear.limits)
        if (limit.is_plain()) plain_limits.push_back(&limit);
    linear.fixed_value -= life_costs.back();
    form.closed_in_period.resize(linear.periods);
    for (int period = linear.periods - 1; period >= 0; --period) {
        const double saving = (life_costs[period + 1] - life_costs[period]) / std::pow(linear.discount, period);
        const int closed = add_idle_task(linear, {.name = {}, .value = saving, .earliest = period, .latest = period});
        form.closed_in_period[period] = closed;
        for (Limit* limit : plain_limits) limit->use[closed] = limit->most[period];
        linear.links.push_back({closing, closed, 0});
        if (period + 1 < linear.periods) linear.links.push_back({form.closed_in_period[period + 1], closed, -1});
    }
}

// The plain limit that the tasks which pay would fill for the most periods. None if they use none.
std::optional<int> bottleneck_of(const Programme& linear) {
    std::optional<int> bottleneck;
    double longest = 0;
    for (int number = 0; number < std::ssize(linear.limits); ++number) {
        const Limit& limit = linear.limits[number];
        const double most = std::ranges::max(limit.most);
        double use = 0;
        for (int task = 0; task < linear.size(); ++task) use += linear.tasks[task].value > 0 ? limit.use[task] : 0;
        if (!limit.is_plain() || most <= 0 || use / most <= longest) continue;
        bottleneck = number;
        longest = use / most;
    }
    return bottleneck;
}

void guess_prices(const std::vector<double>& life_costs, LinearForm& form) {
    const Programme& linear = form.programme;
    const std::optional<int> bottleneck = bottleneck_of(linear);
    if (!bottleneck) return;
    const double most = std::ranges::max(linear.limits[*bottleneck].most);
    for (int period = 1; period < linear.periods; ++period)
        form.first_prices[*bottleneck * linear.periods + period] =
            std::max(0.0, life_costs[period + 1] - life_costs[period]) / most;
}

}  // namespace

LinearForm::LinearForm(const Programme& given) : programme(given), first_prices(given.rows()) {
    programme.stockpile.reset();
    programme.life_costs.clear();
    if (given.stockpile) part_milling_from_mining(given, programme);
    if (given.life_costs.empty()) return;
    guess_prices(given.life_costs, *this);
    add_closing(given.life_costs, *this);
}

}  // namespace stopewright::planning
