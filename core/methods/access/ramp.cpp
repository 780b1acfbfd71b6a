#include "core/methods/access/ramp.h"

#include <fmt/core.h>

#include "core/foundation/geometry/distance.h"

namespace stopewright::access {
namespace {

using std::numbers::pi;

// A chord is a little shorter than its arc, and so a little steeper.
double grade_of(const Access& rules) { return 0.9985 * rules.decline.gradient; }

}  // namespace

double least_ramp(const Access& rules, Pose from, Pose to) {
    return std::max(std::abs(to.at.z - from.at.z) / grade_of(rules), shortest_length(from, to, rules.decline.radius));
}

std::vector<Vec3> points_of(const Access& rules, const Ground& ground, const Course& course) {
    const double longest_chord = std::min(4 * ground.metre, rules.decline.landing);
    return course.points(std::min(longest_chord, rules.decline.radius * radians(9)));
}

Ramp::Ramp(const Access& rules, const Ground& ground, const Openings& openings, Pose from, Pose to,
           std::vector<Leg> accesses)
    : rules_(rules),
      ground_(ground),
      openings_(openings),
      from_(from),
      to_(to),
      accesses_(std::move(accesses)),
      farthest_(from.at) {}

bool Ramp::is_clear(std::span<const Vec3> points) const {
    const double pillar = pillar_of(rules_);
    const double junction = std::sqrt(3 * rules_.decline.radius * pillar);  // in which a branch turns away by a pillar
    for (const Vec3& point : points) {
        const auto is_too_near = [&](const Leg& leg) { return distance_to_line(leg[0], leg[1], point) < pillar; };
        const double from_start = length(point - from_.at), from_end = length(point - to_.at);
        if (from_start > junction && openings_.is_within(point, pillar)) return false;
        if (std::min(from_start, from_end) > pillar && std::ranges::any_of(accesses_, is_too_near)) return false;
    }
    return !ground_.first_block(points, Kind::decline);
}

// Where it passes over itself, there is at least as much rock between as the heading is high.
bool Ramp::crosses_itself(std::span<const Vec3> points) const {
    const HeadingProfile profile = rules_.decline.profile;
    const double beside = profile.width + std::max(profile.width, heading_pillar(rules_));
    const double above = profile.height + std::max(profile.height, heading_pillar(rules_));
    const double step = std::max(1e-3, length(points[1] - points[0]));
    const auto half_turn = static_cast<std::size_t>(pi * rules_.decline.radius / step) + 1;
    for (std::size_t n = 0; n < points.size(); ++n) {
        for (std::size_t other = n + half_turn; other < points.size();) {
            const Vec3 apart = points[other] - points[n];
            const double spare =
                std::max(plan_length(apart) - beside, (std::abs(apart.z) - above) / rules_.decline.gradient);
            if (spare < 0) return true;
            other += 1 + static_cast<std::size_t>(0.9 * spare / step);
        }
    }
    return false;
}

std::optional<Course> Ramp::plain(Pose from, Pose to, double most, std::size_t tries) const {
    const double least = std::abs(to.at.z - from.at.z) / grade_of(rules_);
    // Making the courses is most of the work, and those of over a turn more than the least are seldom among the first.
    const double usual = least_ramp(rules_, from, to) + 2 * pi * rules_.decline.radius;
    std::vector<Course> courses = courses_between(from, to, rules_.decline.radius, least, std::min(most, usual));
    if (courses.empty() && most > usual) courses = courses_between(from, to, rules_.decline.radius, least, most);
    for (Course& course : std::span(courses).first(std::min(tries, courses.size())))
        if (const std::vector<Vec3> points = points_of(rules_, ground_, course);
            is_clear(points) && !crosses_itself(points))
            return std::move(course);
    return std::nullopt;
}

// Roughly how far it is, with something for having to turn.
double Ramp::effort(Pose from, Vec3 to) const {
    const Vec3 away = to - from.at;
    const double metres = plan_length(away) + 1e-9;
    const double direct = std::max(metres, std::abs(away.z) / rules_.decline.gradient) + 0.2 * metres;
    return direct + 1.5 * rules_.decline.radius * (1 - dot(from.ahead(), away) / metres);
}

int Ramp::nearest(const Tree& tree, Vec3 to) const {
    int best = 0;
    double least = infinity;
    for (int n = 0; n < std::ssize(tree); ++n) {
        const Vec3 away = to - tree[n].end.at;
        if (std::abs(away.x) > least || std::abs(away.y) > least || std::abs(away.z) > least * rules_.decline.gradient)
            continue;
        if (const double found = effort(tree[n].end, to); found < least) std::tie(best, least) = std::pair(n, found);
    }
    return best;
}

bool Ramp::grow(Tree& tree, Vec3 towards, Random& random) const {
    const double radius = rules_.decline.radius;
    const int parent = nearest(tree, towards);
    const Pose start = tree[parent].end;
    const Vec3 away = towards - start.at;
    const double turn = std::clamp(std::remainder(std::atan2(away.y, away.x) - start.angle, 2 * pi), -pi / 2, pi / 2);
    const double run = random.uniform(0.2 * radius, std::max(radius, std::min(8 * radius, plan_length(away))));
    const double grade = std::clamp(2 * away.z / (plan_length(away) + radius), -grade_of(rules_), grade_of(rules_));
    Course course{start, {{radius * std::abs(turn), std::copysign(1 / radius, turn), grade}, {run, 0, grade}}};
    if (!is_clear(points_of(rules_, ground_, course))) return false;
    const Pose end = course.end();
    tree.push_back({std::move(course), end, parent});
    return true;
}

std::optional<Course> Ramp::join(const std::array<Tree, 2>& trees, int first, int second) const {
    const std::optional<Course> middle = plain(trees[0][first].end, trees[1][second].end.turned_back(), infinity, 6);
    if (!middle) return std::nullopt;
    Course whole{from_};
    for (int at = first; at > 0; at = trees[0][at].parent)
        whole.bends.insert(whole.bends.begin(), trees[0][at].last.bends.begin(), trees[0][at].last.bends.end());
    whole.append(*middle);
    for (int at = second; at > 0; at = trees[1][at].parent) whole.append(trees[1][at].last.reversed());
    if (crosses_itself(points_of(rules_, ground_, whole))) return std::nullopt;
    return whole;
}

void Ramp::shorten(Course& course, Random& random) const {
    constexpr int tries = 150;
    const double least_gain = 0.5 * ground_.metre;
    for (int n = 0; n < tries && course.length() > 1.002 * least_ramp(rules_, from_, to_); ++n) {
        const double whole = course.length();
        const double one = std::max(0.0, random.uniform(-0.15, 1)), other = std::min(1.0, random.uniform(0, 1.15));
        const double first = whole * std::min(one, other), last = whole * std::max(one, other);
        const Course tail = course.part(last, whole);
        Course shorter = course.part(0, first);
        if (least_ramp(rules_, shorter.end(), tail.start) > last - first - least_gain) continue;
        const std::optional<Course> cut = plain(shorter.end(), tail.start, last - first - least_gain, 6);
        if (!cut) continue;
        shorter.append(*cut);
        shorter.append(tail);
        if (!crosses_itself(points_of(rules_, ground_, shorter))) course = std::move(shorter);
    }
}

std::optional<Course> Ramp::searched(Random random, const Watch& watch) {
    constexpr int most_steps = 5000, answers_wanted = 3;
    std::array<Tree, 2> trees{Tree{{{}, from_}}, Tree{{{}, to_.turned_back()}}};
    const Box ends = bounds(std::array{from_.at, to_.at});
    const double span = std::max(plan_length(ends.size()), 30 * rules_.decline.radius);
    std::optional<Course> best;
    for (int step = 0, answers = 0, grown = 0; step < most_steps && answers < answers_wanted; ++step) {
        if (watch.interrupted() || (best && watch.expired())) break;
        // The ground that is sampled widens as the search goes on.
        const double share = 1.0 * step / most_steps, wide = 4 * rules_.decline.radius + 2 * span * share;
        const double high = 0.3 * span * share * rules_.decline.gradient;
        Vec3 towards;
        for (int a = 0; a < 3; ++a)
            towards[a] = random.uniform(ends.low[a] - (a < 2 ? wide : high), ends.high[a] + (a < 2 ? wide : 0));
        const int side = step % 2;
        if (!grow(trees[side], towards, random)) continue;
        const Pose tip = trees[side].back().end;
        if (side == 0 && length(tip.at - to_.at) < length(farthest_ - to_.at)) farthest_ = tip.at;
        if (++grown % (1 + step / 500) != 0) continue;  // joining costs far more than growing
        const int own = static_cast<int>(trees[side].size()) - 1, other = nearest(trees[1 - side], tip.at);
        std::optional<Course> found = side == 0 ? join(trees, own, other) : join(trees, other, own);
        if (!found) continue;
        ++answers;
        shorten(*found, random);
        if (!best || found->length() < best->length()) best = std::move(found);
        if (best->length() < 1.01 * least_ramp(rules_, from_, to_)) break;
    }
    return best;
}

std::string Ramp::obstacle() const {
    if (const std::optional<Vec3> block = ground_.first_block(std::array{farthest_, to_.at}, Kind::decline))
        return fmt::format("the decline is stopped at {} by {}", ground_.in_words(*block),
                           ground_.limit_at(*block, Kind::decline));
    return fmt::format(
        "between {} and {} the decline has no room to keep its gradient of {:g} and its radius of {:g} "
        "(access.decline), beside {}",
        ground_.in_words(farthest_), ground_.in_words(to_.at), rules_.decline.gradient, rules_.decline.radius,
        ground_.limit_at(farthest_, Kind::decline));
}

}  // namespace stopewright::access
