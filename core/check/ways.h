// The check's own measure of how stopes and headings lie against each other, by trying points against the solids. It
// counts only what is beyond doubt, so all that it finds, the schedulers' finer measure must have found too.
#pragma once

#include <set>

#include "core/check/body.h"
#include "stopewright/access.h"

namespace stopewright::checking {

// A point at least every `longest_leg` of the centre line, raised by `lift`.
std::vector<Vec3> points_along(const Heading& heading, double longest_leg, double lift = 0);

// Drives in ore and rooms are no voids, and are in none of the answers.
class Ways {
public:
    explicit Ways(const Design& design);  // which must outlive it

    // Each heading between a place and the way in, with how much of it is used.
    std::vector<Chainage> way_to(Chainage place) const;

    // The stopes that the centre line runs through or over on that way.
    std::set<int> stopes_on_way_to(Chainage place) const;

    bool is_at(int stope, Chainage place) const;  // within the heading's own width

    std::set<int> stopes_within(double distance, int stope) const;  // straight out from its faces
    std::set<int> stopes_standing_on(int stope) const;

private:
    std::vector<int> stopes_holding(Vec3 point) const;
    std::set<int> stopes_ahead(int stope, double distance, double least_upward) const;

    const Design& design_;
    std::vector<Body> solids_;
    BoxIndex index_;
    std::vector<std::map<int, double>> entered_;  // for each heading, by stope: the chainage by which it is well inside
};

}  // namespace stopewright::checking
