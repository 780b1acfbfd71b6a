// Arcs and straights in plan, each at its own grade.
//
// The shortest way between two poses under a least radius is one of six of three pieces each (Dubins, "On Curves of
// Minimal Length with a Constraint on Average Curvature"). A decline seldom wants the shortest: the gradient sets a
// length, which a lead-in, a wider radius or whole turns must make up.
#pragma once

#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::access {

struct Pose {
    Vec3 at;
    double angle = 0;  // radians, anticlockwise from east

    Vec3 ahead() const { return {std::cos(angle), std::sin(angle), 0}; }
    Pose turned_back() const { return {at, angle + std::numbers::pi}; }
};

struct Bend {
    double length = 0;     // in plan
    double curvature = 0;  // positive to the left
    double grade = 0;
};

struct Course {
    Pose start;
    std::vector<Bend> bends{};

    double length() const;   // in plan
    double turning() const;  // radians, either way
    Pose end() const;
    Course part(double from, double to) const;
    Course reversed() const;
    void append(const Course& next) { bends.insert(bends.end(), next.bends.begin(), next.bends.end()); }
    std::vector<Vec3> points(double longest_step) const;  // evenly spaced, with both ends
};

// In plan, which no course can be shorter than.
double shortest_length(Pose from, Pose to, double radius);

// Courses of one grade that are from `least` to `most` long: the shortest, and of those the straightest, first.
std::vector<Course> courses_between(Pose from, Pose to, double radius, double least, double most);

}  // namespace stopewright::access
