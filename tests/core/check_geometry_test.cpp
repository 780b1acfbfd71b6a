// The check's own geometry.
#include <gtest/gtest.h>

#include "core/check/body.h"
#include "core/foundation/base/random.h"
#include "core/foundation/geometry/clipper.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

// Two ways to clip, which share no code, and a count of points that shares none with either.
TEST(CheckGeometry, AgreesWithTheClipperAndWithSampling) {
    for (int seed = 0; seed < 100; ++seed) {
        Random random(seed);
        const auto anywhere = [&] { return Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)}; };
        const auto turned = [&] {
            return placed(Turns{{random.uniform(0, 360), seed % 3 == 0 ? 0 : random.uniform(0, 90), 0}}, {},
                          anywhere());
        };
        const Box cube{{-1, -1, -1}, {1, 1, 1}}, within{anywhere() - Vec3{1, 1, 1}, anywhere() + Vec3{1.1, 1.1, 1.1}};
        const Placement first = turned(), second = seed % 10 == 0 ? first : turned();
        const Mesh a = placed(box_mesh(cube), first), b = placed(box_mesh(cube), second);
        const double shared = shared_volume(checking::Body(a), checking::Body(b), within);
        EXPECT_NEAR(shared, Clipper(a).shared_with(b, within), 1e-9) << "seed " << seed;
        EXPECT_NEAR(volume_in(checking::Body(a), within), Clipper(a).inside(within).volume, 1e-9) << "seed " << seed;
        double hits = 0;
        for (int n = 0; n < 20'000; ++n) {
            const Vec3 point = first(anywhere());
            hits += within.holds(point) && cube.holds(second.inverse()(point)) ? 1 : 0;
        }
        EXPECT_NEAR(shared, 8 * hits / 20'000, 0.12) << "seed " << seed;
    }
}

}  // namespace
}  // namespace stopewright::test
