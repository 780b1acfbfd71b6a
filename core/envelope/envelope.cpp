// Along any axis, a line through an envelope is a union of stope lengths, and the best such line is found exactly.
// Split each cell's value among the axes in any way: the best lines of all axes together bound every envelope.
// Moving value towards the axes that disagree tightens that, and what the axes agree on seeds a local search.
// If stopes are longer than one cell along one axis only, the first bound is the answer.
#include <numeric>
#include <tuple>

#include "core/base/parallel.h"
#include "core/envelope/field.h"

namespace stopewright {
namespace {

using namespace envelope;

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
    Search(const Field& field, const Watch& watch) : field_(field), watch_(watch), best_(field.shape()) {}

    const CellSet& best() const { return best_; }
    double value() const { return value_; }

    void offer(CellSet cells) {
        if (const double value = field_.value_of(cells); value > value_)
            std::tie(value_, best_) = std::pair(value, std::move(cells));
    }
    void improve(CellSet cells) {
        for (int round = 0; round < 2; ++round) cells = grow(field_, prune(field_, cells, watch_), watch_);
        offer(std::move(cells));
    }

    double tighten() {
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
        for (int step = 0; step < 120 && (step == 0 || !watch_.expired()); ++step) {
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
            if (disputes == 0 || step % 30 == 29) {
                CellSet agreed = votes;
                for (std::uint8_t& vote : agreed.cells) vote = 2 * vote > count ? 1 : 0;
                improve(std::move(agreed));
            }
            if (disputes == 0 || value_ >= bound * (1 - watch_.gap)) break;
            const auto rate = static_cast<float>(std::pow(0.98, step) * (total - value_) / disputes);
            for (std::size_t n = 0; n < axes.size(); ++n)
                for (std::size_t at = 0; at < votes.cells.size(); ++at)
                    shares[n].cells[at] -= rate * (taken[n].cells[at] - votes.cells[at] / count);
        }
        return bound - value_ < 2e-7 * bound ? value_ : bound;
    }

private:
    const Field& field_;
    const Watch& watch_;
    CellSet best_;
    double value_ = 0;
};

}  // namespace

Layout solve_envelope(const Site& site, const BoxRules& rules, const Scan& scan, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs, const Watch& watch) {
    Layout layout;
    double bound = 0;
    for (const Field& field : make_fields(site, rules, cutoff || !cutoffs.empty())) {
        Search search(field, watch);
        search.offer(neighbourhoods(field, scan));
        for (const Pass& pass : passes_of(site, cutoff, cutoffs)) search.offer(inner_and_outer(field, pass)[0]);
        search.offer(grow(field, CellSet(field.shape()), watch));
        search.improve(search.best());
        bound += search.tighten();
        layout.value += search.value();
        add_stopes(layout, search.best(), field.grid.lattice);
    }
    layout.bound = std::min(bound, site.paying_rock_value());
    layout.bound_covers = "every union of minimum stopes on this grid";
    layout.stop_reason = stop_reason_for(layout.value, *layout.bound, watch);
    return layout;
}

}  // namespace stopewright
