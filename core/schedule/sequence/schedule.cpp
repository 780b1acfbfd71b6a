#include "core/schedule/sequence/schedule.h"

#include <map>
#include <set>
#include <tuple>

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright::sequencing {
namespace {

// With a date for each of START and END, if the calendar has a start.
Table with_dates(Table table, const Calendar& calendar) {
    if (!calendar.start) return table;
    for (const std::string name : {"START", "END"}) {
        std::vector<std::string> dates;
        for (const double day : table.column(name).numbers)
            dates.push_back(iso_date(*calendar.start + std::chrono::days(static_cast<int>(day))));
        table.columns.push_back(text_column(name + "_DATE", dates));
    }
    return table;
}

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
    Order order = simulator.order();
    std::set<int> listed;
    std::erase_if(order, [&](int stope) { return !listed.insert(stope).second; });
    TableBuilder table("schedule", order.size());
    table.add_all("STOPE START END CASH DISCOUNTED ORDER PERIOD TONNES VALUE DEVELOPMENT", [&](std::size_t n) {
        const Stope& stope = panel.stopes[order[n]];
        const Totals& sum = totals[order[n]];
        return std::vector{stope.number,
                           sum.start,
                           sum.end,
                           sum.cash,
                           sum.discounted,
                           static_cast<double>(n + 1),
                           calendar.period_of(sum.start),
                           stope.tonnes,
                           stope.value,
                           sum.development};
    });
    table.add_text("NAME", [&](std::size_t n) { return panel.stopes[order[n]].name; });
    return with_dates(table.finish(), calendar);
}

Table all_activities(const Panel& panel, const Simulator& simulator, const Calendar& calendar) {
    std::vector<Activity> activities = simulator.activities();
    std::map<int, double> drawn;
    for (const Activity& activity : activities)
        if (activity.task == Task::extraction && panel.is_filled(activity.stope)) drawn[activity.stope] = activity.end;
    for (const auto& [stope, end] : drawn)
        if (const double days = panel.work[stope].fill_days + panel.work[stope].cure_days; days > 0)
            activities.push_back({Task::backfill, stope, -1, -1, end, end + days, 0});
    std::ranges::stable_sort(activities, {}, &Activity::start);
    TableBuilder table("activities", activities.size());
    table.add_all("STOPE CREW START END CASH ELEVATION FROM_ALONG FROM_ACROSS TO_ALONG TO_ACROSS", [&](std::size_t n) {
        const Activity& a = activities[n];
        const Segment drive =
            a.segment >= 0 ? panel.segments[a.segment]
                           : Segment{-1, 0, {absent, absent, 0}, {absent, absent, panel.stopes[a.stope].box.low.z}};
        return std::vector{panel.stopes[a.stope].number,
                           a.crew >= 0 ? a.crew + 1 : absent,
                           a.start,
                           a.end,
                           a.cash,
                           drive.to.z,
                           drive.from.x,
                           drive.from.y,
                           drive.to.x,
                           drive.to.y};
    });
    constexpr std::array tasks{"development", "preparation", "extraction", "backfill"};
    table.add_text("ACTIVITY", [&](std::size_t n) { return tasks[static_cast<int>(activities[n].task)]; });
    Table finished = with_dates(table.finish(), calendar);
    if (!panel.has_network) return finished;
    TableBuilder places("", activities.size());
    places.add_all("HEADING FROM_CHAINAGE TO_CHAINAGE", [&](std::size_t n) {
        if (activities[n].segment < 0 || panel.segments[activities[n].segment].heading < 0)
            return std::vector{absent, absent, absent};
        const Segment& segment = panel.segments[activities[n].segment];
        return std::vector{segment.heading + 1.0, segment.start, segment.end};
    });
    std::ranges::move(places.finish().columns, std::back_inserter(finished.columns));
    return finished;
}

Table by_period(const Panel& panel, const Simulator& simulator, const std::vector<FeedField>& fields,
                const Calendar& calendar) {
    struct Period {
        double cash = 0, discounted = 0, tonnes = 0;
        std::vector<double> graded;
        std::vector<std::map<double, double>> tonnes_by_code;
    };
    const double count = std::ceil(simulator.clock().feed_end / calendar.period_days - 1e-9);
    if (count > 1e5)
        throw InputError(
            "sequence: the schedule would last {:.0f} periods; check the rates, or lengthen sequence.period", count);
    std::vector periods(static_cast<std::size_t>(count), Period{0, 0, 0, std::vector<double>(fields.size()),
                                                                std::vector<std::map<double, double>>(fields.size())});
    const auto add_ore = [&](double tonnes, const std::vector<double>& grades, Period& period) {
        period.tonnes += tonnes;
        for (std::size_t g = 0; g < grades.size(); ++g) {
            if (!fields[g].is_category)
                period.graded[g] += tonnes * grades[g];
            else if (!is_absent(grades[g]))
                period.tonnes_by_code[g][grades[g]] += tonnes;
        }
    };
    for (const Activity& activity : simulator.activities()) {
        if (activity.end == activity.start) {  // an opening
            Period& period =
                periods[std::min(periods.size() - 1, static_cast<std::size_t>(activity.start / calendar.period_days))];
            period.cash += activity.cash;
            period.discounted += activity.cash * simulator.discount(activity.start, activity.end);
            continue;
        }
        for (auto n = static_cast<int>(activity.start / calendar.period_days);
             n < count && n * calendar.period_days < activity.end; ++n) {
            const double start = std::max(activity.start, n * calendar.period_days),
                         end = std::min(activity.end, (n + 1) * calendar.period_days),
                         share = (end - start) / (activity.end - activity.start);
            periods[n].cash += share * activity.cash;
            periods[n].discounted += share * activity.cash * simulator.discount(start, end);
            if (activity.task == Task::extraction) {
                const Stope& stope = panel.stopes[activity.stope];
                add_ore(share * stope.tonnes / panel.parts(), stope.grades, periods[n]);
            } else if (activity.segment >= 0) {
                const Segment& segment = panel.segments[activity.segment];
                add_ore(share * segment.ore_tonnes, segment.grades, periods[n]);
            }
        }
    }
    TableBuilder table("periods", periods.size());
    table.add_all("PERIOD START END CASH DISCOUNTED TONNES", [&](std::size_t n) {
        const auto before = static_cast<double>(n);
        return std::vector{before + 1,      before * calendar.period_days, (before + 1) * calendar.period_days,
                           periods[n].cash, periods[n].discounted,         periods[n].tonnes};
    });
    for (std::size_t g = 0; g < fields.size(); ++g)
        table.add_grade(fields[g].name, [&](std::size_t n) {
            if (!fields[g].is_category) return periods[n].graded[g] / periods[n].tonnes;
            const std::map<double, double>& codes = periods[n].tonnes_by_code[g];
            return codes.empty()
                       ? absent
                       : std::ranges::max_element(codes, {}, [](const auto& each) { return each.second; })->first;
        });
    return with_dates(table.finish(TableBuilder::Clash::exact), calendar);
}

}  // namespace

std::vector<Table> schedule_tables(const Panel& panel, const Order& order, const std::vector<FeedField>& fields,
                                   const Calendar& calendar) {
    Simulator simulator(panel);
    simulator.play(order);
    return {stopes_in_order(panel, simulator, calendar), all_activities(panel, simulator, calendar),
            by_period(panel, simulator, fields, calendar)};
}

}  // namespace stopewright::sequencing
