#include "plugin/job/plan_reader.h"

#include "core/foundation/base/text.h"
#include "core/problem/numbers.h"
#include "core/schedule/plan/limits.h"
#include "importers/file_format.h"
#include "importers/schedules/spellings.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/operations_reader.h"

namespace stopewright {
namespace {

// A column that was meant for one of ours would otherwise pass for a quantity.
void warn_of_near_misses(const Table& table, std::string_view known, Warnings& warnings) {
    for (const Column& column : table.columns) {
        if (is_about_time(column.name) || is_named_as(column.name, TaskColumn::link_type)) continue;
        const std::string name = upper_case(column.name);
        if (std::ranges::count(planning::names_of_details(), name) > 0) continue;
        for (const std::string_view word : words(known))
            if (table.find(word) == nullptr && name.find(word.substr(0, 4)) != std::string::npos)
                warnings.push_back(fmt::format("{}: {} is not read as {}; rename it if it should be", table.source,
                                               column.name, word));
    }
}

bool has_sheet_of_links(const Job& job, const Setting& name) try {
    if (job.table_for(name) || detect_format(job.path_in(name)) != FileFormat::workbook) return false;
    return read_links(job.path_in(name), {}).links.rows > 0;
} catch (const InputError&) {
    return false;  // no sheet has their columns
}

// `days` as a number of periods. It is a whole number if the dates are known and are whole periods of the calendar
// apart.
double periods_between(std::optional<std::chrono::sys_days> first, std::optional<std::chrono::sys_days> now,
                       double days, const PlanRules& rules) {
    constexpr double rounding = 1e-9;
    const double periods = days / rules.period_days();
    const auto whole = static_cast<int>(std::lround(periods));
    const bool is_whole_by_dates = first && now && months_after(*first, whole * 12 / rules.periods_a_year) == *now;
    return is_whole_by_dates || std::abs(periods - whole) < rounding ? whole : periods;
}

}  // namespace

PlanRules plan_rules(const Job& job) {
    const Setting& given = job["plan"];
    PlanRules rules{.periods = given["periods"].whole()};
    if (given["period"].text == "quarter") rules.periods_a_year = 4;
    if (given["period"].text == "month") rules.periods_a_year = 12;
    const auto numbers_in = [](const Setting& side) {
        return side.kind == Setting::Kind::number ? std::vector{side.number()} : side.numbers();
    };
    for (const Setting& limit : given["limits"].items)
        rules.limits.push_back({limit.key, numbers_in(limit["min"]), numbers_in(limit["max"]), limit["per"].text});
    rules.finance = finance_of(job);
    if (const Setting& stockpile = given["stockpile"])
        rules.stockpile = {stockpile["capacity"].number(), stockpile["rehandling_cost"].number()};
    return rules;
}

PlanRules plan_rules_for(const Design& design, const Job& job) {
    PlanRules rules = plan_rules(job);
    const History* history = design.ledger->layout.history.get();
    if (history == nullptr || !history->is_depleted) return rules;
    const OperationsReader operations(job, "plan");
    const auto first = operations.start(), now = operations.start_for(design);
    const double days = first && now ? static_cast<double>((*now - *first).count()) : history->days_mined;
    constexpr double short_month = 0.1;  // by which February falls short of a twelfth of the year
    const int passed = static_cast<int>(days / rules.period_days() + short_month);
    if (passed >= rules.periods)
        job["plan"]["periods"].fail("{} periods have been mined, which leaves none; raise this, or move the start on",
                                    passed);
    if (rules.finance) {
        rules.finance->rate = planning::yearly_rate(rules);  // before the lists lose their first periods
        const CarriedForward books = history->brought_forward.value_or(CarriedForward());
        rules.finance->is_open_already = !books.is_closed;
        rules.finance->periods_passed = periods_between(first, now, days, rules);
        rules.finance->tax_losses = books.tax_losses;
    }
    rules.periods -= passed;
    for (PeriodLimit& limit : rules.limits)
        for (std::vector<double>* list : {&limit.min, &limit.max})
            if (!list->empty())
                list->erase(list->begin(), list->begin() + std::min<std::ptrdiff_t>(passed, std::ssize(*list) - 1));
    return rules;
}

void check_plan_section(const Job& job) {
    const Setting& given = job.settings.need("plan", "this command");
    const OperationsReader operations(job, "plan");
    operations.start();
    operations.discount_rate();
    job.locating([&] {
        const PlanRules rules = plan_rules(job);
        planning::validate(rules);
        const auto cost = [&](const char* key) { return job["economics"][key].maybe_number().value_or(0); };
        if (rules.stockpile)
            validating::cost_of_a_tonne("plan.stockpile.rehandling_cost", rules.stockpile->rehandling_cost,
                                        cost("mining_cost") + cost("processing_cost"));
    });
    if (!given["tasks"]) {
        for (const std::string_view key : words("links columns cost_per_metre keep_constraints earliest_predecessor"))
            if (given[key]) given[key].fail("give tasks too");
        operations.read();
        return;
    }
    for (const std::string_view key : words(
             "heading_metres_per_day heading_length stope_tonnes_per_day backfill direction order neighbour_distance"))
        if (given[key]) given[key].fail("this is for tasks that are made from a design; remove it, or plan.tasks");
}

TaskList read_task_list(const Job& job, std::vector<InputRecord>& inputs) {
    const Setting& given = job["plan"];
    const char decimal_mark = given["decimal_mark"].text[0];
    const auto read = [&](const Setting& name, ScheduleFile (*reader)(const Path&, const TableHints&)) {
        const Path path = job.path_in(name);
        const TableHints hints{.decimal_mark = decimal_mark,
                               .text = text_hints(given, job.settings),
                               .section = "plan",
                               .in_memory = job.table_for(name)};
        ScheduleFile file = reader(path, hints);
        inputs.push_back({path, checksum(path, hints)});
        return file;
    };
    ScheduleFile of_tasks = read(given["tasks"], read_tasks);
    const ScheduleFile of_links = given["links"] ? read(given["links"], read_links) : ScheduleFile();
    const Table& links = of_links.links;
    TaskList list = task_list_of(std::move(of_tasks), links, decimal_mark);
    for (const std::string& warning : of_links.warnings) list.warnings.push_back(links.source + ": " + warning);
    if (given["links"] && links.rows == 0) list.warnings.push_back(links.source + ": it lists no links");
    if (!given["links"] && list.links.empty() && has_sheet_of_links(job, given["tasks"]))
        list.warnings.push_back(list.table.source +
                                ": its sheet of links is not read; give this file as plan.links too");
    warn_of_near_misses(list.table, "DURATION EARLIEST LATEST MANDATORY", list.warnings);
    warn_of_near_misses(links, "TYPE LAG", list.warnings);
    return list;
}

}  // namespace stopewright
