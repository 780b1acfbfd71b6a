#include "core/methods/slices/search/polish.h"

#include <numeric>
#include <set>

#include "core/methods/slices/search/wall_chain.h"

namespace stopewright::slices {
namespace {

// Steps can only come near a rule that leaves no room, such as one fixed width or no twist at all. So a stope that
// starts past those rules is first put within them, whatever else that breaks.
void fit_to_shape(const Tube& tube, Slice& slice) {
    const SliceRules& rules = tube.rules();
    const Face& face = tube.face_of(slice);
    auto& [near, far] = slice.walls;
    for (int side = 0; side < 2 && rules.max_twist == 0.0; ++side) {
        Wall& wall = slice.walls[side];
        double mean_turn = 0;
        for (int start = 0; start < face.corner_count(); start += 2)
            mean_turn += (wall[start + 1] - wall[start]) / (face.band_count() + 1);
        for (int start = 0; start < face.corner_count(); start += 2) {
            const double excess = wall[start + 1] - wall[start] - mean_turn;
            if (std::abs(excess) < 1e-8) continue;
            wall[start] += excess / 2;
            wall[start + 1] -= excess / 2;
        }
    }
    const Breach breach(tube, slice, tube.sampled_fields(slice));
    const int free_walls = static_cast<int>(std::ranges::count(slice.is_shared, false));
    if (free_walls == 0 || breach.of_walls(near, far) == 0) return;
    const Interval allowed = breach.width();
    const double mean_width = face.mean_width_of(slice.walls);
    for (int corner = 0; corner < face.corner_count(); ++corner) {
        const double width = far[corner] - near[corner];
        const double wanted = rules.shaping.max_side_ratio == 1.0 ? mean_width : width;
        const double widening = std::max(allowed.low, std::min(wanted, allowed.high)) - width;
        if (!slice.is_shared[near_side]) near[corner] -= widening / free_walls;
        if (!slice.is_shared[far_side]) far[corner] += widening / free_walls;
    }
}

// How far a wall moves across strike from its start to its end, and from its floor to its back.
std::array<double, 2> tilt_of(const Face& face, const Wall& wall) {
    const int back = face.corner_count() - 2;
    return {(wall[1] + wall[back + 1] - wall[0] - wall[back]) / 2, face.lean_of(wall) / 2};
}

// In metres: its warp, how far its bends stand out, and how unlike `usual_tilt` its own is.
double irregularity_of(const Face& face, const Wall& wall, std::array<double, 2> usual_tilt) {
    const std::array<double, 2> tilt = tilt_of(face, wall);
    double sum = std::abs(tilt[0] - usual_tilt[0]) + std::abs(tilt[1] - usual_tilt[1]);
    for (int band = 0; band < face.band_count(); ++band) sum += std::abs(wall.quad(band).warp());
    for (int corner = 2; corner + 2 < face.corner_count(); ++corner) {
        const double share =
            (face.v_of(corner) - face.v_of(corner - 2)) / (face.v_of(corner + 2) - face.v_of(corner - 2));
        sum += 2 * std::abs(wall[corner] - wall[corner - 2] - share * (wall[corner + 2] - wall[corner - 2]));
    }
    return sum;
}

// Polishes some stopes of one face, while the tube's others stand.
class Polisher {
public:
    // `moving` are in order, from near to far.
    Polisher(const Tube& tube, Slices& slices, const std::vector<std::size_t>& moving, const Polishing& how)
        : tube_(tube), how_(how), face_(tube.face_of(slices[moving[0]])), grips_(grips_of(face_)), chain_(tube) {
        for (std::size_t n = 0; n < slices.size(); ++n)
            if (slices[n].value > 0 && std::ranges::count(moving, n) == 0) standing_.push_back(&slices[n]);
        double value = 0;
        for (const std::size_t n : moving) {
            fit_to_shape(tube, slices[n]);
            stopes_.push_back(&slices[n]);
            value += std::max(0.0, slices[n].value);
        }
        mean_value_ = std::max(value / static_cast<double>(moving.size()), tube.richest_metre() * tube.scale() / 100);
        // A wall is straightened by the length of its side only if that costs less than this share of a stope.
        constexpr double price_of_plainness = 1e-3;
        if (how.prefers_plain)
            irregularity_price_ = price_of_plainness * mean_value_ / std::max(face_.u.length(), face_.v.length());
        read_rules();
    }

    void run() {
        descend(how_.first_step * tube_.scale());
        const std::optional<Structure>& structure = tube_.rules().shaping.structure;
        if (structure && how_.first_step > 0) descend(structure->distance);
        set_values();
    }

private:
    bool is_fine() const { return how_.sampling == Sampling::fine; }
    Worth correction_of(const Slice& stope) const { return is_fine() ? stope.correction : Worth{}; }

    void read_rules() {
        breaches_.clear();
        for (const Slice* stope : stopes_)
            breaches_.emplace_back(tube_, *stope, tube_.sampled_fields(*stope), how_.margins);
    }

    void descend(double first_step) {
        constexpr int most_rounds = 150;
        constexpr int long_run = 3;  // of rounds that gain, after which the walls seem to have far to go
        const double longest_step = std::max(first_step, tube_.scale() / 4);
        constexpr double least_fine_gain = 2e-5, least_rough_gain = 2e-4;  // of the stopes' value, in a round
        const double least_gain =
            (is_fine() ? least_fine_gain : least_rough_gain) * mean_value_ * static_cast<double>(stopes_.size());
        double step = first_step;
        for (int round = 0, run = 0; round < most_rounds && step > how_.last_step * tube_.scale(); ++round) {
            if (how_.watch != nullptr && how_.watch->expired()) return;
            double gain = 0;
            for (const Grip& grip : grips_) gain += advance(grip, step);
            if (tube_.rules().local.has_fields()) read_rules();
            const bool straightens =
                how_.prefers_plain && step >= first_step && gain > 0.9 * irregularity_price_ * step;
            if (gain <= least_gain && !straightens) {
                step /= 2;
                run = 0;
            } else if (++run == long_run) {
                step = std::min(2 * step, longest_step);
                run = 0;
            }
        }
    }

    // Makes the best move of all the walls together, and returns its gain.
    double advance(const Grip& grip, double step) {
        chain_.start(stopes_.size(), grip);
        for (std::size_t n = 0; n < stopes_.size(); ++n) {
            chain_.set_stope(n, breaches_[n], correction_of(*stopes_[n]));
            for (const int side : {near_side, far_side}) score_moves(n, side, grip, step);
        }
        const WallChain::Path path = chain_.best_path();
        for (std::size_t wall = 0; wall < path.moves.size(); ++wall)
            stopes_[wall / 2]->walls[wall % 2] = chain_.wall(wall).moves.walls[path.moves[wall]];
        return path.gain;
    }

    // What each move of one wall earns by itself.
    void score_moves(std::size_t number, int side, const Grip& grip, double step) {
        const Slice& stope = *stopes_[number];
        const Breach& breach = breaches_[number];
        auto& [moves, scores] = chain_.wall(2 * number + side);
        const bool tries_flips =
            (is_fine() || how_.tries_flips) && !face_.bands[grip.band].tapers() && !stope.is_shared[side];
        moves.list(tube_, stope, side, grip, step, how_.sampling, tries_flips);

        const std::vector<const Slice*> in_the_way = standing_near(stope, side, step);
        const std::array<double, 2> usual_tilt = tilt_around(2 * number + side);
        const double outwards = side == far_side ? 1 : -1;
        const double price_of_moving =
            1e-6 * tube_.richest_metre() * step;  // so that walls do not drift through even rock
        scores.resize(moves.count);
        for (int move = 0; move < moves.count; ++move) {
            const Wall& wall = moves.walls[move];
            double broken = breach.of_wall(wall, side, stope.walls[1 - side]);
            for (const Slice* other : in_the_way) broken += breach.of_pillar(wall, side, *other);
            scores[move] = outwards * (moves.behind[move].value - moves.behind[0].value) - chain_.penalty(broken);
            if (how_.prefers_plain) scores[move] -= irregularity_price_ * irregularity_of(face_, wall, usual_tilt);
            if (move > 0) scores[move] -= price_of_moving;
        }
    }

    // The standing stopes whose pillars this wall could reach in one move.
    std::vector<const Slice*> standing_near(const Slice& stope, int side, double step) const {
        const std::optional<Structure>& structure = tube_.rules().shaping.structure;
        double reach = step + (structure ? structure->distance : 0);
        for (int band = 0; band < face_.band_count(); ++band) reach += std::abs(stope.walls[side].quad(band).warp());
        std::vector<const Slice*> found;
        for (const Slice* other : standing_) {
            const double apart = side == far_side ? tube_.clearance(stope, *other) : tube_.clearance(*other, stope);
            const bool is_on_this_side = lies_after(tube_, stope, *other) == (side == far_side);
            if (is_on_this_side && apart < tube_.rules().pillar_across() + reach) found.push_back(other);
        }
        return found;
    }

    // The mean of the walls before and after this one. A pillar's two walls move together, so each looks past the
    // other.
    std::array<double, 2> tilt_around(std::size_t wall) const {
        const auto opposite_tilt = [&](std::size_t n) { return tilt_of(face_, stopes_[n / 2]->walls[1 - n % 2]); };
        const std::size_t across_pillar = wall % 2 == near_side ? wall - 1 : wall + 1;
        if (across_pillar >= 2 * stopes_.size()) return opposite_tilt(wall);
        const std::array<double, 2> before = opposite_tilt(wall), after = opposite_tilt(across_pillar);
        return {(before[0] + after[0]) / 2, (before[1] + after[1]) / 2};
    }

    // Of two stopes that are too near each other, the farther is marked.
    void set_values() {
        for (std::size_t n = 0; n < stopes_.size(); ++n) {
            Slice& stope = *stopes_[n];
            const Breach& breach = breaches_[n];
            const Worth inside = tube_.sampled_worth(stope, how_.sampling) + correction_of(stope);
            double broken = breach.in_all(inside, {});
            for (const Slice* other : standing_) broken += breach.of_pillar(*other);
            if (n > 0 && stopes_[n - 1]->value > 0)
                broken += breach.of_gap(stopes_[n - 1]->walls[far_side], stope.walls[near_side]);
            stope.value = broken > 0 ? -infinity : inside.value - tube_.limits(stope.zone).fixed_cost;
        }
    }

    const Tube& tube_;
    const Polishing& how_;
    const Face& face_;
    std::vector<Grip> grips_;
    std::vector<Slice*> stopes_;
    std::vector<Breach> breaches_;  // for each of them
    std::vector<const Slice*> standing_;
    double mean_value_ = 0, irregularity_price_ = 0;
    WallChain chain_;
};

// The stope, and all that are joined to it by shared walls, from near to far.
std::vector<std::size_t> panels_with(const Slices& slices, std::size_t stope) {
    std::vector panels{stope};
    for (std::size_t known = 0; known != panels.size();) {
        known = panels.size();
        for (std::size_t other = 0; other < slices.size(); ++other) {
            if (std::ranges::count(panels, other) > 0) continue;
            if (share_a_wall(slices[other], slices[panels.front()])) {
                panels.insert(panels.begin(), other);
            } else if (share_a_wall(slices[panels.back()], slices[other])) {
                panels.push_back(other);
            }
        }
    }
    return panels;
}

void polish_each_face(const Tube& tube, Slices& slices, const std::vector<std::size_t>& moving, const Polishing& how) {
    std::set<int> faces;
    for (const std::size_t n : moving) faces.insert(slices[n].face);
    for (const int face : faces) {
        std::vector<std::size_t> on_face = moving;
        std::erase_if(on_face, [&](std::size_t n) { return slices[n].face != face; });
        std::ranges::stable_sort(on_face, {}, [&](std::size_t n) { return slices[n].middle(); });
        Polisher(tube, slices, on_face, how).run();
    }
}

// Returns whether any stope has changed its zone, and so is of no known value.
bool update_zones(const Tube& tube, Slices& slices, const std::vector<std::size_t>& moving) {
    bool has_changed = false;
    for (const std::size_t n : moving) {
        const int zone = tube.sampled_zone(slices[n]);
        if (zone == slices[n].zone) continue;
        slices[n].zone = zone;
        slices[n].value = -infinity;
        has_changed = true;
    }
    return has_changed;
}

}  // namespace

void polish(const Tube& tube, Slices& slices, const Polishing& how) {
    std::vector<std::size_t> moving(slices.size());
    std::iota(moving.begin(), moving.end(), 0);
    if (how.only) moving = panels_with(slices, *how.only);
    const Slices before = slices;

    const bool follows_zones = how.sampling != Sampling::fine;
    if (follows_zones) update_zones(tube, slices, moving);
    polish_each_face(tube, slices, moving, how);
    if (follows_zones && update_zones(tube, slices, moving)) {
        polish_each_face(tube, slices, moving, how);
        update_zones(tube, slices, moving);
    }

    for (const std::size_t n : moving) {
        const bool is_as_it_was = slices[n].walls == before[n].walls && slices[n].zone == before[n].zone;
        const bool keeps_its_value = before[n].is_verified && is_as_it_was && slices[n].ties.empty();
        slices[n].is_verified = keeps_its_value;
        if (keeps_its_value) slices[n].value = before[n].value;
    }
}

}  // namespace stopewright::slices
