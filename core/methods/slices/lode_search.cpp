// Anneals lodes from several starts, and then the best of them at length.
#include <map>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "core/methods/slices/lodes.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

// The sizes of things in a sheet, in which the search's own constants are given.
struct Scale {
    double stope = 0;   // the mean value of a free stope
    double corner = 0;  // what moving one of its corners by a metre changes that by
    Interval width;
};

// Where the free stopes lie at each point of the grid, and how much they are worth there.
struct Lie {
    Grid<double> middle, weight;
};

Lie lie_of(const Sheet& sheet, std::span<const TubePlace> places, std::span<const Slices> free) {
    Lie lie{Grid<double>(sheet.points()), Grid<double>(sheet.points())};
    for (const std::size_t n : sheet.tubes) {
        for (const Slice& slice : free[n]) {
            for (int corner = 0; corner < 4; ++corner) {
                const Cell point = sheet.square_of(places[n]) + Cell{corner % 2, corner / 2, 0};
                lie.middle[point] += slice.value * (slice.walls[0][corner] + slice.walls[1][corner]) / 2;
                lie.weight[point] += slice.value;
            }
        }
    }
    for_each_cell(lie.middle.all(), [&](Cell c) { lie.middle[c] /= std::max(lie.weight[c], 1e-30); });
    return lie;
}

// The most that a guide moves across strike for each metre along it and up. It stays well within the rules, to leave
// the lodes room to bend.
std::array<double, 2> steepest_guide(const SliceRules& rules) {
    constexpr double share = 0.8;
    if (rules.is_flat())
        return {share * rules.strike_slope() / std::sqrt(2), share * rules.strike_slope() / std::sqrt(2)};
    return {share * rules.strike_slope(),
            share / std::tan(radians(std::max(rules.footwall_dip, rules.hangingwall_dip)))};
}

// The plane of least squares through the free stopes, with `share` of its slopes.
Grid<double> plane_guide(const Sheet& sheet, const Lie& lie, const SliceRules& rules, double share) {
    const auto place = [&](Cell c) { return Vec3{sheet.along[c[0]], sheet.up[c[1]], lie.middle[c]}; };
    double total = 0;
    Vec3 mean, with_along, with_up;
    for_each_cell(lie.middle.all(), [&](Cell c) {
        total += lie.weight[c];
        mean += place(c) * lie.weight[c];
    });
    mean = mean * (1 / total);
    for_each_cell(lie.middle.all(), [&](Cell c) {
        const Vec3 off = place(c) - mean;
        with_along += off * (off.x * lie.weight[c]);
        with_up += off * (off.y * lie.weight[c]);
    });
    const double determinant = with_along.x * with_up.y - with_along.y * with_up.x;
    const auto [most_along, most_up] = steepest_guide(rules);
    const double along =
        std::clamp((with_along.z * with_up.y - with_up.z * with_along.y) / determinant, -most_along, most_along);
    const double up =
        std::clamp((with_up.z * with_along.x - with_along.z * with_up.x) / determinant, -most_up, most_up);
    Grid<double> guide(sheet.points());
    for_each_cell(guide.all(), [&](Cell c) {
        guide[c] = mean.z + share * (along * (place(c).x - mean.x) + up * (place(c).y - mean.y));
    });
    return guide;
}

// A smooth surface that follows the free stopes round folds, as far as the angles allow.
Grid<double> bent_guide(const Sheet& sheet, const Lie& lie, const SliceRules& rules) {
    constexpr int passes = 300;
    Grid<double> guide = plane_guide(sheet, lie, rules, 1);
    const std::array<double, 2> steepest = steepest_guide(rules);
    const double heaviest = std::ranges::max(lie.weight.cells);
    for (int pass = 0; pass < passes; ++pass) {
        const double pull = 0.3 * (1 - (pass + 1.0) / passes);
        for_each_cell(guide.all(), [&](Cell c) {
            guide[c] += pull * std::sqrt(lie.weight[c] / heaviest) * (lie.middle[c] - guide[c]);
        });
        for_each_cell(guide.all(), [&](Cell c) {
            for (const int axis : {0, 1}) {
                const Cell next = moved(c, axis, 1);
                if (!guide.all().holds(next)) continue;
                const std::vector<double>& lines = axis == 0 ? sheet.along : sheet.up;
                const double most = steepest[axis] * (lines[next[axis]] - lines[c[axis]]),
                             rise = guide[next] - guide[c];
                const double excess = (rise - std::clamp(rise, -most, most)) / 2;
                guide[c] += excess;
                guide[next] -= excess;
            }
        });
        for_each_cell(sheet.tubes_in.all(), [&](Cell c) {
            const std::array<Cell, 4> corners{c, c + Cell{1, 1, 0}, c + Cell{1, 0, 0}, c + Cell{0, 1, 0}};
            const double warp = guide[corners[0]] + guide[corners[1]] - guide[corners[2]] - guide[corners[3]];
            for (int n = 0; n < 4; ++n) guide[corners[n]] -= (n < 2 ? warp : -warp) / 8;
        });
    }
    return guide;
}

// How far from the guide the sheet's ore lies.
Interval reach_from(const Sheet& sheet, const Grid<double>& guide) {
    Interval reach{infinity, -infinity};
    for_each_cell(sheet.tubes_in.all(), [&](Cell c) {
        for (const Tube* tube : sheet.tubes_in[c])
            reach = {std::min(reach.low, tube->ore().low - guide[c]),
                     std::max(reach.high, tube->ore().high - guide[c])};
    });
    return reach;
}

// One run of annealing. Each figure goes from its first value to its last by equal ratios.
struct Cooling {
    int sweeps = 0;    // in each, every lode near ore has one move tried at every point
    Interval heat;     // in stopes
    Interval penalty;  // in corners
    Interval leak;
};

// A trial stays cool, so that it tells the starts apart. The long run is warm enough at first for a pillar to move.
constexpr Cooling trial{120, {0.01, 0.002}, {1, 30}, {0.1, 0.03}};
constexpr Cooling at_length{1000, {0.03, 0.0005}, {2, 200}, {0.1, 0.03}};

// Lodes that are stopped while warm break their rules and are lost, so a run that falls well behind the clock skips
// stages, and still ends cold.
int stage_in_time(int stage, int stages, const Watch& watch) {
    constexpr double grace = 0.2, end = 0.95;  // shares of the time
    if (watch.expired()) return stages - 1;
    const double share = std::clamp((watch.clock.seconds() / watch.time_limit_s - grace) / (end - grace), 0.0, 1.0);
    const int due = static_cast<int>(share * (stages - 1));
    if (due > stage) *watch.hurried = true;
    return std::max(stage, due);
}

class Annealer {
public:
    Annealer(const Sheet& sheet, const Scale& scale, Lodes& lodes, Random random)
        : points_{{}, sheet.points()}, scale_(scale), lodes_(lodes), random_(random) {}

    void run(const Cooling& cooling, const Watch& watch) {
        constexpr int sweeps_in_a_stage = 10;  // between two changes of the terms, each of which scores every stope
        const int stages = std::max(2, cooling.sweeps / sweeps_in_a_stage);
        constexpr int exact_stages = 8;  // the last ones, which start from exact values; before them, every tenth does
        constexpr double bend = 0.003;   // in corners: only enough to choose between shapes that are worth the same
        const Watch own = watch.step(1);
        for (int stage = 0; stage < stages; ++stage) {
            stage = stage_in_time(stage, stages, own);
            const auto now = [&](Interval range) {
                return range.low * std::pow(range.high / range.low, stage / (stages - 1.0));
            };
            const double leak = stage + 1 == stages ? 0 : now(cooling.leak);
            if (stage >= stages - exact_stages || stage % 10 == 9) lodes_.correct();
            lodes_.score_by({now(cooling.penalty) * scale_.corner, leak, scale_.stope, bend * scale_.corner});
            std::vector<Cell> posts;
            for_each_cell({{}, moved(points_.high, 2, lodes_.count() - 1)}, [&](Cell c) {
                if (lodes_.is_near_ore({c[0], c[1], 0}, c[2])) posts.push_back(c);
            });
            const double heat = now(cooling.heat) * scale_.stope;
            for (int sweep = 0; sweep < sweeps_in_a_stage && !watch.expired(); sweep += sweeps_in_a_visit)
                for (std::size_t first = 0; first < posts.size(); first += posts_in_a_visit)
                    visit(std::span(posts).subspan(first, std::min(posts_in_a_visit, posts.size() - first)), heat);
        }
    }

private:
    // The rays of a few tubes fit in the cache, and those of a sheet do not.
    static constexpr int sweeps_in_a_visit = 5;
    static constexpr std::size_t posts_in_a_visit = 16;

    void visit(std::span<const Cell> posts, double heat) {
        for (int sweep = 0; sweep < sweeps_in_a_visit; ++sweep)
            for (const Cell post : posts) try_one(post, heat);
    }

    // Mostly one point. Where angles bind, no point can move alone, so some moves take an edge, a square or more.
    CellBox points_around(Cell post) {
        constexpr double many = 0.3;
        Cell size{1, 1, 1};
        if (random_.uniform() < many) size = {random_.between(1, 3), random_.between(1, 2), 1};
        const Cell low{post[0] - random_.below(size[0]), post[1] - random_.below(size[1]), 0};
        return common({low, low + size}, points_);
    }

    void try_one(Cell post, double heat) {
        const int near = 2 * post[2];
        const int kind = random_.below(4);  // its near wall, its far wall, both, or the pillar after it
        const int first = near + kind % 2, last = std::min(2 * lodes_.count() - 1, first + kind / 2);
        const double longest = scale_.width.high / 2, shortest = std::min(longest / 4, heat / scale_.corner);
        const double by = shortest * std::pow(longest / shortest, random_.uniform()) * (random_.below(2) == 0 ? 1 : -1);
        const CellBox points = points_around(post);
        lodes_.try_move(points, first, last, by, heat * std::log(1 - random_.uniform()));
    }

    CellBox points_;
    const Scale& scale_;
    Lodes& lodes_;
    Random random_;
};

// Wide lodes lose the least to pillars. Where those are thin, narrower ones follow oblique ore in finer steps, and
// annealing cannot make more lodes than it starts with.
double starting_width(Interval allowed, double pillar) {
    constexpr double thin = 0.15;  // of the greatest width
    return std::lerp((allowed.low + allowed.high) / 2, allowed.high, std::min(1.0, pillar / (thin * allowed.high)));
}

Scale scale_of(const Sheet& sheet, std::span<const Slices> free, const SliceRules& rules) {
    double value = 0, width = 0, count = 0;
    for (const std::size_t n : sheet.tubes) {
        for (const Slice& slice : free[n]) {
            value += slice.value;
            width += slice.walls[1].centre() - slice.walls[0].centre();
            ++count;
        }
    }
    return {value / count, value / width / 4, rules.any_width()};
}

}  // namespace

std::vector<Slices> design_lodes(const Sheet& sheet, std::span<const TubePlace> places,
                                 std::span<const std::optional<Tube>> tubes, std::span<const Slices> free,
                                 const Watch& watch) {
    const SliceRules& rules = tubes[sheet.tubes[0]]->rules();
    const Scale scale = scale_of(sheet, free, rules);
    const Lie lie = lie_of(sheet, places, free);
    const double pillar = rules.pillar[rules.across_axis], width = starting_width(scale.width, pillar);
    std::vector<Lodes> starts;
    for (Grid<double> guide :
         {bent_guide(sheet, lie, rules), plane_guide(sheet, lie, rules, 1), plane_guide(sheet, lie, rules, 0)}) {
        // With a lode on the guide, and with a pillar on it.
        for (const double shift : {-width / 2, (width + pillar) / 2}) {
            for (double& place : guide.cells) place += shift;
            starts.emplace_back(sheet, rules, guide, reach_from(sheet, guide), width);
        }
    }
    const auto anneal_all = [&](Cooling cooling, int stream, const Watch& until) {
        // More lodes have fewer sweeps, for the same work.
        cooling.sweeps = static_cast<int>(cooling.sweeps * (width + pillar) / (scale.width.high + pillar));
        in_parallel(starts.size(), [&](std::size_t n) {
            Annealer(sheet, scale, starts[n], Random(watch.seed, stream + n)).run(cooling, until);
        });
        std::ranges::stable_sort(starts, std::greater(), &Lodes::score);
    };
    anneal_all(trial, 0, watch.step(0.4));
    starts.erase(starts.begin() + 2, starts.end());
    anneal_all(at_length, 100, watch);

    std::map<const Tube*, Slices> found;
    starts[0].for_each_stope([&](const Tube& tube, const Slice& slice) { found[&tube].push_back(slice); });
    std::vector<Slices> slices;
    for (const std::size_t n : sheet.tubes) slices.push_back(std::move(found[&*tubes[n]]));
    return slices;
}

}  // namespace stopewright::slices
