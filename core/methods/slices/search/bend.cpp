#include "core/methods/slices/search/bend.h"

#include "core/methods/slices/search/choose.h"
#include "core/methods/slices/search/plane_walls.h"
#include "core/methods/slices/search/verify.h"

namespace stopewright::slices {
namespace {

// Carries a stope on through one more band, by the plane stope of that band that comes nearest to meeting it. If none
// is within `reach`, it goes straight on. `way` is 1 going up, and -1 going down.
void carry_on(Slice& stope, int band, int way, const Slices& planes, double reach) {
    const int joining_row = way > 0 ? 0 : 2, other_row = 2 - joining_row;  // as the first corners of a quad's rows
    const auto apart = [&](const Slice& next) {
        double sum = 0;
        for (const int side : {near_side, far_side})
            for (const int end : {0, 1})
                sum += std::abs(next.walls[side][joining_row + end] - stope.walls[side][2 * band + joining_row + end]);
        return sum / 4;
    };
    const auto next = std::ranges::min_element(planes, {}, apart);
    const bool meets = next != planes.end() && apart(*next) < reach;
    for (const int side : {near_side, far_side}) {
        for (const int end : {0, 1}) {
            double& joint = stope.walls[side][2 * band + joining_row + end];
            stope.walls[side][2 * band + other_row + end] = meets ? next->walls[side][other_row + end] : joint;
            if (meets) joint = (joint + next->walls[side][joining_row + end]) / 2;
        }
    }
}

// The best plane stopes in each band of a face by itself.
std::vector<Slices> planes_in_bands(const Tube& tube, int face, int zone) {
    std::vector<Slices> planes;
    for (const Band& band : tube.face(face).bands) {
        const Seeds seeds = PlaneWalls(tube, tube.face_of_band(band), zone, {.turns = 3, .tilts = 5}).seeds({});
        Slices& best = planes.emplace_back();
        if (!seeds.runs.empty()) best = seeds.runs[0];
        if (best.empty() && !seeds.singles.empty()) best = {seeds.singles[0]};
        std::erase_if(best, [](const Slice& slice) { return slice.is_shared != std::array<bool, 2>{}; });
    }
    return planes;
}

// Straight walls may miss a bent vein altogether, so moving theirs is not enough. These starts grow from the plane
// stopes of the lowest band, and of the highest.
std::vector<Slices> starts_from_bands(const Tube& tube, int face, int zone) {
    const std::vector<Slices> planes = planes_in_bands(tube, face, zone);
    const int bands = tube.face(face).band_count();
    std::vector<Slices> starts;
    for (const auto& [first_band, way] : {std::pair(0, 1), {bands - 1, -1}}) {
        Slices& start = starts.emplace_back();
        for (const Slice& seed : planes[first_band]) {
            Slice& stope = start.emplace_back(Slice{.face = face, .zone = zone, .value = seed.value});
            for (const int side : {near_side, far_side})
                for (int corner = 0; corner < 4; ++corner)
                    stope.walls[side][2 * first_band + corner] = seed.walls[side][corner];
            for (int band = first_band + way; band >= 0 && band < bands; band += way)
                carry_on(stope, band, way, planes[band], tube.rules().any_width().high);
        }
    }
    return starts;
}

Slices best_with_bands(const Tube& tube, const Slices& fewer, int bands, const Watch& watch) {
    const auto polished = [&](Slices start) {
        Polishing how = rough_polishing(watch);
        how.first_step = 1.0 / 2;
        polish(tube, start, how);
        drop_unpaying(start);
        return start;
    };
    Slices pool = polished(with_bands(tube, fewer, bands));
    const std::vector<int> faces = tube.faces_with(0, bands);
    for (const int zone : tube.zones()) {
        if (faces.empty() || tube.limits(zone).is_closed() || watch.expired()) continue;
        for (const Slices& start : starts_from_bands(tube, faces[0], zone))
            std::ranges::copy(polished(start), std::back_inserter(pool));
    }
    const Slices even = polished(choose(tube, std::move(pool)));
    Slices best = even;
    for (std::size_t choice = 1; choice < faces.size() && !watch.expired(); ++choice) {
        // Those of eight points each cut one band of the even six in half.
        Slices found = polished(with_bands(tube, bands == 2 ? even : fewer, bands, choice));
        if (total_value(found) > total_value(best)) best = std::move(found);
    }
    Polishing how = fine_polishing(watch);
    how.first_step = 1.0 / 8;
    finish(tube, best, how);
    return best;
}

}  // namespace

Slices with_bands(const Tube& tube, Slices slices, int bands, std::size_t choice) {
    for (Slice& slice : slices) {
        const Face& before = tube.face_of(slice);
        const std::vector<int> faces = tube.faces_with(before.part, bands);
        if (faces.empty()) continue;
        slice.face = faces[std::min(choice, faces.size() - 1)];
        slice.is_verified = false;
        const Face& after = tube.face_of(slice);
        for (Wall& wall : slice.walls) {
            Wall recut;
            for (int corner = 0; corner < after.corner_count(); ++corner)
                recut[corner] = before.wall_at(wall, after.u_of(corner), after.v_of(corner));
            wall = recut;
        }
    }
    return slices;
}

void bend_walls(const Tube& tube, Slices& best, const Watch& watch) {
    if (tube.place().is_too_open) return;
    for (int bands = 2; 2 * bands + 2 <= tube.rules().shaping.outline_points && !watch.expired(); ++bands) {
        Slices found = best_with_bands(tube, best, bands, watch);
        if (total_value(found) > worth_bending * total_value(best)) best = std::move(found);
    }
}

}  // namespace stopewright::slices
