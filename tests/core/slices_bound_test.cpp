// The bound on sloping walls, on small tubes. STOPEWRIGHT_SEEDS multiplies their number.
#include <gtest/gtest.h>

#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/methods/slices/bound/wall_worth.h"
#include "support/small_tube.h"

namespace stopewright::test {
namespace {

using namespace slices;

// The one tube of a problem, as the bound sees it.
struct Seen {
    Seen(const Problem& problem, const Site& on_site, const Box& box) : site(on_site) {
        const auto& method = std::get<SliceMethod>(problem.method());
        rules.widths = {{method.width.min, method.width.max}};
        rules.pillar = as_vector(problem.rules().pillar);
        rules.footwall_dip = method.min_dip.footwall;
        rules.hangingwall_dip = method.min_dip.hangingwall;
        rules.strike_angle = method.max_strike_angle;
        place = {.box = box, .rows = rows_in(site, {box})[0], .ore = {box.low.y, box.high.y}};
        terms.emplace(site, rules, place);
    }

    std::optional<CornerLattice> lattice(double pitch) const { return CornerLattice::near_pitch(*terms, pitch, {}); }

    std::array<WallWorth, 2> worth(const CornerLattice& on, const WallBoxes& boxes, const Valuing& valuing) const {
        const Ground ground(*terms);
        return {WallWorth(on, 0, boxes, valuing, ground, {}), WallWorth(on, 1, boxes, valuing, ground, {})};
    }

    const Site& site;
    SliceRules rules;
    TubePlace place;
    std::optional<Terms> terms;
};

const Box whole_tube{{}, {SmallTube::along, SmallTube::length, SmallTube::up}};

Raising any_raising(Random& random) { return random.uniform() < 0.5 ? Raising::evenly : Raising::keeping_peaks_low; }

// The mean, over the random length that is added to every corner before it is rounded down.
double mean_over_roundings(const CornerLattice& lattice, int side, const WallWorth& worth, const Drafted& stope) {
    std::array<double, 4> pitches{};
    std::vector<double> changes{0, 1};
    for (int n = 0; n < 4; ++n) {
        pitches[n] = (stope.walls[side][n] - lattice.depth(side, 0)) / lattice.pitch();
        changes.push_back(std::ceil(pitches[n]) - pitches[n]);
    }
    std::ranges::sort(changes);
    double mean = 0;
    for (std::size_t n = 0; n + 1 < changes.size(); ++n) {
        if (changes[n + 1] - changes[n] < 1e-9) continue;
        const auto rounded = [&](int corner) {
            return static_cast<int>(pitches[corner] + (changes[n] + changes[n + 1]) / 2);
        };
        const BothDiagonals walls = worth.at(rounded(0));
        const WallBlock& block = walls[stope.flipped[side] ? 1 : 0];
        const Cell c{rounded(1), rounded(2), rounded(3)};
        if (common(block.box(), {c, c + Cell{1, 1, 1}}).empty()) return -infinity;
        mean += (changes[n + 1] - changes[n]) * *block.at(c[0], c[1], c[2]);
    }
    return mean;
}

// The step on which the whole proof rests. The rows are clipped exactly, also where the model is turned or tilted.
TEST(SlicesBound, AStopeIsWorthNoMoreThanTheMeanOfItsRoundings) {
    double excess = 0, stopes = 0;
    for (int seed = 0; seed < seeds(150); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const SmallTube tube(random);
        Draw draw = tube.draw();
        draw.rules.exclude.clear();
        draw.rules.fixed_cost = 0;
        if (seed % 3 == 1) draw.economics.cost_per_depth = 0.2;
        const Problem problem = draw.problem();
        // The rock is turned about the tube's middle. Barred points have no price here, so its frame does not count.
        Site site = problem.site();
        const Turns turns{
            {seed % 3 == 0 ? 0 : random.uniform(-30, 30), seed % 3 == 2 ? random.uniform(-30, 30) : 0, 0}};
        const Placement turned = placed(turns, whole_tube.centre(), whole_tube.centre());
        site.model_to_framework = ModelToFramework(turned);
        site.model_to_world = ModelToWorld(turned);
        const Seen seen(problem, site, whole_tube);
        const std::optional<CornerLattice> lattice = seen.lattice(random.uniform(0.3, 1.1));
        const WallBoxes boxes = lattice->all_walls();
        const std::array worth = seen.worth(*lattice, boxes, {.raising = any_raising(random)});
        for (int n = 0; n < 40; ++n) {
            const Drafted stope = tube.any_stope(random);
            const double exact =
                contents_of(site, coordinates(SmallTube::solid_of(stope).solid), seen.place.rows).value;
            if (exact <= 0) continue;
            const double mean =
                mean_over_roundings(*lattice, 0, worth[0], stope) + mean_over_roundings(*lattice, 1, worth[1], stope);
            ASSERT_GE(mean, exact);
            excess += (mean - exact) / (SmallTube::along * SmallTube::up);
            ++stopes;
        }
    }
    EXPECT_GT(stopes, seeds(150) * 15);
    EXPECT_LT(excess / stopes, 7) << "which is a metre of ore, or about one pitch";
}

// What the stopes that keep every rule are worth, by the evaluation and the check.
double checked_value(const Problem& problem, const std::vector<Drafted>& drafts) {
    std::vector<Stope> kept;
    for (const Drafted& draft : drafts) {
        const Design alone = evaluate(problem, {SmallTube::solid_of(draft)});
        if (alone.faults.empty() && alone.value > 0) kept.push_back(SmallTube::solid_of(draft));
    }
    if (kept.empty()) return 0;
    const Design all = evaluate(problem, kept);
    EXPECT_EQ(in_words(all.faults), "");
    return all.value;
}

// With no layout of its own to stand on, at any prices, and again after leaving out nearly all the walls.
void expect_lattices_cover(const Problem& problem, double known, Random& random) {
    const Seen seen(problem, problem.site(), whole_tube);
    std::optional<CornerLattice> lattice = seen.lattice(random.uniform(0.6, 1.1));
    WallBoxes boxes = lattice->all_walls();
    for (int pass = 0; pass < 3; ++pass) {
        const auto any_price = [&] { return random.uniform() < 0.6 ? 0 : random.uniform(0, 3); };
        const std::array worth =
            seen.worth(*lattice, boxes, {{any_price(), any_price()}, any_raising(random), 2 * known});
        LongestPath path(lattice->rules(), boxes, [&](int side, int position) { return worth[side].at(position); });
        ASSERT_GE(path.solve(true, {}), known) << "pass " << pass;
        const WallBoxes above = path.walls_above(std::array{known * (1 - 1e-6)}, {})[0];
        const CornerLattice coarse = *std::exchange(lattice, seen.lattice(lattice->pitch() / random.uniform(1.2, 1.6)));
        boxes = lattice->walls_near(coarse, above);
    }
}

TEST(SlicesBound, IsNeverBelowAManyStartSearch) {
    const int count = seeds(200);
    std::vector<double> searched(count), solved(count), bounds(count);
    in_parallel(count, [&](std::size_t seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, 1);
        const SmallTube tube(random);
        const Problem problem = tube.draw().problem();
        searched[seed] = checked_value(problem, tube.search(random, 12));
        const Design design = solve(problem, {.gap = 0.04});
        ASSERT_EQ(in_words(design.faults), "");
        EXPECT_GE(design.proof->bound, searched[seed]);
        std::tie(solved[seed], bounds[seed]) = std::pair(design.value, design.proof->bound);
        if (const double known = std::max(searched[seed], design.value); known > 0)
            expect_lattices_cover(problem, known, random);
    });
    const auto sum = [](const std::vector<double>& values) {
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    EXPECT_GT(sum(searched), 0.9 * sum(solved)) << "the search is too weak to test anything";
    EXPECT_GT(sum(solved), 0.9 * sum(bounds));
}

}  // namespace
}  // namespace stopewright::test
