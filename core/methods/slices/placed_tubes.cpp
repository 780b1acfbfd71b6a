// Designs every tube that ranges of levels and sections allow, and keeps the best that do not overlap.
#include <numeric>
#include <set>

#include "core/foundation/base/parallel.h"
#include "core/methods/placing/account.h"
#include "core/methods/slices/outcome.h"
#include "core/methods/slices/undiluted.h"

namespace stopewright::slices {
namespace {

template <class Worth>
std::vector<TubeWorth> candidates_of(std::span<const TubePlace> places, Worth&& worth) {
    std::vector<TubeWorth> candidates;
    for (std::size_t n = 0; n < places.size(); ++n)
        candidates.push_back({places[n].whole_level, places[n].whole_section, worth(n)});
    return candidates;
}

// One evenly spaced framework after another, so that a time limit leaves no ground without stopes.
std::vector<Slices> design_all(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                               Outcome& outcome, const Watch& watch) {
    std::vector<std::size_t> order(places.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t n) {
        return std::pair(rules.levels.even_set_of(places[n].whole_level),
                         rules.sections.even_set_of(places[n].whole_section));
    });
    std::vector<Slices> designed(places.size());
    std::atomic<std::size_t> finished = 0;
    in_order_until(watch, order.size(), 0, [&](std::size_t turn) {
        designed[order[turn]] = design_tube(Tube(site, rules, places[order[turn]]), watch);
        if (!watch.expired()) ++finished;
    });
    outcome.finished = finished;
    return designed;
}

// Where the job would state it: before the skin that its tube makes room for.
PlacedDivision division_of(const SliceRules& rules, const TubePlace& place) {
    const double floor = rules.skins.floor, ends = rules.skins.ends;
    return {place.level_number,
            place.section_number,
            {place.whole_level.low + floor, place.whole_level.high + floor},
            {place.whole_section.low + ends, place.whole_section.high + ends}};
}

// The chosen tubes, numbered as if theirs were the only levels and sections.
std::vector<TubePlace> renumbered(const SliceRules& rules, std::span<const TubePlace> places, const Placing& placing,
                                  Layout& layout) {
    std::vector<TubePlace> chosen;
    std::vector<PlacedDivision> divisions;
    std::set<double> floors;
    for (const std::size_t n : placing.candidates) {
        divisions.push_back(division_of(rules, chosen.emplace_back(places[n])));
        floors.insert(places[n].box.low[rules.up_axis]);
    }
    renumber(rules, divisions);
    list_divisions(rules, divisions, places.size(), layout);
    for (std::size_t n = 0; n < chosen.size(); ++n) {
        TubePlace& place = chosen[n];
        std::tie(place.level_number, place.section_number) = std::pair(divisions[n].level, divisions[n].section);
        if (rules.levels.are_placed())
            place.level = static_cast<int>(std::distance(floors.begin(), floors.find(place.box.low[rules.up_axis])));
        if (rules.sections.are_placed()) place.section = place.section_number - 1;
    }
    return chosen;
}

// Makes the walls meet first, if they must.
std::vector<std::vector<PlacedStope>> draw(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                                           std::vector<Slices>& slices, const Watch& watch) {
    std::vector<std::optional<Tube>> tubes(places.size());
    if (rules.max_step) {
        in_parallel(places.size(), [&](std::size_t n) { tubes[n].emplace(site, rules, places[n]); });
        make_walls_meet(places, tubes, slices, watch);
    }
    std::vector<std::vector<PlacedStope>> stopes(places.size());
    in_parallel(places.size(), [&](std::size_t n) {
        if (!tubes[n]) tubes[n].emplace(site, rules, places[n]);
        for (const Slice& slice : slices[n]) stopes[n].push_back(stope_of(*tubes[n], places[n], slice));
        tubes[n].reset();
    });
    return stopes;
}

}  // namespace

Outcome solve_in_placed_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                              const Watch& whole) {
    const Watch watch = whole.within(std::sqrt(share_before_finishing(rules)));  // few tubes are finished
    Outcome outcome;
    std::vector<TubeProof> proofs;
    for (Slices& layout : design_all(site, rules, places, outcome, watch.step(rules.max_step ? 0.6 : 0.9)))
        proofs.push_back({std::move(layout)});
    // Ground where no stope pays is then divided too, for the drives or bent stopes that may pay there.
    const double token = rules.drives || rules.outline_points > 4 ? 1e-3 : 0;
    const auto place = [&] {
        return best_placing(
            rules, candidates_of(places, [&](std::size_t n) { return total_value(proofs[n].layout) + token; }));
    };
    std::vector<TubePlace> chosen;
    std::vector<Slices> slices;
    std::vector<std::vector<PlacedStope>> stopes;
    const auto settle = [&] {
        const Placing placing = place();
        chosen = renumbered(rules, places, placing, outcome.layout);
        for (const std::size_t n : placing.candidates) slices.push_back(proofs[n].layout);
        outcome.free_value = total_value(slices);
        stopes = draw(site, rules, chosen, slices, watch.sparing(0.05 * watch.clock.seconds()));
    };
    watch.report(place().worth, std::nullopt);
    // Walls that meet come before the proof. Free ones come after it, since it finds better layouts.
    if (rules.max_step) settle();
    const double gap =
        rules.max_step ? gap_worth_proving(watch.gap, total_value(slices), outcome.free_value) : watch.gap;
    prove_tubes(site, rules, places, proofs, gap, watch.step(0.93));
    if (!rules.max_step) settle();
    finish_tubes(site, rules, chosen, slices, std::move(stopes), outcome, whole);

    outcome.bound = placing_bound(rules, candidates_of(places, [&](std::size_t n) { return proofs[n].bound; }));
    outcome.is_too_large = std::ranges::any_of(proofs, &TubeProof::is_too_large);
    return outcome;
}

}  // namespace stopewright::slices
