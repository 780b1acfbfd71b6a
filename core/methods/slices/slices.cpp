#include "core/methods/slices/slices.h"

#include <map>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/methods/placing/account.h"
#include "core/methods/slices/outcome.h"
#include "core/methods/slices/places.h"
#include "core/methods/slices/undiluted.h"

namespace stopewright {
namespace {

using namespace slices;

// The bound is on free walls, and so it is with their layouts that it is compared and tightened.
std::vector<TubeProof> proofs_of(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                                 std::span<const Slices> free, double value, const Watch& watch) {
    std::vector<TubeProof> proofs;
    for (const Slices& layout : free) proofs.push_back({layout});
    if (!rules.max_step) {
        prove_tubes(site, rules, places, proofs, watch.gap, watch);
        return proofs;
    }
    Watch reporting = watch;
    reporting.on_progress = [&](double, std::optional<double> bound) { watch.report(value, bound); };
    prove_tubes(site, rules, places, proofs, gap_worth_proving(watch.gap, value, total_value(free)), reporting);
    return proofs;
}

// Where a stope that shares its tube went, the next one's neighbours would have another to meet.
void charge_for_fill(const Site& site, const SliceRules& rules, Layout& layout) {
    std::map<std::pair<int, int>, int> in_tube;
    for (const PlacedStope& stope : layout.stopes) in_tube[{stope.level, stope.section}] += stope.is_drive ? 0 : 1;
    const double before = layout.value;
    const int dropped = charge_backfill(site, layout, [&](const PlacedStope& stope) {
        return !rules.max_step || stope.is_drive || in_tube[{stope.level, stope.section}] == 1;
    });
    layout.figures.push_back({"backfill_cost", before - layout.value});
    layout.notes.push_back(
        fmt::format("Fill from neighbours costs {}{}, which the gap includes.", grouped(before - layout.value),
                    dropped > 0 ? fmt::format(" with the {} stopes that are left out for it", dropped) : ""));
}

Outcome solve_in_fixed_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                             const Watch& whole) {
    const Watch watch = whole.within(share_before_finishing(rules));
    std::vector<std::optional<Tube>> tubes(places.size());
    std::vector<Slices> chosen(places.size());
    std::vector<std::vector<PlacedStope>> stopes(places.size());
    const auto draw = [&](std::size_t n) {
        stopes[n].clear();
        for (const Slice& slice : chosen[n]) stopes[n].push_back(stope_of(*tubes[n], places[n], slice));
        tubes[n].reset();
    };
    // A tube that is under way when time runs out must still be checked against the rows.
    const Watch designing = watch.step(0.96);
    std::atomic<double> so_far = 0;
    std::atomic<std::size_t> finished = 0;
    in_parallel(places.size(), [&](std::size_t n) {
        if (designing.expired()) return;
        chosen[n] = design_tube(tubes[n].emplace(site, rules, places[n]), designing);
        if (!designing.expired()) ++finished;
        if (rules.max_step) return;
        watch.report(so_far += total_value(chosen[n]), std::nullopt);
        draw(n);
    });
    const std::vector<Slices> free = chosen;
    if (rules.max_step) {
        // Each stope is checked once it has moved, which takes a part of the time that designing it did.
        make_walls_meet(places, tubes, chosen, watch.sparing(0.1 * watch.clock.seconds()));
        in_parallel(places.size(), draw);
        watch.report(total_value(chosen), std::nullopt);
    }

    const std::vector<TubeProof> proofs =
        proofs_of(site, rules, places, free, total_value(chosen), watch.sparing(0.05 * watch.clock.seconds()));
    in_parallel(places.size(), [&](std::size_t n) {
        if (rules.max_step || total_value(proofs[n].layout) <= total_value(chosen[n])) return;
        chosen[n] = proofs[n].layout;
        tubes[n].emplace(site, rules, places[n]);
        draw(n);
    });

    Outcome outcome{.finished = finished, .is_too_large = std::ranges::any_of(proofs, &TubeProof::is_too_large)};
    for (const TubeProof& proof : proofs) {
        outcome.bound += proof.bound;
        outcome.free_value += total_value(proof.layout);
    }
    finish_tubes(site, rules, places, chosen, std::move(stopes), outcome, whole);
    return outcome;
}

// Levels were chosen before fill and the step limit took their toll, and one may no longer pay.
void drop_unpaying_levels(const Site& site, const SliceRules& rules, Layout& layout) {
    while (!layout.stopes.empty()) {
        std::vector<ZonedSolid> solids;
        for (const PlacedStope& stope : layout.stopes) solids.push_back({&stope.solid, stope.zone, !stope.is_drive});
        Evaluation evaluation = evaluate(site, solids, {});
        if (site.fill_per_area > 0) add_backfill(site, solids, evaluation);
        std::map<int, double> earned;
        for (std::size_t n = 0; n < solids.size(); ++n) earned[layout.stopes[n].level] += evaluation.solids[n].value;
        layout.value = evaluation.total.value;
        const auto worst = std::ranges::min_element(earned, {}, [](const auto& level) { return level.second; });
        if (worst->second >= rules.level_cost) return;
        std::erase_if(layout.stopes, [&](const PlacedStope& stope) { return stope.level == worst->first; });
    }
    layout.value = 0;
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
    const Places placed = place_tubes(site, rules, watch.time_limit_s);
    const std::vector<TubePlace>& places = placed.tubes;
    auto [layout, free_value, bound, finished, is_too_large, drive_value] =
        (rules.places_planes() ? solve_in_placed_tubes : solve_in_fixed_tubes)(site, rules, places, watch);
    const double step_cost = free_value - layout.value;
    if (site.fill_per_area > 0) charge_for_fill(site, rules, layout);
    if (rules.level_cost > 0) {
        drop_unpaying_levels(site, rules, layout);
        charge_for_levels(rules, layout);
    }
    const double paying_rock = site.paying_rock_value();
    bound = std::min(bound + drive_value, paying_rock);
    layout.proof = Proof{.bound = bound,
                         .layouts = Proof::Layouts::tubes,
                         .ore_not_covered = placed.ore_left_out,
                         .covers_all_placings = rules.places_planes(),
                         .drive_value = drive_value};
    layout.bound_knows_walls = rules.suits_lattice() && !is_too_large;
    if (bound - layout.net_value() <= watch.gap * bound) layout.stop_reason = StopReason::gap_reached;
    if (rules.max_step) {
        layout.figures.push_back({"step_limit_cost", step_cost});
        layout.figures.push_back({"free_walls_value", free_value});
        layout.notes.push_back(fmt::format("Keeping the steps between neighbours within {:g} costs {}.",
                                           rules.step_limit(), grouped(std::max(0.0, step_cost))));
    }
    if (rules.drives) {
        const auto count = static_cast<double>(std::ranges::count(layout.stopes, true, &PlacedStope::is_drive));
        layout.figures.insert(layout.figures.end(), {{"drives", count}, {"drive_value", drive_value}});
    }
    if (const auto too_open = std::ranges::count(places, true, &TubePlace::is_too_open);
        too_open > 0 && !rules.places_planes())
        layout.notes.push_back(
            fmt::format("In {} of the {} tubes that hold ore, no wall can keep its hydraulic radius; give a range of "
                        "sections or levels.",
                        grouped(too_open), grouped(places.size())));
    layout.figures.push_back({"paying_rock_value", paying_rock});
    if (finished < places.size()) {
        layout.share_searched = static_cast<double>(finished) / static_cast<double>(places.size());
        layout.notes.push_back(
            fmt::format("Time ran out on {} of the {} tubes that hold ore, {}; allow more time.",
                        grouped(places.size() - finished), grouped(places.size()),
                        rules.places_planes() ? "so not every placing was tried" : "which may lack stopes"));
    } else if (layout.stopes.empty() && rules.level_cost > 0) {
        layout.notes.emplace_back("No level was found whose stopes pay for it.");
    } else if (layout.stopes.empty()) {
        layout.notes.push_back(
            fmt::format("The rock that pays by itself is worth {}, but no stope was found that holds enough of it and "
                        "obeys the rules.",
                        grouped(paying_rock)));
    }
    constexpr double wide_gap = 0.05;
    const bool has_limits = std::ranges::any_of(site.zones, [](const PlacedZone& z) { return z.limits.has_limits(); });
    if (has_limits && layout.bound_knows_walls &&
        bound + layout.development_cost - free_value > std::max(wide_gap, watch.gap) * bound)
        layout.notes.emplace_back(
            "The bound applies the cut-off and the waste limit to all the stopes of a tube together, "
            "so the true gap may be much smaller.");
    return std::move(layout);
}

}  // namespace stopewright
