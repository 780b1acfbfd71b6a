#include <queue>
#include <utility>

#include "core/methods/envelope/field.h"

namespace stopewright {

namespace envelope {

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

}  // namespace envelope

using namespace envelope;

Layout solve_nikbin(const Site& site, const BoxRules& rules, const Watch& watch) {
    return solve_each_field(site, rules, 0.3, watch, [&](const Field& field) {
        return grow(field, CellSet(field.shape()), watch.step(0.9));  // and the rest to mesh it
    });
}

}  // namespace stopewright
