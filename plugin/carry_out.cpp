#include "plugin/carry_out.h"

#include "exporters/change_files.h"
#include "exporters/design_file.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/plan_reader.h"
#include "plugin/job/revise_reader.h"
#include "plugin/planning/planning.h"
#include "plugin/scheduling.h"

namespace stopewright {
namespace {

// The table that the scheduler takes in place of a design. It is missing if there is none.
const Setting& table_of(const Request& request) {
    static const Setting missing;
    if (request.scheduler == Request::Scheduler::plan) return request.job["plan"]["tasks"];
    return request.scheduler == Request::Scheduler::sequence ? request.job["sequence"]["table"] : missing;
}

void schedule_design(const Request& request, const Job& job, Results& results) {
    try {
        if (request.scheduler == Request::Scheduler::plan) add_plan(job, results, request.effort);
        if (request.scheduler == Request::Scheduler::sequence) add_schedule(job, results);
    } catch (const BadInput& error) {
        if (request.needs_schedule) throw;
        results.warnings.push_back(fmt::format("there is no NPV: {}", error.what()));
    }
}

bool revises(const Request& request) {
    return !request.solids.is_given() && (request.from.is_given() || request.job["revise"]);
}

// Null unless the request revises earlier results, or takes their stopes as they are.
Earlier earlier_for(const Request& request) {
    if (revises(request)) return read_earlier(request.from.is_given() ? request.from : earlier_named_by(request.job));
    if (!request.solids.is_given() || request.against.is_given()) return nullptr;
    if (request.solids.is_of_results()) return read_earlier(request.solids);
    const bool needs_their_development = request.scheduler != Request::Scheduler::none || request.is_fixed;
    return needs_their_development ? results_that_wrote(request.solids) : nullptr;
}

Results design_for(const Request& request, Study& study) {
    if (revises(request)) return study.revise(request.command);
    if (!request.solids.is_given()) return study.solve(study.method(), request.command);
    Results results = study.earlier()
                          ? study.hold(request.command, request.holds_plan)
                          : study.evaluate(request.command, request.solids, request.skips_open, request.against);
    if (const Setting& section = request.job["revise"])
        request.job.warn(results.warnings,
                         {fmt::format("{}: the stopes are given, so no notice is taken of revise", section.place)});
    return results;
}

}  // namespace

Request::Scheduler scheduler_of(std::string_view command) {
    if (command == "plan") return Request::Scheduler::plan;
    return command == "sequence" ? Request::Scheduler::sequence : Request::Scheduler::none;
}

void check_request(const Request& request) {
    check_output_options(output_options(request.job));
    if (request.scheduler == Request::Scheduler::plan) check_plan_section(request.job);
    if (request.scheduler == Request::Scheduler::sequence && request.needs_schedule)
        check_sequence_section(request.job);
    check_revise_section(request.job);
    if (!table_of(request)) {
        economics_of(request.job);  // for its checks, before a large model is read
    } else if (request.solids.is_given()) {
        table_of(request).fail("the stopes come from --solids; remove one of the two");
    } else if (revises(request)) {
        table_of(request).fail("a table has no design to revise; remove this, or revise and --from");
    }
    if (request.solids.is_given() && request.from.is_given())
        throw InputError("give either the results to revise, or stopes to take as they are, and not both");
}

JobResults carry_out(const Request& request) {
    check_request(request);
    if (table_of(request)) {
        if (request.on_read) request.on_read(nullptr);
        return JobResults(request.scheduler == Request::Scheduler::plan ? plan_tables(request.job)
                                                                        : schedule_table(request.job));
    }
    const Earlier earlier = earlier_for(request);  // before a large model is read
    const auto study = std::make_shared<Study>(request.job, request.model ? request.model() : nullptr, earlier);
    if (request.on_read) request.on_read(study.get());
    Results results = design_for(request, *study);
    request.job.warn(results.warnings, warnings_on_finance(request.job));
    const bool is_abandoned = request.job.cancel != nullptr && *request.job.cancel;  // Ctrl-C still wants its results
    if (!is_abandoned) schedule_design(request, study->job(), results);
    if (revises(request)) study->add_changes(earlier->design, stored_form_of(results), results);
    return {study, std::move(results)};
}

const ScheduleReport* JobResults::schedule() const {
    if (of_tables) return &of_tables->schedule;
    return of_design && of_design->schedule ? &*of_design->schedule : nullptr;
}

std::vector<Path> JobResults::input_paths() const {
    if (!of_diff) return of_tables ? of_tables->input_paths() : study->input_paths();
    std::vector<Path> paths;
    for (const InputRecord& input : of_diff->inputs) paths.push_back(input.path);
    return paths;
}

Warnings JobResults::write(const Path& folder, const OutputOptions& options) {
    if (of_tables) return write_results(folder, *of_tables, options);
    if (of_diff) return write_diff(folder, *of_diff, of_design ? &*of_design : nullptr, options);
    return of_design ? study->write(folder, *of_design) : Warnings();
}

}  // namespace stopewright
