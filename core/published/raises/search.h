#pragma once

#include "core/foundation/base/random.h"
#include "core/published/raises/network.h"

namespace stopewright::raises {

using Raises = std::vector<Raise>;

// Where raises may be.
struct Space {
    struct Body {
        Box box;
        std::vector<Interval> spans;      // every allowed bottom and top, if raises are tied to levels
        const ValueGrid* grid = nullptr;  // of the job's own cells
    };

    const RaiseRules& rules;
    std::vector<Body> bodies;  // too far apart for one raise to reach two
    double layer = 0;          // without levels, bottoms and tops lie on the cells' faces

    bool has_room(int body) const { return !rules.levels || !bodies[body].spans.empty(); }  // a fixed raise needs none
    int nearest_body(const Raise& raise, bool with_room) const;

    // Keeps every rule but that of the ground, and is shortened to keep that too if it can be.
    Raise nearest_allowed(Raise raise) const;
    bool is_clear(const Raise& raise) const;  // of barred cells, and within its body's
    double development_cost(const Raises& raises) const;

private:
    Raise cleared(const Raise& raise) const;
};

// Raises, with the cells of each one's stope on its body's ground.
struct Plan {
    Raises raises;
    std::vector<std::vector<int>> stopes;
    double net_value = 0;
};

// Plans with cells and cylindrical blocks of one size.
struct Planner {
    const Space& space;
    const std::vector<Ground>& grounds;  // for each body
    double step;
    const Watch& watch;

    std::vector<int> best_stope(const Raise& raise, const CellSet& mined) const {
        return RadialNetwork(grounds[raise.body], mined, raise, space.rules, step).best_stope();
    }
    CellSet mined(const Plan& plan, int body, std::size_t except = SIZE_MAX) const;
    void appraise(Plan& plan) const;  // each cell counts once, however many stopes hold it

    // Each raise in turn takes the best stope, given the rock that those before it have opened.
    Plan extended(Plan plan, const Raises& more) const;

    // The paper's genetic algorithm: `count` more raises for a plan, or as many of them as there is room for.
    Raises evolve(const Plan& standing, int count, const std::vector<Raises>& starts, Random& random) const;

    // Nudges each raise from `first` on, solving it against the others' stopes, until nothing gains.
    void polish(Plan& plan, std::size_t first, double first_nudge, double last_nudge) const;
};

}  // namespace stopewright::raises
