#include "core/methods/slices/bound/passes.h"

namespace stopewright::slices {
namespace {

constexpr double first_sweeping = 8e6;                // the first pass is the finest that is still over in a moment
constexpr double most_held = 80e6, most_kept = 40e6;  // numbers, in a sweep and in its working: two fit a gigabyte
constexpr double in_cache = 10e6;                     // numbers: a sweep that holds more waits on memory
constexpr double least_step = 1.35;     // a pass that is less fine than this is worth making only as the last
constexpr double setting_up = 4e6;      // the work of any pass, with the search that follows it
constexpr double cheap_to_keep = 30e6;  // a sweep of less work keeps its working even if it is to be the last
constexpr double usual_step = 2;        // from one pitch to the next

double volume_of(const CellBox& box) {
    return box.empty() ? 0 : 1.0 * box.shape()[0] * box.shape()[1] * box.shape()[2];
}

// Half way across a stope, a box has spread over the widths, as far as the other side's boxes reach.
double spread_volume(const WallBoxes& boxes, int side, int position, Window width) {
    const Window ahead = side == 0 ? width : Window{-width.most, -width.least};
    CellBox others{};
    for (int at = std::max(0, position + ahead.least); at <= position + ahead.most && at < std::ssize(boxes[0]); ++at)
        others = hull(others, boxes[1 - side][at]);
    const CellBox& own = boxes[side][position];
    double volume = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const int spread = std::min(others.high[axis], own.high[axis] + ahead.most) -
                           std::max(others.low[axis], own.low[axis] + ahead.least);
        volume *= std::max(spread, own.shape()[axis]);
    }
    return volume;
}

// About how many running sums the rays of one side have, if its boxes lie at so many positions from first to last.
double ray_sums_over(const CornerLattice& lattice, int positions) {
    const Terms& terms = lattice.terms();
    const auto [along, up] = lattice.rules().reach;
    const auto columns = [&](int way, int reach) {
        const double most = std::min(2.4 * reach + 6, 60.0);
        return terms.site.model_to_framework.is_unturned()
                   ? std::min(most,
                              static_cast<double>(terms.faces[way].size() + 1) * (terms.faces[way].size() > 12 ? 4 : 1))
                   : most;
    };
    return 5 * columns(0, along) * columns(1, up) * (positions + along + up);
}

double hoped_gain(const Standing& standing, double step) {
    return standing.bound - std::max(standing.enough, standing.lattice * std::pow(step, -standing.power));
}

// Of a pass that is so much finer, and some more after it. `growth` is how much more work it is than the last for a
// usual step. That eases off, since ever fewer of the walls stay in question.
double net_gain_of_several(const Standing& standing, double step, double work, double growth) {
    constexpr double with_sweep_back = 1.6, easing = 0.3;
    double best = -infinity, spent = 0;
    for (int more = 1; more <= 4; ++more) {
        spent += work * with_sweep_back;
        growth = std::pow(std::max(1.0, growth), easing);
        work *= growth;
        step *= usual_step;
        best = std::max(best, hoped_gain(standing, step) - standing.price * (spent + work));
    }
    return best;
}

}  // namespace

// The weights are times that were measured for each part, and need only be right to a factor of two.
Pass::Pass(const CornerLattice& on, WallBoxes within) : lattice(on), boxes(std::move(within)) {
    const LatticeRules rules = lattice.rules();
    const int widths = rules.width.corners.most - rules.width.corners.least + 1;
    double walls = 0, spread = 0, triangles = 0, held = 0, sums = 0;
    for (int side = 0; side < 2; ++side) {
        std::vector<double> spreads(boxes[side].size());
        double recent = 0;  // in the blocks that are within a width
        Window used{Window::endless, 0};
        for (int position = 0; position < std::ssize(spreads); ++position) {
            const CellBox& box = boxes[side][position];
            recent -= position >= widths ? spreads[position - widths] : 0;
            if (box.empty()) continue;
            used = {std::min(used.least, position), position};
            walls += 2 * volume_of(box);
            triangles += (box.shape()[0] + box.shape()[1]) * (box.shape()[0] + box.shape()[2]);
            spreads[position] = spread_volume(boxes, side, position, rules.width.corners);
            spread += spreads[position];
            recent += spreads[position];
            held = std::max(held, 3 * recent + 10 * spreads[position]);
        }
        if (used.least <= used.most) sums += ray_sums_over(lattice, used.most - used.least);
    }
    const double rays = std::min(rules.reach[0] + 6, 60) * std::min(rules.reach[1] + 6, 60);
    sweeping = (2 * walls + 1.8 * spread) * (1 + 1.5 * held / (held + in_cache));
    work = setting_up + sweeping + triangles * (10 + rays / 60) + 10 * sums;
    held = std::max(held, sums / 2) + 4 * triangles;
    fits = held < most_held;
    keeps = walls < most_kept;
    bytes = sizeof(float) * (held + (keeps ? walls : 0));
}

std::optional<Pass> first_pass(const Terms& terms, const Slices& layout) {
    std::optional<Pass> found;
    for (double pitch = std::min(terms.width.low + terms.pillar, terms.span.length() / 4);; pitch /= 1.1) {
        const std::optional<CornerLattice> lattice = CornerLattice::near_pitch(terms, pitch, layout);
        if (!lattice) return found;
        Pass pass(*lattice, lattice->all_walls());
        if (!pass.fits || (found && (pass.sweeping == 0 || pass.sweeping > first_sweeping))) return found;
        found = std::move(pass);
    }
}

bool may_pay_to_go_on(const Pass& done, const Standing& standing) {
    if (!done.keeps) return false;
    const double work = done.sweeping + done.work;
    return std::max(hoped_gain(standing, usual_step) - standing.price * work,
                    net_gain_of_several(standing, usual_step, done.work, 1)) > 0;
}

std::vector<double> floors_to_try(const Standing& standing) {
    std::vector<double> floors{standing.enough};
    for (const double share : {0.17, 0.28, 0.4, 0.55})
        if (share * standing.lattice > 1.2 * standing.enough && share * standing.lattice < standing.bound)
            floors.push_back(share * standing.lattice);
    return floors;
}

std::optional<Pass> next_pass(const Terms& terms, const Slices& layout, const Pass& done,
                              std::span<const WallBoxes> walls, const Standing& standing) {
    const std::vector<double> floors = floors_to_try(standing);
    std::optional<Pass> best;
    double most = 0;
    for (const double step : {1.25, 1.4, 1.6, 1.8, usual_step, 2.3, 2.7, 3.2}) {
        const std::optional<CornerLattice> finer =
            CornerLattice::near_pitch(terms, done.lattice.pitch() / step, layout);
        for (std::size_t n = 0; finer && n < floors.size(); ++n) {
            Standing then = standing;
            then.enough = floors[n];
            Pass pass(*finer, finer->walls_near(done.lattice, walls[n]));
            if (!pass.fits) continue;
            pass.floor = floors[n];
            const double finer_by = done.lattice.pitch() / finer->pitch();
            const double alone = hoped_gain(then, finer_by) - standing.price * pass.work;
            const double growth = pass.sweeping / done.sweeping * std::pow(usual_step / finer_by, 4);
            const double with_more = pass.keeps && finer_by > least_step
                                         ? net_gain_of_several(then, finer_by, pass.work, growth)
                                         : -infinity;
            if (std::max(alone, with_more) <= most) continue;
            most = std::max(alone, with_more);
            pass.keeps = pass.keeps && (n == 0 || with_more > alone || pass.sweeping < cheap_to_keep);
            best = std::move(pass);
        }
    }
    return best;
}

}  // namespace stopewright::slices
