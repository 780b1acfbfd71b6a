#include "core/published/boundary/boundary.h"

#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/layout/cell_layout.h"
#include "core/foundation/site/patches.h"

namespace stopewright {
namespace {

// A row of cells has only one run, so ore bodies that lie in line along strike are solved in one box.
std::vector<CellBox> in_lines(const std::vector<CellBox>& bodies, int strike) {
    std::vector<CellBox> ends_on = bodies;
    for (CellBox& body : ends_on) std::tie(body.low[strike], body.high[strike]) = std::pair(0, 1);
    std::vector<CellBox> lines;
    for (const CellBox& group : merged(ends_on)) {
        CellBox& line = lines.emplace_back();
        for (std::size_t n = 0; n < bodies.size(); ++n)
            if (overlap(group, ends_on[n])) line.add(bodies[n]);
    }
    return lines;
}

// A run crosses the waste between two ore bodies whole or not at all, so that is one long cell.
std::vector<int> faces_along(const CellBox& line, const std::vector<CellBox>& bodies, int strike) {
    std::set<int> faces{line.low[strike], line.high[strike]};
    for (const CellBox& body : bodies)
        for (int face = body.low[strike]; face <= body.high[strike] && overlap(body, line); ++face) faces.insert(face);
    return {faces.begin(), faces.end()};
}

// The integer program separates by row, and a row's best run is its largest sum.
std::vector<CellBox> best_runs(const ValueGrid& grid, int axis) {
    std::vector<CellBox> runs;
    const int count = grid.value.shape[axis];
    for_each_cell({{}, moved(grid.value.shape, axis, 1 - count)}, [&](Cell row) {
        double best = 0, sum = 0;
        int best_start = 0, best_end = 0;
        for (int start = 0, end = 1; end <= count; ++end) {
            const Cell c = moved(row, axis, end - 1);
            sum += grid.value[c];
            if (sum <= 0 || (!grid.barred.empty() && grid.barred[c] != 0)) std::tie(sum, start) = std::pair(0.0, end);
            if (sum > best) std::tie(best, best_start, best_end) = std::tuple(sum, start, end);
        }
        if (best > 0) runs.push_back({moved(row, axis, best_start), moved(row + Cell{1, 1, 1}, axis, best_end - 1)});
    });
    return runs;
}

// The fewest equal blocks that are no larger than the limit, by their place, each cut down to the runs within it.
std::map<Cell, CellBox> stope_blocks(const std::vector<std::vector<CellBox>>& runs, Vec3 cell,
                                     const BoundaryRules& rules) {
    CellBox body;
    for (const std::vector<CellBox>& in_patch : runs)
        for (const CellBox& run : in_patch) body.add(run);
    Vec3 largest = *rules.block;
    if (rules.strike_axis == 1) std::swap(largest.x, largest.y);
    std::array<std::vector<int>, 3> faces;
    for (int a = 0; a < 3; ++a) {
        const auto count =
            static_cast<std::int64_t>(std::ceil(body.shape()[a] / std::floor(largest[a] / cell[a] + 1e-9)));
        for (std::int64_t n = 0; n <= count && count > 0; ++n)
            faces[a].push_back(body.low[a] + static_cast<int>(body.shape()[a] * n / count));
    }
    const auto place_of = [&](Cell c) {
        for (int a = 0; a < 3; ++a)
            c[a] = static_cast<int>(std::ranges::upper_bound(faces[a], c[a]) - faces[a].begin()) - 1;
        return c;
    };
    const auto corner = [&](Cell n) { return Cell{faces[0][n[0]], faces[1][n[1]], faces[2][n[2]]}; };
    const Cell one{1, 1, 1};
    std::map<Cell, CellBox> blocks;
    for (const std::vector<CellBox>& in_patch : runs)
        for (const CellBox& run : in_patch)
            for_each_cell({place_of(run.low), place_of(run.high - one) + one}, [&](Cell n) {
                blocks[n].add(common(run, {corner(n), corner(n + one)}));
            });
    return blocks;
}

// Replaces the value of the whole body with that of the best stope in each block.
void add_trough_stopes(const Site& site, const BoundaryRules& rules, const std::map<Cell, CellBox>& by_place,
                       const Watch& watch, Layout& layout) {
    const std::vector<std::pair<Cell, CellBox>> blocks(by_place.begin(), by_place.end());
    std::vector<Box> boxes;
    for (const auto& block : blocks) boxes.push_back(site.framework.box(block.second));
    const std::vector<Rows> rows = rows_in(site, boxes);
    const double whole_body = std::exchange(layout.value, 0);
    std::vector<std::optional<std::pair<Mesh, double>>> stopes(blocks.size());
    const std::size_t done = in_order_until(watch, blocks.size(), 1, [&](std::size_t n) {
        ValueGrid grid = recovered_grid(site, site.framework.lattice(blocks[n].second), rows[n]);
        bar_by_price(grid, 1e6 * whole_body);
        stopes[n] = best_trough_stope(grid, rules);
    });
    for (std::size_t n = 0; n < done; ++n) {
        if (!stopes[n]) continue;
        PlacedStope& stope = layout.stopes.emplace_back();
        stope.solid = std::move(stopes[n]->first);
        stope.level = blocks[n].first[2] + 1;
        stope.section = blocks[n].first[rules.strike_axis] + 1;
        layout.value += stopes[n]->second;
    }
    if (done < blocks.size()) layout.share_searched = static_cast<double>(done) / static_cast<double>(blocks.size());
    if (done < blocks.size())
        layout.notes.push_back(fmt::format("Only {} of the {} stope blocks were designed; allow more time.",
                                           grouped(done), grouped(blocks.size())));
}

}  // namespace

Layout solve_boundary(const Site& site, const BoundaryRules& rules, const Watch& watch) {
    const int strike = rules.strike_axis;
    const std::vector<CellBox> bodies = find_ore_bodies(site, {1, 1, 1}), lines = in_lines(bodies, strike);
    double cells = 0, cells_with_gaps = 1;  // a gap is one long cell, and the pace allows for that
    for (const CellBox& line : lines) {
        cells_with_gaps += static_cast<double>(cell_count(line.shape()));
        cells += static_cast<double>(cell_count(moved(line.shape(), strike, 1 - line.shape()[strike])) *
                                     faces_along(line, bodies, strike).size());
    }
    const auto rows = static_cast<double>(site.rows());
    Patches patches(site, lines, moved({}, strike, site.framework.shape[strike]),
                    0.15 * (rows + cells) / (rows + cells_with_gaps), watch);

    std::vector<Layout> parts(patches.size());
    std::vector<std::vector<CellBox>> runs(patches.size());
    std::vector<double> tonnes(patches.size());
    const std::size_t done =
        patches.work_through(watch.step(rules.block ? 0.6 : 0.95), [&](std::size_t n, const Patch& patch) {
            const std::vector<int> faces = faces_along(patch.cells, bodies, strike);
            Lattice lattice = site.framework.lattice(patch.cells);
            lattice.planes[strike].clear();
            for (const int face : faces)
                lattice.planes[strike].push_back(site.framework.corner(moved({}, strike, face))[strike]);
            const ValueGrid grid = recovered_grid(site, std::move(lattice), patch.rows, rules.block.has_value());
            CellSet taken(grid.value.shape);
            for (const CellBox& run : runs[n] = best_runs(grid, strike))
                for_each_cell(run, [&](Cell c) { taken[c] = 1; });
            parts[n].value = sum_over(taken, grid.value);
            if (!rules.block) return add_stopes(parts[n], taken, grid.lattice);
            add_envelope(parts[n], "BOUNDARY", taken, grid.lattice);
            tonnes[n] = sum_over(taken, grid.tonnes);
            for (CellBox& run : runs[n]) {
                const std::pair ends(faces[run.low[strike]], faces[run.high[strike]]);
                run = {run.low + patch.cells.low, run.high + patch.cells.low};
                std::tie(run.low[strike], run.high[strike]) = ends;
            }
        });

    Layout layout = joined(std::move(parts));
    if (rules.block) {
        layout.figures = {{"whole_body_value", layout.value},
                          {"whole_body_tonnes", std::accumulate(tonnes.begin(), tonnes.end(), 0.0)}};
        layout.notes.push_back(
            fmt::format("The whole-body boundary, in envelopes.*, is worth {}.", grouped(layout.value)));
        add_trough_stopes(site, rules, stope_blocks(runs, site.framework.cell, rules), watch, layout);
    } else {
        const double bound = done < patches.size() ? site.paying_rock_value() : layout.value;  // no cut crosses a row
        layout.proof = Proof{.bound = bound, .layouts = Proof::Layouts::boundaries};
        if (done == patches.size()) layout.stop_reason = StopReason::optimal;
    }
    patches.explain(layout);
    return layout;
}

}  // namespace stopewright
