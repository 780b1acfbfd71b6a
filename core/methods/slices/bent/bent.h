// Stopes of six or eight points in cross-section.
//
// The tube is cut into two or three bands, one above another, and each wall has a row of two corners at every cut.
// All the walls of a tube share their cuts and their diagonals, so widths and pillars need only hold at the corners.
#pragma once

#include "core/foundation/rules/grading.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {

using BentWall = std::array<double, 8>;  // start and end along strike, row by row from the floor

struct BentStope {
    std::array<BentWall, 2> walls{};  // near and far, skins included
    int zone = 0;
    double value = 0;
};

struct Bent {
    struct Band {
        const Face* face = nullptr;
        bool flipped = false;
    };

    std::vector<Band> bands;
    std::vector<BentStope> stopes;  // from near to far

    int rows() const { return static_cast<int>(bands.size()) + 1; }
    double value() const;
    Wall band_of(const BentWall& wall, int band) const;
    Profile edge_of(const BentWall& wall, int end) const;  // where it lies across strike, by height
    std::vector<int> cuts() const;                         // in rows of rays, without the floor and the back
};

Bent unbent(const Tube& tube, const Slices& slices);  // as one band, whatever their diagonals
Bent recut(Tube& tube, const Bent& bent, const std::vector<int>& cuts);

Mesh solid_of(const Tube& tube, const Bent& bent, const BentStope& stope);
PlacedStope stope_of(const Tube& tube, const Bent& bent, BentStope stope);

// The edges of the next stope along strike, which those at this end must stay near.
struct EdgeTie {
    int end = 0;
    std::array<Profile, 2> edges;
};

struct Bending {
    Sampling sampling = Sampling::rough;
    double first_step = 0, last_step = 0;
    const Watch* watch = nullptr;
    const std::vector<std::vector<EdgeTie>>* ties = nullptr;  // for each stope; floors and backs then stay as they are
    double margin = StopeLimits::on_the_limit;
    bool corrects = false;  // adds to each stope what sampling misses of it at the start
};

// Moves rows of corners of all the walls together, in shrinking steps. The stopes may start past any rule, and one that
// ends so is worth less than anything.
void polish(const Tube& tube, Bent& bent, const Bending& how);

// Values each stope from the rows themselves, trims any that is then past a limit, and drops those that do not pay.
void verify(const Tube& tube, Bent& bent, Bending how);

// Stopes of more points that are worth more than these verified ones, if any are found.
std::optional<Bent> bend_walls(Tube& tube, const Slices& slices, const Watch& watch);

// The same for all the tubes at once, where the stopes keep a limit on steps and must go on doing so.
std::vector<std::optional<Bent>> bend_walls_that_meet(std::span<const TubePlace> places,
                                                      std::span<std::optional<Tube>> tubes, std::vector<Slices> slices,
                                                      const Watch& watch);

}  // namespace stopewright::slices
