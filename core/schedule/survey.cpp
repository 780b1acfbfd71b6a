#include "core/schedule/survey.h"

#include "core/design/ledger.h"
#include "core/foundation/geometry/distance.h"

namespace stopewright {
namespace {

// Every level costs the same, so the costs here are only shares.
std::vector<OpeningCost> levels_to_open(const Design& design) {
    std::map<std::pair<int, int>, std::vector<int>> by_level;
    for (int n = 0; n < std::ssize(design.stopes); ++n) {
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
std::vector<OpeningCost> raises_to_open(const Design& design, const RaiseMethod& method) {
    std::vector<Mesh> solids;
    for (const Stope& stope : design.stopes) solids.push_back(coordinates(stope.solid));
    std::vector<OpeningCost> raises;
    for (const RaiseLine& raise : design.raises) {
        const Vec3 foot = coordinates(raise.foot), top = coordinates(raise.top);
        std::vector<double> distances;
        for (const Mesh& solid : solids) distances.push_back(distance_to(bounds(solid.points), (foot + top) * 0.5));
        OpeningCost& own =
            raises.emplace_back(OpeningCost{fmt::format("RAISE_{}", raises.size() + 1),
                                            length(top - foot) * method.raise_cost + 2 * method.access_cost});
        const double least = std::ranges::min(distances);
        for (int stope = 0; stope < std::ssize(solids); ++stope)
            if (distances[stope] == least) own.stopes.push_back(stope);
    }
    return raises;
}

std::vector<OpeningCost> openings_of(const Design& design) {
    if (design.development_cost <= 0 || design.stopes.empty()) return {};
    const auto* raises = std::get_if<RaiseMethod>(&design.ledger->problem.method());
    std::vector<OpeningCost> openings = raises != nullptr ? raises_to_open(design, *raises) : levels_to_open(design);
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
