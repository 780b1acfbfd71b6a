#include "core/methods/packing/packing.h"

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/frontier_search.h"
#include "core/methods/packing/part.h"

namespace stopewright::packing {
namespace {

void close(Part& part, int round, const Watch& watch) {
    const double states = 2e4 * std::pow(2.0, std::min(round, 8));
    const auto width = static_cast<std::size_t>(std::min(20'000.0, states / static_cast<double>(part.boxes.size())));
    if (part.is_within(0) || width < 8 || part.boxes.size() > 30'000) return;
    Found found = frontier_search(part.boxes, tightened(part.boxes, part.prices), part.value, width, watch);
    part.offer(std::move(found.layout));
    part.bound = std::min(part.bound, found.bound);
}

std::vector<Part> advance(Part part, int round, const Watch& watch) {
    const auto done = [&] { return part.is_within(watch.gap) || watch.expired(); };
    if (!done() && !part.prices_are_settled) {
        const bool is_large = part.boxes.size() > 100'000;
        // Prices are of little use until they are rounded, so a large part keeps time for that.
        const Watch relaxing = watch.step(is_large ? 0.45 : 1);
        relax(part, static_cast<int>((is_large ? 15 : 9) * std::pow(1.4, std::min(round, 6))), watch.gap, relaxing);
        if (!done() && (!is_large || relaxing.expired())) part.offer(fill_greedily(part.boxes));
        if (!done()) drop_hopeless_boxes(part);
        if (!done()) part.offer(dive(part, 0.3 / (3 + std::min(round, 6)), watch));
    }
    for (int pass = 0; pass < 2 * round && !done() && part.layout.size() > 40; ++pass)
        improve_in_windows(part, 60 + 12 * std::min(round, 10), round * 1000 + pass, watch);
    if (!done() && round >= 3 && part.layout.size() > 10 && part.boxes.size() < 50'000)
        branch(
            part,
            std::min(4 << 2 * std::min(round - 3, 4), static_cast<int>(1e7 / static_cast<double>(part.boxes.size()))),
            std::max(watch.gap, 1e-6), watch);
    std::vector<Part> pieces;
    if (done() || part.boxes.size() > 300'000) {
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
            sum += std::max(part.value, part.bound);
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
    const double ceiling = site.paying_rock_value();
    BoxField field(site, rules, BoxField::Keep::undominated, watch);
    // A pass over the boxes cannot stop half way, and takes a part of the time that valuing them did.
    const Watch searching = watch.sparing(0.7 * watch.clock.seconds());
    const packing::Packed packed = packing::pack(field.take_candidates(), ceiling, searching);
    Layout layout = field.layout(packed.chosen);
    layout.bound = field.is_whole() ? packed.bound : ceiling;
    layout.bound_covers = "every layout of boxes on this grid that obeys the job's rules";
    layout.stop_reason = stop_reason_for(layout.value, *layout.bound, watch);
    return layout;
}

}  // namespace stopewright
