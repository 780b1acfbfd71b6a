#include "core/methods/slices/bound/wall_block.h"

#include <algorithm>
#include <vector>

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::slices {
namespace {

void write_copy(float* to, const float* from, int count) {
    write_row(to, count, [=](std::ptrdiff_t n) { return from[n]; });
}
void write_each(float* to, float each, int count) {
    write_row(to, count, [=](std::ptrdiff_t) { return each; });
}

// Along one of the first two axes, whole layers are taken at once. The window is split in two: maxima from each layer
// up to the split are kept, and that from the split on is a running one. So its length costs nothing.
void slide_layers(const WallBlock& block, int axis, Window behind, WallBlock& result) {
    const std::ptrdiff_t layer = axis == 0 ? block.length(1) * block.length(2) : block.length(2);
    const int count = block.length(axis), size = static_cast<int>(layer);
    const std::unique_ptr<float[]> kept(new float[(std::min(count, behind.most - behind.least + 1) + 1) * layer]);
    for (int outer = 0; outer < (axis == 0 ? 1 : block.length(0)); ++outer) {
        const float* from = block.data() + outer * count * layer;
        float* to = result.data() + outer * result.length(axis) * layer;
        const float* running = nullptr;
        const auto up_to_split = [&](int first, int split) {
            return first == split - 1 ? from + first * layer : &kept[(split - first - 1) * layer];
        };
        for (int at = result.box().low[axis], split = 0, next = 0; at < result.box().high[axis]; ++at, to += layer) {
            const int first = std::max(0, at - behind.most - block.box().low[axis]),
                      end = std::min(count, at - behind.least - block.box().low[axis] + 1);
            if (first >= split) {
                split = next = end;
                running = from + (split - 1) * layer;
                for (int n = split - 2; n >= first; --n)
                    write_greater(&kept[(split - n - 1) * layer], from + n * layer, up_to_split(n + 1, split), size);
            }
            for (; next < end; ++next, running = kept.get())
                write_greater(kept.get(), running, from + next * layer, size);
            write_greater(to, running, up_to_split(first, split), size);
        }
    }
}

// Along rows, the window doubles until two of it cover what is asked. Rows are padded and laid end to end.
void slide_rows(const WallBlock& block, Window behind, WallBlock& result) {
    const int low = block.box().low[2], high = block.box().high[2];
    behind = {std::max(behind.least, result.box().low[2] - high + 1),
              std::min(behind.most, result.box().high[2] - 1 - low)};
    const int window = behind.most - behind.least + 1, padded = result.length(2) + window - 1;
    const int start = result.box().low[2] - behind.most, first = std::max(low, start),
              end = std::min(high, start + padded);
    const int rows = block.length(1), size = rows * padded;
    std::vector<float> laid(size, no_wall), even(size), odd(size);
    for (int corner = block.box().low[0]; corner < block.box().high[0]; ++corner) {
        const int second = block.box().low[1];
        for (int row = 0; row < rows; ++row)
            write_copy(&laid[row * padded + first - start], block.at(corner, second + row, first), end - first);
        const float* covered = laid.data();
        int length = 1;
        for (; 2 * length < window; length *= 2, even.swap(odd)) {
            write_greater(even.data(), covered, covered + length, size - length);
            covered = even.data();
        }
        for (int row = 0; row < rows; ++row, covered += padded)
            write_greater(result.at(corner, second + row, result.box().low[2]), covered, covered + window - length,
                          result.length(2));
    }
}

}  // namespace

WallBlock::WallBlock(const CellBox& box) {
    if (box.empty()) return;
    box_ = box;
    size_ = cell_count(box.shape());
    numbers_.reset(new float[size_]);
}

WallBlock::WallBlock(const CellBox& box, float each) : WallBlock(box) {
    with_widest_vectors([&] { write_each(data(), each, static_cast<int>(size_)); });
}

WallBlock WallBlock::copy() const {
    WallBlock same(box_);
    std::copy_n(data(), size_, same.data());
    return same;
}

void WallBlock::add(const WallBlock& other) {
    with_widest_vectors([&] {
        write_row(data(), static_cast<int>(size_),
                  [own = data(), more = other.data()](std::ptrdiff_t n) { return own[n] + more[n]; });
    });
}

void WallBlock::mirror() {
    box_ = mirrored(box_);
    with_widest_vectors([&] { std::reverse(data(), data() + size_); });
}

void WallBlock::move_by(int pitches) {
    const Cell move{pitches, pitches, pitches};
    box_ = {box_.low + move, box_.high + move};
}

CellBox hull(const CellBox& a, const CellBox& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    CellBox both;
    for (int axis = 0; axis < 3; ++axis) {
        both.low[axis] = std::min(a.low[axis], b.low[axis]);
        both.high[axis] = std::max(a.high[axis], b.high[axis]);
    }
    return both;
}

CellBox mirrored(const CellBox& box) { return {Cell{1, 1, 1} - box.high, Cell{1, 1, 1} - box.low}; }

void raise(WallBlock& block, const WallBlock& other, Window band) {
    const CellBox both = common(block.box(), other.box());
    if (both.empty()) return;
    with_widest_vectors([&] {
        for (int first = both.low[0]; first < both.high[0]; ++first) {
            for (int second = both.low[1]; second < both.high[1]; ++second) {
                const int start = std::max(both.low[2], first + second + band.least),
                          end = std::min(both.high[2], first + second + band.most + 1);
                if (start >= end) continue;
                float* row = block.at(first, second, start);
                write_greater(row, row, other.at(first, second, start), end - start);
            }
        }
    });
}

WallBlock greatest_behind(const WallBlock& block, int axis, Window behind, const CellBox& wanted) {
    if (block.empty()) return {};
    CellBox box = block.box();
    box.low[axis] = std::max(wanted.low[axis], box.low[axis] + behind.least);
    box.high[axis] = std::min(wanted.high[axis], box.high[axis] + behind.most);
    WallBlock result(box);
    if (result.empty()) return result;
    if (axis == 2) {
        with_widest_vectors([&] { slide_rows(block, behind, result); });
    } else {
        with_widest_vectors([&] { slide_layers(block, axis, behind, result); });
    }
    return result;
}

void make_rising(WallBlock& block, int axis) {
    const int layer = axis == 0   ? block.length(1) * block.length(2)
                      : axis == 1 ? block.length(2)
                                  : 1,
              count = block.length(axis);
    with_widest_vectors([&] {
        for (float* start = block.data(); start < block.data() + block.size(); start += layer * count) {
            if (axis == 2) {
                float most = no_wall;
                for (int n = 0; n < count; ++n) start[n] = most = std::max(most, start[n]);
            } else {
                for (int n = 1; n < count; ++n)
                    write_greater(start + n * layer, start + n * layer, start + (n - 1) * layer, layer);
            }
        }
    });
}

void raise_to_rising(WallBlock& block, const WallBlock& rising, int most) {
    if (rising.empty()) return;
    const CellBox &own = block.box(), &other = rising.box();
    const int start = std::max(own.low[2], other.low[2]);
    if (start >= own.high[2]) return;
    with_widest_vectors([&] {
        for (int first = std::max(own.low[0], other.low[0]); first < own.high[0]; ++first) {
            for (int second = std::max(own.low[1], other.low[1]); second < own.high[1]; ++second) {
                const int last = std::min(other.high[2] - 1, first + second + most);
                if (last < other.low[2]) continue;
                const float* from =
                    rising.at(std::min(first, other.high[0] - 1), std::min(second, other.high[1] - 1), other.low[2]);
                float* row = block.at(first, second, start);
                const int count = own.high[2] - start, within = std::clamp(last + 1 - start, 0, count);
                if (within > 0) write_greater(row, row, from + (start - other.low[2]), within);
                const float beyond = from[last - other.low[2]];
                write_row(row + within, count - within,
                          [=](std::ptrdiff_t n) { return greater(row[within + n], beyond); });
            }
        }
    });
}

}  // namespace stopewright::slices
