#include "core/methods/packing/prices.h"

#include <cmath>
#include <numeric>

#include "core/foundation/base/parallel.h"

namespace stopewright::packing {

Cliques::Cliques(std::span<const Candidate> boxes) : region_(bounds(boxes)) {
    std::array<std::vector<std::uint8_t>, 3> starts, ends;
    for (int a = 0; a < 3; ++a) starts[a] = ends[a] = std::vector<std::uint8_t>(region_.shape()[a]);
    for (int a = 0; a < 3; ++a) {
        std::uint8_t *start = starts[a].data(), *end = ends[a].data();
        for (const int origin = region_.low[a]; const Candidate& box : boxes)
            start[box.low[a] - origin] = end[box.high[a] - 1 - origin] = 1;
    }
    for (int a = 0; a < 3; ++a) {
        // Dropping just a few places would only give the boxes more sizes, which slows the kernel.
        int places = 0;
        bool opened = false;
        for (int at = 0; at < region_.shape()[a]; ++at) {
            places += (opened || starts[a][at] != 0) && ends[a][at] != 0 ? 1 : 0;
            opened = (opened || starts[a][at] != 0) && ends[a][at] == 0;
        }
        if (places > 0.7 * region_.shape()[a]) starts[a] = ends[a] = std::vector<std::uint8_t>(region_.shape()[a], 1);
        for (int at = 0; at < region_.shape()[a]; ++at) {
            opened = opened || starts[a][at] != 0;
            before_[a].push_back(shape_[a]);
            stand_in_[a].push_back(opened ? shape_[a] : shape_[a] - 1);
            if (!opened || ends[a][at] == 0) continue;
            kept_[a].push_back(region_.low[a] + at);
            ++shape_[a];
            opened = false;
        }
        before_[a].push_back(shape_[a]);
    }
}

Grid<double> Cliques::spread(const Prices& prices) const {
    Grid<double> grid(shape_);
    for (const Price& price : prices) {
        if (!region_.holds(price.cell)) continue;
        const Cell at = price.cell - region_.low;
        grid[{stand_in_[0][at[0]], stand_in_[1][at[1]], stand_in_[2][at[2]]}] += price.amount;
    }
    return grid;
}

Certificate certify(std::span<const Candidate> boxes, const Prices& prices) {
    constexpr std::size_t batch_size = 1U << 15U;
    const Cliques cliques(boxes);
    Grid<double> grid = cliques.spread(prices);
    const double rough_total = std::accumulate(grid.cells.begin(), grid.cells.end(), 1e-200);
    const double unit = std::ldexp(1.0, std::ilogb(rough_total) - 50), per_unit = 1 / unit;
    for (double& price : grid.cells) price = static_cast<double>(static_cast<std::int64_t>(price * per_unit)) * unit;
    const BoxSums<double> sums(grid);

    Certificate result{sums(grid.all()), std::vector<double>(boxes.size())};
    std::vector<double> excess(batch_count(boxes.size(), batch_size));
    in_batches(boxes.size(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        double sum = 0;
        for (std::size_t n = begin; n < end; ++n) {
            result.surplus[n] = boxes[n].value - sums(cliques.box(boxes[n]));
            sum += std::max(0.0, result.surplus[n]);
        }
        excess[batch] = sum;
    });
    result.bound += std::accumulate(excess.begin(), excess.end(), 0.0);
    return result;
}

double estimate(std::span<const Candidate> boxes, const Prices& prices) {
    const Certificate proof = certify(boxes, prices);
    double sum = proof.bound;
    for (std::size_t n = 0; n < boxes.size(); ++n)
        sum += boxes[n].share * proof.surplus[n] - std::max(0.0, proof.surplus[n]);
    return sum;
}

Prices tightened(std::span<const Candidate> boxes, Prices prices) {
    const std::vector<double> surplus = certify(boxes, prices).surplus;
    const Cliques cliques(boxes);
    std::vector<std::pair<double, std::uint32_t>> underpriced;
    for (std::uint32_t n = 0; n < boxes.size(); ++n)
        if (surplus[n] > 0) underpriced.emplace_back(-surplus[n], n);
    std::ranges::sort(underpriced);
    Grid<double> raised(cliques.shape());
    for (const auto& [order, n] : underpriced) {
        const CellBox box = cliques.box(boxes[n]);
        double owed = surplus[n];
        for_each_cell(box, [&](Cell c) { owed -= raised[c]; });
        const double each = owed / static_cast<double>(cell_count(box.shape()));
        if (owed > 0) for_each_cell(box, [&](Cell c) { raised[c] += each; });
    }
    for_each_cell(raised.all(), [&](Cell c) {
        if (raised[c] > 0) prices.push_back({cliques.original(c), raised[c]});
    });
    return prices;
}

Prices prices_under(std::span<const Candidate> boxes, const Prices& prices) {
    const CellBox region = bounds(boxes);
    Grid<int> cover(region.shape() + Cell{1, 1, 1});
    for (const Candidate& box : boxes) cover.mark(box.box_from(region.low), 1);
    cover.accumulate();
    Prices kept;
    for (const Price& price : prices)
        if (region.holds(price.cell) && cover[price.cell - region.low] > 0) kept.push_back(price);
    return kept;
}

}  // namespace stopewright::packing
