// The stopes as the development sees them: floors and backs to be reached, in ore bodies and on levels.
#pragma once

#include "core/foundation/rules/divisions.h"
#include "core/methods/access/ground.h"

namespace stopewright::access {

struct Void {
    Mesh solid, bare;  // with its skins, and without
    Vec3 strike;       // a level unit vector
    double value = 0, tonnes = 0;
    bool needs_access = true;  // not if it is mined, or reached already; headings then only keep clear of it

    // Of a drift or a panel of rooms.
    int district = -1;                      // those that have the same are reached together
    std::optional<double> ramp_gradient{};  // if it is of a lift, and so is reached by an attack ramp
    double ramp_level = 0;                  // the elevation that the ramp starts from
};

// X along strike, Y to its left, and Z up.
struct Strike {
    Vec3 along;

    Vec3 local(Vec3 p) const { return {dot(p, along), dot(p, left_of(along)), p.z}; }
    Vec3 world(Vec3 p) const { return along * p.x + left_of(along) * p.y + Vec3{0, 0, p.z}; }
};

// A floor or a back, in the axes of its stope's strike.
struct Target {
    int stope = 0;
    bool is_back = false;
    Strike strike{};
    std::vector<Vec3> outline{};
    Box box{};         // of that, at the elevation of its middle
    double slope = 0;  // along strike

    double elevation(double x) const { return box.low.z + slope * (x - box.centre().x); }
    Interval across(double x) const;      // the widest part of the outline there
    Interval middle(double width) const;  // along strike, where a crosscut lies wholly within it
    Vec3 centre() const;                  // in the mine's axes
};

struct Mine {
    Mine(const Access& given, const Surroundings& around, const MineAxes& axes, const Sills& sills,
         std::vector<Void> voids);

    const Access& rules;
    double metre;  // in the model's unit of length
    std::vector<Void> stopes;
    Ground ground;
    std::vector<Target> targets;
    bool goes_on = false;  // the lines that it starts from are an earlier design's, with that design's raises

    int district_of(int target) const { return stopes[targets[target].stope].district; }
    double same_level() const { return metre; }  // a step in the floor that is simply mined through
    double width() const { return rules.drives.profile.width; }
    // Further apart than this, a drive could run between two stopes, and they are not served together.
    double gap() const { return std::max(2 * rules.drives.standoff + 2 * width(), 8 * width()); }
    bool is_within_gradient(Vec3 from, Vec3 to) const {
        return std::abs(to.z - from.z) <= rules.decline.gradient * plan_length(to - from) + 1e-6;
    }
};

using Targets = std::vector<int>;

// Of one strike, and each within a gap of another.
std::vector<Targets> bodies_of(const Mine& mine, const Targets& targets);

// The side of its strike that a body's footwall is on: 1 for the left, -1, or 0 if it has no clear dip.
int footwall_side(const Mine& mine, const Targets& body);

// The targets that one line across strike passes through.
struct Section {
    double x = 0, z = 0;
    Targets targets;
};

struct Level {
    std::vector<Section> sections;  // in order along strike

    double elevation(double x) const;  // never steeper than the gradient
};

// Each with as few sections as will do.
std::vector<Level> levels_of(const Mine& mine, Targets body);

}  // namespace stopewright::access
