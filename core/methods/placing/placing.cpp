#include "core/methods/placing/placing.h"

#include <map>
#include <set>

namespace stopewright {
namespace {

constexpr double touching = 1e-6;

using Stretch = std::pair<double, double>;
using Stretches = std::set<Stretch>;
using Worths = std::map<Stretch, double>;

Stretch stretch_of(Interval span) { return {span.low, span.high}; }

struct Chain {
    Stretches links;
    double worth = 0;
};

// The most valuable stretches that do not overlap. Two chains that take the same rock tie, and the rounding of their
// sums, which depends on the order of the model's rows, must not choose between them.
Chain best_chain(const Worths& worths) {
    constexpr double rounding = 1e-13;
    const std::vector<std::pair<Stretch, double>> items(worths.begin(), worths.end());
    const auto next_after = [&](std::size_t n) {
        const auto starts_too_soon = [&](const auto& item) {
            return item.first.first < items[n].first.second - touching;
        };
        return static_cast<std::size_t>(std::ranges::partition_point(items, starts_too_soon) - items.begin());
    };
    std::vector<double> from(items.size() + 1);
    for (std::size_t n = items.size(); n-- > 0;) from[n] = std::max(from[n + 1], items[n].second + from[next_after(n)]);
    Chain chain{{}, from[0]};
    for (std::size_t n = 0; n < items.size();) {
        const bool is_taken = from[n] > from[n + 1] * (1 + rounding);
        if (is_taken) chain.links.insert(items[n].first);
        n = is_taken ? next_after(n) : n + 1;
    }
    return chain;
}

// How high a stack of levels may rise from this floor. A fixed sill that it reaches starts the count again.
double highest_back(const PlacingRules& rules, const Planes::Sills& sills, double floor) {
    for (const Interval& fixed : rules.fixed_sills)
        if (fixed.low <= floor + sills.max_spacing + touching) floor = std::max(floor, fixed.high);
    return floor + sills.max_spacing + touching;
}

// With sills, levels come in stacks that are no higher than the greatest spacing, and the stacks are chained in turn.
Chain best_stacks(const PlacingRules& rules, const Worths& worths) {
    if (!rules.sills) return best_chain(worths);
    const double pillar = rules.pillar[rules.up_axis], sill = std::max(0.0, rules.sills->thickness - pillar);
    std::set<double> floors, tops;
    for (const auto& [level, worth] : worths) {
        floors.insert(level.first);
        tops.insert(level.second);
    }
    std::map<Stretch, Stretches> stacks;
    Worths of_stacks;
    for (const double floor : floors) {
        const double highest = highest_back(rules, *rules.sills, floor);
        const auto end = highest >= rules.roof ? tops.end() : tops.upper_bound(highest + pillar);
        for (auto top = tops.upper_bound(floor); top != end; ++top) {
            Worths within(worths.lower_bound({floor, floor}), worths.lower_bound({*top, *top}));
            std::erase_if(within, [&](const auto& item) { return item.first.second > *top + touching; });
            Chain stack = best_chain(within);
            of_stacks[{floor, *top + sill}] = stack.worth;
            stacks[{floor, *top + sill}] = std::move(stack.links);
        }
    }
    const Chain chosen = best_chain(of_stacks);
    Chain levels{{}, chosen.worth};
    for (const Stretch& stack : chosen.links) levels.links.merge(stacks[stack]);
    return levels;
}

// Each existing level is given a bonus that outweighs all the rest, so that the others are placed around them.
Chain best_levels(const PlacingRules& rules, Worths worths) {
    double bonus = 1;
    for (auto& [level, worth] : worths) {
        bonus += std::abs(worth);
        worth -= rules.level_cost;
    }
    for (const Interval& existing : rules.existing_levels) {
        const auto is_it = [&](const auto& item) {
            return std::abs(item.first.first - existing.low) + std::abs(item.first.second - existing.high) <
                   10 * touching;
        };
        if (const auto own = std::ranges::find_if(worths, is_it); own != worths.end()) {
            own->second += rules.level_cost + bonus;
        } else {
            worths[stretch_of(existing)] = bonus;
        }
    }
    Chain levels = best_stacks(rules, worths);
    levels.worth -= bonus * static_cast<double>(rules.existing_levels.size());
    return levels;
}

using SectionsByLevel = std::map<Stretch, Worths>;

struct Choice {
    std::map<Stretch, Stretches> sections;  // of each level
    double worth = 0;
};

// `along(sections)` chooses for one level.
template <class Along>
Choice choose_levels(const PlacingRules& rules, const SectionsByLevel& table, Along&& along) {
    std::map<Stretch, Stretches> sections;
    Worths worths;
    for (const auto& [level, own] : table) {
        Chain chain = along(own);
        worths[level] = chain.worth;
        sections[level] = std::move(chain.links);
    }
    const Chain levels = best_levels(rules, worths);
    std::erase_if(sections, [&](const auto& entry) { return !levels.links.contains(entry.first); });
    return {sections, levels.worth};
}

// The best sections for these levels, then the best levels for those, and so on while that gains.
Choice line_up(const PlacingRules& rules, const SectionsByLevel& table, Stretches levels) {
    for (Choice best;;) {
        Worths on_all;
        for (const Stretch& level : levels)
            for (const auto& [section, worth] : table.at(level)) on_all[section] += worth;
        const Stretches sections = best_chain(on_all).links;
        Choice found = choose_levels(rules, table, [&](const Worths& own) {
            Chain chain{sections};
            for (const Stretch& section : sections) chain.worth += own.contains(section) ? own.at(section) : 0;
            return chain;
        });
        if (found.worth <= best.worth) return best;
        best = std::move(found);
        levels.clear();
        for (const auto& entry : best.sections) levels.insert(entry.first);
    }
}

// Starts from the levels that free sections would have, and from each evenly spaced set.
Choice best_lined_up(const PlacingRules& rules, const SectionsByLevel& table, const Choice& free) {
    std::map<std::pair<long, long>, Stretches> starts;
    for (const auto& entry : free.sections) starts[{-1, -1}].insert(entry.first);
    for (const auto& [level, own] : table)
        if (rules.levels.are_placed()) starts[rules.levels.even_set_of({level.first, level.second})].insert(level);
    Choice best;
    for (const auto& [key, levels] : starts)
        if (Choice found = line_up(rules, table, levels); found.worth > best.worth) best = std::move(found);
    return best;
}

}  // namespace

Placing best_placing(const PlacingRules& rules, std::span<const TubeWorth> candidates) {
    SectionsByLevel table;
    for (const TubeWorth& each : candidates) table[stretch_of(each.level)][stretch_of(each.section)] += each.worth;
    Choice choice = choose_levels(rules, table, best_chain);
    if (rules.sections_line_up) choice = best_lined_up(rules, table, choice);
    Placing placing{{}, choice.worth};
    for (std::size_t n = 0; n < candidates.size(); ++n)
        if (const auto level = choice.sections.find(stretch_of(candidates[n].level));
            level != choice.sections.end() && level->second.contains(stretch_of(candidates[n].section)))
            placing.candidates.push_back(n);
    return placing;
}

double placing_bound(PlacingRules rules, std::span<const TubeWorth> candidates) {
    if (rules.levels.are_placed()) rules.sections_line_up = false;
    if (!rules.bound_keeps_sills) rules.sills.reset();
    return best_placing(rules, candidates).worth;
}

}  // namespace stopewright
