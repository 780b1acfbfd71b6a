#include "core/methods/slices/meeting/meeting.h"

#include <mutex>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/meeting/fusion.h"
#include "core/methods/slices/meeting/lodes.h"
#include "core/methods/slices/meeting/settling.h"
#include "core/methods/slices/search/bend.h"

namespace stopewright::slices {
namespace {

// Free stopes are near their best already, so they stay cool.
constexpr Cooling drawing_together{.sweeps = 60,
                                   .temperature = {0.002, 0.0002},
                                   .penalty = {1, 30},
                                   .soft_breach = {0.1, 0.01},
                                   .loss_share = {0.1, 0.03},
                                   .rigid_share = 0.3};
// A trial stays cool too, so that it tells the starts apart.
constexpr Cooling trial_of_lodes{.sweeps = 80,
                                 .temperature = {0.01, 0.002},
                                 .penalty = {1, 30},
                                 .soft_breach = {0.2, 0.05},
                                 .loss_share = {0.1, 0.03},
                                 .rigid_share = 0.9};
// Warm enough at first for a pillar to move; and so strict at last that even a rich stope keeps its rules.
constexpr Cooling lodes_at_length{.sweeps = 300,
                                  .temperature = {0.03, 0.001},
                                  .penalty = {1, 250},
                                  .soft_breach = {0.2, 0.03},
                                  .loss_share = {0.2, 0.03},
                                  .rigid_share = 0.8};
// For the seams between two layouts that have been fused.
constexpr Cooling closing_seams{.sweeps = 200,
                                .temperature = {0.008, 0.001},
                                .penalty = {4, 80},
                                .soft_breach = {0.1, 0.02},
                                .loss_share = {0.2, 0.03},
                                .rigid_share = 0.6};
// Once the stopes that do not pay have gone, and no longer hold the rest back.
constexpr Cooling last_cooling{.sweeps = 80,
                               .temperature = {0.003, 0.0001},
                               .penalty = {30, 400},
                               .soft_breach = {0.03, 0.001},
                               .loss_share = {0.1, 0.03},
                               .rigid_share = 0.3,
                               .ends_exactly = true};

double count_of(const SheetStopes& stopes) {
    std::size_t count = 0;
    for (const Slices& slices : stopes) count += slices.size();
    return static_cast<double>(count);
}

// One way to fill a sheet.
struct Candidate {
    std::size_t sheet = 0;
    SheetStopes stopes;
    double effort = 1;  // times the usual number of sweeps
    double value = 0;   // as the annealing reckons it

    double work() const { return 1 + effort * count_of(stopes); }
};
using Candidates = std::vector<Candidate>;

// Leaves them sheet by sheet, and the best of each first.
void keep_best_of_each_sheet(Candidates& candidates, std::size_t count) {
    std::ranges::stable_sort(candidates, {}, [](const Candidate& each) { return std::pair(each.sheet, -each.value); });
    Candidates kept;
    for (Candidate& candidate : candidates) {
        const bool has_enough = kept.size() >= count && kept[kept.size() - count].sheet == candidate.sheet;
        if (!has_enough) kept.push_back(std::move(candidate));
    }
    candidates = std::move(kept);
}

// The best layout that is known for each sheet that has stopes. The numbers that are given to `step` are shares of the
// time that is left.
class SheetSearch {
public:
    SheetSearch(std::span<const Tube* const> tubes, std::span<const Slices> stopes) {
        const SliceRules& rules = tubes[0]->rules();
        for (Sheet& sheet : sheets_of(tubes, {rules.max_step[0] < infinity, rules.max_step[1] < infinity})) {
            SheetStopes own = sheet.own_of(stopes);
            if (total_value(own) == 0) continue;
            yardsticks_.push_back(yardsticks_of(sheet, own));
            best_.push_back({sheets_.size(), own});
            given_.push_back(std::move(own));
            sheets_.push_back(std::move(sheet));
        }
    }

    void draw_together(const Watch& watch) {
        anneal_all(best_, drawing_together, watch.step(0.5));
        cool_without_unpaying(best_, watch);
    }

    // In the sheets where drawing the free stopes together has cost too much.
    void try_lodes(const Watch& watch) {
        constexpr std::size_t finalists = 4;
        Candidates lodes = starts_for_lodes(watch);
        anneal_all(lodes, trial_of_lodes, watch.step(0.28));
        keep_best_of_each_sheet(lodes, finalists);
        anneal_all(lodes, lodes_at_length, watch.step(0.78));
        cool_without_unpaying(lodes, watch.step(0.3));
        keep_best_of_each_sheet(lodes, finalists);
        Candidates blends = watch.expired() ? Candidates() : blends_of(lodes);
        anneal_all(blends, closing_seams, watch.step(0.7));
        cool_without_unpaying(blends, watch);
        for (Candidates* candidates : {&lodes, &blends})
            for (Candidate& candidate : *candidates)
                if (candidate.value > best_[candidate.sheet].value) best_[candidate.sheet] = std::move(candidate);
    }

    void give_bands(int bands, const Watch& watch) {
        for (Candidate& candidate : best_) {
            const Sheet& sheet = sheets_[candidate.sheet];
            for (int tube = 0; tube < sheet.size(); ++tube)
                candidate.stopes[tube] = with_bands(*sheet.tubes[tube], candidate.stopes[tube], bands);
        }
        anneal_all(best_, closing_seams, watch.step(0.7));
        cool_without_unpaying(best_, watch);
    }

    // Calls `work(sheet, best, given, share)` for each sheet, with its best stopes, those that it started from, and its
    // share of the time.
    template <class Work>
    void for_each_sheet(const Watch& watch, Work&& work) {
        double tubes_left = 0;
        for (const Sheet& sheet : sheets_) tubes_left += sheet.size();
        for (std::size_t n = 0; n < sheets_.size(); ++n) {
            work(sheets_[n], best_[n].stopes, given_[n], watch.step(sheets_[n].size() / tubes_left));
            tubes_left -= sheets_[n].size();
        }
    }

private:
    Candidates starts_for_lodes(const Watch& watch) const {
        constexpr double nearly_all = 0.99;  // of the free value: lodes, which start further from it, do not beat this
        constexpr double usual_surplus =
            3.8;  // the stopes of a start, for each free one; with more, each has fewer moves
        Candidates starts;
        for (std::size_t sheet = 0; sheet < sheets_.size(); ++sheet) {
            if (best_[sheet].value >= nearly_all * total_value(given_[sheet]) || watch.expired()) continue;
            for (SheetStopes& start : lode_starts(sheets_[sheet], given_[sheet])) {
                const double effort = std::clamp(usual_surplus * count_of(given_[sheet]) / count_of(start), 0.75, 1.6);
                starts.push_back({sheet, std::move(start), effort});
            }
        }
        return starts;
    }

    // Each sheet's best so far, fused with each of its lodes in turn. What a seam costs can only be guessed, so that is
    // done at a low and at a high price.
    Candidates blends_of(const Candidates& lodes) const {
        Candidates blends;
        for (const double seam_price : {1.5, 6.0}) {
            for (std::size_t n = 0; n < lodes.size(); ++n) {
                const std::size_t sheet = lodes[n].sheet;
                if (n == 0 || lodes[n - 1].sheet != sheet) blends.push_back(best_[sheet]);
                SheetStopes& blend = blends.back().stopes;
                blend = fused(sheets_[sheet], blend, lodes[n].stopes, yardsticks_[sheet], seam_price);
            }
        }
        return blends;
    }

    // Each has a share of the time that is left when it starts, by its work.
    void anneal_all(Candidates& candidates, const Cooling& cooling, const Watch& watch) {
        double work_left = 0;
        for (const Candidate& candidate : candidates) work_left += candidate.work();
        const std::uint64_t first_stream = streams_used_;
        streams_used_ += candidates.size();
        std::mutex sharing;
        in_order_until(watch, candidates.size(), candidates.size(), [&](std::size_t n) {
            Candidate& candidate = candidates[n];
            std::unique_lock lock(sharing);
            const Watch share = watch.step(std::min(1.0, thread_count() * candidate.work() / work_left));
            work_left -= candidate.work();
            lock.unlock();
            Cooling own = cooling;
            own.sweeps = static_cast<int>(candidate.effort * cooling.sweeps);
            candidate.value = anneal(sheets_[candidate.sheet], candidate.stopes, yardsticks_[candidate.sheet], own,
                                     Random(watch.seed, first_stream + n), share);
        });
    }

    void cool_without_unpaying(Candidates& candidates, const Watch& watch) {
        const auto drop_all_unpaying = [&] {
            for (Candidate& candidate : candidates)
                for (Slices& slices : candidate.stopes) drop_unpaying(slices);
        };
        drop_all_unpaying();
        for (Candidate& candidate : candidates) candidate.effort = 1;
        anneal_all(candidates, last_cooling, watch);
        drop_all_unpaying();
    }

    // Each of these has an entry for every sheet.
    std::vector<Sheet> sheets_;
    std::vector<SheetStopes> given_;
    std::vector<Yardsticks> yardsticks_;
    Candidates best_;

    std::uint64_t streams_used_ = 0;  // of random numbers
};

}  // namespace

std::vector<Slices> make_walls_meet(std::span<const Tube* const> tubes, std::span<const Slices> free,
                                    const Watch& watch) {
    std::vector<Slices> stopes(tubes.size());
    if (tubes.empty()) return stopes;
    SheetSearch search(tubes, free);
    search.draw_together(watch.step(0.4));
    search.try_lodes(watch.step(0.8));
    search.for_each_sheet(watch.step(0.7), [](const Sheet& sheet, SheetStopes& best, const SheetStopes&,
                                              const Watch& share) { settle(sheet, best, share); });
    search.for_each_sheet(watch,
                          [&](const Sheet& sheet, SheetStopes& best, const SheetStopes& given, const Watch& share) {
                              add_missed_stopes(sheet, best, given, share);
                              sheet.put_back(std::move(best), stopes);
                          });
    return stopes;
}

void bend_walls_that_meet(std::span<const Tube* const> tubes, std::span<Slices> stopes, const Watch& watch) {
    if (tubes.empty()) return;
    const int most = tubes[0]->rules().shaping.outline_points / 2 - 1;
    for (int bands = 2; bands <= most && !watch.expired(); ++bands) {
        const Watch for_these = watch.step(1.0 / (most - bands + 1));
        SheetSearch search(tubes, stopes);
        search.give_bands(bands, for_these.step(0.5));
        search.for_each_sheet(
            for_these, [&](const Sheet& sheet, SheetStopes& bent, const SheetStopes& before, const Watch& share) {
                if (share.expired()) return;
                settle(sheet, bent, share);
                if (total_value(bent) > worth_bending * total_value(before)) sheet.put_back(std::move(bent), stopes);
            });
    }
}

}  // namespace stopewright::slices
