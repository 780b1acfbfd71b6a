#include "core/packing/box_field.h"

#include <atomic>
#include <tuple>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace stopewright {
namespace {

struct Slab {
    packing::Candidates candidates;
    std::size_t paying = 0;
    double best_value = -infinity;
    CellBox best;
};

bool is_dominated(const BoxValuer& valuer, const CellBox& box, double value, Cell min_size) {
    for (int a = 0; a < 3; ++a)
        for (int trim = 1; trim <= box.shape()[a] - min_size[a]; ++trim)
            if (valuer.worth({box.low, moved(box.high, a, -trim)}) >= value ||
                valuer.worth({moved(box.low, a, trim), box.high}) >= value)
                return true;
    return false;
}

}  // namespace

BoxField::BoxField(const Site& site, const BoxRules& rules, Keep keep)
    : site_(site), rules_(rules), floors_(site.framework, rules), spacing_(BoxValuer::spacing(site.framework, rules)) {
    for (const Patch& patch : find_patches(site, rules.all_sizes().max + spacing_)) add_patch(patch, keep);
}

void BoxField::add_patch(const Patch& patch, Keep keep) {
    const SizeRange sizes = rules_.all_sizes();
    const Cell shape = patch.cells.shape(), one{1, 1, 1};
    check_grid_size(shape + spacing_);
    std::vector<int> layers;
    for (int z = 0; z < shape[2]; ++z)
        if (floors_.allows(patch.cells.low[2] + z, sizes.min[2])) layers.push_back(z);
    const auto size_count = static_cast<double>(cell_count(sizes.max - sizes.min + one));
    if (size_count * shape[0] * shape[1] * static_cast<double>(layers.size()) > limits::stope_positions)
        throw InputError(
            "stopes.size: {} sizes on this grid are more than {} boxes to value; narrow the range, use "
            "levels, or use a larger model.block_size",
            grouped(size_count), grouped(limits::stope_positions));

    const BoxValuer& valuer = valuers_.emplace_back(site_, rules_, floors_, patch);
    std::vector<Slab> slabs(shape[0]);
    std::atomic<std::size_t> kept = 0;
    in_parallel(slabs.size(), [&](std::size_t x) {
        Slab& slab = slabs[x];
        for (int y = 0; y < shape[1]; ++y) {
            for (const int z : layers) {
                const Cell low{static_cast<int>(x), y, z};
                for_each_cell(common({low + sizes.min, low + sizes.max + one}, {{}, shape + one}), [&](Cell high) {
                    const double value = valuer.worth({low, high});
                    if (value > slab.best_value)
                        std::tie(slab.best_value, slab.best) = std::pair(value, CellBox{low, high});
                    if (value <= valuer.rounding()) return;
                    ++slab.paying;
                    if (keep == Keep::all || !is_dominated(valuer, {low, high}, value, sizes.min))
                        slab.candidates.emplace_back(CellBox{low, high + spacing_}, value);
                });
            }
        }
        if ((kept += slab.candidates.size()) > limits::candidates)
            throw InputError(
                "stopes.size: more than {} boxes pay, which is too many for memory; narrow the range, use "
                "levels, or use a larger model.block_size",
                grouped(limits::candidates));
    });

    packing::Candidates& all = candidates_.emplace_back();
    all.reserve(kept);
    for (Slab& slab : slabs) {
        all.insert(all.end(), slab.candidates.begin(), slab.candidates.end());
        slab.candidates = packing::Candidates();
        paying_ += slab.paying;
        if (slab.best_value <= best_value_) continue;
        best_value_ = slab.best_value;
        best_centre_ = site_.framework.placement(bounds(valuer.stope(slab.best).solid.points).centre());
    }
}

Layout BoxField::layout(const std::vector<packing::Candidates>& chosen) const {
    Layout result;
    result.across_axis = rules_.across_axis;
    result.strike_axis = rules_.across_axis == 0 ? 1 : 0;
    for (std::size_t patch = 0; patch < chosen.size(); ++patch) {
        for (const packing::Candidate& box : chosen[patch])
            result.stopes.push_back(valuers_[patch].stope({box.box().low, box.box().high - spacing_}));
        result.value += packing::total_value(chosen[patch]);
    }
    result.figures.push_back({"paying_boxes", static_cast<double>(paying_)});
    if (paying_ > 0) return result;
    if (best_value_ == -infinity) {
        result.notes.emplace_back(
            "No box near the ore obeys the rules; check the cut-off, the waste limit and the excluded ground.");
    } else {
        result.figures.push_back({"best_box_value", best_value_});
        result.notes.push_back(
            fmt::format("The best box near the ore, centred on ({:.1f}, {:.1f}, {:.1f}), would lose {}.",
                        best_centre_.x, best_centre_.y, best_centre_.z, grouped(-best_value_)));
    }
    return result;
}

}  // namespace stopewright
