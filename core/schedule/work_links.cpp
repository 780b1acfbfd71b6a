#include "core/schedule/work_links.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

#include "core/schedule/plan/day_links.h"

namespace stopewright {
namespace {

// What tells one activity from another. `sequence` may cut a stope's extraction into parts, which all have the same.
using ActivityKey = std::tuple<Activity::Kind, int, int, double, std::string>;

ActivityKey key_of(const Activity& activity) {
    return {activity.kind, activity.stope, activity.heading, activity.from_chainage, activity.name};
}

class WorkLinker {
public:
    WorkLinker(std::span<const ScheduledWork> work, const Network& network)
        : work_(work), network_(network), by_rank_(work.size()), ranks_(work.size()) {
        std::iota(by_rank_.begin(), by_rank_.end(), 0);
        std::ranges::stable_sort(by_rank_, {}, [&](int n) { return std::pair(work[n].start_day, work[n].end_day); });
        for (int rank = 0; const int n : by_rank_) {
            ranks_[n] = rank++;
            const Activity& activity = work[n].activity;
            parts_[key_of(activity)].push_back(n);
            if (activity.kind == Activity::Kind::fill) fills_[activity.stope] = n;
            if (activity.kind == Activity::Kind::preparation) preparations_.try_emplace(activity.stope, n);
            if (activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore)
                extractions_[activity.stope].push_back(n);
        }
    }

    std::vector<WorkLink> links() {
        link_within_stopes();
        needs_ = linked_pairs();
        for (const Relation& relation : network_.relations) {
            const bool is_linked = link_activities(relation.first, relation.first_until_cured, relation.second,
                                                   relation.kind == Relation::Kind::needs);
            if (!is_linked && relation.kind == Relation::Kind::apart)
                link_activities(relation.second, relation.second_until_cured, relation.first, false);
        }
        return without_implied_order();
    }

private:
    using WorkPair = std::pair<int, int>;

    // Returns false, and adds nothing, if the schedule does not keep such a link.
    bool link(int from, int to, double lag_days) {
        constexpr double rounding_days = 1e-6;
        if (ranks_[from] >= ranks_[to] || work_[from].end_day + lag_days > work_[to].start_day + rounding_days)
            return false;
        double& lag = lags_[{from, to}];
        lag = std::max(lag, lag_days);
        return true;
    }

    // What opens or prepares a stope goes before its extraction, whose parts follow each other, and then its fill.
    void link_within_stopes() {
        for (int n = 0; n < std::ssize(work_); ++n) {
            const auto found = extractions_.find(work_[n].activity.stope);
            if (found == extractions_.end()) continue;
            const std::vector<int>& parts = found->second;
            if (work_[n].activity.kind == Activity::Kind::fill) {
                link(parts.back(), n, 0);
                continue;
            }
            for (const int part : parts)
                if (link(n, part, 0)) break;
        }
    }

    bool link_activities(int first, bool until_cured, int second, bool is_need) {
        const auto before = parts_.find(key_of(network_.activities[first]));
        const auto after = parts_.find(key_of(network_.activities[second]));
        if (before == parts_.end() || after == parts_.end()) return false;  // one is left out
        const auto fill = fills_.find(network_.activities[first].stope);
        const int to = after->second.front();
        if (until_cured && fill != fills_.end() &&
            link(fill->second, to, network_.cure_days_of(work_[fill->second].activity)))
            return true;
        // This also serves a sequence whose neighbours do not wait for the fill.
        const int from = before->second.back();
        if (!link(from, to, 0)) return false;
        if (!is_need) return true;
        needs_.emplace(from, to);
        // A stope must be reached before it can be prepared, too.
        const auto preparation = preparations_.find(network_.activities[second].stope);
        if (preparation != preparations_.end() && link(from, preparation->second, 0))
            needs_.emplace(from, preparation->second);
        return true;
    }

    std::set<WorkPair> linked_pairs() const {
        std::set<WorkPair> pairs;
        for (const auto& entry : lags_) pairs.insert(entry.first);
        return pairs;
    }

    std::vector<WorkLink> without_implied_order() const {
        Followers leaders(work_.size());
        for (const auto& [from, to] : linked_pairs()) leaders[ranks_[to]].push_back(ranks_[from]);
        leaders = planning::without_implied(leaders);
        std::set<WorkPair> kept = needs_;
        for (std::size_t rank = 0; rank < leaders.size(); ++rank)
            for (const int leader : leaders[rank]) kept.emplace(by_rank_[leader], by_rank_[rank]);
        std::vector<WorkLink> links;
        for (const WorkPair& pair : kept) links.push_back({pair.first, pair.second, lags_.at(pair)});
        return links;
    }

    std::span<const ScheduledWork> work_;
    const Network& network_;
    std::vector<int> by_rank_, ranks_;               // the work in order of time, and the place of each in that order
    std::map<ActivityKey, std::vector<int>> parts_;  // each list in order of time
    std::map<int, std::vector<int>> extractions_;    // by stope
    std::map<int, int> preparations_, fills_;        // by stope
    std::map<WorkPair, double> lags_;
    std::set<WorkPair> needs_;
};

}  // namespace

std::vector<WorkLink> links_between(std::span<const ScheduledWork> work, const Network& network) {
    return WorkLinker(work, network).links();
}

}  // namespace stopewright
