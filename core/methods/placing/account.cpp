#include "core/methods/placing/account.h"

#include <set>

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {

void renumber(const PlacingRules& rules, std::span<PlacedDivision> chosen) {
    const auto number_among = [](const std::set<double>& all, double own) {
        return 1 + static_cast<int>(std::distance(all.begin(), all.find(own)));
    };
    const auto row_of = [&](const PlacedDivision& each) { return rules.sections_line_up ? 0 : each.up.low; };
    std::set<double> floors;
    std::map<double, std::set<double>> starts;
    for (const PlacedDivision& each : chosen) {
        floors.insert(each.up.low);
        starts[row_of(each)].insert(each.along.low);
    }
    for (PlacedDivision& each : chosen) {
        if (rules.levels.are_placed()) each.level = number_among(floors, each.up.low);
        if (rules.sections.are_placed()) each.section = number_among(starts[row_of(each)], each.along.low);
    }
}

constexpr double division_rounding = 1e-3;

bool is_same_division(Interval one, Interval other) {
    return std::abs(one.low - other.low) < division_rounding && std::abs(one.high - other.high) < division_rounding;
}

bool is_in_line_with(const PlacingRules& rules, std::span<const PlacedDivision> others, const PlacedDivision& tube) {
    const auto is_same_or_clear = [&](Interval a, Interval b) {
        return is_same_division(a, b) || a.high < b.low + division_rounding || b.high < a.low + division_rounding;
    };
    return std::ranges::all_of(others, [&](const PlacedDivision& other) {
        if (rules.levels.are_placed() && !is_same_or_clear(tube.up, other.up)) return false;
        const bool shares_sections = rules.sections_line_up || is_same_division(tube.up, other.up);
        return !rules.sections.are_placed() || !shares_sections || is_same_or_clear(tube.along, other.along);
    });
}

void list_divisions(const PlacingRules& rules, std::span<const PlacedDivision> chosen, std::size_t among,
                    Layout& layout) {
    std::map<std::pair<int, int>, PlacedDivision> by_number;
    for (const PlacedDivision& each : chosen) by_number[{each.level, each.section}] = each;
    for (const PlacedDivision& each : chosen) {
        if (!rules.levels.are_placed()) break;
        layout.placed_levels.resize(std::max<std::size_t>(layout.placed_levels.size(), each.level));
        layout.placed_levels[each.level - 1] = {each.up.low, each.up.high};
    }
    const std::vector rows(by_number.begin(), by_number.end());
    for (const auto& row : rows) layout.placed_divisions.push_back(row.second);
    TableBuilder table("framework", rows.size());
    table.add_all("LEVELID QUAD LEVEL_FROM LEVEL_TO SECTION_FROM SECTION_TO", [&](std::size_t n) {
        const auto& [level, section, up, along] = rows[n].second;
        return std::vector{1.0 * level, 1.0 * section, tidy(up.low), tidy(up.high), tidy(along.low), tidy(along.high)};
    });
    layout.tables.push_back(table.finish());
    std::vector<std::string> placed;
    if (rules.levels.are_placed()) placed.emplace_back(rules.is_flat() ? "panels" : "levels");
    if (rules.sections.are_placed()) placed.emplace_back("sections");
    layout.notes.push_back(fmt::format("The {} were chosen among {} tubes; framework.csv gives their places.",
                                       joined(placed, " and "), grouped(among)));
}

double cost_of_level(const PlacingRules& rules, const Layout& layout, int level) {
    const Range placed = layout.placed_levels[level - 1];
    const double middle = (placed.min + placed.max) / 2;
    const auto is_it = [&](const Interval& existing) { return existing.low < middle && middle < existing.high; };
    return std::ranges::any_of(rules.existing_levels, is_it) ? 0 : rules.level_cost;
}

void charge_for_levels(const PlacingRules& rules, Layout& layout) {
    std::set<int> levels;
    for (const PlacedStope& stope : layout.stopes)
        if (cost_of_level(rules, layout, stope.level) > 0) levels.insert(stope.level);
    layout.development_cost = rules.level_cost * static_cast<double>(levels.size());
    layout.figures.insert(layout.figures.end(),
                          {{"development_cost", layout.development_cost}, {"profit", layout.net_value()}});
    layout.notes.push_back(fmt::format("The {} levels cost {}, which leaves {}. The bound and the gap are of that.",
                                       levels.size(), grouped(layout.development_cost), grouped(layout.net_value())));
}

}  // namespace stopewright
