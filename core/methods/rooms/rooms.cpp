#include "core/methods/rooms/rooms.h"

#include <deque>
#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/ore_bodies.h"
#include "core/methods/rooms/bound.h"
#include "core/methods/rooms/panels.h"

namespace stopewright {
namespace {

using namespace rooms;

struct PatternTrial {
    std::array<double, 2> offset{};  // along strike, and across
    double estimate = 0, value = absent, bound = absent;
};

// By default four to eight along an axis. They divide the cell, or are whole cells, so that a pillar may lie exactly on
// the poor blocks of the model.
std::vector<double> offsets_along(const Site& site, const RoomRules& rules, int axis) {
    const double period = rules.period(axis), cell = site.framework.cell[axis];
    const double usual = cell / std::ceil(4 * cell / period - 1e-9) * std::ceil(period / cell / 8 - 1e-9);
    const double step = rules.method.offset_step.value_or(usual);
    std::vector<double> offsets;
    for (int n = 0; n * step < period - 1e-6; ++n) offsets.push_back(n * step);
    return offsets;
}

class PatternSearch {
public:
    PatternSearch(const Site& site, const RoomRules& rules) : site_(site), rules_(rules) {
        const Vec3 reach{2 * rules.period(0), 2 * rules.period(1), rules.heights().high};
        Cell cells{};
        for (int axis = 0; axis < 3; ++axis)
            cells[axis] = static_cast<int>(std::ceil(reach[axis] / site.framework.cell[axis]));
        std::vector<Box> grounds;
        for (const CellBox& body : find_ore_bodies(site, cells))
            if (const Box ground = site.framework.box(body); ground.size().z >= rules.heights().low)
                grounds.push_back(ground);
        const std::vector<Rows> rows = rows_in(site, grounds);
        for (std::size_t body = 0; body < grounds.size(); ++body) {
            seams_.emplace_back(site, rules, grounds[body], rows[body]);
            bounds_.emplace_back(site, rules, rows[body]);
        }
    }

    // Every offset is estimated and bounded. They are then laid out and valued exactly, the likeliest first: all of
    // them, unless the mine is so large that this would take long.
    Layout run(const Watch& watch) {
        list_offsets();
        in_parallel(trials_.size(), [&](std::size_t n) { estimate_and_bound(trials_[n]); });
        std::vector<std::size_t> turns(trials_.size());
        std::iota(turns.begin(), turns.end(), 0);
        std::ranges::stable_sort(turns, std::greater(), [&](std::size_t n) { return trials_[n].estimate; });
        turns.resize(std::min(turns.size(), most_to_lay_out()));

        std::optional<Layout> best;
        for (const std::size_t n : turns) {
            if (best && trials_[n].bound <= best->value) continue;
            if (best && watch.expired()) break;
            Layout layout = laid_out_at(trials_[n]);
            trials_[n].value = layout.value;
            if (best && layout.value <= best->value) continue;
            best = std::move(layout);
            chosen_ = n;
            watch.report(best->value, std::nullopt);
        }
        account_for_offsets(best.value(), watch);
        return std::move(best.value());
    }

private:
    void list_offsets() {
        if (rules_.method.offset) return trials_.push_back({*rules_.method.offset});
        for (const double along : offsets_along(site_, rules_, rules_.along))
            for (const double across : offsets_along(site_, rules_, 1 - rules_.along))
                trials_.push_back({{along, across}});
    }

    Pattern pattern_of(const PatternTrial& trial, const Seam& seam) const {
        Vec3 corner = site_.framework.origin;
        corner[rules_.along] += trial.offset[0];
        corner[1 - rules_.along] += trial.offset[1];
        return {seam, rules_, corner};
    }

    std::size_t most_to_lay_out() const {
        constexpr double tiles_in_all = 250'000, fewest = 3;
        double tiles = 1;
        for (const Seam& seam : seams_)
            tiles += static_cast<double>(cell_count(pattern_of(trials_[0], seam).tiles().shape()));
        return static_cast<std::size_t>(std::max(fewest, tiles_in_all / tiles));
    }

    void estimate_and_bound(PatternTrial& trial) const {
        trial.bound = 0;
        for (std::size_t body = 0; body < seams_.size(); ++body) {
            const Pattern pattern = pattern_of(trial, seams_[body]);
            trial.bound += bounds_[body].of(pattern);
            for_each_cell({{}, pattern.tiles().shape()}, [&](Tile tile) {
                if (!is_pillar(tile))
                    trial.estimate += std::max(0.0, seams_[body].rough_value_in(pattern.tiles().box(tile)));
            });
        }
    }

    Layout laid_out_at(const PatternTrial& trial) const {
        Layout layout;
        for (const Seam& seam : seams_) {
            const Pattern pattern = pattern_of(trial, seam);
            if (cell_count(pattern.tiles().shape()) == 0) continue;
            Layout own = panels_of(site_, rules_, pattern, rock_in_tiles(site_, rules_, pattern));
            std::ranges::move(own.stopes, std::back_inserter(layout.stopes));
            layout.value += own.value;
        }
        return layout;
    }

    void account_for_offsets(Layout& layout, const Watch& watch) const {
        const RoomAndPillarMethod& method = rules_.method;
        const std::array<double, 2> offset = trials_[chosen_].offset;
        const double by_area = 1 - method.pillar[0] * method.pillar[1] / (rules_.period(0) * rules_.period(1));
        layout.figures = {{"pattern_along", offset[0]}, {"pattern_across", offset[1]}, {"pattern_extraction", by_area}};
        layout.notes.push_back(
            fmt::format("A whole pattern of these rooms takes {:.1f} % of its area.", 100 * by_area));

        layout.proof =
            Proof{.bound = std::ranges::max(trials_, {}, &PatternTrial::bound).bound, .layouts = Proof::Layouts::rooms};
        if (const StopReason reason = stop_reason_for(layout.value, layout.proof->bound, watch);
            reason != StopReason::stalled)
            layout.stop_reason = reason;
        if (method.offset) return;

        layout.notes.push_back(fmt::format(
            "The best offset of the pattern is [{:.10g}, {:.10g}]; patterns.csv gives what each of the {} is worth.",
            offset[0], offset[1], trials_.size()));
        TableBuilder table("patterns", trials_.size());
        table.add_all("ALONG ACROSS ESTIMATE VALUE BOUND", [&](std::size_t n) {
            const PatternTrial& trial = trials_[n];
            return std::vector{tidy(trial.offset[0]), tidy(trial.offset[1]), tidy(trial.estimate), tidy(trial.value),
                               tidy(trial.bound)};
        });
        layout.tables.push_back(table.finish());
    }

    const Site& site_;
    const RoomRules& rules_;
    std::deque<Seam> seams_;  // one for each ore body
    std::deque<RoomBound> bounds_;
    std::vector<PatternTrial> trials_;
    std::size_t chosen_ = 0;
};

}  // namespace

Layout solve_rooms(const Site& site, const RoomRules& rules, const Watch& watch) {
    return PatternSearch(site, rules).run(watch);
}

}  // namespace stopewright
