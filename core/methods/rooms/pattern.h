// The pattern at one offset, over one ore body. It is a lattice of tiles in plan:
//
//     room     pillar   room        A tile whose two numbers are both even is a crossing, and one whose numbers are
//     crossing room     crossing    both odd is a pillar. The rest are rooms, each between two crossings.
#pragma once

#include "core/methods/rooms/seam.h"

namespace stopewright::rooms {

using Tile = Cell;  // whose third number is 0

inline bool is_crossing(Tile tile) { return tile[0] % 2 == 0 && tile[1] % 2 == 0; }
inline bool is_pillar(Tile tile) { return tile[0] % 2 == 1 && tile[1] % 2 == 1; }

// A room belongs to the crossing at its low end.
inline Tile crossing_of(Tile tile) { return {tile[0] - tile[0] % 2, tile[1] - tile[1] % 2, 0}; }
inline Tile far_crossing_of(Tile room) { return {room[0] + room[0] % 2, room[1] + room[1] % 2, 0}; }

class Pattern {
public:
    // `corner` is the low corner of any one crossing. The seam and the rules must outlive it.
    Pattern(const Seam& seam, const RoomRules& rules, Vec3 corner);

    const Lattice& tiles() const { return tiles_; }  // which starts and ends with crossings, or is empty
    const Seam& seam() const { return seam_; }

    // The rooms and crossings next to one.
    std::vector<Tile> beside(Tile tile) const;

    // Tiles that hang together, as one solid.
    enum class Skins { with, without };
    Mesh solid_of(std::span<const Tile> tiles, Skins skins = Skins::with) const;

private:
    const Seam& seam_;
    const RoomRules& rules_;
    Lattice tiles_;
};

}  // namespace stopewright::rooms
