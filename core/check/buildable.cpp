#include "core/check/buildable.h"

#include <fmt/core.h>

#include "core/check/inspection.h"
#include "core/check/ways.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

struct CentrePoint {
    Vec3 at;
    int heading = 0;
    double chainage = 0;
};

// Of every heading but the raises, each heading's together.
std::vector<std::vector<CentrePoint>> centre_points_of(const Development& development, double pitch) {
    std::vector<std::vector<CentrePoint>> all(development.headings.size());
    for (int number = 0; number < std::ssize(all); ++number) {
        if (development.headings[number].kind == HeadingKind::raise) continue;
        std::vector<CentrePoint>& own = all[number];
        for (const Vec3& point : points_along(development.headings[number], pitch))
            own.push_back({point, number, own.empty() ? 0 : own.back().chainage + length(point - own.back().at)});
    }
    return all;
}

// Each is slashed from the one beneath it, and so no rock is left between them.
bool are_of_one_fan(const Heading& one, const Heading& other) {
    return one.kind == HeadingKind::attack_ramp && other.kind == HeadingKind::attack_ramp &&
           length(coordinates(one.points[0]) - coordinates(other.points[0])) < 5 * slack;
}

class BuildableCheck {
public:
    BuildableCheck(const Problem& problem, const Access& access, const Design& design, const Development& development)
        : access_(access),
          headings_(development.headings),
          is_crowded_(development.has_crowded_floors),
          sills_(sills_of(problem)),
          tolerance_(access.drives.profile.width / 15),
          by_heading_(centre_points_of(development, access.drives.profile.width / 4)) {
        std::vector<Box> boxes;
        for (const std::vector<CentrePoint>& own : by_heading_) points_.insert(points_.end(), own.begin(), own.end());
        for (const CentrePoint& point : points_) boxes.push_back({point.at, point.at});
        index_ = BoxIndex(boxes);
        Mesh all;
        for (const Stope& stope : design.stopes)
            if (!stope.is_drive && !stope.is_entered())
                all.append(coordinates(stope.undiluted.points.empty() ? stope.solid : stope.undiluted));
        stopes_.emplace(all);
    }

    std::vector<HeadingFault> run() const {
        std::vector<std::vector<HeadingFault>> found(headings_.size());
        in_parallel(headings_.size(), [&](std::size_t number) {
            if (headings_[number].status != Heading::Status::designed) return;
            for (const auto measure : {&BuildableCheck::thin_pillar_at, &BuildableCheck::sill_taken_at}) {
                for (const CentrePoint& point : by_heading_[number]) {
                    if (point.chainage < headings_[number].driven) continue;
                    std::optional<Fault> fault = (this->*measure)(point);
                    if (!fault) continue;
                    fault->detail = fmt::format("{} {}, at ({:.0f}, {:.0f}, {:.0f})", headings_[number].name,
                                                fault->detail, point.at.x, point.at.y, point.at.z);
                    found[number].push_back({point.heading, point.chainage, *fault});
                    break;
                }
            }
        });
        std::vector<HeadingFault> faults;
        for (const std::vector<HeadingFault>& own : found) faults.insert(faults.end(), own.begin(), own.end());
        return faults;
    }

private:
    // Of two headings of ours, the later is at fault.
    std::optional<Fault> thin_pillar_at(const CentrePoint& point) const {
        const HeadingProfile own = headings_[point.heading].profile, drive = access_.drives.profile,
                             decline = access_.decline.profile;
        const double pillar = heading_pillar(access_), step = greatest_step_in_floor(access_);
        const double reach = std::max({drive.width, drive.height, decline.width, decline.height}) + pillar;
        std::optional<Fault> fault;
        index_.near(Box{point.at, point.at}.grown(reach), [&](int n) {
            const Heading& other = headings_[points_[n].heading];
            const Vec3 apart = points_[n].at - point.at;
            if (std::abs(apart.z) <= step + tolerance_) return;
            if (are_of_one_fan(other, headings_[point.heading])) return;
            if (points_[n].heading > point.heading && other.status == Heading::Status::designed) return;
            const double beside = std::hypot(apart.x, apart.y) - (own.width + other.profile.width) / 2;
            const double above = apart.z > 0 ? apart.z - own.height : -apart.z - other.profile.height;
            const double rock = std::max(beside, above);
            const bool is_spared =
                is_crowded_ && is_tied_to_floors(other.kind) && is_tied_to_floors(headings_[point.heading].kind);
            if (rock < (is_spared ? 0 : pillar) - tolerance_)
                fault = {"access.pillar", rock < 0 ? fmt::format("breaks into {}, whose floor is {:.1f} from its own",
                                                                 other.name, std::abs(apart.z))
                                                   : fmt::format("leaves {:.1f} of rock from {}, and must leave {:g}",
                                                                 rock, other.name, pillar)};
        });
        return fault;
    }

    // The level faces of stopes that the upright line through a point meets within `reach`, which look up or down.
    std::vector<double> level_faces_at(Vec3 point, double reach, int way) const {
        point = point + Vec3{1.3e-4, 0.7e-4, 0};
        std::vector<double> elevations;
        stopes_->near({point - Vec3{0, 0, reach}, point + Vec3{0, 0, reach}}, [&](const Face& face) {
            const Vec3 normal = unit_normal(face);
            if (way * normal.z < 0.95) return;
            for (int side = 0; side < 3; ++side)
                if (way * cross(face[(side + 1) % 3] - face[side], point - face[side]).z < 0) return;
            elevations.push_back(point.z + dot(normal, face[0] - point) / normal.z);
        });
        return elevations;
    }

    // A heading that stands on a stope's back must leave a stated sill alone, and any other its thickness.
    std::optional<Fault> sill_taken_at(const CentrePoint& point) const {
        if (sills_.stated.empty() && sills_.thickness == 0) return std::nullopt;
        const double height = headings_[point.heading].profile.height, floor = point.at.z;
        const auto stands_on = [&](double back) { return std::abs(back - floor) < height / 4; };
        if (std::ranges::none_of(level_faces_at(point.at, height, 1), stands_on) ||
            is_inside(*stopes_, point.at + Vec3{0, 0, height / 2}))
            return std::nullopt;
        for (const Range sill : sills_.stated)
            if (sill.min < floor + height / 2 && floor + height / 2 < sill.max)
                return Fault{"access.sill",
                             fmt::format("runs in the sill pillar from {:g} to {:g}", sill.min, sill.max)};
        for (const double above : level_faces_at(point.at, height + sills_.thickness, -1))
            if (const double left = above - floor - height;
                above - floor > height / 2 && left < sills_.thickness - tolerance_)
                return Fault{"access.sill", fmt::format("leaves {:.1f} of a sill that must be {:g} thick",
                                                        std::max(0.0, left), sills_.thickness)};
        return std::nullopt;
    }

    const Access& access_;
    const std::vector<Heading>& headings_;
    bool is_crowded_;
    Sills sills_;
    double tolerance_;  // the layout tries points, and between them a ramp may stray by this much
    std::vector<std::vector<CentrePoint>> by_heading_;
    std::vector<CentrePoint> points_;
    BoxIndex index_;
    std::optional<Body> stopes_;
};

}  // namespace

std::vector<HeadingFault> unbuildable_headings(const Problem& problem, const Access& access, const Design& design,
                                               const Development& development) {
    return BuildableCheck(problem, access, design, development).run();
}

// Stopes are mined on paper, each as soon as none must go before it.
std::optional<Fault> lack_of_order(const Design& design) {
    const Ways ways(design);
    const int count = static_cast<int>(design.stopes.size());
    std::vector<std::vector<int>> must_follow(count);
    std::vector<int> waits(count), free;
    const auto precede = [&](int first, int second) {
        if (first == second || design.stopes[first].is_passable() ||
            design.stopes[first].status == Stope::Status::mined)
            return;
        must_follow[first].push_back(second);
        ++waits[second];
    };
    for (int stope = 0; stope < count; ++stope) {
        if (design.stopes[stope].status == Stope::Status::mined) continue;
        for (const int passed : ways.stopes_on_way_to(design.development->reaches.at(stope).floor))
            precede(stope, passed);
        for (const int upper : ways.stopes_standing_on(stope)) precede(upper, stope);
    }
    for (int stope = 0; stope < count; ++stope)
        if (waits[stope] == 0) free.push_back(stope);
    for (std::size_t n = 0; n < free.size(); ++n)
        for (const int follower : must_follow[free[n]])
            if (--waits[follower] == 0) free.push_back(follower);
    const auto stuck = std::ranges::find_if(waits, [](int own) { return own > 0; });
    if (stuck == waits.end()) return std::nullopt;
    return Fault{"access.order", "with no fill it has no turn, since stopes that must go before it wait for each other",
                 static_cast<int>(stuck - waits.begin())};
}

}  // namespace stopewright::checking
