// A bound that holds for every shape of wall.
//
// Each ray across strike is solved alone, keeping only the widths and the pillar, and one tie to the other rays:
// a stope spans its whole face, so all the rays of a face pass through the same number of stopes. Rays are cut at the
// rows' own faces, and each cell takes the richest rock in it, so the bound is on the rows and not on an average.
#include <map>
#include <set>
#include <utility>

#include "core/methods/slices/bound/prove_tube.h"
#include "core/methods/slices/tube_rock.h"

namespace stopewright::slices {
namespace {

constexpr double forbidden = -1e30;

// The faces of the paying rows, thinned or filled in to a useful number, and the tube's middle.
std::vector<double> ray_planes(const Site& site, const TubePlace& place, int axis) {
    constexpr int most = 24;
    const double low = place.reach().low[axis], high = place.reach().high[axis];
    if (!site.model_to_framework.is_unturned()) return even_planes(low, high, most);
    std::set<double> faces{low, (low + high) / 2, high};
    for (const std::uint32_t row : place.rows) {
        if (!site.could_pay(row)) continue;
        const Box block = site.reach_of(row);
        for (const double at : {block.low[axis], block.high[axis]}) {
            if (at <= low || at >= high) continue;
            if (*faces.lower_bound(at - 1e-6) > at + 1e-6) faces.insert(at);
        }
        if (faces.size() > most + 1) return even_planes(low, high, most);
    }
    return {faces.begin(), faces.end()};
}

// For each cell, the most that a unit of volume anywhere in it is worth.
Grid<double> richest_rock(const Site& site, const Lattice& lattice, const Rows& rows, double& paying_value) {
    Grid<double> richest(lattice.shape(), forbidden), filled(lattice.shape());
    const LatticeCutter cutter(lattice, site.model_to_framework);
    double cheapest_fill = infinity;
    for (const PlacedZone& zone : site.zones) cheapest_fill = std::min(cheapest_fill, zone.limits.fill_cost);
    for (const std::uint32_t row : rows) {
        const double per_tonne = site.best_value_per_tonne(row, site.rock.charge_in_value(row));
        const double after_fill = per_tonne * site.rock.density(row) - cheapest_fill;
        const double per_volume = site.bars_row(row) ? forbidden : after_fill;
        cutter.cut(site.block(row), richest.all(), [&](Cell c, double volume, Vec3) {
            filled[c] += volume;
            paying_value += std::max(0.0, per_volume) * volume;
            if (volume > 1e-7 * lattice.box(c).volume()) richest[c] = std::max(richest[c], per_volume);
        });
    }
    double waste = forbidden;
    for (const PlacedZone& zone : site.zones)
        waste = std::max(waste,
                         zone.limits.rock_value(site.rock.piece(
                             Rock::missing, 1, site.framework.to_world.placement().bounds(lattice.bounds()).high.z)));
    for_each_cell(richest.all(), [&](Cell c) {
        const Box box = lattice.box(c);
        if (filled[c] < box.volume() * (1 - 1e-7)) richest[c] = std::max(richest[c], waste);
        // A stope may hold a sliver of barred ground that only rounding put in its way.
        const bool is_sliver = std::min({box.size().x, box.size().y, box.size().z}) < 3 * PlacedRegion::rounding;
        if (richest[c] > 0 && !is_sliver &&
            (std::ranges::any_of(site.exclude,
                                 [&](const PlacedRegion& r) { return !r.is_of_rows() && r.covers(box); }) ||
             std::ranges::any_of(site.include,
                                 [&](const PlacedRegion& r) { return !r.is_of_rows() && r.volume_in(box) == 0; })))
            richest[c] = forbidden;
    });
    return richest;
}

struct Spacing {
    int narrowest = 0, widest = 0, pillar = 0;  // in cells, each rounded the generous way
};

// For each k below `counts`, the most that exactly k stopes can take from one ray.
std::vector<double> best_by_count(const std::vector<double>& cells, Spacing spacing, std::size_t counts) {
    std::vector<double> totals(counts);
    const int count = static_cast<int>(cells.size());
    std::vector<double> sums(count + 1), best(count + 1), start(count + 1);
    std::vector<int> open_from(count + 1), window(count + 1);
    for (int n = 0; n < count; ++n) {
        sums[n + 1] = sums[n] + (cells[n] == forbidden ? 0 : cells[n]);
        open_from[n + 1] = cells[n] == forbidden ? n + 1 : open_from[n];
    }
    for (std::size_t k = 1; k < totals.size(); ++k) {
        for (int near = 0; near <= count; ++near)
            start[near] = (k == 1 ? 0 : near >= spacing.pillar ? best[near - spacing.pillar] : -infinity) - sums[near];
        std::ranges::fill(best, -infinity);
        for (int far = spacing.narrowest, head = 0, tail = 0; far <= count; ++far) {
            while (tail > head && start[window[tail - 1]] <= start[far - spacing.narrowest]) --tail;
            window[tail++] = far - spacing.narrowest;
            while (head < tail && window[head] < std::max(far - spacing.widest, open_from[far])) ++head;
            best[far] = std::max(far > 0 ? best[far - 1] : -infinity,
                                 head < tail ? start[window[head]] + sums[far] : -infinity);
        }
        totals[k] = best[count];
    }
    return totals;
}

}  // namespace

double ray_bound(const Site& site, const SliceRules& rules, const TubePlace& place, const Watch& watch) {
    if (place.is_too_open) return 0;
    const int u = rules.strike_axis, v = rules.up_axis, w = rules.across_axis;
    const int cells = static_cast<int>(std::lround(place.box.size()[w] / step_across(site, rules)));
    const double step = place.box.size()[w] / cells;
    Lattice lattice;
    lattice.planes[u] = ray_planes(site, place, u);
    lattice.planes[v] = ray_planes(site, place, v);
    lattice.planes[w] = even_planes(place.box.low[w], place.box.high[w], cells);
    double paying_value = 0;
    std::optional<Shear> shear;
    if (place.elevations) {
        constexpr int sloping_rows = 60;  // each takes the richest rock that it passes, so they must be thin
        std::vector<double> layers =
            std::exchange(lattice.planes[v], even_planes(place.box.low[v], place.box.high[v], sloping_rows));
        shear.emplace(place, u, lattice, std::move(layers));
    }
    Grid<double> richest = richest_rock(site, shear ? shear->ground() : lattice, place.rows, paying_value);
    if (shear) richest = shear->greatest(richest);

    const auto in_cells = [&](double length) { return std::min<double>(length / step, cells + 1); };
    const Spacing spacing{static_cast<int>(in_cells(rules.any_width().low) + 1e-9),
                          static_cast<int>(std::ceil(in_cells(rules.any_width().high) - 1e-9)),
                          static_cast<int>(in_cells(rules.pillar[w]) + 1e-9)};
    if (spacing.narrowest + spacing.pillar == 0) return paying_value;
    const bool splits_u = std::ranges::any_of(rules.parts, [](const Portion& p) { return p.u1 - p.u0 == 1; });
    const bool splits_v = std::ranges::any_of(rules.parts, [](const Portion& p) { return p.v1 - p.v0 == 1; });
    std::vector totals(4, std::vector<double>((cells + spacing.pillar) / (spacing.narrowest + spacing.pillar) + 1));
    std::vector<double> ray(cells);
    std::map<std::vector<double>, std::vector<double>> solved;  // large blocks and barren ground make many rays alike
    for_each_cell({{}, moved(richest.shape, w, 1 - cells)}, [&](Cell c) {
        if (watch.expired()) return;
        const Box first = lattice.box(c);
        const double volume = first.volume() * (shear ? shear->stretch(c[u]) : 1);
        for (int n = 0; n < cells; ++n) ray[n] = richest[moved(c, w, n)];
        std::vector<double>& best = solved[ray];
        if (best.empty()) best = best_by_count(ray, spacing, totals[0].size());
        const Vec3 offset = first.centre() - place.box.centre();
        std::vector<double>& quarter =
            totals[(splits_u && offset[u] > 0 ? 1 : 0) + (splits_v && offset[v] > 0 ? 2 : 0)];
        for (std::size_t k = 0; k < best.size(); ++k) quarter[k] += best[k] * volume;
    });
    if (watch.expired()) return paying_value;
    // A stope bears its fixed cost once, however many quarters it spans.
    const double fixed_cost =
        std::ranges::min(site.zones, {}, [](const PlacedZone& z) { return z.limits.fixed_cost; }).limits.fixed_cost /
        (splits_u ? 2 : 1) / (splits_v ? 2 : 1);
    double bound = 0;
    for (std::vector<double>& quarter : totals) {
        for (std::size_t k = 0; k < quarter.size(); ++k) quarter[k] -= static_cast<double>(k) * fixed_cost;
        bound += std::ranges::max(quarter);
    }
    return std::min(bound, paying_value);
}

}  // namespace stopewright::slices
