#include "core/foundation/site/site.h"

#include "core/foundation/base/parallel.h"

namespace stopewright {

double Site::best_value_per_tonne(std::size_t row) const {
    const double top = model.placement.is_upright() ? model.blocks[row].high.z + model.placement.shift.z
                                                    : model.placement.bounds(model.blocks[row]).high.z;
    const double value = rock.value_per_tonne(row, top);
    double best = -infinity;
    for (const Zone& zone : zones) best = std::max(best, zone.limits.rock_value({0, 1, value}));
    return best;
}

bool Site::bars_row(std::size_t row) const {
    return std::ranges::any_of(exclude, [&](const Region& r) { return r.is_of_rows() && r.has_row(row); }) ||
           std::ranges::any_of(include, [&](const Region& r) { return r.is_of_rows() && !r.has_row(row); });
}

double Site::paying_value(std::size_t row) const {
    const Box& block = model.blocks[row];
    return block.empty() ? 0 : std::max(0.0, best_value_per_tonne(row)) * block.volume() * rock.density(row);
}

double Site::paying_rock_value() const {
    double sum = 0;
    for (std::size_t row = 0; row < model.blocks.size(); ++row) sum += paying_value(row);
    return sum;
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
