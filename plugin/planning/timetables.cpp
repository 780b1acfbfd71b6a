#include "plugin/planning/timetables.h"

#include <algorithm>
#include <numeric>

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/schedule/work_links.h"
#include "importers/schedules/ms_project_fields.h"

namespace stopewright {
namespace {

// A scheduler shows grades as they are, and not times their tonnes.
void add_quantities(std::span<const planning::Quantity> quantities, const Rows& rows, Timetable& timetable) {
    for (const planning::Quantity& quantity : quantities) {
        if (quantity.kind != planning::Quantity::Kind::main) continue;
        const auto weight = std::ranges::find(quantities, quantity.weighted_by, &planning::Quantity::name);
        std::vector<double> figures;
        for (const std::uint32_t row : rows) {
            const double per = weight == quantities.end() ? 1 : weight->amounts[row];
            figures.push_back(per == 0 ? 0 : quantity.amounts[row] / per);
        }
        timetable.fields.columns.push_back(number_column(quantity.name, std::move(figures)));
        if (weight != quantities.end()) timetable.weights[quantity.name] = weight->name;
    }
    // Where a format has no room for all, the tonnes and the metal matter more than a grade.
    std::vector<Column>& columns = timetable.fields.columns;
    std::stable_partition(columns.begin(), columns.end(),
                          [&](const Column& column) { return !timetable.weights.contains(column.name); });
}

std::string name_of_task(const Activity& activity) {
    if (activity.heading >= 0)
        return fmt::format("{} {:.0f} to {:.0f}", activity.name, activity.from_chainage, activity.to_chainage);
    if (activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore) return activity.name;
    if (activity.kind == Activity::Kind::heading) return "Drift to " + activity.name;
    return fmt::format("{} {}", activity.name, kind_in_words(activity, {}));
}

// All but the quantities, which go before KIND and SOLID among the fields.
Timetable timetable_of_work(const Network& network, const std::vector<ScheduledWork>& work) {
    Timetable timetable{.fields = {"", work.size(), {}, {}}};
    for (const auto& [activity, start_day, end_day] : work) {
        const bool is_in_stope = activity.kind != Activity::Kind::heading && activity.kind != Activity::Kind::opening;
        timetable.tasks.push_back({.number = static_cast<int>(timetable.tasks.size()) + 1,
                                   .name = name_of_task(activity),
                                   .start_day = start_day,
                                   .end_day = end_day,
                                   .stope = is_in_stope && network.design.ledger ? activity.stope : -1,
                                   .heading = activity.heading,
                                   .from_chainage = activity.from_chainage,
                                   .to_chainage = activity.to_chainage});
    }
    for (const WorkLink& link : links_between(work, network))
        timetable.links.push_back({link.from, link.to, LinkType::finish_to_start, link.lag_days});
    return timetable;
}

void add_kinds_and_solids(const Network& network, const std::vector<ScheduledWork>& work, Timetable& timetable) {
    std::vector<std::string> kinds, solids;
    for (std::size_t n = 0; n < work.size(); ++n) {
        kinds.push_back(kind_in_words(work[n].activity, network.design));
        solids.push_back(timetable.tasks[n].has_solid() ? timetable.tasks[n].solid_name() : "");
    }
    for (const auto& [name, texts] : {std::pair("KIND", &kinds), {"SOLID", &solids}}) {
        free_the_name(timetable.fields, name);
        timetable.fields.columns.push_back(text_column(name, *texts));
    }
}

Rows tasks_done(const planning::Starts& starts) {
    Rows rows;
    for (std::uint32_t task = 0; task < starts.size(); ++task)
        if (starts[task] != planning::never) rows.push_back(task);
    return rows;
}

}  // namespace

std::string kind_in_words(const Activity& activity, const Design& design) {
    constexpr std::array names{"drive", "drive_in_ore", "stope", "fill", "opening", "preparation"};
    if (activity.heading < 0 || !design.development) return names[static_cast<int>(activity.kind)];
    return heading_kind_names[static_cast<int>(design.development->headings[activity.heading].kind)];
}

Timetable timetable_of(const Network& network, const planning::MinePlan& plan) {
    const Rows done = tasks_done(plan.planned.starts);
    std::vector<ScheduledWork> work;
    for (const std::uint32_t task : done) {
        const Activity& activity = network.activities[plan.activities[task]];
        work.push_back({activity, plan.start_days[task], plan.start_days[task] + activity.days});
    }
    Timetable timetable = timetable_of_work(network, work);
    for (std::size_t n = 0; n < done.size(); ++n) {
        timetable.tasks[n].number = static_cast<int>(done[n]) + 1;
        timetable.tasks[n].period = plan.planned.starts[done[n]] + 1;
    }
    add_quantities(plan.quantities, done, timetable);
    add_kinds_and_solids(network, work, timetable);
    return timetable;
}

Timetable timetable_of(const Network& network, const std::vector<ScheduledWork>& work,
                       const sequencing::StopeList& list, const sequencing::Calendar& calendar) {
    const std::vector<std::vector<double>> grades = sequencing::grades_of_work(work, network, list);
    Timetable timetable = timetable_of_work(network, work);
    for (TimedTask& task : timetable.tasks) task.period = static_cast<int>(calendar.period_of(task.start_day));
    TableBuilder fields("", work.size());
    fields.add_all("VALUE ORE_TONNES METRES FILL", [&](std::size_t n) {
        const Activity& activity = work[n].activity;
        return std::vector{activity.value, activity.ore_tonnes, activity.metres, activity.fill_volume};
    });
    for (std::size_t field = 0; field < list.fields.size(); ++field) {
        if (list.fields[field].is_category) continue;
        fields.add_grade(list.fields[field].name,
                         [&](std::size_t n) { return grades[n].empty() ? 0 : grades[n][field]; });
    }
    timetable.fields = fields.finish();
    add_kinds_and_solids(network, work, timetable);
    constexpr std::size_t amounts = 4;  // the fields before the grades
    for (const Column& column : std::span(timetable.fields.columns).subspan(amounts))
        if (column.name != "KIND" && column.name != "SOLID") timetable.weights[column.name] = "ORE_TONNES";
    return timetable;
}

Timetable timetable_of(const GivenTasks& given, const planning::Starts& starts) {
    const Rows done = tasks_done(starts);
    const std::vector<double> start_days = given.start_days(starts);
    const Column *ids = find_column(given.table, TaskColumn::id), *names = given.table.find("NAME");
    Timetable timetable{.fields = {"", done.size(), {}, {}}};
    std::vector<int> index_of(starts.size(), -1);
    std::vector<std::string> own_ids;
    for (const std::uint32_t task : done) {
        index_of[task] = static_cast<int>(timetable.tasks.size());
        own_ids.push_back(ids->text(task));
        const bool has_name = names != nullptr && !names->text(task).empty();
        timetable.tasks.push_back({.number = static_cast<int>(task) + 1,
                                   .name = has_name ? names->text(task) : own_ids.back(),
                                   .start_day = start_days[task],
                                   .end_day = start_days[task] + given.days[task]});
    }

    // MS Project allows one link between two tasks, so the one that holds the second back longer stays.
    std::map<std::pair<int, int>, TimedLink> tightest;
    for (const TimedLink& link : given.links) {
        if (index_of[link.to] < 0) continue;
        TimedLink& kept = tightest.try_emplace({link.to, link.from}, link).first->second;
        if (given.days_between_starts(link) > given.days_between_starts(kept)) kept = link;
    }
    for (const auto& [pair, link] : tightest)
        timetable.links.push_back({index_of[link.from], index_of[link.to], link.type, link.lag_days});

    timetable.fields.columns.push_back(text_column(std::string(ms_project::id_alias), own_ids));
    add_quantities(given.quantities, done, timetable);
    for (const Column& column : given.table.columns) {
        const bool is_description = !column.codes.empty() && &column != ids && &column != names &&
                                    !same_letters(column.name, ms_project::id_alias) && !is_about_time(column.name);
        if (is_description) timetable.fields.columns.push_back(picked(column, done));
    }
    return timetable;
}

}  // namespace stopewright
