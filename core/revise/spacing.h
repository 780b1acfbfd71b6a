// Whether two solids may both be mined, measured on the solids themselves. It is how stopes that come from different
// searches, or from the host, are judged beside each other.
#pragma once

#include "core/foundation/rules/box_rules.h"
#include "core/methods/slices/stope_outline.h"
#include "stopewright/problem.h"

namespace stopewright::revising {

// A solid in one framework's axes, with what is needed to measure it.
struct Footprint {
    enum class Kind {
        stope,
        drive,    // which keeps the pillar, and no step
        foreign,  // a stope of another framework
        ground    // that is dropped: a stope may touch it
    };

    Kind kind = Kind::stope;
    Mesh solid;
    bool is_drawn = false;
    Box box, bare_box;                              // around it, and around it without its skins
    std::optional<slices::StopeOutline> outline{};  // if the method is of sloping walls
};

class Spacing {
public:
    explicit Spacing(const Problem& own);

    Footprint footprint_of(const PlacedStope& stope) const;
    Footprint footprint_of(Mesh solid, Footprint::Kind kind) const;

    // Whether a stope that a search has found is too near another solid, or has too large a step to it. Against a stope
    // of another framework, this errs on the side of a clash.
    bool clash(const Footprint& found, const Footprint& other) const;

    Vec3 pillar_from(const Footprint& other) const;  // along each axis
    double reach() const;                            // solids whose boxes are further apart than this never clash

    // Where a stope lies, with sloping levels made level: its middle, or for a box a point just over its floor.
    Vec3 place_of(const Footprint& stope) const;

    const std::optional<SliceRules>& slice_rules() const { return slices_; }
    const std::optional<BoxRules>& box_rules() const { return boxes_; }

private:
    bool boxes_clash(const Footprint& found, const Footprint& other) const;

    std::optional<SliceRules> slices_;  // one of these two is there
    std::optional<BoxRules> boxes_;
    Vec3 cell_;
    double between_frameworks_;
};

}  // namespace stopewright::revising
