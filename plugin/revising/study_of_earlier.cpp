// The members of Study that go on from earlier results.
#include "core/foundation/base/text.h"
#include "core/problem/directions.h"
#include "plugin/job/revise_reader.h"
#include "plugin/job/rules_reader.h"
#include "plugin/revising/basis.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

// Coordinates alone do not tell two mines apart where both have a local grid.
Warnings warnings_on_lost_metal(const Changes& changes) {
    const ReserveSteps& steps = changes.steps;
    for (const StoredMetal& metal : changes.metals) {
        const double unmined = steps.before.graded_in(metal.field) + steps.mined.graded_in(metal.field);
        if (const double lost = -steps.model.graded_in(metal.field);
            lost > unmined / 2 && lost > 1e-6 * steps.before.graded_in(metal.field))
            return {fmt::format(
                "on this model, the stopes of {} have lost {:.0f} % of their {}; check that the two are of the same "
                "mine, and that revise.mined says what has been mined",
                changes.source, 100 * lost / unmined, metal.field)};
    }
    return {};
}

// The plan takes the mined share off such a stope, so a model that has lost that rock too would lose it twice.
Warnings warnings_on_depleted_model(const Changes& changes) {
    for (const StopeChange& change : changes.stopes) {
        if (!change.before || !change.after || change.after->shape.status != Stope::Status::under_way) continue;
        const double share_mined = 1 - change.after->shape.left.ore;
        for (const StoredMetal& metal : changes.metals) {
            const double before = change.before->figures.graded_in(metal.field);
            const double lost = before - change.after->figures.graded_in(metal.field);
            if (before <= 0 || lost < std::max(0.05, share_mined / 2) * before) continue;
            return {fmt::format(
                "{} is {:.0f} % mined, and has lost {:.0f} % of its {} on this model; if the model is depleted there, "
                "the plan takes that ore off twice, so give a model that still has the grades of partly mined stopes",
                change.after->name(), 100 * share_mined, 100 * lost / before, metal.field)};
        }
    }
    return {};
}

// Only the fields that a job uses are read from its model.
void refuse_unread_fields(const Job& at_earlier_prices, const Job& job) {
    const std::vector<std::string> read = fields_used(job);
    for (const std::string& field : priced_fields(at_earlier_prices))
        if (std::ranges::none_of(read, [&](const std::string& name) { return same_letters(name, field); }))
            throw InputError("this job does not read {}; add it to output.fields", field);
}

Warnings warnings_on_dropped_development_ore(const StoredDesign& earlier, const Job& job, const Design& design) {
    const History* history = design.ledger->layout.history.get();
    if (history == nullptr || !history->is_depleted || job["access"]["ore"]) return {};
    if (!parse_yaml(earlier.job_json, "the earlier job", false)["access"]["ore"]) return {};
    return {fmt::format(
        "{} has development ore and this job has none, so the stopes count again the ore that driven headings have "
        "taken from them; give access.ore",
        earlier.source)};
}

}  // namespace

Results Study::going_on(const Problem& problem, Revision revision, const std::string& command,
                        std::string method) const {
    const StoredDesign& earlier = earlier_->design;
    job_.locating([&] { refuse_another_mine(site(), earlier, revision.is_held ? "--solids" : "revise.from"); });
    revision.basis = basis_;
    Control control = control_of(job_);
    std::optional<Progress> progress;
    if (!job_.is_quiet) progress.emplace("revise", control.time_limit);
    const Stopwatch clock;
    Design design = job_.locating([&] { return stopewright::revise(problem, earlier, revision, access_, control); });
    Results results = results_of(std::move(design), command, std::move(method), clock);
    if (const std::size_t twice = results.ledger().flags.rows_mined_twice; twice > 0)
        job_.warn(results.warnings, {fmt::format("drawn stopes overlap in at least {} rows; each is valued whole, so "
                                                 "the totals count that rock more than once",
                                                 grouped(twice))});
    return results;
}

Results Study::revise(const std::string& command) {
    std::vector<Path> files;
    Warnings warnings = keys_ignored_by(method());
    const Revision revision = read_revision(job_, files, warnings);
    job_.warn(warnings_, warnings);
    add_inputs(files);
    Results results = going_on(problem_for(method()), revision, command, std::string(method().name));
    job_.warn(results.warnings, warnings_on_dropped_development_ore(earlier_->design, job_, results.design));
    return results;
}

// Our own stopes are held to the job's method if it has one for them, and so keep their skins and their levels.
Results Study::hold(const std::string& command, bool holds_plan) const {
    const std::vector<StoredStope>& stopes = earlier_->design.stopes;
    const bool were_designed = std::ranges::any_of(
        stopes, [](const StoredStope& stope) { return !stope.shape.is_drawn && stope.shape.bears_fixed_cost; });
    const auto draws_an_outline = [](const Zone& zone) {
        return zone.method && !makes_separate_stopes(zone.method->method);
    };
    const bool has_method = std::ranges::none_of(ground_.rules().zones, draws_an_outline) &&
                            method().makes_separate_stopes() && method().fits(job_["stopes"]);
    const Problem problem = has_method && were_designed ? problem_for(method()) : job_.locating([&] {
        return ground_.with(drawn_rules(job_["stopes"], shaping_).shape);
    });
    Results results = going_on(problem, {.is_held = true, .holds_plan = holds_plan}, command, "drawn");
    results.held_from = earlier_->design.source;
    return results;
}

void Study::add_changes(const StoredDesign& before, const StoredDesign& after, Results& results) const {
    Revaluation revaluation{.now = &results.ledger().problem,
                            .has_same_model = DesignBasis::is_same(before.basis.model, basis_.model)};
    std::optional<Problem> at_earlier_prices;
    try {
        const std::optional<Job> priced = at_prices_of(before.job_json, job_);
        revaluation.has_same_prices = !priced;
        if (priced) {
            refuse_unread_fields(*priced, job_);
            std::vector<Path> files;
            Warnings known;
            revaluation.at_earlier_prices =
                &at_earlier_prices.emplace(ground_for(*priced, read_rules(*priced, files, known), {}));
        }
    } catch (const BadInput& error) {
        if (!revaluation.has_same_model)
            job_.warn(results.warnings, {fmt::format("the prices of {} cannot be put on this model, so what they "
                                                     "change is counted with the model's step: {}",
                                                     before.source, error.what())});
    }
    Changes changes = changes_between(before, after, revaluation);
    job_.warn(results.warnings, warnings_on_lost_metal(changes));
    job_.warn(results.warnings, warnings_on_depleted_model(changes));
    results.take(std::move(changes));
}

}  // namespace stopewright
