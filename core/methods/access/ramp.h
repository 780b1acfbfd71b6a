// One stretch of decline between two poses: within the gradient and the radius, and clear of all that is in the way.
#pragma once

#include "core/foundation/base/random.h"
#include "core/foundation/base/watch.h"
#include "core/methods/access/course.h"
#include "core/methods/access/ground.h"

namespace stopewright::access {

// In plan, the least that the gradient and the radius allow.
double least_ramp(const Access& rules, Pose from, Pose to);

// As it is written: a point every 9 degrees or less.
std::vector<Vec3> points_of(const Access& rules, const Ground& ground, const Course& course);

class Ramp {
public:
    // It also leaves a pillar from `accesses`, which are those of its two ends.
    Ramp(const Access& rules, const Ground& ground, const Openings& openings, Pose from, Pose to,
         std::vector<Leg> accesses);

    // The shortest of a few hundred plain courses, if one is clear and under `most`.
    std::optional<Course> plain(double most) const { return plain(from_, to_, most, 24); }

    // Grows a random tree from each end until the two can be joined, and then cuts corners. Far slower. Once the watch
    // has expired, the first course that is found is taken; and an interrupt ends the search.
    std::optional<Course> searched(Random random, const Watch& watch);

    std::string obstacle() const;  // after a search has failed: which limit, and where

private:
    struct Twig {
        Course last;  // from its parent
        Pose end;
        int parent = -1;
    };
    using Tree = std::vector<Twig>;

    std::optional<Course> plain(Pose from, Pose to, double most, std::size_t tries) const;
    bool is_clear(std::span<const Vec3> points) const;
    bool crosses_itself(std::span<const Vec3> points) const;
    double effort(Pose from, Vec3 to) const;
    int nearest(const Tree& tree, Vec3 to) const;
    bool grow(Tree& tree, Vec3 towards, Random& random) const;
    std::optional<Course> join(const std::array<Tree, 2>& trees, int first, int second) const;
    void shorten(Course& course, Random& random) const;

    const Access& rules_;
    const Ground& ground_;
    const Openings& openings_;
    Pose from_, to_;
    std::vector<Leg> accesses_;
    Vec3 farthest_;  // that the search got
};

}  // namespace stopewright::access
