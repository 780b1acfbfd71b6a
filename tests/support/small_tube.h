// One small tube drawn at random, and a search of it that shares no code with the solver.
#pragma once

#include "core/foundation/base/random.h"
#include "support/random_problem.h"

namespace stopewright::test {

// A stope's walls: near and far; start and end at the floor, then at the back.
struct Drafted {
    std::array<std::array<double, 4>, 2> walls{};
    std::array<bool, 2> flipped{};
};

// It runs along Y from the origin. Its rows are sub-celled at odd places, and some are missing.
class SmallTube {
public:
    static constexpr double along = 4, length = 14, up = 5;

    explicit SmallTube(Random& random);

    const Draw& draw() const { return draw_; }

    // The best of so many climbs from random starts, on samples of the rock. It keeps the rules on shape exactly, and
    // those on contents nearly.
    std::vector<Drafted> search(Random& random, int starts) const;

    // A stope that keeps the rules on shape.
    Drafted any_stope(Random& random) const;

    static Stope solid_of(const Drafted& stope);

private:
    struct Layer {
        double end = 0, density = 1, grade = 0;
    };
    struct Line {
        double u = 0, v = 0;
        std::vector<Layer> layers;
    };
    void add_rows(Random& random);
    void add_lines();
    bool has_shape(const Drafted& stope) const;
    double worth(const Drafted& stope) const;
    double climb(Random& random, std::vector<Drafted>& run) const;

    Draw draw_;
    std::vector<Box> rows_;
    std::optional<Box> excluded_;
    std::vector<Line> lines_;
};

}  // namespace stopewright::test
