#include "core/solve/without.h"

#include "core/design/ledger.h"
#include "core/methods/packing/shared_skins.h"
#include "core/problem/method_rules.h"

namespace stopewright {

constexpr std::string_view before_leaving_out = "Those notes are on the layout before any stope was left out.";

Design without(const Design& design, std::set<std::string> names) {
    const Problem& problem = design.ledger->problem;
    Layout layout = design.ledger->layout;
    double lost = 0;
    for (const Stope& stope : design.stopes) lost += names.contains(stope.name) ? stope.value : 0;
    for (Figure& figure : layout.figures) figure.value -= figure.name == "profit" ? lost : 0;
    if (!layout.notes.empty() && !layout.notes.back().ends_with(before_leaving_out))
        layout.notes.emplace_back(before_leaving_out);
    const auto goes = [&](const PlacedStope& stope) { return names.contains(stope.name); };
    std::ranges::copy_if(layout.stopes, std::back_inserter(layout.left_out), goes);
    std::erase_if(layout.stopes, goes);
    if (const auto* boxes = std::get_if<BoxMethod>(&problem.method())) {
        BoxMethod anywhere = *boxes;
        anywhere.levels.reset();  // skins do not depend on them
        if (const BoxRules rules = solver_rules(problem, anywhere); rules.skins_may_meet())
            share_skins(problem.site(), rules, layout);
    }
    layout.proof = design.proof;  // it still bounds every layout, though this is now further from it
    if (layout.stop_reason == StopReason::optimal || layout.stop_reason == StopReason::gap_reached)
        layout.stop_reason = StopReason::finished;

    Design rest = conclude(problem, std::move(layout), design.bases);
    rest.value_left_out = design.value_left_out + design.value - rest.value;
    rest.search_seconds = design.search_seconds;
    if (!design.faults.empty() || rest.faults.empty() || rest.faults[0].stope < 0) return rest;
    const auto value_of = [&](const Fault& fault) {
        return fault.stope < 0 ? infinity : rest.stopes[fault.stope].value;
    };
    names.insert(rest.stopes[std::ranges::min(rest.faults, {}, value_of).stope].name);
    return without(design, std::move(names));
}

}  // namespace stopewright
