#include "core/solve/without.h"

#include "core/design/ledger.h"
#include "core/methods/packing/shared_skins.h"
#include "core/solve/method_rules.h"

namespace stopewright {
namespace {

constexpr std::string_view before_leaving_out = "Those notes are on the layout before any stope was left out.";

// A wall whose other stope is left out stands against rock, and so takes a skin from within the same solid.
void skin_walls_no_longer_shared(std::vector<PlacedStope>& stopes) {
    std::map<std::pair<int, std::array<int, 2>>, int> sharers;
    for (const PlacedStope& stope : stopes)
        for (const SharedWall& wall : stope.shared_walls) ++sharers[{stope.framework, wall.key}];
    for (PlacedStope& stope : stopes) {
        if (stope.is_fixed()) continue;
        const auto is_alone = [&](const SharedWall& wall) { return sharers[{stope.framework, wall.key}] == 1; };
        for (const SharedWall& wall : stope.shared_walls)
            for (const int point : wall.points)
                if (is_alone(wall)) stope.undiluted.points[point] += wall.skin;
        std::erase_if(stope.shared_walls, is_alone);
    }
}

void redraw_skins_of_boxes(const Problem& problem, Layout& layout) {
    const auto* boxes = std::get_if<BoxMethod>(&problem.method());
    if (boxes == nullptr) return;
    BoxMethod anywhere = *boxes;
    anywhere.levels.reset();  // skins do not depend on them
    if (const BoxRules rules = solver_rules(problem, anywhere); rules.skins_may_meet())
        share_skins(problem.site(), rules, layout);
}

// Lowers each of the method's figures that counts this stope.
void take_out_of(std::vector<Figure>& figures, const Stope& stope) {
    for (Figure& figure : figures) {
        if (figure.name == "drive_value" && stope.is_drive) figure.value -= stope.value;
        if (figure.name == "drives" && stope.is_drive) figure.value -= 1;
    }
}

// Only once the rest is valued, since the stopes that stay take less fill, or other skins, when a neighbour goes.
void bring_profit_up_to_date(const Design& before, Design& rest) {
    if (std::ranges::count(rest.ledger->layout.figures, "profit", &Figure::name) == 0) return;
    auto ledger = std::make_shared<Ledger>(*rest.ledger);
    std::ranges::find(ledger->layout.figures, "profit", &Figure::name)->value +=
        value_of_reserve(rest) - value_of_reserve(before);
    rest.ledger = std::move(ledger);
}

}  // namespace

void redraw_shared_skins(const Problem& problem, const Bases& bases, Layout& layout) {
    skin_walls_no_longer_shared(layout.stopes);
    if (!has_zone_methods(problem.rules())) return redraw_skins_of_boxes(problem, layout);

    const OwnAxesOfZones own(problem, bases);
    for (int framework = 0; framework < std::ssize(own.problems); ++framework) {
        const auto is_its_own = [&](const PlacedStope& stope) { return own.framework_of[stope.zone] == framework; };
        Layout part;
        for (const PlacedStope& stope : layout.stopes)
            if (is_its_own(stope)) part.stopes.push_back(placed(stope, own.to_own[framework]));
        if (part.stopes.empty() || !skins_of_boxes_may_meet(own.problems[framework])) continue;
        redraw_skins_of_boxes(own.problems[framework], part);

        // They keep their order, but one that breaks a limit with its new skins has gone.
        std::vector<PlacedStope> all;
        auto redrawn = part.stopes.begin();
        for (PlacedStope& stope : layout.stopes) {
            if (!is_its_own(stope)) {
                all.push_back(std::move(stope));
            } else if (redrawn != part.stopes.end() && redrawn->name == stope.name && redrawn->cells == stope.cells) {
                all.push_back(placed(std::move(*redrawn++), own.to_own[framework].inverse()));
            }
        }
        layout.stopes = std::move(all);
    }
}

Design without(const Design& design, std::set<std::string> names) {
    if (design.ledger->with_voids) return without_voids(without(*design.ledger->with_voids, std::move(names)));
    const Problem& problem = design.ledger->problem;
    Layout layout = design.ledger->layout;
    for (const Stope& stope : design.stopes)
        if (names.contains(stope.name)) take_out_of(layout.figures, stope);
    if (!layout.notes.empty() && !layout.notes.back().ends_with(before_leaving_out))
        layout.notes.emplace_back(before_leaving_out);
    const auto goes = [&](const PlacedStope& stope) { return names.contains(stope.name); };
    std::ranges::copy_if(layout.stopes, std::back_inserter(layout.left_out), goes);
    std::erase_if(layout.stopes, goes);
    redraw_shared_skins(problem, design.bases, layout);
    layout.proof = design.proof;  // it still bounds every layout, though this is now further from it
    if (layout.stop_reason == StopReason::optimal || layout.stop_reason == StopReason::gap_reached)
        layout.stop_reason = StopReason::finished;

    Design rest = conclude(problem, std::move(layout), design.bases);
    bring_profit_up_to_date(design, rest);
    rest.value_left_out = design.value_left_out + design.value - rest.value;
    rest.search_seconds = design.search_seconds;
    rest.cut_short = design.cut_short;
    if (!design.faults.empty() || rest.faults.empty() || rest.faults[0].stope < 0) return rest;
    const auto value_of = [&](const Fault& fault) {
        return fault.stope < 0 ? infinity : rest.stopes[fault.stope].value;
    };
    names.insert(rest.stopes[std::ranges::min(rest.faults, {}, value_of).stope].name);
    return without(design, std::move(names));
}

}  // namespace stopewright
