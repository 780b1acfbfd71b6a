// The changes between two designs, as tables and as solids for the host.
#include "core/foundation/model/table_builder.h"
#include "core/revise/changes.h"

namespace stopewright {
namespace {

const char* name_of(Change change) { return change_names[static_cast<int>(change)]; }

const char* name_of(Stope::Status status) {
    constexpr std::array names{"designed", "kept", "under_way", "mined"};
    return names[static_cast<int>(status)];
}

// The stope as it now is, or failing that as it was.
const StoredStope& latest_of(const StopeChange& change) { return change.after ? *change.after : change.before.value(); }

// TONNES, each FIELD_METAL and VALUE, as (name, function of a stope's figures).
std::vector<std::pair<std::string, std::function<double(const StopeFigures&)>>> amounts_of(const Changes& changes) {
    std::vector<std::pair<std::string, std::function<double(const StopeFigures&)>>> amounts;
    amounts.emplace_back("TONNES", &StopeFigures::tonnes);
    for (const StoredMetal& metal : changes.metals)
        amounts.emplace_back(metal.field + "_METAL", [&metal](const StopeFigures& figures) {
            return figures.graded_in(metal.field) * metal.content;
        });
    amounts.emplace_back("VALUE", &StopeFigures::value);
    return amounts;
}

Table stope_changes(const Changes& changes) {
    const std::vector<StopeChange>& rows = changes.stopes;
    TableBuilder table("changes", rows.size());
    table.add_text("NAME", [&](std::size_t n) { return latest_of(rows[n]).name(); });
    table.add_text("CHANGE", [&](std::size_t n) { return name_of(rows[n].change); });
    for (const auto& named : amounts_of(changes)) {
        const auto amount = [&](const std::optional<StoredStope>& stope) {
            return stope ? tidy(named.second(stope->figures)) : 0;
        };
        table.add(named.first + "_BEFORE", [&](std::size_t n) { return amount(rows[n].before); });
        table.add(named.first + "_AFTER", [&](std::size_t n) { return amount(rows[n].after); });
    }
    table.add_all("STOPE LEVELID XCENTRE YCENTRE ZCENTRE", [&](std::size_t n) {
        const PlacedStope& stope = latest_of(rows[n]).shape;
        const Vec3 centre = bounds(stope.solid.points).centre();
        return std::vector{1.0 * stope.number, 1.0 * stope.level, tidy(centre.x), tidy(centre.y), tidy(centre.z)};
    });
    table.add_text("STATUS", [&](std::size_t n) { return rows[n].after ? name_of(rows[n].after->shape.status) : ""; });
    table.add_text("NAME_BEFORE", [&](std::size_t n) { return rows[n].before ? rows[n].before->name() : ""; });
    return table.finish();
}

Table heading_changes(const std::vector<HeadingChange>& rows) {
    TableBuilder table("heading_changes", rows.size());
    table.add_text("NAME", [&](std::size_t n) { return rows[n].name; });
    table.add_text("CHANGE", [&](std::size_t n) { return name_of(rows[n].change); });
    table.add_text("KIND", [&](std::size_t n) { return heading_kind_names[static_cast<int>(rows[n].kind)]; });
    table.add_all("METRES_BEFORE METRES_AFTER", [&](std::size_t n) {
        return std::vector{tidy(rows[n].metres_before), tidy(rows[n].metres_after)};
    });
    return table.finish();
}

ChangedSolids changed_solids(const Changes& changes, std::optional<StoredStope> StopeChange::*side) {
    std::vector<const StoredStope*> stopes;
    std::vector<std::string> kinds;
    ChangedSolids changed;
    for (const StopeChange& change : changes.stopes) {
        const std::optional<StoredStope>& stope = change.*side;
        if (change.change == Change::same || !stope) continue;
        stopes.push_back(&*stope);
        kinds.emplace_back(name_of(change.change));
        changed.solids.push_back({stope->name(), stope->shape.solid, stope->shape.number});
    }
    TableBuilder table("changes", stopes.size());
    table.add_all("STOPE VALUE TONNES", [&](std::size_t n) {
        return std::vector{1.0 * stopes[n]->shape.number, tidy(stopes[n]->figures.value),
                           tidy(stopes[n]->figures.tonnes)};
    });
    table.add(text_column("CHANGE", kinds));
    changed.attributes = table.finish();
    return changed;
}

}  // namespace

Table reserve_change_table(const Changes& changes) {
    struct Step {
        const char *name, *meaning;
        const StopeFigures* figures;
    };
    const ReserveSteps& steps = changes.steps;
    const std::array<Step, 6> rows{{{"BEFORE", "The earlier design", &steps.before},
                                    {"MINED", "Mined", &steps.mined},
                                    {"MODEL", "The new model", &steps.model},
                                    {"PRICES", "Prices and costs", &steps.prices},
                                    {"DESIGN", "Changes to the design", &steps.design},
                                    {"AFTER", "This design", &steps.after}}};
    TableBuilder table("reserve_changes", rows.size());
    table.add_text("STEP", [&](std::size_t n) { return rows[n].name; });
    table.add_text("MEANING", [&](std::size_t n) { return rows[n].meaning; });
    for (const auto& named : amounts_of(changes)) {
        // A step that is only the noise of two sums is none.
        const double noise =
            1e-11 * std::max(std::abs(named.second(steps.before)), std::abs(named.second(steps.after)));
        table.add(named.first, [&](std::size_t n) {
            const double amount = named.second(*rows[n].figures);
            return std::abs(amount) <= noise ? 0 : tidy(amount);
        });
    }
    return table.finish();
}

std::vector<Table> change_tables(const Changes& changes) {
    std::vector tables{stope_changes(changes), reserve_change_table(changes)};
    if (!changes.headings.empty()) tables.push_back(heading_changes(changes.headings));
    return tables;
}

ChangedSolids solids_to_load(const Changes& changes) { return changed_solids(changes, &StopeChange::after); }
ChangedSolids solids_to_remove(const Changes& changes) { return changed_solids(changes, &StopeChange::before); }

}  // namespace stopewright
