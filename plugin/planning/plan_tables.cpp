#include "plugin/planning/plan_tables.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "plugin/planning/timetables.h"

namespace stopewright {
namespace {

using planning::Planned;
using planning::Programme;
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

std::vector<double> sums_by_period(std::span<const double> amounts, const Programme& programme, const Starts& starts) {
    std::vector<double> sums(programme.periods);
    for (int n = 0; n < programme.size(); ++n) {
        if (starts[n] == planning::never) continue;
        const int duration = programme.tasks[n].duration;
        for (double& sum : std::span(sums).subspan(starts[n], duration)) sum += amounts[n] / duration;
    }
    return sums;
}

}  // namespace

Table task_table(const Network& network, const planning::MinePlan& plan) {
    const std::vector<planning::Task>& tasks = plan.programme.tasks;
    const auto activity = [&](std::size_t n) -> const Activity& { return network.activities[plan.activities[n]]; };
    TableBuilder builder("tasks", tasks.size());
    builder.add_all("ID VALUE DURATION", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), tasks[n].value, 1.0 * tasks[n].duration};
    });
    for (const planning::Quantity& quantity : plan.quantities)
        if (quantity.name != "VALUE") builder.add(number_column(quantity.name, quantity.amounts));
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

Table period_table(const Programme& programme, const Starts& starts, std::span<const planning::Quantity> quantities,
                   int periods_a_year, std::optional<std::chrono::sys_days> first_day) {
    const auto sums_of = [&](std::string_view name) {
        const auto is_it = [&](const planning::Quantity& quantity) { return same_letters(quantity.name, name); };
        return sums_by_period(std::ranges::find_if(quantities, is_it)->amounts, programme, starts);
    };
    const std::vector<double> cash = sums_of("VALUE");
    TableBuilder table("periods", cash.size());
    table.add_all("PERIOD CASH DISCOUNTED", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), cash[n], cash[n] * std::pow(programme.discount, n)};
    });
    for (const planning::Quantity& quantity : quantities) {
        if (same_letters(quantity.name, "VALUE")) continue;
        const std::vector<double> own = sums_by_period(quantity.amounts, programme, starts);
        const std::vector<double> per =
            quantity.weighted_by.empty() ? std::vector<double>(own.size(), 1) : sums_of(quantity.weighted_by);
        table.add_grade(quantity.name, [&](std::size_t n) { return own[n] / per[n]; });
    }
    if (first_day)
        table.add_text("START_DATE", [&](std::size_t n) {
            return iso_date(months_after(*first_day, static_cast<int>(n) * 12 / periods_a_year));
        });
    return table.finish();
}

// A limit on a ratio is priced for a unit of the ratio, at the plan's own tonnes.
Table limit_table(const Programme& programme, const Planned& planned) {
    const std::vector<double> loads = programme.loads(planned.starts);
    std::vector<std::vector<double>> bases;
    for (const planning::Limit& limit : programme.limits)
        bases.push_back(limit.base.empty() ? limit.base : sums_by_period(limit.base, programme, planned.starts));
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
