#include "core/methods/rooms/pattern.h"

#include <set>

#include "core/foundation/geometry/slab.h"

namespace stopewright::rooms {

Pattern::Pattern(const Seam& seam, const RoomRules& rules, Vec3 corner) : seam_(seam), rules_(rules) {
    constexpr double rounding = 1e-6;
    const Box& ground = seam.ground();
    const double width = rules.method.room_width;
    for (const int axis : {0, 1}) {
        const double period = rules.period(axis);
        std::vector<double>& planes = tiles_.planes[axis];
        const double first = corner[axis] + std::ceil((ground.low[axis] - corner[axis]) / period - rounding) * period;
        for (int n = 0; first + n * period + width < ground.high[axis] + rounding; ++n)
            planes.insert(planes.end(), {first + n * period, first + n * period + width});
        if (planes.empty()) planes = {first};
    }
    tiles_.planes[2] = {ground.low.z, ground.high.z};
}

std::vector<Tile> Pattern::beside(Tile tile) const {
    std::vector<Tile> found;
    for (const int axis : {0, 1})
        for (const int way : {-1, 1})
            if (const Tile next = moved(tile, axis, way); !is_pillar(next) && CellBox{{}, tiles_.shape()}.holds(next))
                found.push_back(next);
    return found;
}

// Two rooms may end at one corner of a crossing that is another stope's. Each then has points of its own there, so
// that no edge of the solid has four faces.
Mesh Pattern::solid_of(std::span<const Tile> tiles, Skins skins) const {
    const std::set<Tile> present(tiles.begin(), tiles.end());
    Mesh floor;
    std::vector<double> heights;
    std::map<std::pair<Tile, Cell>, int> points;  // by the tile that owns each, and the corner of the lattice
    const auto point_at = [&](Tile tile, int x, int y) {
        const Cell corner = tile + Cell{x, y, 0};
        const Tile crossing = crossing_of(corner);
        const auto [entry, is_new] =
            points.try_emplace({present.contains(crossing) ? crossing : tile, corner}, heights.size());
        if (is_new) {
            const Vec3 place = tiles_.corner(corner);
            Interval room = seam_.at(place.x, place.y);
            if (skins == Skins::without) room = {room.low + rules_.floor_skin, room.high - rules_.back_skin};
            floor.points.push_back({place.x, place.y, room.low});
            heights.push_back(room.length());
        }
        return entry->second;
    };
    for (const Tile tile : tiles)
        floor.add_face(
            std::array{point_at(tile, 0, 0), point_at(tile, 1, 0), point_at(tile, 1, 1), point_at(tile, 0, 1)});
    return slab_on(std::move(floor), heights);
}

}  // namespace stopewright::rooms
