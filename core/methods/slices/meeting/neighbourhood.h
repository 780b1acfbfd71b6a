// Which stopes must meet, and where.
//
// Two stopes are neighbours where their faces share an edge, they touch along it, and neither touches another there
// over a greater width. That depends only on the stopes of their two tubes, so tubes that are not beside each other
// can change at the same time.
#pragma once

#include "core/methods/slices/meeting/sheet.h"

namespace stopewright::slices {

struct StopeNumber {
    int tube = 0, slice = 0;

    auto operator<=>(const StopeNumber&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// A point on the edge of each of two stopes, and how far apart across strike a wall of each may lie there.
struct Joint {
    struct End {
        StopeNumber stope;
        int side = near_side;
        double u = 0, v = 0;
    };

    End own, other;
    Interval apart;        // the other less its own
    bool is_step = false;  // it makes them meet; otherwise it keeps them from touching, so that they need not
};

// A view of a sheet's stopes, which may change while it lives.
class Neighbourhood {
public:
    Neighbourhood(const Sheet& sheet, const SheetStopes& stopes) : sheet_(sheet), stopes_(stopes) {}

    // The same view, but with other stopes in one tube. They must outlive it.
    Neighbourhood with(int tube, const Slices& instead) const;

    // The tubes whose stopes could be neighbours of this one's. With part-stopes, it is among them itself.
    std::vector<int> tubes_around(int tube) const;

    // While these hold, the stopes of the two tubes keep the limit on steps. Two that touch with too large a step are
    // made either to meet or to part, whichever is the shorter move.
    std::vector<Joint> joints_between(int tube, int other_tube) const;

    // A copy of a tube's stopes, with ties that keep their joints while the tubes around stand.
    Slices tied(int tube) const;

    // Each two neighbours whose walls are too far apart. The first is in this tube.
    std::vector<std::array<StopeNumber, 2>> offenders(int tube) const;
    bool is_tidy(int tube) const { return offenders(tube).empty(); }

    // Each two stopes that touch with too large a step, and how far a corner must move for them to meet or to part.
    struct Mismatch {
        StopeNumber own, other;
        double metres = 0;
    };
    std::vector<Mismatch> mismatches(int tube, int other_tube) const;

private:
    // Two stopes whose faces share an edge.
    struct Facing {
        StopeNumber own, other;
        SharedEdge edge;
        std::array<Interval, 2> own_walls{}, other_walls{};  // at each end of the edge
        double overlap = 0;                                  // summed over the two ends
        bool are_neighbours = false;
    };

    const Slices& slices_in(int tube) const { return tube == changed_tube_ ? *instead_ : stopes_[tube]; }
    const Slice& slice_of(StopeNumber stope) const { return slices_in(stope.tube)[stope.slice]; }
    const Face& face_of(StopeNumber stope) const { return sheet_.tubes[stope.tube]->face_of(slice_of(stope)); }
    double wall_at(const Joint::End& end) const {
        return face_of(end.stope).wall_at(slice_of(end.stope).walls[end.side], end.u, end.v);
    }
    static Joint joint_at(const Facing& facing, double along_edge, int own_side, int other_side);
    std::vector<Facing> facings_between(int tube, int other_tube) const;
    bool are_rivals(const Facing& one, const Facing& other) const;
    std::vector<Joint> steps_of(const Facing& facing) const;
    static std::array<Joint, 2> partings_of(const Facing& facing);
    double greatest_excess(std::span<const Joint> joints) const;

    const Sheet& sheet_;
    const SheetStopes& stopes_;
    int changed_tube_ = -1;
    const Slices* instead_ = nullptr;
};

// Of each two neighbours with too large a step, drops the less valuable. The stopes that are left are verified.
void drop_offenders(const Sheet& sheet, SheetStopes& stopes);

// Tries to better each of some tubes, no two of which are beside each other. `attempt` is given a tube's number, and
// returns verified stopes for it, or nothing. They stand if their walls meet. Returns the tubes that have changed.
std::vector<int> try_in_tubes(const Sheet& sheet, SheetStopes& stopes, std::span<const int> tubes,
                              const std::function<std::optional<Slices>(int)>& attempt);

}  // namespace stopewright::slices
