#include "core/methods/slices/meeting/meeting.h"

#include <mutex>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/meeting/annealing.h"
#include "core/methods/slices/meeting/fusion.h"
#include "core/methods/slices/meeting/lodes.h"
#include "core/methods/slices/meeting/settling.h"
#include "core/methods/slices/search/bend.h"

namespace stopewright::slices {
namespace {

// Free stopes are near their best already, so they stay cool.
#define drawing_together Cooling{.sweeps = int(TUNE("DS",60)), .temperature = {TUNE("DT0",0.002), TUNE("DT1",0.0002)}, .penalty = {1, 30}, .soft_breach = {TUNE("DB0",0.1), 0.01}, .loss_share = {0.1, 0.03}, .rigid_share = TUNE("DR",0.3)}
// A trial stays cool too, so that it tells the starts apart. The long run is warm enough at first for a pillar to move.
#define trial_of_lodes Cooling{.sweeps = int(TUNE("TS",60)), .temperature = {TUNE("TT0",0.01), 0.002}, .penalty = {1, TUNE("TP1",30)}, .soft_breach = {TUNE("TB0",0.2), 0.05}, .loss_share = {0.1, 0.03}, .rigid_share = TUNE("TR",0.9)}
#define lodes_at_length Cooling{.sweeps = int(TUNE("LS",300)), .temperature = {TUNE("LT0",0.03), TUNE("LT1",0.001)}, .penalty = {TUNE("LP0",1), TUNE("LP1",120)}, .soft_breach = {TUNE("LB0",0.2), TUNE("LB1",0.03)}, .loss_share = {TUNE("LL0",0.2), TUNE("LL1",0.03)}, .rigid_share = TUNE("LR",0.8)}
#define healing Cooling{.sweeps = int(TUNE("HS",200)), .temperature = {TUNE("HT0",0.008), 0.001}, .penalty = {TUNE("HP0",4), 80}, .soft_breach = {0.1, 0.02}, .loss_share = {0.2, 0.03}, .rigid_share = 0.6}
// Once the stopes that do not pay have gone, and no longer hold the rest back.
#define last_cooling Cooling{.sweeps = int(TUNE("FS",80)), .temperature = {TUNE("FT0",0.003), TUNE("FT1",0.0001)}, .penalty = {TUNE("FP0",30), TUNE("FP1",200)}, .soft_breach = {TUNE("FB0",0.03), 0.001}, .loss_share = {0.1, 0.03}, .rigid_share = TUNE("FR",0.3)}

// One way to fill a sheet.
struct Candidate {
    std::size_t sheet = 0;
    std::uint64_t stream = 0;  // of its random numbers
    SheetStopes stopes;
    double value = 0;  // as the annealing reckons it

    double stope_count() const {
        double count = 0;
        for (const Slices& slices : stopes) count += static_cast<double>(slices.size());
        return count;
    }
};

class SheetSearch {
public:
    SheetSearch(std::span<const Tube* const> tubes, std::span<const Slices> stopes) {
        const SliceRules& rules = tubes[0]->rules();
        for (Sheet& sheet : sheets_of(tubes, {rules.max_step[0] < infinity, rules.max_step[1] < infinity})) {
            SheetStopes own = sheet.own_of(stopes);
            if (total_value(own) == 0) continue;
            yardsticks_.push_back(yardsticks_of(sheet, own));
            best_.push_back({sheets_.size(), 0, own});
            given_.push_back(std::move(own));
            sheets_.push_back(std::move(sheet));
        }
    }

    void draw_together(const Watch& watch) {
        anneal_all(best_, drawing_together, watch.step(0.6));
        cool_without_unpaying(best_, watch);
    }

    // In the sheets where drawing the free stopes together has cost too much.
    void try_lodes(const Watch& watch) {
        const double nearly_all = TUNE("NEARLY", 0.99);  // of the free value: lodes, which start further from it, do not beat this
        const std::size_t finalists = TUNE("FIN", 4);
        std::vector<Candidate> lodes;
        say("drawn", best_);
        for (std::size_t sheet = 0; sheet < sheets_.size() && !watch.expired(); ++sheet) {
            if (best_[sheet].value >= nearly_all * total_value(given_[sheet])) continue;
            for (SheetStopes& start : lode_starts(sheets_[sheet], given_[sheet])) lodes.push_back({sheet, lodes.size() + 1, std::move(start)});
        }
        anneal_all(lodes, trial_of_lodes, watch.step(0.3));
        say("trial", lodes);
        keep_best_of_each_sheet(lodes, finalists);
        anneal_all(lodes, lodes_at_length, watch.step(0.75));
        say("long", lodes);
        cool_without_unpaying(lodes, watch);
        say("cool", lodes);
        std::vector<Candidate> blends;
        for (Candidate& candidate : lodes) {
            const std::size_t sheet = candidate.sheet;
            if (blends.empty() || blends.back().sheet != sheet) blends.push_back(best_[sheet]);
            blends.back().stopes = fused(sheets_[sheet], blends.back().stopes, candidate.stopes, yardsticks_[sheet]);
            blends.back().value = total_value(blends.back().stopes);
            if (candidate.value > best_[sheet].value) best_[sheet] = std::move(candidate);
        }
        say("fused", blends);
        for (std::size_t n = 0, count = blends.size(); n < count; ++n) blends.emplace_back(blends[n]).stream = 99;
        anneal_all(blends, healing, watch);
        say("healed", blends);
        cool_without_unpaying(blends, watch);
        say("cooled", blends);
        for (Candidate& candidate : blends)
            if (candidate.value > best_[candidate.sheet].value) best_[candidate.sheet] = std::move(candidate);
    }

    void say(const char* what, const std::vector<Candidate>& all) const {
        if (!TUNE("SAY", 0)) return;
        std::string text;
        for (const Candidate& c : all) if (c.value > 2e7) text += fmt::format(" {}:{:.1f}({})", c.stream, c.value / 1e6, c.stope_count());
        fmt::print(stderr, "@ {:.1f}s {} {}\n", clock_.seconds(), what, text);
    }
    Stopwatch clock_;

    void give_bands(int bands, const Watch& watch) {
        for (Candidate& candidate : best_)
            for (int tube = 0; tube < sheets_[candidate.sheet].size(); ++tube)
                candidate.stopes[tube] = with_bands(*sheets_[candidate.sheet].tubes[tube], candidate.stopes[tube], bands);
        anneal_all(best_, last_cooling, watch);
    }

    // Calls `take(sheet, stopes, given)` with each sheet's verified stopes, and those that it started from.
    template <class Take>
    void settle_all(bool adds_stopes, const Watch& watch, Take&& take) {
        say("best", best_);
        double tubes_left = 0;
        for (const Sheet& sheet : sheets_) tubes_left += sheet.size();
        for (std::size_t n = 0; n < sheets_.size(); ++n) {
            const Watch share = watch.step(sheets_[n].size() / tubes_left);
            tubes_left -= sheets_[n].size();
            settle(sheets_[n], best_[n].stopes, share);
            best_[n].value = total_value(best_[n].stopes); say("settled", {best_[n]});
            if (adds_stopes) add_missed_stopes(sheets_[n], best_[n].stopes, given_[n], share);
            best_[n].value = total_value(best_[n].stopes); say("added", {best_[n]});
            take(sheets_[n], std::move(best_[n].stopes), given_[n]);
        }
    }

private:
    // Each has a share of the time that is left when it starts, by its number of stopes.
    void anneal_all(std::vector<Candidate>& candidates, const Cooling& cooling, const Watch& watch) {
        std::ranges::stable_sort(candidates, {}, &Candidate::sheet);
        double stopes_left = 0;
        for (const Candidate& candidate : candidates) stopes_left += candidate.stope_count();
        const std::uint64_t run = ++runs_;
        std::mutex sharing;
        in_order_until(watch, candidates.size(), candidates.size(), [&](std::size_t n) {
            Candidate& candidate = candidates[n];
            std::unique_lock lock(sharing);
            const Watch share = watch.step(std::min(1.0, thread_count() * (1 + candidate.stope_count()) / (1 + stopes_left)));
            stopes_left -= candidate.stope_count();
            lock.unlock();
            constexpr std::uint64_t streams_in_a_run = 1'000'000;
            candidate.value = anneal(sheets_[candidate.sheet], candidate.stopes, yardsticks_[candidate.sheet], cooling,
                                     Random(watch.seed, run * streams_in_a_run + candidate.stream), share);
        });
    }

    void cool_without_unpaying(std::vector<Candidate>& candidates, const Watch& watch) {
        for (Candidate& candidate : candidates)
            for (Slices& slices : candidate.stopes) drop_unpaying(slices);
        anneal_all(candidates, last_cooling, watch);
        for (Candidate& candidate : candidates)
            for (Slices& slices : candidate.stopes) drop_unpaying(slices);
    }

    static void keep_best_of_each_sheet(std::vector<Candidate>& candidates, std::size_t count) {
        std::ranges::stable_sort(candidates, {}, [](const Candidate& each) { return std::pair(each.sheet, -each.value); });
        std::vector<Candidate> kept;
        for (Candidate& candidate : candidates) {
            const bool has_enough = kept.size() >= count && kept[kept.size() - count].sheet == candidate.sheet;
            if (!has_enough) kept.push_back(std::move(candidate));
        }
        candidates = std::move(kept);
    }

    // Each of these has an entry for every sheet that has stopes.
    std::vector<Sheet> sheets_;
    std::vector<SheetStopes> given_;
    std::vector<Yardsticks> yardsticks_;
    std::vector<Candidate> best_;
    std::uint64_t runs_ = 0;
};

}  // namespace

std::vector<Slices> make_walls_meet(std::span<const Tube* const> tubes, std::span<const Slices> free, const Watch& watch) {
    std::vector<Slices> stopes(tubes.size());
    if (tubes.empty()) return stopes;
    SheetSearch search(tubes, free);
    search.draw_together(watch.step(0.4));
    search.try_lodes(watch.step(0.8));
    search.settle_all(true, watch, [&](const Sheet& sheet, SheetStopes found, const SheetStopes&) { sheet.put_back(std::move(found), stopes); });
    return stopes;
}

void bend_walls_that_meet(std::span<const Tube* const> tubes, std::span<Slices> stopes, const Watch& watch) {
    const int most = tubes.empty() ? 0 : tubes[0]->rules().shaping.outline_points / 2 - 1;
    for (int bands = 2; bands <= most && !watch.expired(); ++bands) {
        const Watch share = watch.step(1.0 / (most - bands + 1));
        SheetSearch search(tubes, stopes);
        search.give_bands(bands, share.step(0.5));
        search.settle_all(false, share, [&](const Sheet& sheet, SheetStopes found, const SheetStopes& before) {
            if (total_value(found) > worth_bending * total_value(before)) sheet.put_back(std::move(found), stopes);
        });
    }
}

}  // namespace stopewright::slices
