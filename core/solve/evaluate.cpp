#include <set>

#include "core/design/ledger.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/validation.h"
#include "stopewright/solve.h"

namespace stopewright {
namespace {

// Levels for solids that come without them: one for each floor elevation, to the metre.
void number_levels(std::vector<PlacedStope>& stopes) {
    const auto floor_of = [](const PlacedStope& stope) { return std::round(bounds(stope.solid.points).low.z); };
    std::set<double> floors;
    for (const PlacedStope& stope : stopes) floors.insert(floor_of(stope));
    for (PlacedStope& stope : stopes)
        stope.level = 1 + static_cast<int>(std::distance(floors.begin(), floors.find(floor_of(stope))));
}

void find_zones(const Site& site, std::vector<PlacedStope>& stopes) {
    std::vector<Box> boxes;
    for (const PlacedStope& stope : stopes) boxes.push_back(bounds(stope.solid.points));
    const std::vector<Rows> rows = rows_in(site, boxes);
    in_parallel(stopes.size(), [&](std::size_t n) { stopes[n].zone = zone_of(site, stopes[n].solid, rows[n]); });
}

}  // namespace

Design evaluate(const Problem& problem, std::vector<Stope> stopes) {
    const Site& site = problem.site();
    Layout layout;
    for (Stope& given : stopes) {
        PlacedStope& stope = layout.stopes.emplace_back();
        stope.name = given.name.empty() ? fmt::format("STOPE_{}", layout.stopes.size()) : std::move(given.name);
        validate_mesh(stope.name, given.solid, true);
        stope.solid = placed(given.solid, site.framework.to_world.inverse());
        if (bulk(stope.solid).volume < 0) stope.solid.turn_inside_out();
    }
    number_levels(layout.stopes);
    if (site.zones.size() > 1) find_zones(site, layout.stopes);
    return conclude(problem.with(shape_rules_of(problem.method())), std::move(layout));
}

}  // namespace stopewright
