// The headings of each level, which hang together but are not yet joined to the rest of the mine.
#pragma once

#include "core/methods/access/graph.h"
#include "core/methods/access/mine.h"

namespace stopewright::access {

// Where an access could join a plan.
struct Gate {
    int point = 0;
    Vec3 outside;  // at the drives' stand-off: the point itself, or the end of a crosscut from it
    bool is_end = false;
    std::optional<Vec3> inwards{};  // at the very end of a heading, the way that it goes
};

struct Plan {
    Graph graph;
    Vec3 strike{1, 0, 0};
    int body = -1;  // none for the planner's lines
    std::vector<Gate> gates{};
    std::optional<int> way_in{};    // if it needs no access: the point that it is entered at
    std::optional<double> level{};  // if its headings slope away from it, as attack ramps do

    double elevation() const;
};

// `side` is that of the strike on which the drive or the access lies: 1 for the left, -1, or for gates 0 for both.

// A drive outside the ore, and a crosscut on each section. Targets that it cannot reach so are added to `rest`.
std::vector<Plan> transverse_plans(const Mine& mine, const Level& level, int side, Targets& rest);

// Drives from stope to stope.
std::vector<Plan> longitudinal_plans(const Mine& mine, std::span<const Level> levels, int side);

void find_gates(const Mine& mine, Plan& plan, int side);

// Whether its crosscut keeps the pillar from the headings that have been laid since it was found.
bool is_open(const Mine& mine, const Plan& plan, const Gate& gate);
void renew_gates(const Mine& mine, Plan& plan);  // if none is open any more

// 0 if the job leaves it open.
int given_side(const Mine& mine, const Targets& body);

// Where it does: the side whose levels are shorter, or the other, which may be easier to get to.
enum class Sides { shorter, other };

// What a layout does without, so that it is likelier to leave an order of mining.
enum class Caution {
    none,
    level_ore_drives,  // none ramps from one floor to another
    no_ore_drives      // but where no crosscut can reach
};

// For each body, in the job's style or the shorter. They keep their pillars from each other and from the mine's
// headings, to which they are added.
std::vector<Plan> plans_for(Mine& mine, const Targets& targets, Sides sides, Caution caution);

// Where a crosscut ends in a target, coming from `side`.
double end_in(const Mine& mine, const Target& target, double x, int side);

}  // namespace stopewright::access
