// Small mines whose ore lies in pods, for the tests of access and of what is scheduled on it.
#pragma once

#include "core/foundation/base/random.h"
#include "support/problems.h"

namespace stopewright::test {

// Cells of 10 from the origin, which lose money except in the pods.
inline Problem mine_of(Cell shape, const std::vector<std::pair<Box, double>>& pods) {
    const Blocks blocks = blocks_of(shape, {10, 10, 10}, [&](Cell c) {
        for (const auto& [pod, value] : pods)
            if (pod.holds(Vec3{10.0 * c[0] + 5, 10.0 * c[1] + 5, 10.0 * c[2] + 5})) return value;
        return -100.0;
    });
    return {Model(blocks), by_value(), on_cells({10, 10, 10}),
            BoxMethod{.size = {{20, 10, 20}}, .levels = Planes{.spacing = 20}}};
}

inline Access access_from(WorldPoint portal) {
    Access access{.portal = portal};
    access.decline.cost_per_metre = access.drives.cost_per_metre = 1000;
    return access;
}

struct RandomMine {
    Problem problem;
    Access access;
};

// Up to `most_pods` pods, each up to `largest` stopes long, under a random mix of the rules of access.
inline RandomMine random_mine(Random& random, int most_pods, int largest) {
    std::vector<std::pair<Box, double>> pods;
    for (int n = random.between(1, most_pods); n > 0; --n) {
        const Vec3 low{20.0 * random.below(most_pods * 3), 10.0 * random.below(most_pods * 4),
                       20.0 * random.below(most_pods)};
        pods.emplace_back(Box{low, low + Vec3{20.0 * random.between(1, largest), 10.0 * random.between(1, 2),
                                              20.0 * random.between(1, 2)}},
                          random.uniform(20, 2000));
    }
    Access access =
        access_from({random.uniform(-300, 600), random.below(2) == 0 ? -250.0 : 450.0, random.uniform(0, 200)});
    access.drives.style = static_cast<DriveRules::Style>(random.below(3));
    access.drives.side = static_cast<DriveRules::Side>(random.below(3));
    access.drives.standoff = random.uniform(8, 25);
    access.decline.standoff = random.uniform(15, 50);
    access.drives.drilled_from_below = random.below(3) == 0;
    access.haulage_cost = random.below(2) * 20;
    if (random.below(3) == 0)
        access.raises = {{ServiceRaise::Use::ventilation, 3, 500}, {ServiceRaise::Use::ore_pass, 2, 500}};
    return {mine_of({32, 20, 12}, pods), access};
}

}  // namespace stopewright::test
