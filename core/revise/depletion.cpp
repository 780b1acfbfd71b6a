// What has been mined since the earlier design, by its schedule up to a date.
#include "core/revise/depletion.h"

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/revise/opening_books.h"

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

void record_mining(const ShareDone& done, StoredStope& stope, StoredDesign& design) {
    WorkLeft& left = stope.shape.left;
    left.ore *= 1 - done.of_amounts;
    left.mining_days *= 1 - done.of_days;
    mark_worked(stope, design);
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
            left.cure_days = std::max(0.0, work.end_day + work.cure_days.value_or(schedule_.cure_days) - cut_.day);
    }

    EarlierWork what_is_left_of(EarlierWork work, const ShareDone& done) const {
        work.from_chainage = std::lerp(work.from_chainage, work.to_chainage, done.of_amounts);
        work.ore_tonnes *= 1 - done.of_amounts;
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
    bring_books_forward(cut.day, history);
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

}  // namespace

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

void mark_worked(StoredStope& stope, StoredDesign& design) {
    stope.shape.status = stope.shape.left.ore == 0 ? Stope::Status::mined : Stope::Status::under_way;
    if (!stope.reach || !design.development) return;
    mark_driven(*design.development, stope.reach->floor);
    if (stope.reach->back) mark_driven(*design.development, *stope.reach->back);
    for (const Chainage end : stope.reach->raises) mark_driven(*design.development, end);
}

void deplete(const Mined& mined, double reach, StartingPoint& start) {
    if (mined.until || mined.periods) deplete_by_schedule(mined, start);
    if (!mined.solids.empty()) deplete_by_solids(mined.solids, start);
    if (!mined.lines.empty()) deplete_by_lines(mined.lines, reach, start);
    for (const StoredStope& stope : start.design.stopes)
        if (stope.shape.is_fixed()) start.must_change.erase(stope.name());
}

}  // namespace stopewright::revising
