// The parts of the search for sloping walls, each against a slow way that shares no code with it.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/methods/slices/meeting/linkage.h"
#include "core/methods/slices/places.h"
#include "core/methods/slices/search/verify.h"
#include "core/methods/slices/search/wall_chain.h"
#include "core/methods/slices/solids.h"
#include "core/solve/method_rules.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

using namespace slices;

// Patchy ore in three sections of two levels, each 12 m square and 40 m long.
class Search : public testing::TestWithParam<bool> {
protected:
    Search()
        : problem_(make_problem(GetParam())), rules(solver_rules(problem_, std::get<SliceMethod>(problem_.method()))) {
        places_ = place_tubes(problem_.site(), rules).tubes;
        for (const TubePlace& place : places_) tubes.emplace_back(problem_.site(), rules, place);
    }

    static Problem make_problem(bool has_limits) {
        Random grades(7);
        const auto value = [&](Cell c) { return c[1] > 8 && c[1] < 32 ? grades.uniform(-40, 100) : -20; };
        Rules given = on_cells({2, 1, 2});
        given.pillar = {0, 2, 0};
        if (has_limits) {
            given.cutoff.head_grade = 29;
            given.max_waste = 0.3;
        }
        const SliceMethod method{
            .levels = {.spacing = 12}, .sections = {.spacing = 12}, .width = {3, 6}, .max_step = 0.5, .max_twist = 12};
        return {Model(blocks_of({18, 40, 12}, {2, 1, 2}, value)), by_value(), given, method};
    }

    Slice stope_at(double near, double width, double roughness) {
        Slice slice{.value = 1};
        for (const int side : {near_side, far_side}) {
            for (int corner = 0; corner < 4; ++corner)
                slice.walls[side][corner] = near + side * width + random.uniform(-roughness, roughness);
            slice.walls[side].is_flipped[0] = random.below(2) == 0;
        }
        return slice;
    }

private:
    Problem problem_;
    std::vector<TubePlace> places_;

protected:
    SliceRules rules;
    std::vector<Tube> tubes;
    Random random{1};
};

TEST_P(Search, RaysGiveWhatClippingTheRowsDoes) {
    for (int trial = 0; trial < 50; ++trial) {
        const Tube& tube = tubes[random.below(tubes.size())];
        const Slice slice = stope_at(random.uniform(3, 28), 8, 2.5);
        const Worth exact = tube.worth_of(contents_of(tube.site(), solid_of(tube, slice), tube.place().rows), 0);
        const Worth sampled = tube.sampled_worth(slice, Sampling::fine);
        const double volume = 12 * 12 * 8;
        EXPECT_NEAR(sampled.value, exact.value, 0.002 * 100 * volume) << trial;
        EXPECT_NEAR(sampled.spare[0], exact.spare[0], 0.007 * volume) << trial;
        EXPECT_NEAR(sampled.spare[1], exact.spare[1], 0.003 * volume) << trial;
    }
}

TEST_P(Search, AllTheMovesOfAWallAtOnceEqualEachByItself) {
    const Tube& tube = tubes[0];
    for (const double step : {0.01, 0.3, 1.7, 9.0}) {
        for (const double near : {1.0, 15.0, 33.0}) {
            const Slice slice = stope_at(near, 5, 1);
            WallMoves moves;
            moves.list(tube, slice, far_side, grips_of(tube.face(0))[0], step, Sampling::fine, true);
            ASSERT_EQ(moves.count, 162);
            for (int move = 0; move < moves.count; ++move) {
                const Worth alone = tube.behind(tube.face(0), moves.walls[move], 0, Sampling::fine);
                ASSERT_NEAR(moves.behind[move].value, alone.value, 1) << step << " " << near << " " << move;
                ASSERT_NEAR(moves.behind[move].spare[1], alone.spare[1], 0.05) << step << " " << near << " " << move;
            }
        }
    }
}

// The slow way measures every pair of moves of each two walls.
TEST_P(Search, TheChainFindsTheBestMovesOfAllWallsTogether) {
    const Tube& tube = tubes[1];
    const Grip grip = grips_of(tube.face(0))[0];
    int with_gain = 0;
    for (int trial = 0; trial < 40; ++trial) {
        const Slices stopes{stope_at(11, 5.6, 0.3), stope_at(19, random.uniform(3, 6), 0.3)};
        const std::array breaches{Breach(tube, stopes[0], {}), Breach(tube, stopes[1], {})};
        WallChain chain(tube);
        chain.start(2, grip);
        for (std::size_t wall = 0; wall < 4; ++wall) {
            chain.set_stope(wall / 2, breaches[wall / 2], {});
            auto& [moves, scores] = chain.wall(wall);
            moves.list(tube, stopes[wall / 2], static_cast<int>(wall % 2), grip, 0.4, Sampling::rough, true);
            for (const Worth& behind : moves.behind)
                scores.push_back(wall % 2 == far_side ? behind.value : -behind.value);
        }
        const auto step_to = [&](std::size_t wall, int before, int move) {
            const WallMoves &first = chain.wall(wall - 1).moves, &second = chain.wall(wall).moves;
            const Breach& breach = breaches[wall / 2];
            const double score = chain.wall(wall).scores[move];
            if (wall % 2 == near_side)
                return score - chain.penalty(breach.of_gap(first.walls[before], second.walls[move]));
            return score - chain.penalty(breach.of_walls(first.walls[before], second.walls[move])) -
                   chain.penalty(breach.of_contents(second.behind[move] - first.behind[before]));
        };
        std::vector<double> best = chain.wall(0).scores;
        for (std::size_t wall = 1; wall < 4; ++wall) {
            std::vector next(best.size(), -infinity);
            for (int before = 0; before < std::ssize(best); ++before)
                for (int move = 0; move < std::ssize(next); ++move)
                    next[move] = std::max(next[move], best[before] + step_to(wall, before, move));
            best = next;
        }
        const auto [moves, gain] = chain.best_path();
        double found = chain.wall(0).scores[moves[0]];
        for (std::size_t wall = 1; wall < 4; ++wall) found += step_to(wall, moves[wall - 1], moves[wall]);
        EXPECT_NEAR(found, std::ranges::max(best), 0.01) << trial;
        with_gain += gain > 0 ? 1 : 0;
    }
    EXPECT_GT(with_gain, 30);
}

TEST_P(Search, LinkedStopesKeepTheirStepsWidthsAndPillarsAfterEveryMove) {
    std::vector<const Tube*> all;
    SheetStopes stopes;
    for (const Tube& tube : tubes) {
        all.push_back(&tube);
        stopes.push_back({stope_at(12, 5, 1), stope_at(20, 5, 1)});
    }
    const std::vector<Sheet> sheets = sheets_of(all, {true, true});
    ASSERT_EQ(sheets.size(), 1U);
    ASSERT_FALSE(Neighbourhood(sheets[0], stopes).is_tidy(0));
    Linkage linkage(sheets[0], stopes);
    for (int move = 0; move < 300; ++move) {
        // Tubes are listed level by level, three to a level.
        for (int tube = 0; tube < 6; ++tube) {
            for (int corner = 0; corner < 4; ++corner) {
                const auto at = [&](int in_tube, int wall, int own) {
                    return stopes[in_tube][wall / 2].walls[wall % 2][own];
                };
                ASSERT_GT(at(tube, 2, corner) - at(tube, 1, corner), 2 - 1e-6);
                for (const int near : {0, 2})
                    ASSERT_NEAR(at(tube, near + 1, corner) - at(tube, near, corner), 4.5, 1.5 + 1e-6);
                for (int wall = 0; wall < 4; ++wall) {
                    const double here = at(tube, wall, corner);
                    ASSERT_NEAR(here, tube % 3 < 2 && corner % 2 == 1 ? at(tube + 1, wall, corner - 1) : here,
                                0.5 + 1e-6);
                    ASSERT_NEAR(here, tube < 3 && corner >= 2 ? at(tube + 3, wall, corner - 2) : here, 0.5 + 1e-6);
                }
            }
        }
        const std::array corner{Linkage::corner_of(random.below(12), random.below(2), random.below(4))};
        ASSERT_FALSE(linkage.plan_move(corner, random.uniform(-3, 3), move % 2 == 0).empty());
        linkage.make_planned_move();
    }
}

// When time runs out, the polisher moves nothing, and the verifier is all that keeps such stopes apart.
TEST_P(Search, StopesThatWereVerifiedApartAreJudgedAgainTogether) {
    Slices together;
    for (const double near_wall : {12.0, 13.0}) {
        Slices alone{stope_at(near_wall, 5, 1)};
        verify(tubes[0], alone);
        ASSERT_EQ(alone.size(), 1U);
        together.push_back(alone[0]);
    }
    ASSERT_LT(tubes[0].clearance(together[0], together[1]), 0);
    verify(tubes[0], together);
    ASSERT_FALSE(together.empty());
    EXPECT_TRUE(together.size() == 1 || tubes[0].clearance(together[0], together[1]) > 2 - 1e-6);
}

INSTANTIATE_TEST_SUITE_P(WithAndWithoutLimits, Search, testing::Bool());

}  // namespace
}  // namespace stopewright::test
