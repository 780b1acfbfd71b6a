// What has been mined, by surveyed voids and centre lines.
#include "core/design/development_tables.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/distance.h"
#include "core/revise/depletion.h"
#include "core/revise/names.h"

namespace stopewright::revising {
namespace {

// A void that was surveyed again when it had grown counts only once, by its larger survey.
std::vector<Wireframe> without_superseded(std::span<const Wireframe> surveys) {
    std::vector<Box> boxes;
    std::vector<double> volumes;
    for (const Wireframe& survey : surveys) {
        boxes.push_back(bounds(survey.mesh.points));
        volumes.push_back(std::abs(bulk(survey.mesh).volume));
    }
    const BoxIndex index(boxes);
    std::vector<Wireframe> latest;
    for (int own = 0; own < std::ssize(surveys); ++own) {
        bool is_superseded = false;
        index.near(boxes[own], [&](int other) {
            const bool is_larger = std::pair(volumes[other], other) > std::pair(volumes[own], own);
            if (is_superseded || !is_larger || common(boxes[own], boxes[other]).volume() < volumes[own] / 2) return;
            is_superseded = volume_shared_by(surveys[own].mesh, surveys[other].mesh) > volumes[own] / 2;
        });
        if (!is_superseded) latest.push_back(surveys[own]);
    }
    return latest;
}

// A surveyed stope is never quite its design. So a survey says which designs are mined, and those stand for it.
class SurveyDepletion {
public:
    SurveyDepletion(std::span<const Wireframe> surveys, StartingPoint& start)
        : surveys_(surveys), start_(start), taken_(start.design.stopes.size()), is_target_(taken_.size()) {}

    void run() {
        std::vector<StoredStope>& stopes = start_.design.stopes;
        std::vector<Box> boxes;
        for (const StoredStope& stope : stopes) boxes.push_back(bounds(stope.shape.solid.points));
        const BoxIndex index(boxes);
        std::vector<const Wireframe*> undesigned;
        for (const Wireframe& survey : surveys_)
            if (!share_among_designs(survey, index)) undesigned.push_back(&survey);
        for (std::size_t n = 0; n < stopes.size(); ++n) record_survey_of(n);
        for (const Wireframe* survey : undesigned) add_void(*survey);
        std::vector<Wireframe>& remembered = start_.design.history.surveys = {};
        for (const auto& [survey, stope] : targets_)
            if (!stopes[stope].shape.is_mined()) remembered.push_back(*survey);
        if (!outside_the_reserve_.empty())
            start_.notes.push_back(fmt::format(
                "Surveyed voids that are in no stope of the earlier reserve: {}, first {}. Stopes keep clear of them.",
                outside_the_reserve_.size(), outside_the_reserve_[0]));
        if (overbreak_ >= 1)
            start_.notes.push_back(fmt::format(
                "The survey breaks into stopes that are not yet mined, by a volume of {}. The reserve still counts "
                "that rock, unless the model is depleted of it.",
                grouped(overbreak_)));
    }

private:
    static constexpr double mostly = 0.5;

    // Returns false if most of the survey lies in no design.
    bool share_among_designs(const Wireframe& survey, const BoxIndex& index) {
        const double volume = std::abs(bulk(survey.mesh).volume);
        std::vector<std::pair<int, double>> shares;
        double in_designs = 0;
        bool holds_a_design = false;
        index.near(bounds(survey.mesh.points), [&](int n) {
            const Mesh& design = start_.design.stopes[n].shape.solid;
            const double shared = shares.emplace_back(n, volume_shared_by(design, survey.mesh)).second;
            in_designs += shared;
            holds_a_design = holds_a_design || shared > mostly * bulk(design).volume;
        });
        if (in_designs < mostly * volume && !holds_a_design) return false;
        for (const auto& [n, shared] : shares) {
            taken_[n] += shared;
            if (shared <= mostly * volume) continue;
            is_target_[n] = true;
            targets_.emplace_back(&survey, n);
        }
        return true;
    }

    void record_survey_of(std::size_t n) {
        StoredStope& stope = start_.design.stopes[n];
        WorkLeft& left = stope.shape.left;
        const double share = taken_[n] / bulk(stope.shape.solid).volume;
        if (stope.shape.is_mined() || (share <= mostly && stope.is_left_out)) return;
        if (share <= mostly && !is_target_[n]) {
            overbreak_ += taken_[n];
            return;
        }
        if (std::exchange(stope.is_left_out, false)) outside_the_reserve_.push_back(stope.name());
        left.ore = left.mining_days = share > mostly ? 0 : std::min(left.ore, 1 - share);
        if (share > mostly) left = filled_and_cured();
        mark_worked(stope, start_.design);
    }

    void add_void(const Wireframe& survey) {
        PlacedStope shape{.solid = survey.mesh, .status = Stope::Status::mined, .is_drawn = true};
        shape.left = filled_and_cured();
        NameRegister(start_.design.history).name_drawn(survey.name, shape);
        outside_the_reserve_.push_back(shape.name);
        start_.design.stopes.push_back({std::move(shape)});
    }

    // A survey does not say, and a void that is surveyed is seldom left open for long.
    static WorkLeft filled_and_cured() { return {0, 0, 0, 0, 0.0}; }

    std::span<const Wireframe> surveys_;
    StartingPoint& start_;
    std::vector<double> taken_;                              // of each design, by all the surveys
    std::vector<bool> is_target_;                            // most of some survey lies in it
    std::vector<std::pair<const Wireframe*, int>> targets_;  // each such survey, and its design
    std::vector<std::string> outside_the_reserve_;           // the names of voids
    double overbreak_ = 0;
};

// Lines, for asking whether a point is on one.
class LineIndex {
public:
    LineIndex(std::span<const std::vector<Vec3>> lines, double reach) : reach_(reach) {
        std::vector<Box> boxes;
        for (const std::vector<Vec3>& line : lines) {
            for (std::size_t n = 1; n < line.size(); ++n) {
                legs_.push_back({line[n - 1], line[n]});
                boxes.push_back(bounds(legs_.back()));
            }
        }
        index_ = BoxIndex(boxes);
    }

    // The distance to the nearest line, or `reach` if that is less.
    double distance_from(Vec3 point) const {
        return index_.nearest(point, reach_, [&](int n) { return distance_to_line(legs_[n][0], legs_[n][1], point); });
    }
    bool passes(Vec3 point) const { return distance_from(point) < reach_; }

private:
    double reach_;
    std::vector<std::array<Vec3, 2>> legs_;
    BoxIndex index_;
};

// How far from its start a heading follows the surveyed lines. Near a junction or a face, a point that has not been
// driven is still within reach of them, so the heading ends where it was last as near to them as it had been before.
double surveyed_length(const Heading& heading, const LineIndex& survey, double reach) {
    constexpr double pitch = 0.5;
    std::vector<double> distances;
    for (int n = 0; n * pitch < heading.metres; ++n) {
        const std::vector<Vec3> part = part_of(heading, n * pitch, (n + 1) * pitch);
        if (part.empty()) break;
        distances.push_back(survey.distance_from(part.back()));
        if (distances.back() >= reach) break;
    }
    if (distances.empty()) return 0;
    const auto is_leaving = [&] {
        const double before = distances.size() > 1 ? distances[distances.size() - 2] : 0;
        return distances.back() >= reach || distances.back() > before + pitch / 4;
    };
    const bool ends_on_survey = distances.back() < reach / 2 && !(heading.metres < reach && is_leaving());
    if (ends_on_survey) return heading.metres;
    while (!distances.empty() && is_leaving()) distances.pop_back();
    return std::min(heading.metres, pitch * static_cast<double>(distances.size()));
}

}  // namespace

double volume_shared_by(const Mesh& one, const Mesh& other) {
    const Box shared = common(bounds(one.points), bounds(other.points));
    if (shared.empty()) return 0;
    // Near the origin, so that seven-digit coordinates do not cost the sums their precision.
    const Placement to_origin{.shift = shared.low * -1};
    return std::abs(Clipper(placed(one, to_origin)).shared_with(placed(other, to_origin), {{}, shared.size()}));
}

bool reaches_into(const Mesh& stope, const Mesh& ground) {
    constexpr double host_rounding = 1e-4;  // as a thickness over the stope's whole surface
    return volume_shared_by(stope, ground) > host_rounding * area(stope);
}

void deplete_by_solids(std::span<const Wireframe> surveyed, StartingPoint& start) {
    std::vector<Wireframe> surveys = start.design.history.surveys;
    surveys.insert(surveys.end(), surveyed.begin(), surveyed.end());
    surveys = without_superseded(surveys);
    SurveyDepletion(surveys, start).run();
}

void deplete_by_lines(std::span<const Polyline> surveyed, double reach, StartingPoint& start) {
    std::optional<Development>& development = start.design.development;
    if (!development)
        refuse("revise.mined.lines", "{} has no development; give these lines in access.lines, with mined: true",
               start.design.source);
    std::vector<std::vector<Vec3>> lines, headings;
    for (const Polyline& line : surveyed) lines.push_back(line.points);
    const LineIndex survey(lines, reach);
    for (int n = 0; n < std::ssize(development->headings); ++n) {
        const Heading& heading = development->headings[n];
        headings.push_back(part_of(heading, 0, infinity));
        const double length = surveyed_length(heading, survey, reach);
        if (length > std::min(reach, heading.metres / 2)) mark_driven(*development, {n, length});
    }

    const LineIndex design(headings, reach);
    double elsewhere = 0;
    for (const std::vector<Vec3>& line : lines) {
        for (std::size_t n = 1; n < line.size(); ++n) {
            const Vec3 leg = line[n] - line[n - 1];
            const int steps = 1 + static_cast<int>(length(leg));
            for (int step = 0; step < steps; ++step)
                if (!design.passes(line[n - 1] + leg * ((step + 0.5) / steps))) elsewhere += length(leg) / steps;
        }
    }
    if (elsewhere > reach)
        start.notes.push_back(fmt::format(
            "A length of {} of the surveyed lines follows no heading of the design, and is not used. To use it, give "
            "the lines in access.lines too, with mined: true.",
            grouped(elsewhere)));
}

}  // namespace stopewright::revising
