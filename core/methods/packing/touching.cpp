// Packing boxes whose skins may meet.
//
// Summing boxes with whole skins counts twice the rock that two of them cover, and no rock is covered by three. So a
// layout is worth that sum, less the value v of each cell that is covered twice. With n boxes over a cell:
//
//   where v > 0, that loss is at least toll x v x (n - 1), for any toll from 0 to 1;
//   where v < 0 it is a gain, which needs a far wall's band and a near wall's both over the cell, so it is at most
//   |v| x (split x far bands + (1 - split) x near bands), for any split from 0 to 1.
//
// Both are sums over boxes, so each choice of tolls and splits is a plain packing whose bound is a bound on this one,
// and whose layout is a layout of it. Subgradient steps improve the choice.
#include "core/foundation/base/parallel.h"
#include "core/foundation/site/value_grid.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/packing.h"
#include "core/methods/packing/part.h"
#include "core/methods/packing/shared_skins.h"

namespace stopewright {
namespace {

using namespace packing;

constexpr int most_rounds = 40;          // each is a whole packing
constexpr int rounds_to_stall = 10;      // in which a twentieth of the gap must close
constexpr double damping_on_rise = 0.7;  // steps aim at the best value known, and overshoot where no bound can reach it
constexpr int most_refills = 3;          // of the ground that boxes leave when sharing takes them past a limit
constexpr double round_gap = 0.1;        // of the gap that is left: a round need be no more exact than this
constexpr double first_gap = 1e-3;       // of the first layout, which only sets the tolls going

// The tolls and splits of one ore body.
class Charges {
public:
    Charges(const Site& site, const BoxRules& rules, const CellBox& body, const Rows& rows, const BoxField& field,
            const Candidates& boxes)
        : origin_(body.low), spacing_(BoxValuer::spacing(site.framework, rules)), cuts_(site.framework, rules, body) {
        const ValueGrid grid = regularise(site, cuts_.lattice(), rows);
        value_ = Grid<double>(grid.value.shape);
        // Only rock in a band can be covered twice. The box that gives it up may be of any zone that has a box over it.
        std::vector boxes_over(site.zones.size(), Grid<int>(value_.shape + Cell{1, 1, 1}));
        for (const Candidate& box : boxes)
            boxes_over[field.zone_of(cells_of(box))].mark(cuts_.with_skins(cells_of(box)), 1);
        for (Grid<int>& count : boxes_over) count.accumulate();
        for (int face = body.low[rules.across_axis]; face <= body.high[rules.across_axis]; ++face) {
            CellBox from_face = body;
            from_face.low[rules.across_axis] = face;
            for_each_cell(cuts_.band_at(from_face, false), [&](Cell c) {
                const Contents contents{0, grid.tonnes.empty() ? 0 : grid.tonnes[c], grid.value[c]};
                double least = infinity;
                for (std::size_t zone = 0; zone < site.zones.size(); ++zone)
                    if (boxes_over[zone][c] > 0) least = std::min(least, site.zones[zone].limits.rock_value(contents));
                value_[c] = least < infinity ? least : 0;
            });
        }
        share_ = Grid<double>(value_.shape);
        std::ranges::transform(value_.cells, share_.cells.begin(), [](double value) { return value < 0 ? 0.5 : 0; });
    }

    // The boxes that still pay, at their charged values. Adds what the tolls are owed whatever is mined to `constant`.
    Candidates charged(const Candidates& boxes, double& constant) const {
        Grid<double> tolls(value_.shape), far(value_.shape), near(value_.shape);
        for (std::size_t n = 0; n < value_.cells.size(); ++n) {
            const double gain = std::max(0.0, -value_.cells[n]);
            tolls.cells[n] = share_.cells[n] * std::max(0.0, value_.cells[n]);
            far.cells[n] = share_.cells[n] * gain;
            near.cells[n] = gain - far.cells[n];
            constant += tolls.cells[n];
        }
        const BoxSums<double> toll_on(tolls), far_gain(far), near_gain(near);
        Candidates paying;
        for (Candidate box : boxes) {
            const CellBox cells = cells_of(box);
            box.value += far_gain(cuts_.band_at(cells, true)) + near_gain(cuts_.band_at(cells, false)) -
                         toll_on(cuts_.with_skins(cells));
            if (box.value > 0) paying.push_back(box);
        }
        return paying;
    }

    // Finds which way each toll or split should move to make this layout's charged value less. Returns how fast that
    // value would fall.
    double aim_at(const Candidates& chosen) {
        Grid<int> covers(value_.shape + Cell{1, 1, 1}), walls(covers.shape);
        for (const Candidate& box : chosen) {
            covers.mark(cuts_.with_skins(cells_of(box)), 1);
            walls.mark(cuts_.band_at(cells_of(box), false), 1);
            walls.mark(cuts_.band_at(cells_of(box), true), -1);
        }
        covers.accumulate();
        walls.accumulate();
        way_ = Grid<int>(value_.shape);
        double pace = 0;
        for_each_cell(value_.all(), [&](Cell c) {
            const int way = value_[c] > 0 ? covers[c] - 1 : walls[c];
            if ((way < 0 && share_[c] == 0) || (way > 0 && share_[c] == 1)) return;
            way_[c] = way;
            pace += std::abs(value_[c]) * way * way;
        });
        return pace;
    }

    void move(double step) {
        for (std::size_t n = 0; n < share_.cells.size(); ++n)
            share_.cells[n] = std::clamp(share_.cells[n] + step * way_.cells[n], 0.0, 1.0);
    }

    // Ore that a good layout mines will be mined by most, so it starts at the full toll.
    void toll_ore_in(const Candidates& chosen) {
        for (const Candidate& box : chosen)
            for_each_cell(cuts_.with_skins(cells_of(box)), [&](Cell c) {
                if (value_[c] > 0) share_[c] = 1;
            });
    }

private:
    CellBox cells_of(const Candidate& box) const {
        return {box.box().low + origin_, box.box().high + origin_ - spacing_};
    }

    Cell origin_, spacing_;
    SkinLattice cuts_;
    Grid<double> value_, share_;  // the share is a toll where the value is positive, and elsewhere a split
    Grid<int> way_;
};

class TouchingSearch {
public:
    TouchingSearch(const Site& site, const BoxRules& rules, const Watch& watch)
        : site_(site),
          rules_(rules),
          field_(site, rules, BoxField::Keep::all, watch),
          boxes_(field_.take_candidates()),
          valuing_seconds_(watch.clock.seconds()),
          watch_(watch.sparing(2 * valuing_seconds_)),  // for the last packing to end, and its skins to be shared
          bound_(site.paying_rock_value()),
          best_(field_.layout(std::vector<Candidates>(boxes_.size()))) {}

    Layout run() {
        const std::vector<Candidates> first = packed(boxes_, std::max(watch_.gap, first_gap), 0.4).chosen;
        offer(first, boxes_);
        if (!is_done()) offer_boxes_apart();
        if (field_.is_whole() && !is_done() && !watch_.sparing(valuing_seconds_).expired()) tighten(first);
        best_.proof = Proof{.bound = bound_, .layouts = Proof::Layouts::touching_boxes};
        best_.stop_reason = stop_reason_for(best_.value, bound_, watch_);
        return std::move(best_);
    }

private:
    bool is_done() const {
        return stop_reason_for(best_.value, bound_, watch_) != StopReason::stalled || watch_.expired();
    }

    Packed packed(std::vector<Candidates> boxes, double gap, double share_of_time) const {
        Watch step = watch_.step(share_of_time);
        step.gap = gap;
        return pack(std::move(boxes), infinity, step);
    }

    // Keeps the layout if it is the best so far once its skins are shared. Others of `pool` may replace boxes that
    // fail.
    void offer(std::vector<Candidates> chosen, const std::vector<Candidates>& pool) {
        std::vector<CellBox> failed;
        for (int refill = 0;; ++refill) {
            Layout layout = field_.layout(chosen);
            const std::vector<CellBox> removed = share_skins(site_, rules_, layout);
            if (layout.value > best_.value) best_ = std::move(layout);
            watch_.report(best_.value, bound_);
            if (removed.empty() || refill == most_refills || watch_.expired()) return;
            failed.insert(failed.end(), removed.begin(), removed.end());
            const auto order = [](const CellBox& box) { return std::pair(box.low, box.high); };
            std::ranges::sort(failed, {}, order);
            for (std::size_t body = 0; body < chosen.size(); ++body) {
                const auto has_failed = [&](const Candidate& box) {
                    return std::ranges::binary_search(failed, order(field_.cells_of(body, box)), {}, order);
                };
                Candidates others = pool[body];
                std::erase_if(others, has_failed);
                std::erase_if(chosen[body], has_failed);
                chosen[body] = fill_greedily(std::move(others), std::move(chosen[body]));
            }
        }
    }

    // Boxes that stand clear of each other's skins are valued exactly, and in a narrow body are the best.
    void offer_boxes_apart() {
        const int across = rules_.across_axis;
        BoxRules apart = rules_;
        apart.skins_may_meet = false;
        const int room = BoxValuer::spacing(site_.framework, apart)[across];
        const auto widen = [&](std::vector<Candidates>& bodies, int by) {
            for (Candidates& boxes : bodies)
                for (Candidate& box : boxes) box.high[across] = static_cast<std::uint16_t>(box.high[across] + by);
        };
        std::vector<Candidates> wider = boxes_;
        widen(wider, room);
        std::vector<Candidates> chosen = packed(std::move(wider), watch_.gap, 0.4).chosen;
        widen(chosen, -room);
        offer(std::move(chosen), boxes_);
    }

    void tighten(const std::vector<Candidates>& first) {
        const std::vector<CellBox>& bodies = field_.bodies();
        std::vector<Box> reaches;
        for (const CellBox& body : bodies) reaches.push_back(site_.framework.box(body).grown(rules_.dilution.total()));
        const std::vector<Rows> rows = rows_in(site_, reaches);
        std::vector<Charges> charges;
        for (std::size_t n = 0; n < bodies.size(); ++n)
            charges.emplace_back(site_, rules_, bodies[n], rows[n], field_, boxes_[n]).toll_ore_in(first[n]);

        std::vector<double> gaps;
        double damping = 1, last_bound = infinity;
        for (int round = 0; round < most_rounds && !is_done(); ++round) {
            double constant = 0;
            std::vector<Candidates> charged;
            for (std::size_t n = 0; n < bodies.size(); ++n) charged.push_back(charges[n].charged(boxes_[n], constant));
            const Packed found =
                packed(charged, std::max(watch_.gap / 2, round_gap * (1 - best_.value / bound_) / 4), 1);
            if (constant + found.bound > last_bound) damping *= damping_on_rise;
            last_bound = constant + found.bound;
            bound_ = std::min(bound_, last_bound);
            offer(found.chosen, charged);

            gaps.push_back(bound_ - best_.value);
            if (round >= rounds_to_stall && gaps.back() > 0.95 * gaps[round - rounds_to_stall]) return;
            double pace = 0;
            for (std::size_t n = 0; n < bodies.size(); ++n) pace += charges[n].aim_at(found.chosen[n]);
            if (pace == 0) return;
            // Polyak's step, towards the best value that is known.
            for (Charges& body : charges) body.move(damping * gaps.back() / pace);
        }
    }

    const Site& site_;
    const BoxRules& rules_;
    BoxField field_;
    std::vector<Candidates> boxes_;  // for each body, with whole skins
    double valuing_seconds_;
    Watch watch_;
    double bound_;
    Layout best_;
};

}  // namespace

Layout pack_touching(const Site& site, const BoxRules& rules, const Watch& watch) {
    return TouchingSearch(site, rules, watch).run();
}

}  // namespace stopewright
