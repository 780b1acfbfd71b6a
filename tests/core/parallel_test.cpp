#include "core/foundation/base/parallel.h"

#include <gtest/gtest.h>

#include <vector>

namespace stopewright::test {
namespace {

// Each piece reads what the others wrote in the phase before, with no synchronising of its own. So a piece that starts
// early gives a wrong sum, and under ThreadSanitizer a hand-over that orders nothing is a race.
TEST(Lockstep, NoPieceStartsUntilAllHaveEndedThePhaseBefore) {
    constexpr int phases = 300;
    for (const int threads : {1, 2, 3, 7}) {
        for (const std::size_t pieces : {1, 2, 5}) {
            std::vector done(phases + 1, std::vector<std::size_t>(pieces));
            with_threads(threads, [&] {
                in_lockstep(phases, pieces, [&](int phase, std::size_t piece) {
                    std::size_t seen = 0;
                    for (const std::size_t before : done[phase]) seen += before;
                    done[phase + 1][piece] += seen / pieces + 1;
                });
            });
            EXPECT_EQ(done.back(), std::vector<std::size_t>(pieces, phases))
                << threads << " threads, " << pieces << " pieces";
        }
    }
}

}  // namespace
}  // namespace stopewright::test
