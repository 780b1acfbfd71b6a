// The one way in to every method.
#include "stopewright/solve.h"

#include "core/design/ledger.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/site/rock_fingerprint.h"
#include "core/methods/envelope/envelope.h"
#include "core/problem/rule_records.h"
#include "core/solve/azimuths.h"
#include "core/solve/box_methods.h"
#include "core/solve/charged_search.h"
#include "core/solve/method_choice.h"
#include "core/solve/method_rules.h"
#include "core/solve/zone_frameworks.h"

namespace stopewright {
namespace {

Layout layout_by(const Problem& problem, const BoxMethod& method, const Watch& watch) {
    return solve_boxes(problem.site(), solver_rules(problem, method), method, watch);
}

Layout layout_by(const Problem& problem, const EnvelopeMethod& method, const Watch& watch) {
    using Solver = EnvelopeMethod::Solver;
    const Site& site = problem.site();
    const BoxRules rules = solver_rules(problem, method);
    const std::optional<double> cutoff = problem.rules().cutoff.grade;
    Scan scan{axes_of(method.order)};
    for (const Axis axis : method.reverse) scan.reversed[static_cast<int>(axis)] = true;
    if (method.solver == Solver::nikbin) return solve_nikbin(site, rules, watch);
    if (method.solver == Solver::mvn) return solve_mvn(site, rules, scan, watch);
    if (method.solver == Solver::floating) return solve_floating(site, rules, cutoff, method.cutoffs, watch);
    return solve_envelope(site, rules, scan, cutoff, method.cutoffs, watch);
}

Layout layout_by(const Problem& problem, const SliceMethod& method, const Watch& watch) {
    return solve_slices(problem.site(), solver_rules(problem, method), watch);
}

Layout layout_by(const Problem& problem, const BoundaryMethod& method, const Watch& watch) {
    return solve_boundary(problem.site(), solver_rules(problem, method), watch);
}

Layout layout_by(const Problem& problem, const RaiseMethod& method, const Watch& watch) {
    return solve_raises(problem.site(), solver_rules(problem, method), watch);
}

// A revision need not search this ground again while its rock stays the same.
Layout with_record_of_search(const Site& site, Layout layout) {
    if (layout.share_searched == 1)
        layout.searched.push_back({.box = site.framework.bounds(),
                                   .fingerprint = rock_fingerprint(site, {}),
                                   .bound = layout.proof.value().bound,
                                   .free_value = layout.value});
    return layout;
}

Layout layout_by(const Problem& problem, const CutAndFillMethod& method, const Watch& watch) {
    return with_record_of_search(problem.site(), solve_lifts(problem.site(), solver_rules(problem, method), watch));
}

Layout layout_by(const Problem& problem, const RoomAndPillarMethod& method, const Watch& watch) {
    return with_record_of_search(problem.site(), solve_rooms(problem.site(), solver_rules(problem, method), watch));
}

Layout layout_by(const Problem& /*problem*/, const Drawn& /*shape*/, const Watch& /*watch*/) {
    refuse("stopes.method", "this problem is for evaluating drawn stopes; give it a method to solve it");
}

Layout layout_of(const Problem& problem, const Method& method, const Watch& watch) {
    return std::visit([&](const auto& own) { return layout_by(problem, own, watch); }, method);
}

BestAzimuth find_azimuth(const Problem& problem, const Watch& watch) {
    constexpr double share_of_time = 0.6;
    return try_azimuths(problem, watch.step(share_of_time), [](const Problem& turned, const Watch& share) {
        return layout_of(turned, turned.method(), share);
    });
}

void account_for_azimuth(BestAzimuth found, BestOffsets& best) {
    Layout& layout = best.layout;
    best.bases["azimuth"] = found.azimuth;
    layout.figures.push_back({"azimuth", found.azimuth});
    if (layout.proof) layout.proof->azimuths_tried = static_cast<int>(found.trials.rows);
    layout.notes.push_back(
        fmt::format("The best azimuth {}is {:.10g}; azimuths.csv gives a rough layout's value at each of the {} tried.",
                    found.is_complete ? "" : "so far ", found.azimuth, found.trials.rows));
    layout.tables.push_back(std::move(found.trials));
}

Solved solve_one_framework(const Problem& problem, const Watch& watch) {
    std::optional<BestAzimuth> found;
    if (problem.rules().auto_azimuth) found = find_azimuth(problem, watch);
    const Problem turned = found ? problem.at_azimuth(found->azimuth, problem.method()) : problem;
    BestOffsets best = try_offsets(
        turned, watch, [&](const Method& fixed, const Watch& share) { return layout_of(turned, fixed, share); });
    if (found) account_for_azimuth(std::move(*found), best);
    return {turned, std::move(best)};
}

// A method knows why it stopped, unless it was the clock.
void account_for_time(Layout& layout, const Watch& watch) {
    if (layout.stop_reason == StopReason::finished || layout.stop_reason == StopReason::stalled) {
        layout.stop_reason = watch.reason(layout.stop_reason);
    } else if (*watch.hurried) {
        layout.notes.emplace_back(
            "The search was hurried to end in time, so another run may give a slightly different layout.");
    }
    if (!layout.cut_short.empty()) {
        const char* cause = watch.interrupted() ? "The interrupt" : "The time limit";
        layout.notes.insert(layout.notes.begin(), fmt::format("{} cut the work short: {}.", cause, layout.cut_short));
    } else if (layout.stop_reason == StopReason::time_limit || layout.stop_reason == StopReason::interrupted) {
        layout.cut_short = "the search was not finished";
    }
}

}  // namespace

Design solve_settled(const Problem& problem, const Watch& watch) {
    if (needs_charged_search(problem)) return at_true_costs(solve_settled(for_charged_search(problem), watch));
    auto [turned, best] = zone_groups(problem).empty() ? solve_one_framework(problem, watch)
                                                       : solve_each_framework(problem, watch, solve_one_framework);
    account_for_time(best.layout, watch);
    const double seconds = watch.clock.seconds();
    Design design = conclude(turned, std::move(best.layout), std::move(best.bases));
    design.search_seconds = seconds;
    return design;
}

Design solve(const Problem& problem, const Control& control) {
    const Watch watch = watch_of(control);
    for (const std::string& rule : ignored_rules(problem))
        if (control.on_warning) control.on_warning({"stopes." + rule, "the method takes no notice of this"});
    Design design;
    within_threads(control, [&] {
        constexpr double share_for_choosing = 0.5;  // of the time
        design = solve_settled(
            has_open_contests(problem) ? with_best_methods(problem, watch.step(share_for_choosing)) : problem, watch);
    });
    return design;
}

}  // namespace stopewright
