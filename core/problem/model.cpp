// From a caller's arrays to a block model.
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/model/block_model.h"
#include "core/foundation/model/overlaps.h"

namespace stopewright {
namespace {

constexpr double touching = 1e-6;  // blocks that share no more than this along some axis only touch

bool is_finite(Vec3 v) { return std::isfinite(v.x + v.y + v.z); }

// An array's entry for a block, where one entry may stand for all.
template <class T>
const T& entry(const std::vector<T>& array, std::size_t block) {
    return array[array.size() == 1 ? 0 : block];
}

void check_lengths(const Blocks& blocks) {
    const std::size_t count = blocks.centres.size();
    if (count == 0 || count > UINT32_MAX) refuse("centres", "there must be from 1 to {} blocks", UINT32_MAX);
    for (const auto& [key, size] : {std::pair("sizes", blocks.sizes.size()), {"densities", blocks.densities.size()}})
        if (size != 1 && size != count)
            refuse(key, "there are {} for {} blocks; give one for each, or one for all", size, count);
    for (const auto& [name, values] : blocks.fields)
        if (values.size() != count)
            refuse("fields", "{} has {} values for {} blocks; give one for each", name, values.size(), count);
}

void add_blocks(const Blocks& blocks, Vec3 lift, BlockModel& model) {
    std::vector<Box> boxes;
    for (std::size_t n = 0; n < blocks.centres.size(); ++n) {
        const Vec3 centre = coordinates(blocks.centres[n]) + lift, half = as_vector(entry(blocks.sizes, n)) * 0.5;
        const double density = entry(blocks.densities, n);
        const Box& block = boxes.emplace_back(Box{centre - half, centre + half});
        if (!is_finite(centre)) refuse("centres", "that of block {} is not a number; correct it", n);
        if (block.empty() || !is_finite(half)) refuse("sizes", "block {} needs a positive size along each axis", n);
        if (density <= 0 || std::isinf(density))
            refuse("densities", "that of block {} is {}; make it positive, or NaN if it is absent", n, density);
        model.density.push_back(density);
        model.frame.add(block);
    }
    if (const std::vector<Overlap> overlaps = find_overlaps(boxes, {touching, touching, touching}); !overlaps.empty())
        refuse("centres", "blocks {} and {} overlap, and their rock would count twice; check them and their sizes",
               overlaps[0].earlier, overlaps[0].later);
    model.blocks = RowBoxes(std::move(boxes));
}

std::shared_ptr<const BlockModel> block_model_of(Blocks&& blocks) {
    check_lengths(blocks);
    const Vec3 margin = as_vector(blocks.margin), origin = coordinates(blocks.origin);
    if (!is_finite(margin) || lowest(margin, {}) != Vec3{}) refuse("margin", "it must not be negative");
    if (!is_finite(origin) || !is_finite(as_vector(blocks.angles)))
        refuse("origin", "it and the angles must be numbers");

    auto model = std::make_shared<BlockModel>();
    model->units = blocks.units;
    model->turns.degrees = blocks.angles;
    model->placement = placed(model->turns, {}, origin);
    // In an upright model Z is made the world's, so that levels and sills are elevations.
    const Vec3 lift{0, 0, model->placement.is_upright() ? origin.z : 0};
    model->placement.shift = origin - lift;
    add_blocks(blocks, lift, *model);
    model->frame = {model->frame.low - margin, model->frame.high + margin};

    model->table.source = "the model";
    model->table.rows = blocks.centres.size();
    for (auto& [name, values] : blocks.fields) {
        if (model->table.find(name) != nullptr)
            refuse("fields", "two are called {} but for their case; rename one", name);
        if (std::ranges::any_of(values, [](double value) { return std::isinf(value); }))
            refuse("fields", "{} is infinite in some block; correct it", name);
        model->table.columns.push_back(number_column(name, std::move(values)));
    }
    return model;
}

}  // namespace

Model::Model(Blocks blocks) : rows_(block_model_of(std::move(blocks))) {}

}  // namespace stopewright
