#include "core/schedule/plan/quantities.h"

#include "core/accounts/entries.h"
#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"

namespace stopewright::planning {
namespace {

class QuantityLister {
public:
    explicit QuantityLister(const Network& network)
        : network_(network), ledger_(*network.design.ledger), opening_(entry_of_opening_stock(ledger_)) {}

    void add_main() {
        add_of_activity("VALUE", &Activity::value);
        add_of_ore("ORE_TONNES", [](const BookEntry& entry) { return entry.ore.tonnes; });
        add_of_activity("METRES", &Activity::metres);
        add_of_activity("FILL", &Activity::fill_volume);
        for (std::size_t field = 0; field < ledger_.fields.size(); ++field)
            add_field(ledger_.fields[field]->name, field, 1).weighted_by = "ORE_TONNES";
        for (const ReportedMetal& metal : reported_metals(ledger_))
            add_field(ledger_.fields[metal.field]->name + "_METAL", metal.field, metal.content);
        add_of_activity("DAYS", &Activity::days);
    }

    // In the order of names_of_details().
    void add_details(double period_days) {
        const std::vector<std::string> names = names_of_details();
        auto name = names.begin();
        kind_ = Quantity::Kind::detail;
        const auto is_heading = [](const Activity& activity) { return activity.kind == Activity::Kind::heading; };
        add_of_activity(*name++, [&](const Activity& activity) {
            return is_heading(activity) ? activity.ore_tonnes : 0;
        }).goes_with_ore = true;
        add_of_entry(*name++, [](const BookEntry& entry) { return entry.waste_tonnes; });
        add_of_activity(*name++, [&](const Activity& activity) {
            return kind_of_metres(activity) == HeadingKind::raise ? 0 : activity.metres;
        });
        for (std::size_t number = 0; number < heading_kind_names.size(); ++number, ++name) {
            const auto kind = static_cast<HeadingKind>(number);
            const auto is_of_kind = [&](const Activity& activity) { return kind_of_metres(activity) == kind; };
            // The kinds that only some jobs ask for have a column only in those.
            if (kind > HeadingKind::raise && std::ranges::none_of(network_.activities, is_of_kind)) continue;
            add_of_activity(*name,
                            [&](const Activity& activity) { return is_of_kind(activity) ? activity.metres : 0; });
        }
        add_of_activity(*name, [&](const Activity& activity) {
            return activity.kind == Activity::Kind::stope ? activity.days / period_days : 0;
        });
    }

    void add_cash() {
        kind_ = Quantity::Kind::cash;
        for (const Cash::Line line : Cash::lines_of_a_task) {
            const auto amount = [&](const BookEntry& entry) { return entry.cash[line] + 0.0; };
            if (Cash::is_at_the_mill(line)) {
                add_of_ore(name_of_cash(line), amount);
            } else {
                add_of_entry(name_of_cash(line), amount);
            }
        }
    }

    std::vector<Quantity> quantities;

private:
    // The metres of a drive in ore are those of an ore drive.
    HeadingKind kind_of_metres(const Activity& activity) const {
        if (activity.heading < 0) return HeadingKind::ore_drive;
        return network_.design.development->headings[activity.heading].kind;
    }

    Quantity& add(std::string name) {
        while (find_quantity(quantities, name) != nullptr) name += "_PLAN";
        return quantities.emplace_back(Quantity{.name = std::move(name), .amounts = {}, .kind = kind_});
    }

    Quantity& add_of_activity(std::string name, const std::function<double(const Activity&)>& amount) {
        Quantity& quantity = add(std::move(name));
        for (const Activity& activity : network_.activities) quantity.amounts.push_back(amount(activity));
        return quantity;
    }

    Quantity& add_of_entry(std::string name, const std::function<double(const BookEntry&)>& amount) {
        Quantity& quantity = add(std::move(name));
        for (const BookEntry& entry : *network_.entries) quantity.amounts.push_back(amount(entry));
        return quantity;
    }

    Quantity& add_of_ore(std::string name, const std::function<double(const BookEntry&)>& amount) {
        Quantity& quantity = add_of_entry(std::move(name), amount);
        quantity.goes_with_ore = true;
        quantity.opening = amount(opening_);
        return quantity;
    }

    Quantity& add_field(std::string name, std::size_t field, double factor) {
        const auto is_it = [&](std::string_view other) { return same_letters(name, other); };
        while (std::ranges::any_of(words(not_quantities), is_it) ||
               std::ranges::any_of(words("DAYS KIND NAME"), is_it) || find_quantity(quantities, name) != nullptr)
            name += "_GRADE";
        return add_of_ore(std::move(name), [&](const BookEntry& entry) {
            return entry.ore.tonnes > 0 ? entry.ore.graded_in(field) * factor : 0;
        });
    }

    const Network& network_;
    const Ledger& ledger_;
    BookEntry opening_;
    Quantity::Kind kind_ = Quantity::Kind::main;  // of those that are added from now on
};

}  // namespace

std::vector<Quantity> quantities_of(const Network& network, double period_days) {
    QuantityLister lister(network);
    lister.add_main();
    lister.add_details(period_days);
    lister.add_cash();
    return std::move(lister.quantities);
}

std::vector<std::string> names_of_details() {
    std::vector<std::string> names{"DEVELOPMENT_ORE", "WASTE", "LATERAL_METRES"};
    for (const char* kind : heading_kind_names) names.push_back(upper_case(kind) + "_METRES");
    names.emplace_back(active_stopes);
    return names;
}

std::string name_of_cash(int line) { return "CASH_" + std::string(Cash::names[line]); }

const Quantity* find_quantity(std::span<const Quantity> quantities, std::string_view name) {
    const auto found =
        std::ranges::find_if(quantities, [&](const Quantity& quantity) { return same_letters(quantity.name, name); });
    return found != quantities.end() ? &*found : nullptr;
}

}  // namespace stopewright::planning
