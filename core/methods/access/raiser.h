// One line of upright raises, level by level. Each raise is reached by a short heading at its foot and at its top.
#pragma once

#include "core/methods/access/joining.h"

namespace stopewright::access {

class Raiser {
public:
    // Which of the workings a heading to a raise may start from.
    enum class Starts { on_the_level_alone, on_any_plan_beside_it };

    // `number` is that of the job's raise, and `stack` has the levels that it should serve, from the top down.
    Raiser(Workings& workings, int number, std::vector<JoinedPlan*> stack, Starts starts);

    // From `lower` to `upper`, or without one to the surface. Returns the point at its top.
    std::optional<int> add(JoinedPlan& lower, JoinedPlan* upper);

    bool has_rock_over(const JoinedPlan& level) const;

    int last_foot = -1;  // of the raise above, if there is one; the next stands beneath it if it can
    double farthest_from_wish = 0;

private:
    struct Place {
        double metres = 0;
        Vec3 foot, top;
        int below = 0, above = 0;  // where the two headings to it start
    };

    Vec3 wish() const;
    double detour() const;
    void prefer_those_clear_to_the_bottom(const Openings& openings, std::vector<Place>& places) const;
    void add_place_beneath_the_last(const std::vector<int>& below, std::vector<Place>& places) const;
    int drive_stub(JoinedPlan& level, int from, Vec3 to);
    std::vector<int> open_on(const JoinedPlan* level) const;
    int nearest(const std::vector<int>& points, Vec3 to) const;
    double surface_over(Vec3 point) const;
    std::vector<Place> places_for(const JoinedPlan& lower, const JoinedPlan* upper) const;
    bool is_raise_clear(const Place& place, const Openings& openings, bool goes_on) const;
    bool find_stub(std::vector<int> points, Vec3 to, const Openings& openings, int& start) const;

    Workings& workings_;
    Graph& graph_;
    const Mine& mine_;
    int number_;
    std::vector<JoinedPlan*> stack_;
    Starts starts_;
    const ServiceRaise& rules_;
};

}  // namespace stopewright::access
