// Packing boxes whose skins may meet, or that expose each other's fill: a plain packing for each choice of charges.
#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/methods/packing/charges.h"
#include "core/methods/packing/fill_search.h"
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
        offer_with_less_fill(first);
        if (!is_done() && rules_.skins_may_meet()) offer_boxes_apart();
        if (field_.is_whole() && !is_done() && !watch_.sparing(valuing_seconds_).expired()) tighten(first);
        best_.proof =
            Proof{.bound = bound_,
                  .layouts = rules_.skins_may_meet() ? Proof::Layouts::touching_boxes : Proof::Layouts::boxes};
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
            const std::vector<CellBox> removed = let_boxes_touch(site_, rules_, layout);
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

    void offer_with_less_fill(std::vector<Candidates> chosen) {
        if (site_.fill_per_area == 0 || is_done()) return;
        const Vec3 cell = site_.framework.cell;
        in_parallel(chosen.size(), [&](std::size_t n) {
            const double cost = fill_cost(
                site_, 0, site_.framework.to_world(site_.framework.box(field_.bodies()[n]).centre()).elevation);
            chosen[n] = lessen_fill(boxes_[n], chosen[n], BoxValuer::spacing(site_.framework, rules_),
                                    Vec3{cell.y * cell.z, cell.x * cell.z, cell.x * cell.y} * cost);
        });
        offer(std::move(chosen), boxes_);
    }

    // Boxes that stand clear of each other's skins are valued exactly, and in a narrow body are the best.
    void offer_boxes_apart() {
        BoxRules apart = rules_;
        apart.may_meet = {};
        const Cell room = BoxValuer::spacing(site_.framework, apart) - BoxValuer::spacing(site_.framework, rules_);
        const auto widen = [&](std::vector<Candidates>& bodies, int times) {
            for (Candidates& boxes : bodies)
                for (Candidate& box : boxes)
                    for (int a = 0; a < 3; ++a) box.high[a] = static_cast<std::uint16_t>(box.high[a] + times * room[a]);
        };
        std::vector<Candidates> wider = boxes_;
        widen(wider, 1);
        std::vector<Candidates> chosen = packed(std::move(wider), watch_.gap, 0.4).chosen;
        widen(chosen, -1);
        offer(std::move(chosen), boxes_);
    }

    void tighten(const std::vector<Candidates>& first) {
        const std::vector<CellBox>& bodies = field_.bodies();
        std::vector<Box> reaches;
        for (const CellBox& body : bodies) reaches.push_back(site_.framework.box(body).grown(rules_.skin_reach()));
        const std::vector<Rows> rows = rows_in(site_, reaches);
        std::vector<Charges> charges;
        for (std::size_t n = 0; n < bodies.size(); ++n)
            charges.emplace_back(site_, rules_, bodies[n], rows[n], field_, boxes_[n]).start_from(first[n]);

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
            offer_with_less_fill(found.chosen);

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
