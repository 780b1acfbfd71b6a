// Two designs side by side: what became of each stope and each heading, and why the reserve has changed.
#pragma once

#include "core/study/stored_design.h"

namespace stopewright {

enum class Change { same, reshaped, added, dropped, mined };

constexpr std::array<const char*, 5> change_names{"same", "reshaped", "new", "dropped", "mined"};

struct StopeChange {
    Change change = Change::same;
    std::optional<StoredStope> before{}, after{};  // a mined stope has only the first
};

// The change of the reserve in steps. Each holds the change itself, so `before` and the four add up to `after`.
struct ReserveSteps {
    StopeFigures before, mined, model, prices, design, after;
    bool are_exact = true;  // if not, a new model and new prices could be told from the design only in stopes that stay
};

struct HeadingChange {
    std::string name;
    HeadingKind kind = HeadingKind::drive;
    Change change = Change::same;
    double metres_before = 0, metres_after = 0;  // that were yet to be driven
};

struct Changes {
    std::string source;  // of the earlier design, for messages
    std::vector<StopeChange> stopes;
    std::vector<HeadingChange> headings;
    ReserveSteps steps;
    std::vector<StoredMetal> metals;
    Units units = Units::metres;

    std::size_t count(Change change) const;
};

// What the earlier design's stopes are valued on, between the two designs.
struct Revaluation {
    const Problem* now = nullptr;                // the later design's model and prices; null if they are not to hand
    const Problem* at_earlier_prices = nullptr;  // the same model; null if the prices and costs are the same
    bool has_same_model = false, has_same_prices = false;
};

Changes changes_between(const StoredDesign& before, const StoredDesign& after, const Revaluation& revaluation);

// changes, reserve_changes, and if either design has development, heading_changes.
std::vector<Table> change_tables(const Changes& changes);
Table reserve_change_table(const Changes& changes);  // STEP, MEANING, and then the amounts

// The solids that a host must load, and those that it must remove, each with a row of attributes.
struct ChangedSolids {
    std::vector<Wireframe> solids;
    Table attributes;
};
ChangedSolids solids_to_load(const Changes& changes);
ChangedSolids solids_to_remove(const Changes& changes);

}  // namespace stopewright
