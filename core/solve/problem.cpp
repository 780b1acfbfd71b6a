#include "stopewright/problem.h"

#include <set>

#include "core/problem/contests.h"
#include "core/problem/design_cutoff.h"
#include "core/problem/directions.h"
#include "core/problem/frameworks.h"
#include "core/problem/site_builder.h"
#include "core/problem/stages.h"
#include "core/problem/validation.h"
#include "core/solve/method_rules.h"
#include "stopewright/solve.h"

namespace stopewright {

struct Problem::Shared {
    Model model;
    Economics economics;
    Rules rules;
    Reporting reporting;
    std::vector<Warning> warnings;
    Site site;
};

namespace {

// The search may not move a fixed raise, so one that breaks a rule would spoil every answer.
void refuse_barred_raises(const Problem& problem, const RaiseMethod& method) {
    Design given;
    std::vector<std::size_t> numbers;
    for (std::size_t n = 0; n < method.given_raises.size(); ++n) {
        const RaiseMethod::Given& raise = method.given_raises[n];
        if (!raise.fixed) continue;
        given.raises.push_back({raise.foot, {raise.foot.east, raise.foot.north, raise.top}, 0});
        numbers.push_back(n);
    }
    if (numbers.empty()) return;
    for (const Fault& fault : check(problem, given))
        refuse(fmt::format("stopes.given_raises.{}", numbers.at(fault.raise)),
               "this raise breaks the rule {}: {}; move it, or change the rule", fault.rule, fault.detail);
}

void refuse_too_many_values(const Table& table, const std::string& name) {
    constexpr std::size_t most = 1000;
    const Column& field = table.column(name);
    std::set<double> numbers;
    for (std::size_t row = 0; row < table.rows && numbers.size() <= most; ++row)
        if (!is_absent(field[row]) && (row == 0 || field[row] != field[row - 1])) numbers.insert(field[row]);
    if (numbers.size() + field.labels.size() > most)
        refuse("output", "{} has more than {} values, and so is no category; for a grade, list it in output.fields",
               field.name, most);
}

// They would lie somewhere else at each azimuth.
void refuse_places_in_framework(const Problem& problem) {
    const Drawn shape = shape_rules_of(problem.method());
    if ((shape.sections && !shape.sections->listed.empty() && !problem.rules().stages) ||
        (shape.is_flat && shape.levels && !shape.levels->listed.empty()))
        refuse("stopes.azimuth", "listed positions need one known azimuth; give a number, or a length in their place");
    if (shape.shaping.gradient && shape.shaping.gradient->at)
        refuse("stopes.gradient.at", "this needs one known azimuth; give a number, or remove this");
}

void refuse_what_frameworks_cannot_share(const Problem& problem) {
    const Drawn shape = shape_rules_of(problem.method());
    if (!problem.site().framework.to_world.is_upright() && !problem.rules().auto_azimuth)
        refuse("stopes.zones", "a zone's own framework is upright, and the model is tilted; give stopes.azimuth too");
    if (shape.shaping.gradient && shape.shaping.gradient->strings.empty())
        refuse("stopes.gradient",
               "zones with their own azimuths would each slope another way; give strings in place of the grade");
    if (skins_of_boxes_may_meet(problem))
        refuse("stopes.pillar",
               "boxes in zones with their own azimuths cannot share skins; give a pillar along each axis that has one");
    refuse_places_in_framework(problem);
}

bool has_zone_azimuths(const Rules& rules) {
    return std::ranges::any_of(rules.zones, [](const Zone& zone) { return zone.azimuth || zone.auto_azimuth; });
}

// If the job's azimuth is to be found, a zone with its own method finds its own.
void leave_azimuths_to_zones(Rules& rules) {
    if (!rules.auto_azimuth || rules.is_one_framework) return;
    for (Zone& zone : rules.zones)
        if (zone.method && !zone.azimuth) zone.auto_azimuth = true;
}

// What can be known of the method's rules without searching.
void check_against_framework(const Problem& problem) {
    const std::vector<ZoneGroup> groups = zone_groups(problem);
    if (!groups.empty() && has_zone_azimuths(problem.rules())) refuse_what_frameworks_cannot_share(problem);
    if (!groups.empty() && has_zone_methods(problem.rules())) {
        for (const ZoneGroup& group : groups) problem_of(problem, group);  // each of which checks itself
        return;
    }
    if (problem.rules().auto_azimuth) return refuse_places_in_framework(problem);
    const auto convert = [&]<class Own>(const Own& method) {
        if constexpr (!std::is_same_v<Own, Drawn>) solver_rules(problem, method);
    };
    try {
        std::visit(convert, problem.method());
    } catch (const NoRoom&) {
        const std::optional<Planes> levels = shape_rules_of(problem.method()).levels;
        const std::optional<Planes> sections = shape_rules_of(problem.method()).sections;
        if (!(levels && levels->auto_base) && !(sections && sections->auto_base))
            throw;  // otherwise another offset may have room
    }
    if (const auto* raises = std::get_if<RaiseMethod>(&problem.method())) refuse_barred_raises(problem, *raises);
}

}  // namespace

Problem::Problem(const Model& model, Economics economics, Rules rules, Method method, Reporting reporting)
    : method_(std::move(method)) {
    validate(economics);
    validate(rules, economics);
    validate_cutoff_and_risk(rules, economics);
    validate(method_);
    settle_design_cutoff(*model.rows(), economics, rules);
    const MiningMethod mining = mining_method_of(method_);
    std::vector<Warning> repeated;
    if (rules.contests && rules.contests->model != model.rows().get()) rules.contests.reset();
    if (rules.azimuth_by_body)
        rules = with_zone_for_each_body(rules, make_site(model, economics, rules, mining, repeated));
    leave_azimuths_to_zones(rules);
    rules = with_zones_for_secondaries(std::move(rules));
    if (!rules.contests && may_have_contests(rules))
        rules.contests =
            std::make_shared<Contests>(contests_in(make_site(model, economics, rules, mining, repeated), rules));

    std::vector<Warning> warnings;
    Site site = make_site(model, economics, rules, mining, warnings);
    method_ = with_sections_of_stages(std::move(method_), rules, site.framework);
    for (const std::string& name : reporting.fields) site.field(name);  // which refuses one that is not a grade
    for (const std::string& name : reporting.categories) refuse_too_many_values(site.model().table, name);
    shared_ = std::make_shared<Shared>(Shared{model, std::move(economics), std::move(rules), std::move(reporting),
                                              std::move(warnings), std::move(site)});
    check_against_framework(*this);
}

Problem Problem::with(Method method) const {
    // The site knows how its zones are mined, since that bears on their fill.
    if (mining_method_of(method) != mining_method_of(method_)) return under(rules(), std::move(method));
    validate(method);
    Problem other = *this;
    other.method_ = with_sections_of_stages(std::move(method), rules(), site().framework);
    check_against_framework(other);
    return other;
}

Problem Problem::at_azimuth(double azimuth, Method method) const {
    Rules turned = rules();
    turned.azimuth = azimuth;
    turned.auto_azimuth = false;
    return under(std::move(turned), std::move(method));
}

Problem Problem::under(Rules rules, Method method) const {
    return under(economics(), std::move(rules), std::move(method));
}

Problem Problem::under(Economics economics, Rules rules, Method method) const {
    return {shared_->model, std::move(economics), std::move(rules), std::move(method), reporting()};
}

const Economics& Problem::economics() const { return shared_->economics; }
const Rules& Problem::rules() const { return shared_->rules; }
const Reporting& Problem::reporting() const { return shared_->reporting; }
const std::vector<Warning>& Problem::warnings() const { return shared_->warnings; }
const Site& Problem::site() const { return shared_->site; }

}  // namespace stopewright
