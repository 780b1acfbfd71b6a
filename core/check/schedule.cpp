// A schedule's days against the solids and the centre lines. It knows nothing of the network or its relations.
#include "stopewright/schedule.h"

#include <fmt/core.h>

#include "core/check/ways.h"
#include "core/foundation/base/parallel.h"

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
          voids_(design.stopes.size()),
          driving_(design.development ? design.development->headings.size() : 0) {
        // A void with no work left was mined before day 0, and if there is fill at all, has cured.
        for (std::size_t n = 0; n < voids_.size(); ++n)
            if (design.stopes[n].status == Stope::Status::mined && !design.stopes[n].is_drive)
                voids_[n] = {-infinity, -infinity, operations.backfill ? -infinity : infinity};
        for (const ScheduledWork& work : schedule.work)
            if (work.activity.kind == Activity::Kind::stope) voids_.at(work.activity.stope).cured = infinity;
        for (const ScheduledWork& work : schedule.work) {
            const Activity& activity = work.activity;
            if (activity.kind == Activity::Kind::heading && activity.heading >= 0)
                driving_.at(activity.heading).push_back(&work);
            if (activity.kind == Activity::Kind::fill && operations.backfill)
                voids_.at(activity.stope).cured =
                    work.end_day + activity.cure_days.value_or(operations.backfill->cure_days);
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
        in_parallel(voids_.size(), [&](std::size_t n) { check_neighbours(static_cast<int>(n), found[works + n]); });
        std::vector<Fault> faults;
        for (const std::vector<Fault>& own : found) faults.insert(faults.end(), own.begin(), own.end());
        std::ranges::stable_sort(faults, {}, &Fault::stope);
        return faults;
    }

private:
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

    void check_work(const ScheduledWork& work, std::vector<Fault>& faults) const {
        const Activity& activity = work.activity;
        const bool is_heading = activity.kind == Activity::Kind::heading;
        const auto add = [&](const char* rule, const std::string& detail) {
            faults.push_back(
                {rule, is_heading ? activity.name + ": " + detail : detail, is_heading ? -1 : activity.stope});
        };
        if (work.start_day < -same_day || work.end_day - work.start_day < activity.days - same_day)
            add("schedule.rate", fmt::format("it needs {:.2f} days, and has from day {:.2f} to {:.2f}", activity.days,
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

    void check_neighbours(int stope, std::vector<Fault>& faults) const {
        const VoidDays& own = voids_[stope];
        if (!own.is_mined()) return;
        if (operations_.backfill && operations_.backfill->holds_back_neighbours)
            for (const int other : ways_.stopes_within(operations_.neighbour_distance, stope))
                if (voids_[other].is_open_during(own.opened, own.cured) && !were_both_opened(stope, other))
                    faults.push_back(
                        {"schedule.neighbours", "it stands open together with " + design_.stopes[other].name, stope});
        if (operations_.direction == Operations::Direction::any) return;
        const bool goes_up = operations_.direction == Operations::Direction::bottom_up;
        for (const int upper : ways_.stopes_standing_on(stope)) {
            const VoidDays& first = goes_up ? own : voids_[upper];
            const VoidDays& second = goes_up ? voids_[upper] : own;
            if (voids_[upper].is_mined() && second.opened < first.emptied - same_day && !were_both_opened(stope, upper))
                faults.push_back(
                    {"schedule.direction",
                     fmt::format("{} stands on it, and they go against the direction", design_.stopes[upper].name),
                     stope});
        }
    }

    const Design& design_;
    const Operations& operations_;
    const Schedule& schedule_;
    checking::Ways ways_;
    std::vector<VoidDays> voids_;                             // for each stope
    std::vector<std::vector<const ScheduledWork*>> driving_;  // for each heading, in order of chainage
};

}  // namespace

std::vector<Fault> check(const Design& design, const Operations& operations, const Schedule& schedule) {
    return ScheduleCheck(design, operations, schedule).run();
}

}  // namespace stopewright
