#include "core/methods/slices/bound/sweep.h"

#include <algorithm>
#include <bit>

namespace stopewright::slices {
namespace {

CellBox moved_back(const CellBox& box, Window by) {
    return {box.low - Cell{by.most, by.most, by.most}, box.high - Cell{by.least, by.least, by.least}};
}

WallBlock on_box(WallBlock block, const CellBox& box) {
    if (block.box().low == box.low && block.box().high == box.high) return block;
    WallBlock whole(box, no_wall);
    raise(whole, block);
    return whole;
}

}  // namespace

void RecentBlocks::add(int position, WallBlock block) { heights_[0][position] = std::move(block); }

const WallBlock& RecentBlocks::merged(int height, int index) {
    const auto [found, is_new] = heights_[height].try_emplace(index);
    if (is_new && height > 0) {
        const WallBlock &first = merged(height - 1, 2 * index), &second = merged(height - 1, 2 * index + 1);
        found->second = WallBlock(hull(first.box(), second.box()), no_wall);
        raise(found->second, first);
        raise(found->second, second);
    }
    return found->second;
}

WallBlock RecentBlocks::greatest(int first, int last, const CellBox& wanted) {
    first = std::max(first, 0);
    for (int height = 0; height < std::ssize(heights_); ++height)
        std::erase_if(heights_[height], [&](const auto& each) { return each.first << height < first; });
    std::vector<const WallBlock*> parts;
    CellBox box{};
    // Merging pays only for a group that is used several times.
    const int highest =
        std::clamp(static_cast<int>(std::bit_width(static_cast<unsigned>(std::max(0, last - first)))) - 2, 0, 3);
    for (int position = first; position <= last;) {
        int height = highest;
        while (position % (1 << height) != 0 || position + (1 << height) > last + 1) --height;
        box = hull(box, common(wanted, parts.emplace_back(&merged(height, position >> height))->box()));
        position += 1 << height;
    }
    WallBlock result(box, no_wall);
    for (const WallBlock* part : parts) raise(result, *part);
    return result;
}

void AcrossStopes::add(int position, BothDiagonals starts) {
    CellBox wanted{};
    const int end = std::min<int>(position + width_.corners.most + 1, static_cast<int>(ends_.size()));
    for (int at = position + width_.corners.least; at < end; ++at) wanted = hull(wanted, ends_[at]);
    if (wanted.empty()) return;
    const auto over_pair = [&](const WallBlock& block) {
        return greatest_behind(greatest_behind(block, 1, width_.corners, wanted), 0, width_.corners, wanted);
    };
    WallBlock either = over_pair(starts[1]);
    raise(either, over_pair(starts[0]), {-position - width_.diagonal.most, -position - width_.diagonal.least});
    for_flipped_.add(position, std::move(either));
    for (int diagonal = 0; diagonal < 2; ++diagonal) starts_[diagonal].add(position, std::move(starts[diagonal]));
}

BothDiagonals AcrossStopes::best_behind(int position) {
    const CellBox& box = ends_[position];
    const Window behind = width_.corners;
    const auto over_pair = [&](RecentBlocks& recent, const CellBox& wanted) {
        return greatest_behind(recent.greatest(position - behind.most, position - behind.least, wanted), 2, behind,
                               box);
    };
    CellBox wanted = moved_back(box, behind);
    WallBlock either = over_pair(starts_[0], wanted);
    raise(either, over_pair(starts_[1], wanted), {width_.diagonal.least - position, width_.diagonal.most - position});
    either = greatest_behind(greatest_behind(either, 0, behind, box), 1, behind, box);
    for (int axis = 0; axis < 2; ++axis)
        std::tie(wanted.low[axis], wanted.high[axis]) = std::pair(box.low[axis], box.high[axis]);
    return {on_box(std::move(either), box), on_box(over_pair(for_flipped_, wanted), box)};
}

AcrossPillars::AcrossPillars(const LatticeRules& rules, std::span<const CellBox> starts)
    : pillar_(rules.pillar.corners.least),
      give_(2 * pillar_ - rules.pillar.diagonal.least),
      reach_(rules.reach),
      starts_(starts),
      asked_(starts.size() + 1) {
    for (int position = static_cast<int>(starts.size()) - 1; position >= 0; --position) {
        CellBox box = starts[position];
        // To clear a centre, corner 1 or 2 of a flipped wall may have to lie further back than those of the box.
        for (int axis = 0; axis < 2 && !starts[position].empty(); ++axis) {
            const int least = std::max(starts[position].low[2] - starts[position].high[1 - axis] + 1, -reach_[axis]);
            box.low[axis] = std::min(box.low[axis], position + least + std::min(0, give_));
        }
        asked_[position] = hull(asked_[position + 1], moved_back(box, {pillar_, pillar_}));
    }
}

void AcrossPillars::add(int position, BothDiagonals ends) { waiting_[position] = std::move(ends); }

void AcrossPillars::take_in(int position, BothDiagonals ends) {
    const CellBox& asked = asked_[position + pillar_];
    if (asked.empty()) return;
    CellBox box = ends[0].box();
    for (int axis = 0; axis < 2; ++axis) {
        const int most = std::min(ends[0].box().high[2] - 1 - ends[0].box().low[1 - axis], reach_[axis]);
        box.high[axis] = std::max(box.high[axis], position + most - std::min(0, give_) + 1);
    }
    box = changing_ = hull(changing_, box);
    for (int axis = 0; axis < 3; ++axis) {
        box.high[axis] = std::min(box.high[axis], asked.high[axis]);
        box.low[axis] = std::min(std::max(box.low[axis], asked.low[axis]), box.high[axis] - 1);
    }
    for (WallBlock* rising : {&behind_[0], &behind_[1], &for_flipped_}) {
        WallBlock moved(box, no_wall);
        raise_to_rising(moved, *rising);
        *rising = std::move(moved);
    }
    for (int diagonal = 0; diagonal < 2; ++diagonal) {
        for (int axis = 0; axis < 3; ++axis) make_rising(ends[diagonal], axis);
        raise_to_rising(behind_[diagonal], ends[diagonal]);
    }
    raise_to_rising(for_flipped_, ends[0], give_ - position);
}

BothDiagonals AcrossPillars::best_behind(int position) {
    for (; !waiting_.empty() && waiting_.begin()->first + pillar_ <= position; waiting_.erase(waiting_.begin()))
        take_in(waiting_.begin()->first, std::move(waiting_.begin()->second));
    const CellBox box = moved_back(starts_[position], {pillar_, pillar_});
    BothDiagonals best{WallBlock(box, 0), WallBlock(box, 0)};
    for (int diagonal = 0; diagonal < 2; ++diagonal) raise_to_rising(best[diagonal], behind_[diagonal]);
    raise_to_rising(best[1], for_flipped_);

    CellBox reached = common(behind_[1].box(), {behind_[1].box().low, box.high});
    std::tie(reached.low[2], reached.high[2]) = std::pair(box.low[2], box.high[2]);
    WallBlock flipped(reached, no_wall), clear(reached, no_wall);
    raise_to_rising(flipped, behind_[1]);
    raise(clear, flipped, {.least = pillar_ - position - give_});
    for (int axis = 0; axis < 2; ++axis) make_rising(clear, axis);
    raise_to_rising(best[0], clear);
    for (WallBlock& block : best) block.move_by(pillar_);
    return best;
}

}  // namespace stopewright::slices
