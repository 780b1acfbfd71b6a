#include "core/methods/slices/search.h"
#include "core/methods/slices/wall_chain.h"
#include "core/methods/slices/wall_shape.h"

namespace stopewright::slices {
namespace {

struct Move : Link {
    Wall wall{};
    Behind behind;
    int shape = -1;  // among the polisher's, if there are rules on it
};
using Moves = std::vector<Move>;

class Polisher {
public:
    Polisher(const Tube& tube, Slices& slices, int face, const Polishing& how)
        : tube_(tube),
          slices_(slices),
          face_(face),
          how_(how),
          pillar_(tube.rules().pillar[tube.rules().across_axis] - 1e-9) {
        for (std::size_t n = 0; n < slices.size(); ++n)
            if (slices[n].face == face && how.only.value_or(n) == n) chain_.push_back(n);
        std::ranges::sort(chain_, {}, [&](std::size_t n) { return slices[n].middle(); });
        layers_.resize(2 * chain_.size());
        corrections_.resize(chain_.size());
        for (std::size_t link = 0; how.corrects && link < chain_.size(); ++link) {
            corrections_[link] = tube.exact_contents(tube.solid(slices[chain_[link]]));
            corrections_[link].add(tube.sampled_contents(slices[chain_[link]], how.sampling), -1);
        }
        if (!how.prefers_plain) return;
        // A wall is straightened by the length of its side only if that costs less than this share of a stope.
        constexpr double trifle = 1e-3;
        for (const std::size_t n : chain_)
            plain_price_ += std::max(0.0, slices[n].value) / static_cast<double>(chain_.size());
        plain_price_ *= trifle / std::max(tube.faces()[face].u.length(), tube.faces()[face].v.length());
    }

    void run() {
        double score = descend(how_.first_step);
        // Only a long step takes a wall onto a structure, or off it.
        if (tube_.rules().structure) score = std::max(score, descend(tube_.rules().snap_distance));
        if (score == -infinity)
            for (const std::size_t n : chain_) slices_[n].value = -infinity;
    }

private:
    double descend(double first_step) {
        double score = -infinity;
        for (double step = first_step; step > how_.last_step && !chain_.empty();) {
            const double next = advance(step);
            const double least_gain = 1e-5 * std::abs(next);
            if (!(next >
                  score + (plain_price_ > 0 ? std::min(least_gain, 0.9 * plain_price_ * how_.first_step) : least_gain)))
                step /= 2;
            score = std::max(score, next);
            if (how_.watch != nullptr && how_.watch->expired()) break;
        }
        return score;
    }

    bool clears_others(const Slice& own, const Wall& wall, int side) const {
        return std::ranges::all_of(slices_, [&](const Slice& other) {
            if (how_.only ? &other == &own : other.face == face_) return true;
            const bool is_after = tube_.clearance(face_, own.walls[1], other.face, other.walls[0]) > -1e-6;
            if (is_after != (side == 1)) return true;
            return (is_after ? tube_.clearance(face_, wall, other.face, other.walls[0])
                             : tube_.clearance(other.face, other.walls[1], face_, wall)) >= pillar_;
        });
    }

    double tie_penalty(std::size_t slice, const Wall& wall, int side) const {
        if (how_.ties.empty()) return 0;
        const double limit = tube_.rules().step_limit();
        double sum = 0;
        for (const Tie& tie : how_.ties[slice]) {
            const double step = std::abs(tube_.faces()[face_].wall_at(wall, tie.u, tie.v) - tie.walls[side]);
            const double excess = std::max(0.0, step - 0.98 * limit);
            sum += excess + (how_.splits_steps ? excess * excess / limit : 0);
        }
        return how_.penalty * sum;
    }

    // How far a wall moves across strike from its start to its end, and from its floor to its back.
    static std::array<double, 2> tilt_of(const Wall& wall) {
        return {(wall[1] + wall[3] - wall[0] - wall[2]) / 2, (wall[2] + wall[3] - wall[0] - wall[1]) / 2};
    }

    // Of the walls before and after this one in the tube.
    std::array<double, 2> tilt_around(std::size_t layer) const {
        const auto tilt_at = [&](std::size_t n) { return tilt_of(slices_[chain_[n / 2]].walls[n % 2]); };
        // A pillar's two walls move together, so each looks past the other.
        const std::size_t partner = layer % 2 == 0 ? layer - 1 : layer + 1;
        if (partner >= layers_.size()) return tilt_at(layer ^ 1U);
        const std::array<double, 2> before = tilt_at(layer ^ 1U), after = tilt_at(partner ^ 1U);
        return {(before[0] + after[0]) / 2, (before[1] + after[1]) / 2};
    }

    void list_moves(std::size_t layer, double step) {
        const std::size_t index = chain_[layer / 2];
        const Slice& slice = slices_[index];
        const int side = static_cast<int>(layer % 2);
        const Face& face = tube_.faces()[face_];
        layers_[layer].clear();
        const std::array<double, 2> around = tilt_around(layer);
        const auto plainness = [&](const Wall& wall) {
            const std::array<double, 2> tilt = tilt_of(wall);
            return -plain_price_ *
                   (std::abs(wall.warp()) + std::abs(tilt[0] - around[0]) + std::abs(tilt[1] - around[1]));
        };
        std::array<std::array<std::optional<Contents>, 81>, 4> triangles;  // each serves three moves
        const auto triangle = [&](const Wall& wall, int code, int lacks) {
            const int place = std::array{1, 3, 9, 27}[lacks];
            std::optional<Contents>& known = triangles[lacks][code % 81 - code % 81 / place % 3 * place];
            if (!known) known = tube_.behind_triangle(face, wall, how_.sampling, lacks);
            return *known;
        };
        std::array<std::array<double, 3>, 4> places;
        for (int corner = 0; corner < 4; ++corner) {
            const double from = slice.walls[side][corner];
            places[corner] = {from, moved_corner(tube_, face, corner, from, step),
                              moved_corner(tube_, face, corner, from, -step)};
        }
        for (int code = 0; code < (how_.sampling == Sampling::fine ? 2 * 81 : 81); ++code) {
            Wall wall = slice.walls[side];
            wall.flipped = wall.flipped != (code >= 81);
            for (int corner = 0, rest = code; corner < 4; ++corner, rest /= 3) wall[corner] = places[corner][rest % 3];
            if (!tube_.allows(face, wall, side == 1) || !clears_others(slice, wall, side)) continue;
            const Behind behind = tube_.behind(face, wall, triangle(wall, code, wall.off_diagonal()[0]),
                                               triangle(wall, code, wall.off_diagonal()[1]));
            // Of equal moves the smallest wins, so that walls do not drift through uniform rock.
            const StopeLimits& limits = tube_.limits(slice.zone);
            const double gain =
                (2 * side - 1) * (how_.seeks_limits ? limits.spare(behind.contents, tube_.typical_density())
                                                    : limits.rock_value(behind.contents));
            const double own =
                gain + plainness(wall) - tie_penalty(index, wall, side) - (code > 0 ? 1e-7 * std::abs(gain) : 0);
            layers_[layer].push_back({{own}, wall, behind, has_shape_rules_ ? static_cast<int>(shapes_.size()) : -1});
            if (has_shape_rules_) shapes_.push_back(shape_of(tube_, face, wall, side == 1));
        }
    }

    bool may_follow(std::size_t layer, const Move& before, const Move& move) const {
        const int zone = slices_[chain_[layer / 2]].zone;
        const Interval width = tube_.diluted_width(zone);
        const Interval allowed =
            layer % 2 == 0 ? Interval{pillar_, infinity} : Interval{width.low - 1e-9, width.high + 1e-9};
        if (const Interval apart = separation(before.wall, move.wall);
            apart.low < allowed.low || apart.high > allowed.high)
            return false;
        return layer % 2 == 0 ||
               (move.behind.barred_reached == before.behind.barred_before &&
                (how_.seeks_limits || tube_.limits(zone).admits(between(layer / 2, before, move), how_.margin)));
    }

    // A toll on this, and not a ban, lets a stope that starts past these rules come within them.
    double excess(std::size_t link, const Move& near, const Move& far) const {
        if (!has_shape_rules_) return 0;
        return shape_excess(tube_, slices_[chain_[link]].zone, shapes_[near.shape], shapes_[far.shape], how_.margin)
            .total();
    }

    Contents between(std::size_t link, const Move& near, const Move& far) const {
        Contents contents = corrections_[link];
        contents.add(far.behind.contents);
        contents.add(near.behind.contents, -1);
        return contents;
    }

    // Makes the best move of all the walls together, and returns its score.
    double advance(double step) {
        shapes_.clear();
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            list_moves(layer, step);
            link_moves(layers_[layer], layer == 0 ? nullptr : &layers_[layer - 1],
                       [&](const Move& before, const Move& move) {
                           if (!may_follow(layer, before, move)) return infinity;
                           return layer % 2 == 0 ? 0 : tube_.toll(excess(layer / 2, before, move));
                       });
            if (layers_[layer].empty()) return -infinity;
        }
        for (int link = static_cast<int>(chain_.size()) - 1, at = 0; link >= 0; --link) {
            const Move &far = layers_[2 * link + 1][at], &near = layers_[2 * link][far.from];
            Slice& slice = slices_[chain_[link]];
            slice.walls = {near.wall, far.wall};
            slice.value =
                excess(link, near, far) > 0 ? -infinity : tube_.limits(slice.zone).worth(between(link, near, far));
            at = near.from;
        }
        return layers_.back()[0].score;
    }

    const Tube& tube_;
    Slices& slices_;
    int face_;
    const Polishing& how_;
    double pillar_;
    double plain_price_ = 0;             // for each metre of warp, or of tilt unlike that around it
    std::vector<std::size_t> chain_;     // the face's stopes, from near to far
    std::vector<Contents> corrections_;  // for each of them
    std::vector<Moves> layers_;          // for each of their walls
    bool has_shape_rules_ = tube_.rules().has_shape_rules();
    std::vector<WallShape> shapes_;
};

}  // namespace

void polish(const Tube& tube, Slices& slices, int face, const Polishing& how) {
    Polisher(tube, slices, face, how).run();
}

}  // namespace stopewright::slices
