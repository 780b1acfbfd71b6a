#pragma once

#include "core/methods/slices/wall_shape.h"

namespace stopewright::slices {

// A point of one of a stope's edges at which both its walls should lie near those of the stope next door.
struct Tie {
    double u = 0, v = 0;
    std::array<double, 2> walls{};
};

struct Polishing {
    Sampling sampling = Sampling::rough;
    double first_step = 0, last_step = 0;
    double margin = -1e-9;                 // to spare on the cut-off, the waste limit and fields
    std::vector<std::vector<Tie>> ties{};  // for each stope, if any
    double penalty = 0;                    // for each metre by which a tie's step is over the limit
    bool splits_steps = false;          // and for its square, which draws a corner to the middle of two that disagree
    bool seeks_limits = false;          // moves towards the cut-off and the waste limit instead of towards value
    std::optional<std::size_t> only{};  // the one stope to move, if not all on the face
    const Watch* watch = nullptr;       // ends it early, with the stopes as good as they have become
    bool corrects =
        false;  // adds to each stope what sampling misses of it at the start, so that it can reach its limits
    bool prefers_plain = false;  // gives up a trifle for walls that are plane and parallel
};

// Moves the corners of all the stopes on one face at once, while the others stand. Each wall has 81 moves (each
// corner back, still or on), twice over with fine sampling, which also tries its other diagonal. The best
// combination along the tube is a longest path. When it stops gaining, the step halves.
void polish(const Tube& tube, Slices& slices, int face, const Polishing& how);

// Parallel plane walls at every position, for a fan of dips and strikes.
class PlaneWalls {
public:
    PlaneWalls(const Tube& tube, int face, const Watch& watch);

    struct Seeds {
        std::vector<Slices> runs;  // for each dip and strike the best run of stopes and pillars, exactly; best first
        Slices singles;  // the best stope around each position, even if it does not pay or is too poor; best first
    };
    Seeds seeds(const Slices& standing, const Watch& watch) const;

private:
    struct Fan {
        Wall tilt{};  // about the wall's centre
        std::vector<Behind> behind;
        std::vector<std::vector<double>> zone_volumes;
        std::vector<std::array<WallShape, 2>> shapes{};  // as a near and a far wall, if there are rules on them
        int first = 0;                                   // the first position that is inside the tube
    };
    Wall wall(const Fan& fan, int position) const;
    Slices best_run(const Fan& fan, const Slices& standing, Slices& singles) const;
    struct Worth {
        double value = 0;
        int zone = 0;
        bool is_within_limits = false;
    };
    Worth worth(const Fan& fan, int near, int far) const;

    const Tube& tube_;
    int face_;
    double pitch_;
    std::vector<Fan> fans_;
};

// The last polishing of a tube's stopes.
Polishing finishing(const Tube& tube, const Watch& watch);

// The best set from a pool of stopes that each keep the rules.
Slices choose(const Tube& tube, Slices pool);

// The best set of stopes that the search finds for one tube.
Slices design_tube(const Tube& tube, const Watch& watch);

// Polishes whole stopes whose corners may be up to `step` past their limits. Returns true if they end better than
// `best`, which they then replace, verified.
bool search_again(const Tube& tube, Slices start, double step, Slices& best, const Watch& watch);

// Values a stope from the rows themselves. If they put it past a limit, it is worth less than anything, and this is
// false.
bool revalue(const Tube& tube, Slice& slice);

// Values each stope from the rows themselves, and trims or drops any that then breaks a limit or does not pay. The
// trimming keeps to the ties of `like`.
void verify(const Tube& tube, Slices& slices, const Polishing& like = {});

// Takes verified stopes that a cut-off or the waste limit holds back as far as the rows themselves allow.
void use_spare(const Tube& tube, Slices& slices, const Watch& watch);

// Brings the walls of stopes in neighbouring tubes within the step limit, dropping a stope where that fails.
void limit_steps(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                 std::span<Slices> slices, const Watch& watch);

// Verifies stopes that have no steps, adds those of `spare` that fit, and lets each use the step that the limit allows.
void use_step_room(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                   std::span<Slices> slices, std::span<const Slices> spare, const Watch& watch);

// Replaces stopes that were designed freely with the best that keep the step limit. For each sheet of tubes those are
// either the same stopes drawn together, which suits a vein, or lodes, which suit thick ore.
void make_walls_meet(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                     std::vector<Slices>& slices, const Watch& watch);

inline double total_value(const Slices& slices) {
    double sum = 0;
    for (const Slice& slice : slices) sum += slice.value;
    return sum;
}

inline double total_value(std::span<const Slices> tubes) {
    double sum = 0;
    for (const Slices& slices : tubes) sum += total_value(slices);
    return sum;
}

}  // namespace stopewright::slices
