#include "plugin/revising/diff.h"

#include "core/foundation/base/text.h"
#include "plugin/revising/basis.h"

namespace stopewright {
namespace {

Box box_around_stopes(const StoredDesign& design) {
    Box box;
    for (const StoredStope& stope : design.stopes) box.add(bounds(stope.shape.solid.points));
    return box;
}

void refuse_two_mines(const StoredDesign& earlier, const StoredDesign& later) {
    if (earlier.units != later.units)
        throw InputError("one of {} and {} is in feet, and the other in metres; check that they are of the same mine",
                         earlier.source, later.source);
    const Box before = box_around_stopes(earlier), after = box_around_stopes(later);
    if (before.empty() || after.empty() || DesignBasis::is_same(earlier.basis.model, later.basis.model)) return;
    if (overlap(before.grown(length(before.size()) + length(after.size())), after)) return;
    throw InputError("{} and {} seem to be of two mines, since their stopes lie {} apart; check the folders",
                     earlier.source, later.source, grouped(length(after.centre() - before.centre())));
}

// Only what values a solid is kept of it.
Job job_of(const StoredDesign& later, const Path& folder, const DiffRequest& request) {
    std::vector<std::string> overrides{"revise=", "access=", "plan=", "sequence=", "operations=", "sweep="};
    std::ranges::copy(request.overrides, std::back_inserter(overrides));
    Job job = parse_job(later.job_json, folder, overrides, StopesSection::optional);
    job.tables = request.tables;
    job.is_quiet = true;
    return job;
}

std::vector<Path> likely_job_folders(const StoredDesign& later, const DiffRequest& request) {
    if (!request.job_folder.empty()) return {request.job_folder};
    return {to_path(later.job_folder), std::filesystem::weakly_canonical(request.later.path).parent_path(), "."};
}

// Null if the model is in none of those folders as it was, and `why_not` then says what was found in the first.
std::shared_ptr<Study> study_of(const Earlier& later, const DiffRequest& request, std::string& why_not) {
    for (const Path& folder : likely_job_folders(later->design, request)) {
        try {
            const Job job = job_of(later->design, folder, request);
            const ModelOptions options = model_options(job);
            if (checksum(options.file, options.table) != later->design.basis.model)
                throw InputError("{} has changed since", to_text(options.file));
            return std::make_shared<Study>(job, nullptr, later);
        } catch (const BadInput& error) {
            if (why_not.empty()) why_not = replaced(error.what(), "job: ", "");
        }
    }
    return nullptr;
}

}  // namespace

Diff diff_of(const DiffRequest& request) {
    const Earlier earlier = read_earlier(request.earlier), later = read_earlier(request.later);
    const StoredDesign &before = earlier->design, &after = later->design;
    refuse_two_mines(before, after);
    const Job job = job_of(after, ".", request);
    DiffResults found{.changes = {},
                      .later_source = after.source,
                      .warnings = {},
                      .inputs = earlier->files,
                      .job_json = after.job_json};
    std::ranges::copy(later->files, std::back_inserter(found.inputs));

    std::string why_not;
    if (const std::shared_ptr<Study> study = study_of(later, request, why_not)) {
        refuse_another_mine(study->site(), before, "diff");
        JobResults results(study, study->hold("diff", true));
        Results& on_model = results.of_design.value();
        on_model.warnings.clear();  // those on the job were given when it was run
        study->add_changes(before, after, on_model);
        found.changes = on_model.changes.value();
        found.warnings = on_model.warnings;
        results.of_diff = std::move(found);
        return {std::move(results), output_options(job)};
    }
    found.changes = changes_between(before, after,
                                    {.has_same_model = DesignBasis::is_same(before.basis.model, after.basis.model),
                                     .has_same_prices = !at_prices_of(before.job_json, job)});
    found.warnings.push_back(
        fmt::format("the model of {} is not to hand ({}), so the report has no views{}; if its job has been moved, "
                    "give it with --job",
                    after.source, why_not,
                    found.changes.steps.are_exact
                        ? ""
                        : ", and the steps for the model and the prices count only the stopes that stay"));
    return {JobResults(std::move(found)), output_options(job)};
}

}  // namespace stopewright
