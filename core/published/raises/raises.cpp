// Coarse to fine: the genetic algorithm on coarse ground, a polish on the job's own cells, and a last solve of each
// stope at full resolution.
#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "core/foundation/layout/cell_layout.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/patches.h"
#include "core/published/raises/search.h"

namespace stopewright {
namespace {

using namespace raises;

// The most cylindrical blocks about one raise at each stage. The first solves thousands of raises, the second
// hundreds, and the last each raise once.
constexpr double rough_blocks = 6e4, middle_blocks = 4e5, fine_blocks = 2e6;
constexpr double least_gain = 1e-3;  // of the profit, for which `auto` adds one more raise

std::vector<Interval> spans_in(const Box& box, const RaiseRules& rules) {
    std::vector<Interval> spans;
    if (!rules.levels) return spans;
    const std::vector<Interval> levels = rules.levels->starting_in({box.low.z, box.high.z});
    for (std::size_t first = 0; first < levels.size(); ++first) {
        for (const Interval& last : std::span(levels).subspan(first)) {
            const Interval span{levels[first].low, last.high};
            if (span.length() > rules.height.low - 1e-6 && span.length() < rules.height.high + 1e-6 &&
                span.high < box.high.z + 1e-6)
                spans.push_back(span);
        }
    }
    return spans;
}

// The ore bodies, with all the ground that a raise could reach. Those that have room for one come first.
std::vector<CellBox> bodies_for(const Site& site, const RaiseRules& rules, Cell reach) {
    std::vector<CellBox> bodies = find_ore_bodies(site, reach);
    if (bodies.empty()) bodies.push_back({{}, {1, 1, 1}});
    const auto has_room = [&](const CellBox& body) {
        return !rules.levels || !spans_in(site.framework.box(body), rules).empty();
    };
    if (std::stable_partition(bodies.begin(), bodies.end(), has_room) == bodies.begin())
        throw NoRoom(
            "stopes.levels",
            fmt::format("no two levels near the ore are from {} to {} apart; change the levels or stopes.height",
                        rules.height.low, rules.height.high));
    return bodies;
}

// The smallest step, from `least` up, at which the largest raise has no more than `blocks` blocks.
double step_for(const RaiseRules& rules, double height, double least, double blocks) {
    while (RadialNetwork::block_count(rules.max_radius, height, rules, least) > blocks) least *= 1.1;
    return least;
}

// One raise at a time, each the best addition to those before: up to the rules' count, or for as long as they pay.
Plan add_greedily(const Planner& planner, Plan plan, Random& random) {
    const std::optional<int>& count = planner.space.rules.count;
    for (int n = 0; std::ssize(plan.raises) < count.value_or(1000) && (n == 0 || !planner.watch.expired()); ++n) {
        Plan longer = planner.extended(plan, planner.evolve(plan, 1, {}, random));
        planner.polish(longer, plan.raises.size(), planner.step, planner.step / 2);
        if (longer.raises.size() == plan.raises.size() ||
            (!count && longer.net_value - plan.net_value <= least_gain * std::abs(plan.net_value)))
            break;
        plan = std::move(longer);
    }
    return plan;
}

// The raises besides the fixed ones.
std::vector<Raises> rough_plans(const Planner& rough, const Raises& fixed_raises) {
    const RaiseRules& rules = rough.space.rules;
    const Plan fixed = rough.extended({}, fixed_raises);
    const auto free_raises = [&](const Plan& plan) {
        return Raises(plan.raises.begin() + std::ssize(rules.fixed), plan.raises.end());
    };
    Raises starts;
    for (const Raise& start : rules.starts) starts.push_back(rough.space.nearest_allowed(start));
    std::erase_if(starts, [&](const Raise& start) { return !rough.space.is_clear(start); });

    Random random(rough.watch.seed);
    std::vector<Plan> plans{add_greedily(rough, rough.extended(fixed, starts), random)};
    if (const Raises first = free_raises(plans[0]); rules.count && !first.empty() && !rough.watch.expired())
        for (const std::vector<Raises>& seeds : {std::vector<Raises>{first}, std::vector<Raises>()})
            plans.push_back(rough.extended(fixed, rough.evolve(fixed, static_cast<int>(first.size()), seeds, random)));
    for (Plan& plan : plans) rough.polish(plan, rules.fixed.size(), 2 * rough.step, rough.step / 2);
    std::ranges::stable_sort(plans, std::greater(), &Plan::net_value);
    std::vector<Raises> found;
    for (const Plan& plan : plans)
        if (found.size() < 2 && std::ranges::count(found, free_raises(plan)) == 0) found.push_back(free_raises(plan));
    return found;
}

// Solves each stope again at the planner's resolution, for as long as the next solve should end in time.
void refine(const Planner& fine, Plan& plan, double seconds_per_block) {
    for (std::size_t n = 0; n < plan.raises.size(); ++n) {
        const Raise& raise = plan.raises[n];
        const double blocks =
            RadialNetwork::block_count(raise.radius, raise.top - raise.bottom, fine.space.rules, fine.step);
        if (fine.watch.sparing(blocks * seconds_per_block).expired()) return;
        Plan finer = plan;
        finer.stopes[n] = fine.best_stope(raise, fine.mined(plan, raise.body, n));
        fine.appraise(finer);
        if (finer.net_value > plan.net_value) plan = std::move(finer);
    }
}

void describe_raises(const Site& site, const Raises& raises, Layout& layout) {
    for (const Raise& raise : raises)
        layout.raises.push_back({raise.at(raise.bottom), raise.at(raise.top), raise.radius});
    TableBuilder table("raises", raises.size());
    table.add_all("RAISE X Y BOTTOM TOP RADIUS XBOTTOM YBOTTOM XTOP YTOP LENGTH DIP", [&](std::size_t n) {
        const Raise& raise = raises[n];
        const Vec3 low = coordinates(site.framework.to_world(raise.at(raise.bottom))),
                   high = coordinates(site.framework.to_world(raise.at(raise.top))), middle = (low + high) * 0.5;
        const double dip = 90 - degrees(std::atan(std::hypot(raise.lean_x, raise.lean_y)));
        std::vector figures{static_cast<double>(n + 1),
                            middle.x,
                            middle.y,
                            low.z,
                            high.z,
                            raise.radius,
                            low.x,
                            low.y,
                            high.x,
                            high.y,
                            raise.length(),
                            dip};
        for (double& figure : figures) figure = std::round(figure * 1000) / 1000;
        return figures;
    });
    layout.tables.push_back(table.finish());
}

// The size of the cylindrical blocks at each stage.
struct Steps {
    double rough = 0, middle = 0, fine = 0;
};

Steps steps_for(const RaiseRules& rules, double tallest, Vec3 cell) {
    if (rules.resolution &&
        RadialNetwork::block_count(rules.max_radius, tallest, rules, *rules.resolution) > limits::raise_blocks)
        refuse("stopes.resolution",
               "{} would give a raise more than {} blocks, too many for memory; use {:.2g} or more, or a smaller "
               "max_radius",
               *rules.resolution, grouped(limits::raise_blocks),
               1.05 * step_for(rules, tallest, *rules.resolution, limits::raise_blocks));
    const double narrowest = std::min({cell.x, cell.y, cell.z});
    Steps steps;
    steps.fine = rules.resolution.value_or(step_for(rules, tallest, narrowest / 2, fine_blocks));
    steps.middle = step_for(rules, tallest, std::max(narrowest, steps.fine), middle_blocks);
    steps.rough = step_for(rules, tallest, steps.middle, rough_blocks);
    return steps;
}

// Those that hold a given raise come first.
Patches patches_for(const Site& site, const RaiseRules& rules, double tallest, const Watch& watch) {
    Cell reach{};
    for (int a = 0; a < 3; ++a) {
        const double cells = std::ceil((a == 2 ? tallest : rules.max_radius) / site.framework.cell[a]);
        reach[a] = static_cast<int>(std::min<double>(site.framework.shape[a], cells));
    }
    // A raise spans a body's levels, so pieces are cut in plan only.
    const Cell least_piece{4 * reach[0], 4 * reach[1], site.framework.shape[2]};
    Patches patches(site, bodies_for(site, rules, reach), least_piece, 0.6, watch);
    std::vector<Cell> given;
    for (const Raises& raises : {rules.fixed, rules.starts}) {
        for (const Raise& raise : raises) {
            const Vec3 middle = raise.at((raise.bottom + raise.top) / 2);
            given.push_back(site.framework.cells_in({middle, middle}).low);
        }
    }
    patches.put_first(given);
    return patches;
}

// Each ore body on the job's own cells, and on coarse ones.
struct Grounds {
    std::vector<ValueGrid> grids;
    std::vector<Ground> own, coarse;
};

Grounds grounds_of(const Site& site, Patches& patches, double coarse_step, const Watch& deadline) {
    Cell coarsening{};
    for (int a = 0; a < 3; ++a)
        coarsening[a] = std::max(1, static_cast<int>(coarse_step / site.framework.cell[a] + 0.25));
    Grounds all{std::vector<ValueGrid>(patches.size()), std::vector<Ground>(patches.size()),
                std::vector<Ground>(patches.size())};
    const std::size_t done = patches.work_through(deadline, [&](std::size_t n, const Patch& patch) {
        all.grids[n] = recovered_grid(site, site.framework.lattice(patch.cells), patch.rows);
        all.own[n] = Ground(all.grids[n], {1, 1, 1});
        all.coarse[n] = Ground(all.grids[n], coarsening);
    });
    all.grids.resize(done);
    all.own.resize(done);
    all.coarse.resize(done);
    return all;
}

struct Polished {
    Plan plan;
    double seconds_per_block = 0;  // that solving its stopes took
};

// The best of the rough plans, once each is nudged on the job's own cells. There must be at least one.
Polished polish_best(const Planner& middle, const Raises& fixed, const std::vector<Raises>& starts, double first_nudge,
                     const Watch& watch) {
    std::optional<Plan> best;
    double seconds = 0, blocks = 1;
    for (const Raises& start : starts) {
        if (best && middle.watch.expired()) break;
        const Stopwatch clock;
        Plan plan = middle.extended(middle.extended({}, fixed), start);
        seconds += clock.seconds();
        for (const Raise& raise : plan.raises)
            blocks +=
                RadialNetwork::block_count(raise.radius, raise.top - raise.bottom, middle.space.rules, middle.step);
        middle.polish(plan, fixed.size(), first_nudge, middle.step / 2);
        if (!best || plan.net_value > best->net_value) best = std::move(plan);
        watch.report(best->net_value, std::nullopt);
    }
    return {std::move(*best), seconds / blocks};
}

Layout layout_of(const Site& site, const Planner& planner, const Plan& plan, const std::vector<ValueGrid>& grids) {
    Layout layout;
    for (int body = 0; body < std::ssize(grids); ++body) {
        if (std::ranges::count(plan.raises, body, &Raise::body) == 0) continue;
        const CellSet cells = planner.mined(plan, body);
        add_stopes(layout, cells, grids[body].lattice);
        layout.value += sum_over(cells, grids[body].value);
    }
    describe_raises(site, plan.raises, layout);
    layout.development_cost = planner.space.development_cost(plan.raises);
    layout.figures = {{"raises", static_cast<double>(plan.raises.size())},
                      {"development_cost", layout.development_cost},
                      {"profit", layout.net_value()}};
    layout.notes.push_back(fmt::format("With {} raises, whose development costs {}, the profit is {}.",
                                       plan.raises.size(), grouped(layout.development_cost),
                                       grouped(layout.net_value())));
    return layout;
}

}  // namespace

Layout solve_raises(const Site& site, const RaiseRules& rules, const Watch& watch) {
    const double tallest = std::min(rules.height.high, site.framework.bounds().size().z);
    const Steps steps = steps_for(rules, tallest, site.framework.cell);
    Patches patches = patches_for(site, rules, tallest, watch);
    const Grounds grounds = grounds_of(site, patches, steps.rough, watch.step(0.3));

    Space space{rules, {}, site.framework.cell.z};
    for (const ValueGrid& grid : grounds.grids)
        space.bodies.push_back({grid.lattice.bounds(), spans_in(grid.lattice.bounds(), rules), &grid});
    Raises fixed = rules.fixed;
    for (Raise& raise : fixed) raise.body = space.nearest_body(raise, false);

    // Each stage leaves time for the next, and the last for meshing, which takes a part of the time that the grids did.
    const Watch solving = watch.sparing(0.5 * watch.clock.seconds());
    const Watch searching = solving.step(0.45), polishing = solving.step(0.85);
    const Planner rough{space, grounds.coarse, steps.rough, searching};
    const Planner middle{space, grounds.own, steps.middle, polishing};
    const Planner fine{space, grounds.own, steps.fine, solving};
    Polished best = polish_best(middle, fixed, rough_plans(rough, fixed), steps.rough, watch);
    refine(fine, best.plan, 1.5 * best.seconds_per_block);

    Layout layout = layout_of(site, fine, best.plan, grounds.grids);
    patches.explain(layout);
    return layout;
}

}  // namespace stopewright
