#include "core/solve/method_choice.h"

#include <set>

#include "core/design/ledger.h"

namespace stopewright {
namespace {

using Earnings = std::map<int, double> Contest::*;

// Every choice in which one zone has all the bodies that it suits, with that zone.
std::vector<std::pair<int, Contests>> trials_of(const Contests& contests) {
    std::set<int> zones;
    for (const Contest& body : contests.bodies)
        if (body.candidates.size() > 1) zones.insert(body.candidates.begin(), body.candidates.end());
    std::vector<std::pair<int, Contests>> trials;
    for (const int zone : zones) {
        Contests& trial = trials.emplace_back(zone, contests).second;
        for (Contest& body : trial.bodies)
            if (std::ranges::count(body.candidates, zone) > 0) body.chosen = zone;
    }
    return trials;
}

// With no time spent on a proof.
Design rough_design(const Problem& problem, Contests choices, Watch watch) {
    constexpr double gap_for_boxes = 0.003;
    const Problem settled = with_contests(problem, std::move(choices));
    watch.gap = has_sloping_walls(problem) ? 1 : std::max(watch.gap, gap_for_boxes);
    return solve_settled(settled, watch);
}

// Each stope's earnings are shared among the bodies, and the ground outside them, by the paying rock that it takes.
void credit_bodies(const Design& design, std::span<const double> by_stope, int zone, Earnings earnings,
                   Contests& contests) {
    const Ledger& ledger = *design.ledger;
    const std::vector<int> body_of = body_of_each_row(contests);
    std::vector<double> paying(by_stope.size()), by_body(contests.bodies.size());
    for (const Take& take : ledger.evaluation.takes)
        paying[take.solid] += ledger.site().could_pay(take.row) ? take.volume : 0;
    for (const Take& take : ledger.evaluation.takes)
        if (body_of[take.row] >= 0)
            by_body[body_of[take.row]] += by_stope[take.solid] * take.volume / paying[take.solid];
    for (std::size_t n = 0; n < by_body.size(); ++n)
        if (Contest& body = contests.bodies[n]; std::ranges::count(body.candidates, zone) > 0)
            (body.*earnings)[zone] = by_body[n];
}

// A tie goes to the zone that is listed first.
void choose_by(Earnings earnings, Contests& contests) {
    for (Contest& body : contests.bodies)
        if (!(body.*earnings).empty())
            body.chosen = std::ranges::max_element(body.*earnings, {}, &std::pair<const int, double>::second)->first;
}

// Each heading is shared, by tonnes, among the stopes that need any of it.
std::vector<double> values_after_development(const Design& design, const Development& development) {
    std::vector<std::set<int>> needed(design.stopes.size());
    std::vector<double> tonnes_served(development.headings.size());
    for (std::size_t n = 0; n < needed.size(); ++n) {
        const Reach& reach = development.reaches[n];
        std::vector<Chainage> ends = reach.raises;
        ends.insert(ends.end(), {reach.floor, reach.back.value_or(reach.floor)});
        for (const Chainage end : ends)
            for (int at = end.heading; at >= 0 && needed[n].insert(at).second; at = development.headings[at].parent)
                tonnes_served[at] += design.stopes[n].tonnes;
    }
    std::vector<double> values;
    for (std::size_t n = 0; n < needed.size(); ++n) {
        double& value = values.emplace_back(design.stopes[n].value - development.reaches[n].haulage_cost);
        for (const int heading : needed[n])
            value -= development.headings[heading].cost * design.stopes[n].tonnes / tonnes_served[heading];
    }
    return values;
}

}  // namespace

Problem with_best_methods(const Problem& problem, const Watch& watch) {
    Contests contests = *problem.rules().contests;
    std::vector<std::pair<int, Contests>> trials = trials_of(contests);
    for (std::size_t left = trials.size(); auto& [zone, choices] : trials) {
        const Design design = rough_design(problem, std::move(choices), watch.step(1 / static_cast<double>(left--)));
        std::vector<double> values;
        for (const Stope& stope : design.stopes) values.push_back(stope.value);
        credit_bodies(design, values, zone, &Contest::values, contests);
    }
    choose_by(&Contest::values, contests);
    return with_contests(problem, std::move(contests));
}

std::vector<Contests> choices_after_development(const Problem& problem, const Watch& watch,
                                                const DevelopTrial& develop) {
    Contests contests = *problem.rules().contests;
    const std::vector<std::pair<int, Contests>> trials = trials_of(contests);
    double best_net_value = -infinity;
    const Contests* best_trial = nullptr;
    for (std::size_t left = trials.size(); const auto& [zone, choices] : trials) {
        if (watch.expired()) return {};
        const Design design = rough_design(problem, choices, watch.step(0.5 / static_cast<double>(left--)));
        const std::optional<DevelopedTrial> found = design.faults.empty() ? develop(design) : std::nullopt;
        if (!found) continue;
        credit_bodies(found->design, values_after_development(found->design, found->development), zone,
                      &Contest::net_values, contests);
        const double net_value = found->design.net_value() - found->development.cost();
        if (net_value <= best_net_value) continue;
        best_net_value = net_value;
        best_trial = &choices;
    }
    choose_by(&Contest::net_values, contests);

    std::vector<Contests> choices{contests};
    if (best_trial != nullptr && !has_same_choices(contests, *best_trial)) {
        for (std::size_t n = 0; n < contests.bodies.size(); ++n)
            contests.bodies[n].chosen = best_trial->bodies[n].chosen;
        choices.push_back(std::move(contests));
    }
    return choices;
}

bool has_same_choices(const Contests& one, const Contests& other) {
    return std::ranges::equal(one.bodies, other.bodies, {}, &Contest::chosen, &Contest::chosen);
}

}  // namespace stopewright
