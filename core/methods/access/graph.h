// Centre lines while they are being designed: points, and legs between them that have no direction yet.
#pragma once

#include "core/methods/access/ground.h"

namespace stopewright::access {

// What the legs of one heading, or of a few alike, have in common.
struct Line {
    Kind kind = Kind::drive;
    std::optional<double> level{};
    Heading::Status status = Heading::Status::designed;
    std::string source{};
    int raise = -1;  // among the job's
};

struct Link {
    int from = 0, to = 0, line = 0;
    double forced = 0;  // of a decline: what this adds to the least length that it could have
};

struct Graph {
    std::vector<Vec3> points;
    std::vector<Line> lines;
    std::vector<Link> links;
    std::vector<std::pair<int, int>> reached;  // a target, and the point at which

    int add(Vec3 point);
    int add(Line line);
    int extend(int from, Vec3 to, int line, double longest_leg = infinity);  // returns the point at `to`
    int append(const Graph& other);                                          // returns the number of its first point

    double metres() const;
    std::vector<std::vector<int>> links_at() const;                  // each point
    std::vector<double> distances(std::span<const int> from) const;  // along the links, which must make a forest
    void add_legs(std::vector<Leg>& legs, std::optional<Kind> only = {}) const;

    bool keeps_pillars_from(const HeadingPillars& others) const;
    void add_to(HeadingPillars& others, std::size_t first_link = 0) const;  // the links from that one on
};

double cost_per_metre(const Access& rules, const Line& line);

}  // namespace stopewright::access
