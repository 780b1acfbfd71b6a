// The paying rock that no stope takes, in pieces of about a stope's size.
#pragma once

#include "core/design/ledger.h"
#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {

struct LeftPiece {
    Amount amount;
    double value = 0;
    Box box;  // of the small cells that it was gathered from
    Vec3 centroid;
    std::array<double, 2> lean{};    // across strike, for each metre along it and up
    std::array<Interval, 3> tile{};  // the tube, or the place of a least stope, that it lies in

    std::string rule, reason;  // as the job names it, and in words; empty until it is known
    int stope = -1;            // that the reason speaks of
};

// The stopes must outlive it.
struct StopeIndex {
    explicit StopeIndex(std::span<const PlacedStope> stopes);

    // Calls `visit(stope, volume)` for each that takes some of the box.
    template <class Visit>
    void for_each_in(const Box& box, Visit&& visit) const {
        index.near(box, [&](int stope) {
            if (const double volume = solids[stope].inside(box).volume; volume > 1e-6 * box.volume())
                visit(stope, volume);
        });
    }

    std::vector<Clipper> solids;
    BoxIndex index;
};

// Most valuable first. Those in ground that must stay have their rule. `shape` has its bases fixed.
std::vector<LeftPiece> left_pieces(const Ledger& ledger, const Drawn& shape, const StopeIndex& stopes);

// The rule that keeps stopes out of any of this box, and the same in words; empty if none does.
std::pair<std::string, std::string> ground_rule_on(const Site& site, const Box& box);
std::pair<std::string, std::string> ground_rule_on(const Site& site, std::size_t row);

}  // namespace stopewright
