// The development against its rules, from the centre lines and solids as they are written. The planner's own lines
// must hang together with the rest, and are held to nothing else.
#include <mutex>

#include "core/check/buildable.h"
#include "core/check/entered.h"
#include "core/check/inspection.h"
#include "core/check/ways.h"
#include "core/foundation/base/parallel.h"
#include "core/problem/access_rules.h"

namespace stopewright {
namespace {

using checking::Body;
using checking::HeadingFault;
using checking::points_along;
using checking::slack;

constexpr double pitch = 1;  // between the points that are tried for being inside something

// Triangles with no area, which measure as the line does.
Body body_of(std::span<const Vec3> line) {
    Mesh mesh{{line.begin(), line.end()}, {}};
    for (int n = 0; n == 0 || n + 1 < std::ssize(line); ++n)
        mesh.triangles.push_back({n, n, std::min<int>(n + 1, line.size() - 1)});
    return Body(mesh);
}

class DevelopmentCheck {
public:
    DevelopmentCheck(const Problem& problem, const Access& rules, const Design& design)
        : problem_(problem),
          rules_(rules),
          design_(design),
          development_(*design.development),
          around_(surroundings_of(problem, rules)),
          surface_(around_.surface),
          stopes_(all_stopes(design)) {
        for (const Barrier& barrier : around_.barriers) barriers_.emplace_back(barrier.solids);
    }

    std::vector<HeadingFault> faults_of_headings() {
        const std::vector<Heading>& headings = development_.headings;
        in_parallel(headings.size(), [&](std::size_t n) {
            check_start(static_cast<int>(n));
            if (headings[n].status != Heading::Status::designed) return;
            check_shape(headings[n]);
            check_standoffs(headings[n]);
            check_cover(headings[n]);
        });
        std::ranges::copy(checking::unbuildable_headings(problem_, rules_, design_, development_),
                          std::back_inserter(of_headings_));
        return std::move(of_headings_);
    }

    std::vector<Fault> run() {
        const std::vector<Heading>& headings = development_.headings;
        if (std::ranges::any_of(headings, [](const Heading& heading) { return heading.points.size() < 2; }))
            return {{"access", "a heading has no length"}};
        for (const HeadingFault& found : faults_of_headings()) faults_.push_back(found.fault);
        check_reaches();
        if (rules_.is_unfilled)
            if (const std::optional<Fault> fault = checking::lack_of_order(design_)) faults_.push_back(*fault);
        double metres = 0;
        for (const Heading& heading : headings) {
            for (std::size_t n = 1; n < heading.points.size() && heading.status != Heading::Status::mined; ++n)
                metres += length(coordinates(heading.points[n]) - coordinates(heading.points[n - 1]));
            metres -= heading.driven;
        }
        if (std::abs(metres - development_.metres) > 1e-5 * metres + slack)
            faults_.push_back(
                {"access", fmt::format("the headings are {:.2f} long, and not {:.2f}", metres, development_.metres)});
        std::ranges::sort(faults_, {}, [](const Fault& f) { return std::tie(f.stope, f.rule, f.detail); });
        return std::move(faults_);
    }

private:
    static Mesh all_stopes(const Design& design) {
        Mesh all;
        for (const Stope& stope : design.stopes) all.append(coordinates(stope.solid));
        return all;
    }

    // It keeps the rule from its start up to `chainage`.
    void add(const Heading& heading, const char* rule, const std::string& detail, double chainage = 0) {
        const std::scoped_lock lock(mutex_);
        const auto number = static_cast<int>(&heading - development_.headings.data());
        of_headings_.push_back({number, chainage, {rule, heading.name + " " + detail}});
    }

    void check_start(int number) {
        const Heading& heading = development_.headings[number];
        const Vec3 start = coordinates(heading.points[0]);
        if (heading.parent >= number) return add(heading, "access", "comes before its parent");
        if (heading.parent >= 0) {
            const Body parent = body_of(points_along(development_.headings[heading.parent], infinity));
            if (distance(parent, body_of(std::array{start}), 1) > slack)
                add(heading, "access", "does not start on its parent");
            return;
        }
        if (heading.status == Heading::Status::mined || heading.driven > 0) return;
        const auto passes = [&](const CentreLine& line) {
            return distance(body_of(points_along({.points = line.points}, infinity)), body_of(std::array{start}), 1) <=
                   slack;
        };
        if (!(rules_.portal && length(start - coordinates(*rules_.portal)) <= slack) &&
            std::ranges::none_of(rules_.lines, passes))
            add(heading, "access", "starts in solid rock");
    }

    void check_shape(const Heading& heading) {
        const std::vector<Vec3> line = points_along(heading, infinity);
        const double steepest =
            heading.kind == HeadingKind::attack_ramp ? steepest_attack_ramp(problem_) : rules_.decline.gradient;
        for (std::size_t n = 1; n < line.size() && heading.kind != HeadingKind::raise; ++n) {
            const Vec3 leg = line[n] - line[n - 1];
            const double run = std::hypot(leg.x, leg.y);
            if (std::abs(leg.z) > steepest * run + slack)
                return add(heading, "access.gradient", fmt::format("slopes at {:.4g}", std::abs(leg.z) / run));
            if (heading.kind != HeadingKind::decline || n < 2) continue;
            // Two chords of an arc turn by the angle that half of each subtends.
            const Vec3 last = line[n - 1] - line[n - 2];
            const double turn = std::abs(std::atan2(cross(last, leg).z, last.x * leg.x + last.y * leg.y));
            const double radius = std::min(run, std::hypot(last.x, last.y)) / (2 * std::sin(turn / 2) + 1e-12);
            if (radius < 0.995 * rules_.decline.radius || turn > radians(10))
                return add(heading, "access.radius",
                           fmt::format("turns by {:.1f} degrees, at a radius of {:.4g}", degrees(turn), radius));
        }
    }

    // How near a heading comes to a solid, if that is less than `reach`; and from which chainage it is that near.
    struct Approach {
        double distance = 0;  // negative if it goes inside
        double chainage = infinity;
    };

    // What is driven already is not measured.
    static Approach approach_to(const Body& solid, const Heading& heading, double lift, double reach) {
        Approach found{reach};
        const auto for_each_leg = [&](double longest, auto&& measure) {
            const std::vector<Vec3> line = points_along(heading, longest, lift);
            double chainage = 0;
            for (std::size_t n = 1; n < line.size(); chainage += length(line[n] - line[n - 1]), ++n) {
                if (chainage < heading.driven - slack) continue;
                const double apart = measure(std::span(line).subspan(n - 1, 2));
                if (apart < reach - slack) found.chainage = std::min(found.chainage, chainage);
                found.distance = std::min(found.distance, apart);
            }
        };
        if (heading.driven == 0 && is_inside(solid, coordinates(heading.points[0]) + Vec3{0, 0, lift})) return {-1, 0};
        for_each_leg(pitch, [&](std::span<const Vec3> leg) { return is_inside(solid, leg[1]) ? -1 : reach; });
        for_each_leg(10 * pitch, [&](std::span<const Vec3> leg) { return distance(solid, body_of(leg), reach); });
        return found;
    }

    void check_standoffs(const Heading& heading) {
        const auto keep = [&](const Body& solid, std::optional<double> standoff, double lift, const std::string& what) {
            if (!standoff) return;
            const auto [apart, chainage] = approach_to(solid, heading, lift, *standoff);
            if (apart < *standoff - slack)
                add(heading, "access.standoff",
                    apart < 0 ? "enters " + what
                              : fmt::format("is {:.4g} from {}, and must be {:.4g}", apart, what, *standoff),
                    chainage);
        };
        keep(stopes_, standoff_from_stopes(rules_, heading.kind), 0, "a stope");
        for (std::size_t n = 0; n < barriers_.size(); ++n)
            keep(barriers_[n], standoff_from(around_.barriers[n], rules_, heading.kind),
                 profile_of(rules_, heading.kind).height / 2, around_.barriers[n].key);
    }

    std::optional<double> depth_of(Vec3 point) const {
        const std::vector<checking::Crossing> found = crossings(surface_, point + Vec3{1.3e-4, 0.7e-4, 0}, 2);
        return found.empty() ? std::nullopt : std::optional(found.back().at - point.z);
    }

    void check_cover(const Heading& heading) {
        if (heading.kind == HeadingKind::raise || surface_.faces().empty()) return;
        const double at_portal = rules_.portal ? depth_of(coordinates(*rules_.portal)).value_or(0) : 0;
        for (const Vec3& point : points_along(heading, pitch)) {
            const double least = least_depth(rules_, heading.kind, point, at_portal, around_.metre);
            if (const double depth = depth_of(point).value_or(infinity); depth < least - slack)
                return add(heading, "access.cover",
                           fmt::format("is {:.4g} beneath the surface, and must be {:.4g}", depth, least));
        }
    }

    // A heading's profile touches the stope near its lowest or highest point. A graded floor is allowed its slope. A
    // lift or a room is reached on its floor alone, and from any other that it opens into.
    void check_reaches() {
        const double step = 2.5 * around_.metre;
        std::vector<Vec3> points;
        for (const Heading& heading : development_.headings)
            if (heading.kind != HeadingKind::raise)
                std::ranges::copy(points_along(heading, pitch / 2), std::back_inserter(points));
        std::vector<Box> boxes;
        for (const Vec3& point : points) boxes.push_back({point, point});
        const BoxIndex index(boxes);
        const HeadingProfile profile = rules_.drives.profile;
        const double touch = std::hypot(profile.width / 2, step);
        const std::vector<int> group_of = checking::first_of_each_group(checking::stopes_opening_into(design_.stopes));
        std::vector<bool> is_group_reached(group_of.size());
        in_parallel(design_.stopes.size(), [&](std::size_t n) {
            const Stope& stope = design_.stopes[n];
            if (stope.status == Stope::Status::mined && !stope.is_entered()) return;
            const Body solid(coordinates(stope.undiluted.points.empty() ? stope.solid : stope.undiluted));
            const Box box = solid.box();
            double rise =
                step + std::min(box.size().z / 4, rules_.decline.gradient * std::hypot(box.size().x, box.size().y));
            if (stope.method == MiningMethod::cut_and_fill) rise = step;
            if (stope.method == MiningMethod::room_and_pillar) rise = box.size().z;
            for (const bool is_back : {false, true}) {
                const bool has_two =
                    needs_back_reached(rules_, box.size().z) && has_room_for_two_headings(rules_, box.size().z - 0.01);
                if (is_back && (!has_two || stope.is_entered())) continue;
                Box near = box.grown(touch);
                (is_back ? near.low.z : near.high.z) = is_back ? box.high.z - profile.height - rise : box.low.z + rise;
                if (stope.is_entered()) near.low.z = box.low.z - step;
                bool is_reached = false;
                index.near(near, [&](int at) {
                    is_reached = is_reached || is_inside(solid, points[at]) ||
                                 distance(solid, body_of(std::array{points[at]}), touch) < touch;
                });
                const std::scoped_lock lock(mutex_);
                if (is_reached) is_group_reached[group_of[n]] = true;
                if (!is_reached && !stope.is_entered())
                    faults_.push_back({"access", fmt::format("no heading reaches its {}", is_back ? "back" : "floor"),
                                       static_cast<int>(n)});
            }
        });
        for (int n = 0; n < std::ssize(design_.stopes); ++n) {
            const Stope& stope = design_.stopes[n];
            if (stope.is_entered() && stope.status != Stope::Status::mined && !is_group_reached[group_of[n]])
                faults_.push_back({"access", "no heading reaches it, or any stope that it opens into", n});
        }
    }

    const Problem& problem_;
    const Access& rules_;
    const Design& design_;
    const Development& development_;
    Surroundings around_;
    Body surface_, stopes_;
    std::vector<Body> barriers_;
    std::mutex mutex_;
    std::vector<Fault> faults_;
    std::vector<HeadingFault> of_headings_;
};

}  // namespace

std::vector<HeadingFault> checking::faulty_headings(const Problem& problem, const Access& access,
                                                    const Design& design) {
    return DevelopmentCheck(problem, access, design).faults_of_headings();
}

std::vector<Fault> check(const Problem& problem, const Access& access, const Design& design) {
    validate(access);
    if (!design.development) return {{"access", "the design has no development"}};
    return DevelopmentCheck(problem, access, design).run();
}

}  // namespace stopewright
