// Tubes that hang together through their neighbours. Stopes of two sheets never have to meet.
#pragma once

#include <functional>

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

constexpr int along_strike = 0, up_the_side = 1;  // the two ways in which a tube has neighbours

// The stopes of each tube of a sheet.
using SheetStopes = std::vector<Slices>;

struct Sheet {
    std::vector<std::size_t> numbers;  // of its tubes, among all those that it was made from
    std::vector<const Tube*> tubes;
    std::vector<std::vector<int>> beside;  // for each tube, those that share an edge with it
    std::vector<std::vector<int>> teams;   // every tube is in one, and no two tubes of a team are beside each other

    int size() const { return static_cast<int>(tubes.size()); }
    const SliceRules& rules() const { return tubes[0]->rules(); }

    SheetStopes own_of(std::span<const Slices> all) const;
    void put_back(SheetStopes own, std::span<Slices> all) const;
};

// Where two rectangles of tubes' cross-sections share an edge. Those that only a rib or a sill pillar parts do too.
struct SharedEdge {
    int way = along_strike;      // in which one follows the other
    bool is_ahead = false;       // the second is at the first's end or back, and not at its start or floor
    double here = 0, there = 0;  // where the edge of each lies, that way
    Interval extent;             // of the edge, the other way
};
std::optional<SharedEdge> shared_edge(const Face& first, const Face& second, const SliceRules& rules);

// `ways` says along which of the two the tubes hang together.
std::vector<Sheet> sheets_of(std::span<const Tube* const> tubes, std::array<bool, 2> ways);

}  // namespace stopewright::slices
