// Which rooms and crossings of a pattern are mined.
#pragma once

#include "core/foundation/model/rock.h"
#include "core/methods/rooms/pattern.h"

namespace stopewright::rooms {

struct TileRock {
    Contents contents;
    double value = 0;
    bool is_barred = true;
    bool has_foreign_ore = false;  // of a zone that another method mines
};

// Each room and crossing, clipped exactly against the model's rows.
Grid<TileRock> rock_in_tiles(const Site& site, const RoomRules& rules, const Pattern& pattern);

// A room is mined only with the crossings at both of its ends, and the best such set is a maximum closure. Separate
// groups are then joined by the cheapest rooms between them, wherever the poorer group can pay for those. So each room
// can be reached from every other of its group, and a group needs only one way in.
Grid<std::uint8_t> tiles_to_mine(const Pattern& pattern, const Grid<TileRock>& rock);

}  // namespace stopewright::rooms
