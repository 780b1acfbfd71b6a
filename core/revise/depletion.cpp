// What has been mined since the earlier design: by its schedule up to a date, or by a survey.
#include "core/design/development_tables.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/distance.h"
#include "core/revise/names.h"
#include "core/revise/starting_point.h"

namespace stopewright::revising {
namespace {

constexpr double no_days = 1e-6;

// The moment from which the plan goes on, counted from the earlier schedule's day 0.
struct Cut {
    double day = 0;
    std::optional<int> periods{};  // that have passed, if it falls between two periods of a plan
};

Cut cut_at_date(std::chrono::sys_days until, const History& history, const EarlierSchedule& schedule) {
    if (!history.start)
        refuse("revise.mined.until",
               "the earlier schedule has no dates, since its job had no start; give revise.mined.periods instead");
    if (until < *history.start)
        refuse("revise.mined.until", "this is before {}, where the earlier schedule starts; give a later date",
               iso_date(*history.start));
    const std::chrono::year_month_day first(*history.start), last(until);
    const auto months = static_cast<int>((last.year() / last.month() - first.year() / first.month()).count());
    const bool is_between_periods =
        schedule.periods_a_year > 0 && last.day() == first.day() && months * schedule.periods_a_year % 12 == 0;
    if (!is_between_periods && !schedule.has_days)
        refuse(
            "revise.mined.until",
            "the earlier plan gives periods and no days, so give the first day of one of its periods; it starts on {}",
            iso_date(*history.start));
    if (!is_between_periods) return {static_cast<double>((until - *history.start).count())};
    const int periods = months * schedule.periods_a_year / 12;
    return {periods * schedule.period_days(), periods};
}

Cut cut_after_periods(int periods, const History& history, const EarlierSchedule& schedule) {
    if (schedule.periods_a_year == 0)
        refuse("revise.mined.periods", "the earlier results are of `sequence`, which goes by days; give until instead");
    const double left = periods - history.days_mined / schedule.period_days();
    if (left < -no_days)
        refuse("revise.mined.periods",
               "this counts from the start of the first plan, and {:.4g} periods of that were mined already; raise it",
               history.days_mined / schedule.period_days());
    if (std::abs(left - std::round(left)) > no_days) return {left * schedule.period_days()};
    return {std::round(left) * schedule.period_days(), static_cast<int>(std::lround(left))};
}

// How much of a task is done by the cut, as shares of it.
struct ShareDone {
    double of_amounts = 0, of_days = 0;
};

ShareDone share_done(const EarlierWork& work, const Cut& cut) {
    const double days = work.end_day - work.start_day;
    double of_days = work.start_day < cut.day - no_days ? 1 : 0;
    if (of_days == 1 && work.end_day > cut.day + no_days) of_days = (cut.day - work.start_day) / days;
    if (!cut.periods) return {of_days, of_days};
    const double of_amounts = std::clamp(1.0 * (*cut.periods - work.period) / work.periods, 0.0, 1.0);
    return {of_amounts, of_amounts == 0 || of_amounts == 1 ? of_amounts : of_days};
}

// A heading cannot have been driven unless the way to it has.
void mark_driven(Development& development, Chainage place) {
    constexpr double no_length = 1e-3;
    for (; place.heading >= 0;) {
        Heading& heading = development.headings[place.heading];
        if (heading.status != Heading::Status::mined) heading.driven = std::max(heading.driven, place.metres);
        if (heading.driven > heading.metres - no_length) {
            heading.status = Heading::Status::mined;
            heading.driven = 0;
        }
        place = {heading.parent, heading.parent_chainage};
    }
}

void mark_way_to_stope_driven(const StoredStope& stope, StoredDesign& design) {
    if (!stope.reach || !design.development) return;
    mark_driven(*design.development, stope.reach->floor);
    if (stope.reach->back) mark_driven(*design.development, *stope.reach->back);
    for (const Chainage end : stope.reach->raises) mark_driven(*design.development, end);
}

void record_mining(const ShareDone& done, StoredStope& stope, StoredDesign& design) {
    WorkLeft& left = stope.shape.left;
    left.ore *= 1 - done.of_amounts;
    left.mining_days *= 1 - done.of_days;
    stope.shape.status = left.ore == 0 ? Stope::Status::mined : Stope::Status::under_way;
    mark_way_to_stope_driven(stope, design);
}

class ScheduleDepletion {
public:
    // `late` names the stopes on which no work was done, whatever the schedule says.
    ScheduleDepletion(StoredDesign& design, EarlierSchedule& schedule, const Cut& cut, std::set<std::string> late)
        : design_(design), schedule_(schedule), cut_(cut), late_(std::move(late)) {
        for (StoredStope& stope : design.stopes) stopes_[stope.name()] = &stope;
        for (int n = 0; design.development && n < std::ssize(design.development->headings); ++n)
            headings_[design.development->headings[n].name] = n;
    }

    void run() {
        for (StoredStope& stope : design_.stopes)
            if (std::optional<double>& days = stope.shape.left.cure_days) days = std::max(0.0, *days - cut_.day);
        std::vector<EarlierWork> rest;
        for (const EarlierWork& work : schedule_.work) {
            const ShareDone done = late_.contains(work.name) ? ShareDone() : share_done(work, cut_);
            if (done.of_amounts > 0) record(work, done);
            if (done.of_amounts < 1) rest.push_back(what_is_left_of(work, done));
        }
        schedule_.work = std::move(rest);
        schedule_.fingerprint = 0;
    }

private:
    void record(const EarlierWork& work, const ShareDone& done) {
        if (work.kind == EarlierWork::Kind::heading) {
            if (!headings_.contains(work.name)) return;
            const double face = std::lerp(work.from_chainage, work.to_chainage, done.of_amounts);
            return mark_driven(*design_.development, {headings_.at(work.name), face});
        }
        if (work.kind == EarlierWork::Kind::opening || !stopes_.contains(work.name)) return;
        StoredStope& stope = *stopes_.at(work.name);
        if (work.kind == EarlierWork::Kind::stope) return record_mining(done, stope, design_);
        WorkLeft& left = stope.shape.left;
        left.fill *= 1 - done.of_amounts;
        left.fill_days *= 1 - done.of_days;
        if (left.fill == 0 && !left.cure_days)
            left.cure_days = std::max(0.0, work.end_day + schedule_.cure_days - cut_.day);
    }

    EarlierWork what_is_left_of(EarlierWork work, const ShareDone& done) const {
        work.from_chainage = std::lerp(work.from_chainage, work.to_chainage, done.of_amounts);
        work.start_day = std::max(0.0, work.start_day - cut_.day);
        work.end_day = std::max(0.0, work.end_day - cut_.day);
        if (schedule_.periods_a_year == 0) return work;
        const double period_days = schedule_.period_days();
        const int end = cut_.periods ? work.period + work.periods - *cut_.periods
                                     : static_cast<int>(std::ceil((work.end_day - no_days) / period_days));
        work.period = cut_.periods ? std::max(0, work.period - *cut_.periods)
                                   : static_cast<int>((work.start_day + no_days) / period_days);
        work.periods = std::max(1, end - work.period);
        return work;
    }

    StoredDesign& design_;
    EarlierSchedule& schedule_;
    Cut cut_;
    std::set<std::string> late_;
    std::map<std::string, StoredStope*> stopes_;
    std::map<std::string, int> headings_;
};

std::string in_words(const Cut& cut, const History& history, const EarlierSchedule& schedule) {
    const std::string date = history.start ? ", up to " + iso_date(*history.start) : "";
    if (!cut.periods)
        return fmt::format("Taken as done: the first {:.0f} days of the earlier schedule{}.", cut.day, date);
    const std::map<int, const char*> names{{1, "year"}, {4, "quarter"}, {12, "month"}};
    const auto name = names.find(schedule.periods_a_year);
    return fmt::format("Taken as done: {} {}{} of the earlier plan{}.", *cut.periods,
                       name != names.end() ? name->second : "period", *cut.periods == 1 ? "" : "s", date);
}

void deplete_by_schedule(const Mined& mined, StartingPoint& start) {
    StoredDesign& design = start.design;
    std::set<std::string> late;
    for (const std::string& name : mined.except)
        if (const StoredStope* stope = stope_called(name, "revise.mined.except", start)) late.insert(stope->name());
    History& history = design.history;
    if (!history.schedule) {
        // A date alone then only says where the plan starts, which a survey needs too.
        if (mined.until && !(mined.solids.empty() && mined.lines.empty())) {
            history.start = mined.until;
            history.is_depleted = true;
            return;
        }
        refuse(mined.until ? "revise.mined.until" : "revise.mined.periods",
               "{} holds no schedule to say what was mined by then; go on from the results of `plan`, or give "
               "revise.mined.solids",
               design.source);
    }
    const Cut cut = mined.until ? cut_at_date(*mined.until, history, *history.schedule)
                                : cut_after_periods(mined.periods.value_or(0), history, *history.schedule);
    if (cut.day == 0) return;
    ScheduleDepletion(design, *history.schedule, cut, std::move(late)).run();
    history.days_mined += cut.day;
    history.is_depleted = true;
    if (mined.until) {
        history.start = mined.until;
    } else if (history.start && cut.periods) {
        history.start = months_after(*history.start, *cut.periods * 12 / history.schedule->periods_a_year);
    } else if (history.start) {
        *history.start += std::chrono::days(std::lround(cut.day));
    }
    start.notes.push_back(in_words(cut, history, *history.schedule));
}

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
        record_mining({}, stope, start_.design);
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

}  // namespace

double volume_shared_by(const Mesh& one, const Mesh& other) {
    const Box shared = common(bounds(one.points), bounds(other.points));
    if (shared.empty()) return 0;
    // Near the origin, so that seven-digit coordinates do not cost the sums their precision.
    const Placement to_origin{.shift = shared.low * -1};
    return std::abs(Clipper(placed(one, to_origin)).shared_with(placed(other, to_origin), {{}, shared.size()}));
}

void deplete(const Mined& mined, double reach, StartingPoint& start) {
    if (mined.until || mined.periods) deplete_by_schedule(mined, start);
    if (!mined.solids.empty()) {
        std::vector<Wireframe> surveys = start.design.history.surveys;
        surveys.insert(surveys.end(), mined.solids.begin(), mined.solids.end());
        surveys = without_superseded(surveys);
        SurveyDepletion(surveys, start).run();
    }
    if (!mined.lines.empty()) deplete_by_lines(mined.lines, reach, start);
    for (const StoredStope& stope : start.design.stopes)
        if (stope.shape.is_fixed()) start.must_change.erase(stope.name());
}

}  // namespace stopewright::revising
