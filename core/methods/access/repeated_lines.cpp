#include "core/methods/access/repeated_lines.h"

#include <fmt/core.h>

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/distance.h"
#include "core/foundation/geometry/mesh.h"

namespace stopewright::access {
namespace {

class RepeatFinder {
public:
    explicit RepeatFinder(const Access& rules) : lines_(rules.lines), width_(rules.drives.profile.width) {
        std::vector<Box> boxes;
        for (int number = 0; number < std::ssize(lines_); ++number) {
            const std::vector<WorldPoint>& points = lines_[number].points;
            for (std::size_t n = 1; n < points.size(); ++n) {
                legs_.push_back({{coordinates(points[n - 1]), coordinates(points[n])}, number});
                boxes.push_back(bounds(legs_.back().ends));
            }
        }
        index_ = BoxIndex(boxes);
    }

    // Adds what is left of a line to `kept`, and returns the metres that are not.
    double cut(int number, std::vector<CentreLine>& kept) const {
        const std::vector<Sample> samples = samples_along(number);
        double repeated = 0;
        std::size_t kept_from = 0;
        const auto keep_up_to = [&](std::size_t last) {
            if (last <= kept_from) return;
            CentreLine& part = kept.emplace_back(lines_[number]);
            part.points.clear();
            for (std::size_t n = kept_from; n <= last; ++n)
                if (n == kept_from || n == last || samples[n].is_corner)
                    part.points.push_back(world_point(samples[n].at));
        };
        for (std::size_t first = 0, last = 0; first < samples.size(); first = ++last) {
            if (!samples[first].is_repeat) continue;
            while (last + 1 < samples.size() && samples[last + 1].is_repeat) ++last;
            // Lines that cross or fork lie together for a short way too.
            const double metres = samples[last].chainage - samples[first].chainage;
            const bool is_whole_line = first == 0 && last + 1 == samples.size();
            if (metres < 2 * width_ && !is_whole_line) continue;
            keep_up_to(first);
            kept_from = last;
            repeated += metres;
        }
        keep_up_to(samples.size() - 1);
        return repeated;
    }

private:
    struct Leg {
        std::array<Vec3, 2> ends;
        int line = 0;
    };
    struct Sample {
        Vec3 at;
        double chainage = 0;
        bool is_corner = false, is_repeat = false;
    };

    bool is_on_another(Vec3 point, int number) const {
        const double same_line = width_ / 10;
        const auto rank = [&](int line) { return std::pair(!lines_[line].is_mined, line); };
        const auto distance = [&](int n) {
            return rank(legs_[n].line) < rank(number) ? distance_to_line(legs_[n].ends[0], legs_[n].ends[1], point)
                                                      : infinity;
        };
        return index_.nearest(point, same_line, distance) < same_line;
    }

    std::vector<Sample> samples_along(int number) const {
        const std::vector<WorldPoint>& points = lines_[number].points;
        std::vector<Sample> samples{{coordinates(points[0]), 0, true}};
        for (const WorldPoint& corner : std::span(points).subspan(1)) {
            const Sample from = samples.back();
            const Vec3 leg = coordinates(corner) - from.at;
            const int steps = 1 + static_cast<int>(8 * length(leg) / width_);
            for (int step = 1; step < steps; ++step)
                samples.push_back({from.at + leg * (1.0 * step / steps), from.chainage + length(leg) * step / steps});
            samples.push_back({coordinates(corner), from.chainage + length(leg), true});
        }
        for (Sample& sample : samples) sample.is_repeat = is_on_another(sample.at, number);
        return samples;
    }

    const std::vector<CentreLine>& lines_;
    double width_;
    std::vector<Leg> legs_;
    BoxIndex index_;
};

}  // namespace

std::vector<CentreLine> without_repeats(const Access& rules, std::vector<std::string>& notes) {
    const RepeatFinder finder(rules);
    std::vector<CentreLine> kept;
    std::vector<std::string> names;
    double all_metres = 0;
    for (int number = 0; number < std::ssize(rules.lines); ++number) {
        const double metres = finder.cut(number, kept);
        if (metres > 0) names.push_back(rules.lines[number].name);
        all_metres += metres;
    }
    if (!names.empty())
        notes.push_back(
            fmt::format("{} of your centre lines lie on top of others for {:.0f} in all, first {}; each repeated "
                        "stretch is counted once.",
                        names.size(), all_metres, names[0]));
    return kept;
}

}  // namespace stopewright::access
