#include "exporters/tables/cash_workbook.h"

#include <cmath>

#include "core/foundation/base/text.h"
#include "core/foundation/model/economics.h"
#include "exporters/tables/period_sheet.h"

namespace stopewright {
namespace {

using Style = SheetCell::Style;

void add_titles(CellSheet& sheet, std::initializer_list<std::string> titles) {
    if (!sheet.rows.empty()) sheet.rows.emplace_back();
    std::vector<SheetCell>& row = sheet.rows.emplace_back();
    for (const std::string& title : titles) row.push_back({.style = Style::heading, .text = title});
}

SheetCell worked_out(Style style, double number, std::string formula, std::string name = "") {
    return {.style = style, .number = number, .formula = std::move(formula), .name = std::move(name)};
}

SheetCell named_input(double number, std::string name, Style style = Style::exact) {
    return worked_out(style, number, "", std::move(name));
}

std::string title_of(int line) { return std::string(Cash::names[line]); }
std::string title_of(const MetalAccount& metal) { return fmt::format("{} milled ({})", metal.field, metal.unit); }

// Each sheet refers only to those before it, but for the tax, which the cash flow takes back.
class CashWorkbook {
public:
    explicit CashWorkbook(const Accounts& accounts)
        : accounts_(accounts), finance_(accounts.overheads.finance), periods_(static_cast<int>(accounts.cash.size())) {
        add_rates();
        add_metals();
        add_overheads();
        add_production();
        add_cash_before_tax();
        add_tax();
        add_cash_after_tax();
        add_returns();
        add_summary_of_returns();
        add_summary_of_costs();
    }

    std::vector<Sheet> sheets() const {
        return {summary_, cash_.sheet(), inputs_, production_.sheet(), tax_.sheet(), returns_.sheet()};
    }

private:
    void add_input(std::string label, SheetCell cell) {
        inputs_.rows.push_back({{.text = std::move(label)}, std::move(cell)});
    }

    void add_rates() {
        const Economics economics = accounts_.economics.value_or(Economics());
        add_titles(inputs_, {"Input", "Value"});
        add_input("Discount rate, a year", named_input(accounts_.discount_rate, "discount_rate", Style::percent));
        add_input("Periods in a year", named_input(accounts_.overheads.periods_a_year, "periods_a_year"));
        add_input("Last period of the mine's life", named_input(accounts_.life, "last_period"));
        if (accounts_.economics) {
            add_input("Royalty", named_input(economics.royalty, "royalty_share", Style::percent));
            add_input("Sustaining cost, for 1 " + accounts_.mass_unit,
                      named_input(economics.sustaining_per_tonne, "sustaining_cost"));
        }
        add_input("Rehandling cost, for 1 " + accounts_.mass_unit,
                  named_input(accounts_.rehandling_cost, "rehandling_cost"));
        add_input("Closure", named_input(finance_.closure, "closure_cost", Style::money));
        add_input("Tax rate", named_input(finance_.tax.value_or(Tax()).rate, "tax_rate", Style::percent));
        add_input("Periods of depreciation",
                  named_input(periods_of_depreciation(accounts_.overheads), "depreciation_periods"));
        add_input("Tax losses brought forward", named_input(finance_.tax_losses, "opening_losses", Style::money));
        add_input("Earlier capital still to write off",
                  named_input(earlier_capital_left(accounts_.overheads), "earlier_capital", Style::money));
        if (finance_.rate)
            add_input("The mine's rate, in ore a year", named_input(*finance_.rate, "mine_rate", Style::money));
    }

    void add_metals() {
        if (!accounts_.metals.empty()) add_titles(inputs_, {"Metal", "Recovery", "Price after refining", "For one"});
        for (int number = 1; const MetalAccount& metal : accounts_.metals) {
            inputs_.rows.push_back({{.text = metal.field},
                                    named_input(metal.recovery, fmt::format("recovery_{}", number), Style::percent),
                                    named_input(metal.price, fmt::format("price_{}", number)),
                                    {.text = metal.unit}});
            ++number;
        }
    }

    void add_item(const Overheads::Item& item, const std::string& name) {
        const std::size_t row = inputs_.rows.size() + 1;
        const NamedCost& cost = item.given;
        const std::string formula =
            cost.at_rate ? fmt::format("B{0}*(mine_rate/C{0})^D{0}", row) : fmt::format("B{}", row);
        inputs_.rows.push_back({{.text = cost.name},
                                {.style = Style::money, .number = cost.cost},
                                {.style = Style::money, .number = cost.at_rate.value_or(absent)},
                                {.style = Style::exact, .number = cost.at_rate ? cost.exponent : absent},
                                worked_out(Style::money, item.amount, formula, name)});
    }

    void add_overheads() {
        const Overheads& overheads = accounts_.overheads;
        if (!overheads.yearly.empty())
            add_titles(inputs_, {"Yearly cost", "Given", "At the rate of", "Exponent", "At the mine's rate"});
        for (const Overheads::Item& item : overheads.yearly)
            add_item(item, yearly_terms_.emplace_back(fmt::format("yearly_{}", yearly_terms_.size() + 1)));
        if (!overheads.capital.empty())
            add_titles(inputs_, {"Capital", "Given", "At the rate of", "Exponent", "At the mine's rate", "First period",
                                 "Last period"});
        for (int number = 1; const Overheads::Item& item : overheads.capital) {
            add_item(item, fmt::format("capital_{}", number));
            inputs_.rows.back().push_back(
                named_input(item.given.first_period - finance_.periods_passed, fmt::format("first_{}", number)));
            inputs_.rows.back().push_back(
                named_input(item.given.last_period - finance_.periods_passed, fmt::format("last_{}", number)));
            ++number;
        }
    }

    void add_production() {
        production_.add({"ORE_TONNES", [&](int period) { return accounts_.milled[period]; }});
        production_.add({"FROM_STOCKPILE", [&](int period) { return accounts_.reclaimed[period]; }});
        for (const MetalAccount& metal : accounts_.metals)
            production_.add({.title = title_of(metal),
                             .number = [&](int period) { return metal.milled[period]; },
                             .style = Style::decimals});
    }

    std::string formula_of_revenue(int period) const {
        std::vector<std::string> terms;
        for (const MetalAccount& metal : accounts_.metals)
            terms.push_back(
                fmt::format("{0}*recovery_{1}*price_{1}", production_.cell(title_of(metal), period), terms.size() + 1));
        return joined(terms, "+");
    }

    std::string formula_of_capital(const std::string& period) const {
        std::string formula;
        for (std::size_t number = 1; number <= accounts_.overheads.capital.size(); ++number)
            formula += fmt::format("-MAX(0,MIN({0},last_{1})-MAX({0},first_{1})+1)*capital_{1}/(last_{1}-first_{1}+1)",
                                   period, number);
        return formula;
    }

    // Empty for a line that is summed over the plan's tasks, which tasks.csv lists.
    std::string formula_of_line(int line, int period) const {
        const std::string number = cash_.own("PERIOD", period);
        const bool has_rates = accounts_.economics.has_value();
        if (line == Cash::revenue) return formula_of_revenue(period);
        if (line == Cash::royalty && has_rates) return "-royalty_share*" + cash_.own("REVENUE", period);
        if (line == Cash::sustaining && has_rates) return "-sustaining_cost*" + production_.cell("ORE_TONNES", period);
        if (line == Cash::rehandling) return "-rehandling_cost*" + production_.cell("FROM_STOCKPILE", period);
        if (line == Cash::yearly && !yearly_terms_.empty())
            return fmt::format("-IF({}<=last_period,({})/periods_a_year,0)", number, joined(yearly_terms_, "+"));
        if (line == Cash::capital) return formula_of_capital(number);
        if (line == Cash::closure && accounts_.overheads.closing_period(accounts_.life))
            return fmt::format("-IF({}=MAX(1,last_period),closure_cost,0)", number);
        return "";
    }

    void add_cash_before_tax() {
        for (int line = 0; line < Cash::line_count; ++line)
            cash_.add({title_of(line), [&](int period) { return accounts_.cash[period][line]; },
                       [&](int period) { return formula_of_line(line, period); }});
        cash_.add({"PRE_TAX", [&](int period) { return accounts_.cash[period].total(); },
                   [&](int period) {
                       return fmt::format("SUM({}:{})", cash_.own(title_of(0), period),
                                          cash_.own(title_of(Cash::line_count - 1), period));
                   }});
    }

    // Equal parts of the capital of the last so many periods; and from the mine's last period on, all that is left.
    std::string formula_of_depreciation(int period) const {
        const std::string number = tax_.own("PERIOD", period), spent = cash_.range("CAPITAL", 0, period);
        const std::string equal_parts =
            fmt::format("{}-SUMIF({},\">\"&({}-depreciation_periods),{})/depreciation_periods",
                        tax_.own("OF_EARLIER_CAPITAL", period), cash_.range("PERIOD", 0, period), number, spent);
        const std::string written_off =
            period == 0 ? ""
                        : fmt::format("-SUM({}:{})", tax_.own("DEPRECIATION", 0), tax_.own("DEPRECIATION", period - 1));
        return fmt::format("IF({}<last_period,{},earlier_capital-SUM({}){})", number, equal_parts, spent, written_off);
    }

    void add_tax() {
        const auto add = [&](const char* title, double TaxPeriod::*figure,
                             const std::function<std::string(int)>& formula) {
            tax_.add({title, [&](int period) { return accounts_.tax[period].*figure; }, formula,
                      figure != &TaxPeriod::losses_carried});
        };
        const auto losses_before = [&](int period) {
            return period == 0 ? "opening_losses" : tax_.own("LOSSES_CARRIED", period - 1);
        };
        add("BEFORE_CAPITAL", &TaxPeriod::before_capital,
            [&](int period) { return cash_.cell("PRE_TAX", period) + "-" + cash_.cell("CAPITAL", period); });
        tax_.add({"OF_EARLIER_CAPITAL",
                  [&](int period) { return depreciation_of_earlier_capital(accounts_.overheads, period); }});
        add("DEPRECIATION", &TaxPeriod::depreciation, [&](int period) { return formula_of_depreciation(period); });
        add("PROFIT", &TaxPeriod::profit,
            [&](int period) { return tax_.own("BEFORE_CAPITAL", period) + "-" + tax_.own("DEPRECIATION", period); });
        add("LOSSES_CARRIED", &TaxPeriod::losses_carried,
            [&](int period) { return fmt::format("MAX(0,{}-{})", losses_before(period), tax_.own("PROFIT", period)); });
        add("TAXABLE", &TaxPeriod::taxable,
            [&](int period) { return fmt::format("MAX(0,{}-{})", tax_.own("PROFIT", period), losses_before(period)); });
        add("TAX", &TaxPeriod::tax, [&](int period) { return "tax_rate*" + tax_.own("TAXABLE", period); });
    }

    void add_cash_after_tax() {
        const std::vector<double> after_tax = accounts_.after_tax();
        cash_.add({"TAX", [&](int period) { return -accounts_.tax[period].tax; },
                   [&](int period) { return "-" + tax_.cell("TAX", period); }});
        cash_.add({"POST_TAX", [&](int period) { return after_tax[period]; },
                   [&](int period) { return cash_.own("PRE_TAX", period) + "+" + cash_.own("TAX", period); }});
    }

    double discount_of(int period) const {
        return std::pow(1 + accounts_.discount_rate, -1.0 * period / accounts_.overheads.periods_a_year);
    }

    // `title` is of the column of the cash flow that has these figures.
    void add_returns_of(const std::string& title, const std::vector<double>& figures) {
        std::vector<double> so_far(figures.size());
        std::partial_sum(figures.begin(), figures.end(), so_far.begin());
        returns_.add({title + "_TODAY", [&](int period) { return figures[period] * discount_of(period); },
                      [&](int period) { return cash_.cell(title, period) + "*" + returns_.own("DISCOUNT", period); }});
        returns_.add({title + "_SO_FAR", [&](int period) { return so_far[period]; },
                      [&](int period) { return fmt::format("SUM({})", cash_.range(title, 0, period)); }, false});

        // The moment, in periods from the start, at which the running total passes 0.
        const auto passes_at = [&](int period) {
            const bool passes = period > 0 && so_far[period - 1] < 0 && so_far[period] >= 0;
            return passes ? period - so_far[period - 1] / figures[period] : 0;
        };
        const auto formula = [&](int period) {
            if (period == 0) return std::string();
            return fmt::format("IF(AND({0}<0,{1}>=0),{2}-1-{0}/{3},0)", returns_.own(title + "_SO_FAR", period - 1),
                               returns_.own(title + "_SO_FAR", period), returns_.own("PERIOD", period),
                               cash_.cell(title, period));
        };
        returns_.add({title + "_PAID_BACK", passes_at, formula, false, Style::decimals});
    }

    void add_returns() {
        returns_.add({"DISCOUNT", [&](int period) { return discount_of(period); },
                      [&](int period) {
                          return fmt::format("(1+discount_rate)^((1-{})/periods_a_year)",
                                             returns_.own("PERIOD", period));
                      },
                      false, Style::decimals});
        add_returns_of("PRE_TAX", accounts_.before_tax());
        add_returns_of("POST_TAX", accounts_.after_tax());
    }

    // One cell for each row of the summary of returns.
    std::vector<SheetCell> summary_of(const std::string& title, const Returns& returns, const std::string& name) const {
        std::vector cells{worked_out(Style::money, returns.npv, returns_.total(title + "_TODAY"), name),
                          worked_out(Style::money, returns.cash, cash_.total(title)), SheetCell{.text = "none"},
                          SheetCell{.text = "never"}};
        if (const std::optional<double> rate = returns.rate_of_return) {
            // IRR() needs a guess, and is for one period.
            const double guess = std::pow(1 + *rate, 1.0 / accounts_.overheads.periods_a_year) - 1;
            cells[2] = worked_out(Style::percent, *rate,
                                  fmt::format("(1+IRR({},{:.4f}))^periods_a_year-1", cash_.all(title), guess));
        }
        if (returns.payback_years)
            cells[3] = worked_out(Style::decimals, *returns.payback_years,
                                  fmt::format("IF({}<0,\"never\",MAX({})/periods_a_year)", cash_.total(title),
                                              returns_.all(title + "_PAID_BACK")));
        return cells;
    }

    void add_summary_of_returns() {
        const std::vector before = summary_of("PRE_TAX", accounts_.returns_before_tax(), "npv_before_tax");
        const std::vector after = summary_of("POST_TAX", accounts_.returns_after_tax(), "npv_after_tax");
        add_titles(summary_, {"Returns", "Before tax", "After tax"});
        for (std::size_t row = 0;
             const char* label : {"NPV", "Cash, not discounted", "Rate of return, a year", "Payback, in years"}) {
            summary_.rows.push_back({{.text = label}, before[row], after[row]});
            ++row;
        }
    }

    void add_summary_of_costs() {
        const std::string all_in = fmt::format("({}-{})", cash_.total("REVENUE"), cash_.total("PRE_TAX"));
        const std::string operating = fmt::format("({}+{}+{})", all_in, cash_.total("CAPITAL"), cash_.total("CLOSURE"));
        const auto add = [&](const std::string& label, const UnitCost& cost, const std::string& times) {
            summary_.rows.push_back({{.text = label},
                                     worked_out(Style::decimals, cost.operating, operating + times),
                                     worked_out(Style::decimals, cost.all_in, all_in + times)});
        };
        if (const std::optional<UnitCost> cost = accounts_.cost_per_tonne()) {
            add_titles(summary_, {"Cost of", "Operating", "With capital and closure"});
            add(fmt::format("1 {} milled", accounts_.mass_unit), *cost, "/" + production_.total("ORE_TONNES"));
        }
        for (std::size_t n = 0; n < accounts_.metals.size(); ++n)
            if (const std::optional<UnitCost> cost = accounts_.cost_of(accounts_.metals[n]))
                add(fmt::format("1 {} of {} recovered, with costs shared by revenue", accounts_.metals[n].unit,
                                accounts_.metals[n].field),
                    *cost, fmt::format("*price_{}/{}", n + 1, cash_.total("REVENUE")));
        add_titles(summary_, {"Notes"});
        for (const char* note :
             {"Cash in period 1 is not discounted.", "Figures without a formula are sums over the tasks in tasks.csv.",
              "A change to the inputs changes these figures, but not the stopes or the plan."})
            summary_.rows.push_back({{.text = note}});
    }

    const Accounts& accounts_;
    const Finance& finance_;
    int periods_;
    std::vector<std::string> yearly_terms_;  // the names of the cells of the yearly costs
    CellSheet summary_{"Summary"}, inputs_{"Inputs"};
    PeriodSheet production_{"Production", periods_}, cash_{"Cash flow", periods_}, tax_{"Tax", periods_},
        returns_{"Returns", periods_};
};

}  // namespace

void write_cash_workbook(const Path& path, const Accounts& accounts) {
    write_workbook(path, CashWorkbook(accounts).sheets());
}

}  // namespace stopewright
