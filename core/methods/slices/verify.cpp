// From what the rays sample to what the rows themselves give.
#include <utility>

#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

// Polishing keeps these, but a stope of a lode may come to it past them, and too far to be brought back.
bool keeps_its_shape(const Tube& tube, const Slice& slice) {
    const Face& face = tube.faces()[slice.face];
    const auto& [near, far] = slice.walls;
    const Interval allowed = tube.diluted_width(slice.zone), across = separation(near, far);
    return across.low > allowed.low - 1e-8 && across.high < allowed.high + 1e-8 && tube.allows(face, near, false) &&
           tube.allows(face, far, true) && tube.is_clear(slice);
}

}  // namespace

bool revalue(const Tube& tube, Slice& slice) {
    const Mesh solid = tube.solid(slice);
    const Contents contents = tube.exact_contents(solid);
    const FieldSums fields = tube.exact_fields(solid);
    const bool is_allowed = tube.limits(slice.zone).admits(contents) &&
                            (!tube.rules().has_shape_rules() || shape_excess(tube, slice, 0, &fields) == 0);
    slice.value = is_allowed ? tube.limits(slice.zone).worth(contents) : -infinity;
    return is_allowed;
}

void use_spare(const Tube& tube, Slices& slices, const Watch& watch) {
    constexpr double held = 0.02;  // a stope that sampling puts this near a limit may be held back by it
    constexpr double worth_repeating = 1.002;
    const auto is_held = [&](const Slice& slice) {
        return !tube.limits(slice.zone).admits(tube.sampled_contents(slice, Sampling::fine), held);
    };
    for (int round = 0; round < 4 && !watch.expired() && std::ranges::any_of(slices, is_held); ++round) {
        Polishing how = finishing(tube, watch);
        how.first_step /= 2;
        how.corrects = true;
        Slices trial = slices;
        for (int face = 0; face < std::ssize(tube.faces()); ++face) polish(tube, trial, face, how);
        verify(tube, trial);
        const double gain = total_value(trial) / total_value(slices);
        if (gain > 1) slices = std::move(trial);
        if (gain < worth_repeating) return;
    }
}

void verify(const Tube& tube, Slices& slices, const Polishing& like) {
    // Near a tie, the rows may put a stope in another zone than the rays did. It stays if it keeps that zone's rules.
    const auto has_its_zone = [&](Slice& slice) {
        const int zone = tube.exact_zone_of(tube.solid(slice));
        return std::exchange(slice.zone, zone) == zone || revalue(tube, slice);
    };
    for (std::size_t n = 0; n < slices.size(); ++n) {
        // The rays only sample the rock, so a stope on a limit may be just past it. It is moved alone, with more to
        // spare.
        for (double margin = 0.0005; !revalue(tube, slices[n]) && margin < 0.2; margin *= 2) {
            Polishing how{Sampling::fine, tube.gauge() / 4, tube.gauge() / 400, margin, like.ties, like.penalty};
            how.only = n;
            how.corrects = true;
            polish(tube, slices, slices[n].face, how);
            if (slices[n].value > -infinity) continue;
            // It is more than one move from its limits.
            Polishing seeking = how;
            seeking.seeks_limits = true;
            polish(tube, slices, slices[n].face, seeking);
            polish(tube, slices, slices[n].face, how);
            if (slices[n].value == -infinity && !revalue(tube, slices[n])) break;
        }
        if (!has_its_zone(slices[n]) || !keeps_its_shape(tube, slices[n])) slices[n].value = -infinity;
    }
    std::erase_if(slices, [](const Slice& slice) { return slice.value <= 0; });
}

}  // namespace stopewright::slices
