#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace stopewright {

using Cell = std::array<int, 3>;

inline Cell operator+(Cell a, Cell b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Cell operator-(Cell a, Cell b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline Cell moved(Cell cell, int axis, int by) {
    cell[axis] += by;
    return cell;
}
inline std::size_t cell_count(Cell shape) { return std::size_t{1} * shape[0] * shape[1] * shape[2]; }

// The cells from `low` up to, but not including, `high`.
struct CellBox {
    Cell low{}, high{};

    Cell shape() const { return high - low; }
    bool empty() const { return low[0] >= high[0] || low[1] >= high[1] || low[2] >= high[2]; }
    bool holds(Cell c) const {
        return c[0] >= low[0] && c[1] >= low[1] && c[2] >= low[2] && c[0] < high[0] && c[1] < high[1] && c[2] < high[2];
    }
    CellBox grown(Cell by) const { return {low - by, high + by}; }
    void add(const CellBox& other) {
        if (empty()) *this = other;
        for (int a = 0; a < 3; ++a) {
            low[a] = std::min(low[a], other.low[a]);
            high[a] = std::max(high[a], other.high[a]);
        }
    }
    bool operator==(const CellBox&) const = default;
};

inline CellBox common(CellBox a, const CellBox& b) {
    for (int axis = 0; axis < 3; ++axis) {
        a.low[axis] = std::max(a.low[axis], b.low[axis]);
        a.high[axis] = std::min(a.high[axis], b.high[axis]);
    }
    return a;
}
inline bool overlap(const CellBox& a, const CellBox& b) { return !common(a, b).empty(); }

template <class Visit>
void for_each_cell(const CellBox& box, Visit&& visit) {
    for (int x = box.low[0]; x < box.high[0]; ++x)
        for (int y = box.low[1]; y < box.high[1]; ++y)
            for (int z = box.low[2]; z < box.high[2]; ++z) visit(Cell{x, y, z});
}

// A dense array over cells, z fastest.
template <class T>
struct Grid {
    Cell shape{};
    std::vector<T> cells;

    Grid() = default;
    explicit Grid(Cell extent, T fill = {}) : shape(extent), cells(cell_count(extent), fill) {}

    bool empty() const { return cells.empty(); }
    CellBox all() const { return {{}, shape}; }
    std::size_t index(Cell c) const { return (std::size_t{1} * c[0] * shape[1] + c[1]) * shape[2] + c[2]; }
    Cell cell_at(std::size_t i) const {
        return {static_cast<int>(i / shape[2] / shape[1]), static_cast<int>(i / shape[2] % shape[1]),
                static_cast<int>(i % shape[2])};
    }
    const T& operator[](Cell c) const { return cells[index(c)]; }
    T& operator[](Cell c) { return cells[index(c)]; }

    // Replaces each cell by the sum of all cells at or before it on every axis.
    void accumulate() {
        const std::size_t row = shape[2], plane = row * shape[1];
        for (std::size_t start = 0; start < cells.size(); start += plane) {
            T* at = cells.data() + start;
            for (std::size_t r = 0; r < plane; r += row)
                for (std::size_t i = r + 1; i < r + row; ++i) at[i] += at[i - 1];
            for (std::size_t i = row; i < plane; ++i) at[i] += at[i - row];
            if (start > 0)
                for (std::size_t i = 0; i < plane; ++i) at[i] += (at - plane)[i];
        }
    }

    // Marks a box's corners so that accumulate() adds `amount` to its cells. The grid needs one spare layer.
    void mark(const CellBox& box, T amount) {
        const auto mark_face = [&](int x, T sign) {
            T *near = &(*this)[{x, box.low[1], 0}], *far = &(*this)[{x, box.high[1], 0}];
            near[box.low[2]] += sign;
            near[box.high[2]] -= sign;
            far[box.low[2]] -= sign;
            far[box.high[2]] += sign;
        };
        mark_face(box.low[0], amount);
        mark_face(box.high[0], -amount);
    }
};

// The sum over any box of cells, in eight look-ups.
template <class T>
class BoxSums {
public:
    BoxSums() = default;
    template <class From>
    explicit BoxSums(const Grid<From>& grid) {
        if (grid.empty()) return;
        table_ = Grid<T>(grid.shape + Cell{1, 1, 1});
        for_each_cell(grid.all(), [&](Cell c) { table_[c + Cell{1, 1, 1}] = grid[c]; });
        table_.accumulate();
    }

    // Zero if the grid was empty.
    T operator()(const CellBox& box) const {
        if (table_.empty()) return {};
        const auto face = [&](int x) {
            const T* near = &table_[{x, box.low[1], 0}];
            const T* far = &table_[{x, box.high[1], 0}];
            return (far[box.high[2]] - far[box.low[2]]) - (near[box.high[2]] - near[box.low[2]]);
        };
        return face(box.high[0]) - face(box.low[0]);
    }

private:
    Grid<T> table_;
};

}  // namespace stopewright
