#include "core/revise/changes.h"

#include "core/foundation/base/text.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/revise/names.h"

namespace stopewright {
namespace {

using Stopes = std::vector<const StoredStope*>;

// A design that goes on from another holds every name that the other has used.
bool goes_on_from(const StoredDesign& later, const StoredDesign& earlier) {
    const auto is_used = [&](const StoredStope& stope) {
        return later.history.used_names.contains(upper_case(stope.name()));
    };
    return !later.history.used_names.empty() && std::ranges::all_of(earlier.stopes, is_used);
}

// For each later stope, an index into the earlier ones, or -1. Two runs that were made apart give one name to different
// stopes, so names count only between a design and its revision, and otherwise stopes are paired by their ground.
std::vector<int> pairs_of(const Stopes& earlier, const Stopes& later, bool names_are_for_life) {
    std::map<std::string, int> by_name;
    for (int n = 0; n < std::ssize(earlier) && names_are_for_life; ++n) by_name[earlier[n]->name()] = n;
    std::vector<int> pairs(later.size(), -1);
    std::size_t namesakes = 0, far_apart = 0;
    for (std::size_t n = 0; n < later.size(); ++n) {
        const auto found = by_name.find(later[n]->name());
        if (found == by_name.end()) continue;
        pairs[n] = found->second;
        ++namesakes;
        if (!overlap(bounds(earlier[pairs[n]]->shape.solid.points), bounds(later[n]->shape.solid.points))) ++far_apart;
    }
    // Over several revisions a stope may move off its first ground, but few do.
    constexpr std::size_t namesakes_for_each_far = 50;
    if (names_are_for_life && far_apart * namesakes_for_each_far <= namesakes) return pairs;

    std::vector<const Mesh*> before, after;
    for (const StoredStope* stope : earlier) before.push_back(&stope->shape.solid);
    for (const StoredStope* stope : later) after.push_back(&stope->shape.solid);
    return revising::match_by_ground(before, after);
}

std::vector<StopeChange> changes_of_stopes(const StoredDesign& before, const StoredDesign& after) {
    std::set<std::string> mined_before;
    Stopes earlier, later;
    for (const StoredStope& stope : before.stopes) {
        if (stope.is_in_reserve()) earlier.push_back(&stope);
        if (stope.shape.is_mined()) mined_before.insert(stope.name());
    }
    for (const StoredStope& stope : after.stopes)
        if (stope.is_in_reserve() || (stope.shape.is_mined() && !mined_before.contains(stope.name())))
            later.push_back(&stope);

    const std::vector<int> pairs = pairs_of(earlier, later, goes_on_from(after, before));
    std::vector<StopeChange> changes;
    for (const StoredStope* stope : earlier) changes.push_back({Change::dropped, *stope});
    for (std::size_t n = 0; n < later.size(); ++n) {
        const StoredStope& stope = *later[n];
        if (pairs[n] < 0) {
            if (!stope.shape.is_mined()) changes.push_back({Change::added, {}, stope});
            continue;
        }
        StopeChange& change = changes[pairs[n]];
        if (stope.shape.is_mined()) {
            change.change = Change::mined;
            continue;
        }
        change.change =
            is_same_solid(earlier[pairs[n]]->shape.solid, stope.shape.solid) ? Change::same : Change::reshaped;
        change.after = stope;
    }
    return changes;
}

// Between runs that were made apart, headings of one name have nothing to do with each other, and so show as reshaped.
std::vector<HeadingChange> changes_of_headings(const StoredDesign& before, const StoredDesign& after) {
    constexpr double same_length = 1e-3;
    const Development none;
    std::map<std::string, const Heading*> later;
    for (const Heading& heading : (after.development ? *after.development : none).headings)
        later[heading.name] = &heading;
    std::vector<HeadingChange> changes;
    for (const Heading& heading : (before.development ? *before.development : none).headings) {
        const auto found = later.extract(heading.name);
        if (heading.status == Heading::Status::mined) continue;
        HeadingChange& change =
            changes.emplace_back(HeadingChange{heading.name, heading.kind, Change::dropped, heading.metres_to_drive()});
        if (found.empty()) continue;
        const Heading& now = *found.mapped();
        const bool is_same = std::abs(now.metres - heading.metres) < same_length &&
                             length(coordinates(now.points.back()) - coordinates(heading.points.back())) < same_length;
        change.change = now.status == Heading::Status::mined ? Change::mined : Change::same;
        if (!is_same && now.status != Heading::Status::mined) change.change = Change::reshaped;
        // It then only lost the end that was yet to be driven.
        if (now.status == Heading::Status::mined && now.metres < heading.driven + same_length)
            change.change = Change::dropped;
        change.metres_after = now.metres_to_drive();
    }
    for (const Heading& heading : (after.development ? *after.development : none).headings)
        if (later.contains(heading.name) && heading.status != Heading::Status::mined)
            changes.push_back({heading.name, heading.kind, Change::added, 0, heading.metres_to_drive()});
    return changes;
}

// A new model often has a new name for a grade. It is the same metal if it has the same place in the job, and the same
// unit.
void follow_renamed_metals(const StoredDesign& before, const StoredDesign& after, std::vector<StopeChange>& changes) {
    const auto has = [](const StoredDesign& design, const std::string& field) {
        return std::ranges::any_of(design.metals,
                                   [&](const StoredMetal& metal) { return same_letters(metal.field, field); });
    };
    for (std::size_t n = 0; n < std::min(before.metals.size(), after.metals.size()); ++n) {
        const StoredMetal &earlier = before.metals[n], &later = after.metals[n];
        if (has(before, later.field) || has(after, earlier.field) || earlier.unit != later.unit) continue;
        for (StopeChange& change : changes) {
            if (!change.before) continue;
            StopeFigures& figures = change.before->figures;
            const double graded = figures.graded_in(earlier.field);
            std::erase_if(figures.graded, [&](const auto& own) { return same_letters(own.first, later.field); });
            figures.graded[later.field] = graded;
        }
    }
}

// What some stopes of the earlier design hold together on another site. The others are there for the fill that falls
// from them.
StopeFigures revalued(const Problem& problem, const Stopes& counted, const Stopes& others) {
    const Site& site = problem.site();
    std::vector<const Column*> fields;
    for (const std::string& name : problem.reporting().fields)
        if (const Column* field = &site.field(name); std::ranges::count(fields, field) == 0) fields.push_back(field);
    Stopes all = counted;
    if (site.fill_per_area > 0) all.insert(all.end(), others.begin(), others.end());
    std::vector<Mesh> meshes;
    for (const StoredStope* stope : all)
        meshes.push_back(placed(stope->shape.solid, site.framework.to_world.inverse().placement()));
    std::vector<ZonedSolid> solids;
    for (std::size_t n = 0; n < all.size(); ++n) {
        const auto zone = std::ranges::find(site.zones, all[n]->zone, &PlacedZone::name);
        solids.push_back({&meshes[n], zone == site.zones.end() ? 0 : static_cast<int>(zone - site.zones.begin()),
                          all[n]->shape.bears_fixed_cost, all[n]->shape.is_drive});
    }
    StopeFigures sum;
    if (counted.empty()) return sum;
    Evaluation evaluation = evaluate(site, solids, fields);
    if (site.fill_per_area > 0) add_backfill(site, solids, evaluation);
    for (std::size_t n = 0; n < counted.size(); ++n) sum.add(figures_of(evaluation.solids[n], fields));
    return sum;
}

StopeFigures difference_of(StopeFigures later, const StopeFigures& earlier) {
    later.add(earlier, -1);
    return later;
}

// The earlier stopes that are not mined are valued again: on the new model at the earlier prices, and then at the new
// ones. What is left of the whole change is the design's.
ReserveSteps steps_of(std::span<const StopeChange> changes, const StoredDesign& before,
                      const Revaluation& revaluation) {
    ReserveSteps steps;
    // A stope that stays has been valued on the later design's terms already, unless its neighbours bear on it.
    const bool values_all_again = revaluation.now != nullptr && revaluation.now->site().fill_per_area > 0;
    StopeFigures at_new_prices;
    Stopes remaining, to_value, mined;
    for (const StoredStope& stope : before.stopes)
        if (stope.shape.is_mined()) mined.push_back(&stope);
    for (const StopeChange& change : changes) {
        if (change.after) steps.after.add(change.after->figures);
        if (!change.before) continue;
        steps.before.add(change.before->figures);
        if (change.change == Change::mined) {
            steps.mined.add(change.before->figures, -1);
            mined.push_back(&*change.before);
            continue;
        }
        remaining.push_back(&*change.before);
        if (change.change == Change::same && change.after && !values_all_again) {
            at_new_prices.add(change.after->figures);
        } else if (revaluation.now != nullptr) {
            to_value.push_back(&*change.before);
        } else {
            at_new_prices.add(change.before->figures);
            steps.are_exact = revaluation.has_same_model && revaluation.has_same_prices;
        }
    }
    if (revaluation.now != nullptr) at_new_prices.add(revalued(*revaluation.now, to_value, mined));

    StopeFigures as_they_were = steps.before;
    as_they_were.add(steps.mined);
    StopeFigures at_earlier_prices = at_new_prices;
    if (revaluation.at_earlier_prices != nullptr) {
        at_earlier_prices.value = revalued(*revaluation.at_earlier_prices, remaining, mined).value;
    } else if (!revaluation.has_same_prices && revaluation.has_same_model) {
        at_earlier_prices.value = as_they_were.value;
    } else if (!revaluation.has_same_prices) {
        steps.are_exact = false;
    }
    steps.model = difference_of(at_earlier_prices, as_they_were);
    steps.prices = difference_of(at_new_prices, at_earlier_prices);
    steps.design = difference_of(steps.after, at_new_prices);
    return steps;
}

}  // namespace

std::size_t Changes::count(Change change) const { return std::ranges::count(stopes, change, &StopeChange::change); }

Changes changes_between(const StoredDesign& before, const StoredDesign& after, const Revaluation& revaluation) {
    Changes changes{
        before.source, changes_of_stopes(before, after), changes_of_headings(before, after), {}, after.metals,
        after.units};
    follow_renamed_metals(before, after, changes.stopes);
    changes.steps = steps_of(changes.stopes, before, revaluation);
    return changes;
}

}  // namespace stopewright
