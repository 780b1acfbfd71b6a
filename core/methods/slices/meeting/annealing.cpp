#include "core/methods/slices/meeting/annealing.h"

#include "core/methods/slices/meeting/linkage.h"
#include "core/methods/slices/search/verify.h"

namespace stopewright::slices {
namespace {

// A penalty leaves a stope just past whatever it is held to, and stopes move after they are last corrected.
constexpr Margins annealing_margins{.of_limits = 0.002, .of_angles = 0.005};

// What a stope is worth and how far it breaks the rules, as it now lies.
struct Assessment {
    std::array<Worth, 2> behind;  // each wall
    std::array<double, 2> wall_breach{};
    double shape_breach = 0, warp = 0;  // in all
    double net = 0;                     // its value after its penalty
};

struct Member {
    const Tube* tube;
    const Slices* tube_slices;
    Slice* slice;
    Breach breach;
    Worth correction{};  // from sparse sampling to the best that is known
    Assessment now{};
    bool is_awake = true;  // if not, it holds too little ore to matter in this stage, and is only dragged along
};

// What the score is made of, at one stage of a run.
struct Prices {
    double temperature = 0, penalty = 0, soft_breach = 0, loss_share = 0;
    double warp = 0;  // for each metre: only enough to choose between shapes that are worth the same
};

class Annealer {
public:
    Annealer(const Sheet& sheet, SheetStopes& stopes, const Yardsticks& yardsticks, Random random)
        : linkage_(sheet, stopes),
          yardsticks_(yardsticks),
          random_(random),
          longest_move_(sheet.rules().any_width().high / 2) {
        for (int stope = 0; stope < linkage_.stope_count(); ++stope) {
            const auto [tube, number] = linkage_.number_of(stope);
            Slice& slice = stopes[tube][number];
            slice.ties.clear();
            slice.is_verified = false;
            members_.push_back({sheet.tubes[tube], &stopes[tube], &slice, Breach(*sheet.tubes[tube], slice, {})});
            if (linkage_.is_taken_out(stope)) {
                slice.value = -infinity;
            } else {
                slice.value = 0;
                active_.push_back(stope);
            }
        }
        change_of_.assign(members_.size(), -1);
    }

    double run(const Cooling& cooling, const Watch& watch) {
        constexpr int sweeps_in_a_stage = 10;
        constexpr int corrected_stages = 3;  // the last ones; before them, every tenth is
        const int stages = std::max(2, cooling.sweeps / sweeps_in_a_stage);
        rigid_share_ = cooling.rigid_share;
        const Watch own = watch.step(1);
        for (int stage = 0; stage < stages; ++stage) {
            stage = stage_in_time(stage, stages, own);
            const auto now = [&](Schedule figure) {
                return figure.first * std::pow(figure.last / figure.first, stage / (stages - 1.0));
            };
            const bool is_last = stage + 1 == stages;
            prices_ = {.temperature = now(cooling.temperature) * yardsticks_.stope,
                       .penalty = now(cooling.penalty) * yardsticks_.corner,
                       .soft_breach = now(cooling.soft_breach) * longest_move_,
                       .loss_share = is_last ? 0 : now(cooling.loss_share),
                       .warp = 0.003 * yardsticks_.corner};
            if (cooling.ends_exactly && (stage == 0 || stage + corrected_stages == stages)) correct_those_near_limits();
            assess_all(stage % 10 == 0 || stage >= stages - corrected_stages);
            sweep(sweeps_in_a_stage);
        }
        assess_all(true);
        double total = 0;
        for (const int stope : active_) {
            members_[stope].slice->value = members_[stope].now.net;
            total += std::max(0.0, members_[stope].now.net);
        }
        return total;
    }

private:
    // A stope that a move has changed, and how to put it back.
    struct Change {
        int stope = 0;
        std::array<bool, 2> has_moved{};
        std::array<Wall, 2> old_walls;
        Assessment assessment;
    };

    // Stopes that are stopped while warm break their rules and are lost, so a run that falls well behind the clock
    // skips stages.
    static int stage_in_time(int stage, int stages, const Watch& watch) {
        constexpr double grace = 0.2, end = 0.95;  // shares of the time
        if (watch.expired()) return stages - 1;
        const double share = std::clamp((watch.clock.seconds() / watch.time_limit_s - grace) / (end - grace), 0.0, 1.0);
        const int due = static_cast<int>(share * (stages - 1));
        if (due > stage) *watch.hurried = true;
        return std::max(stage, due);
    }

    void correct_those_near_limits() {
        for (const int stope : active_)
            if (is_near_a_limit(*members_[stope].tube, *members_[stope].slice))
                correct_sampling(*members_[stope].tube, *members_[stope].slice);
    }

    // Also brings each stope's zone, limits and state up to date.
    void assess_all(bool corrects) {
        constexpr double least_ore = 0.05;     // of what its rock would cost if it were barren
        constexpr double hopeful_loss = 0.25;  // in stopes
        awake_.clear();
        for (const int stope : active_) {
            Member& member = members_[stope];
            const Tube& tube = *member.tube;
            Slice& slice = *member.slice;
            slice.zone = tube.sampled_zone(slice);
            member.breach = Breach(tube, slice, tube.sampled_fields(slice), annealing_margins);
            assess_shape(member, {true, true}, member.now);
            assess_rock(member, {true, true}, member.now);
            const Worth sampled = member.now.behind[far_side] - member.now.behind[near_side];
            member.is_awake = sampled.value > (1 - least_ore) * tube.value_if_barren(slice);
            if (member.is_awake) awake_.push_back(stope);
            if (!corrects || member.now.net < -hopeful_loss * yardsticks_.stope) continue;
            member.correction = tube.sampled_worth(slice, Sampling::fine) + slice.correction - sampled;
            assess_rock(member, {false, false}, member.now);
        }
    }

    // The links keep the pillar at the corners of stopes on one face. This is for the middles of their walls, where
    // those fold in different ways, and for part-stopes.
    static double breach_of_pillars(const Member& member) {
        const Slice& slice = *member.slice;
        const auto fold_alike = [](const Wall& one, const Wall& other) {
            return one.is_flipped[0] == other.is_flipped[0] && one.is_flipped[1] == other.is_flipped[1] &&
                   one.is_flipped[2] == other.is_flipped[2];
        };
        const bool has_parts = !member.tube->rules().parts.empty();
        double sum = 0;
        for (const Slice& other : *member.tube_slices) {
            const std::ptrdiff_t places_after = &other - &slice;
            if (places_after == 0 || (!has_parts && std::abs(places_after) > 1) || other.value == -infinity) continue;
            const int side = places_after > 0 ? far_side : near_side;
            const bool is_linked = other.face == slice.face && fold_alike(slice.walls[side], other.walls[1 - side]);
            if (!is_linked) sum += member.breach.of_pillar(other);
        }
        return sum;
    }

    static void assess_shape(const Member& member, std::array<bool, 2> has_moved, Assessment& assessment) {
        const Slice& slice = *member.slice;
        const Face& face = member.tube->face_of(slice);
        const auto& [near, far] = slice.walls;
        assessment.warp = 0;
        for (const int side : {near_side, far_side}) {
            const Wall& wall = slice.walls[side];
            if (has_moved[side] || face.has_obstacles())
                assessment.wall_breach[side] = member.breach.of_wall(wall, side, slice.walls[1 - side]);
            for (int band = 0; band < face.band_count(); ++band) assessment.warp += std::abs(wall.quad(band).warp());
        }
        assessment.shape_breach = assessment.wall_breach[near_side] + assessment.wall_breach[far_side] +
                                  member.breach.of_walls(near, far) + breach_of_pillars(member);
    }

    // Its shape must have been assessed.
    void assess_rock(const Member& member, std::array<bool, 2> has_moved, Assessment& assessment) const {
        const Tube& tube = *member.tube;
        const Slice& slice = *member.slice;
        for (const int side : {near_side, far_side})
            if (has_moved[side])
                assessment.behind[side] =
                    tube.behind(tube.face_of(slice), slice.walls[side], slice.zone, Sampling::sparse);
        const Worth inside = assessment.behind[far_side] - assessment.behind[near_side] + member.correction;
        const double breach = assessment.shape_breach + member.breach.of_contents(inside);
        assessment.net =
            inside.value - tube.limits(slice.zone).fixed_cost - penalty_of(breach) - prices_.warp * assessment.warp;
    }

    // A small breach costs as its square, so that stopes which are held by their angles can still slide past each
    // other.
    double penalty_of(double breach) const {
        if (breach > prices_.soft_breach) return prices_.penalty * (breach - prices_.soft_breach / 2);
        return prices_.penalty * breach * breach / (2 * prices_.soft_breach);
    }

    // What a stope counts for.
    double score_of(double net) const { return net > 0 ? net : prices_.loss_share * std::max(net, -yardsticks_.stope); }

    // The rays of a few tubes fit in the cache, and those of a sheet do not. So a few stopes have several turns
    // together. One that is far from paying has only the first.
    void sweep(int sweeps) {
        constexpr int turns_in_a_visit = 5;
        constexpr std::size_t stopes_in_a_visit = 16;
        const double far_from_paying = -yardsticks_.stope / 2;
        for (int done = 0; done < sweeps; done += turns_in_a_visit) {
            for (std::size_t first = 0; first < awake_.size(); first += stopes_in_a_visit) {
                const auto visited =
                    std::span(awake_).subspan(first, std::min(stopes_in_a_visit, awake_.size() - first));
                for (int turn = 0; turn < turns_in_a_visit; ++turn)
                    for (const int stope : visited)
                        if (turn == 0 || members_[stope].now.net > far_from_paying) try_move(stope);
            }
        }
    }

    // Its near wall, its far wall, both, or the pillar after it. Each is given by its first corner.
    void choose_walls(int stope) {
        const int near = Linkage::corner_of(stope, near_side, 0), far = Linkage::corner_of(stope, far_side, 0);
        const bool has_next = stope + 1 < std::ssize(members_) && !linkage_.is_taken_out(stope + 1) &&
                              members_[stope + 1].tube == members_[stope].tube &&
                              members_[stope + 1].slice->face == members_[stope].slice->face;
        switch (random_.below(4)) {
            case 0:
                walls_ = {near};
                break;
            case 1:
                walls_ = {far};
                break;
            case 2:
                walls_ = {near, far};
                break;
            default:
                walls_ = {far};
                if (has_next) walls_.push_back(Linkage::corner_of(stope + 1, near_side, 0));
        }
    }

    // Mostly one corner. Where angles bind, no corner can move alone, so some moves take an edge or the whole wall.
    void choose_corners(const Face& face) {
        constexpr double alone = 0.6, with_row = 0.76, with_end = 0.92;  // shares of the moves, added up
        const int chosen = random_.below(face.corner_count());
        const double kind = random_.uniform();
        const auto is_moved = [&](int corner) {
            if (kind < alone) return corner == chosen;
            if (kind < with_row) return corner / 2 == chosen / 2;
            return kind >= with_end || corner % 2 == chosen % 2;
        };
        corners_.clear();
        for (const int wall : walls_)
            for (int corner = 0; corner < face.corner_count(); ++corner)
                if (is_moved(corner)) corners_.push_back(wall + corner);
    }

    void note_change(int corner) {
        const int stope = Linkage::stope_of(corner);
        if (change_of_[stope] < 0) {
            change_of_[stope] = static_cast<int>(changes_.size());
            changes_.push_back({stope, {}, members_[stope].slice->walls, members_[stope].now});
        }
        changes_[change_of_[stope]].has_moved[Linkage::side_of(corner)] = true;
    }

    void flip_walls(const Face& face) {
        const int band = random_.below(face.band_count());
        for (const int wall : walls_) {
            Slice& slice = *members_[Linkage::stope_of(wall)].slice;
            if (face.bands[band].tapers() || slice.is_shared[Linkage::side_of(wall)]) continue;
            note_change(wall);
            bool& is_flipped = slice.walls[Linkage::side_of(wall)].is_flipped[band];
            is_flipped = !is_flipped;
        }
    }

    // Returns the length of the move. Lengths are spread evenly on a logarithmic scale, down to about what the
    // temperature alone would move a corner.
    double shift_walls() {
        constexpr double longest_over_shortest = 20;
        const double shortest = std::min(longest_move_ / 4, prices_.temperature / yardsticks_.corner);
        const double longest = std::min(longest_move_, longest_over_shortest * shortest);
        const double length = shortest * std::pow(longest / shortest, random_.uniform());
        const double by = random_.below(2) == 0 ? length : -length;
        const bool is_rigid = random_.uniform() < rigid_share_;
        const std::span<const int> moved = linkage_.plan_move(corners_, by, is_rigid);
        for (const int corner : moved) note_change(corner);
        if (!moved.empty()) linkage_.make_planned_move();
        return length;
    }

    // Most moves that fail do so on the angles, which are far quicker to measure than the rock is.
    bool gains(double least_gain, double length) {
        constexpr double rich_rock = 3;  // times the usual worth of a corner's move
        const double most_from_rock = rich_rock * yardsticks_.corner * length * static_cast<double>(corners_.size());
        double gain = 0;
        for (Change& change : changes_) {
            const Member& member = members_[change.stope];
            if (!member.is_awake) continue;
            assess_shape(member, change.has_moved, change.assessment);
            const double more_penalty =
                penalty_of(change.assessment.shape_breach) - penalty_of(member.now.shape_breach);
            gain += score_of(member.now.net - more_penalty) - score_of(member.now.net);
        }
        if (gain + most_from_rock <= least_gain) return false;
        gain = 0;
        for (Change& change : changes_) {
            const Member& member = members_[change.stope];
            if (!member.is_awake) continue;
            assess_rock(member, change.has_moved, change.assessment);
            gain += score_of(change.assessment.net) - score_of(member.now.net);
        }
        return gain > least_gain;
    }

    void try_move(int stope) {
        constexpr double flip_share = 0.08;
        const Face& face = members_[stope].tube->face_of(*members_[stope].slice);
        changes_.clear();
        choose_walls(stope);
        choose_corners(face);
        double length = longest_move_;
        if (random_.uniform() < flip_share) {
            flip_walls(face);
        } else {
            length = shift_walls();
        }
        const bool is_accepted = gains(prices_.temperature * std::log(1 - random_.uniform()), length);
        for (const Change& change : changes_) {
            Member& member = members_[change.stope];
            if (is_accepted) {
                member.now = change.assessment;
            } else {
                member.slice->walls = change.old_walls;
            }
            change_of_[change.stope] = -1;
        }
    }

    Linkage linkage_;
    const Yardsticks& yardsticks_;
    Random random_;
    double longest_move_, rigid_share_ = 0;
    std::vector<Member> members_;  // for each stope of the linkage
    std::vector<int> active_;      // those that it has not taken out
    std::vector<int> awake_;       // and those of them that are awake
    Prices prices_;

    // Of the move that is being tried.
    std::vector<int> walls_, corners_;
    std::vector<Change> changes_;
    std::vector<int> change_of_;  // each stope, or -1
};

}  // namespace

Yardsticks yardsticks_of(const Sheet& sheet, const SheetStopes& free) {
    double value = 0, width = 0, count = 0;
    for (int tube = 0; tube < sheet.size(); ++tube) {
        for (const Slice& slice : free[tube]) {
            value += slice.value;
            width += sheet.tubes[tube]->face_of(slice).mean_width_of(slice.walls);
            ++count;
        }
    }
    return {.stope = value / count, .corner = value / width / 4};
}

double anneal(const Sheet& sheet, SheetStopes& stopes, const Yardsticks& yardsticks, const Cooling& cooling,
              Random random, const Watch& watch) {
    return Annealer(sheet, stopes, yardsticks, random).run(cooling, watch);
}

}  // namespace stopewright::slices
