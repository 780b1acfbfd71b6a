#pragma once

#include <fmt/core.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/foundation/base/watch.h"
#include "core/foundation/geometry/grid.h"
#include "core/foundation/geometry/mesh.h"
#include "core/foundation/layout/history.h"
#include "core/foundation/model/table.h"
#include "core/foundation/rules/divisions.h"
#include "stopewright/geometry.h"

namespace stopewright {

// A wall that two stopes share, and that so has no skin.
struct SharedWall {
    std::array<int, 2> key{};  // the same in both stopes, and in no other of their framework
    std::vector<int> points;   // of the undiluted solid, that lie on it
    Vec3 skin;                 // how far those move if the other stope is left out, and the wall is of rock after all
};

struct PlacedStope {
    Mesh solid;        // dilution included
    Mesh undiluted{};  // empty without dilution skins
    int level = 1;
    int section = 1;  // along strike
    int zone = 0;     // 0 for none
    bool is_part = false;
    std::string name{};
    std::optional<CellBox> cells{};      // of the framework, if the stope is a box of them
    bool bears_fixed_cost = true;        // a piece of an envelope is not one stope
    std::array<double, 2> wall_skins{};  // near and far, before any neighbour takes of them
    bool is_drive = false;
    int framework = 0;  // among those of zone_groups, whose axes it was designed in
    Mesh corners{};     // if its walls bend: the hexahedron between its floor and its back
    std::vector<SharedWall> shared_walls{};

    // In a design that goes on from an earlier one.
    int number = 0;  // for life; 0 to go by its place in the layout
    Stope::Status status = Stope::Status::designed;
    bool is_drawn = false;
    WorkLeft left{};

    bool is_fixed() const { return status != Stope::Status::designed; }
    bool is_mined() const { return status == Stope::Status::mined; }
    bool is_opened() const { return is_mined() || status == Stope::Status::under_way; }
    const Mesh& without_skins() const { return undiluted.points.empty() ? solid : undiluted; }
};

inline PlacedStope placed(PlacedStope stope, const Placement& placement) {
    for (Mesh* mesh : {&stope.solid, &stope.undiluted, &stope.corners}) *mesh = placed(std::move(*mesh), placement);
    for (SharedWall& wall : stope.shared_walls) wall.skin = placement.turn(wall.skin);
    return stope;
}

struct PlacedRaise {
    Vec3 foot, top;
    double radius = 0;
    int zone = 0;  // whose method it is of
};

// A figure that only some methods have, for summary.json and the report.
struct Figure {
    std::string name;
    double value = 0;
};

// Where zones have frameworks of their own: what was found in one of them, in its own axes.
struct OwnFramework {
    std::vector<Box> placed_tubes;
    std::vector<PlacedDivision> placed_divisions{};
};

// What every method returns, in the framework's axes. It is the method's own account, and is not yet checked.
struct Layout {
    std::vector<PlacedStope> stopes;
    std::vector<PlacedStope> left_out;  // by a schedule
    std::vector<PlacedRaise> raises;
    std::vector<Box> placed_tubes;     // if the solver chose the levels or sections, or the levels slope
    std::vector<Range> placed_levels;  // if the solver chose them: by their numbers, as the job would state them
    std::vector<PlacedDivision> placed_divisions;  // if the solver chose the levels or the sections
    std::vector<OwnFramework> frameworks;          // in the order of zone_groups
    double value = 0;  // of the stopes, as the method reckoned it; reports use the evaluation's
    double development_cost = 0;
    std::optional<Proof> proof;
    bool bound_knows_walls = false;  // of sloping walls: their angles, and the limits on what a stope holds
    StopReason stop_reason = StopReason::finished;  // the caller knows from its watch if time cut in
    double share_searched = 1;                      // of the ground around the ore, before time ran out
    std::string cut_short;                          // the work that the clock cut, if the method can say

    std::vector<std::string> notes;
    std::vector<Figure> figures;
    std::vector<Table> tables;         // each is written as `source`.csv
    std::vector<Wireframe> envelopes;  // solids to show beside the stopes

    // For a later revision.
    std::vector<GroundRecord> searched;
    bool was_held = false;    // from an earlier design, so that its figures may be of other rock than was searched
    double stope_charge = 0;  // that each stope was designed to bear, for its access
    std::shared_ptr<const History> history;  // null unless this goes on from an earlier design

    double net_value() const { return value - development_cost; }
};

// What a solver that ends with `value` and `bound` has reached.
inline StopReason stop_reason_for(double value, double bound, const Watch& watch) {
    constexpr double no_gap = 1e-10;  // what summing the same values in another order leaves
    if (bound - value <= no_gap * bound) return StopReason::optimal;
    return bound - value <= watch.gap * bound ? StopReason::gap_reached : StopReason::stalled;
}

// Warns, if time ran out with only this share of the ground around the ore searched.
inline void note_ground_missed(Layout& layout, double share_searched) {
    layout.share_searched = std::min(layout.share_searched, share_searched);
    if (share_searched < 1)
        layout.notes.push_back(fmt::format(
            "Only {:.0f} % of the ground around the ore was searched, and the rest has no stopes; allow more time.",
            std::floor(100 * share_searched)));
}

}  // namespace stopewright
