#include "core/methods/slices/search/wall_moves.h"

namespace stopewright::slices {
namespace {

// Where a corner that is moved by `by` comes to rest. It stops on a structure that it would pass, and does not stop
// within the snapping distance if it can help it. Only a long step takes it onto a structure from afar, or off one.
double moved_corner(std::span<const double> crossings, double snap_distance, double from, double by) {
    constexpr double on_it = 1e-7;
    const double way = by > 0 ? 1 : -1;
    const bool is_long = std::abs(by) > snap_distance / 2;
    double reach = std::abs(by), jump = 0;
    for (const double crossing : crossings) {
        const double ahead = way * (crossing - from);
        if (std::abs(ahead) <= on_it) {
            if (is_long) jump = std::max(jump, snap_distance);
        } else if (ahead > 0 && (ahead <= reach || (is_long && ahead - snap_distance < std::abs(by)))) {
            return crossing;
        } else if (ahead - snap_distance > on_it) {
            reach = std::min(reach, ahead - snap_distance);
        }
    }
    return from + way * std::max(reach, jump);
}

// The handles hold the rows from `lowest` up to the band, and those from the band up to `highest`.
Grip grip_around(int band, int lowest, int highest) {
    Grip grip{{}, band};
    grip.handle_of.fill(Grip::no_handle);
    for (int row = lowest; row <= highest; ++row)
        for (const int end : {0, 1}) grip.handle_of[2 * row + end] = row <= band ? end : 2 + end;
    return grip;
}

// Writes a number for each of the 81 moves: the sum, over the handles, of its choice times its weight.
void weigh_choices(const std::array<int, handle_count>& weights, std::array<int, ways_to_move_handles>& sums) {
    sums[0] = 0;
    for (int handle = 0, known = 1; handle < handle_count; ++handle, known *= 3)
        for (int move = known; move < 3 * known; ++move) sums[move] = sums[move - known] + weights[handle];
}

}  // namespace

std::vector<Grip> grips_of(const Face& face) {
    std::vector<Grip> grips;
    for (int band = 0; band < face.band_count(); ++band) {
        grips.push_back(grip_around(band, 0, face.band_count()));
        if (face.band_count() > 1) grips.push_back(grip_around(band, band, band + 1));
    }
    return grips;
}

// A wall is worth the sum of its triangles, and each triangle has only 27 places, which many moves share.
void WallMoves::list(const Tube& tube, const Slice& slice, int side, const Grip& grip, double step, Sampling sampling,
                     bool with_flips) {
    const Face& face = tube.face_of(slice);
    const Wall& standing = slice.walls[side];
    const std::optional<Structure>& structure = tube.rules().shaping.structure;
    const double snap_distance = structure ? structure->distance : 0;
    count = with_flips ? 2 * ways_to_move_handles : ways_to_move_handles;
    walls.assign(count, standing);
    behind.assign(count, {});
    for (int corner = 0; corner < face.corner_count(); ++corner) {
        const double from = standing[corner];
        places[corner] = {from, from, from};
        const int handle = grip.handle_of[corner];
        if (handle == Grip::no_handle) continue;
        places[corner][1] = moved_corner(face.structure[corner], snap_distance, from, step);
        places[corner][2] = moved_corner(face.structure[corner], snap_distance, from, -step);
        for (int move = 0; move < count; ++move) walls[move][corner] = places[corner][choice_of(move, handle)];
    }
    for (int move = ways_to_move_handles; move < count; ++move)
        walls[move].is_flipped[grip.band] = !standing.is_flipped[grip.band];

    TriangleWorths worths;
    std::array<int, ways_to_move_handles> place_in_move{};
    for (int band = 0; band < face.band_count(); ++band) {
        for (int first = 0; first < count; first += ways_to_move_handles) {
            for (const int right_angle : walls[first].quad(band).triangles()) {
                const std::array corners{2 * band + right_angle, 2 * band + (right_angle ^ 1),
                                         2 * band + (right_angle ^ 2)};
                tube.rays(slice.zone)
                    .behind_triangle(face.bands[band], right_angle,
                                     {places[corners[0]], places[corners[1]], places[corners[2]]}, sampling, worths);
                std::array<int, handle_count> weights{};
                for (int weight = 1; const int corner : corners) {
                    if (grip.handle_of[corner] != Grip::no_handle) weights[grip.handle_of[corner]] += weight;
                    weight *= 3;
                }
                weigh_choices(weights, place_in_move);
                for (int move = 0; move < ways_to_move_handles; ++move)
                    behind[first + move].add(worths[place_in_move[move]]);
            }
        }
    }
}

}  // namespace stopewright::slices
