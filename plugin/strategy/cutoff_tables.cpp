#include "plugin/strategy/cutoff_tables.h"

#include "core/foundation/geometry/point_index.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright::strategy {
namespace {

// That of the place nearest to the middle of each stope.
std::vector<double> cutoff_of_each_stope(const PlanRecord& plan, const DesignCutoff& cutoff) {
    std::vector<double> cutoffs(plan.turns.size(), cutoff.value);
    if (cutoff.places.empty()) return cutoffs;
    std::vector<Vec3> points;
    for (const DesignCutoff::Place& place : cutoff.places) points.push_back(coordinates(place.at));
    const PointIndex index(std::move(points));
    for (std::size_t n = 0; n < cutoffs.size(); ++n)
        cutoffs[n] = tidy(cutoff.value + cutoff.places[index.nearest(plan.turns[n].box.centre())].added);
    return cutoffs;
}

// Some of the stopes that the plan mines.
struct MinedStopes {
    double count = 0, tonnes = 0, tonnes_times_cutoff = 0;
    Interval periods{infinity, -infinity};

    void add(const PlanRecord::Turn& turn, double cutoff) {
        ++count;
        tonnes += turn.tonnes;
        tonnes_times_cutoff += turn.tonnes * cutoff;
        periods = {std::min<double>(periods.low, turn.period), std::max<double>(periods.high, turn.period)};
    }
    double mean_cutoff() const { return tonnes > 0 ? tidy(tonnes_times_cutoff / tonnes) : absent; }
};

Table cutoffs_by_period(const PlanRecord& plan, std::span<const double> cutoffs, const CutoffFormula& formula) {
    std::vector<MinedStopes> begun(plan.mill_prices.size());
    for (std::size_t n = 0; n < cutoffs.size(); ++n)
        if (plan.turns[n].period > 0) begun.at(plan.turns[n].period - 1).add(plan.turns[n], cutoffs[n]);
    TableBuilder table("cutoffs", begun.size());
    table.add_all("PERIOD CUTOFF STOPES TONNES MILL_PRICE CUTOFF_BY_PRICE", [&](std::size_t n) {
        return std::vector{
            static_cast<double>(n + 1), begun[n].mean_cutoff(),    begun[n].count,
            tidy(begun[n].tonnes),      tidy(plan.mill_prices[n]), tidy(formula.for_price(plan.mill_prices[n]))};
    });
    return table.finish();
}

Table cutoffs_by_level(const PlanRecord& plan, std::span<const double> cutoffs) {
    using Level = std::pair<std::string, int>;  // of a zone
    std::map<Level, MinedStopes> by_level;
    for (std::size_t n = 0; n < cutoffs.size(); ++n)
        if (const PlanRecord::Turn& turn = plan.turns[n]; turn.period > 0)
            by_level[{turn.zone, turn.level}].add(turn, cutoffs[n]);
    const std::vector<std::pair<Level, MinedStopes>> levels(by_level.begin(), by_level.end());
    TableBuilder table("cutoffs_by_level", levels.size());
    table.add_text("ZONE", [&](std::size_t n) { return levels[n].first.first; });
    table.add_all("LEVELID CUTOFF STOPES TONNES FIRST_PERIOD LAST_PERIOD", [&](std::size_t n) {
        const MinedStopes& mined = levels[n].second;
        return std::vector{static_cast<double>(levels[n].first.second),
                           mined.mean_cutoff(),
                           mined.count,
                           tidy(mined.tonnes),
                           mined.periods.low,
                           mined.periods.high};
    });
    return table.finish();
}

}  // namespace

void add_cutoff_tables(Results& results, StrategyReport& report) {
    const Problem& problem = results.ledger().problem;
    const PlanRecord plan = plan_record_of(results);
    const std::vector<double> cutoffs = cutoff_of_each_stope(plan, problem.rules().design_cutoff.value());
    report.tables.push_back(cutoffs_by_period(plan, cutoffs, CutoffFormula(problem)));
    report.tables.push_back(cutoffs_by_level(plan, cutoffs));
    free_the_name(results.table, "DESIGN_CUTOFF");
    results.table.columns.push_back(number_column("DESIGN_CUTOFF", cutoffs));
}

}  // namespace stopewright::strategy
