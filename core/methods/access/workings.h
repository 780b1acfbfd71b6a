// The mine as far as it has been joined to a way in.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/access/plans.h"

namespace stopewright::access {

// A point that new headings may start from.
struct Source {
    int point = 0;
    std::optional<double> angle{};  // of the heading there, going in; none at a portal
    bool is_on_ramp = false;        // of ours, which only another ramp may leave, and at a tangent
};

struct JoinedPlan {
    const Plan* plan = nullptr;
    int entry = 0;  // which all of its stopes are behind
    double elevation = plan->elevation();
    std::vector<int> open{};  // its points, and those of its access, that keep the drives' stand-off

    // A level of an earlier design is given no raise, but one from a new level may lead to it.
    enum class Standing { without_a_raise, no, with_a_raise };
    Standing standing = Standing::no;
};

struct Workings {
    Workings(Mine& of, const Watch& by) : mine(of), watch(by) {}

    Mine& mine;
    const Watch& watch;  // once it has expired, the first way that is found is taken
    Graph graph;
    std::vector<int> ways_in;
    std::vector<int> wanted;                  // points that stay, whatever pays
    std::vector<std::pair<int, int>> needs;   // if the first point is driven, so is the second
    std::vector<std::pair<int, int>> raises;  // the same, where the second must be there before stoping starts
    std::vector<Source> sources;
    std::vector<JoinedPlan> joined;

    void enter(const Plan& plan);  // by its own way in

    // By an access from the point `from`, through `bends`, to the gate.
    void join(const Plan& plan, const Gate& gate, int from, std::span<const Vec3> bends);

    // What choices go by. Where the job gives no cost, they go by length.
    double cost_of(Kind kind, double tonnes) const;  // a metre, with so much hauled over it
    double haulage(double tonne_metres) const { return haulage_cost(mine.rules, tonne_metres); }
    std::vector<double> hauls() const;  // from each point to its way in

private:
    void add_sources(std::size_t first_link, int start, JoinedPlan& plan);
};

double tonnes_of(const Mine& mine, const Plan& plan);

// From its floors to the end of the gate's crosscut: driving that, and all the haulage.
double cost_behind(const Workings& workings, const Plan& plan, const Gate& gate);

}  // namespace stopewright::access
