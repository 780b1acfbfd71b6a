#include "core/sequence/schedule.h"

#include <map>
#include <set>
#include <tuple>

#include "core/base/input_error.h"

namespace stopewright::sequence {
namespace {

// Builds a table a row at a time.
class RowWriter {
public:
    RowWriter(std::string name, const std::vector<std::string>& columns) : table_{std::move(name), 0, {}, {}} {
        for (const std::string& column : columns) table_.columns.push_back(constant_column(column, absent));
    }
    void add(const std::vector<double>& numbers) {
        for (std::size_t n = 0; n < numbers.size(); ++n) table_.columns[n].numbers.push_back(numbers[n]);
        ++table_.rows;
    }
    // With a date for each of START and END, if the calendar has a start.
    Table finish(std::vector<Column> texts, const Calendar& calendar) {
        std::ranges::move(texts, std::back_inserter(table_.columns));
        for (const std::string name : {"START", "END"}) {
            if (!calendar.start) break;
            std::vector<std::string> dates;
            for (const double day : table_.column(name).numbers) {
                const std::chrono::year_month_day date = *calendar.start + std::chrono::days(static_cast<int>(day));
                dates.push_back(fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                            static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day())));
            }
            table_.columns.push_back(text_column(name + "_DATE", dates));
        }
        return std::move(table_);
    }

private:
    Table table_;
};

Table stopes_in_order(const Panel& panel, const Simulator& simulator, const Calendar& calendar) {
    struct Totals {
        double start = infinity, end = 0, cash = 0, discounted = 0, development = 0;
    };
    std::vector<Totals> totals(panel.stopes.size());
    for (const Activity& activity : simulator.activities()) {
        Totals& sum = totals[activity.stope];
        sum.cash += activity.cash;
        sum.discounted += activity.cash * simulator.discount(activity.start, activity.end);
        if (activity.task == Task::development) sum.development -= activity.cash;
        if (activity.task == Task::extraction)
            std::tie(sum.start, sum.end) = std::pair(std::min(sum.start, activity.start), activity.end);
    }
    RowWriter rows("schedule", {"STOPE", "START", "END", "CASH", "DISCOUNTED", "ORDER", "PERIOD", "TONNES", "VALUE",
                                "DEVELOPMENT"});
    std::vector<std::string> names;
    std::set<int> listed;
    for (const int n : simulator.order()) {
        if (!listed.insert(n).second) continue;
        const Totals& sum = totals[n];
        names.push_back(panel.stopes[n].name);
        rows.add({panel.stopes[n].number, sum.start, sum.end, sum.cash, sum.discounted,
                  static_cast<double>(listed.size()), calendar.period_of(sum.start), panel.stopes[n].tonnes,
                  panel.stopes[n].value, sum.development});
    }
    return rows.finish({text_column("NAME", names)}, calendar);
}

Table all_activities(const Panel& panel, const Simulator& simulator, const Calendar& calendar) {
    std::vector<Activity> activities = simulator.activities();
    std::map<int, double> drawn;
    for (const Activity& activity : activities)
        if (activity.task == Task::extraction) drawn[activity.stope] = activity.end;
    for (const auto& [stope, end] : drawn)
        if (const double days = panel.work[stope].fill_days + panel.rules.cure_days; days > 0)
            activities.push_back({Task::backfill, stope, -1, -1, end, end + days, 0});
    std::ranges::stable_sort(activities, {}, &Activity::start);
    RowWriter rows("activities", {"STOPE", "CREW", "START", "END", "CASH", "ELEVATION", "FROM_ALONG", "FROM_ACROSS",
                                  "TO_ALONG", "TO_ACROSS"});
    std::vector<std::string> tasks;
    for (const Activity& a : activities) {
        const Segment drive =
            a.segment >= 0 ? panel.segments[a.segment]
                           : Segment{-1, 0, {absent, absent, 0}, {absent, absent, panel.stopes[a.stope].box.low.z}};
        rows.add({panel.stopes[a.stope].number, a.crew >= 0 ? a.crew + 1 : absent, a.start, a.end, a.cash, drive.to.z,
                  drive.from.x, drive.from.y, drive.to.x, drive.to.y});
        tasks.emplace_back(
            std::array{"development", "preparation", "extraction", "backfill"}[static_cast<int>(a.task)]);
    }
    return rows.finish({text_column("ACTIVITY", tasks)}, calendar);
}

Table by_period(const Panel& panel, const Simulator& simulator, const std::vector<std::string>& grade_names,
                const Calendar& calendar) {
    std::vector<std::string> names{"PERIOD", "START", "END", "CASH", "DISCOUNTED", "TONNES"};
    const std::size_t first_grade = names.size();
    for (const std::string& grade : grade_names)
        names.push_back(grade + (std::ranges::count(names, grade) > 0 ? "_GRADE" : ""));
    const double count = std::ceil(simulator.clock().feed_end / calendar.period_days - 1e-9);
    if (count > 1e5)
        throw InputError(
            "sequence: the schedule would last {:.0f} periods; check the rates, or lengthen sequence.period", count);
    std::vector periods(static_cast<std::size_t>(count), std::vector<double>(names.size()));
    for (const Activity& activity : simulator.activities()) {
        for (auto n = static_cast<int>(activity.start / calendar.period_days);
             n < count && n * calendar.period_days < activity.end; ++n) {
            const double start = std::max(activity.start, n * calendar.period_days),
                         end = std::min(activity.end, (n + 1) * calendar.period_days),
                         share = (end - start) / (activity.end - activity.start);
            periods[n][3] += share * activity.cash;
            periods[n][4] += share * activity.cash * simulator.discount(start, end);
            if (activity.task != Task::extraction) continue;
            const Stope& stope = panel.stopes[activity.stope];
            periods[n][5] += share * stope.tonnes / panel.parts();
            for (std::size_t g = 0; g < stope.grades.size(); ++g)
                periods[n][first_grade + g] += share * stope.tonnes / panel.parts() * stope.grades[g];
        }
    }
    RowWriter rows("periods", names);
    for (int n = 0; n < std::ssize(periods); ++n) {
        std::vector<double>& row = periods[n];
        std::tie(row[0], row[1], row[2]) = std::tuple(n + 1, n * calendar.period_days, (n + 1) * calendar.period_days);
        for (std::size_t g = first_grade; g < row.size(); ++g) row[g] /= row[5];
        rows.add(row);
    }
    return rows.finish({}, calendar);
}

}  // namespace

std::vector<Table> schedule_tables(const Panel& panel, const Order& order, const std::vector<std::string>& grade_names,
                                   const Calendar& calendar) {
    Simulator simulator(panel);
    simulator.play(order);
    return {stopes_in_order(panel, simulator, calendar), all_activities(panel, simulator, calendar),
            by_period(panel, simulator, grade_names, calendar)};
}

}  // namespace stopewright::sequence
