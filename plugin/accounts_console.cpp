#include "plugin/accounts_console.h"

#include "core/foundation/base/text.h"
#include "plugin/console.h"

namespace stopewright {
namespace {

void add_returns_column(const std::string& title, const Returns& returns, std::vector<std::vector<std::string>>& rows) {
    rows[0].push_back(title);
    rows[1].push_back(grouped(returns.cash));
    rows[2].push_back(grouped(returns.npv));
    rows[3].push_back(returns.rate_of_return ? fmt::format("{:.1f} %", 100 * *returns.rate_of_return) : "none");
    rows[4].push_back(returns.payback_years ? fmt::format("{:.1f}", *returns.payback_years) : "never");
}

void say_unit_costs(const Accounts& accounts) {
    std::vector<std::vector<std::string>> rows{{"Cost of", "Operating", "With capital and closure"}};
    const auto add = [&](std::string label, const std::optional<UnitCost>& cost) {
        if (cost) rows.push_back({std::move(label), with_decimals(cost->operating, 2), with_decimals(cost->all_in, 2)});
    };
    add("  1 " + accounts.mass_unit + " milled", accounts.cost_per_tonne());
    for (const MetalAccount& metal : accounts.metals)
        add(fmt::format("  1 {} of {}", metal.unit, metal.field), accounts.cost_of(metal));
    if (rows.size() == 1) return;
    say_table(rows);
    if (accounts.metals.size() > 1) say("The metals share the costs as they do the revenue.");
    say("");
}

}  // namespace

void say_cash_totals(const Accounts& accounts) {
    const Cash total = accounts.total();
    std::vector<std::vector<std::string>> rows;
    for (int line = 0; line < Cash::line_count; ++line) {
        const std::string_view name = Cash::names[line];
        const std::string label = "  " + std::string(1, name[0]) + replaced(lower_case(name.substr(1)), "_", " ");
        if (std::abs(total[line]) >= 0.5) rows.push_back({label, grouped(total[line])});
    }
    rows.push_back({"Cash before tax", grouped(total.total())});
    say_table(rows);
    say("");
}

void say_returns(const Accounts& accounts) {
    std::vector<std::vector<std::string>> rows{
        {""}, {"Cash"}, {"Net present value"}, {"Rate of return"}, {"Payback in years"}};
    add_returns_column("Before tax", accounts.returns_before_tax(), rows);
    if (accounts.overheads.finance.tax) add_returns_column("After tax", accounts.returns_after_tax(), rows);
    say_table(rows);
    say("");
    say_unit_costs(accounts);
}

}  // namespace stopewright
