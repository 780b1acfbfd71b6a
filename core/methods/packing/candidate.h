#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/foundation/geometry/grid.h"

namespace stopewright::packing {

// A paying box, grown by the pillar on its far sides so that two stopes clash exactly when their candidates overlap.
// Small, because there can be ten million.
struct Candidate {
    std::array<std::uint16_t, 3> low{}, high{};
    float share = 0;  // of it that the linear relaxation last took
    double value = 0;

    Candidate() = default;
    Candidate(const CellBox& box, double worth) : value(worth) {
        for (int a = 0; a < 3; ++a) {
            low[a] = static_cast<std::uint16_t>(box.low[a]);
            high[a] = static_cast<std::uint16_t>(box.high[a]);
        }
    }
    CellBox box() const { return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}}; }
    CellBox box_from(Cell origin) const { return {box().low - origin, box().high - origin}; }
};

using Candidates = std::vector<Candidate>;

inline double total_value(std::span<const Candidate> boxes) {
    double sum = 0;
    for (const Candidate& box : boxes) sum += box.value;
    return sum;
}

inline CellBox bounds(std::span<const Candidate> boxes) {
    if (boxes.empty()) return {};
    Cell low = boxes[0].box().low, high = low;
    for (const Candidate& box : boxes) {
        low = {std::min<int>(low[0], box.low[0]), std::min<int>(low[1], box.low[1]), std::min<int>(low[2], box.low[2])};
        high = {std::max<int>(high[0], box.high[0]), std::max<int>(high[1], box.high[1]),
                std::max<int>(high[2], box.high[2])};
    }
    return {low, high};
}

// The cells that chosen boxes have taken, a bit each.
class Occupancy {
public:
    explicit Occupancy(const CellBox& region)
        : origin_(region.low), words_({region.shape()[0], region.shape()[1], region.shape()[2] / 64 + 1}) {}

    bool is_free(const Candidate& box) const {
        return each_word(box, [&](std::size_t word, std::uint64_t bits) { return (words_.cells[word] & bits) == 0; });
    }
    // Takes the box if it is free.
    bool try_take(const Candidate& box) {
        return is_free(box) &&
               each_word(box, [&](std::size_t word, std::uint64_t bits) { return (words_.cells[word] |= bits) != 0; });
    }

private:
    template <class Test>
    bool each_word(const Candidate& candidate, Test&& test) const {
        const CellBox box = candidate.box_from(origin_);
        for (int word = box.low[2] / 64; word * 64 < box.high[2]; ++word) {
            const unsigned from = std::max(box.low[2] - word * 64, 0), to = std::min(box.high[2] - word * 64, 64);
            const std::uint64_t bits = (~std::uint64_t{0} >> (64 - (to - from))) << from;
            for (int x = box.low[0]; x < box.high[0]; ++x)
                for (int y = box.low[1]; y < box.high[1]; ++y)
                    if (!test(words_.index({x, y, word}), bits)) return false;
        }
        return true;
    }

    Cell origin_;
    Grid<std::uint64_t> words_;
};

}  // namespace stopewright::packing
