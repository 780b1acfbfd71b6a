#include "core/methods/access/course.h"

#include <optional>
#include <span>

namespace stopewright::access {
namespace {

using std::numbers::pi;
constexpr int word_count = 6;

using Word = std::array<Bend, 3>;

Pose after(Pose pose, const Bend& bend, double metres) {
    const double turn = bend.curvature * metres;
    const double chord = bend.curvature == 0 ? metres : 2 * std::sin(turn / 2) / bend.curvature;
    return {pose.at + Pose{{}, pose.angle + turn / 2}.ahead() * chord + Vec3{0, 0, bend.grade * metres},
            pose.angle + turn};
}

double length_of(std::span<const Bend> bends) {
    double sum = 0;
    for (const Bend& bend : bends) sum += bend.length;
    return sum;
}

// `side` is 1 for the left, and -1 for the right.
Bend arc(double from_angle, double to_angle, double side, double radius) {
    constexpr double no_turn = 1e-9;  // which rounding must not make a whole one
    const double turn = side * (to_angle - from_angle);
    return {radius * std::max(0.0, turn - 2 * pi * std::floor((turn + no_turn) / (2 * pi))), side / radius};
}

Vec3 centre_of_turn(Pose pose, double side, double radius) {
    return Vec3{pose.at.x - side * radius * std::sin(pose.angle), pose.at.y + side * radius * std::cos(pose.angle), 0};
}

// The first four have a straight between two arcs, and the last two a third arc.
std::optional<Word> word_between(Pose from, Pose to, double radius, int number) {
    const double first = number % 2 == 0 ? 1 : -1, last = number == 2 || number == 3 ? -first : first;
    const Vec3 between = centre_of_turn(to, last, radius) - centre_of_turn(from, first, radius);
    const double apart = length(between), towards = apart > 1e-9 ? std::atan2(between.y, between.x) : from.angle;
    if (number >= 4) {
        if (apart > 4 * radius) return std::nullopt;
        const double swing = first * (std::acos(apart / (4 * radius)) + pi / 2);
        return Word{arc(from.angle, towards + swing, first, radius),
                    arc(towards + swing, towards - swing, -first, radius),
                    arc(towards - swing, to.angle, first, radius)};
    }
    if (first != last && apart < 2 * radius) return std::nullopt;
    const double straight = first == last ? apart : std::sqrt(apart * apart - 4 * radius * radius);
    const double angle = first == last ? towards : towards + first * std::atan2(2 * radius, straight);
    return Word{arc(from.angle, angle, first, radius), Bend{straight}, arc(angle, to.angle, last, radius)};
}

// A family of courses, which grow longer with one number.
struct Detour {
    enum class Way { straight, arc, radius };

    Way way = Way::straight;
    double turn = 0;  // before the straight; or the side of the arc

    // The bends before the word, where they end, and the word's radius.
    struct Lead {
        std::array<Bend, 2> bends;
        Pose end;
        double radius = 0;
    };
    Lead lead(Pose from, double radius, double amount) const {
        if (way == Way::radius) return {{}, from, radius + amount / 2};
        const Bend swing{way == Way::arc ? amount : radius * std::abs(turn), turn < 0 ? -1 / radius : 1 / radius};
        const Bend run{way == Way::arc ? 0 : amount};
        return {{swing, run}, after(after(from, swing, swing.length), run, run.length), radius};
    }
};

constexpr std::array<Detour, 8> detours{{{Detour::Way::straight, 0},
                                         {Detour::Way::straight, pi / 3},
                                         {Detour::Way::straight, -pi / 3},
                                         {Detour::Way::straight, pi},
                                         {Detour::Way::straight, -pi},
                                         {Detour::Way::arc, 1},
                                         {Detour::Way::arc, -1},
                                         {Detour::Way::radius, 0}}};

class Lengthener {
public:
    Lengthener(Pose from, Pose to, double radius, double least, double most)
        : from_(from), to_(to), radius_(radius), least_(least), most_(most) {}

    // Each word of each family is sampled. Where its length passes `least`, that place is found by halving.
    void add_courses(std::vector<Course>& courses) const {
        constexpr int samples = 6;
        for (const Detour& detour : detours) {
            const double longest = detour.way == Detour::Way::arc ? 2 * pi * radius_ : std::max(least_, 6 * radius_);
            std::array<double, word_count> before{};
            for (int sample = 0; sample <= samples; ++sample) {
                const auto amount = [&](int n) { return longest * n * (n + 1) / (samples * (samples + 1)); };
                const Detour::Lead lead = detour.lead(from_, radius_, amount(sample));
                for (int word = 0; word < word_count; ++word) {
                    const double metres = length_with(lead, word);
                    if (sample > 0 && before[word] < least_ && metres >= least_) {
                        add(detour.lead(from_, radius_, just_enough(detour, word, amount(sample - 1), amount(sample))),
                            word, courses);
                    } else if (metres >= least_ && metres <= most_ &&
                               (sample > 0 || detour.way == Detour::Way::radius)) {
                        add(lead, word, courses);
                    }
                    before[word] = metres;
                }
            }
        }
    }

private:
    double length_with(const Detour::Lead& lead, int word) const {
        const std::optional<Word> rest = word_between(lead.end, to_, lead.radius, word);
        return rest ? length_of(lead.bends) + length_of(*rest) : infinity;
    }

    double just_enough(const Detour& detour, int word, double low, double high) const {
        constexpr double near_enough = 0.1;
        while (high - low > near_enough) {
            const double middle = (low + high) / 2;
            (length_with(detour.lead(from_, radius_, middle), word) < least_ ? low : high) = middle;
        }
        return high;
    }

    void add(const Detour::Lead& lead, int word, std::vector<Course>& courses) const {
        const std::optional<Word> rest = word_between(lead.end, to_, lead.radius, word);
        if (!rest || length_with(lead, word) > most_) return;
        courses.push_back({from_, {lead.bends[0], lead.bends[1], (*rest)[0], (*rest)[1], (*rest)[2]}});
    }

    Pose from_, to_;
    double radius_, least_, most_;
};

// With as many whole turns at the start as leave the rest a little to make up.
void add_spirals(Pose from, Pose to, double radius, double least, double most, std::vector<Course>& courses) {
    const double spare = least - shortest_length(from, to, radius), turns = std::floor(spare / (2 * pi * radius));
    if (turns < 1) return;
    for (int word = 0; word < word_count; ++word) {
        const std::optional<Word> rest = word_between(from, to, radius, word);
        if (!rest) continue;
        const double lacking = least - length_of(*rest), count = std::floor(lacking / (2 * pi * radius));
        if (count < 1 || least > most) continue;
        for (const double side : {1, -1}) {
            const Bend spiral{lacking, side * 2 * pi * count / lacking};
            courses.push_back({from, {spiral, (*rest)[0], (*rest)[1], (*rest)[2]}});
        }
    }
}

}  // namespace

double Course::length() const { return length_of(bends); }

double Course::turning() const {
    double sum = 0;
    for (const Bend& bend : bends) sum += std::abs(bend.curvature) * bend.length;
    return sum;
}

Pose Course::end() const {
    Pose pose = start;
    for (const Bend& bend : bends) pose = after(pose, bend, bend.length);
    return pose;
}

Course Course::part(double from, double to) const {
    Course piece{start};
    double passed = 0;
    for (const Bend& bend : bends) {
        const double first = std::clamp(from - passed, 0.0, bend.length),
                     last = std::clamp(to - passed, 0.0, bend.length);
        piece.start = after(piece.start, bend, first);
        if (last > first) piece.bends.push_back({last - first, bend.curvature, bend.grade});
        passed += bend.length;
    }
    return piece;
}

Course Course::reversed() const {
    Course back{end().turned_back()};
    for (auto bend = bends.rbegin(); bend != bends.rend(); ++bend)
        back.bends.push_back({bend->length, -bend->curvature, -bend->grade});
    return back;
}

std::vector<Vec3> Course::points(double longest_step) const {
    const double step = length() / std::max(1.0, std::ceil(length() / longest_step));
    std::vector<Vec3> found{start.at};
    Pose pose = start;
    double next = step, left = length();  // from this bend's start
    for (const Bend& bend : bends) {
        while (next < bend.length && next < left - step / 2) {
            found.push_back(after(pose, bend, next).at);
            next += step;
        }
        next -= bend.length;
        left -= bend.length;
        pose = after(pose, bend, bend.length);
    }
    found.push_back(pose.at);
    return found;
}

double shortest_length(Pose from, Pose to, double radius) {
    double shortest = infinity;
    for (int word = 0; word < word_count; ++word)
        if (const std::optional<Word> bends = word_between(from, to, radius, word))
            shortest = std::min(shortest, length_of(*bends));
    return shortest;
}

std::vector<Course> courses_between(Pose from, Pose to, double radius, double least, double most) {
    constexpr double cost_of_turning = 0.02;  // in radii for a radian: enough only to part courses of one length
    std::vector<Course> courses;
    for (const bool is_backwards : {true, false}) {
        const Pose first = is_backwards ? to.turned_back() : from, last = is_backwards ? from.turned_back() : to;
        Lengthener(first, last, radius, least, most).add_courses(courses);
        add_spirals(first, last, radius, least, most, courses);
        if (is_backwards)
            for (Course& course : courses) course = course.reversed();
    }
    std::vector<std::pair<double, std::size_t>> ranks;
    for (Course& course : courses) {
        const double metres = course.length();
        course.start = from;
        for (Bend& bend : course.bends) bend.grade = metres > 0 ? (to.at.z - from.at.z) / metres : 0;
        ranks.emplace_back(metres + cost_of_turning * radius * course.turning(), ranks.size());
    }
    std::ranges::sort(ranks);
    std::vector<Course> ranked;
    for (std::size_t n = 0; n < ranks.size(); ++n) {
        const auto is_repeat = [&] {
            const double half = courses[ranks[n].second].length() / 2;
            return ranks[n].first - ranks[n - 1].first < 1e-6 &&
                   length(courses[ranks[n].second].part(0, half).end().at - ranked.back().part(0, half).end().at) <
                       1e-3;
        };
        if (n == 0 || !is_repeat()) ranked.push_back(std::move(courses[ranks[n].second]));
    }
    return ranked;
}

}  // namespace stopewright::access
