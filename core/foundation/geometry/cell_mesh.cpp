#include "core/foundation/geometry/cell_mesh.h"

#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "core/foundation/base/disjoint_sets.h"

namespace stopewright {
namespace {

// Eight cells meet at a point, numbered by a bit for each axis, and twelve faces lie between them.
int face_between(unsigned cell, int axis) { return 3 * static_cast<int>(cell & ~(1U << axis)) + axis; }

// For each pattern of those cells, which sheet of surface each face belongs to.
std::array<std::array<int, 24>, 256> find_sheets() {
    std::array<std::array<int, 24>, 256> sheets{};
    for (unsigned pattern = 0; pattern < 256; ++pattern) {
        const auto is_solid = [&](unsigned cell) { return (pattern >> cell & 1U) != 0; };
        DisjointSets faces(24);
        for (unsigned cell = 0; cell < 8; ++cell) {
            for (int n = 0; n < 6 && is_solid(cell); ++n) {
                // From an open face, turn about an edge through solid cells until the next open face.
                int out = n / 2, along = (out + 1 + n % 2) % 3;
                if (is_solid(cell ^ 1U << out)) continue;
                unsigned at = cell;
                for (; is_solid(at ^ 1U << along); std::swap(out, along)) at ^= 1U << along;
                faces.join(face_between(cell, n / 2), face_between(at, along));
            }
        }
        for (int face = 0; face < 24; ++face) sheets[pattern][face] = faces.find(face);
    }
    return sheets;
}

struct Rectangle {
    CellBox cells;  // the solid cells behind it, one layer thick
    int axis = 0, side = 0, solid = 0;
};

class Mesher {
public:
    Mesher(const CellSet& cells, const Lattice& lattice)
        : cells_(cells), lattice_(lattice), is_corner_(cells.shape + Cell{1, 1, 1}) {}

    std::vector<Mesh> mesh() {
        DisjointSets groups(cells_.cells.size());
        for_each_cell(cells_.all(), [&](Cell c) {
            for (int a = 0; a < 3 && cells_[c] != 0; ++a)
                if (is_solid(moved(c, a, 1))) groups.join(cells_.index(c), cells_.index(moved(c, a, 1)));
        });
        CellSet covered(cells_.shape);  // a bit for each of a cell's faces
        std::map<int, int> solid_of;
        for_each_cell(cells_.all(), [&](Cell c) {
            for (int face = 0; face < 6 && cells_[c] != 0; ++face)
                if (is_bare(c, face, covered))
                    add_rectangle(c, face,
                                  solid_of.try_emplace(groups.find(cells_.index(c)), solid_of.size()).first->second,
                                  covered);
        });
        solids_.resize(solid_of.size());
        for (const Rectangle& rectangle : rectangles_) triangulate(rectangle);
        return std::move(solids_);
    }

private:
    bool is_solid(Cell c) const { return cells_.all().holds(c) && cells_[c] != 0; }
    bool is_bare(Cell c, int face, const CellSet& covered) const {
        return is_solid(c) && (covered[c] >> face & 1) == 0 && !is_solid(moved(c, face / 2, face % 2 * 2 - 1));
    }

    // Calls `visit(point, next point, the cell behind, the way out of the rectangle)` for each step of its rim,
    // anticlockwise seen from the high side.
    template <class Visit>
    static void walk(const Rectangle& r, Visit&& visit) {
        const int u = (r.axis + 1) % 3, v = (r.axis + 2) % 3;
        Cell point = moved(r.cells.low, r.axis, r.side);
        for (const auto& [along, step, out, way] :
             {std::tuple(u, 1, v, -1), {v, 1, u, 1}, {u, -1, v, 1}, {v, -1, u, -1}}) {
            for (int n = 0; n < r.cells.shape()[along]; ++n) {
                const Cell next = moved(point, along, step);
                visit(point, next, moved(moved(step > 0 ? point : next, r.axis, -r.side), out, way > 0 ? -1 : 0),
                      moved({}, out, way));
                point = next;
            }
        }
    }

    // True if another cell touches this one along that edge alone.
    bool is_pinched(const Rectangle& r, Cell cell, Cell out) const {
        return !is_solid(cell + out) && is_solid(moved(cell + out, r.axis, 2 * r.side - 1));
    }

    void add_rectangle(Cell first, int face, int solid, CellSet& covered) {
        Rectangle r{{first, first + Cell{1, 1, 1}}, face / 2, face % 2, solid};
        for (const int axis : {(r.axis + 1) % 3, (r.axis + 2) % 3}) {
            for (bool grows = true; grows; r.cells.high[axis] += grows ? 1 : 0) {
                const CellBox strip{moved(r.cells.low, axis, r.cells.shape()[axis]), moved(r.cells.high, axis, 1)};
                for_each_cell(strip, [&](Cell c) { grows = grows && is_bare(c, face, covered); });
            }
        }
        for_each_cell(r.cells, [&](Cell c) { covered[c] |= 1U << face; });
        Cell last_out{};
        walk(r, [&](Cell point, Cell next, Cell cell, Cell out) {
            if (std::exchange(last_out, out) != out) is_corner_[point] = 1;
            if (is_pinched(r, cell, out)) is_corner_[point] = is_corner_[next] = 1;
        });
        rectangles_.push_back(r);
    }

    int sheet_at(Cell point, Cell cell, int axis) const {
        static const auto sheets = find_sheets();
        unsigned pattern = 0, own = 0;
        for (unsigned n = 0; n < 8; ++n) {
            const Cell around = point + Cell{static_cast<int>(n & 1U) - 1, static_cast<int>(n >> 1U & 1U) - 1,
                                             static_cast<int>(n >> 2U) - 1};
            pattern |= is_solid(around) ? 1U << n : 0;
            own = around == cell ? n : own;
        }
        return sheets[pattern][face_between(own, axis)];
    }

    void triangulate(const Rectangle& r) {
        Mesh& mesh = solids_[r.solid];
        std::vector<int> ring;
        const auto add = [&](std::size_t key, Vec3 position) {
            const auto [entry, is_new] = points_.try_emplace(key, mesh.points.size());
            if (is_new) mesh.points.push_back(position);
            ring.push_back(entry->second);
        };
        walk(r, [&](Cell point, Cell next, Cell cell, Cell out) {
            if (is_corner_[point] != 0)
                add(64 * is_corner_.index(point) + sheet_at(point, cell, r.axis), lattice_.corner(point));
            // The two edges of a pinch may share both their ends, so each gets a midpoint to tell them apart.
            const Cell middle = point + next - cell - cell;
            if (is_pinched(r, cell, out))
                add(64 * is_corner_.index(cell) + 32 + (middle[0] * 9 + middle[1] * 3 + middle[2]),
                    (lattice_.corner(point) + lattice_.corner(next)) * 0.5);
        });
        if (r.side == 0) std::ranges::reverse(ring);
        if (ring.size() > 4) {
            // A fan from a corner would hold triangles of no area.
            Vec3 centre = lattice_.box(r.cells).centre();
            centre[r.axis] = mesh.points[ring[0]][r.axis];
            ring.push_back(ring[0]);
            ring.insert(ring.begin(), static_cast<int>(mesh.points.size()));
            mesh.points.push_back(centre);
        }
        mesh.add_face(ring);
    }

    const CellSet& cells_;
    const Lattice& lattice_;
    CellSet is_corner_;
    std::vector<Rectangle> rectangles_;
    std::unordered_map<std::size_t, int> points_;
    std::vector<Mesh> solids_;
};

}  // namespace

std::vector<Mesh> mesh_cells(const CellSet& cells, const Lattice& lattice) { return Mesher(cells, lattice).mesh(); }

}  // namespace stopewright
