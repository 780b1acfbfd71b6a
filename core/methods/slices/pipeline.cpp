#include "core/methods/slices/pipeline.h"

#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/methods/placing/account.h"
#include "core/methods/slices/bound/prove_tube.h"
#include "core/methods/slices/drives.h"
#include "core/methods/slices/meeting/meeting.h"
#include "core/methods/slices/meeting/settling.h"
#include "core/methods/slices/search/bend.h"
#include "core/methods/slices/search/design_tube.h"
#include "core/methods/slices/search/verify.h"
#include "core/methods/slices/solids.h"
#include "core/methods/slices/tube_store.h"

namespace stopewright::slices {
namespace {

// The rules that the bound is for, where stopes may share walls: any walls may touch, and none need have a skin.
SliceRules without_inner_walls(const SliceRules& rules) {
    SliceRules loose = rules;
    loose.shaping = {.outline_points = rules.shaping.outline_points};
    loose.structure.reset();
    loose.pillar[rules.across_axis] = 0;
    for (WallSkin& wall : loose.skins.walls) wall = {.by_zone = std::vector<double>(rules.widths.size()), .steps = {0}};
    loose.local = {};
    for (Interval& width : loose.widths) {
        width.high += rules.skins.thickest_walls();
        loose.local.by_zone.push_back(
            {width.low, rules.footwall_dip, rules.hangingwall_dip, width.high, infinity, infinity, infinity, infinity});
    }
    return loose;
}

class Pipeline {
public:
    Pipeline(const Site& site, const SliceRules& rules, Places& places, const Watch& watch)
        : site_(site),
          rules_(rules),
          places_(places.tubes),
          tubes_in_mine_(places.tubes_in_mine),
          watch_(watch),
          store_(site, rules, places_),
          proofs_(places_.size()),
          is_sketched_(places_.size()) {}

    // The numbers are shares of the time that is left.
    Outcome run() {
        const bool meets = rules_.limits_steps(), bends = rules_.shaping.outline_points > 4;
        const bool has_finishing = bends || rules_.shaping.drives || rules_.shares_walls();
        // The proof comes upon better layouts. Where those can be mined as they are, the rest builds on them.
        const bool proves_first = !meets && !rules_.shares_walls();

        sketch_tubes(meets ? 0.68 : 0.75);
        design_tubes(meets ? 0.5 : has_finishing ? 0.6 : 0.97);
        if (proves_first) prove(has_finishing ? 0.6 : 0.95);
        choose_tubes();
        if (meets) make_meet(has_finishing ? 0.6 : 0.9);
        if (bends) bend(0.7);
        if (rules_.shares_walls()) line_up(0.7);
        draw_stopes();
        if (rules_.shaping.drives) add_drives(*rules_.shaping.drives, 0.8);
        if (!proves_first) prove(0.9);
        return finish();
    }

private:
    // Runs one stage in its share of the time, less what must be kept for the stages that cannot be skipped. If the
    // clock changes its work, says so in these words, and returns true.
    template <class Work>
    bool run_stage(double share, const std::function<std::string()>& what_was_cut, Work&& work) {
        Watch own = watch_.sparing(seconds_to_keep_).within(share);
        own.hurried = std::make_shared<std::atomic<bool>>(false);
        work(own);
        if (!*own.hurried) return false;
        *watch_.hurried = true;
        outcome_.cut_short.push_back(what_was_cut());
        return true;
    }

    // One evenly spaced framework after another, so that too short a time leaves no ground without stopes.
    std::vector<std::size_t> order_of_work() const {
        std::vector<std::size_t> order(places_.size());
        std::iota(order.begin(), order.end(), 0);
        if (!rules_.places_planes()) return order;
        std::ranges::stable_sort(order, {}, [&](std::size_t n) {
            return std::pair(rules_.levels.even_set_of(places_[n].whole_level),
                             rules_.sections.even_set_of(places_[n].whole_section));
        });
        return order;
    }

    void sketch_tubes(double share) {
        const std::vector<std::size_t> order = order_of_work();
        const auto what_was_cut = [&] {
            return fmt::format("{} of {} tubes were not designed", grouped(order.size() - outcome_.tubes_sketched),
                               grouped(order.size()));
        };
        const Stopwatch clock;
        run_stage(share, what_was_cut, [&](const Watch& watch) {
            outcome_.tubes_sketched = in_order_until(watch, order.size(), 0, [&](std::size_t turn) {
                proofs_[order[turn]].layout = sketch_tube(*store_.get(order[turn]));
                is_sketched_[order[turn]] = 1;
            });
        });
        // Sketches are yet to be verified, and perhaps made to meet. That takes about this share of what sketching did.
        seconds_to_keep_ = (rules_.limits_steps() ? 0.5 : 0.3) * clock.seconds();
    }

    void design_tubes(double share) {
        std::vector<std::size_t> order = order_of_work();
        std::erase_if(order, [&](std::size_t n) { return is_sketched_[n] == 0; });
        std::atomic<std::size_t> designed = 0;
        const auto what_was_cut = [&] {
            return fmt::format("{} of {} tubes have only a first, rough design", grouped(order.size() - designed),
                               grouped(places_.size()));
        };
        run_stage(share, what_was_cut, [&](const Watch& watch) {
            in_order_until(watch, order.size(), 0, [&](std::size_t turn) {
                design_tube(*store_.get(order[turn]), proofs_[order[turn]].layout, watch);
                if (!watch.expired()) ++designed;
            });
        });
        if (rules_.limits_steps()) return;  // the sketches that are left are then only starts
        in_parallel(places_.size(), [&](std::size_t n) { verify_sketch(n); });
        seconds_to_keep_ = 0;
        watch_.report(best_placing_of(values()).worth, std::nullopt);
    }

    bool is_only_sketched(std::size_t place) const {
        return !std::ranges::all_of(proofs_[place].layout, &Slice::is_verified);
    }

    void verify_sketch(std::size_t place) {
        if (is_only_sketched(place)) verify(*store_.get(place), proofs_[place].layout);
    }

    std::vector<double> values() const {
        std::vector<double> each;
        for (const TubeProof& proof : proofs_) each.push_back(total_value(proof.layout));
        return each;
    }

    std::vector<TubeWorth> candidates_worth(const std::vector<double>& worths) const {
        std::vector<TubeWorth> candidates;
        for (std::size_t n = 0; n < places_.size(); ++n)
            candidates.push_back({places_[n].whole_level, places_[n].whole_section, worths[n]});
        return candidates;
    }

    Placing best_placing_of(const std::vector<double>& worths) const {
        if (rules_.places_planes()) return best_placing(rules_, candidates_worth(worths));
        return {order_of_work(), std::accumulate(worths.begin(), worths.end(), 0.0)};
    }

    void choose_tubes() {
        std::vector<double> worths = values();
        // Ground where no stope pays is then divided too, for the drives or bent stopes that may pay there.
        constexpr double token = 1e-3;
        if (rules_.shaping.drives || rules_.shaping.outline_points > 4)
            for (double& worth : worths) worth += token;
        chosen_ = best_placing_of(worths).candidates;
        if (rules_.places_planes()) number_chosen_tubes();
        if (rules_.places_planes() || rules_.grading)
            for (const std::size_t n : chosen_) outcome_.layout.placed_tubes.push_back(places_[n].middle());
        std::erase_if(chosen_, [&](std::size_t n) { return is_sketched_[n] == 0; });
        for (const std::size_t n : chosen_) stopes_.push_back(proofs_[n].layout);
    }

    // As if theirs were the only levels and sections.
    void number_chosen_tubes() {
        std::vector<PlacedDivision> divisions;
        for (const std::size_t n : chosen_) divisions.push_back(places_[n].division(rules_));
        renumber(rules_, divisions);
        list_divisions(rules_, divisions, places_.size(), outcome_.layout);
        for (std::size_t n = 0; n < chosen_.size(); ++n) {
            places_[chosen_[n]].level_number = divisions[n].level;
            places_[chosen_[n]].section_number = divisions[n].section;
        }
    }

    std::vector<const Tube*> chosen_tubes() {
        std::vector<const Tube*> tubes(chosen_.size());
        in_parallel(chosen_.size(), [&](std::size_t n) { tubes[n] = &store_.hold(chosen_[n]); });
        return tubes;
    }

    void make_meet(double share) {
        const auto what_was_cut = [] { return "the walls were made to meet in less time than that needs"; };
        seconds_to_keep_ /= 2;  // the rest is for its own last step
        outcome_.is_meeting_hurried = run_stage(share, what_was_cut, [&](const Watch& watch) {
            stopes_ = make_walls_meet(chosen_tubes(), stopes_, watch);
        });
        seconds_to_keep_ = 0;
        watch_.report(total_value(stopes_), std::nullopt);
    }

    // The free stopes are bent even where walls must meet, for they say what meeting costs.
    void bend(double share) {
        run_stage(
            share, [] { return "not every wall was tried with more points"; },
            [&](const Watch& watch) {
                if (rules_.limits_steps()) bend_walls_that_meet(chosen_tubes(), stopes_, watch.step(0.7));
                in_order_until(watch, chosen_.size(), 0, [&](std::size_t n) {
                    Slices& free = proofs_[chosen_[n]].layout;
                    verify_sketch(chosen_[n]);
                    bend_walls(*store_.get(chosen_[n]), free, watch);
                    if (!rules_.limits_steps()) stopes_[n] = free;
                });
            });
    }

    void line_up(double share) {
        run_stage(
            share, [] { return "not every inner wall was lined up"; },
            [&](const Watch& watch) { line_up_inner_walls(chosen_tubes(), stopes_, watch); });
    }

    void draw_stopes() {
        const double seconds_for_drawing = 0.03 * watch_.clock.seconds();
        drawn_.resize(chosen_.size());
        in_parallel(chosen_.size(), [&](std::size_t n) {
            if (!stopes_[n].empty()) drawn_[n] = stopes_of(*store_.get(chosen_[n]), stopes_[n], static_cast<int>(n));
            // Stopes that meet are a layout with free walls too, and in a tube that was hurried they may be the better.
            Slices& free = proofs_[chosen_[n]].layout;
            if (!watch_.sparing(seconds_for_drawing).expired()) verify_sketch(chosen_[n]);
            if (total_value(stopes_[n]) <= total_value(free) && !is_only_sketched(chosen_[n])) return;
            free = stopes_[n];
            for (Slice& slice : free) slice.ties.clear();
        });
        store_.clear();
    }

    void add_drives(const Drives& drives, double share) {
        const DriveDesigner designer(site_, rules_, drives);
        std::vector<double> worths(chosen_.size());
        run_stage(
            share, [] { return "not every tube was searched for drives"; },
            [&](const Watch& watch) {
                in_order_until(watch, chosen_.size(), 0, [&](std::size_t n) {
                    worths[n] = designer.add_drives(drawn_[n], places_[chosen_[n]], watch);
                });
            });
        outcome_.drive_value = std::accumulate(worths.begin(), worths.end(), 0.0);
    }

    double free_value() const {
        double sum = 0;
        for (const std::size_t n : chosen_) sum += total_value(proofs_[n].layout);
        return sum;
    }

    // The bound is on free walls, and so it is with their layouts that it is compared and tightened.
    void prove(double share) {
        run_stage(
            share, [] { return "the proof was not finished"; },
            [&](Watch watch) {
                double gap = watch.gap;
                if (rules_.limits_steps()) {
                    // No proof takes the cost of meeting out of the gap, so one far finer than that is not worth
                    // waiting for.
                    constexpr double share_of_cost = 0.3;
                    const double value = total_value(stopes_), cost = 1 - value / std::max(free_value(), 1.0);
                    gap = std::max(gap - cost, share_of_cost * cost);
                    watch.on_progress = [&, value](double, std::optional<double> bound) {
                        watch_.report(value, bound);
                    };
                }
                if (rules_.places_planes() || rules_.shares_walls())
                    watch.on_progress = {};  // its sums are not the design's
                if (!rules_.shares_walls())
                    return prove_tubes(site_, rules_, places_, tubes_in_mine_, proofs_, gap, watch);

                // The layouts that this proof comes upon do not keep the job's rules.
                std::vector<TubeProof> loose = proofs_;
                for (TubeProof& proof : loose)
                    for (Slice& slice : proof.layout) slice.is_shared = {};
                prove_tubes(site_, without_inner_walls(rules_), places_, tubes_in_mine_, loose, gap, watch);
                for (std::size_t n = 0; n < loose.size(); ++n)
                    proofs_[n] = {proofs_[n].layout, loose[n].bound, loose[n].is_too_large};
            });
    }

    void record_tubes() {
        for (std::size_t n = 0; n < places_.size(); ++n)
            outcome_.records.push_back(
                {.box = places_[n].box, .bound = proofs_[n].bound, .free_value = total_value(proofs_[n].layout)});
        for (std::size_t n = 0; n < chosen_.size(); ++n) {
            GroundRecord& record = outcome_.records[chosen_[n]];
            record.shortfall = record.free_value - total_value(stopes_[n]);
        }
        for (std::size_t n = 0; n < places_.size(); ++n)
            if (is_sketched_[n] == 0) outcome_.records[n].least_gain = infinity;
    }

    Outcome finish() {
        Layout& layout = outcome_.layout;
        for (std::vector<PlacedStope>& stopes : drawn_) std::ranges::move(stopes, std::back_inserter(layout.stopes));
        layout.value = total_value(stopes_) + outcome_.drive_value;
        outcome_.free_value = free_value() + outcome_.drive_value;
        std::vector<double> bounds;
        for (const TubeProof& proof : proofs_) bounds.push_back(proof.bound);
        outcome_.bound =
            rules_.places_planes() ? placing_bound(rules_, candidates_worth(bounds)) : best_placing_of(bounds).worth;
        record_tubes();
        outcome_.is_too_large = std::ranges::any_of(proofs_, &TubeProof::is_too_large);
        return std::move(outcome_);
    }

    const Site& site_;
    const SliceRules& rules_;
    std::span<TubePlace> places_;
    std::size_t tubes_in_mine_;
    const Watch& watch_;
    double seconds_to_keep_ = 0;
    Outcome outcome_;

    // For each candidate.
    TubeStore store_;
    std::vector<TubeProof> proofs_;  // whose layouts are the stopes with free walls
    std::vector<char> is_sketched_;

    // For each tube that is chosen.
    std::vector<std::size_t> chosen_;  // its place among the candidates
    std::vector<Slices> stopes_;
    std::vector<std::vector<PlacedStope>> drawn_;
};

}  // namespace

Outcome run_pipeline(const Site& site, const SliceRules& rules, Places& places, const Watch& watch) {
    return Pipeline(site, rules, places, watch).run();
}

}  // namespace stopewright::slices
