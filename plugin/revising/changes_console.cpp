#include "plugin/revising/changes_console.h"

#include "core/foundation/base/text.h"
#include "plugin/console.h"

namespace stopewright {
namespace {

// As "98 the same, 3 reshaped, 1 new".
template <class Rows>
std::string counts_of_changes(const Rows& rows) {
    std::vector<std::string> counts;
    for (std::size_t n = 0; n < change_names.size(); ++n) {
        const auto change = static_cast<Change>(n);
        if (const auto count = std::ranges::count(rows, change, &Rows::value_type::change); count > 0)
            counts.push_back(
                fmt::format("{} {}{}", grouped(count), change == Change::same ? "the " : "", change_names[n]));
    }
    return counts.empty() ? "none" : joined(counts);
}

}  // namespace

void say_changes(const Changes& changes) {
    say("");
    say(fmt::format("Stopes since {}: {}.", changes.source, counts_of_changes(changes.stopes)));
    if (!changes.headings.empty()) say(fmt::format("Headings: {}.", counts_of_changes(changes.headings)));

    std::vector<std::vector<std::string>> rows{{"", changes.units == Units::feet ? "Short tons" : "Tonnes"}};
    for (const StoredMetal& metal : changes.metals) rows[0].push_back(fmt::format("{} ({})", metal.field, metal.unit));
    rows[0].emplace_back("Value");
    const Table steps = reserve_change_table(changes);
    for (std::size_t step = 0; step < steps.rows; ++step) {
        const bool is_total = step == 0 || step + 1 == steps.rows;
        rows.push_back({(is_total ? "" : "  ") + steps.column("MEANING").text(step)});
        for (const Column& amount : std::span(steps.columns).subspan(2)) {
            const bool is_small = std::max(std::abs(amount[0]), std::abs(amount[steps.rows - 1])) < 1000;
            rows.back().push_back(is_small ? with_decimals(amount[step], 2) : grouped(amount[step]));
        }
    }
    say_table(rows);
    say("");
}

}  // namespace stopewright
