#include "core/schedule/sequence/design_panel.h"

#include "core/foundation/base/parallel.h"
#include "core/problem/numbers.h"
#include "core/schedule/work_entries.h"
#include "core/solve/without.h"

namespace stopewright::sequencing {
namespace {

void validate(const Operations& operations, const SequenceRules& rules) {
    using validating::positive;
    using validating::within;
    positive("operations.heading_metres_per_day", operations.heading_metres_per_day.value_or(0));
    within("sequence.development.crews", rules.development_crews, 1, 100);
    within("sequence.preparation.crews", rules.preparation_crews, 1, 100);
    within("sequence.mining.crews", rules.mining_crews, 1, 100);
    within("sequence.development.cost_per_metre", rules.cost_per_metre, 0);
    positive("sequence.preparation.volume_per_day", std::min(rules.prepared_per_day, 1.0));
    within("sequence.preparation.cost_per_volume", rules.preparation_cost, 0);
    within("sequence.lead_days", rules.lead_days, 0);
    within("sequence.rules.max_idle", rules.max_idle, 0);
    for (const WorldPoint& pass : rules.ore_passes) validating::finite("sequence.ore_passes", pass);
    if (const std::optional<Haulage>& haulage = rules.haulage)
        for (const double figure : {haulage->loaders, haulage->load_tonnes, haulage->load_minutes,
                                    haulage->loaded_speed, haulage->empty_speed, haulage->hours_per_day})
            positive("sequence.mining.haulage", figure);
}

std::vector<Segment> segments_of(const Passages& passages, const Development& development,
                                 const Placement& from_world) {
    constexpr int on_no_level = -2;
    std::map<double, int> levels;
    std::vector<Segment> segments;
    for (const Stretch& stretch : passages.stretches) {
        const std::optional<double> elevation = development.headings[stretch.heading].level;
        Segment& segment = segments.emplace_back(Segment{
            .parent = stretch.parent,
            .level = elevation ? levels.try_emplace(std::round(*elevation), levels.size()).first->second : on_no_level,
            .from = from_world(stretch.from),
            .to = from_world(stretch.to),
            .metres = stretch.metres,
            .cost = stretch.cost,
            .heading = stretch.heading,
            .start = stretch.start,
            .end = stretch.end});
        for (const PassedStope& passed : stretch.passed) segment.through.push_back(passed.stope);
        segment.follows = stretch.lifts_beneath;
    }
    return segments;
}

// In the order of a StopeList's fields.
std::vector<double> grades_of(const Amount& ore, const Ledger& ledger) {
    std::vector<double> grades;
    for (const ListedField& listed : ledger.listed)
        if (listed.overall) grades.push_back(listed.grade ? ore.grade(*listed.grade) : absent);
    return grades;
}

void add_development_ore(const Network& network, std::vector<Segment>& segments) {
    for (Segment& segment : segments) {
        const BookEntry entry = entry_between(network, segment.heading, segment.start, segment.end);
        if (entry.ore.tonnes == 0) continue;
        segment.cost = std::max(0.0, -entry.value);
        segment.gain = std::max(0.0, entry.value);
        segment.ore_tonnes = entry.ore.tonnes;
        segment.grades = grades_of(entry.ore, *network.design.ledger);
    }
}

// The order that the design itself takes for granted: of lifts and rooms, and of primaries before their secondaries.
void add_turns_of_methods(const Network& network, Panel& panel) {
    for (const Relation& relation : network.relations) {
        const int first = network.activities[relation.first].stope, second = network.activities[relation.second].stope;
        const bool is_of_method = relation.rule == Relation::Rule::method || relation.rule == Relation::Rule::order;
        if (relation.kind != Relation::Kind::after_if_both || !is_of_method || second < 0) continue;
        panel.work[second].follows.push_back(first);
        panel.has_voids = true;
    }
}

stopewright::Activity activity_of(const Activity& played, const Panel& panel, const Development* development) {
    using Kind = stopewright::Activity::Kind;
    const Stope& stope = panel.stopes[played.stope];
    stopewright::Activity activity{.kind = stope.is_drive ? Kind::drive_in_ore : Kind::stope,
                                   .name = stope.name,
                                   .stope = played.stope,
                                   .days = played.end - played.start,
                                   .value = played.cash};
    if (played.task == Task::extraction) activity.ore_tonnes = stope.tonnes / panel.parts();
    if (played.task == Task::preparation) activity.kind = Kind::preparation;
    if (played.task != Task::development) return activity;

    const Segment& segment = panel.segments[played.segment];
    activity.kind = segment.metres > 0 ? Kind::heading : Kind::opening;
    activity.metres = segment.metres;
    activity.ore_tonnes = segment.ore_tonnes;
    if (segment.heading < 0) return activity;
    activity.name = development->headings[segment.heading].name;
    activity.stope = -1;
    activity.heading = segment.heading;
    activity.from_chainage = segment.start;
    activity.to_chainage = segment.end;
    return activity;
}

}  // namespace

Placement strike_first(int strike_axis) {
    Placement swap;
    if (strike_axis == 1) std::swap(swap.rotation[0], swap.rotation[1]);
    return swap;
}

StopeList stopes_of(const Design& design) {
    const Ledger& ledger = *design.ledger;
    const Placement swap = strike_first(ledger.axes.strike);
    StopeList list{{}, {}, swap * ledger.site().framework.to_world.inverse().placement()};
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        const stopewright::Stope& stope = design.stopes[n];
        list.stopes.push_back({.number = 1.0 * stope.number,
                               .name = stope.name,
                               .box = swap.bounds(bounds(ledger.layout.stopes[n].solid.points)),
                               .tonnes = ledger.feed_of(n).tonnes,
                               .volume = stope.volume,
                               .value = entry_of_stope(design, n, 0, 0).value,
                               .is_drive = stope.is_drive,
                               .must_stay = stope.is_fixed() || stope.is_entered(),
                               .method = stope.method,
                               .job_zone = stope.job_zone});
    }
    for (const ListedField& listed : ledger.listed) {
        if (!listed.overall) continue;
        list.fields.push_back({listed.field->name, !listed.grade});
        const Column codes =
            listed.grade ? Column{} : main_values(ledger.site(), ledger.evaluation, *listed.field).values;
        for (std::size_t n = 0; n < list.stopes.size(); ++n)
            list.stopes[n].grades.push_back(listed.grade ? ledger.feed_of(n).grades[*listed.grade] : codes[n]);
    }
    return list;
}

Rules rules_of(const Operations& operations, const SequenceRules& given, const Placement& from_world) {
    validate(operations, given);
    Rules rules;
    static_cast<SequenceRules&>(rules) = given;
    rules.discount_rate = operations.discount_rate;
    rules.metres_per_day = operations.heading_metres_per_day.value_or(1);
    rules.tonnes_per_day = operations.stope_tonnes_per_day;
    rules.zones = operations.zones;
    rules.neighbour_distance = operations.neighbour_distance;
    if (operations.direction == Operations::Direction::bottom_up) rules.direction = 1;
    if (operations.direction == Operations::Direction::top_down) rules.direction = -1;
    for (const WorldPoint& pass : given.ore_passes) rules.passes.push_back(from_world(coordinates(pass)));
    if (const std::optional<Backfill>& fill = operations.backfill) {
        rules.has_fill = true;
        rules.filled_per_day = fill->volume_per_day;
        rules.fill_cost = fill->cost_per_volume;
        rules.cure_days = fill->cure_days;
        rules.backfill = fill->holds_back_neighbours;
    }
    return rules;
}

Panel panel_of(const Network& network, const StopeList& list, Rules rules) {
    Workings workings{network.survey.get(), {}};
    if (const auto& development = network.design.development)
        add_development_ore(
            network, workings.segments.emplace(segments_of(network.survey->passages, *development, list.from_world)));
    Panel panel(list.stopes, std::move(rules), std::move(workings));
    add_turns_of_methods(network, panel);
    return panel;
}

// The stopes beside one that goes may change, so this repeats.
Design without_unpaying(Design design, Rules& rules) {
    while (true) {
        Panel panel(stopes_of(design).stopes, rules);
        rules = panel.rules;
        std::set<std::string> names;
        for (const Stope& stope : leave_out_unpaying(panel)) names.insert(stope.name);
        if (names.empty()) return design;
        design = without(design, names);
    }
}

Ordering feasible_order(const Panel& panel, SequenceRules::Solver solver, const Watch& watch) {
    Ordering ordering = order_stopes(panel, solver, watch);
    Simulator simulator(panel);
    simulator.play(ordering.found.order);
    if (const Simulator::Clock& end = simulator.clock(); end.broken_rule != nullptr)
        refuse(std::string("sequence.rules.") + end.broken_rule,
               "no feasible order {}: in the nearest, this rule blocks {}, and is broken by {:.1f} days in all; add "
               "sequence.lead_days or crews, or relax the rule",
               ordering.found.is_proved ? "exists" : "was found", panel.stopes[end.blocked_stope].name,
               end.score.excess);
    return ordering;
}

std::vector<ScheduledWork> work_of(const Panel& panel, const Ordering& ordering, const Development* development) {
    std::vector<ScheduledWork> work;
    Simulator simulator(panel);
    simulator.play(ordering.found.order);
    std::map<int, double> emptied;
    for (const Activity& played : simulator.activities()) {
        work.push_back({activity_of(played, panel, development), played.start, played.end});
        if (played.task == Task::extraction && panel.is_filled(played.stope)) emptied[played.stope] = played.end;
    }
    for (const auto& [stope, day] : emptied) {
        const stopewright::Activity fill{.kind = stopewright::Activity::Kind::fill,
                                         .name = panel.stopes[stope].name,
                                         .stope = stope,
                                         .days = panel.work[stope].fill_days,
                                         .fill_volume = panel.stopes[stope].volume};
        work.push_back({fill, day, day + fill.days});
    }
    std::ranges::stable_sort(work, {}, &ScheduledWork::start_day);
    return work;
}

std::vector<std::vector<double>> grades_of_work(std::span<const ScheduledWork> work, const Network& network,
                                                const StopeList& list) {
    std::vector<std::vector<double>> grades(work.size());
    for (std::size_t n = 0; n < work.size(); ++n) {
        const stopewright::Activity& own = work[n].activity;
        if (own.ore_tonnes <= 0) continue;
        if (own.heading < 0) {
            grades[n] = list.stopes[own.stope].grades;
        } else {
            const BookEntry entry = entry_between(network, own.heading, own.from_chainage, own.to_chainage);
            grades[n] = grades_of(entry.ore, *network.design.ledger);
        }
    }
    return grades;
}

Schedule schedule_of(const Network& network, const Panel& panel, const Ordering& ordering) {
    Schedule schedule{.npv = ordering.found.score.npv, .bound = ordering.bound, .stop_reason = ordering.stop_reason};
    schedule.work = work_of(panel, ordering, network.design.development.get());
    schedule.faults = check(network.design, network.operations, schedule);
    return schedule;
}

}  // namespace stopewright::sequencing

stopewright::Schedule stopewright::sequence(const Network& network, const SequenceRules& rules,
                                            const Control& control) {
    using namespace sequencing;
    Schedule schedule;
    within_threads(control, [&] {
        const StopeList list = stopes_of(network.design);
        const Panel panel = panel_of(network, list, rules_of(network.operations, rules, list.from_world));
        schedule = schedule_of(network, panel, feasible_order(panel, rules.solver, watch_of(control)));
    });
    return schedule;
}
