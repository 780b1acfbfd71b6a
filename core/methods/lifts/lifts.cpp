#include "core/methods/lifts/lifts.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/foundation/evaluation/risk.h"
#include "core/foundation/site/ore_bodies.h"
#include "core/methods/lifts/best_lift.h"
#include "core/methods/lifts/drifts.h"

namespace stopewright {
namespace {

using namespace lifts;

// One floor of one ore body.
struct FloorToSolve {
    Box ground;
    int level = 0;
};

// Around all the paying rock, with room for the narrowest lift at its steepest, and for the pillars.
Cell reach_of_lifts(const Site& site, const LiftRules& rules) {
    double narrowest = 0;
    for (const Range& width : rules.widths) narrowest = std::max(narrowest, width.min + site.skins.thickest_walls());
    Vec3 reach{0, 0, rules.method.lift};
    reach[rules.along] = rules.pillar_along + site.framework.cell[rules.along];
    reach[rules.across] = 5 * narrowest + rules.pillar_across;  // a wall swings by at most twice the least width
    Cell cells{};
    for (int axis = 0; axis < 3; ++axis)
        cells[axis] = static_cast<int>(std::ceil(reach[axis] / site.framework.cell[axis]));
    return cells;
}

std::vector<FloorToSolve> floors_to_solve(const Site& site, const LiftRules& rules) {
    constexpr double rounding = 1e-6;
    const double lift = rules.method.lift;
    const auto first_above = [&](double elevation) {
        return static_cast<int>(std::ceil((elevation - rules.base) / lift - rounding));
    };
    const int lowest = first_above(site.framework.origin.z);
    std::vector<FloorToSolve> floors;
    for (const CellBox& body : find_ore_bodies(site, reach_of_lifts(site, rules))) {
        const Box whole = site.framework.box(body);
        for (int n = first_above(whole.low.z); rules.base + (n + 1) * lift < whole.high.z + rounding; ++n) {
            Box ground = whole;
            ground.low.z = rules.base + n * lift;
            ground.high.z = rules.base + (n + 1) * lift;
            floors.push_back({ground, n - lowest + 1});
        }
    }
    return floors;
}

// The best lift is taken, then the best of what that leaves, and so on. Zones take their turns in the same way.
class FloorSolver {
public:
    FloorSolver(const Site& site, const LiftRules& rules, const FloorToSolve& floor, const Rows& rows)
        : site_(site), rules_(rules), level_(floor.level), ground_(floor.ground), rows_(rows) {}

    Layout solve() {
        layout_.proof = Proof();
        if (std::ranges::none_of(rows_, [&](std::uint32_t row) { return site_.could_pay(row); })) return layout_;
        for (int zone = 0; zone < std::ssize(site_.zones); ++zone)
            if (!site_.zones[zone].limits.is_closed()) add_lifts_of(zone);
        return std::move(layout_);
    }

private:
    // Two lifts never touch, end to end either, since they would then be one.
    Box with_pillars(Box ground) const {
        Vec3 pillar;
        pillar[rules_.along] = std::max(rules_.pillar_along, site_.framework.cell[rules_.along]);
        pillar[rules_.across] = rules_.pillar_across;
        return {ground.low - pillar, ground.high + pillar};
    }

    // The drifts of a lift are judged together, as they are for its other limits.
    bool is_confident_of(std::span<const PlacedStope> drifts, const StopeLimits& limits) const {
        if (!limits.needs_confidence() || drifts.empty()) return true;
        SimulatedSolid lift(site_, drifts[0].solid, rows_);
        for (const PlacedStope& drift : drifts.subspan(1)) lift.add({site_, drift.solid, rows_}, 1);
        return limits.is_confident(lift.with_risk(limits), 0);
    }

    // The ground that does least for the lift's cut-off.
    static Box poorest_strip_of(const Lift& lift, const LiftFloor& floor) {
        constexpr std::size_t spare_on_cutoff = 1;  // among the sums
        std::vector<double> spares;
        for (std::size_t n = 1; n < lift.walls.size(); ++n) {
            Lift strip = lift;
            strip.first_station += static_cast<int>(n) - 1;
            strip.walls = {lift.walls[n - 1], lift.walls[n]};
            spares.push_back(floor.sums_in(strip)[spare_on_cutoff]);
        }
        return floor.ground_of(lift)[std::ranges::min_element(spares) - spares.begin()];
    }

    void add_lifts_of(int zone) {
        const LiftGrid grid(site_, rules_, zone, ground_);
        if (grid.most_width < grid.least_width) return;
        const Interval elevations{ground_.low.z, ground_.high.z};
        LiftFloor floor(site_, rules_, zone, grid, elevations, rows_);
        layout_.proof->bound += bound_on_lifts(floor, rules_.pillar_across);
        for (const Box& ground : taken_) floor.bar(ground);

        const StopeLimits& limits = site_.zones[zone].limits;
        const double elevation = site_.framework.to_world(ground_.centre()).elevation;
        const double cost_of_waste = -limits.rock_value(site_.rock.piece(Rock::missing, 1, elevation));
        for (;;) {
            const Lift lift = best_lift_within_limits(floor, std::max(1e-6, cost_of_waste));
            if (lift.walls.empty()) return;
            std::vector<PlacedStope> stopes = stopes_of_lift(rules_, grid, elevations, lift);
            const double rock_value = floor.sums_in(lift)[0];
            if (rock_value <= limits.fixed_cost) return;
            if (!is_confident_of(stopes, limits)) {
                floor.bar(poorest_strip_of(lift, floor));
                continue;
            }
            const double value = rock_value - limits.fixed_cost * static_cast<double>(stopes.size());
            for (const Box& ground : floor.ground_of(lift)) {
                floor.bar(value > 0 ? with_pillars(ground) : ground);
                if (value > 0) taken_.push_back(with_pillars(ground));
            }
            if (value <= 0) continue;  // its drifts cost more than it earns
            layout_.value += value;
            for (PlacedStope& stope : stopes) {
                stope.level = level_;
                stope.zone = zone;
                layout_.stopes.push_back(std::move(stope));
            }
        }
    }

    const Site& site_;
    const LiftRules& rules_;
    int level_;
    Box ground_;
    const Rows& rows_;
    std::vector<Box> taken_;  // by the lifts so far, with their pillars
    Layout layout_;
};

}  // namespace

Layout solve_lifts(const Site& site, const LiftRules& rules, const Watch& watch) {
    constexpr std::size_t floors_always_done = 32;  // so that a small job has a whole answer in any time
    const std::vector<FloorToSolve> floors = floors_to_solve(site, rules);
    std::vector<Box> grounds;
    for (const FloorToSolve& floor : floors) grounds.push_back(floor.ground);
    const std::vector<Rows> rows = rows_in(site, grounds);

    std::vector<Layout> by_floor(floors.size());
    const std::size_t done =
        in_order_until(watch, floors.size(), std::min(floors.size(), floors_always_done),
                       [&](std::size_t n) { by_floor[n] = FloorSolver(site, rules, floors[n], rows[n]).solve(); });

    Layout layout;
    layout.proof = Proof{.layouts = Proof::Layouts::lifts};
    for (Layout& own : std::span(by_floor).first(done)) {
        std::ranges::move(own.stopes, std::back_inserter(layout.stopes));
        layout.value += own.value;
        layout.proof->bound += own.proof.value().bound;
    }
    if (done < floors.size()) {
        layout.proof->bound = site.paying_rock_value();
        note_ground_missed(layout, static_cast<double>(done) / static_cast<double>(floors.size()));
    }
    if (site.fill_per_area > 0) {
        charge_backfill(site, layout);
    } else if (!layout.stopes.empty()) {
        layout.notes.emplace_back(
            "No fill from their floors dilutes the lifts; backfill_dilution would allow for that.");
    }
    if (const StopReason reason = stop_reason_for(layout.value, layout.proof->bound, watch);
        reason != StopReason::stalled)
        layout.stop_reason = reason;
    return layout;
}

}  // namespace stopewright
