// A schedule's days against the solids and the centre lines. It knows nothing of the network or its relations.
#include "stopewright/schedule.h"

#include <fmt/core.h>

#include "core/check/entered.h"
#include "core/check/ways.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/axes.h"

namespace stopewright {
namespace {

constexpr double same_day = 1e-4, same_place_on_heading = 0.01;

// When a stope is a void. One that is never filled stays so.
struct VoidDays {
    double opened = infinity, emptied = -infinity, cured = infinity;

    bool is_mined() const { return opened < infinity; }
    bool is_open_during(double start, double end) const { return end > opened + same_day && start < cured - same_day; }
};

class ScheduleCheck {
public:
    ScheduleCheck(const Design& design, const Operations& operations, const Schedule& schedule)
        : design_(design),
          operations_(operations),
          schedule_(schedule),
          ways_(design),
          openings_(checking::stopes_opening_into(design.stopes)),
          voids_(design.stopes.size()),
          driving_(design.development ? design.development->headings.size() : 0) {
        // A void with no work left was mined before day 0, and if there is fill at all, has cured.
        for (std::size_t n = 0; n < voids_.size(); ++n)
            if (design.stopes[n].status == Stope::Status::mined && !design.stopes[n].is_drive)
                voids_[n] = {-infinity, -infinity, fill_of(static_cast<int>(n)) ? -infinity : infinity};
        for (const ScheduledWork& work : schedule.work)
            if (work.activity.kind == Activity::Kind::stope) voids_.at(work.activity.stope).cured = infinity;
        for (const ScheduledWork& work : schedule.work) {
            const Activity& activity = work.activity;
            if (activity.kind == Activity::Kind::heading && activity.heading >= 0)
                driving_.at(activity.heading).push_back(&work);
            if (activity.kind == Activity::Kind::fill && fill_of(activity.stope))
                voids_.at(activity.stope).cured =
                    work.end_day + activity.cure_days.value_or(fill_of(activity.stope).value().cure_days);
            if (activity.kind != Activity::Kind::stope) continue;
            VoidDays& own = voids_.at(activity.stope);
            own.opened = std::min(own.opened, work.start_day);
            own.emptied = std::max(own.emptied, work.end_day);
        }
        for (std::vector<const ScheduledWork*>& pieces : driving_)
            std::ranges::stable_sort(pieces, {},
                                     [](const ScheduledWork* work) { return work->activity.from_chainage; });
    }

    std::vector<Fault> run() const {
        const std::size_t works = schedule_.work.size();
        std::vector<std::vector<Fault>> found(works + voids_.size());
        in_parallel(works, [&](std::size_t n) { check_work(schedule_.work[n], found[n]); });
        in_parallel(voids_.size(), [&](std::size_t n) {
            check_neighbours(static_cast<int>(n), found[works + n]);
            check_way_in(static_cast<int>(n), found[works + n]);
        });
        std::vector<Fault> faults;
        for (const std::vector<Fault>& own : found) faults.insert(faults.end(), own.begin(), own.end());
        std::ranges::stable_sort(faults, {}, &Fault::stope);
        return faults;
    }

private:
    std::optional<Backfill> fill_of(int stope) const { return operations_.backfill_of(design_.stopes[stope]); }
    double top_of(int stope) const { return bounds(coordinates(design_.stopes[stope].solid).points).high.z; }
    bool is_lift(int stope) const { return design_.stopes[stope].method == MiningMethod::cut_and_fill; }

    // The first heading on the way to a place that has not been driven so far by that day; null if there is none.
    const Heading* first_undriven(Chainage place, double day) const {
        for (const Chainage used : ways_.way_to(place)) {
            const Heading& heading = design_.development->headings[used.heading];
            double face = heading.driven;
            for (const ScheduledWork* piece : driving_[used.heading])
                if (piece->activity.from_chainage <= face + same_place_on_heading && piece->end_day <= day + same_day)
                    face = std::max(face, piece->activity.to_chainage);
            if (heading.status != Heading::Status::mined && face < used.metres - same_place_on_heading) return &heading;
        }
        return nullptr;
    }

    // Where the work needs headings to have come before it starts.
    std::vector<Chainage> places_needed_by(const Activity& activity) const {
        if (activity.kind == Activity::Kind::heading) return {{activity.heading, activity.from_chainage}};
        const Reach& reach = design_.development->reaches.at(activity.stope);
        std::vector<Chainage> places{reach.floor, reach.back.value_or(reach.floor)};
        places.insert(places.end(), reach.raises.begin(), reach.raises.end());
        return places;
    }

    double days_at_rate_of_zone(const Activity& activity) const {
        if (activity.kind != Activity::Kind::stope || activity.is_under_way) return 0;
        return activity.ore_tonnes /
               operations_.in_zone_of(design_.stopes.at(activity.stope)).stope_tonnes_per_day.value_or(infinity);
    }

    // The first lift that is mined from a lower ramp of the same fan, and has not cured by that day; null if there is
    // none. Slashing this ramp buries that lift's way in.
    const Stope* lift_cut_off_by(const Heading& ramp, double day) const {
        if (ramp.kind != HeadingKind::attack_ramp) return nullptr;
        for (int stope = 0; stope < std::ssize(voids_); ++stope) {
            if (!is_lift(stope) || !voids_[stope].is_mined() || voids_[stope].cured < day + same_day) continue;
            const Heading& own = design_.development->headings[design_.development->reaches.at(stope).floor.heading];
            const bool is_same_fan =
                own.kind == ramp.kind &&
                length(coordinates(own.points[0]) - coordinates(ramp.points[0])) < same_place_on_heading;
            if (is_same_fan && own.points.back().elevation < ramp.points.back().elevation - same_place_on_heading)
                return &design_.stopes[stope];
        }
        return nullptr;
    }

    void check_work(const ScheduledWork& work, std::vector<Fault>& faults) const {
        const Activity& activity = work.activity;
        const bool is_heading = activity.kind == Activity::Kind::heading;
        const auto add = [&](const char* rule, const std::string& detail) {
            faults.push_back(
                {rule, is_heading ? activity.name + ": " + detail : detail, is_heading ? -1 : activity.stope});
        };
        const double days = std::max(activity.days, days_at_rate_of_zone(activity));
        if (work.start_day < -same_day || work.end_day - work.start_day < days - same_day)
            add("schedule.rate", fmt::format("it needs {:.2f} days, and has from day {:.2f} to {:.2f}", days,
                                             work.start_day, work.end_day));
        if (activity.kind == Activity::Kind::fill) {
            const VoidDays& own = voids_[activity.stope];
            if (!own.is_mined() || work.start_day < own.emptied - same_day)
                add("schedule.fill", "it is filled before it is empty");
            return;
        }
        if (activity.is_under_way && work.start_day > same_day)
            add("schedule.under_way", "it is under way, and stands idle");
        if (driving_.empty() || activity.kind == Activity::Kind::opening || activity.is_under_way) return;

        const std::vector<Chainage> places = places_needed_by(activity);
        for (const Chainage place : places) {
            const Heading* undriven = first_undriven(place, work.start_day);
            if (undriven == nullptr) continue;
            add("schedule.access",
                fmt::format("it starts on day {:.1f}, before {} has reached it", work.start_day, undriven->name));
            break;
        }
        if (const Stope* lift =
                is_heading ? lift_cut_off_by(design_.development->headings[activity.heading], work.start_day) : nullptr)
            add("schedule.attack_ramp",
                fmt::format("it is slashed on day {:.1f}, before {} has been mined and has cured", work.start_day,
                            lift->name));
        const Chainage farthest = is_heading ? Chainage{activity.heading, activity.to_chainage} : places[0];
        for (const int stope : ways_.stopes_on_way_to(farthest))
            if ((is_heading || stope != activity.stope) && voids_[stope].is_open_during(work.start_day, work.end_day))
                add("schedule.void", fmt::format("its way passes through or over {}, which is open from day {:.1f}",
                                                 design_.stopes[stope].name, voids_[stope].opened));
    }

    // Before day 0, so that no schedule can put their order right.
    bool were_both_opened(int one, int other) const {
        return design_.stopes[one].is_opened() && design_.stopes[other].is_opened();
    }

    // Drifts always wait for each other's fill, since that is their wall.
    bool wait_for_each_other(int one, int other) const {
        const std::optional<Backfill> own = fill_of(one), theirs = fill_of(other);
        if (!own || !theirs) return false;
        return (is_lift(one) && is_lift(other)) || (own->holds_back_neighbours && theirs->holds_back_neighbours);
    }

    void check_neighbours(int stope, std::vector<Fault>& faults) const {
        const VoidDays& own = voids_[stope];
        if (!own.is_mined()) return;
        for (const int other :
             fill_of(stope) ? ways_.stopes_within(operations_.neighbour_distance, stope) : std::set<int>())
            if (wait_for_each_other(stope, other) && voids_[other].is_open_during(own.opened, own.cured) &&
                !were_both_opened(stope, other))
                faults.push_back(
                    {"schedule.neighbours", "it stands open together with " + design_.stopes[other].name, stope});
        for (const int upper : ways_.stopes_standing_on(stope))
            if (voids_[upper].is_mined() && !were_both_opened(stope, upper)) check_direction(stope, upper, faults);
    }

    // Lifts go upwards whatever the other stopes do.
    void check_direction(int lower, int upper, std::vector<Fault>& faults) const {
        const std::string& name = design_.stopes[upper].name;
        if (is_lift(lower) && is_lift(upper)) {
            if (voids_[upper].opened < voids_[lower].cured - same_day)
                faults.push_back({"schedule.lifts",
                                  fmt::format("{} stands on it, and starts before its fill has cured", name), lower});
            return;
        }
        if (design_.stopes[lower].is_passable() && is_lift(upper)) return;
        if (is_lift(upper) && voids_[lower].is_open_during(voids_[upper].opened, voids_[upper].emptied))
            faults.push_back(
                {"schedule.lifts", fmt::format("{} stands on it, and is mined while it is open", name), lower});
        if (operations_.direction == Operations::Direction::any || is_lift(lower) || is_lift(upper)) return;
        // A shared skin may wrap round another stope, and then neither is the upper.
        if (top_of(upper) <= top_of(lower)) return;
        const bool goes_up = operations_.direction == Operations::Direction::bottom_up;
        if (voids_[goes_up ? upper : lower].opened < voids_[goes_up ? lower : upper].emptied - same_day)
            faults.push_back(
                {"schedule.direction", fmt::format("{} stands on it, and they go against the direction", name), lower});
    }

    // A drift or a panel starts from the end of its heading, or from one beside it that has been mined.
    void check_way_in(int number, std::vector<Fault>& faults) const {
        const Stope& stope = design_.stopes[number];
        if (driving_.empty() || !stope.is_entered() || stope.is_opened() || !voids_[number].is_mined()) return;
        // A heading that is there already may lead in through mined stopes that the design no longer lists.
        const Chainage floor = design_.development->reaches.at(number).floor;
        if (design_.development->headings[floor.heading].status == Heading::Status::mined &&
            std::ranges::count(design_.stopes, Stope::Status::mined, &Stope::status) == 0)
            return;
        const auto is_mined_first = [&](int other) {
            return voids_[other].is_mined() && voids_[other].emptied < voids_[number].opened + same_day;
        };
        if (std::ranges::none_of(openings_[number], is_mined_first) && !ways_.is_at(number, floor))
            faults.push_back({"schedule.access", "it starts before any stope that leads to it has been mined", number});
    }

    const Design& design_;
    const Operations& operations_;
    const Schedule& schedule_;
    checking::Ways ways_;
    std::vector<std::vector<int>> openings_;                  // for each stope, the lifts or rooms that it opens into
    std::vector<VoidDays> voids_;                             // for each stope
    std::vector<std::vector<const ScheduledWork*>> driving_;  // for each heading, in order of chainage
};

}  // namespace

std::vector<Fault> check(const Design& design, const Operations& operations, const Schedule& schedule) {
    return ScheduleCheck(design, operations, schedule).run();
}

}  // namespace stopewright
