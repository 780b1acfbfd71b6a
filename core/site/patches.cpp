#include "core/site/patches.h"

#include <map>

#include "core/base/parallel.h"

namespace stopewright {
namespace {

// The bounding box of the chosen rows in each of a set of coarse tiles.
template <class Choose>
std::vector<CellBox> seed_boxes(const Site& site, Cell tile, Choose&& choose) {
    const Lattice unused;
    const LatticeCutter cutter(unused, site.model_to_framework());
    std::map<Cell, CellBox> tiles;
    auto last = tiles.end();
    for (std::size_t row = 0; row < site.model.blocks.size(); ++row) {
        if (site.model.blocks[row].empty() || !choose(row)) continue;
        const CellBox cells = site.framework.cells_in(cutter.bounds(site.model.blocks[row]));
        if (cells.empty()) continue;
        const Cell key{cells.low[0] / tile[0], cells.low[1] / tile[1], cells.low[2] / tile[2]};
        if (last == tiles.end() || last->first != key) last = tiles.try_emplace(key).first;
        last->second.add(cells);
    }
    std::vector<CellBox> boxes;
    boxes.reserve(tiles.size());
    for (const auto& entry : tiles) boxes.push_back(entry.second);
    return boxes;
}

}  // namespace

std::vector<Patch> find_patches(const Site& site, Cell reach) {
    const Cell tile = reach + reach + Cell{8, 8, 8};
    std::vector<CellBox> seeds = seed_boxes(site, tile, [&](std::size_t row) { return site.could_pay(row); });
    if (seeds.empty()) {
        // Nothing pays. The richest rock is still worth a look, to say how near the best stope came.
        double richest = -infinity;
        for (std::size_t row = 0; row < site.model.blocks.size(); ++row)
            richest = std::max(richest, site.rock.nsr(row));
        const double poorest = std::min(richest, site.rock.nsr(Rock::missing));
        seeds = seed_boxes(site, tile,
                           [&](std::size_t row) { return site.rock.nsr(row) >= poorest + (richest - poorest) / 20; });
    }

    std::vector<CellBox> merged;
    for (const CellBox& seed : seeds) {
        CellBox box = common(seed.grown(reach), {{}, site.framework.shape});
        for (std::size_t absorbed = 1; absorbed > 0;) {
            const CellBox before = box;
            absorbed = std::erase_if(merged, [&](const CellBox& other) {
                if (overlap(before, other)) box.add(other);
                return overlap(before, other);
            });
        }
        merged.push_back(box);
    }

    std::vector<Box> boxes;
    for (const CellBox& cells : merged) {
        check_grid_size(cells.shape());
        boxes.push_back(site.framework.box(cells));
    }
    std::vector<Rows> rows = rows_in(site, boxes);
    std::vector<Patch> patches;
    for (std::size_t n = 0; n < merged.size(); ++n) patches.push_back({merged[n], std::move(rows[n])});
    return patches;
}

std::vector<Rows> rows_in(const Site& site, const std::vector<Box>& boxes) {
    constexpr std::size_t batch_size = 1U << 16U;
    const Lattice unused;
    const LatticeCutter cutter(unused, site.model_to_framework());
    const BoxIndex index(boxes);
    const std::vector<Box>& blocks = site.model.blocks;
    std::vector<std::vector<std::pair<int, std::uint32_t>>> hits(batch_count(blocks.size(), batch_size));
    in_batches(blocks.size(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
            if (blocks[row].empty()) continue;
            const Box reach = cutter.bounds(blocks[row]);
            index.near(reach, [&](int box) {
                if (overlap(reach, boxes[box])) hits[batch].emplace_back(box, row);
            });
        }
    });
    std::vector<Rows> rows(boxes.size());
    for (const auto& batch : hits)
        for (const auto& [box, row] : batch) rows[box].push_back(row);
    return rows;
}

}  // namespace stopewright
