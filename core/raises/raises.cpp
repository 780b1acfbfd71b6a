// Coarse to fine: the genetic algorithm on coarse ground, a polish on the job's own cells, and a last solve of each
// stope at full resolution.
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/layout/cell_layout.h"
#include "core/model/table_builder.h"
#include "core/raises/search.h"

namespace stopewright {
namespace {

using namespace raises;

Space space_of(const ValueGrid& grid, const RaiseRules& rules, double layer) {
    Space space{rules, grid.lattice.bounds(), {}, layer};
    if (!rules.levels) return space;
    const std::vector<Interval> levels = rules.levels->starting_in({space.box.low.z, space.box.high.z});
    for (std::size_t first = 0; first < levels.size(); ++first)
        for (const Interval& last : std::span(levels).subspan(first))
            if (const Interval span{levels[first].low, last.high}; span.length() > rules.height.low - 1e-6 &&
                                                                   span.length() < rules.height.high + 1e-6 &&
                                                                   span.high < space.box.high.z + 1e-6)
                space.spans.push_back(span);
    if (space.spans.empty())
        throw InputError(
            "stopes.levels: no two levels near the ore are from {} to {} apart; change the levels or stopes.height",
            rules.height.low, rules.height.high);
    return space;
}

// The smallest step, from `least` up, at which the largest raise has no more than `blocks` blocks.
double step_for(const RaiseRules& rules, double height, double least, double blocks) {
    while (Network::block_count(rules.max_radius, height, rules, least) > blocks) least *= 1.1;
    return least;
}

// One raise at a time, each the best addition to those before: up to the rules' count, or for as long as they pay.
Plan add_greedily(const Planner& planner, Plan plan, Random& random) {
    const std::optional<int>& count = planner.space.rules.count;
    for (int n = 0; std::ssize(plan.raises) < count.value_or(1000) && (n == 0 || !planner.watch.expired()); ++n) {
        Plan longer = planner.extended(plan, planner.evolve(plan, 1, {}, random));
        planner.polish(longer, plan.raises.size(), planner.step, planner.step / 2);
        if (longer.raises.size() == plan.raises.size() ||
            (!count && longer.net_value - plan.net_value <= 1e-3 * std::abs(plan.net_value)))
            break;
        plan = std::move(longer);
    }
    return plan;
}

// The raises besides the fixed ones.
std::vector<Raises> rough_plans(const Planner& rough) {
    const RaiseRules& rules = rough.space.rules;
    const Plan fixed = rough.extended({}, rules.fixed);
    const auto free_raises = [&](const Plan& plan) {
        return Raises(plan.raises.begin() + std::ssize(rules.fixed), plan.raises.end());
    };
    Raises starts;
    for (const Raise& start : rules.starts) starts.push_back(rough.space.nearest_allowed(start));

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

void describe_raises(const Site& site, const Raises& raises, Layout& layout) {
    for (int n = 1; const Raise& raise : raises) {
        layout.raises.push_back({n, fmt::format("RAISE_{}", n), {raise.at(raise.bottom), raise.at(raise.top)}});
        ++n;
    }
    TableBuilder table("raises", raises.size());
    table.add_all("RAISE X Y BOTTOM TOP RADIUS XBOTTOM YBOTTOM XTOP YTOP LENGTH DIP", [&](std::size_t n) {
        const Raise& raise = raises[n];
        const Vec3 low = site.framework.placement(raise.at(raise.bottom)),
                   high = site.framework.placement(raise.at(raise.top)), middle = (low + high) * 0.5;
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

}  // namespace

Layout solve_raises(const Site& site, const RaiseRules& rules, const Watch& watch) {
    const Vec3 cell = site.framework.cell;
    const double tallest = std::min(rules.height.high, site.framework.bounds().size().z),
                 narrowest = std::min({cell.x, cell.y, cell.z});
    if (rules.resolution &&
        Network::block_count(rules.max_radius, tallest, rules, *rules.resolution) > limits::raise_blocks)
        throw InputError(
            "stopes.resolution: {} would give a raise more than {} blocks, too many for memory; use {:.2g} or more, or "
            "a smaller max_radius",
            *rules.resolution, grouped(limits::raise_blocks),
            1.05 * step_for(rules, tallest, *rules.resolution, limits::raise_blocks));
    const double fine_step = rules.resolution.value_or(step_for(rules, tallest, narrowest / 2, 2e6));
    const double middle_step = step_for(rules, tallest, std::max(narrowest, fine_step), 4e5),
                 rough_step = step_for(rules, tallest, middle_step, 6e4);

    Cell reach{}, coarsening{};
    for (int a = 0; a < 3; ++a) {
        reach[a] = static_cast<int>(
            std::min<double>(site.framework.shape[a], std::ceil((a == 2 ? tallest : rules.max_radius) / cell[a])));
        coarsening[a] = std::max(1, static_cast<int>(rough_step / cell[a] + 0.25));
    }
    const ValueGrid grid = grid_around_ore(site, reach);
    const Space space = space_of(grid, rules, cell.z);
    const Ground ground(grid, {1, 1, 1}), coarse(grid, coarsening);

    // Each stage leaves time for the next.
    const Watch searching = watch.step(0.45), polishing = watch.step(0.85);
    const std::vector<Raises> starts = rough_plans({space, coarse, rough_step, searching});
    bool was_hurried = searching.expired();
    const Planner middle{space, ground, middle_step, polishing}, fine{space, ground, fine_step, watch};
    std::optional<Plan> best;
    for (const Raises& start : starts) {
        if (best && polishing.expired()) break;
        Plan plan = middle.extended(middle.extended({}, rules.fixed), start);
        middle.polish(plan, rules.fixed.size(), rough_step, middle_step / 2);
        if (!best || plan.net_value > best->net_value) best = std::move(plan);
        watch.report(best->net_value, std::nullopt);
    }
    was_hurried = was_hurried || polishing.expired();
    for (std::size_t n = 0; n < best->raises.size() && !watch.expired(); ++n) {
        Plan plan = *best;
        plan.stopes[n] = Network(ground, fine.mined(plan, n), plan.raises[n], rules, fine_step).best_stope();
        fine.appraise(plan);
        if (plan.net_value > best->net_value) best = std::move(plan);
    }

    Layout layout;
    const CellSet cells = fine.mined(*best);
    add_stopes(layout, cells, grid.lattice);
    describe_raises(site, best->raises, layout);
    layout.value = sum_over(cells, grid.value);
    layout.stop_reason = watch.reason(was_hurried ? StopReason::time_limit : StopReason::finished);
    const double cost = space.development_cost(best->raises);
    layout.figures = {{"raises", static_cast<double>(best->raises.size())},
                      {"development_cost", cost},
                      {"profit", layout.value - cost}};
    layout.notes.push_back(fmt::format("With {} raises, whose development costs {}, the profit is {}.",
                                       best->raises.size(), grouped(cost), grouped(layout.value - cost)));
    return layout;
}

}  // namespace stopewright
