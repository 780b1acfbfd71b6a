#include "core/methods/slices/meeting/lodes.h"

#include "core/foundation/base/disjoint_sets.h"

namespace stopewright::slices {
namespace {

// The points at which the corners of a sheet's tubes meet, with the pillars between them closed up.
class SheetPoints {
public:
    SheetPoints(const Sheet& sheet, const SheetStopes& free) : sheet_(sheet), of_tube_(sheet.size()) {
        DisjointSets same(std::size_t{4} * sheet.size());
        for (int tube = 0; tube < sheet.size(); ++tube)
            for (const int other : sheet.beside[tube]) join_corners(tube, other, same);
        std::vector<int> point_of_set(std::size_t{4} * sheet.size(), -1);
        for (int tube = 0; tube < sheet.size(); ++tube) {
            for (int corner = 0; corner < 4; ++corner) {
                int& point = point_of_set[same.find(4 * tube + corner)];
                if (point < 0) {
                    point = static_cast<int>(points.size());
                    points.push_back({place_of(tube, corner)});
                }
                of_tube_[tube][corner] = point;
            }
        }
        weigh(free);
    }

    struct Point {
        std::array<double, 2> place{};  // along and up
        double across = 0, weight = 0;  // where the free stopes lie, and what they are worth
    };
    std::vector<Point> points;

    const std::array<int, 4>& of_tube(int tube) const { return of_tube_[tube]; }

private:
    std::array<double, 2> place_of(int tube, int corner) const {
        const SliceRules& rules = sheet_.rules();
        const Face& face = sheet_.tubes[tube]->face(0);
        return {corner % 2 == 0 ? face.u.low : face.u.high + rules.pillar[rules.strike_axis],
                corner < 2 ? face.v.low : face.v.high + rules.pillar[rules.up_axis]};
    }

    void join_corners(int tube, int other, DisjointSets& same) const {
        const Face& face = sheet_.tubes[tube]->face(0);
        const double near_enough = std::min(face.u.length(), face.v.length()) / 8;
        for (int own = 0; own < 4; ++own) {
            for (int theirs = 0; theirs < 4; ++theirs) {
                const std::array<double, 2> here = place_of(tube, own), there = place_of(other, theirs);
                if (std::hypot(here[0] - there[0], here[1] - there[1]) < near_enough)
                    same.join(4 * tube + own, 4 * other + theirs);
            }
        }
    }

    void weigh(const SheetStopes& free) {
        for (int tube = 0; tube < sheet_.size(); ++tube) {
            for (const Slice& slice : free[tube]) {
                for (int corner = 0; corner < 4; ++corner) {
                    Point& point = points[of_tube_[tube][corner]];
                    point.across += slice.value * (slice.walls[near_side][corner] + slice.walls[far_side][corner]) / 2;
                    point.weight += slice.value;
                }
            }
        }
        for (Point& point : points)
            if (point.weight > 0) point.across /= point.weight;
    }

    const Sheet& sheet_;
    std::vector<std::array<int, 4>> of_tube_;
};

// Where a surface lies across strike, at each of a sheet's points.
using Guide = std::vector<double>;

// The most that a guide moves across strike for each metre along it and up. It stays well within the rules, to leave
// the lodes room to bend.
std::array<double, 2> steepest_guide(const Sheet& sheet) {
    constexpr double share = 0.8;
    const SliceRules& rules = sheet.rules();
    std::array<double, 2> slopes{rules.strike_slope() / std::sqrt(2), rules.strike_slope() / std::sqrt(2)};
    if (!rules.is_flat())
        slopes = {rules.strike_slope(), 1 / std::tan(radians(std::max(rules.footwall_dip, rules.hangingwall_dip)))};
    // A wall must also make up what the guide moves over the pillar after it.
    const Face& face = sheet.tubes[0]->face(0);
    return {share * slopes[0] * face.u.length() / (face.u.length() + rules.pillar[rules.strike_axis]),
            share * slopes[1] * face.v.length() / (face.v.length() + rules.pillar[rules.up_axis])};
}

// The plane of least squares through the free stopes, with these shares of its slopes along and up.
Guide plane_guide(const Sheet& sheet, const SheetPoints& grid, std::array<double, 2> shares) {
    const auto position = [](const SheetPoints::Point& point) {
        return Vec3{point.place[0], point.place[1], point.across};
    };
    double total = 0;
    Vec3 mean, with_along, with_up;
    for (const SheetPoints::Point& point : grid.points) {
        total += point.weight;
        mean += position(point) * point.weight;
    }
    mean = mean * (1 / total);
    for (const SheetPoints::Point& point : grid.points) {
        const Vec3 off = position(point) - mean;
        with_along += off * (off.x * point.weight);
        with_up += off * (off.y * point.weight);
    }
    const double determinant = with_along.x * with_up.y - with_along.y * with_up.x;
    const auto [most_along, most_up] = steepest_guide(sheet);
    const double along =
        std::clamp((with_along.z * with_up.y - with_up.z * with_along.y) / determinant, -most_along, most_along);
    const double up =
        std::clamp((with_up.z * with_along.x - with_along.z * with_up.x) / determinant, -most_up, most_up);
    Guide guide;
    for (const SheetPoints::Point& point : grid.points)
        guide.push_back(mean.z + shares[0] * along * (point.place[0] - mean.x) +
                        shares[1] * up * (point.place[1] - mean.y));
    return guide;
}

// A smooth surface that follows the free stopes round folds, as far as the angles allow. It is pulled towards them,
// ever more weakly, and in between each tube is flattened.
Guide bent_guide(const Sheet& sheet, const SheetPoints& grid) {
    constexpr int passes = 300;
    constexpr double first_pull = 0.3;
    Guide guide = plane_guide(sheet, grid, {1, 1});
    const std::array<double, 2> steepest = steepest_guide(sheet);
    const double heaviest = std::ranges::max(grid.points, {}, &SheetPoints::Point::weight).weight;
    const auto flatten_edge = [&](int from, int to, int way) {
        const double most = steepest[way] * std::abs(grid.points[to].place[way] - grid.points[from].place[way]);
        const double rise = guide[to] - guide[from], excess = rise - std::clamp(rise, -most, most);
        guide[from] += excess / 2;
        guide[to] -= excess / 2;
    };
    for (int pass = 0; pass < passes; ++pass) {
        const double pull = first_pull * (1 - (pass + 1.0) / passes);
        for (std::size_t n = 0; n < guide.size(); ++n)
            guide[n] += pull * std::sqrt(grid.points[n].weight / heaviest) * (grid.points[n].across - guide[n]);
        for (int tube = 0; tube < sheet.size(); ++tube) {
            const auto [floor_start, floor_end, back_start, back_end] = grid.of_tube(tube);
            flatten_edge(floor_start, floor_end, along_strike);
            flatten_edge(back_start, back_end, along_strike);
            flatten_edge(floor_start, back_start, up_the_side);
            flatten_edge(floor_end, back_end, up_the_side);
            const double warp = guide[floor_start] + guide[back_end] - guide[floor_end] - guide[back_start];
            for (const int point : {floor_start, back_end}) guide[point] -= warp / 8;
            for (const int point : {floor_end, back_start}) guide[point] += warp / 8;
        }
    }
    return guide;
}

// Parallel lodes. One has its near wall `shift` beyond the guide.
struct LodePattern {
    double width = 0, gap = 0, shift = 0;
    bool shares_walls = false;
};

SheetStopes lodes_along(const Sheet& sheet, const SheetPoints& grid, const Guide& guide, LodePattern pattern) {
    const double pitch = pattern.width + pattern.gap, margin = pattern.width / 2;
    SheetStopes stopes(sheet.size());
    for (int number = 0; number < sheet.size(); ++number) {
        const Tube& tube = *sheet.tubes[number];
        Wall on_guide;
        for (int corner = 0; corner < 4; ++corner)
            on_guide[corner] = guide[grid.of_tube(number)[corner]] + pattern.shift;
        const double centre = tube.face(0).mean_of(on_guide);
        const Interval ore = tube.place().ore;
        const int first = static_cast<int>(std::ceil((ore.low - margin - pattern.width - centre) / pitch));
        const int last = static_cast<int>(std::floor((ore.high + margin - centre) / pitch));
        for (int lode = first; lode <= last; ++lode) {
            Slice& slice = stopes[number].emplace_back(Slice{.walls = {on_guide, on_guide}, .zone = tube.zones()[0]});
            for (int corner = 0; corner < 4; ++corner) {
                slice.walls[near_side][corner] += lode * pitch;
                slice.walls[far_side][corner] += lode * pitch + pattern.width;
            }
            if (pattern.shares_walls) slice.is_shared = {lode > first, lode < last};
        }
    }
    return stopes;
}

// Wide lodes lose the least to pillars. Where those are thin, narrower ones follow oblique ore in finer steps, and
// annealing cannot make more lodes than it starts with. The share is of the way from the least width to the greatest.
double starting_width(Interval allowed, double pillar, double share_if_no_pillar) {
    constexpr double thin = 0.15;  // of the greatest width
    const double share = std::lerp(share_if_no_pillar, 1.0, std::min(1.0, pillar / (thin * allowed.high)));
    return std::lerp(allowed.low, allowed.high, share);
}

// The widths that a wall along the strike may have, in the zone where the free stopes are worth the most.
Interval usual_widths(const Sheet& sheet, const SheetStopes& free) {
    const SliceRules& rules = sheet.rules();
    std::vector<double> value_in_zone(rules.widths.size());
    for (const Slices& slices : free)
        for (const Slice& slice : slices) value_in_zone[slice.zone] += slice.value;
    const auto zone = static_cast<int>(std::ranges::max_element(value_in_zone) - value_in_zone.begin());
    Interval widths = rules.diluted_width(zone, {});
    if (rules.shaping.true_width) {
        const double skins = rules.skins.on_both_walls(zone, {});
        widths.high = std::clamp(rules.local.by_zone[zone][limit::most_width] + skins, widths.low, widths.high);
    }
    return widths;
}

}  // namespace

std::vector<SheetStopes> lode_starts(const Sheet& sheet, const SheetStopes& free) {
    const SheetPoints grid(sheet, free);
    const Interval widths = usual_widths(sheet, free);
    const double pillar = sheet.rules().pillar_across();
    constexpr double wide_share = 0.4, narrow_share = 0.2;
    const double wide = starting_width(widths, pillar, wide_share),
                 narrow = starting_width(widths, pillar, narrow_share);
    std::vector<SheetStopes> starts;
    for (const Guide& guide :
         {bent_guide(sheet, grid), plane_guide(sheet, grid, {1, 1}), plane_guide(sheet, grid, {0, 0})}) {
        starts.push_back(lodes_along(sheet, grid, guide, {.width = wide, .gap = pillar, .shift = -wide / 2}));
        starts.push_back(lodes_along(sheet, grid, guide, {.width = narrow, .gap = pillar, .shift = pillar / 2}));
    }
    if (!sheet.rules().shares_walls()) return starts;
    const Guide upright = plane_guide(sheet, grid, {1, 0});
    const double panel = starting_width(widths, 0, wide_share);
    for (const double shift : {-panel / 2, 0.0})
        starts.push_back(lodes_along(sheet, grid, upright, {.width = panel, .shift = shift, .shares_walls = true}));
    return starts;
}

}  // namespace stopewright::slices
