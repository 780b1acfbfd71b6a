#include "plugin/strategy/case_records.h"

#include "core/foundation/base/text.h"

namespace stopewright::strategy {
namespace {

double discount_in(const Accounts& accounts, std::size_t period) {
    return std::pow(1 + accounts.discount_rate, -static_cast<double>(period) / accounts.overheads.periods_a_year);
}

const Table& table_named(const ScheduleReport& plan, std::string_view name) {
    return *std::ranges::find(plan.tables, name, &Table::source);
}

// A limit on the ore that leaves the mine holds a tonne back just as one on the mill does.
std::vector<double> mill_prices_of(const ScheduleReport& plan) {
    const Accounts& accounts = plan.accounts.value();
    const Table& limits = table_named(plan, "limits");
    std::vector<double> prices(accounts.life);
    for (std::size_t row = 0; row < limits.rows; ++row) {
        const std::string name = limits.column("LIMIT").text(row);
        const auto period = static_cast<std::size_t>(limits.column("PERIOD")[row]) - 1;
        const double price = limits.column("PRICE")[row];
        const bool is_on_ore = same_letters(name, "ORE_TONNES.max") || same_letters(name, "MINED_ORE.max");
        if (is_on_ore && period < prices.size() && price > 0) prices[period] += price / discount_in(accounts, period);
    }
    return prices;
}

// The revenue of a period before the costs of refining, which do not go with the price.
double sales_in(const Accounts& accounts, std::size_t period) {
    const std::vector<Metal>& priced = accounts.economics.value().metals;
    double sales = accounts.cash[period][Cash::revenue];
    for (const MetalAccount& metal : accounts.metals)
        for (const Metal& given : priced)
            if (same_letters(given.field, metal.field))
                sales += metal.milled[period] * metal.recovery * (given.price - metal.price);
    return sales;
}

void add_response_to_price(const Accounts& accounts, PlanRecord& record) {
    const Economics& economics = accounts.economics.value();
    if (!takes_costs(economics)) return;
    double sales = 0, present_sales = 0;
    for (std::size_t period = 0; period < accounts.cash.size(); ++period) {
        sales += sales_in(accounts, period);
        present_sales += sales_in(accounts, period) * discount_in(accounts, period);
    }
    const double revenue = accounts.total()[Cash::revenue];
    record.npv_by_price = (1 - economics.royalty) * present_sales;
    record.revenue_by_price = revenue > 0 ? sales / revenue : 1;
}

void add_what_is_milled(const Results& results, PlanRecord& record) {
    const Table steps = scheduled_table(results.ledger(), results.schedule.value().ore.value());
    constexpr std::size_t first_grade = 4;  // after the step, its meaning, the volume and the tonnes
    std::size_t scheduled = 0;
    while (steps.column("STEP").text(scheduled) != "SCHEDULED") ++scheduled;
    record.tonnes = steps.columns[first_grade - 1][scheduled];
    for (std::size_t column = first_grade; const Column* field : results.ledger().fields)
        record.grades.emplace_back(field->name, steps.columns[column++][scheduled]);
}

Vec3 across_strike_of(const Ledger& ledger, std::size_t stope) {
    Vec3 axis;
    axis[ledger.axes_of(stope).across] = 1;
    return ledger.problem_of_stope(stope).site().framework.to_world.placement().turn(axis);
}

}  // namespace

std::vector<std::string> fields_of(const Grades& grades) {
    std::vector<std::string> fields;
    for (const auto& grade : grades) fields.push_back(grade.first);
    return fields;
}

double grade_among(const Grades& grades, const std::string& field) {
    const auto found = std::ranges::find(grades, field, &Grades::value_type::first);
    return found != grades.end() ? found->second : absent;
}

std::vector<planning::StopeTurn> PlanRecord::order() const {
    std::vector<planning::StopeTurn> found;
    for (const Turn& turn : turns) found.push_back({world_point(turn.box.centre()), turn.order});
    return found;
}

DesignRecord design_record_of(const Results& results) {
    DesignRecord record{.cut_short = results.design.cut_short};
    for (const Stope& stope : results.design.stopes) {
        record.stopes.push_back({stope.name, coordinates(stope.solid), stope.value, stope.tonnes});
        for (const Column* field : results.ledger().fields)
            record.stopes.back().grades.emplace_back(field->name, stope.grades.at(field->name));
    }
    return record;
}

PlanRecord plan_record_of(const Results& results) {
    const ScheduleReport& plan = results.schedule.value();
    const Accounts& accounts = plan.accounts.value();
    PlanRecord record{.npv = plan.npv,
                      .bound = plan.bound,
                      .years = static_cast<double>(accounts.life) / accounts.overheads.periods_a_year,
                      .mill_prices = mill_prices_of(plan),
                      .cut_short = results.design.cut_short};
    if (record.cut_short.empty() && plan.stop_reason == StopReason::time_limit)
        record.cut_short = "the search for the plan was not finished";
    add_what_is_milled(results, record);
    add_response_to_price(accounts, record);
    const Table& periods = table_named(plan, "periods");
    for (std::size_t period = 0; period < periods.rows; ++period) record.metres += periods.column("METRES")[period];

    const Column &order = results.table.column("ORDER"), &period = results.table.column("PERIOD");
    const Column& width = results.table.column("SAVGWID");
    for (std::size_t n = 0; n < results.design.stopes.size(); ++n) {
        const Stope& stope = results.design.stopes[n];
        record.turns.push_back({.box = bounds(coordinates(stope.solid).points),
                                .to_wall = across_strike_of(results.ledger(), n) * (width[n] / 2),
                                .tonnes = stope.tonnes,
                                .order = static_cast<int>(order[n]),
                                .period = static_cast<int>(period[n]),
                                .level = results.ledger().layout.stopes[n].level,
                                .zone = stope.job_zone});
    }
    return record;
}

}  // namespace stopewright::strategy
