#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "core/base/text.h"
#include "core/envelope/field.h"

namespace stopewright::envelope {
namespace {

// For each cell, the position of the best-scoring stope over it; the first, among equals. One axis at a time.
Grid<int> best_over(const Field& field, const Grid<double>& score) {
    Grid<int> best(field.shape());
    std::iota(best.cells.begin(), best.cells.end(), 0);
    for (int axis = 2; axis >= 0; --axis) {
        const Grid<int> before = best;
        const std::size_t stride = best.index(moved({}, axis, 1));
        for_each_cell(best.all(), [&](Cell c) {
            const std::size_t at = best.index(c);
            for (int back = 1; back < field.size[axis] && back <= c[axis]; ++back)
                if (const int other = before.cells[at - back * stride];
                    score.cells[other] >= score.cells[best.cells[at]])
                    best.cells[at] = other;
        });
    }
    return best;
}

template <class Solve>
Layout layout_of(const std::vector<Field>& fields, Solve&& solve) {
    Layout layout;
    for (const Field& field : fields) {
        const CellSet cells = solve(field);
        layout.value += field.value_of(cells);
        add_stopes(layout, cells, field.grid.lattice);
    }
    return layout;
}

}  // namespace

CellSet grow(const Field& field, CellSet cells, const Watch& watch) {
    Grid<double> unmined = field.grid.value;
    double least = 0;  // below which a gain is rounding
    for (std::size_t n = 0; n < cells.cells.size(); ++n) {
        least += 1e-14 * std::abs(unmined.cells[n]);
        if (cells.cells[n] != 0) unmined.cells[n] = 0;
    }
    // A gain in the queue may be too high, never too low: it is queued again whenever it rises.
    Grid<double> gain = field.stope_sums(unmined);
    std::priority_queue<std::pair<double, std::size_t>> queue;  // of equal gains, the last position goes first
    const auto enqueue = [&](std::size_t at) {
        if (gain.cells[at] > least) queue.emplace(gain.cells[at], at);
    };
    for (std::size_t at = 0; at < gain.cells.size(); ++at) enqueue(at);
    for (std::size_t steps = 1; !queue.empty() && (steps % 4096 != 0 || !watch.expired()); ++steps) {
        const auto [queued, at] = queue.top();
        queue.pop();
        if (queued != gain.cells[at]) {
            if (queued > gain.cells[at]) enqueue(at);
            continue;
        }
        CellBox waste;
        for_each_cell(field.stope_at(gain.cell_at(at)), [&](Cell c) {
            if (std::exchange(cells[c], 1) != 0) return;
            const CellBox cell{c, c + Cell{1, 1, 1}};
            for_each_cell(field.positions_over(cell), [&](Cell p) { gain[p] -= unmined[c]; });
            if (unmined[c] < 0) waste.add(cell);
        });
        gain.cells[at] = 0;
        if (!waste.empty()) for_each_cell(field.positions_over(waste), [&](Cell p) { enqueue(gain.index(p)); });
    }
    return cells;
}

CellSet neighbourhoods(const Field& field, const Scan& scan) {
    const Grid<double> sums = field.stope_sums(field.grid.value);
    const Grid<int> best = best_over(field, sums);
    const Cell shape = field.shape();
    CellSet cells(shape);
    for_each_cell({{}, {shape[scan.axes[0]], shape[scan.axes[1]], shape[scan.axes[2]]}}, [&](Cell step) {
        Cell c{};
        for (int n = 0; n < 3; ++n)
            c[scan.axes[n]] = scan.reversed[scan.axes[n]] ? shape[scan.axes[n]] - 1 - step[n] : step[n];
        if (cells[c] != 0 || field.grid.value[c] < 0 || sums.cells[best[c]] < 0) return;
        const CellBox stope = field.stope_at(sums.cell_at(best[c]));
        double added = 0;
        for_each_cell(stope, [&](Cell inside) { added += cells[inside] != 0 ? 0 : field.grid.value[inside]; });
        if (added >= 0) for_each_cell(stope, [&](Cell inside) { cells[inside] = 1; });
    });
    return cells;
}

std::vector<Pass> passes_of(const Site& site, std::optional<double> cutoff, const std::vector<double>& cutoffs) {
    const StopeLimits& limits = site.zones[0].limits;
    std::vector<Pass> passes;
    for (const double grade : cutoffs)
        passes.push_back(
            {grade, std::max(grade, limits.head_grade == cutoff ? grade : *limits.head_grade), limits.max_waste});
    if (passes.empty()) passes.push_back({cutoff, limits.head_grade, limits.max_waste});
    return passes;
}

std::array<CellSet, 2> inner_and_outer(const Field& field, const Pass& pass) {
    const ValueGrid& grid = field.grid;
    CellSet ore(field.shape()), feasible(field.shape()), chosen(field.shape());
    for (std::size_t n = 0; n < ore.cells.size(); ++n)
        ore.cells[n] =
            (pass.cutoff ? grid.graded.cells[n] >= *pass.cutoff * grid.tonnes.cells[n] : grid.value.cells[n] > 0) ? 1
                                                                                                                  : 0;
    const BoxSums<int> ore_cells(ore);
    const BoxSums<double> tonnes(pass.head_grade ? grid.tonnes : Grid<double>());
    Grid<double> score = field.stope_sums(pass.head_grade ? grid.graded : grid.value);
    for_each_cell(score.all(), [&](Cell c) {
        if (field.allowed[c] == 0) return;
        if (pass.head_grade) score[c] /= tonnes(field.stope_at(c));
        const double ore_share = ore_cells(field.stope_at(c)) / static_cast<double>(cell_count(field.size));
        const bool is_rich = pass.head_grade ? score[c] >= *pass.head_grade - 1e-9 : score[c] > 0;
        feasible[c] = is_rich && ore_share > 0 && 1 - ore_share <= pass.max_waste.value_or(1) + 1e-9 ? 1 : 0;
        if (feasible[c] == 0) score[c] = -infinity;
    });
    const Grid<int> best = best_over(field, score);
    for (std::size_t n = 0; n < ore.cells.size(); ++n)
        if (ore.cells[n] != 0) chosen.cells[best.cells[n]] = feasible.cells[best.cells[n]];
    return {field.cover(chosen), field.cover(feasible)};
}

}  // namespace stopewright::envelope

namespace stopewright {

using namespace envelope;

Layout solve_nikbin(const Site& site, const BoxRules& rules, const Watch& watch) {
    Layout layout = layout_of(make_fields(site, rules),
                              [&](const Field& field) { return grow(field, CellSet(field.shape()), watch); });
    layout.stop_reason = watch.reason(StopReason::finished);
    return layout;
}

Layout solve_mvn(const Site& site, const BoxRules& rules, const Scan& scan) {
    return layout_of(make_fields(site, rules), [&](const Field& field) { return neighbourhoods(field, scan); });
}

Layout solve_floating(const Site& site, const BoxRules& rules, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs) {
    const std::vector<Field> fields = make_fields(site, rules, true);
    const std::vector<Pass> passes = passes_of(site, cutoff, cutoffs);
    Table table{"passes", passes.size(), {}, {}};
    for (const std::string_view name :
         words("CUTOFF INNER_VALUE INNER_TONNES INNER_GRADE OUTER_VALUE OUTER_TONNES OUTER_GRADE"))
        table.columns.push_back(number_column(std::string(name), std::vector<double>(passes.size())));
    Layout best, all;
    for (std::size_t n = 0; n < passes.size(); ++n) {
        const auto entry = [&](int column) -> double& { return table.columns[column].numbers[n]; };
        const std::string prefix = passes.size() > 1 ? fmt::format("PASS_{}_", n + 1) : "";
        Layout layout = layout_of(fields, [&](const Field& field) {
            const auto both = inner_and_outer(field, passes[n]);
            for (const int side : {0, 1}) {
                entry(1 + 3 * side) += field.value_of(both[side]);
                entry(2 + 3 * side) += sum_over(both[side], field.grid.tonnes);
                entry(3 + 3 * side) += sum_over(both[side], field.grid.graded);
            }
            add_envelope(all, prefix + "OUTER", both[1], field.grid.lattice);
            return both[0];
        });
        entry(0) = passes[n].cutoff.value_or(absent);
        entry(3) /= entry(2);
        entry(6) /= entry(5);
        for (const Stope& stope : layout.stopes)
            if (passes.size() > 1) all.envelopes.push_back({prefix + "INNER", stope.solid});
        if (n == 0 || layout.value > best.value) best = std::move(layout);
    }
    best.envelopes = std::move(all.envelopes);
    best.tables.push_back(std::move(table));
    best.notes.emplace_back(
        "The stopes are the inner envelope; envelopes.* and passes.csv hold the outer one and any other passes.");
    return best;
}

}  // namespace stopewright
