// For tests that run several methods on small random models.
#pragma once

#include <fmt/core.h>

#include "core/foundation/base/random.h"
#include "support/scratch.h"

namespace stopewright::test {

class Methods : public Scratch {
protected:
    Grid<double> write_random_model(Cell shape, int seed) const {
        Random random(seed);
        Grid<double> value(shape);
        for (double& v : value.cells) v = random.uniform(-5, 5);
        write_model(shape, {1, 1, 1}, [&](Cell c) { return value[c]; });
        return value;
    }
    double value_by(const std::string& method, const std::string& change = "solver.seed=1") const {
        return solve({"stopes.method=" + method, change}).number("/value");
    }
};

}  // namespace stopewright::test
