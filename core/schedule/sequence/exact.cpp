#include <numeric>
#include <set>
#include <unordered_map>

#include "core/schedule/sequence/solvers.h"

namespace stopewright::sequencing {
namespace {

double rate_of(const Work& work) { return work.cash / work.extraction_days; }

// Depth first, cut by the relaxation. With one crew of each kind and no rule that looks back, the future depends
// only on the set mined and the crews' clocks, and the search becomes dynamic programming over subsets.
class ExactSearch {
public:
    ExactSearch(const Panel& panel, Sequence& best, const Watch& watch)
        : panel_(panel), best_(best), watch_(watch), relaxation_(panel), simulator_(panel), guide_(best.order) {
        const Rules& r = panel.rules;
        const bool sooner_is_better =
            !r.max_idle && std::ranges::all_of(panel.work, [](const Work& w) { return w.cash >= 0; });
        by_subsets_ = r.development_crews * r.preparation_crews * r.mining_crews == 1 && r.one_heading && !r.backfill &&
                      !r.clear_above_below && !r.quiet_levels && (r.unbroken_feed || sooner_is_better) &&
                      r.prepared_per_day < infinity && !panel.has_voids;
        std::set<int> seen;
        std::erase_if(guide_, [&](int stope) { return !seen.insert(stope).second; });
    }

    bool is_worth_trying() const { return panel_.jobs() <= (by_subsets_ ? 30 : 16); }

    // False if it ran out of work or time.
    bool descend(std::uint64_t set) {
        if (++nodes_ > 20'000'000 || (nodes_ % 4096 == 0 && watch_.expired())) return false;
        const Score score = simulator_.clock().score;
        const std::size_t depth = simulator_.order().size();
        if (score.excess > 0) return true;
        if (std::ssize(simulator_.order()) == panel_.jobs()) {
            if (score.beats(best_.score)) best_ = {simulator_.order(), score};
            return true;
        }
        if (!Score{0, relaxation_.bound(simulator_)}.beats(best_.score) || (by_subsets_ && is_dominated(set)))
            return true;
        for (const int stope : guide_) {
            if (!simulator_.may_start(stope)) continue;
            simulator_.push(stope);
            if (!descend(set + (std::uint64_t{1} << (2 * stope)))) return false;
            simulator_.rewind(depth);
        }
        return true;
    }

private:
    struct Label {
        double mining = 0, preparation = 0, npv = 0;
    };

    bool is_dominated(std::uint64_t set) {
        const Label own{simulator_.crews(Task::extraction)[0], simulator_.crews(Task::preparation)[0],
                        simulator_.clock().score.npv};
        const auto dominates = [&](const Label& a, const Label& b) {
            // Where the feed must not break, finishing sooner can leave the next stope unready.
            return a.mining < b.mining + 1e-9 && (!panel_.rules.unbroken_feed || a.mining > b.mining - 1e-9) &&
                   a.preparation < b.preparation + 1e-9 && a.npv >= b.npv;
        };
        std::vector<Label>& labels = labels_[set];
        if (std::ranges::any_of(labels, [&](const Label& other) { return dominates(other, own); })) return true;
        std::erase_if(labels, [&](const Label& other) { return dominates(own, other); });
        labels.push_back(own);
        return false;
    }

    const Panel& panel_;
    Sequence& best_;
    const Watch& watch_;
    Relaxation relaxation_;
    Simulator simulator_;
    Order guide_;
    bool by_subsets_ = false;
    std::size_t nodes_ = 0;
    std::unordered_map<std::uint64_t, std::vector<Label>> labels_;
};

}  // namespace

Relaxation::Relaxation(const Panel& panel) : panel_(panel), richest_first_(panel.stopes.size()) {
    std::iota(richest_first_.begin(), richest_first_.end(), 0);
    std::ranges::stable_sort(richest_first_, std::greater(), [&](int stope) { return rate_of(panel.work[stope]); });
    for (const Segment& segment : panel.segments) {
        metres_ += segment.metres;
        cost_ += segment.cost;
        gain_ += segment.gain;
    }
    for (const Work& work : panel.work) {
        std::array<double, 2> metres{};
        double together = 0;
        std::set<int> counted;
        for (const int end : {0, 1}) {
            for (int segment = work.access[end]; segment >= 0; segment = panel.segments[segment].parent) {
                metres[end] += panel.metres(segment);
                if (counted.insert(segment).second) together += panel.metres(segment);
            }
        }
        const bool in_turn = panel.rules.one_heading && panel.rules.development_crews == 1;
        earliest_.push_back(std::max(
            panel.rules.lead_days,
            (in_turn ? together : std::ranges::max(metres)) / panel.rules.metres_per_day + work.preparation_days));
    }
}

double Relaxation::bound(const Simulator& so_far) const {
    const Rules& rules = panel_.rules;
    const double drive_days = (metres_ - so_far.clock().metres) / rules.metres_per_day,
                 drive_start = std::max(0.0, std::ranges::max(so_far.crews(Task::development)));
    // Costs are least when they are latest, and nothing can end after everything has been done in turn.
    double horizon = std::max({so_far.clock().feed_end, rules.lead_days, drive_start}) + drive_days, longest_fill = 0,
           losses = 0;
    std::vector<std::pair<int, double>> waiting;  // a stope, and the days of it that are left
    for (const int stope : richest_first_) {
        const Work& work = panel_.work[stope];
        const double share = 1.0 * so_far.jobs_left(stope) / panel_.parts(),
                     fill = rules.backfill || panel_.has_voids ? work.fill_days + work.cure_days : 0;
        longest_fill = std::max(longest_fill, fill);
        if (share == 0) continue;
        horizon += work.preparation_days + share * work.extraction_days + fill;
        work.cash > 0 ? void(waiting.emplace_back(stope, share * work.extraction_days))
                      : void(losses += share * work.cash);
    }
    horizon += longest_fill;
    const bool may_pause =
        rules.quiet_levels || rules.clear_above_below || panel_.has_voids || panel_.has_network || panel_.has_openings;
    double npv =
        so_far.clock().score.npv + losses * so_far.discount(horizon, horizon) -
        (cost_ - so_far.clock().development_cost) *
            (may_pause ? so_far.discount(horizon, horizon) : so_far.discount(drive_start, drive_start + drive_days));
    // What headings gain by their ore is most when it is soonest.
    const double first_free = std::max(0.0, std::ranges::min(so_far.crews(Task::development)));
    if (gain_ > 0) npv += (gain_ - so_far.clock().development_gain) * so_far.discount(first_free, first_free);

    for (double now = std::max(so_far.clock().last_start, std::ranges::min(so_far.crews(Task::extraction)));
         !waiting.empty();) {
        double richer_arrives = infinity;
        auto chosen = waiting.begin();
        for (; chosen != waiting.end() && earliest_[chosen->first] > now; ++chosen)
            richer_arrives = std::min(richer_arrives, earliest_[chosen->first]);
        if (chosen == waiting.end()) {
            now = richer_arrives;
            continue;
        }
        const double end = std::min(richer_arrives, now + chosen->second / rules.mining_crews),
                     days = (end - now) * rules.mining_crews;
        npv += rate_of(panel_.work[chosen->first]) * days * so_far.discount(now, end);
        chosen->second -= days;
        if (end < richer_arrives) waiting.erase(chosen);
        now = end;
    }
    return npv;
}

void search_exactly(const Panel& panel, Sequence& best, const Watch& watch) {
    if (ExactSearch search(panel, best, watch); search.is_worth_trying()) best.is_proved = search.descend(0);
}

}  // namespace stopewright::sequencing
