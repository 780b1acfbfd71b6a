#include "exporters/accounts_summary.h"

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

Json returns_json(const Returns& returns) {
    return {{"cash", returns.cash},
            {"npv", returns.npv},
            {"rate_of_return", or_null(returns.rate_of_return)},
            {"payback_years", or_null(returns.payback_years)}};
}

Json unit_cost_json(const std::optional<UnitCost>& cost) {
    if (!cost) return {};
    return {{"operating", cost->operating}, {"all_in", cost->all_in}};
}

Json items_json(const std::vector<Overheads::Item>& items) {
    Json list = Json::array();
    for (const Overheads::Item& item : items) list.push_back({{"name", item.given.name}, {"cost", item.amount}});
    return list;
}

}  // namespace

Json accounts_json(const Accounts& accounts) {
    Json totals, metals = Json::object();
    const Cash total = accounts.total();
    for (int line = 0; line < Cash::line_count; ++line) totals[lower_case(Cash::names[line])] = total[line] + 0.0;
    for (const MetalAccount& metal : accounts.metals)
        metals[metal.field] = {{"recovered", metal.recovered()},
                               {"unit", metal.unit},
                               {"price", metal.price},
                               {"revenue", metal.revenue()},
                               {"cost", unit_cost_json(accounts.cost_of(metal))}};
    return {{"last_period", accounts.life},
            {"periods_a_year", accounts.overheads.periods_a_year},
            {"discount_rate", accounts.discount_rate},
            {"totals", totals},
            {"before_tax", returns_json(accounts.returns_before_tax())},
            {"after_tax", returns_json(accounts.returns_after_tax())},
            {"tonnes_milled", accounts.total_milled()},
            {"cost_per_tonne", unit_cost_json(accounts.cost_per_tonne())},
            {"metals", metals},
            {"rate", or_null(accounts.overheads.finance.rate)},
            {"yearly", items_json(accounts.overheads.yearly)},
            {"capital", items_json(accounts.overheads.capital)}};
}

}  // namespace stopewright
