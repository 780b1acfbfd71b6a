#include "core/check/entered.h"

#include "core/check/inspection.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {

std::vector<std::vector<int>> stopes_opening_into(std::span<const Stope> stopes) {
    constexpr double touching = 3 * slack;
    std::vector<int> numbers;
    std::vector<Body> solids;
    std::vector<Box> boxes;
    for (int n = 0; n < std::ssize(stopes); ++n) {
        if (!stopes[n].is_entered()) continue;
        numbers.push_back(n);
        boxes.push_back(solids.emplace_back(coordinates(stopes[n].solid)).box());
    }
    const BoxIndex index(boxes);
    std::vector<std::vector<int>> openings(stopes.size());
    in_parallel(numbers.size(), [&](std::size_t own) {
        index.near(boxes[own].grown(touching), [&](std::size_t other) {
            // One lift on another shares no height with it.
            const double shared_height = common(boxes[own], boxes[other]).size().z;
            const bool is_beside = shared_height > std::min(boxes[own].size().z, boxes[other].size().z) / 100;
            if (other != own && is_beside && stopes[numbers[own]].method == stopes[numbers[other]].method &&
                distance(solids[own], solids[other], touching) < touching)
                openings[numbers[own]].push_back(numbers[other]);
        });
    });
    return openings;
}

std::vector<int> first_of_each_group(std::span<const std::vector<int>> openings) {
    DisjointSets groups(openings.size());
    for (std::size_t stope = 0; stope < openings.size(); ++stope)
        for (const int other : openings[stope]) groups.join(stope, other);
    std::vector<int> firsts;
    for (std::size_t stope = 0; stope < openings.size(); ++stope) firsts.push_back(groups.find(stope));
    return firsts;
}

}  // namespace stopewright::checking
