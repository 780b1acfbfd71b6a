#include "plugin/planning/plan_tables.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "plugin/planning/timetables.h"

namespace stopewright {
namespace {

using planning::PeriodSums;
using planning::Planned;
using planning::Programme;
using planning::Quantity;
using planning::Starts;

// Adds START, END, START_DAY and END_DAY, which are empty for a task that is left out.
void add_starts(Table& tasks, const Programme& programme, const Starts& starts,
                const std::function<std::array<double, 2>(std::size_t)>& first_and_last_day) {
    TableBuilder table("", tasks.rows);
    table.add_all("START END START_DAY END_DAY", [&](std::size_t n) {
        if (starts[n] == planning::never) return std::vector<double>(4, absent);
        const auto [first, last] = first_and_last_day(n);
        return std::vector{starts[n] + 1.0, 1.0 * starts[n] + programme.tasks[n].duration, tidy(first), tidy(last)};
    });
    for (Column& added : table.finish().columns) {
        std::erase_if(tasks.columns, [&](const Column& column) { return same_letters(column.name, added.name); });
        tasks.columns.push_back(std::move(added));
    }
}

// A quantity that is weighted by another is shown as its mean.
void add_by_period(TableBuilder& table, const Quantity& quantity, std::span<const Quantity> all,
                   const PeriodSums& sums) {
    const std::vector<double> own = sums.of(quantity);
    const std::vector<double> per = quantity.weighted_by.empty() ? std::vector<double>(own.size(), 1)
                                                                 : sums.of(*find_quantity(all, quantity.weighted_by));
    table.add_grade(quantity.name, [&](std::size_t n) { return own[n] / per[n]; });
}

void add_stockpile(TableBuilder& table, const StockpileFlow& flow, std::span<const double> mined) {
    table.add_all("MINED_ORE TO_STOCKPILE FROM_STOCKPILE STOCKPILE", [&](std::size_t n) {
        const StockpileFlow::Period& period = flow.periods()[n];
        return std::vector{mined[n], period.added, period.reclaimed, period.held};
    });
}

}  // namespace

Table task_table(const Network& network, const planning::MinePlan& plan) {
    const std::vector<planning::Task>& tasks = plan.programme.tasks;
    const auto activity = [&](std::size_t n) -> const Activity& { return network.activities[plan.activities[n]]; };
    TableBuilder builder("tasks", tasks.size());
    builder.add_all("ID VALUE DURATION", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), tasks[n].value, 1.0 * tasks[n].duration};
    });
    for (const Quantity& quantity : plan.quantities)
        if (quantity.kind == Quantity::Kind::main && quantity.name != "VALUE")
            builder.add(number_column(quantity.name, quantity.amounts));
    builder.add_text("KIND", [&](std::size_t n) { return kind_in_words(activity(n), network.design); });
    builder.add_text("NAME", [&](std::size_t n) { return activity(n).name; });
    builder.add_all("STOPE HEADING FROM_CHAINAGE TO_CHAINAGE", [&](std::size_t n) {
        const Activity& own = activity(n);
        if (own.kind == Activity::Kind::heading)
            return std::vector{absent, own.heading + 1.0, own.from_chainage, own.to_chainage};
        return std::vector{1.0 * network.design.stopes[own.stope].number, absent, absent, absent};
    });
    Table table = builder.finish();
    add_starts(table, plan.programme, plan.planned.starts, [&](std::size_t n) {
        return std::array{plan.start_days[n], plan.start_days[n] + activity(n).days};
    });
    std::vector<double> barred;
    for (const planning::Task& task : tasks) barred.push_back(task.is_barred ? 1 : 0);
    table.columns.push_back(number_column("BARRED", std::move(barred)));
    for (const Quantity& quantity : plan.quantities)
        if (quantity.kind != Quantity::Kind::main)
            table.columns.push_back(number_column(quantity.name, quantity.amounts));
    return table;
}

Table link_table(const Programme& programme) {
    const std::vector<planning::Link>& links = programme.links;
    const auto lag_after_end = [&](std::size_t n) { return links[n].wait - programme.tasks[links[n].from].duration; };
    TableBuilder table("links", links.size());
    table.add("FROM", [&](std::size_t n) { return links[n].from + 1; });
    table.add("TO", [&](std::size_t n) { return links[n].to + 1; });
    table.add_text("TYPE", [&](std::size_t n) { return lag_after_end(n) >= 0 ? "FS" : "SS"; });
    table.add("LAG", [&](std::size_t n) { return lag_after_end(n) >= 0 ? lag_after_end(n) : links[n].wait; });
    return table.finish();
}

Table task_table(const GivenTasks& given, const Starts& starts) {
    Table tasks = given.table;
    tasks.source = "tasks";
    // The list's own dates are of an earlier plan.
    std::erase_if(tasks.columns, [](const Column& column) { return same_letters(column.name, "START_DATE"); });
    const std::vector<double> days = given.start_days(starts);
    add_starts(tasks, given.programme, starts, [&](std::size_t n) {
        return std::array{days[n], days[n] + given.days[n]};
    });
    if (given.table.find("START_DATE") != nullptr && given.start) {
        const auto first = static_cast<double>(given.start->time_since_epoch().count());
        std::vector<std::string> dates;
        for (const double day : days) dates.push_back(is_absent(day) ? "" : date_of(first + day));
        tasks.columns.push_back(text_column("START_DATE", dates));
    }
    return tasks;
}

Table link_table(const GivenTasks& given) {
    const Column* ids = find_column(given.table, TaskColumn::id);
    const std::vector<TimedLink>& links = given.links;
    TableBuilder table("links", links.size());
    table.add_text("FROM", [&](std::size_t n) { return ids->text(links[n].from); });
    table.add_text("TO", [&](std::size_t n) { return ids->text(links[n].to); });
    table.add_text("TYPE", [&](std::size_t n) { return initials_of(links[n].type); });
    table.add("LAG_DAYS", [&](std::size_t n) { return links[n].lag_days; });
    return table.finish();
}

Table period_table(const Programme& programme, const Starts& starts, std::span<const Quantity> quantities,
                   const Accounts& accounts, std::optional<std::chrono::sys_days> first_day) {
    const PeriodSums sums(programme, starts);
    const std::vector<double> cash = accounts.before_tax();
    TableBuilder table("periods", cash.size());
    table.add_all("PERIOD CASH DISCOUNTED", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), cash[n], cash[n] * std::pow(programme.discount, n)};
    });
    for (const Quantity& quantity : quantities)
        if (quantity.kind == Quantity::Kind::main && !same_letters(quantity.name, "VALUE"))
            add_by_period(table, quantity, quantities, sums);
    if (first_day)
        table.add_text("START_DATE", [&](std::size_t n) {
            return iso_date(months_after(*first_day, static_cast<int>(n) * 12 / accounts.overheads.periods_a_year));
        });
    for (const Quantity& quantity : quantities)
        if (quantity.kind == Quantity::Kind::detail) add_by_period(table, quantity, quantities, sums);
    if (const std::optional<StockpileFlow>& flow = sums.stockpile())
        add_stockpile(table, *flow, sums.as_mined(programme.mill().use));
    return table.finish();
}

void add_peak_stopes(Table& periods, const Schedule& schedule, double period_days) {
    constexpr double same_moment = 1e-5;
    std::vector<std::pair<double, int>> changes;  // a day, and how the number in work changes on it
    for (const ScheduledWork& work : schedule.work) {
        if (work.activity.kind != Activity::Kind::stope || work.end_day < work.start_day + 2 * same_moment) continue;
        changes.emplace_back(work.start_day + same_moment, 1);
        changes.emplace_back(work.end_day - same_moment, -1);
    }
    for (std::size_t period = 0; period < periods.rows; ++period)
        changes.emplace_back(static_cast<double>(period) * period_days + same_moment / 2, 0);
    std::ranges::sort(changes);
    std::vector<double> peaks(periods.rows);
    for (double in_work = 0; const auto& [day, change] : changes) {
        in_work += change;
        double& peak = peaks[std::min(peaks.size() - 1, static_cast<std::size_t>(day / period_days))];
        peak = std::max(peak, in_work);
    }
    free_the_name(periods, "PEAK_STOPES");
    periods.columns.push_back(number_column("PEAK_STOPES", std::move(peaks)));
}

// A limit on a ratio is priced for a unit of the ratio, at the plan's own tonnes.
Table limit_table(const Programme& programme, const Planned& planned) {
    const std::vector<double> loads = programme.loads(planned.starts);
    std::vector<std::vector<double>> bases;
    const PeriodSums sums(programme, planned.starts);
    for (const planning::Limit& limit : programme.limits) {
        std::vector<double>& base = bases.emplace_back();
        if (limit.base.empty()) continue;
        const bool is_at_the_mill = limit.place == planning::Limit::Place::mill;
        base = is_at_the_mill ? sums.as_milled(limit.base, limit.opening_base) : sums.as_mined(limit.base);
    }
    TableBuilder table("limits", loads.size());
    table.add_text("LIMIT", [&](std::size_t row) { return programme.limits[row / programme.periods].name; });
    table.add_all("PERIOD ALLOWED PLANNED PRICE", [&](std::size_t row) {
        const std::size_t period = row % programme.periods, number = row / programme.periods;
        const planning::Limit& limit = programme.limits[number];
        const double sign = limit.name.ends_with(".min") ? -1 : 1, ordinal = static_cast<double>(period + 1);
        if (limit.base.empty())
            return std::vector{ordinal, sign * limit.most[period], sign * loads[row] + 0.0, planned.prices[row]};
        const double per = -bases[number][period];
        return std::vector{ordinal, sign * limit.factor[period],
                           per == 0 ? absent : sign * (loads[row] / per + limit.factor[period]),
                           planned.prices[row] * per + 0.0};
    });
    return table.finish();
}

}  // namespace stopewright
