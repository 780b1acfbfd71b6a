// One step of the packing relaxation, with no matrix.
//
// The grid is planes of rows, and a row is strips of 16 cells. Boxes of one size whose corners lie in one strip
// share a vector. Their prices are four aligned loads from a table of sums, and their cover is four aligned adds to
// a table of differences; there is a pair of tables for each length that boxes have along a row. Only the few
// planes that a box can span are held, so the tables stay in cache however large the part is.
//
// Sums are 32-bit integers that are allowed to wrap. A box's own sum is then exact wherever it lies, which
// single-precision running sums would not give, and the result is the same however planes are shared among threads.
//
// A box's step is its stake over the sum of its cells' stakes, and a cell's likewise. Any positive stakes are stable.
// Taking them from the shares and prices themselves spends the steps where the answer is, instead of on the thousand
// unused boxes over each cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::packing {

constexpr int lanes = 16;

template <class T>
struct alignas(64) Vector {
    std::array<T, lanes> lane{};
};

struct BoxKind {
    int table = 0;  // which of the lengths along a row it has
    int rows = 0, planes = 0;
    float per_cell = 0;
};

struct Strip {
    int at = 0;  // its vector within a plane
    int kind = 0;
};

// A run of rows, or of their cells.
struct RowSpan {
    int begin = INT32_MAX, end = 0;

    void add(RowSpan more) { *this = {std::min(begin, more.begin), std::max(end, more.end)}; }
    int count() const { return std::max(0, end - begin); }
};

struct KernelData {
    int vector_bits = widest_vector_bits();
    int planes = 0, rows = 0, row_vectors = 0;
    int halo = 0;              // the most planes that a box spans
    std::vector<int> lengths;  // rising
    std::vector<BoxKind> kinds;
    std::vector<Strip> strips;
    std::vector<int> first_strip;      // of each plane, and one past the last
    std::vector<RowSpan> rows_in_use;  // that boxes cover in each plane; an ore body seldom fills half its bounds

    std::vector<Vector<float>> value, share, share_anchor, share_rate;  // for each strip; values are at most 1
    std::vector<Vector<float>> price, price_anchor, price_rate;         // for each vector of cells
    float cover_scale = 1;
    float weight = 1;  // the speed of prices against that of shares, which the stakes make free of scale
    // The stakes of a cell with no price and of a box with no share, and how soon that of an overpriced box fades.
    float base_price = 0, base_share = 0, sharpness = 0;

    int plane_vectors() const { return rows * row_vectors; }
};

// next = fresh x (the new point) + held x (the old point) + anchored x (the anchor)
struct Step {
    float fresh = 1, held = 0, anchored = 0;
    bool sets_rates = false;  // and moves nothing
};

// One thread's run of planes and its scratch space. It must span at least `halo` planes, unless it is the last.
struct Shift {
    Shift(const KernelData& data, int first_plane, int end_plane);

    int begin, end;
    std::vector<Vector<std::uint32_t>> sums, differences, running_price, running_cover, scratch;
    std::vector<Vector<std::uint32_t>> head, tail;  // cover in the planes that it shares with the shifts on either side
};

// Moves the shares of the shift's boxes, and the prices of the planes that it alone covers.
void run_shift(KernelData& data, Shift& shift, const Step& step);

// Once both have run, moves the prices of the planes that two shifts share.
void join_shifts(KernelData& data, const Shift& before, Shift& after, const Step& step);

}  // namespace stopewright::packing
