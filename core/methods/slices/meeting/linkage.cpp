#include "core/methods/slices/meeting/linkage.h"

#include "core/methods/slices/breach.h"

namespace stopewright::slices {
namespace {

// Where widths change from stope to stope, two neighbours might not both be able to keep theirs. The links then hold
// only the loosest, and the rest is left to the penalty on each stope.
Interval linked_width(const Tube& tube, const Slice& slice) {
    const SliceRules& rules = tube.rules();
    const bool widths_vary =
        rules.widths.size() > 1 || rules.local.has_fields() || rules.shaping.true_width || rules.skins.vary();
    if (!widths_vary) return Breach(tube, slice, {}).width();
    Interval loosest = rules.any_width();
    if (slice.is_shared != std::array<bool, 2>{}) loosest.low = std::ranges::min(rules.widths, {}, &Interval::low).low;
    return loosest;
}

}  // namespace

Linkage::Linkage(const Sheet& sheet, SheetStopes& stopes) : sheet_(sheet) {
    std::vector<int> first_in_tube{0};
    for (int tube = 0; tube < sheet.size(); ++tube) {
        for (int slice = 0; slice < std::ssize(stopes[tube]); ++slice) {
            numbers_.push_back({tube, slice});
            slices_.push_back(&stopes[tube][slice]);
            for (Wall& wall : stopes[tube][slice].walls)
                for (double& corner : wall.corners) positions_.push_back(&corner);
        }
        first_in_tube.push_back(stope_count());
    }
    is_taken_out_.resize(numbers_.size());
    links_.resize(positions_.size());
    shifts_.resize(positions_.size());
    pushers_.resize(positions_.size());
    for (int tube = 0; tube < sheet.size(); ++tube) link_within_tube(first_in_tube[tube], first_in_tube[tube + 1]);
    link_neighbours(stopes, first_in_tube);

    // Every link holds if corners only go on, and also if they only go back; and so it does half way between.
    const std::vector<double> on = least_shifts(1), back = least_shifts(-1);
    for (std::size_t corner = 0; corner < positions_.size(); ++corner)
        *positions_[corner] += (on[corner] - back[corner]) / 2;
}

Linkage::Spot Linkage::spot_of(int stope, int side, double u, double v) const {
    constexpr double same_place = 1e-6;
    const Face& face = sheet_.tubes[numbers_[stope].tube]->face_of(*slices_[stope]);
    const int band = face.band_at(v);
    const double along = (u - face.u.low) / face.u.length(),
                 up = (v - face.bands[band].v.low) / face.bands[band].v.length();
    const bool is_on_an_end = along < same_place || along > 1 - same_place;
    Spot spot;
    if (is_on_an_end) {
        const int below = 2 * band + (along > 0.5 ? 1 : 0);
        spot = {corner_of(stope, side, below), corner_of(stope, side, below + 2), up};
    } else {
        const int start = 2 * band + (up > 0.5 ? 2 : 0);
        spot = {corner_of(stope, side, start), corner_of(stope, side, start + 1), along};
    }
    if (spot.share < same_place) return {spot.first, spot.first};
    if (spot.share > 1 - same_place) return {spot.second, spot.second};
    return spot;
}

void Linkage::add_link(Spot from, Spot to, Interval apart, bool is_step) {
    for (const Link& link : {Link{from, to, apart, is_step}, Link{to, from, {-apart.high, -apart.low}, is_step}}) {
        links_[link.own.first].push_back(link);
        if (link.own.second != link.own.first) links_[link.own.second].push_back(link);
    }
}

void Linkage::link_within_tube(int first_stope, int end_stope) {
    const auto link_corners = [&](int from, int to, Interval apart) { add_link({from, from}, {to, to}, apart, false); };
    for (int stope = first_stope; stope < end_stope; ++stope) {
        const Tube& tube = *sheet_.tubes[numbers_[stope].tube];
        const Slice& slice = *slices_[stope];
        int before = stope - 1;
        while (before >= first_stope && slices_[before]->face != slice.face) --before;
        const Interval width = linked_width(tube, slice), gap = Breach(tube, slice, {}).gap();
        for (int corner = 0; corner < tube.face_of(slice).corner_count(); ++corner) {
            const int near = corner_of(stope, near_side, corner);
            link_corners(near, corner_of(stope, far_side, corner), width);
            if (before >= first_stope) link_corners(corner_of(before, far_side, corner), near, gap);
            if (slice.is_shared[near_side] && corner >= 2) link_corners(near - 2, near, {0, 0});  // to stay upright
        }
    }
}

void Linkage::link_neighbours(const SheetStopes& stopes, const std::vector<int>& first_in_tube) {
    const Neighbourhood around(sheet_, stopes);
    const auto spot_at = [&](const Joint::End& end) {
        return spot_of(first_in_tube[end.stope.tube] + end.stope.slice, end.side, end.u, end.v);
    };
    for (int tube = 0; tube < sheet_.size(); ++tube) {
        for (const int other : around.tubes_around(tube)) {
            if (other < tube) continue;  // it has been linked from the other side
            for (const Joint& joint : around.joints_between(tube, other))
                if (joint.own.stope < joint.other.stope)
                    add_link(spot_at(joint.own), spot_at(joint.other), joint.apart, joint.is_step);
        }
    }
}

void Linkage::push(int corner, double shift, int pusher) {
    if (shift <= shifts_[corner]) return;
    if (shifts_[corner] == 0) moved_.push_back(corner);
    shifts_[corner] = shift;
    pushers_[corner] = pusher;
    pushed_.push_back(corner);
}

// No corner need go further than `furthest`, if that is finite. Returns false if there are too many pushes.
bool Linkage::pass_on_pushes(double furthest, bool is_rigid, std::size_t most_pushes) {
    constexpr double no_push = 1e-8;
    for (std::size_t next = 0; next < pushed_.size(); ++next) {
        if (pushed_.size() > most_pushes) return false;
        const int corner = pushed_[next];
        for (const Link& link : links_[corner]) {
            double room = 0;
            if (!is_rigid || !link.is_step) {
                const double apart = position_of(link.other) - position_of(link.own);
                room = way_ > 0 ? apart - link.apart.low : link.apart.high - apart;
            }
            const double needed = shift_of(link.own) - room - shift_of(link.other);
            if (needed <= no_push || is_taken_out(stope_of(link.other.first))) continue;
            const auto [first, second, share] = link.other;
            if (first == second) {
                push(first, shifts_[first] + needed, corner);
                continue;
            }
            // Pushing both by what is needed could take one of them past the first push of all, and so go on for ever.
            for (const int end : {first, second})
                push(end, furthest < infinity ? furthest : shifts_[end] + needed, corner);
        }
    }
    return true;
}

// Pushes that never end are going round a loop, which the last of them leads back to.
void Linkage::take_out_poorest_in_loop() {
    constexpr int steps = 64;  // more than any likely way to the loop, or round it
    int corner = pushed_.back();
    for (int step = 0; step < steps; ++step) corner = pushers_[corner];
    int poorest = stope_of(corner);
    for (int step = 0; step < steps; ++step) {
        corner = pushers_[corner];
        if (slices_[stope_of(corner)]->value < slices_[poorest]->value) poorest = stope_of(corner);
    }
    is_taken_out_[poorest] = 1;
}

// The least that each corner must move this way, 1 or -1, for every link to hold.
std::vector<double> Linkage::least_shifts(double way) {
    constexpr std::size_t most_pushes = 5000;
    way_ = way;
    std::vector<double> settled(positions_.size());
    for (int corner = 0; corner < std::ssize(positions_); ++corner) {
        while (!links_[corner].empty() && !is_taken_out(stope_of(corner))) {
            pushers_[corner] = corner;
            pushed_ = {corner};
            const bool has_ended = pass_on_pushes(infinity, false, most_pushes);
            if (!has_ended) take_out_poorest_in_loop();
            for (const int each : pushed_) {
                if (has_ended) settled[each] = shifts_[each];
                shifts_[each] = settled[each];
            }
            if (has_ended) break;
        }
    }
    std::ranges::fill(shifts_, 0);
    moved_.clear();
    return settled;
}

std::span<const int> Linkage::plan_move(std::span<const int> corners, double by, bool is_rigid) {
    constexpr std::size_t most_pushes = 600;
    for (const int corner : moved_) shifts_[corner] = 0;
    moved_.clear();
    pushed_.clear();
    way_ = by > 0 ? 1 : -1;
    for (const int corner : corners) push(corner, std::abs(by), corner);
    if (!pass_on_pushes(std::abs(by), is_rigid, most_pushes)) return {};
    return moved_;
}

void Linkage::make_planned_move() {
    for (const int corner : moved_) *positions_[corner] += way_ * shifts_[corner];
}

}  // namespace stopewright::slices
