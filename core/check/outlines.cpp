// Envelopes and boundaries, which outline ore and are not separate stopes.
#include <map>

#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

// The framework's cells whose centres lie in a solid, from the low corner of its bounds.
Grid<std::uint8_t> cells_of(const Body& solid, Vec3 cell) {
    Cell shape{};
    for (int a = 0; a < 3; ++a) shape[a] = static_cast<int>(std::lround(solid.box().size()[a] / cell[a]));
    Grid<std::uint8_t> cells(shape);
    const Vec3 low = solid.box().low;
    const auto layer_at = [&](double z) {
        return std::clamp(static_cast<int>(std::lround((z - low.z) / cell.z)), 0, shape[2]);
    };
    for_each_cell({{}, {shape[0], shape[1], 1}}, [&](Cell c) {
        // Off centre, where no diagonal of a face of whole cells passes.
        const std::vector<Crossing> found =
            crossings(solid, low + Vec3{(c[0] + 0.41421356) * cell.x, (c[1] + 0.57735027) * cell.y, 0}, 2);
        for (std::size_t n = 0; n + 1 < found.size(); n += 2)
            for (int z = layer_at(found[n].at); z < layer_at(found[n + 1].at); ++z) cells[{c[0], c[1], z}] = 1;
    });
    return cells;
}

// Along one axis, keeps the cells that start a run of `size`; or with `grow`, sets all those of the run that each
// starts.
void sweep(Grid<std::uint8_t>& cells, int axis, int size, bool grow) {
    const int count = cells.shape[axis];
    for_each_cell({{}, moved(cells.shape, axis, 1 - count)}, [&](Cell start) {
        for (int n = 0, run = 0; n < count; ++n) {
            std::uint8_t& cell = cells[moved(start, axis, grow ? n : count - 1 - n)];
            if (grow) {
                run = cell != 0 ? size : run - 1;
            } else {
                run = cell != 0 ? run + 1 : 0;
            }
            cell = run >= (grow ? 1 : size) ? 1 : 0;
        }
    });
}

void check_trough_stope(Inspection& in, const Subject& stope, const BoundaryMethod& method) {
    const int strike = in.axes.strike, across = in.axes.across;
    const Vec3 size = stope.solid.box().size();
    const Lengths& block = *method.stope_block;
    if (size[strike] > block[0] + slack || size[across] > block[1] + slack || size.z > block[2] + slack)
        in.add(stope, "stope_block", "it is {:.4g} x {:.4g} x {:.4g}, and larger than a block", size[strike],
               size[across], size.z);
    const auto is_among = [](double angle, const BoundaryMethod::Angles& angles) {
        return angle > angles.min - angle_slack && angle < angles.max + angle_slack;
    };
    for (const Face& face : stope.solid.faces()) {
        const double longest =
            std::max({length(face[1] - face[0]), length(face[2] - face[1]), length(face[0] - face[2])});
        if (length(cross(face[1] - face[0], face[2] - face[0])) < 5 * slack * longest)
            continue;  // too thin to have a bearing
        const Vec3 normal = unit_normal(face);
        const double angle = degrees(std::acos(std::clamp(-normal.z, -1.0, 1.0)));  // past 90 it overhangs
        if (std::abs(normal[strike]) > stope.least_wall_tilt) {
            if (!is_among(angle, method.wall_angle))
                in.add(stope, "wall_angle", "an end wall stands at {:.1f} degrees", angle);
        } else if (angle < 90 - angle_slack && !is_among(angle, method.trough_angle)) {
            in.add(stope, "trough_angle", "a side of its trough stands at {:.1f} degrees", angle);
        }
    }
}

}  // namespace

// An envelope is a union of minimum stopes just when shrinking it to where they fit, and growing it again, loses
// nothing.
void check_envelope(Inspection& in, const Subject& stope) {
    const Vec3 cell = as_vector(in.rules.block_size);
    const Lengths& least = in.method<EnvelopeMethod>()->size.min;
    const auto in_cells = [&](int a) { return static_cast<int>(std::lround(least[a] / cell[a])); };
    const auto volume_after_growing = [&](Grid<std::uint8_t> cells) {
        for (int a = 0; a < 3; ++a) sweep(cells, a, in_cells(a), true);
        return static_cast<double>(std::ranges::count(cells.cells, 1)) * cell.x * cell.y * cell.z;
    };
    const auto is_whole = [&](double volume) {
        return std::abs(volume - stope.solid.volume()) <= Inspection::volume_slack(stope);
    };
    Grid<std::uint8_t> places = cells_of(stope.solid, cell);
    for (int a = 0; a < 3; ++a) sweep(places, a, in_cells(a), false);
    if (!is_whole(volume_after_growing(places))) return in.add(stope, "size", "it is not a union of minimum stopes");
    if (!in.shape.levels) return;

    std::vector<bool> is_floor;
    for (int layer = 0; layer < places.shape[2]; ++layer) {
        const double z = stope.solid.box().low.z + layer * cell.z;
        const std::optional<Interval> level = division_at(in, *in.shape.levels, 2, z);
        is_floor.push_back(level && z <= level->low + slack &&
                           (in.shape.levels->listed.empty() || z + least[2] <= level->high + slack));
    }
    for_each_cell(places.all(), [&](Cell c) { places[c] = is_floor[c[2]] ? places[c] : 0; });
    if (!is_whole(volume_after_growing(places)))
        in.add(stope, "levels", "it is not a union of minimum stopes on the levels");
}

void check_boundary(Inspection& in) {
    const BoundaryMethod& method = *in.method<BoundaryMethod>();
    const Vec3 cell = as_vector(in.rules.block_size), origin = in.site.framework.origin;
    const int across = in.axes.across;
    std::map<std::pair<long, long>, std::size_t> walls_in_row;
    for (const Subject& stope : in.stopes) {
        if (method.stope_block) {
            check_trough_stope(in, stope, method);
            continue;
        }
        const Box& box = stope.solid.box();
        const auto face_at = [&](Vec3 point, int a) { return std::lround((point[a] - origin[a]) / cell[a]); };
        for (long w = face_at(box.low, across); w < face_at(box.high, across); ++w) {
            for (long z = face_at(box.low, 2); z < face_at(box.high, 2); ++z) {
                Vec3 point = origin;
                point[across] += (static_cast<double>(w) + 0.41421356) * cell[across];
                point.z += (static_cast<double>(z) + 0.57735027) * cell.z;
                const std::size_t walls = crossings(stope.solid, point, in.axes.strike).size();
                if (walls > 0 && (walls_in_row[{w, z}] += walls) > 2)
                    in.add(stope, "boundary", "a row of cells has more than one start and end");
            }
        }
    }
}

}  // namespace stopewright::checking
