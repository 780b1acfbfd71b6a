#include "core/schedule/survey.h"

#include "core/design/ledger.h"
#include "core/foundation/geometry/distance.h"

namespace stopewright {
namespace {

// Every level costs the same, so the costs here are only shares.
std::vector<OpeningCost> levels_to_open(const Design& design, std::span<const int> among) {
    std::map<std::pair<int, int>, std::vector<int>> by_level;
    for (const int n : among) {
        const PlacedStope& stope = design.ledger->layout.stopes[n];
        by_level[{stope.framework, stope.level}].push_back(n);
    }
    std::vector<OpeningCost> levels;
    const auto is_opened = [&](int stope) { return design.stopes[stope].is_opened(); };
    for (const auto& [key, stopes] : by_level) {
        if (std::ranges::any_of(stopes, is_opened)) continue;
        const std::string framework = key.first > 0 ? fmt::format("_{}", key.first + 1) : "";
        levels.push_back({fmt::format("LEVEL_{}{}", key.second, framework), 1, stopes});
    }
    return levels;
}

// A raise is needed by the stope that it stands in, or failing that by the nearest. Raises that share an access pay for
// it once, so the costs here are only shares too.
std::vector<OpeningCost> raises_to_open(const Design& design, std::span<const int> among, const RaiseMethod& method) {
    std::vector<OpeningCost> raises;
    for (std::size_t number = 0; number < design.raises.size(); ++number) {
        const RaiseLine& raise = design.raises[number];
        if (raise.zone != design.stopes[among[0]].zone) continue;
        const Vec3 foot = coordinates(raise.foot), top = coordinates(raise.top);
        std::vector<double> distances;
        for (const int stope : among)
            distances.push_back(
                distance_to(bounds(coordinates(design.stopes[stope].solid).points), (foot + top) * 0.5));
        OpeningCost& own = raises.emplace_back(OpeningCost{
            fmt::format("RAISE_{}", number + 1), length(top - foot) * method.raise_cost + 2 * method.access_cost});
        const double least = std::ranges::min(distances);
        for (std::size_t n = 0; n < among.size(); ++n)
            if (distances[n] == least) own.stopes.push_back(among[n]);
    }
    return raises;
}

// Only the stopes of a method that has such costs bear them. Each method's shares are weighed by its own prices.
std::vector<OpeningCost> openings_of(const Design& design) {
    if (design.development_cost <= 0 || design.stopes.empty()) return {};
    std::map<int, std::vector<int>> by_framework;
    for (int n = 0; n < std::ssize(design.stopes); ++n)
        by_framework[design.ledger->layout.stopes[n].framework].push_back(n);
    std::vector<OpeningCost> openings;
    for (const auto& [framework, stopes] : by_framework) {
        const Method& method = design.ledger->problem_for(framework).method();
        if (const auto* raises = std::get_if<RaiseMethod>(&method)) {
            std::ranges::move(raises_to_open(design, stopes, *raises), std::back_inserter(openings));
        } else if (const double cost = shape_rules_of(method).levels.value_or(Planes()).cost; cost > 0) {
            for (OpeningCost& level : levels_to_open(design, stopes))
                openings.emplace_back(std::move(level)).cost = cost;
        }
    }
    // If every stope that bore the cost has been left out, the rest must.
    if (openings.empty()) openings = levels_to_open(design, by_framework.begin()->second);
    double shares = 0;
    for (const OpeningCost& opening : openings) shares += opening.cost;
    for (OpeningCost& opening : openings) opening.cost *= design.development_cost / shares;
    return openings;
}

}  // namespace

Survey::Survey(const Design& design, double neighbour_distance)
    : passages(passages_of(design, design.development ? *design.development : Development())),
      neighbours(neighbours_in(design, neighbour_distance)),
      openings(openings_of(design)) {}

}  // namespace stopewright
