// A move takes the start, the end or both of a run of rows back or on. For each run in turn, the best moves of all the
// walls together are a longest path. Every rule is a toll, so a rough start is drawn within them.
#include <utility>

#include "core/methods/slices/bent/bent.h"
#include "core/methods/slices/wall_chain.h"

namespace stopewright::slices {
namespace {

struct BentMove : Link {
    BentWall wall{};
    std::array<Behind, 3> bands{};
    double excess = 0;
    int shape = -1;  // among the polisher's, if there are rules on it
};

WallShape shape_of(const Tube& tube, const Bent& bent, const BentWall& wall, int side) {
    WallShape shape;
    for (int band = 0; band < std::ssize(bent.bands); ++band)
        shape.add(tube, *bent.bands[band].face, bent.band_of(wall, band), side == 1);
    return shape;
}

double outside(double found, Interval allowed) {
    const double by = std::max(allowed.low - found, found - allowed.high);
    return by > 1e-9 ? by : 0;
}

class BentPolisher {
public:
    BentPolisher(const Tube& tube, Bent& bent, const Bending& how)
        : tube_(tube), bent_(bent), how_(how), layers_(2 * bent.stopes.size()), corrections_(bent.stopes.size()) {
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            BentMove& move = standing_.emplace_back(BentMove{{}, bent.stopes[layer / 2].walls[layer % 2]});
            for (int band = 0; band + 1 < bent.rows(); ++band) move.bands[band] = behind(move.wall, band);
        }
        // A wall is kinked by the height of its tube only if that earns more than this share of a stope.
        constexpr double trifle = 2e-3;
        kink_price_ = trifle * bent.value() / std::max(1.0, 1.0 * bent.stopes.size()) / tube.faces()[0].v.length();
        for (std::size_t n = 0; n < bent.stopes.size() && how.corrects; ++n) {
            Contents missed = tube.exact_contents(solid_of(tube, bent, bent.stopes[n]));
            missed.add(between(n, standing_[2 * n], standing_[2 * n + 1]), -1);
            corrections_[n] = missed;
        }
    }

    void descend(double first_step) {
        constexpr double least_gain = 2e-4;  // of the stopes' value, for a sweep
        const int rim = how_.ties != nullptr ? 1 : 0;
        double score = -infinity;
        for (double step = first_step; step > how_.last_step && !layers_.empty();) {
            double next = score;
            for (int first = rim; first + rim < bent_.rows(); ++first)
                for (int last = first; last + rim < bent_.rows(); ++last) next = advance(first, last, step);
            if (!(next > score + least_gain * std::max(bent_.value(), 1e-3 * tube_.toll(step)))) step /= 2;
            score = std::max(score, next);
            if (how_.watch->expired()) break;
        }
    }

private:
    Behind behind(BentWall wall, int band) const {
        for (double& corner : wall) corner = std::clamp(corner, tube_.span().low, tube_.span().high);
        return tube_.behind(*bent_.bands[band].face, bent_.band_of(wall, band), how_.sampling);
    }

    Contents between(std::size_t stope, const BentMove& near, const BentMove& far) const {
        Contents contents = corrections_[stope];
        for (int band = 0; band + 1 < bent_.rows(); ++band) {
            contents.add(far.bands[band].contents);
            contents.add(near.bands[band].contents, -1);
        }
        return contents;
    }

    double step_excess(std::size_t layer, const BentWall& wall) const {
        const double limit = tube_.rules().step_limit();
        double sum = 0;
        for (const EdgeTie& tie : (*how_.ties)[layer / 2]) {
            const Profile own = bent_.edge_of(wall, tie.end);
            const Profile& other = tie.edges[layer % 2];
            for (const Profile* edge : {&own, &other})
                for (const auto& [height, across] : edge->points)
                    sum += outside(own.at(height) - other.at(height), {-limit, limit});
        }
        return sum;
    }

    void score(std::size_t layer, BentMove& move) {
        const int side = static_cast<int>(layer % 2);
        const StopeLimits& limits = tube_.limits(bent_.stopes[layer / 2].zone);
        move.excess = how_.ties != nullptr ? step_excess(layer, move.wall) : 0;
        move.own = 0;
        std::array<double, 2> tilt_below{};
        for (int band = 0; band + 1 < bent_.rows(); ++band) {
            const Face& face = *bent_.bands[band].face;
            const Wall wall = bent_.band_of(move.wall, band);
            if (!tube_.allows(face, wall, side == 1)) move.excess += 1e-6 + tube_.excess(face, wall, side == 1);
            move.own += (2 * side - 1) * limits.rock_value(move.bands[band].contents);
            for (const int end : {0, 1}) {
                const double tilt = (wall[2 + end] - wall[end]) / face.v.length() * tube_.faces()[0].v.length();
                const double kink = std::abs(tilt - std::exchange(tilt_below[end], tilt));
                if (band > 0) move.own -= kink_price_ * kink / 4;
            }
        }
        move.own -= tube_.toll(move.excess);
        if (!tube_.rules().has_shape_rules()) return;
        move.shape = static_cast<int>(shapes_.size());
        BentWall inside = move.wall;
        for (double& corner : inside) corner = std::clamp(corner, tube_.span().low, tube_.span().high);
        shapes_.push_back(shape_of(tube_, bent_, inside, side));
    }

    void list_moves(std::size_t layer, int first, int last, double step) {
        layers_[layer].clear();
        for (int code = 0; code < 9; ++code) {
            BentMove& move = layers_[layer].emplace_back(standing_[layer]);
            for (int corner = 2 * first; corner < 2 * last + 2; ++corner) {
                const int way = std::array{0, 1, -1}[corner % 2 == 0 ? code % 3 : code / 3],
                          band = std::max(0, corner / 2 - 1);
                if (way != 0)
                    move.wall[corner] =
                        moved_corner(tube_, *bent_.bands[band].face, corner - 2 * band, move.wall[corner], way * step);
            }
            for (int band = std::max(0, first - 1); code > 0 && band <= std::min(last, bent_.rows() - 2); ++band)
                move.bands[band] = behind(move.wall, band);
            score(layer, move);
            if (code > 0) move.own -= 1e-7 * std::abs(move.own);  // so that walls do not drift through uniform rock
        }
    }

    // Of a stope if the layer is a far wall, and otherwise of the pillar before it.
    double excess(std::size_t layer, const BentMove& before, const BentMove& move) const {
        const int zone = bent_.stopes[layer / 2].zone;
        const Interval allowed = layer % 2 == 0 ? Interval{tube_.rules().pillar[tube_.rules().across_axis], infinity}
                                                : tube_.diluted_width(zone);
        double sum = 0;
        for (int corner = 0; corner < 2 * bent_.rows(); ++corner)
            sum += outside(move.wall[corner] - before.wall[corner], allowed);
        if (layer % 2 == 0) return sum;
        const Face& whole = tube_.faces()[0];
        for (int band = 0; band + 1 < bent_.rows(); ++band)
            sum += std::abs(move.bands[band].barred_reached - before.bands[band].barred_before) * tube_.step() /
                   whole.rays[0];
        if (const Contents contents = between(layer / 2, before, move);
            !tube_.limits(zone).admits(contents, how_.margin))
            sum += 1e-6 + tube_.limits(zone).shortfall(contents, tube_.typical_density(), how_.margin) /
                              (whole.u.length() * whole.v.length() / 4);
        if (move.shape >= 0)
            sum += shape_excess(tube_, zone, shapes_[before.shape], shapes_[move.shape], how_.margin).total();
        return sum;
    }

    double advance(int first, int last, double step) {
        shapes_.clear();
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            list_moves(layer, first, last, step);
            link_moves(
                layers_[layer], layer == 0 ? nullptr : &layers_[layer - 1],
                [&](const BentMove& before, const BentMove& move) { return tube_.toll(excess(layer, before, move)); });
        }
        int at = 0;
        for (std::size_t layer = layers_.size(); layer-- > 0; at = standing_[layer].from)
            standing_[layer] = layers_[layer][at];
        for (std::size_t n = 0; n < bent_.stopes.size(); ++n) {
            const BentMove &near = standing_[2 * n], &far = standing_[2 * n + 1];
            const bool is_allowed = near.excess + far.excess + excess(2 * n + 1, near, far) == 0 &&
                                    (n == 0 || excess(2 * n, standing_[2 * n - 1], near) == 0);
            BentStope& stope = bent_.stopes[n];
            stope.walls = {near.wall, far.wall};
            stope.value = is_allowed ? tube_.limits(stope.zone).worth(between(n, near, far)) : -infinity;
        }
        return layers_.back()[0].score;
    }

    const Tube& tube_;
    Bent& bent_;
    const Bending& how_;
    double kink_price_ = 0;
    std::vector<BentMove> standing_;             // each wall as it is
    std::vector<std::vector<BentMove>> layers_;  // and as it might be
    std::vector<Contents> corrections_;
    std::vector<WallShape> shapes_;
};

// False if the rows put it past a limit, or in another zone, whose rules it then takes.
bool revalue(const Tube& tube, const Bent& bent, BentStope& stope) {
    if (stope.value == -infinity) return true;
    const Mesh solid = solid_of(tube, bent, stope);
    const int zone = tube.exact_zone_of(solid);
    const Contents contents = tube.exact_contents(solid);
    const FieldSums fields = tube.exact_fields(solid);
    const bool is_allowed =
        std::exchange(stope.zone, zone) == zone && tube.limits(zone).admits(contents) &&
        (!tube.rules().has_shape_rules() || shape_excess(tube, zone, shape_of(tube, bent, stope.walls[0], 0),
                                                         shape_of(tube, bent, stope.walls[1], 1), 0, &fields)
                                                    .total() == 0);
    stope.value = is_allowed ? tube.limits(zone).worth(contents) : -infinity;
    return is_allowed;
}

}  // namespace

void polish(const Tube& tube, Bent& bent, const Bending& how) {
    for (BentStope& stope : bent.stopes) stope.value = std::max(0.0, stope.value);
    BentPolisher polisher(tube, bent, how);
    polisher.descend(how.first_step);
    if (tube.rules().structure) polisher.descend(tube.rules().snap_distance);
}

void verify(const Tube& tube, Bent& bent, Bending how) {
    constexpr double first_margin = 0.0005, last_margin = 0.04;
    how.corrects = true;
    for (how.margin = first_margin;; how.margin *= 4) {
        int mended = 0;
        for (BentStope& stope : bent.stopes) mended += revalue(tube, bent, stope) ? 0 : 1;
        if (mended == 0 || how.margin > last_margin || how.watch->expired()) break;
        polish(tube, bent, how);
    }
    std::erase_if(bent.stopes, [](const BentStope& stope) { return stope.value <= 0; });
}

}  // namespace stopewright::slices
