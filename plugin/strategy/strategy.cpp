#include "plugin/strategy/strategy.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/schedule/plan/limits.h"
#include "plugin/job/plan_reader.h"
#include "plugin/sweep/tables.h"

namespace stopewright::strategy {
namespace {

Setting number_setting(double number, const std::string& place) {
    return {Setting::Kind::number, "", "", place, fmt::format("{:.12g}", number), false, {}};
}

Setting list_setting(std::vector<Setting> items, const std::string& place) {
    return {Setting::Kind::list, "", "", place, "", false, std::move(items)};
}

void put_cutoff(const Case& of, const std::string& field, Setting& job) {
    const std::string place = "the cut-off of a case";
    if (job["stopes"]["design_cutoff"]) job.put("stopes.design_cutoff", {});
    job.put("stopes.design_cutoff.value", number_setting(of.cutoff.value(), place));
    if (!field.empty()) job.put("stopes.design_cutoff.field", {Setting::Kind::text, "", "", place, field, false, {}});
    std::vector<Setting> places;
    for (const DesignCutoff::Place& own : of.places) {
        std::vector<Setting> numbers;
        for (const double number : {own.at.east, own.at.north, own.at.elevation, own.added})
            numbers.push_back(number_setting(number, place));
        places.push_back(list_setting(std::move(numbers), place));
    }
    if (!places.empty()) job.put("stopes.design_cutoff.places", list_setting(std::move(places), place));
}

void scale_numbers(Setting& setting, double factor) {
    if (setting.kind == Setting::Kind::number) setting.text = fmt::format("{:.12g}", factor * setting.number());
    for (Setting& item : setting.items) scale_numbers(item, factor);
}

// The limits on ore keep their shape, so a mill that starts late or slowly still does.
void put_rate(double rate, Job& job) {
    const PlanRules rules = plan_rules(job);
    const std::optional<double> own = planning::yearly_rate(rules);
    if (!(own > 0.0))
        return job.settings.put("plan.limits.ORE_TONNES.max",
                                number_setting(rate / rules.periods_a_year, "the rate of a case"));
    for (const char* quantity : {"ORE_TONNES", "MINED_ORE"}) {
        const std::string key = fmt::format("plan.limits.{}", quantity);
        Setting limit = job.settings.at(key);
        if (!limit || limit["per"]) continue;
        scale_numbers(limit, rate / *own);
        job.settings.put(key, std::move(limit));
    }
}

Scale scale_in(const Setting& range, int steps) {
    if (!range) return {};
    const double least = range.need("min", "the search").number(), most = range.need("max", "the search").number();
    if (least > most) range.fail("min is above max; swap them");
    return {least, most, least < most ? steps : 0};
}

void refuse_job_without_hill(const Job& job) {
    const auto has_a_cost = [&](const char* list) {
        return std::ranges::any_of(job["finance"][list].items,
                                   [](const Setting& item) { return item["cost"].number() > 0; });
    };
    std::vector<std::string> missing, reasons;
    if (!has_a_cost("yearly")) {
        missing.emplace_back("finance.yearly");
        reasons.emplace_back("with no yearly cost, a longer life at a lower cut-off costs nothing");
    }
    if (!has_a_cost("capital")) {
        missing.emplace_back("finance.capital");
        reasons.emplace_back("with no capital, a larger mine costs nothing");
    }
    if (!missing.empty())
        job["strategy"].fail(
            "this job has no hill of value: {}. Give {}, with at_rate and exponent on what grows with the rate",
            joined(reasons, "; and "), joined(missing, " and "));
}

Warnings warnings_on_ranges(const Job& job, const Strategy& strategy) {
    const auto grows = [](const Setting& item) { return !!item["at_rate"]; };
    const Setting& finance = job["finance"];
    if (strategy.rates.is_searched() && job["revise"]["mined"])
        return {fmt::format(
            "{}: capital that is spent already is in no case, so a higher rate pays nothing for enlarging what "
            "is built; remove strategy.rate, and give the mill's own limit in plan.limits",
            job["strategy"]["rate"].place)};
    if (!strategy.rates.is_searched() || std::ranges::any_of(finance["capital"].items, grows) ||
        std::ranges::any_of(finance["yearly"].items, grows))
        return {};
    return {
        fmt::format("{}: no item of finance.capital or finance.yearly has at_rate, so a higher rate costs nothing, "
                    "and the hill cannot fall on that side",
                    finance.place)};
}

std::vector<Choice> choices_in(const Job& job) {
    std::vector<Choice> choices;
    for (const Setting& given : job["strategy"]["choices"].items) {
        const std::string key = lower_case(given.key);
        if (key.find('.') == std::string::npos) given.fail("give a key's whole path, such as stopes.levels.height");
        for (const std::string_view searched : words("strategy sweep stopes.design_cutoff plan.limits.ore_tonnes"))
            if (key.starts_with(searched))
                given.fail("this cannot be a choice; the cut-off and the rate have strategy.cutoff and strategy.rate");
        choices.push_back({given.key, given.items});
    }
    return choices;
}

// Before the long part: both ends of the ranges, and each value of each choice.
void check_cases(const Strategy& strategy) {
    const std::vector<int> first(strategy.choices.size());
    std::vector<Case> cases{{first, strategy.cutoffs.at(0), strategy.rates.at(0)},
                            {first, strategy.cutoffs.at(0), strategy.rates.at(strategy.rates.last())}};
    for (std::size_t key = 0; key < first.size(); ++key) {
        for (int value = 1; value < std::ssize(strategy.choices[key].values); ++value) {
            cases.push_back(cases[0]);
            cases.back().choices[key] = value;
        }
    }
    for (const Case& of : cases) {
        try {
            check_request(strategy.request_for(strategy.job_for(of), Request::Scheduler::plan));
        } catch (const BadInput& error) {
            const bool is_about_rate = of.rate && std::string_view(error.what()).find("at_rate") != nowhere;
            const char* hint = is_about_rate ? " (a rate is in ore tonnes a year)" : "";
            strategy.section.fail("the case with {}{} is at fault: {}", strategy.in_words(of), hint, error.what());
        }
    }
}

}  // namespace

Scale::Scale(double least, double most, int steps) : least_(least), most_(most), steps_(steps) {}

std::optional<double> Scale::at(int position) const {
    if (position == 0) return least_;
    if (position == steps_) return most_;
    const double step = (most_ - least_.value()) / steps_, value = least_.value() + position * step;
    // The largest round unit that is no more than the step, so that no two positions have the same value.
    const double power = std::pow(10, std::floor(std::log10(step)));
    double unit = power;
    for (const double times : {2.0, 2.5, 5.0})
        if (times * power <= step) unit = times * power;
    return tidy(unit * std::round(value / unit));
}

double Scale::finely_rounded(double value) const {
    if (!is_searched()) return value;
    const double unit = std::pow(10, std::floor(std::log10((most_ - least_.value()) / steps_)) - 1);
    return tidy(unit * std::round(value / unit));
}

std::string Case::name_of_design() const {
    std::string name = cutoff ? fmt::format("cutoff_{:.12g}", *cutoff) : "cutoff_own";
    if (variation > 0) name += fmt::format("_varied_{}", variation);
    for (const int choice : choices) name += fmt::format("_choice_{}", choice + 1);
    return name;
}

std::string Case::name() const { return name_of_design() + (rate ? fmt::format("_rate_{:.12g}", *rate) : "_rate_own"); }

Job Strategy::job_for(const Case& of) const {
    Job job = base;
    job.is_quiet = true;
    for (std::size_t key = 0; key < choices.size(); ++key)
        job.settings.put(choices[key].key, choices[key].values[of.choices[key]]);
    if (of.cutoff) put_cutoff(of, field, job.settings);
    settle_job(job);
    if (!of.rate) return job;
    put_rate(*of.rate, job);
    check_against_schema(job.settings);
    return job;
}

Job Strategy::job_for_screening(const Case& of) const {
    constexpr double gap_for_boxes = 0.002;  // whose search ends with its proof; a gap of 1 asks sloping walls for none
    Job job = job_for(of);
    const double gap = has_method_of_slices(job) ? 1 : std::max(gap_for_boxes, job["solver"]["gap"].number());
    job.settings.put("solver.gap", number_setting(gap, "the gap of a case"));
    if (job["access"]) job.settings.put("access.feedback", parse_yaml("false", "a case", false));
    check_against_schema(job.settings);
    return job;
}

Request Strategy::request_for(Job job, Request::Scheduler scheduler) const {
    return {.command = "strategy", .job = std::move(job), .scheduler = scheduler, .from = from};
}

double Strategy::cutoff_of(const Case& of) const {
    return of.cutoff.value_or(base["stopes"]["design_cutoff"]["value"].maybe_number().value_or(absent));
}

double Strategy::rate_of(const Case& of) const {
    return of.rate ? *of.rate : planning::yearly_rate(plan_rules(base)).value_or(absent);
}

std::string Strategy::in_words(const Case& of) const {
    std::vector<std::string> parts;
    if (of.variation > 0) {
        parts.push_back(fmt::format("a cut-off for each {}", vary_names[static_cast<int>(vary)]));
    } else if (of.cutoff) {
        parts.push_back(fmt::format("cut-off {:g}{}", *of.cutoff, field.empty() ? "" : " " + field));
    }
    if (of.rate) parts.push_back("rate " + grouped(*of.rate));
    for (std::size_t key = 0; key < choices.size(); ++key)
        parts.push_back(choices[key].key + " " + as_text(choices[key].values[of.choices[key]]));
    return joined(parts);
}

Strategy strategy_of(const Job& job, const Drawing& from) {
    constexpr int cutoffs_in_grid = 5, rates_in_grid = 4;
    const Setting& given = job.settings.need("strategy", "this command");
    if (const Setting& tasks = job.settings.need("plan", "this command")["tasks"])
        tasks.fail("a table of tasks has no stopes to design again; remove this, or sweep the table's limits");
    if (!given["cutoff"] && !given["rate"] && given["choices"].items.empty())
        given.fail("give cutoff, rate or both, each with a min and a max");
    refuse_job_without_hill(job);

    Strategy strategy{.base = job,
                      .section = given,
                      .from = from,
                      .cutoffs = scale_in(given["cutoff"], (cutoffs_in_grid - 1) * Strategy::first_step),
                      .rates = scale_in(given["rate"], (rates_in_grid - 1) * Strategy::first_step),
                      .field = (given["cutoff"] ? given["cutoff"] : job["stopes"]["design_cutoff"])["field"].text,
                      .choices = choices_in(job)};
    for (const char* section : {"strategy", "sweep"})
        if (job[section]) strategy.base.settings.put(section, {});
    if (const Setting& vary = given["vary"])
        strategy.vary = static_cast<Vary>(std::ranges::find(vary_names, vary.text) - vary_names.begin());
    if (!strategy.cutoffs.is_searched()) strategy.vary = Vary::none;
    if (const Setting& prices = given["prices"]) {
        std::ranges::copy(prices.numbers(), strategy.prices.begin());
        if (strategy.prices[0] > 1 || strategy.prices[1] < 1)
            prices.fail("give the low price and then the high, as shares of the job's own, such as [0.8, 1.2]");
    }
    strategy.warnings = warnings_on_ranges(job, strategy);
    check_request(strategy.request_for(strategy.base, Request::Scheduler::none));
    check_cases(strategy);
    return strategy;
}

}  // namespace stopewright::strategy
