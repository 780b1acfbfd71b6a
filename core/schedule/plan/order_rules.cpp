#include "core/schedule/plan/order_rules.h"

#include <set>

#include "core/schedule/plan/day_links.h"

namespace stopewright::planning {
namespace {

using ActivityPair = std::pair<int, int>;

// The pairs that go in a given order, less those that a stope between them implies.
std::set<ActivityPair> next_in_turn(const std::vector<Relation>& relations, std::size_t activities) {
    Followers followers(activities);
    for (const Relation& relation : relations)
        if (relation.kind == Relation::Kind::after_if_both) followers[relation.first].push_back(relation.second);
    const std::vector<int> ranks = strong_components(followers);  // each its own, since there are no circles
    std::vector<int> by_rank(activities);
    Followers leaders(activities);
    for (int first = 0; first < std::ssize(followers); ++first) {
        by_rank[ranks[first]] = first;
        for (const int second : followers[first]) leaders[ranks[second]].push_back(ranks[first]);
    }
    leaders = without_implied(leaders);
    std::set<ActivityPair> pairs;
    for (std::size_t rank = 0; rank < activities; ++rank)
        for (const int leader : leaders[rank]) pairs.emplace(by_rank[leader], by_rank[rank]);
    return pairs;
}

// The fewest periods from the start of one stope to that of another which follows it.
int wait_between(const Network& network, int first, bool until_cured, int second, double period_days) {
    const std::vector<Activity>& activities = network.activities;
    double days = activities[first].days + activities[second].days;
    if (until_cured) days += activities[first + 1].days + network.cure_days_of(activities[first + 1]);
    return whole_periods(days, period_days) - whole_periods(activities[second].days, period_days);
}

}  // namespace

OrderRules order_rules_among(const Tightened& part, const Network& network, double period_days) {
    std::vector<int> task_of_stope(network.activities.size(), -1);
    for (int task = 0; task < part.programme.size(); ++task)
        if (network.activities[part.originals[task]].kind == Activity::Kind::stope)
            task_of_stope[part.originals[task]] = task;
    std::vector<Relation> relations = network.relations;
    std::erase_if(relations, [&](const Relation& each) {
        return task_of_stope[each.first] < 0 || task_of_stope[each.second] < 0;
    });

    // Those that go in a given order, and whether the second waits for the first to cure.
    std::map<ActivityPair, bool> ordered;
    for (const ActivityPair& pair : next_in_turn(relations, network.activities.size())) ordered[pair] = false;
    for (const Relation& relation : relations)
        if (relation.kind == Relation::Kind::after_if_both && relation.first_until_cured)
            ordered[{relation.first, relation.second}] = true;

    OrderRules rules;
    for (const Relation& relation : relations) {
        if (relation.rule != Relation::Rule::neighbours) continue;
        const int one = relation.first, other = relation.second;
        if (ordered.contains({one, other})) {
            ordered[{one, other}] = true;
        } else if (ordered.contains({other, one})) {
            ordered[{other, one}] = true;
        } else {
            rules.apart.push_back({{task_of_stope[one], task_of_stope[other]},
                                   {wait_between(network, one, true, other, period_days),
                                    wait_between(network, other, true, one, period_days)}});
        }
    }
    for (const auto& [pair, until_cured] : ordered)
        rules.after_if_both.push_back({task_of_stope[pair.first], task_of_stope[pair.second],
                                       wait_between(network, pair.first, until_cured, pair.second, period_days)});
    return rules;
}

}  // namespace stopewright::planning
