// Along any axis, a line through an envelope is a union of stope lengths, and the best such line is found exactly.
// Split each cell's value among the axes in any way: the best lines of all axes together bound every envelope.
// Moving value towards the axes that disagree tightens that, and what the axes agree on seeds a local search.
// If stopes are longer than one cell along one axis only, the first bound is the answer.
#include "core/methods/envelope/envelope.h"

#include <numeric>
#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/methods/envelope/field.h"

namespace stopewright {
namespace {

using namespace envelope;

constexpr int most_steps = 120;             // by then a step is a tenth of the first, and gains next to nothing
constexpr int steps_between_searches = 30;  // a local search costs about as much as these
constexpr double single_precision = 2e-7;   // of the shares, within which the bound and the value are one

// Marks the best cells of every line along `axis`, and returns their value.
double best_lines(const Field& field, const Grid<float>& value, const CellSet& reachable, int axis, CellSet& taken) {
    const int count = field.shape()[axis], size = field.size[axis];
    const std::size_t stride = value.index(moved({}, axis, 1));
    // ending[i] is the best with a stope that ends at i, and before[i] the best that ends no later.
    std::vector<double> sums(count + 1), ending(count + 1, -infinity), before(count + 1);
    std::vector<int> from(count + 1);
    double total = 0;
    for_each_cell({{}, moved(field.shape(), axis, 1 - count)}, [&](Cell start) {
        const std::size_t first = value.index(start);
        for (int i = 1, run = 0; i <= count; ++i) {
            run = reachable.cells[first + (i - 1) * stride] != 0 ? run + 1 : 0;
            sums[i] = sums[i - 1] + value.cells[first + (i - 1) * stride];
            taken.cells[first + (i - 1) * stride] = 0;
            ending[i] = -infinity;
            for (int j = i - size; j < i && run >= size && (axis != 2 || field.is_floor[i - size]); ++j)
                if (const double best = (j == i - size ? before[j] : ending[j]) + sums[i] - sums[j]; best > ending[i])
                    std::tie(ending[i], from[i]) = std::pair(best, j);
            before[i] = std::max(before[i - 1], ending[i]);
        }
        total += before[count];
        for (int i = count, is_joined = 0; i > 0;) {
            if (is_joined == 0 && before[i] == before[i - 1]) {
                --i;
                continue;
            }
            for (int n = from[i]; n < i; ++n) taken.cells[first + n * stride] = 1;
            is_joined = from[i] > i - size ? 1 : 0;
            i = from[i];
        }
    });
    return total;
}

// Drops a waste cell, with all the stopes over it, wherever the cells that only they cover lose money.
CellSet prune(const Field& field, const CellSet& cells, const Watch& watch) {
    CellSet positions = field.positions_within(cells);
    Grid<int> count = field.cover_count(positions);
    Grid<int> lost(field.size + field.size);
    for_each_cell(cells.all(), [&](Cell waste) {
        if (count[waste] == 0 || field.grid.value[waste] >= 0 || watch.expired()) return;
        const CellBox over = field.positions_over({waste, waste + Cell{1, 1, 1}}),
                      reach = common({over.low, waste + field.size}, cells.all());
        std::ranges::fill(lost.cells, 0);
        for_each_cell(over, [&](Cell p) {
            if (positions[p] != 0) lost.mark(field.stope_at(p - over.low), 1);
        });
        lost.accumulate();
        double value = 0;
        for_each_cell(
            reach, [&](Cell c) { value += count[c] > 0 && count[c] == lost[c - over.low] ? field.grid.value[c] : 0; });
        if (value >= 0) return;
        for_each_cell(over, [&](Cell p) { positions[p] = 0; });
        for_each_cell(reach, [&](Cell c) { count[c] -= lost[c - over.low]; });
    });
    return field.cover(positions);
}

class Search {
public:
    explicit Search(Field field) : field_(std::move(field)), best_(field_.shape()) {}

    const Field& field() const { return field_; }

    const CellSet& best() const { return best_; }
    double value() const { return value_; }

    void offer(CellSet cells) {
        if (const double value = field_.value_of(cells); value > value_)
            std::tie(value_, best_) = std::pair(value, std::move(cells));
    }
    void improve(CellSet cells, const Watch& watch) {
        for (int round = 0; round < 2; ++round) {
            if (watch.expired()) {
                if (round == 0) return;  // until they are pruned, the cells may not be a union of stopes
                break;
            }
            cells = prune(field_, cells, watch);
            if (!watch.expired()) cells = grow(field_, std::move(cells), watch);
        }
        offer(std::move(cells));
    }

    // Returns the bound.
    double tighten(const Watch& watch) {
        if (watch.expired()) return infinity;
        std::vector<int> axes;
        for (int a = 0; a < 3; ++a)
            if (field_.size[a] > 1 || (a == 2 && axes.empty())) axes.push_back(a);
        const auto count = static_cast<float>(axes.size());
        const CellSet reachable = field_.cover(field_.allowed);
        std::vector<Grid<float>> shares(axes.size(), Grid<float>(field_.shape()));
        std::vector<CellSet> taken(axes.size(), CellSet(field_.shape()));
        for (Grid<float>& share : shares)
            std::ranges::transform(field_.grid.value.cells, share.cells.begin(),
                                   [&](double v) { return static_cast<float>(v) / count; });

        double bound = infinity;
        for (int step = 0; step < most_steps && !watch.expired(); ++step) {
            std::vector<double> totals(axes.size());
            in_parallel(axes.size(), [&](std::size_t n) {
                totals[n] = best_lines(field_, shares[n], reachable, axes[n], taken[n]);
            });
            CellSet votes(field_.shape());
            double total = std::accumulate(totals.begin(), totals.end(), 0.0), disputes = 0;
            for (std::size_t at = 0; at < votes.cells.size(); ++at) {
                double unshared = field_.grid.value.cells[at];  // what single precision has lost
                for (std::size_t n = 0; n < axes.size(); ++n) {
                    votes.cells[at] += taken[n].cells[at];
                    unshared -= shares[n].cells[at];
                }
                total += reachable.cells[at] != 0 ? std::max(0.0, unshared) : 0;
                disputes += votes.cells[at] * (1.0 - votes.cells[at] / count);
            }
            bound = std::min(bound, total);
            if (disputes == 0 || (step + 1) % steps_between_searches == 0) {
                CellSet agreed = votes;
                for (std::uint8_t& vote : agreed.cells) vote = 2 * vote > count ? 1 : 0;
                improve(std::move(agreed), watch);
            }
            if (disputes == 0 || value_ >= bound * (1 - watch.gap)) break;
            const auto rate = static_cast<float>(std::pow(0.98, step) * (total - value_) / disputes);
            for (std::size_t n = 0; n < axes.size(); ++n)
                for (std::size_t at = 0; at < votes.cells.size(); ++at)
                    shares[n].cells[at] -= rate * (taken[n].cells[at] - votes.cells[at] / count);
        }
        return std::abs(value_ - bound) < single_precision * value_ ? value_ : bound;
    }

private:
    Field field_;
    CellSet best_;
    double value_ = 0;
};

}  // namespace

Layout solve_envelope(const Site& site, const BoxRules& rules, const Scan& scan, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs, const Watch& watch) {
    const double ceiling = site.paying_rock_value();
    const std::vector<Pass> passes = passes_of(site, cutoff, cutoffs);
    Patches patches = patches_for(site, rules, 0.5 + 0.2 * static_cast<double>(passes.size()), watch);
    std::vector<std::optional<Search>> searches(patches.size());
    const Watch seeding = watch.step(0.85);
    const std::size_t seeded = patches.work_through(seeding, [&](std::size_t n, const Patch& patch) {
        const Field& field = searches[n].emplace(Field(site, rules, patch, cutoff || !cutoffs.empty())).field();
        searches[n]->offer(neighbourhoods(field, scan));
        for (const Pass& pass : passes) searches[n]->offer(inner_and_outer(field, pass)[0]);
        searches[n]->offer(grow(field, CellSet(field.shape()), seeding));
    });

    // A pass over a field cannot stop half way, and meshing follows. Both take a part of the time that seeding did.
    const Watch improving = watch.sparing(0.4 * watch.clock.seconds());
    std::vector<double> bounds(seeded, infinity);
    in_order_until(improving, seeded, 0, [&](std::size_t n) {
        searches[n]->improve(searches[n]->best(), improving);
        bounds[n] = searches[n]->tighten(improving);
    });
    std::vector<Layout> parts(seeded);
    in_parallel(seeded, [&](std::size_t n) { parts[n] = searches[n]->field().layout_of(searches[n]->best()); });

    Layout layout = joined(std::move(parts));
    const bool is_whole = !patches.were_cut() && seeded == patches.size();
    const double bound = is_whole ? std::min(ceiling, std::accumulate(bounds.begin(), bounds.end(), 0.0)) : ceiling;
    layout.proof = Proof{.bound = bound, .layouts = Proof::Layouts::envelopes};
    layout.stop_reason = stop_reason_for(layout.value, bound, watch);
    patches.explain(layout);
    return layout;
}

}  // namespace stopewright
