// The three things to do with a problem. None prints, or reads any global state.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>

#include "stopewright/design.h"
#include "stopewright/problem.h"

namespace stopewright {

// When to stop, and whom to tell.
struct Control {
    double gap = 1e-4;  // stop once the value is proved within this share of the best
    double time_limit = std::numeric_limits<double>::infinity();  // seconds, for the search
    std::uint64_t seed = 1;
    int threads = 0;                            // at most; 0 for every core. The design is the same for any number
    const std::atomic<bool>* cancel = nullptr;  // once true, the search ends with the best so far

    std::function<void(double value, std::optional<double> bound)> on_progress{};  // called from any thread
    std::function<void(const Warning&)> on_warning{};  // for each rule that the method takes no notice of
};

// The best design that the problem's method finds, evaluated and checked. Running out of time and finding no ore are
// answers. Throws BadInput if the problem proves too large, and std::logic_error for a value above its own bound.
Design solve(const Problem& problem, const Control& control = {});

// Values and checks stopes that were drawn elsewhere, of which only the names and solids are read. No skins are
// added. Throws BadInput if a solid is not closed, since it then has no inside to value.
Design evaluate(const Problem& problem, std::vector<Stope> stopes);

// Measures the design's solids and raises against every rule that the problem's method keeps, in order of stope.
// It shares no code with any solver.
std::vector<Fault> check(const Problem& problem, const Design& design);

}  // namespace stopewright
