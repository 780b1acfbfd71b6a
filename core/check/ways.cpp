#include "core/check/ways.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/axes.h"

namespace stopewright::checking {

std::vector<Vec3> points_along(const Heading& heading, double longest_leg, double lift) {
    std::vector<Vec3> points{coordinates(heading.points[0])};
    for (const WorldPoint& next : std::span(heading.points).subspan(1)) {
        const Vec3 from = points.back(), leg = coordinates(next) - from;
        const int legs = std::max(1, static_cast<int>(std::ceil(length(leg) / longest_leg)));
        for (int n = 1; n <= legs; ++n) points.push_back(from + leg * (1.0 * n / legs));
    }
    for (Vec3& point : points) point.z += lift;
    return points;
}

Ways::Ways(const Design& design) : design_(design) {
    constexpr double pitch = 0.5, least_metres = 2, under_floor = 0.1;
    std::vector<Box> boxes;
    for (const Stope& stope : design.stopes) boxes.push_back(solids_.emplace_back(coordinates(stope.solid)).box());
    index_ = BoxIndex(boxes);
    if (!design.development) return;
    entered_.resize(design.development->headings.size());
    in_parallel(entered_.size(), [&](std::size_t number) {
        const Heading& heading = design.development->headings[number];
        const std::vector<Vec3> points = points_along(heading, pitch);
        std::map<int, double> metres_in;
        double chainage = 0;
        for (std::size_t n = 1; n < points.size(); ++n) {
            const double step = length(points[n] - points[n - 1]);
            chainage += step;
            std::set<int> met;
            for (const double lift : {-under_floor, 0.45 * heading.profile.height})
                for (const int stope : stopes_holding(points[n] + Vec3{0, 0, lift})) met.insert(stope);
            for (const int stope : met)
                if ((metres_in[stope] += step) > least_metres) entered_[number].try_emplace(stope, chainage);
        }
    });
}

std::vector<int> Ways::stopes_holding(Vec3 point) const {
    std::vector<int> found;
    index_.near({point, point}, [&](int stope) {
        if (!design_.stopes[stope].is_passable() && is_inside(solids_[stope], point)) found.push_back(stope);
    });
    return found;
}

std::vector<Chainage> Ways::way_to(Chainage place) const {
    std::vector<Chainage> way;
    while (place.heading >= 0 && place.heading < std::ssize(entered_) && way.size() < entered_.size()) {
        way.push_back(place);
        const Heading& heading = design_.development->headings[place.heading];
        place = {heading.parent, heading.parent_chainage};
    }
    return way;
}

std::set<int> Ways::stopes_on_way_to(Chainage place) const {
    std::set<int> passed;
    for (const Chainage used : way_to(place))
        for (const auto& [stope, chainage] : entered_[used.heading])
            if (chainage <= used.metres) passed.insert(stope);
    return passed;
}

bool Ways::is_at(int stope, Chainage place) const {
    const Heading& heading = design_.development->headings[place.heading];
    const std::vector<Vec3> points = points_along(heading, heading.profile.width / 10);
    std::size_t last = 0;
    for (double chainage = 0; last + 1 < points.size() && chainage < place.metres; ++last)
        chainage += length(points[last + 1] - points[last]);
    const Body point(Mesh{{points[last]}, {{0, 0, 0}}});
    return is_inside(solids_[stope], points[last]) ||
           distance(solids_[stope], point, heading.profile.width) < heading.profile.width;
}

// Each face is tried at the middles of its four quarters.
std::set<int> Ways::stopes_ahead(int stope, double distance, double least_upward) const {
    constexpr double least_area = 5;
    std::map<int, double> areas;
    for (const Face& face : solids_[stope].faces()) {
        const Vec3 normal = unit_normal(face), middle = (face[0] + face[1] + face[2]) * (1.0 / 3);
        if (normal.z < least_upward || design_.stopes[stope].is_passable()) continue;
        const double quarter = length(cross(face[1] - face[0], face[2] - face[0])) / 8;
        for (const Vec3& towards : {middle, face[0], face[1], face[2]})
            for (const int other : stopes_holding((middle + towards) * 0.5 + normal * distance))
                areas[other] += quarter;
    }
    std::set<int> found;
    for (const auto& [other, area] : areas)
        if (other != stope && area > least_area) found.insert(other);
    return found;
}

std::set<int> Ways::stopes_within(double distance, int stope) const {
    return stopes_ahead(stope, std::max(0.003, 0.9 * distance), -1);
}

std::set<int> Ways::stopes_standing_on(int stope) const { return stopes_ahead(stope, 0.003, 0.95); }

}  // namespace stopewright::checking
