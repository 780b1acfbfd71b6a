// A design's activities, and the relations between them.
#include "core/design/ledger.h"
#include "core/foundation/base/input_error.h"
#include "core/problem/numbers.h"
#include "core/schedule/stope_turns.h"
#include "core/schedule/survey.h"

namespace stopewright {
namespace {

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
    if (!operations.backfill) return;
    if (!(operations.backfill->volume_per_day > 0)) refuse("operations.backfill.volume_per_day", "it must be above 0");
    within("operations.backfill.cost_per_volume", operations.backfill->cost_per_volume, 0);
    within("operations.backfill.cure_days", operations.backfill->cure_days, 0);
}

class NetworkBuilder {
public:
    explicit NetworkBuilder(Network& network)
        : network_(network),
          design_(network.design),
          operations_(network.operations),
          survey_(*network.survey),
          of_stope_(design_.stopes.size()) {}

    void build() {
        for (const Stretch& stretch : survey_.passages.stretches) add_headings(stretch);
        std::vector<std::vector<int>> openings(design_.stopes.size());
        for (const OpeningCost& opening : survey_.openings) {
            const int activity = add({.kind = Activity::Kind::opening,
                                      .name = opening.name,
                                      .stope = opening.stopes[0],
                                      .value = -opening.cost});
            for (const int stope : opening.stopes) openings[stope].push_back(activity);
        }
        for (int stope = 0; stope < std::ssize(design_.stopes); ++stope) add_stope(stope, openings[stope]);

        for (const auto& [activity, stope] : headings_past_stopes_) keep_out_of(stope, activity);
        keep_drives_out_of_voids();
        for (Relation turn : turns_between_stopes(design_, survey_, operations_, network_.warnings)) {
            turn.first = of_stope_[turn.first];
            turn.second = of_stope_[turn.second];
            network_.relations.push_back(turn);
        }
    }

private:
    int add(Activity activity) {
        network_.activities.push_back(std::move(activity));
        return static_cast<int>(network_.activities.size()) - 1;
    }

    void need(int first, int second, Relation::Rule rule = Relation::Rule::access) {
        if (first >= 0) network_.relations.push_back({Relation::Kind::needs, rule, first, second});
    }

    // The last activity on the way to the end of a stretch; negative if there is nothing to drive up to there.
    int last_to(int stretch) const { return stretch < 0 ? -1 : last_of_stretch_[stretch]; }

    void add_headings(const Stretch& stretch) {
        const int pieces = stretch.metres == 0
                               ? 0
                               : std::max(1, static_cast<int>(std::ceil(stretch.metres / operations_.heading_length)));
        int last = last_to(stretch.parent);
        for (int piece = 0; piece < pieces; ++piece) {
            const double metres = stretch.metres / pieces,
                         end = std::lerp(stretch.start, stretch.end, (piece + 1.0) / pieces);
            const int activity = add({.kind = Activity::Kind::heading,
                                      .name = design_.development->headings[stretch.heading].name,
                                      .heading = stretch.heading,
                                      .from_chainage = std::lerp(stretch.start, stretch.end, 1.0 * piece / pieces),
                                      .to_chainage = end,
                                      .days = metres / operations_.heading_metres_per_day.value_or(1),
                                      .value = -stretch.cost / pieces,
                                      .metres = metres});
            need(last, activity);
            last = activity;
            for (const PassedStope& passed : stretch.passed)
                if (passed.chainage <= end + 1e-6) headings_past_stopes_.emplace_back(activity, passed.stope);
        }
        last_of_stretch_.push_back(last);
    }

    Activity mining_of(int number) const {
        const Stope& stope = design_.stopes[number];
        const Route& route = survey_.passages.routes[number];
        Activity mining{.kind = Activity::Kind::stope,
                        .name = stope.name,
                        .stope = number,
                        .value = stope.value - route.haulage_cost,
                        .ore_tonnes = design_.ledger->feed_of(number).tonnes};
        mining.days = mining.ore_tonnes / operations_.stope_tonnes_per_day;
        if (!stope.is_drive) {
            if (operations_.backfill) mining.value -= stope.volume * operations_.backfill->cost_per_volume;
            return mining;
        }
        // What the headings have driven of it already is not driven again.
        const double whole =
            bounds(design_.ledger->in_own_axes(number).solid.points).size()[design_.ledger->axes.strike];
        mining.kind = Activity::Kind::drive_in_ore;
        mining.metres = std::max(0.0, whole - route.metres_within);
        if (operations_.heading_metres_per_day) mining.days = mining.metres / *operations_.heading_metres_per_day;
        return mining;
    }

    void add_stope(int number, const std::vector<int>& openings) {
        const Stope& stope = design_.stopes[number];
        const Route& route = survey_.passages.routes[number];
        const int mining = of_stope_[number] = add(mining_of(number));
        for (const int stretch : route.access) need(last_to(stretch), mining);
        for (const int stretch : route.also) need(last_to(stretch), mining);
        for (const int opening : openings) need(opening, mining);
        if (!operations_.backfill || stope.is_drive) return;
        const int fill = add({.kind = Activity::Kind::fill,
                              .name = stope.name,
                              .stope = number,
                              .days = stope.volume / operations_.backfill->volume_per_day,
                              .fill_volume = stope.volume});
        need(mining, fill, Relation::Rule::fill);
    }

    // Driving goes before the stope is opened, or if there is fill, before that or after it has cured.
    void keep_out_of(int stope, int driving) {
        const bool is_filled = operations_.backfill.has_value();
        network_.relations.push_back({.kind = is_filled ? Relation::Kind::apart : Relation::Kind::after_if_both,
                                      .rule = Relation::Rule::driving,
                                      .first = driving,
                                      .second = of_stope_[stope],
                                      .second_until_cured = is_filled});
    }

    void keep_drives_out_of_voids() {
        for (const NeighbourPair& pair : survey_.neighbours)
            for (const auto& [drive, stope] : {std::pair(pair.first, pair.second), {pair.second, pair.first}})
                if (design_.stopes[drive].is_drive && !design_.stopes[stope].is_drive)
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
};

}  // namespace

Network network_of(const Design& design, const Operations& operations) {
    validate(design, operations);
    Network network{.design = design,
                    .operations = operations,
                    .survey = std::make_shared<Survey>(design, operations.neighbour_distance)};
    NetworkBuilder(network).build();
    return network;
}

}  // namespace stopewright
