// Whether the parts of a stored design fit together.
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/topology.h"
#include "importers/designs/design_file.h"

namespace stopewright {
namespace {

class StoredDesignCheck {
public:
    explicit StoredDesignCheck(const StoredDesign& design) : design_(design) {}

    void run() const {
        for (int n = 0; n < heading_count(); ++n) check_heading(n);
        std::set<std::string> names;
        for (const StoredStope& stope : design_.stopes) {
            require(!stope.name().empty() && names.insert(stope.name()).second, stope.name(), "has no name of its own");
            check_stope(stope);
        }
        for (const Wireframe& dropped : design_.history.dropped) check_solid(dropped.name, dropped.mesh);
        for (const Wireframe& survey : design_.history.surveys) check_solid(survey.name, survey.mesh);
        for (const StoredBody& body : design_.bodies) require(body.outline.size() > 3, body.name, "has no outline");
        for (const StoredFramework& framework : design_.frameworks)
            for (const PlacedDivision& tube : framework.divisions)
                require(tube.level > 0 && tube.level < most_levels && tube.up.length() > 0 && tube.along.length() > 0,
                        "a level", "has no place");
        if (design_.history.schedule) check_schedule(*design_.history.schedule);
    }

private:
    static constexpr int most_levels = 100'000;

    void require(bool holds, std::string_view subject, std::string_view fault) const {
        if (!holds)
            throw InputError("{}: these results are damaged, since {} {}; restore them from a copy, or make them again",
                             design_.source, subject.empty() ? "a stope" : subject, fault);
    }

    int heading_count() const {
        return design_.development ? static_cast<int>(design_.development->headings.size()) : 0;
    }

    static bool is_within(double number, double most) { return number >= 0 && number <= most; }

    // Among the first so many headings.
    bool is_on_a_heading(Chainage place, int count) const {
        constexpr double rounding = 0.01;
        return place.heading >= 0 && place.heading < count &&
               is_within(place.metres, design_.development.value().headings[place.heading].metres + rounding);
    }

    void check_heading(int number) const {
        const Heading& heading = design_.development.value().headings[number];
        double metres = 0;
        for (std::size_t n = 1; n < heading.points.size(); ++n)
            metres += length(coordinates(heading.points[n]) - coordinates(heading.points[n - 1]));
        require(metres > 0 && std::abs(metres - heading.metres) < 0.01 + 1e-4 * metres &&
                    is_within(heading.driven, heading.metres),
                heading.name, "is not as long as its line");
        require(heading.parent < 0 || is_on_a_heading({heading.parent, heading.parent_chainage}, number), heading.name,
                "starts on no earlier heading");
    }

    void check_solid(const std::string& name, const Mesh& solid) const {
        for (const Triangle& triangle : solid.triangles)
            for (const int corner : triangle)
                require(corner >= 0 && corner < std::ssize(solid.points), name, "has a triangle without its points");
        require(open_edge_count(solid) == 0 && bulk(solid).volume > 0, name, "is not a closed solid");
    }

    void check_stope(const StoredStope& stope) const {
        const PlacedStope& shape = stope.shape;
        check_solid(shape.name, shape.solid);
        for (const Mesh* mesh : {&shape.undiluted, &shape.corners})
            if (!mesh->points.empty() || !mesh->triangles.empty()) check_solid(shape.name, *mesh);
        for (const SharedWall& wall : shape.shared_walls)
            for (const int point : wall.points)
                require(point >= 0 && point < std::ssize(shape.undiluted.points), shape.name,
                        "shares a wall that it does not have");
        for (const double share : {shape.left.ore, shape.left.mining_days, shape.left.fill, shape.left.fill_days})
            require(is_within(share, 1), shape.name, "has more work left than it had");
        if (!stope.reach) return;
        std::vector<Chainage> places = stope.reach->raises;
        places.insert(places.end(), {stope.reach->floor, stope.reach->back.value_or(stope.reach->floor)});
        for (const Chainage place : places)
            require(is_on_a_heading(place, heading_count()), shape.name, "is reached from no heading");
    }

    void check_schedule(const EarlierSchedule& schedule) const {
        constexpr double most_days = 1e7;
        require(schedule.periods_a_year == 0 || (schedule.periods_a_year > 0 && 12 % schedule.periods_a_year == 0),
                "the plan", "has periods that are not whole months");
        for (const EarlierWork& work : schedule.work)
            require(is_within(work.end_day, most_days) && is_within(work.start_day, work.end_day) && work.period >= 0 &&
                        work.periods > 0,
                    work.name, "has no time in the schedule");
    }

    const StoredDesign& design_;
};

}  // namespace

void validate_stored(const StoredDesign& design) { StoredDesignCheck(design).run(); }

}  // namespace stopewright
