// A number for each of the walls that share corner 0, and the maxima that a longest path takes over them.
#pragma once

#include <limits>
#include <memory>

#include "core/foundation/geometry/grid.h"

namespace stopewright::slices {

constexpr float no_wall = -std::numeric_limits<float>::infinity();

// The axes are corners 1, 2 and 3, in pitches. Rows run along corner 3.
class WallBlock {
public:
    WallBlock() = default;
    explicit WallBlock(const CellBox& box);  // leaves the numbers unset
    WallBlock(const CellBox& box, float each);

    const CellBox& box() const { return box_; }
    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_; }
    int length(int axis) const { return box_.high[axis] - box_.low[axis]; }

    float* data() { return numbers_.get(); }
    const float* data() const { return numbers_.get(); }
    float* at(int first, int second, int third) { return data() + index(first, second, third); }
    const float* at(int first, int second, int third) const { return data() + index(first, second, third); }

    WallBlock copy() const;
    void add(const WallBlock& other);  // of the same box
    void mirror();                     // negates every corner
    void move_by(int pitches);         // every corner

private:
    std::ptrdiff_t index(int first, int second, int third) const {
        return (std::ptrdiff_t{first - box_.low[0]} * length(1) + (second - box_.low[1])) * length(2) +
               (third - box_.low[2]);
    }

    CellBox box_{};
    std::size_t size_ = 0;
    std::unique_ptr<float[]> numbers_;
};

inline float greater(float a, float b) { return a > b ? a : b; }  // unlike std::max, this always vectorises

// Rows are short, so a loop's remainder would cost more than its body. The last vector of a row overlaps the one
// before it instead, and is worked out first in case the row is also read.
template <int lanes, class Number>
void write_in_vectors(float* to, int count, const Number& number) {
    std::array<float, lanes> last{};
#pragma omp simd
    for (int l = 0; l < lanes; ++l) last[l] = number(count - lanes + l);
    for (int n = 0; n + lanes < count; n += lanes) {
#pragma omp simd
        for (int l = 0; l < lanes; ++l) to[n + l] = number(n + l);
    }
#pragma omp simd
    for (int l = 0; l < lanes; ++l) to[count - lanes + l] = last[l];
}

// Sets to[n] to number(n) for each n below `count`.
template <class Number>
void write_row(float* to, int count, const Number& number) {
    if (count >= 16) return write_in_vectors<16>(to, count, number);
    if (count >= 8) return write_in_vectors<8>(to, count, number);
    if (count >= 4) return write_in_vectors<4>(to, count, number);
    if (count >= 1) write_in_vectors<1>(to, count, number);
}

inline void write_greater(float* to, const float* a, const float* b, int count) {
    write_row(to, count, [=](std::ptrdiff_t n) { return greater(a[n], b[n]); });
}

// Whole pitches, both included.
struct Window {
    static constexpr int endless = 1 << 24;
    int least = -endless, most = endless;
};

CellBox hull(const CellBox& a, const CellBox& b);  // either may be empty
CellBox mirrored(const CellBox& box);

// Raises `block` to `other` wherever both have a wall whose corner 3, less corners 1 and 2, is within `band`.
void raise(WallBlock& block, const WallBlock& other, Window band = {});

// For each wall, the greatest among those that differ only in one corner, which lies `behind` its own. The result
// keeps to the range that `wanted` has along that axis.
WallBlock greatest_behind(const WallBlock& block, int axis, Window behind, const CellBox& wanted);

// Makes each number the greatest of those at or before it along this axis.
void make_rising(WallBlock& block, int axis);

// The same as raise() for a block that rises along every axis, and keeps its last numbers beyond its box. It is read
// with corner 3 no further on than corners 1 and 2 and `most` together.
void raise_to_rising(WallBlock& block, const WallBlock& rising, int most = Window::endless);

}  // namespace stopewright::slices
