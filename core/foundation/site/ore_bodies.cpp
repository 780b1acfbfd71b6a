#include "core/foundation/site/ore_bodies.h"

#include <map>

#include "core/foundation/base/parallel.h"
#include "core/foundation/site/zoning.h"

namespace stopewright {
namespace {

constexpr std::size_t piece_cells = 250'000;  // a few hundredths of a second of any method's work

// The bounding box of the chosen rows in each of a set of coarse tiles.
template <class Choose>
std::vector<CellBox> seed_boxes(const Site& site, Cell tile, Choose&& choose) {
    constexpr std::size_t batch_size = 1U << 16U;
    using Tiles = std::map<Cell, CellBox>;
    std::vector<Tiles> batches(batch_count(site.rows(), batch_size));
    in_batches(site.rows(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        Tiles& tiles = batches[batch];
        auto last = tiles.end();
        for (std::size_t row = begin; row < end; ++row) {
            if (site.block(row).empty() || !choose(row)) continue;
            const CellBox cells = site.framework.cells_in(site.reach_of(row));
            if (cells.empty()) continue;
            const Cell key{cells.low[0] / tile[0], cells.low[1] / tile[1], cells.low[2] / tile[2]};
            if (last == tiles.end() || last->first != key) last = tiles.try_emplace(key).first;
            last->second.add(cells);
        }
    });
    Tiles all;
    for (const Tiles& tiles : batches)
        for (const auto& [key, cells] : tiles) all[key].add(cells);
    std::vector<CellBox> boxes;
    for (const auto& entry : all) boxes.push_back(entry.second);
    return boxes;
}

}  // namespace

std::vector<CellBox> find_ore_bodies(const Site& site, Cell reach) {
    const Cell tile = reach + reach + Cell{8, 8, 8};
    std::vector<CellBox> seeds =
        seed_boxes(site, tile, [&](std::size_t row) { return site.could_pay(row) && is_in_open_zone(site, row); });
    if (seeds.empty()) {
        // Nothing pays. The richest rock is still worth a look, to say how near the best stope came.
        double richest = -infinity;
        for (std::size_t row = 0; row < site.rows(); ++row) richest = std::max(richest, site.rock.nsr(row));
        const double poorest = std::min(richest, site.rock.nsr(Rock::missing));
        seeds = seed_boxes(site, tile,
                           [&](std::size_t row) { return site.rock.nsr(row) >= poorest + (richest - poorest) / 20; });
    }

    for (CellBox& seed : seeds) seed = common(seed.grown(reach), {{}, site.framework.shape});
    std::vector<CellBox> bodies = merged(seeds);
    for (const CellBox& body : bodies) check_grid_size(body.shape());
    return bodies;
}

std::vector<CellBox> merged(const std::vector<CellBox>& boxes) {
    std::vector<CellBox> apart;
    for (CellBox box : boxes) {
        for (std::size_t absorbed = 1; absorbed > 0;) {
            const CellBox before = box;
            absorbed = std::erase_if(apart, [&](const CellBox& other) {
                if (overlap(before, other)) box.add(other);
                return overlap(before, other);
            });
        }
        apart.push_back(box);
    }
    return apart;
}

std::vector<CellBox> cut_up(const CellBox& body, Cell least) {
    const Cell shape = body.shape();
    const auto room = [&](int a) { return 1.0 * shape[a] / std::max(1, least[a]); };
    const int axis = std::ranges::max(std::array{0, 1, 2}, {}, room);
    if (cell_count(shape) <= piece_cells || room(axis) < 2) return {body};
    const int half = shape[axis] / 2;
    std::vector<CellBox> pieces = cut_up({body.low, moved(body.high, axis, half - shape[axis])}, least);
    std::ranges::copy(cut_up({moved(body.low, axis, half), body.high}, least), std::back_inserter(pieces));
    return pieces;
}

std::size_t pieces_always_done(const std::vector<CellBox>& pieces) {
    std::size_t count = 0;
    for (std::size_t cells = 0; count < pieces.size(); ++count)
        if ((cells += cell_count(pieces[count].shape())) > piece_cells) break;
    return std::max<std::size_t>(1, count);
}

double cells_in(std::span<const CellBox> boxes) {
    double cells = 0;
    for (const CellBox& box : boxes) cells += static_cast<double>(cell_count(box.shape()));
    return cells;
}

}  // namespace stopewright
