#include "core/revise/standing_layout.h"

#include <set>

#include "core/foundation/base/closure.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/methods/placing/account.h"
#include "core/problem/directions.h"
#include "core/revise/earlier_frameworks.h"

namespace stopewright::revising {
namespace {

// Things that may be done, each with its worth and with the others that it needs.
class Moves {
public:
    int add(double worth) {
        worths_.push_back(worth);
        needs_.emplace_back();
        return static_cast<int>(worths_.size()) - 1;
    }
    void need(int move, int other) { needs_[move].push_back(other); }
    double worth(int move) const { return worths_[move]; }

    std::vector<std::uint8_t> best() const {
        double scale = 0;
        for (const double worth : worths_) scale += std::abs(worth);
        std::vector<std::int64_t> whole;
        for (const double worth : worths_) whole.push_back(scale > 0 ? std::llround(worth / scale * 1e15) : 0);
        return Closure(whole, *this).solve();
    }

    int degree(int move) const { return static_cast<int>(needs_[move].size()); }
    int head(int move, int arc) const { return needs_[move][arc]; }

private:
    std::vector<double> worths_;
    std::vector<std::vector<int>> needs_;
};

BoxIndex index_of(const std::vector<Member>& members) {
    std::vector<Box> boxes;
    for (const Member& member : members) boxes.push_back(member.footprint.box);
    return BoxIndex(boxes);
}

}  // namespace

StandingLayout::StandingLayout(const Problem& own, const Spacing& spacing, Stability stability,
                               std::vector<Member> members, std::vector<Footprint> obstacles, PlacedTubes placed)
    : problem_(own),
      spacing_(spacing),
      stability_(stability),
      members_(std::move(members)),
      obstacles_(std::move(obstacles)),
      levels_elsewhere_(std::move(placed.of_other_frameworks)) {
    std::set<const PlacedDivision*> in_use;
    for (Member& member : members_) {
        member.footprint = spacing.footprint_of(member.stope);
        const PlacedDivision* division = division_of(member.footprint, placed.own);
        if (in_use.insert(division).second && division != nullptr) levels_with_stopes_.push_back(division->up);
        for (const SharedWall& wall : member.stope.shared_walls)
            next_wall_key_ = std::max(next_wall_key_, wall.key[0] + 1);
    }
    for (const Footprint& stope : placed.left_out) in_use.insert(division_of(stope, placed.own));
    for (const PlacedDivision& division : placed.own)
        if (in_use.contains(&division)) divisions_.push_back(division);
}

const PlacedDivision* StandingLayout::division_of(const Footprint& stope, std::span<const PlacedDivision> among) const {
    const Directions axes = directions_of(problem_);
    const Vec3 place = spacing_.place_of(stope);
    const auto holds = [](Interval interval, double at) { return interval.low <= at && at < interval.high; };
    const auto found = std::ranges::find_if(among, [&](const PlacedDivision& each) {
        return holds(each.up, place[axes.up]) && holds(each.along, place[axes.strike]);
    });
    return found != among.end() ? &*found : nullptr;
}

bool StandingLayout::is_level_open(Interval level) const {
    const auto is_it = [&](Interval other) { return is_same_division(other, level); };
    return std::ranges::any_of(levels_with_stopes_, is_it) ||
           std::ranges::any_of(levels_elsewhere_, is_it, &PlacedDivision::up);
}

Problem StandingLayout::with_levels_paid_for(bool only_opened) const {
    Method method = problem_.method();
    Planes* levels = planes_of(method).levels;
    if (levels == nullptr || !levels->placed) return problem_;
    std::map<double, Range> paid;
    for (const Member& member : members_) {
        const PlacedDivision* division =
            member.stope.is_opened() || !only_opened ? division_of(member.footprint, divisions_) : nullptr;
        if (division != nullptr) paid[division->up.low] = {division->up.low, division->up.high};
    }
    for (const PlacedDivision& division : only_opened ? std::vector<PlacedDivision>() : levels_elsewhere_)
        paid[division.up.low] = {division.up.low, division.up.high};
    for (const auto& level : paid) levels->existing.push_back(level.second);
    return problem_.with(std::move(method));
}

Site StandingLayout::charged_site() const {
    Site site = problem_.site();
    for (PlacedZone& zone : site.zones)
        if (!zone.limits.is_closed()) zone.limits.fixed_cost += stability_.stope_charge;
    return site;
}

// Leaves out each stope that clashes with what can never give way.
StandingLayout::Offer StandingLayout::offer_of(const Layout& found, bool keeps_clear) {
    std::vector<ZonedSolid> solids;
    for (const PlacedStope& stope : found.stopes)
        solids.push_back({&stope.solid, stope.zone, !stope.is_drive, stope.is_drive});
    const Evaluation evaluation = solids.empty() ? Evaluation() : evaluate(problem_.site(), solids, {});

    std::vector<const Footprint*> immovable;
    for (const Member& member : members_)
        if (member.stope.is_fixed()) immovable.push_back(&member.footprint);
    for (const Footprint& obstacle : obstacles_)
        if (!keeps_clear || obstacle.kind != Footprint::Kind::foreign) immovable.push_back(&obstacle);
    std::vector<Box> boxes;
    for (const Footprint* footprint : immovable) boxes.push_back(footprint->box);
    const BoxIndex index(boxes);

    Offer offer{{}, found.placed_divisions};
    const int first_wall_key = next_wall_key_;
    for (std::size_t n = 0; n < found.stopes.size(); ++n) {
        Member member{found.stopes[n], evaluation.solids[n].value, spacing_.footprint_of(found.stopes[n])};
        for (SharedWall& wall : member.stope.shared_walls)
            next_wall_key_ = std::max(next_wall_key_, (wall.key[0] += first_wall_key) + 1);
        bool is_barred = false;
        index.near(member.footprint.box.grown(spacing_.reach()),
                   [&](int other) { is_barred = is_barred || spacing_.clash(member.footprint, *immovable[other]); });
        if (!is_barred) offer.stopes.push_back(std::move(member));
    }
    return offer;
}

StandingLayout::Choice StandingLayout::best_choice(const Offer& offer, double least_gain) const {
    constexpr double any_gain = 1e-6;  // so that a stope is never changed for one that is worth the same
    const auto charge_on = [&](const Member& member) { return member.stope.is_drive ? 0 : stability_.stope_charge; };
    Moves moves;
    for (const Member& member : members_) {
        const double share = std::max(any_gain, member.is_earlier() ? least_gain : 0);
        moves.add(-(std::max(0.0, member.value - charge_on(member)) + share * std::abs(member.value)));
    }

    const BoxIndex index = index_of(members_);
    std::vector<std::vector<int>> clashes(offer.stopes.size());
    in_parallel(offer.stopes.size(), [&](std::size_t n) {
        const Footprint& found = offer.stopes[n].footprint;
        index.near(found.box.grown(spacing_.reach()), [&](int other) {
            if (!members_[other].stope.is_fixed() && spacing_.clash(found, members_[other].footprint))
                clashes[n].push_back(other);
        });
    });
    const double level_cost = shape_rules_of(problem_.method()).levels.value_or(Planes()).cost;
    std::map<double, int> openings;  // of levels, by their floors
    std::vector<int> takings;
    for (std::size_t n = 0; n < offer.stopes.size(); ++n) {
        const Member& found = offer.stopes[n];
        takings.push_back(moves.add(found.value - charge_on(found)));
        for (const int other : clashes[n]) moves.need(takings.back(), other);
        const PlacedDivision* division = level_cost > 0 ? division_of(found.footprint, offer.divisions) : nullptr;
        if (division == nullptr || is_level_open(division->up)) continue;
        if (!openings.contains(division->up.low)) openings[division->up.low] = moves.add(-level_cost);
        moves.need(takings.back(), openings[division->up.low]);
    }

    const std::vector<std::uint8_t> is_made = moves.best();
    Choice choice{std::vector<bool>(members_.size()), {}};
    for (int move = 0; move < std::ssize(is_made); ++move) choice.gain += is_made[move] != 0 ? moves.worth(move) : 0;
    for (std::size_t n = 0; n < takings.size(); ++n) {
        choice.takes.push_back(is_made[takings[n]] != 0);
        for (const int other : clashes[n]) choice.gives_up[other] = choice.gives_up[other] || choice.takes.back();
    }
    return choice;
}

// A placed level or section that is new takes the next number, so that the earlier ones keep theirs.
void StandingLayout::adopt_division(const Offer& offer, Member& taken) {
    const PlacedDivision* found = division_of(taken.footprint, offer.divisions);
    if (found == nullptr) return;
    const Drawn shape = shape_rules_of(problem_.method());
    const bool places_levels = shape.levels && shape.levels->placed;
    const bool places_sections = shape.sections && shape.sections->placed;
    if (division_of(taken.footprint, divisions_) == nullptr) {
        PlacedDivision fresh = *found;
        std::optional<int> level, section;
        int highest_level = 0, highest_section = 0;
        for (const std::vector<PlacedDivision>* known : {&levels_elsewhere_, &divisions_}) {
            for (const PlacedDivision& each : *known) {
                highest_level = std::max(highest_level, each.level);
                if (is_same_division(each.up, fresh.up)) level = each.level;
                if (known != &divisions_ || !(sections_line_up(shape) || is_same_division(each.up, fresh.up))) continue;
                highest_section = std::max(highest_section, each.section);
                if (is_same_division(each.along, fresh.along)) section = each.section;
            }
        }
        if (places_levels) fresh.level = level.value_or(highest_level + 1);
        if (places_sections) fresh.section = section.value_or(highest_section + 1);
        divisions_.push_back(fresh);
    }
    const PlacedDivision& own = *division_of(taken.footprint, divisions_);
    if (!is_level_open(own.up)) levels_with_stopes_.push_back(own.up);
    if (places_levels) taken.stope.level = own.level;
    if (places_sections) taken.stope.section = own.section;
}

void StandingLayout::offer(const Layout& found, bool keeps_clear) {
    const Offer& offer = offers_.emplace_back(offer_of(found, keeps_clear));
    const Choice choice = best_choice(offer, stability_.least_gain);
    std::vector<Member> members;
    for (std::size_t n = 0; n < members_.size(); ++n)
        if (!choice.gives_up[n]) members.push_back(std::move(members_[n]));
    members_ = std::move(members);
    for (std::size_t n = 0; n < offer.stopes.size(); ++n)
        if (choice.takes[n]) adopt_division(offer, members_.emplace_back(offer.stopes[n]));
}

double StandingLayout::gain_forgone() const {
    double most = 0;
    for (const Offer& offer : offers_) most = std::max(most, best_choice(offer, 0).gain);
    return most;
}

}  // namespace stopewright::revising
