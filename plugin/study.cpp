#include "plugin/study.h"

#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "exporters/shapes/wireframes.h"
#include "importers/shapes/shapes.h"
#include "plugin/console.h"
#include "plugin/job/site_reader.h"
#include "plugin/methods/rules.h"

namespace stopewright {
namespace {

// Levels for solids that come without them: one for each floor elevation, to the metre.
void number_levels(std::vector<Stope>& stopes) {
    std::set<double> floors;
    for (const Stope& stope : stopes) floors.insert(std::round(bounds(stope.solid.points).low.z));
    for (Stope& stope : stopes)
        stope.level = 1 + static_cast<int>(
                              std::distance(floors.begin(), floors.find(std::round(bounds(stope.solid.points).low.z))));
}

}  // namespace

std::shared_ptr<const LoadedModel> load_model(const ModelOptions& options) {
    return std::make_shared<LoadedModel>(LoadedModel{read_model(options), checksum(options.file)});
}

Study::Study(Job job, std::shared_ptr<const LoadedModel> model)
    : job_(std::move(job)),
      economics_(economics_of(job_)),
      model_(model ? std::move(model) : load_model(model_options(job_))),
      warnings_(model_->file.warnings),
      site_(read_site(job_, model_->file, economics_, other_files_, warnings_)),
      inputs_{{job_.file, checksum(job_.file)}, {model_->file.path, model_->checksum}} {
    add_inputs(other_files_);
    for (const std::string& name : reported_fields(job_))
        if (const Column* field = &grade_field(site_.model, name); std::ranges::count(fields_, field) == 0)
            fields_.push_back(field);
    read_seconds_ = clock_.seconds();
}

std::vector<Path> Study::input_paths() const {
    std::vector<Path> paths;
    for (const InputRecord& input : inputs_) paths.push_back(input.path);
    return paths;
}

void Study::add_inputs(const std::vector<Path>& files, const Warnings& warnings) {
    for (const Path& file : files) inputs_.push_back({file, checksum(file)});
    warnings_.insert(warnings_.end(), warnings.begin(), warnings.end());
}

void Study::introduce() const {
    const ModelFile& file = model_->file;
    remark(fmt::format("Read {} rows of {} ({}): {}", grouped(file.model.table.rows), to_text(file.path.filename()),
                       file.format, joined(file.choices, "; ")));
    warn(warnings_);
}

Watch watch_of(const Job& job) {
    const Setting& solver = job["solver"];
    return {solver["gap"].number(),
            solver["time_limit"].number(),
            static_cast<std::uint64_t>(solver["seed"].whole()),
            StopOnInterrupt::flag(),
            {},
            {}};
}

Results Study::solve(const Method& method, const std::string& command, bool show_progress) const {
    Warnings ignored;
    for (const Setting* key : method.ignored(job_["stopes"]))
        ignored.push_back(fmt::format("{}: method {} takes no notice of {}", key->place, method.name, key->path));
    if (command != "compare" && show_progress) warn(ignored);

    Watch limits = watch();
    std::optional<Progress> progress;
    if (show_progress) {
        progress.emplace(std::string(method.name), limits.time_limit_s);
        limits.on_progress = [&](double value, std::optional<double> bound) { progress->update(value, bound); };
    }
    Layout layout = solve_with(method, job_["stopes"], site_, limits);
    progress.reset();
    for (Stope& stope : layout.stopes) stope.bears_fixed_cost = method.makes_separate_stopes();
    Results results = finish(std::move(layout), command, std::string(method.name), limits.clock.seconds());
    results.warnings.insert(results.warnings.end(), ignored.begin(), ignored.end());
    return results;
}

Results Study::evaluate(const Path& solids, const std::string& command) {
    const Shapes shapes = read_solids(solids);
    warn(shapes.warnings);
    add_inputs(shapes.files, shapes.warnings);
    Layout layout;
    layout.strike_axis = strike_axis_of(job_["stopes"]);
    layout.across_axis = 1 - layout.strike_axis;
    const std::vector<std::string> names = names_of(shapes.wireframes);
    layout.stopes.resize(names.size());
    in_parallel(names.size(), [&](std::size_t n) {
        Stope& stope = layout.stopes[n];
        stope.solid = placed(shapes.wireframes[n].mesh, site_.framework.placement.inverse());
        stope.name = names[n];
        stope.zone = zone_of(site_, stope.solid);
    });
    number_levels(layout.stopes);
    const Box frame = site_.model.frame.grown(0.01);
    std::vector<std::string> outside;
    for (const Wireframe& solid : shapes.wireframes)
        if (!frame.holds(bounds(placed(solid.mesh, site_.model.placement.inverse()).points)))
            outside.push_back(solid.name);

    Results results = finish(std::move(layout), command, "drawn", 0);
    const std::size_t known = results.warnings.size();
    if (!outside.empty())
        results.warnings.push_back(fmt::format(
            "{} solids, first {}, reach outside the model, where all rock counts as waste; check their coordinates",
            outside.size(), outside[0]));
    if (const std::size_t twice = results.design.flags.rows_mined_twice; twice > 0)
        results.warnings.push_back(
            fmt::format("the solids overlap in at least {} rows; each is valued whole, so the totals count that rock "
                        "more than once",
                        grouped(twice)));
    warn(std::span(results.warnings).subspan(known));
    return results;
}

Warnings Study::write(const Path& folder, Results& results) const {
    const OutputOptions options = output_options(job_);
    Warnings warnings = format_warnings(results, options);
    std::ranges::copy(warnings, std::back_inserter(results.warnings));
    write_results(folder, results, options);
    return warnings;
}

Results Study::finish(Layout layout, const std::string& command, std::string method, double solve_seconds) const {
    const Stopwatch since_solve;
    const DesignOptions options{fields_, job_["stopes"]["cutoff"]["grade"].maybe_number(), method == "drawn",
                                job_["output"]["names"].text == "level"};
    return {model_->file,
            site_,
            economics_,
            command,
            std::move(method),
            finish_design(site_, std::move(layout), options),
            warnings_,
            inputs_,
            to_json_text(job_.settings),
            read_seconds_,
            solve_seconds,
            since_solve};
}

}  // namespace stopewright
