#include "plugin/planning/plan_risk.h"

#include "core/accounts/entries.h"
#include "core/foundation/base/parallel.h"
#include "core/schedule/plan/plan_accounts.h"
#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

// Tonnes of one row of the model that a task sends to the mill. They are negative for what a heading takes first.
struct RowMilled {
    std::uint32_t row = 0;
    int task = 0;
    double tonnes = 0;
};

std::vector<RowMilled> rows_milled_by(const Network& network, const planning::MinePlan& plan) {
    const Ledger& ledger = *network.design.ledger;
    const Site& site = ledger.site();
    struct Drawn {
        int task = 0;
        double share = 0;  // of the stope's rock
    };
    std::vector<Drawn> stopes(network.design.stopes.size());
    std::vector<RowMilled> rows;
    for (int task = 0; task < std::ssize(plan.activities); ++task) {
        const Activity& activity = network.activities[plan.activities[task]];
        if (plan.planned.starts[task] == planning::never) continue;
        if (activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore) {
            const PlacedStope& stope = ledger.layout.stopes[activity.stope];
            stopes[activity.stope] = {task, stope.left.ore * site.zones[stope.zone].limits.mining_recovery};
        }
        for (const Take& take : (*network.entries)[plan.activities[task]].ore_rows)
            rows.push_back({take.row, task, take.volume * site.rock.density(take.row)});
    }
    const auto add_of_stopes = [&](std::span<const Take> takes, double sign) {
        for (const Take& take : takes)
            if (const Drawn& drawn = stopes[take.solid]; drawn.share > 0)
                rows.push_back({take.row, drawn.task, sign * drawn.share * take.volume * site.rock.density(take.row)});
    };
    add_of_stopes(ledger.evaluation.takes, 1);
    if (ledger.by_headings) add_of_stopes(ledger.by_headings->from_stopes, -1);
    return rows;
}

// Revenue, or a metal, in each period.
struct MilledFigure {
    std::string name;
    std::vector<double> estimated;
    std::vector<std::vector<double>> simulated;  // by simulation, and then by period
};

class PlanSimulator {
public:
    PlanSimulator(const Network& network, const planning::MinePlan& plan)
        : network_(network),
          plan_(plan),
          sums_(plan.programme, plan.planned.starts),
          rows_(rows_milled_by(network, plan)),
          opening_(entry_of_opening_stock(*network.design.ledger)) {}

    // `departure` is of a tonne of a row in a simulation.
    MilledFigure simulate(std::string name, const std::function<double(const BookEntry&)>& estimate,
                          const std::function<double(std::size_t, std::size_t)>& departure) const {
        std::vector<double> by_task;
        for (const int activity : plan_.activities) by_task.push_back(estimate((*network_.entries)[activity]));
        MilledFigure figure{std::move(name), sums_.as_milled(by_task, estimate(opening_)), {}};
        figure.simulated.resize(network_.design.ledger->site().rock.simulation_count());
        in_parallel(figure.simulated.size(), [&](std::size_t simulation) {
            std::vector<double> own = by_task;
            for (const RowMilled& milled : rows_) own[milled.task] += milled.tonnes * departure(milled.row, simulation);
            figure.simulated[simulation] = sums_.as_milled(own, estimate(opening_));
        });
        return figure;
    }

private:
    const Network& network_;
    const planning::MinePlan& plan_;
    planning::PeriodSums sums_;
    std::vector<RowMilled> rows_;
    BookEntry opening_;
};

// Revenue comes first.
std::vector<MilledFigure> simulated_figures(const Network& network, const planning::MinePlan& plan) {
    const Ledger& ledger = *network.design.ledger;
    const Rock& rock = ledger.site().rock;
    const PlanSimulator simulator(network, plan);
    std::vector<MilledFigure> figures{simulator.simulate(
        "REVENUE", [](const BookEntry& entry) { return entry.cash[Cash::revenue]; },
        [&](std::size_t row, std::size_t simulation) { return rock.departure(row, simulation).revenue; })};
    for (const ReportedMetal& metal : reported_metals(ledger)) {
        const Column& field = *ledger.fields[metal.field];
        const auto is_of_it = [&](const SimulatedField& each) { return &ledger.site().field(each.field) == &field; };
        if (std::ranges::none_of(ledger.problem.rules().simulations, is_of_it)) continue;
        figures.push_back(simulator.simulate(
            field.name + "_METAL",
            [&](const BookEntry& entry) { return metal.content * entry.ore.graded_in(metal.field); },
            [&](std::size_t row, std::size_t simulation) {
                return metal.content * rock.departure_in(field, row, simulation);
            }));
    }
    return figures;
}

Table table_by_simulation(std::span<const MilledFigure> figures, std::span<const double> npvs) {
    TableBuilder table("risk", npvs.size());
    table.add("SIMULATION", [](std::size_t n) { return static_cast<double>(n + 1); });
    table.add("NPV", [&](std::size_t n) { return tidy(npvs[n]); });
    for (const MilledFigure& figure : figures)
        table.add(figure.name, [&](std::size_t n) {
            return tidy(std::accumulate(figure.simulated[n].begin(), figure.simulated[n].end(), 0.0));
        });
    return table.finish();
}

Table table_by_period(std::span<const MilledFigure> figures, std::size_t periods) {
    constexpr std::array<std::pair<const char*, double>, 5> quantiles{
        {{"_MIN", 0}, {"_P10", 0.1}, {"_P50", 0.5}, {"_P90", 0.9}, {"_MAX", 1}}};
    TableBuilder table("risk_periods", periods);
    table.add("PERIOD", [](std::size_t period) { return static_cast<double>(period + 1); });
    for (const MilledFigure& figure : figures) {
        std::vector<Spread> spreads;
        for (std::size_t period = 0; period < periods; ++period) {
            std::vector<double> outcomes;
            for (const std::vector<double>& by_period : figure.simulated) outcomes.push_back(by_period[period]);
            spreads.emplace_back(std::move(outcomes));
        }
        table.add(figure.name, [&](std::size_t period) { return tidy(figure.estimated[period]); });
        for (const auto& quantile : quantiles)
            table.add(figure.name + quantile.first,
                      [&](std::size_t period) { return tidy(spreads[period].quantile(quantile.second)); });
    }
    return table.finish();
}

}  // namespace

void add_risk(const Network& network, const planning::MinePlan& plan, ScheduleReport& report) {
    const Problem& problem = network.design.ledger->problem;
    if (problem.rules().simulations.empty()) return;
    const std::vector<MilledFigure> figures = simulated_figures(network, plan);
    const MilledFigure& revenue = figures[0];
    std::vector<double> npvs;
    for (const std::vector<double>& by_period : revenue.simulated) {
        double gain = 0;
        for (std::size_t period = 0; period < by_period.size(); ++period)
            gain += (by_period[period] - revenue.estimated[period]) * std::pow(plan.programme.discount, period);
        npvs.push_back(report.npv + (1 - problem.economics().royalty) * gain);
    }
    report.tables.push_back(table_by_simulation(figures, npvs));
    report.tables.push_back(table_by_period(figures, report.accounts.value().life));
    report.simulated_npvs = Spread(std::move(npvs));
}

}  // namespace stopewright
