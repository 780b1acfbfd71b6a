// Designs every tube that ranges of levels and sections allow, and keeps the best that do not overlap.
#include <map>
#include <numeric>
#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/methods/slices/outcome.h"
#include "core/methods/slices/placing.h"
#include "core/methods/slices/undiluted.h"

namespace stopewright::slices {
namespace {

template <class Worth>
std::vector<Candidate> candidates_of(std::span<const TubePlace> places, Worth&& worth) {
    std::vector<Candidate> candidates;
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

int rank_among(const std::set<double>& all, double own) {
    return static_cast<int>(std::distance(all.begin(), all.find(own)));
}

// The chosen tubes, numbered as if theirs were the only levels and sections.
std::vector<TubePlace> renumbered(const SliceRules& rules, std::span<const TubePlace> places, const Placing& placing) {
    std::vector<TubePlace> chosen;
    std::set<double> floors, levels;
    std::map<double, std::set<double>> starts;
    const auto starts_beside = [&](const TubePlace& place) -> std::set<double>& {
        return starts[rules.sections_line_up ? 0 : place.whole_level.low];
    };
    for (const std::size_t n : placing.candidates) {
        const TubePlace& place = chosen.emplace_back(places[n]);
        floors.insert(place.box.low[rules.up_axis]);
        levels.insert(place.whole_level.low);
        starts_beside(place).insert(place.whole_section.low);
    }
    for (TubePlace& place : chosen) {
        if (rules.levels.are_placed()) {
            place.level = rank_among(floors, place.box.low[rules.up_axis]);
            place.level_number = rank_among(levels, place.whole_level.low) + 1;
        }
        if (rules.sections.are_placed()) {
            place.section = rank_among(starts_beside(place), place.whole_section.low);
            place.section_number = place.section + 1;
        }
    }
    return chosen;
}

// Each division once, where the job would state it: before the skin that its tube makes room for.
Table framework_table(const SliceRules& rules, std::span<const TubePlace> places) {
    std::map<std::pair<int, int>, const TubePlace*> by_number;
    for (const TubePlace& place : places) by_number[{place.level_number, place.section_number}] = &place;
    const std::vector rows(by_number.begin(), by_number.end());
    const double floor = rules.skins.floor, ends = rules.skins.ends;
    TableBuilder table("framework", rows.size());
    table.add_all("LEVELID QUAD LEVEL_FROM LEVEL_TO SECTION_FROM SECTION_TO", [&](std::size_t n) {
        const TubePlace& place = *rows[n].second;
        return std::vector{1.0 * place.level_number,
                           1.0 * place.section_number,
                           tidy(place.whole_level.low + floor),
                           tidy(place.whole_level.high + floor),
                           tidy(place.whole_section.low + ends),
                           tidy(place.whole_section.high + ends)};
    });
    return table.finish();
}

void draw(const Site& site, const SliceRules& rules, std::span<const TubePlace> places, std::vector<Slices> slices,
          Layout& layout, const Watch& watch) {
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
    for (std::size_t n = 0; n < places.size(); ++n) {
        std::ranges::move(stopes[n], std::back_inserter(layout.stopes));
        layout.value += total_value(slices[n]);
        layout.placed_tubes.push_back(places[n].box);
    }
    layout.tables.push_back(framework_table(rules, places));
}

}  // namespace

Outcome solve_in_placed_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                              const Watch& watch) {
    Outcome outcome;
    std::vector<TubeProof> proofs;
    for (Slices& layout : design_all(site, rules, places, outcome, watch.step(rules.max_step ? 0.6 : 0.9)))
        proofs.push_back({std::move(layout)});
    const auto place = [&] {
        return best_placing(rules, candidates_of(places, [&](std::size_t n) { return total_value(proofs[n].layout); }));
    };
    const auto settle = [&] {
        const Placing placing = place();
        std::vector<Slices> free;
        for (const std::size_t n : placing.candidates) free.push_back(proofs[n].layout);
        outcome.free_value = total_value(free);
        draw(site, rules, renumbered(rules, places, placing), free, outcome.layout,
             watch.sparing(0.05 * watch.clock.seconds()));
    };
    watch.report(place().worth, std::nullopt);
    // Walls that meet come before the proof. Free ones come after it, since it finds better layouts.
    if (rules.max_step) settle();
    const double gap =
        rules.max_step ? gap_worth_proving(watch.gap, outcome.layout.value, outcome.free_value) : watch.gap;
    prove_tubes(site, rules, places, proofs, gap, watch.step(0.93));
    if (!rules.max_step) settle();

    outcome.bound = placing_bound(rules, candidates_of(places, [&](std::size_t n) { return proofs[n].bound; }));
    outcome.is_too_large = std::ranges::any_of(proofs, &TubeProof::is_too_large);
    outcome.layout.notes.push_back(fmt::format("The {} were chosen among {} tubes; framework.csv gives their places.",
                                               !rules.levels.are_placed() ? "sections"
                                               : !rules.sections.are_placed()
                                                   ? (rules.is_flat() ? "panels" : "levels")
                                                   : (rules.is_flat() ? "panels and sections" : "levels and sections"),
                                               grouped(places.size())));
    return outcome;
}

}  // namespace stopewright::slices
