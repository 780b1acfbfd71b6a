#include "core/foundation/site/site.h"

#include "core/foundation/base/parallel.h"

namespace stopewright {

Site::Site(std::shared_ptr<const BlockModel> model, Rock priced, const Framework& axes)
    : rock(std::move(priced)),
      framework(axes),
      model_to_world(model->placement),
      model_to_framework(framework.to_world.inverse().after(model_to_world)),
      model_(std::move(model)) {}

double Site::best_value_per_tonne(std::size_t row, double charge) const {
    const Placement& placement = model_->placement;
    const double top = placement.is_upright() ? model_->blocks[row].high.z + placement.shift.z
                                              : placement.bounds(model_->blocks[row]).high.z;
    const double value = rock.value_per_tonne(row, top) - charge;
    double best = -infinity;
    for (const PlacedZone& zone : zones) best = std::max(best, zone.limits.rock_value({0, 1, value}));
    return best;
}

bool Site::bars_row(std::size_t row) const {
    return std::ranges::any_of(exclude, [&](const PlacedRegion& r) { return r.is_of_rows() && r.has_row(row); }) ||
           std::ranges::any_of(include, [&](const PlacedRegion& r) { return r.is_of_rows() && !r.has_row(row); });
}

double Site::paying_value(std::size_t row) const {
    if (block(row).empty()) return 0;
    return std::max(0.0, best_value_per_tonne(row, rock.charge_in_value(row))) * block(row).volume() *
           rock.density(row);
}

double Site::paying_rock_value() const {
    double sum = 0;
    for (std::size_t row = 0; row < rows(); ++row) sum += paying_value(row);
    return sum;
}

std::vector<Rows> rows_in(const Site& site, const std::vector<Box>& boxes) {
    constexpr std::size_t batch_size = 1U << 16U;
    const BoxIndex index(boxes);
    std::vector<std::vector<std::pair<int, std::uint32_t>>> hits(batch_count(site.rows(), batch_size));
    in_batches(site.rows(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        const auto reach_of = [&](std::size_t row) { return site.block(row).empty() ? Box() : site.reach_of(row); };
        index.near_each(begin, end, reach_of, [&](std::size_t row, int box, const Box& reach) {
            if (overlap(reach, boxes[box])) hits[batch].emplace_back(box, row);
        });
    });
    std::vector<Rows> rows(boxes.size());
    for (const auto& batch : hits)
        for (const auto& [box, row] : batch) rows[box].push_back(row);
    return rows;
}

}  // namespace stopewright
