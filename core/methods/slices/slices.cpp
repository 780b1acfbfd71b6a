#include "core/methods/slices/slices.h"

#include <map>
#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/foundation/site/rock_fingerprint.h"
#include "core/methods/placing/account.h"
#include "core/methods/slices/pipeline.h"
#include "core/methods/slices/places.h"

namespace stopewright {
namespace {

using namespace slices;

// Two kinds of stope stay even if they do not pay for their fill. Without one that shares a wall, the other would need
// a skin there; and without one of several in a tube, its neighbours would have another to meet.
void charge_for_fill(const Site& site, const SliceRules& rules, Layout& layout) {
    std::map<std::pair<int, int>, int> in_tube;
    for (const PlacedStope& stope : layout.stopes) in_tube[{stope.level, stope.section}] += stope.is_drive ? 0 : 1;
    const double before = layout.value;
    const int dropped = charge_backfill(site, layout, [&](const PlacedStope& stope) {
        if (!stope.shared_walls.empty()) return false;
        return !rules.limits_steps() || stope.is_drive || in_tube[{stope.level, stope.section}] == 1;
    });
    layout.figures.push_back({"backfill_cost", before - layout.value});
    std::string left_out;
    if (dropped == 1) left_out = " with the one stope that is left out for it";
    if (dropped > 1) left_out = fmt::format(" with the {} stopes that are left out for it", dropped);
    layout.notes.push_back(fmt::format("Fill from neighbours costs {}{}, which the gap includes.",
                                       grouped(before - layout.value), left_out));
}

// Levels were chosen before fill and the step limit took their share, and one may no longer pay.
void drop_unpaying_levels(const Site& site, const SliceRules& rules, Layout& layout) {
    while (!layout.stopes.empty()) {
        std::vector<ZonedSolid> solids;
        for (const PlacedStope& stope : layout.stopes)
            solids.push_back({&stope.solid, stope.zone, !stope.is_drive, stope.is_drive});
        Evaluation evaluation = evaluate(site, solids, {});
        if (site.fill_per_area > 0) add_backfill(site, solids, evaluation);
        std::map<int, double> earned;
        for (std::size_t n = 0; n < solids.size(); ++n) earned[layout.stopes[n].level] += evaluation.solids[n].value;
        for (auto& [level, value] : earned) value -= cost_of_level(rules, layout, level);
        layout.value = evaluation.total.value;
        const auto worst = std::ranges::min_element(earned, {}, [](const auto& level) { return level.second; });
        if (worst->second >= 0) return;
        std::erase_if(layout.stopes, [&](const PlacedStope& stope) { return stope.level == worst->first; });
    }
    layout.value = 0;
}

// "within 0.5", or "within 1 along strike and 0.5 up".
std::string step_limit_in_words(const SliceRules& rules) {
    const auto [along, up] = rules.max_step;
    if (along == up) return fmt::format("within {:g}", along);
    std::vector<std::string> limits;
    if (along < infinity) limits.push_back(fmt::format("{:g} along strike", along));
    if (up < infinity) limits.push_back(fmt::format("{:g} up", up));
    return "within " + joined(limits, " and ");
}

void account_for_steps(const SliceRules& rules, const Outcome& outcome, double step_cost, Layout& layout) {
    layout.figures.push_back({"step_limit_cost", step_cost});
    layout.figures.push_back({"free_walls_value", outcome.free_value});
    const std::string keeping = "Keeping the steps between neighbours " + step_limit_in_words(rules);
    const std::string cost = grouped(std::max(0.0, step_cost));
    if (!outcome.is_meeting_hurried) return layout.notes.push_back(fmt::format("{} costs {}.", keeping, cost));
    layout.notes.push_back(
        fmt::format("{} costs {} in the time that was allowed, and may cost less with more.", keeping, cost));
}

// Why there are no stopes, or none in some tubes.
void explain_missing_stopes(const SliceRules& rules, std::span<const TubePlace> places, const Outcome& outcome,
                            double paying_rock, Layout& layout) {
    const auto too_open = std::ranges::count(places, true, &TubePlace::is_too_open);
    if (too_open > 0 && !rules.places_planes())
        layout.notes.push_back(
            fmt::format("In {} of the {} tubes that hold ore, no wall can keep its hydraulic radius; give a range of "
                        "sections or levels.",
                        grouped(too_open), grouped(places.size())));
    if (outcome.tubes_sketched < places.size()) {
        layout.share_searched = static_cast<double>(outcome.tubes_sketched) / static_cast<double>(places.size());
        layout.notes.push_back(
            fmt::format("Time ran out on {} of the {} tubes that hold ore, {}; allow more time.",
                        grouped(places.size() - outcome.tubes_sketched), grouped(places.size()),
                        rules.places_planes() ? "so not every placing was tried" : "which have no stopes"));
    } else if (layout.stopes.empty() && rules.level_cost > 0) {
        layout.notes.emplace_back("No level was found whose stopes pay for it.");
    } else if (layout.stopes.empty()) {
        layout.notes.push_back(
            fmt::format("The rock that pays by itself is worth {}, but no stope was found that holds enough of it and "
                        "obeys the rules.",
                        grouped(paying_rock)));
    }
}

// Among tubes that the solver places, only those in line with the ones that have stopes can be of use to a revision.
void record_fingerprints(const Site& site, const SliceRules& rules, std::span<const TubePlace> places, Layout& layout) {
    std::set<std::pair<int, int>> with_stopes;
    for (const PlacedStope& stope : layout.stopes) with_stopes.emplace(stope.level, stope.section);
    std::vector<PlacedDivision> standing = layout.placed_divisions;
    std::erase_if(standing, [&](const PlacedDivision& each) {
        return !with_stopes.contains({each.level, each.section});
    });
    in_parallel(places.size(), [&](std::size_t n) {
        if (is_in_line_with(rules, standing, places[n].division(rules)))
            layout.searched[n].fingerprint = rock_fingerprint(site, rules.local, places[n].box, places[n].rows);
    });
    std::erase_if(layout.searched,
                  [](const GroundRecord& record) { return record.fingerprint == 0 || record.least_gain == infinity; });
}

}  // namespace

Interval SliceRules::any_width() const {
    Interval any{infinity, -infinity};
    for (std::size_t zone = 0; zone < widths.size(); ++zone) {
        Interval skin;
        for (const WallSkin& wall : skins.walls) {
            const double own = wall.by_zone[zone];
            skin.low += wall.steps.empty() ? own : std::min(own, wall.steps.front());
            skin.high += wall.steps.empty() ? own : std::max(own, wall.steps.back());
        }
        any = {std::min(any.low, widths[zone].low + skin.low), std::max(any.high, widths[zone].high + skin.high)};
    }
    return any;
}

double SliceRules::up_slope() const {
    return is_flat() ? strike_slope()
                     : std::hypot(1, strike_slope()) / std::tan(radians(std::min(footwall_dip, hangingwall_dip)));
}

Layout solve_slices(const Site& site, const SliceRules& rules, const Watch& watch) {
    Places placed = place_tubes(site, rules, watch.time_limit_s);
    Layout layout = solve_tubes(site, rules, placed, watch);
    record_fingerprints(site, rules, placed.tubes, layout);
    return layout;
}

Layout slices::solve_tubes(const Site& site, const SliceRules& rules, Places& placed, const Watch& watch) {
    Outcome outcome = run_pipeline(site, rules, placed, watch);
    Layout layout = std::move(outcome.layout);
    layout.searched = std::move(outcome.records);
    const double step_cost = outcome.free_value - layout.value;
    if (site.fill_per_area > 0) charge_for_fill(site, rules, layout);
    if (rules.level_cost > 0) {
        drop_unpaying_levels(site, rules, layout);
        charge_for_levels(rules, layout);
    }

    const double paying_rock = placed.paying_rock_value;
    const double bound = std::min(outcome.bound + outcome.drive_value, paying_rock);
    layout.proof = Proof{.bound = bound,
                         .layouts = Proof::Layouts::tubes,
                         .ore_not_covered = placed.ore_left_out,
                         .covers_all_placings = rules.places_planes(),
                         .drive_value = outcome.drive_value};
    layout.bound_knows_walls = rules.suits_lattice() && !outcome.is_too_large;
    // A gap of 1 asks for no proof, and so does not show that the search had the time that it needed.
    const bool was_content = watch.gap < 1 || outcome.cut_short.empty();
    if (was_content && bound - layout.net_value() <= watch.gap * bound) layout.stop_reason = StopReason::gap_reached;
    layout.cut_short = joined(outcome.cut_short, "; ");

    if (rules.limits_steps()) {
        layout.proof->free_walls_value = layout.net_value() + std::max(0.0, step_cost);
        account_for_steps(rules, outcome, step_cost, layout);
    }
    if (rules.shaping.drives) {
        const auto count = static_cast<double>(std::ranges::count(layout.stopes, true, &PlacedStope::is_drive));
        layout.figures.insert(layout.figures.end(), {{"drives", count}, {"drive_value", outcome.drive_value}});
    }
    layout.figures.push_back({"paying_rock_value", paying_rock});
    explain_missing_stopes(rules, placed.tubes, outcome, paying_rock, layout);
    constexpr double wide_gap = 0.05;
    const bool has_limits = std::ranges::any_of(site.zones, [](const PlacedZone& z) { return z.limits.has_limits(); });
    if (has_limits && layout.bound_knows_walls &&
        bound + layout.development_cost - outcome.free_value > std::max(wide_gap, watch.gap) * bound)
        layout.notes.emplace_back(
            "The bound applies the cut-off and the waste limit to all the stopes of a tube together, "
            "so the true gap may be much smaller.");
    return layout;
}

}  // namespace stopewright
