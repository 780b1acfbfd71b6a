#include "plugin/strategy/best_case.h"

#include "core/foundation/base/text.h"
#include "plugin/strategy/cutoff_tables.h"
#include "plugin/strategy/hill.h"
#include "plugin/strategy/nesting.h"

namespace stopewright::strategy {
namespace {

void tell(const Strategy& strategy, const std::string& progress) {
    if (!strategy.base.is_quiet) remark(progress);
}

std::string whole_path_of(const Path& path) {
    return replaced(to_text(std::filesystem::absolute(path).lexically_normal()), "\\", "/");
}

// Any text that names a file beside the job is taken for a path.
void make_paths_whole(const Job& job, Setting& setting) {
    for (Setting& item : setting.items) make_paths_whole(job, item);
    if (setting.kind != Setting::Kind::text || setting.text.find('.') == nowhere || job.table_for(setting)) return;
    try {
        if (const Path path = job.path_in(setting); std::filesystem::is_regular_file(path))
            setting.text = whole_path_of(path);
    } catch (const InputError&) {
        return;  // it is a name, and no file
    }
}

// A revision tells by the text of these sections whether their rules have changed. So the results have them as
// best.yaml will, and a revision with that job finds nothing changed.
Job with_whole_paths_in_rules(Job job) {
    for (Setting& section : job.settings.items)
        if (section.key == "stopes" || section.key == "access") make_paths_whole(job, section);
    return job;
}

// The feedback of the cost of access chooses stopes by their value before discounting, and the hill's cases had none.
// If those stopes make a worse plan than the case's own did, the case is carried out again without it.
JobResults best_in_full(const Strategy& strategy, CaseRunner& runner, const TriedCase& best) {
    tell(strategy, fmt::format("Designing and planning the best case in full: {}", strategy.in_words(best.of)));
    Job job = with_whole_paths_in_rules(strategy.job_for(best.of));
    JobResults results = runner.in_full(job, best);
    const std::shared_ptr<const Development>& development = results.of_design.value().design.development;
    if (results.schedule()->npv >= best.plan.npv || !development || development->feedback_gain == 0) return results;

    tell(strategy, "Trying it again without access.feedback, which lowered its NPV");
    job.settings.put("access.feedback", parse_yaml("false", "the best case", false));
    check_against_schema(job.settings);
    JobResults plain = runner.in_full(job, best);
    return plain.schedule()->npv > results.schedule()->npv ? plain : results;
}

std::vector<DesignAtCutoff> designs_on_hill(std::span<const TriedCase* const> points, const Case& top,
                                            CaseRunner& runner) {
    std::vector<DesignAtCutoff> designs;
    for (const TriedCase* point : points) {
        const bool is_new = designs.empty() || designs.back().cutoff != point->of.cutoff;
        if (is_new && point->has_plan() && point->of.choices == top.choices)
            designs.push_back({point->of.cutoff.value(), runner.design_of(point->of)});
    }
    return designs;
}

// It may be moved anywhere, since its paths are whole.
std::string job_file_of(const Job& job, const Drawing& from) {
    Setting settings = job.settings;
    make_paths_whole(job, settings);
    if ((from.is_given() && !from.design_file) || (!from.is_given() && job["revise"])) {
        const Path earlier = from.is_given() ? from.path : earlier_named_by(job).path;
        settings.put("revise.from", {Setting::Kind::text, "", "", "", whole_path_of(earlier), false, {}});
    }
    return "# The best case of a strategy, as a job for plan and the other commands.\n" + to_yaml_text(settings);
}

}  // namespace

JobResults best_case_of(const Strategy& strategy, CaseRunner& runner) {
    const Summit summit = climb_hill(strategy, runner);
    const std::vector<const TriedCase*> points = points_of_hill(runner);
    const std::vector<DesignAtCutoff> designs = strategy.cutoffs.is_searched()
                                                    ? designs_on_hill(points, summit.top->of, runner)
                                                    : std::vector<DesignAtCutoff>();

    JobResults found = best_in_full(strategy, runner, summit.best());
    Results& results = found.of_design.value();
    StrategyReport report = report_on_hill(strategy, points, summit, results.schedule.value().npv);
    if (!designs.empty()) add_nesting(designs, summit.top->plan.revenue_by_price, results, report);
    if (results.ledger().problem.rules().design_cutoff) add_cutoff_tables(results, report);
    report.best_job = job_file_of(found.study->job(), strategy.from);
    std::ranges::copy(strategy.warnings, std::back_inserter(results.warnings));
    results.strategy = std::move(report);
    return found;
}

}  // namespace stopewright::strategy
