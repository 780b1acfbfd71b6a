#include "core/methods/packing/packing.h"

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/frontier_search.h"
#include "core/methods/packing/part.h"
#include "core/methods/packing/shared_skins.h"

namespace stopewright::packing {
namespace {

// Each kind of effort grows with the round, so that an easy part never pays for what a hard one needs. The sizes are
// those past which a step costs more than a round of relaxing gains, as timed on the benchmark deposits.
constexpr std::size_t large_part = 100'000;       // boxes; relaxing it takes most of a round
constexpr std::size_t most_to_split = 300'000;    // boxes; so many hang together whatever is dropped
constexpr std::size_t most_to_branch = 50'000;    // boxes; each node relaxes them all again
constexpr std::size_t most_to_close = 30'000;     // boxes; the frontier would be too narrow to prove anything
constexpr std::size_t stopes_for_windows = 40;    // with fewer, one window is the whole part
constexpr std::size_t stopes_for_branching = 10;  // with fewer, the exact search is quicker
constexpr int first_branching_round = 3;          // most parts close before it

// The exact search, as wide as the round's budget of states allows.
void close(Part& part, int round, const Watch& watch) {
    constexpr double first_budget = 2e4, widest = 20'000, narrowest = 8;
    const double states = first_budget * std::pow(2.0, std::min(round, 8));
    const double width = std::min(widest, states / static_cast<double>(part.boxes.size()));
    if (part.is_within(0) || width < narrowest || part.boxes.size() > most_to_close) return;
    const Found found = frontier_search(part.boxes, tightened(part.boxes, part.prices), part.value,
                                        static_cast<std::size_t>(width), watch);
    part.offer(found.layout);
    part.bound = std::min(part.bound, found.bound);
}

bool is_done(const Part& part, const Watch& watch) { return part.is_within(watch.gap) || watch.expired(); }

// Improves the prices, and rounds the relaxation to a layout.
void relax_and_round(Part& part, int round, const Watch& watch) {
    const bool is_large = part.boxes.size() > large_part;
    const int effort = std::min(round, 6);
    const auto epochs = static_cast<int>((is_large ? 15 : 9) * std::pow(1.4, effort));
    const double dive_pace =
        0.3 / (3 + effort);  // a tenth of the stopes at a time at first, and in the end a thirtieth
    // Prices are of little use until they are rounded, so a large part keeps time for that.
    const Watch relaxing = watch.step(is_large ? 0.45 : 1);
    relax(part, epochs, watch.gap, relaxing);
    if (!is_done(part, watch) && (!is_large || relaxing.expired())) part.offer(fill_greedily(part.boxes));
    if (!is_done(part, watch)) drop_hopeless_boxes(part);
    if (!is_done(part, watch)) part.offer(dive(part, dive_pace, watch));
}

void search_windows(Part& part, int round, const Watch& watch) {
    const int stopes_in_window = 60 + 12 * std::min(round, 10);
    for (int pass = 0; pass < 2 * round && !is_done(part, watch) && part.layout.size() > stopes_for_windows; ++pass)
        improve_in_windows(part, stopes_in_window, round * 1000 + pass, watch);
}

void branch_if_worth_it(Part& part, int round, const Watch& watch) {
    constexpr double boxes_relaxed = 1e7;  // in all the nodes of one round
    constexpr double finest_gap = 1e-6;    // that the relaxation's single precision can tell
    if (round < first_branching_round || part.layout.size() <= stopes_for_branching ||
        part.boxes.size() >= most_to_branch)
        return;
    const int splits = 4 << 2 * std::min(round - first_branching_round, 4);
    const auto affordable = static_cast<int>(boxes_relaxed / static_cast<double>(part.boxes.size()));
    branch(part, std::min(splits, affordable), std::max(watch.gap, finest_gap), watch);
}

// One round of one part, which may leave it in pieces.
std::vector<Part> advance(Part part, int round, const Watch& watch) {
    if (!is_done(part, watch) && !part.prices_are_settled) relax_and_round(part, round, watch);
    search_windows(part, round, watch);
    if (!is_done(part, watch)) branch_if_worth_it(part, round, watch);
    std::vector<Part> pieces;
    if (is_done(part, watch) || part.boxes.size() > most_to_split) {
        pieces.push_back(std::move(part));
        return pieces;
    }
    drop_hopeless_boxes(part);
    pieces = split(std::move(part));
    in_parallel(pieces.size(), [&](std::size_t n) { close(pieces[n], round, watch); });
    return pieces;
}

// True once four rounds at full effort have not closed a twentieth of the gap.
bool has_stalled(const std::vector<double>& gaps) {
    return gaps.size() > 9 && gaps.back() > 0.95 * gaps[gaps.size() - 5];
}

}  // namespace

Packed pack(std::vector<Candidates> bodies, double ceiling, const Watch& watch) {
    std::vector<Part> parts;
    for (std::size_t body = 0; body < bodies.size(); ++body) {
        if (bodies[body].empty()) continue;
        Part whole;
        whole.boxes = std::move(bodies[body]);
        whole.body = static_cast<int>(body);
        if (watch.expired()) {
            parts.push_back(std::move(whole));  // there is time only for a greedy layout
        } else {
            std::ranges::move(split(std::move(whole)), std::back_inserter(parts));
        }
    }
    in_parallel(parts.size(), [&](std::size_t n) {
        parts[n].offer(fill_greedily(parts[n].boxes));
        parts[n].bound = total_value(parts[n].boxes);
    });

    double bound = ceiling;
    std::vector<double> gaps;
    for (int round = 0;; ++round) {
        double value = 0, sum = 0;
        for (const Part& part : parts) {
            value += part.value;
            sum += std::max(part.value, part.bound);  // a part's bound is on the layouts that could beat its own
        }
        bound = std::min(bound, sum);
        watch.report(value, bound);
        gaps.push_back(bound - value);
        if (stop_reason_for(value, bound, watch) != StopReason::stalled || has_stalled(gaps) || watch.expired()) break;
        std::vector<std::vector<Part>> next(parts.size());
        in_parallel(parts.size(), [&](std::size_t n) { next[n] = advance(std::move(parts[n]), round, watch); });
        parts.clear();
        for (std::vector<Part>& pieces : next) std::ranges::move(pieces, std::back_inserter(parts));
    }
    Packed packed{std::vector<Candidates>(bodies.size()), bound};
    for (const Part& part : parts) std::ranges::copy(part.layout, std::back_inserter(packed.chosen[part.body]));
    return packed;
}

}  // namespace stopewright::packing

namespace stopewright {

Layout solve_packing(const Site& site, const BoxRules& rules, const Watch& watch) {
    if (rules.tied && rules.tied->places_planes()) return pack_in_placed_tubes(site, rules, watch);
    if (rules.skins_may_meet() || site.fill_per_area > 0) return pack_touching(site, rules, watch);
    const double ceiling = site.paying_rock_value();
    BoxField field(site, rules, BoxField::Keep::undominated, watch);
    // A pass over the boxes cannot stop half way, and takes a part of the time that valuing them did.
    const Watch searching = watch.sparing(0.7 * watch.clock.seconds());
    const packing::Packed packed = packing::pack(field.take_candidates(), ceiling, searching);
    Layout layout = field.layout(packed.chosen);
    layout.proof = Proof{.bound = field.is_whole() ? packed.bound : ceiling, .layouts = Proof::Layouts::boxes};
    layout.stop_reason = stop_reason_for(layout.value, layout.proof->bound, watch);
    return layout;
}

}  // namespace stopewright
