// Reads a list of stopes as a plan, day by day, and so chooses the order of neighbours.
//
// For each goal in turn: first whatever is wanted and must go before it; then its headings, as early as the limits
// allow; then the stope and its fill, in the first days that are free of its neighbours. At the end every heading is
// put off as far as it can be, and any that nothing has come to need is dropped.
#pragma once

#include "core/schedule/plan/goal_list.h"
#include "core/schedule/plan/room.h"
#include "core/schedule/plan/stopes_in_work.h"
#include "stopewright/schedule.h"

namespace stopewright::planning {

// When each activity of a network is done.
struct Timing {
    int period = never;
    double start = 0, end = 0;  // days
    double cured = 0;           // of a stope: when it is no longer open, which is never if it is not filled

    bool is_done() const { return period != never; }
    double until(bool is_until_cured) const { return is_until_cured ? cured : end; }
};
using Timings = std::vector<Timing>;

// A void that has only its fill left takes no crew, and nor does a drive in ore, which is development.
inline bool is_stope_in_work(const Activity& activity) {
    return activity.kind == Activity::Kind::stope && activity.days > 0;
}

// A network's relations, listed by activity. Its tasks are the activities, in the same order.
struct RelationLists {
    RelationLists(const Network& network, double days_in_a_period);

    struct Other {
        int activity = 0;
        bool own_until_cured = false, other_until_cured = false;
    };
    struct OfActivity {
        double days = 0;
        int fill = -1;  // the activity that fills it
        bool is_goal = false, is_fill = false;
        bool is_stope_in_work = false;  // it counts towards a limit on the stopes that are mined at once
        bool is_under_way = false, is_barred = false;
        double cure_days = 0;             // of a fill
        std::optional<double> held_at{};  // a day that it starts on if it can, and never before
        std::vector<int> needs{};
        std::vector<Other> after{}, apart{};
    };

    double period_days;
    std::vector<OfActivity> activities;
};

class DayReader final : public ListReader {
public:
    // Both must outlive it. `overdraft` is as for a Room. Nothing is put after the first `life` periods.
    DayReader(const RelationLists& lists, const TaskLoads& loads, double overdraft, int life);

    Reading read(const Goals& goals, std::size_t first_changed) override;
    std::vector<double> turns_of(const Goals& goals) const override;

    const Timings& timings() const { return late_; }  // of the last list

private:
    enum class State : std::uint8_t { untried, placed, failed };

    bool note_what_is_wanted(const Goals& goals);
    void take_back_to(std::size_t count);
    void go_on_with(int stope);
    void place(int activity);
    double place_needs(int activity);
    Timing first_fit(int activity, double day) const;
    double cured_after(int activity, const Timing& fill) const;
    double end_of_clash(int activity, const Timing& timing) const;
    void record(int activity, const Timing& timing);
    void place_fill_again(int stope);
    void put_off(int activity, double deadline);
    Reading finish();
    Reading with_whole_mine(Reading of_tasks);

    const RelationLists& lists_;
    const TaskLoads& loads_;
    int life_;
    std::vector<State> states_;
    std::vector<std::uint8_t> is_wanted_;  // a goal that is, and all that it needs
    Timings early_, late_;                 // as placed, and with costs put off
    Room room_, late_room_;
    WholeMine whole_;                      // of the late timings
    std::optional<StopesInWork> in_work_;  // if there is a limit on those
    std::vector<int> tried_;               // in order, whether placed or failed
    std::vector<std::size_t> marks_;       // how many had been tried before each goal
    std::vector<int> chain_;               // of headings that wait to be placed
    std::vector<double> deadlines_;
    std::vector<std::uint8_t> is_needed_;
};

}  // namespace stopewright::planning
