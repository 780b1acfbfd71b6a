// A design's activities, and the relations between them.
#include <set>

#include "core/accounts/entries.h"
#include "core/foundation/base/circles.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/problem/numbers.h"
#include "core/schedule/stope_turns.h"
#include "core/schedule/survey.h"
#include "core/study/heading_rock.h"

namespace stopewright {
namespace {

void validate_backfill(const std::string& key, const std::optional<Backfill>& fill) {
    if (!fill) return;
    if (!(fill->volume_per_day > 0)) refuse(key + ".volume_per_day", "it must be above 0");
    validating::within(key + ".cost_per_volume", fill->cost_per_volume, 0);
    validating::within(key + ".cure_days", fill->cure_days, 0);
}

void validate(const Design& design, const Operations& operations) {
    using validating::positive;
    using validating::within;
    if (!design.ledger) refuse("operations", "the design must come from solve() or evaluate()");
    within("operations.discount_rate", operations.discount_rate, 0, 1);
    positive("operations.stope_tonnes_per_day", operations.stope_tonnes_per_day);
    if (design.development || operations.heading_metres_per_day)
        positive("operations.heading_metres_per_day", operations.heading_metres_per_day.value_or(0));
    within("operations.neighbour_distance", operations.neighbour_distance, 0);
    if (!(operations.heading_length >= 1)) refuse("plan.heading_length", "it must be at least 1");
    validate_backfill("operations.backfill", operations.backfill);
    for (const auto& [name, zone] : operations.zones) {
        positive("stopes.zones", zone.stope_tonnes_per_day);
        validate_backfill("stopes.zones", zone.backfill);
    }
    for (const Stope& stope : design.stopes)
        if (stope.method == MiningMethod::cut_and_fill && !operations.backfill_of(stope))
            refuse("operations.backfill",
                   "each lift of cut-and-fill is mined from the fill of the one beneath, and {} has no fill; give "
                   "backfill here, or in its zone",
                   stope.name);
}

// The stopes' own turns have no circle, but a heading that must wait for a lift could still close one.
void refuse_circle_through_headings(const Network& network) {
    Followers followers(network.activities.size());
    for (const Relation& relation : network.relations)
        if (relation.kind != Relation::Kind::apart) followers[relation.first].push_back(relation.second);
    std::vector<std::string> names;
    for (const int activity : first_circle(followers)) names.push_back(network.activities[activity].name);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    if (!names.empty())
        refuse("operations.direction",
               "no order exists, since each of these must go before the next, and the last before the first: {}; give "
               "backfill or another direction, or a pillar between the zones",
               joined(names));
}

class NetworkBuilder {
public:
    explicit NetworkBuilder(Network& network)
        : network_(network),
          design_(network.design),
          operations_(network.operations),
          survey_(*network.survey),
          of_stope_(design_.stopes.size(), -1) {
        const History* history = design_.ledger->layout.history.get();
        if (history == nullptr || !history->schedule) return;
        for (const EarlierWork& work : history->schedule->work)
            if (work.kind == EarlierWork::Kind::heading) earlier_ends_[work.name].insert(work.to_chainage);
    }

    void build() {
        for (const Stretch& stretch : survey_.passages.stretches) add_headings(stretch);
        add_rock_of_headings();
        std::vector<std::vector<int>> openings(design_.stopes.size());
        for (const OpeningCost& opening : survey_.openings) {
            const int activity =
                add({.kind = Activity::Kind::opening, .name = opening.name, .stope = opening.stopes[0]},
                    entry_of_development(opening.cost));
            for (const int stope : opening.stopes) openings[stope].push_back(activity);
        }
        for (const int stope : stopes_from_their_ways_in()) add_stope(stope, openings[stope]);

        for (const auto& [activity, stope] : headings_past_stopes_) keep_out_of(stope, activity);
        for (const auto& [activity, stope] : headings_in_stopes_) take_rock_first(stope, activity);
        for (const auto& [activity, lift] : ramps_over_lifts_)
            relate({.kind = Relation::Kind::after_if_both, .rule = Relation::Rule::method, .first_until_cured = true},
                   {of_stope_[lift], lift}, {activity});
        keep_drives_out_of_voids();
        for (const Relation& turn : turns_between_stopes(design_, survey_, operations_, network_.warnings))
            relate(turn, {of_stope_[turn.first], turn.first}, {of_stope_[turn.second], turn.second});

        for (std::size_t n = 0; n < entries_.size(); ++n) {
            network_.activities[n].value = entries_[n].value;
            network_.activities[n].ore_tonnes = entries_[n].ore.tonnes;
        }
        network_.entries = std::make_shared<std::vector<BookEntry>>(std::move(entries_));
    }

private:
    // Its value and its ore are those of its entry.
    int add(Activity activity, BookEntry entry = {}) {
        network_.activities.push_back(std::move(activity));
        entries_.push_back(std::move(entry));
        return static_cast<int>(network_.activities.size()) - 1;
    }

    void need(int first, int second, Relation::Rule rule = Relation::Rule::access) {
        if (first >= 0) network_.relations.push_back({Relation::Kind::needs, rule, first, second});
    }

    // The last activity on the way to the end of a stretch; negative if there is nothing to drive up to there.
    int last_to(int stretch) const { return stretch < 0 ? -1 : last_of_stretch_[stretch]; }

    // Where a stretch is cut before it is shared out evenly: wherever an earlier plan's tasks ended, so that each of
    // those is a task again and can keep its period.
    std::vector<double> cuts_in(const Stretch& stretch) const {
        constexpr double shortest = 0.01;
        std::vector cuts{stretch.start};
        const auto earlier = earlier_ends_.find(design_.development->headings[stretch.heading].name);
        if (earlier != earlier_ends_.end() && operations_.heading_length < infinity)
            std::ranges::copy_if(earlier->second, std::back_inserter(cuts), [&](double end) {
                return end > stretch.start + shortest && end < stretch.end - shortest;
            });
        cuts.push_back(stretch.end);
        return cuts;
    }

    // Returns the last of its activities.
    int add_pieces(const Stretch& stretch, double from, double to, int last) {
        const double share = (to - from) / (stretch.end - stretch.start);
        const double whole = share == 1 ? stretch.metres : to - from;
        const double noise = share == 1 ? 0 : 1e-9;
        const int pieces = std::max(1, static_cast<int>(std::ceil(whole / operations_.heading_length - noise)));
        for (int piece = 0; piece < pieces; ++piece) {
            const double metres = whole / pieces, end = std::lerp(from, to, (piece + 1.0) / pieces);
            const int activity = add({.kind = Activity::Kind::heading,
                                      .name = design_.development->headings[stretch.heading].name,
                                      .heading = stretch.heading,
                                      .from_chainage = std::lerp(from, to, 1.0 * piece / pieces),
                                      .to_chainage = end,
                                      .days = metres / operations_.heading_metres_per_day.value_or(1),
                                      .metres = metres},
                                     entry_of_development(stretch.cost * share / pieces));
            need(last, activity);
            last = activity;
            for (const int lift : stretch.lifts_beneath) ramps_over_lifts_.emplace_back(activity, lift);
            for (const PassedStope& passed : stretch.passed)
                if (passed.chainage <= end + 1e-6) headings_past_stopes_.emplace_back(activity, passed.stope);
        }
        return last;
    }

    void add_headings(const Stretch& stretch) {
        int last = last_to(stretch.parent);
        const std::vector<double> cuts = stretch.metres == 0 ? std::vector<double>() : cuts_in(stretch);
        for (std::size_t n = 1; n < cuts.size(); ++n) last = add_pieces(stretch, cuts[n - 1], cuts[n], last);
        last_of_stretch_.push_back(last);
    }

    // Every activity so far is a length of heading.
    void add_rock_of_headings() {
        std::vector<Chainage> starts;
        for (const Activity& length : network_.activities) starts.push_back({length.heading, length.from_chainage});
        std::vector<BrokenRock> rock = rock_of_lengths(design_, starts);
        for (int n = 0; n < std::ssize(rock); ++n) {
            BookEntry& entry = entries_[n];
            entry.waste_tonnes = rock[n].tonnes;
            if (!design_.ledger->by_headings) continue;
            const Cash milling =
                cash_of_milling(design_.ledger->problem.economics(), rock[n].ore.tonnes, rock[n].ore_revenue);
            entry.value += milling.total();
            entry.cash.add(milling);
            entry.waste_tonnes = std::max(0.0, tidy(rock[n].tonnes) - tidy(rock[n].ore.tonnes));
            entry.ore = std::move(rock[n].ore);
            entry.ore_rows = std::move(rock[n].ore_rows);
            for (const int stope : rock[n].stopes) headings_in_stopes_.emplace_back(n, stope);
        }
    }

    // In their own order, but each after the one that it is entered through.
    std::vector<int> stopes_from_their_ways_in() const {
        std::vector<int> order;
        std::vector<bool> is_listed(design_.stopes.size());
        for (int stope = 0; stope < std::ssize(design_.stopes); ++stope) {
            const auto first = std::ssize(order);
            for (int at = stope; at >= 0 && !is_listed[at]; at = survey_.passages.routes[at].entered_through) {
                order.push_back(at);
                is_listed[at] = true;
            }
            std::reverse(order.begin() + first, order.end());
        }
        return order;
    }

    std::optional<Backfill> fill_of(int stope) const { return operations_.backfill_of(design_.stopes[stope]); }

    Activity mining_of(int number, double ore_tonnes) const {
        const Stope& stope = design_.stopes[number];
        const Route& route = survey_.passages.routes[number];
        Activity mining{.kind = Activity::Kind::stope,
                        .name = stope.name,
                        .stope = number,
                        .days = ore_tonnes / operations_.in_zone_of(stope).stope_tonnes_per_day.value_or(
                                                 operations_.stope_tonnes_per_day)};
        if (!stope.is_drive) return mining;
        // What the headings have driven of it already is not driven again.
        const double whole =
            bounds(design_.ledger->in_own_axes(number).solid.points).size()[design_.ledger->axes.strike];
        mining.kind = Activity::Kind::drive_in_ore;
        mining.metres = std::max(0.0, whole - route.metres_within);
        if (operations_.heading_metres_per_day) mining.days = mining.metres / *operations_.heading_metres_per_day;
        return mining;
    }

    const WorkLeft& work_left_in(int stope) const { return design_.ledger->layout.stopes[stope].left; }

    bool is_opened(int stope) const { return stope >= 0 && design_.stopes[stope].is_opened(); }

    // A void has activities only while there is fill to be placed or to cure.
    bool has_work_left(int number) const {
        const Stope& stope = design_.stopes[number];
        if (stope.status != Stope::Status::mined) return true;
        return fill_of(number) && !stope.is_drive && !work_left_in(number).has_cured();
    }

    void add_stope(int number, const std::vector<int>& openings) {
        if (!has_work_left(number)) return;
        const Stope& stope = design_.stopes[number];
        const Route& route = survey_.passages.routes[number];
        const WorkLeft& left = work_left_in(number);
        const std::optional<Backfill> backfill = fill_of(number);
        BookEntry entry =
            entry_of_stope(design_, number, route.haulage_cost, backfill.value_or(Backfill()).cost_per_volume);
        Activity whole = mining_of(number, entry.ore.tonnes);
        entry.keep_share(left.ore);
        whole.metres *= left.ore;
        whole.days *= left.mining_days;
        whole.is_under_way = is_opened(number);
        const int mining = of_stope_[number] = add(std::move(whole), std::move(entry));
        if (!is_opened(number)) {
            for (const int stretch : route.access) need(last_to(stretch), mining);
            for (const int stretch : route.also) need(last_to(stretch), mining);
            for (const int opening : openings) need(opening, mining);
            if (route.entered_through >= 0) need(of_stope_[route.entered_through], mining);
        }
        if (!backfill || stope.is_drive) return;
        const int fill = add({.kind = Activity::Kind::fill,
                              .name = stope.name,
                              .stope = number,
                              .days = left.fill_days * stope.volume / backfill->volume_per_day,
                              .fill_volume = left.fill * stope.volume,
                              .is_under_way = left.fill < 1,
                              .cure_days = left.cure_days});
        need(mining, fill, Relation::Rule::fill);
    }

    // One end of a relation: its activity, if it has any left, and its stope, if it is one.
    struct Party {
        int activity = -1, stope = -1;
    };

    // A stope that is open or mined on day 0 has had its turn. What should have gone before it goes after its fill has
    // cured; or where that would not do, cannot be done at all.
    void relate(Relation relation, Party first, Party second) {
        if (is_opened(first.stope) && is_opened(second.stope)) return;
        if (is_opened(second.stope)) {
            const bool is_about_direction =
                relation.rule == Relation::Rule::direction || relation.rule == Relation::Rule::method;
            const bool may_follow =
                relation.kind == Relation::Kind::apart || (fill_of(second.stope) && !is_about_direction);
            if (!may_follow) {
                network_.activities[first.activity].is_barred = true;
                return;
            }
            relation.first_until_cured = relation.second_until_cured || relation.kind != Relation::Kind::apart;
            std::swap(first, second);
        }
        if (is_opened(first.stope)) {
            relation.kind = Relation::Kind::after_if_both;
            relation.second_until_cured = false;
        }
        relation.first = first.activity;
        relation.second = second.activity;
        if (first.activity >= 0) network_.relations.push_back(relation);
    }

    // Driving goes before the stope is opened, or if there is fill, before that or after it has cured.
    void keep_out_of(int stope, int driving) {
        if (driving < 0) return;
        const bool is_filled = fill_of(stope).has_value();
        relate({.kind = is_filled ? Relation::Kind::apart : Relation::Kind::after_if_both,
                .rule = Relation::Rule::driving,
                .second_until_cured = is_filled},
               {driving, network_.activities[driving].stope}, {of_stope_[stope], stope});
    }

    // The accounts give the heading the rock that it shares with a stope, so it may not be driven through that stope's
    // fill afterwards.
    void take_rock_first(int stope, int driving) {
        relate({.kind = Relation::Kind::after_if_both, .rule = Relation::Rule::driving}, {driving},
               {of_stope_[stope], stope});
    }

    void keep_drives_out_of_voids() {
        for (const NeighbourPair& pair : survey_.neighbours)
            for (const auto& [drive, stope] : {std::pair(pair.first, pair.second), {pair.second, pair.first}})
                if (design_.stopes[drive].is_drive && !design_.stopes[stope].is_passable())
                    keep_out_of(stope, of_stope_[drive]);
        for (std::size_t drive = 0; drive < design_.stopes.size(); ++drive) {
            const int last = survey_.passages.routes[drive].access[0];
            if (!design_.stopes[drive].is_drive || last < 0) continue;
            for (const PassedStope& passed : survey_.passages.stretches[last].passed)
                keep_out_of(passed.stope, of_stope_[drive]);
        }
    }

    Network& network_;
    const Design& design_;
    const Operations& operations_;
    const Survey& survey_;
    std::vector<int> last_of_stretch_, of_stope_;            // activities
    std::vector<std::pair<int, int>> headings_past_stopes_;  // an activity, and a stope
    std::vector<std::pair<int, int>> headings_in_stopes_;    // likewise, where the first takes rock from the second
    std::vector<std::pair<int, int>> ramps_over_lifts_;      // likewise, where the first buries the second's way in
    std::vector<BookEntry> entries_;                         // for each activity
    std::map<std::string, std::set<double>> earlier_ends_;   // of an earlier plan's tasks, by their heading
};

}  // namespace

Network network_of(const Design& design, const Operations& operations) {
    validate(design, operations);
    Network network{.design = design,
                    .operations = operations,
                    .survey = std::make_shared<Survey>(design, operations.neighbour_distance)};
    NetworkBuilder(network).build();
    if (std::ranges::any_of(design.stopes, &Stope::is_entered)) refuse_circle_through_headings(network);
    return network;
}

}  // namespace stopewright
