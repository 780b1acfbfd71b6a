#include "plugin/study.h"

#include "core/design/proof.h"
#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/topology.h"
#include "core/study/reconcile.h"
#include "exporters/names.h"
#include "exporters/shapes/wireframes.h"
#include "importers/shapes/shapes.h"
#include "plugin/console.h"
#include "plugin/job/access_reader.h"
#include "plugin/job/reporting_reader.h"
#include "plugin/job/rules_reader.h"
#include "plugin/revising/basis.h"

namespace stopewright {
namespace {

// What the planner should know about drawn stopes, since it bears on their figures.
Warnings warnings_on(const Design& drawn) {
    Warnings warnings;
    std::vector<std::string> outside;
    for (const Fault& fault : drawn.faults)
        if (fault.rule == "model") outside.push_back(drawn.stopes[fault.stope].name);
    if (!outside.empty())
        warnings.push_back(fmt::format(
            "solids reach outside the model, where all rock counts as waste ({}, first {}); check their coordinates",
            outside.size(), outside[0]));
    if (const std::size_t twice = drawn.ledger->flags.rows_mined_twice; twice > 0)
        warnings.push_back(
            fmt::format("the solids overlap in at least {} rows; each is valued whole, so the totals count that rock "
                        "more than once",
                        grouped(twice)));
    return warnings;
}

Warnings warnings_on_units(const Job& job, const ModelFile& file) {
    const auto by_mass = [](const std::string& unit) { return unit == "ppm" ? "g/t" : unit; };
    Warnings warnings;
    for (const Setting& metal : job["economics"]["metals"].items) {
        const std::string stated = stated_unit(file, metal["field"].text);
        if (is_grade_unit(stated) && by_mass(stated) != by_mass(metal["unit"].text))
            warnings.push_back(
                fmt::format("{}: the model's header has {} in {}, but the job has it in {}, and is followed",
                            metal.place, metal["field"].text, stated, metal["unit"].text));
    }
    return warnings;
}

// Levels follow the framework, so in a tilted one their heights are not elevations, although the job's keys say so.
void warn_of_tilted_levels(const Job& job, const Site& site, Warnings& warnings) {
    const Setting& levels = job["stopes"]["levels"];
    const Setting& stated = levels["elevations"] ? levels["elevations"].items.at(0) : levels["base"];
    const bool will_be_upright = site.framework.to_world.is_upright() || job["stopes"]["azimuth"];
    if (will_be_upright || stated.kind != Setting::Kind::number) return;
    const Placement to_world = site.framework.to_world.placement();
    Box floor = site.framework.bounds();
    double height = stated.number();
    // A base stands for every level, so the lowest that is in the model is described.
    if (const Setting& spacing = levels["height"]; spacing.kind == Setting::Kind::number && spacing.number() > 0)
        height += spacing.number() * std::ceil((floor.low.z - height) / spacing.number());
    floor.low.z = floor.high.z = height;
    const Box in_world = to_world.bounds(floor);
    warnings.push_back(fmt::format(
        "{}: {}: the model is tilted by {:.3g} degrees, so levels tilt too, and are measured along its own Z axis. "
        "The level at {:g} runs from an elevation of {:.1f} to {:.1f}; for true elevations, give stopes.azimuth",
        levels.place, levels.path, degrees(std::acos(std::min(1.0, to_world.rotation[2].z))), height, in_world.low.z,
        in_world.high.z));
}

std::string why_evaluate_ignores(const Setting& key) {
    if (key.key == "dilution") return "; solids are valued as drawn, with no skins added";
    return key["base"].text == "auto" ? "; give the base as a number to have it checked" : "";
}

std::vector<Stope> reserve_stopes_of(const StoredDesign& design) {
    std::vector<Stope> stopes;
    for (const StoredStope& stope : design.stopes)
        if (stope.is_in_reserve()) stopes.push_back({stope.name(), world_mesh(stope.shape.solid)});
    if (stopes.empty()) throw InputError("{}: these results have no stopes", design.source);
    return stopes;
}

DrawingSite drawing_site(const Job& job, const BlockModel& model) {
    DrawingSite site{.extent = model.placement.bounds(model.frame), .is_in_feet = model.units == Units::feet};
    const std::string& rule = job["model"]["drawing_units"].text;
    if (rule == "model") site.rule = DrawingSite::Rule::model;
    if (rule == "stated") site.rule = DrawingSite::Rule::stated;
    return site;
}

}  // namespace

std::shared_ptr<const LoadedModel> load_model(const ModelOptions& options) {
    return std::make_shared<LoadedModel>(LoadedModel{read_model(options), checksum(options.file, options.table)});
}

Control control_of(const Job& job) {
    const Setting& solver = job["solver"];
    return {.gap = solver["gap"].number(),
            .time_limit = solver["time_limit"].number(),
            .seed = static_cast<std::uint64_t>(solver["seed"].whole()),
            .cancel = job.cancel != nullptr ? job.cancel : StopOnInterrupt::flag()};
}

SolverRun::SolverRun(const Job& job, const std::string& name, const Control& control) : watch(watch_of(control)) {
    if (!job.is_quiet) watch.on_progress = progress.emplace(name, control.time_limit).listener();
}

bool has_own_fault(const Results& results) {
    return (!results.is_drawn() && !results.design.faults.empty()) ||
           (results.schedule && !results.schedule->faults.empty());
}

std::string own_fault(const Results& results) {
    if (results.schedule && !results.schedule->faults.empty()) {
        const Fault& first = results.schedule->faults[0];
        return fmt::format(
            "the schedule failed its check, which is a fault in Stopewright and not in the job. First, {}: {}",
            subject_of(results.design, first), first.detail);
    }
    return fmt::format("method {} failed its check, which is a fault in Stopewright and not in the job. {}",
                       results.method, count_of_faults(results.design));
}

void refuse_own_faults(const Results& results) {
    if (!has_own_fault(results)) return;
    throw std::runtime_error(own_fault(results) +
                             ". The results are written and marked, and must not be used as they are");
}

Study::Study(Job job, std::shared_ptr<const LoadedModel> model, Earlier earlier)
    : job_(std::move(job)),
      model_(model ? std::move(model) : load_model(model_options(job_))),
      earlier_(std::move(earlier)),
      warnings_(model_->file.warnings),
      inputs_{job_.record(), {model_->file.path, model_->checksum}},
      ground_(read_ground()),
      read_seconds_(clock_.seconds()) {}

Problem Study::read_ground() {
    if (Setting units = job_["model"]["units"]; model_->file.model.units == Units::feet) {
        units.text = "feet";  // which the model's header may have said instead
        job_.settings.put("model.units", std::move(units));
    }
    std::ranges::copy(warnings_on_units(job_, model_->file), std::back_inserter(warnings_));
    job_.site = drawing_site(job_, model_->file.model);
    std::vector<Path> files;
    const Rules rules = read_rules(job_, files, warnings_);
    shaping_ = read_shaping(job_, job_["stopes"], files, warnings_);
    const std::size_t of_stopes = files.size();
    access_ = read_access(job_, files, warnings_);
    add_inputs(files);
    const auto of_rules = std::span(inputs_).last(files.size());
    basis_ = basis_of(job_, {model_->checksum, of_rules.first(of_stopes), of_rules.subspan(of_stopes)});
    Problem ground = ground_for(job_, rules, read_reporting(job_, model_->file.model.table, warnings_));
    for (const Warning& warning : ground.warnings())
        warnings_.push_back(warning.key.empty()
                                ? warning.text
                                : fmt::format("{}: {}: {}", job_.place_of(warning.key), warning.key, warning.text));
    warn_of_tilted_levels(job_, ground.site(), warnings_);
    return ground;
}

Problem Study::ground_for(const Job& job, Rules rules, Reporting reporting) const {
    if (earlier_ && rules.azimuth_by_body) {
        std::vector<Zone> bodies;
        for (const StoredBody& body : earlier_->design.bodies)
            bodies.push_back({.name = body.name, .where = OutlineRegion{{body.outline}}});
        rules = with_bodies(std::move(rules), std::move(bodies));
    }
    const Model model(std::shared_ptr<const BlockModel>(model_, &model_->file.model));
    return job.locating(
        [&] { return Problem(model, economics_of(job), std::move(rules), Drawn{}, std::move(reporting)); });
}

Problem Study::problem_for(const NamedMethod& method) const {
    return job_.locating([&] { return ground_.with(method.read(job_["stopes"], shaping_)); });
}

std::vector<Path> Study::input_paths() const {
    std::vector<Path> paths;
    for (const InputRecord& input : inputs_) paths.push_back(input.path);
    return paths;
}

void Study::add_inputs(const std::vector<Path>& files) {
    for (const Path& file : files) inputs_.push_back({file, checksum(file)});
}

void Study::introduce() const {
    const ModelFile& file = model_->file;
    remark(fmt::format("Read {} rows of {} ({}): {}", grouped(file.model.table.rows), to_text(file.path.filename()),
                       file.format, joined(file.choices, "; ")));
    warn(warnings_);
}

Warnings Study::keys_ignored_by(const NamedMethod& method) const {
    Warnings ignored;
    for (const Setting* key : method.ignored(job_["stopes"]))
        ignored.push_back(fmt::format("{}: method {} takes no notice of {}{}", key->place, method.name, key->path,
                                      key->key == "sections" && method.family == Family::boxes
                                          ? "; stopes.sections.tie_boxes: true would keep boxes within them"
                                          : ""));
    return ignored;
}

Results Study::solve(const NamedMethod& method, const std::string& command) const {
    const Warnings ignored = keys_ignored_by(method);
    if (command != "compare" && !job_.is_quiet) warn(ignored);

    const Problem problem = problem_for(method);
    Control control = control_of(job_);
    std::optional<Progress> progress;
    if (!job_.is_quiet) control.on_progress = progress.emplace(std::string(method.name), control.time_limit).listener();
    const Stopwatch clock;
    Design design = job_.locating([&] { return stopewright::solve(problem, control); });
    progress.reset();
    Results results = results_of(with_access(std::move(design), command), command, std::string(method.name), clock);
    results.warnings.insert(results.warnings.end(), ignored.begin(), ignored.end());
    return results;
}

// Methods are compared on their stopes alone, and a survey needs no access.
Design Study::with_access(Design design, const std::string& command) const {
    if (!access_ || command == "compare") return design;
    const Control control = control_of(job_);
    std::optional<Progress> progress;
    if (!job_.is_quiet) progress.emplace("access", control.time_limit);
    return job_.locating([&] { return develop(design, *access_, control); });
}

// An open solid is an error, unless there is a list of those that are skipped.
std::vector<Stope> Study::read_stopes(const Drawing& drawing, std::vector<std::string>* skipped) {
    const Path& path = drawing.path;
    if (drawing.is_of_results()) {
        const Earlier results = read_earlier(drawing);
        std::ranges::copy(results->files, std::back_inserter(inputs_));
        return reserve_stopes_of(results->design);
    }
    DrawingSite site = drawing_site(job_, model_->file.model);
    site.holds_stopes = true;
    Shapes shapes =
        drawing.meshes ? assembled({"", {}, *drawing.meshes, 0, {}, {}}, path) : read_wireframes(path, "", site);
    std::vector<std::string> names;
    for (const Wireframe& wireframe : shapes.wireframes) names.push_back(wireframe.name);
    names = distinct_names(names, layer_name_length, readable_name);
    std::vector<Stope> stopes;
    for (std::size_t n = 0; n < names.size(); ++n) {
        const Wireframe& solid = shapes.wireframes[n];
        if (open_edge_count(solid.mesh) == 0) {
            stopes.push_back({names[n], world_mesh(solid.mesh)});
        } else if (skipped != nullptr) {
            skipped->push_back(solid.name);
            shapes.warnings.push_back(
                fmt::format("{}: the solid {}; it is left out", to_text(path), describe_hole(solid)));
        } else {
            throw InputError(
                "{}: the solid {}; close and validate it in the host and export it again, or value the others with "
                "evaluate --skip-open",
                to_text(path), describe_hole(solid));
        }
    }
    if (stopes.empty())
        throw InputError("{}: no solid in it is closed; close and validate them in the host, and export them again",
                         to_text(path));
    job_.warn(warnings_, shapes.warnings);
    add_inputs(shapes.files);
    return stopes;
}

Results Study::evaluate(const std::string& command, const Drawing& solids, bool skips_open, const Drawing& design) {
    const DrawnRules rules = drawn_rules(job_["stopes"], shaping_);
    const Problem problem = job_.locating([&] { return ground_.with(rules.shape); });
    std::vector<std::string> skipped;
    std::vector<Stope> stopes = read_stopes(solids, skips_open ? &skipped : nullptr);
    std::vector<Stope> planned =
        design.is_given() ? read_stopes(design, skips_open ? &skipped : nullptr) : std::vector<Stope>();

    const Stopwatch clock;
    Design drawn = job_.locating([&] { return stopewright::evaluate(problem, std::move(stopes)); });
    if (planned.empty()) drawn = with_access(std::move(drawn), command);
    Results results = results_of(std::move(drawn), command == "compare" ? "evaluate" : command, "drawn", clock);
    results.skipped = std::move(skipped);
    if (!planned.empty()) {
        const Design as_planned = stopewright::evaluate(problem, std::move(planned));
        results.reconciliation = reconcile(results.ledger(), *as_planned.ledger);
        for (const PlacedStope& stope : as_planned.ledger->layout.stopes) {
            results.planned_solids.push_back(stope.solid);
            results.planned_names.push_back(stope.name);
        }
    }
    Warnings own = warnings_on(results.design);
    for (const Setting* key : rules.ignored)
        own.push_back(
            fmt::format("{}: evaluate takes no notice of {}{}", key->place, key->path, why_evaluate_ignores(*key)));
    job_.warn(results.warnings, own);
    return results;
}

Warnings Study::write(const Path& folder, Results& results) const {
    return write_results(folder, results, output_options(job_));
}

Results Study::results_of(Design design, const std::string& command, std::string method,
                          const Stopwatch& since_start) const {
    Table table = stope_table(design);
    const double solve_seconds = design.search_seconds + (design.development ? design.development->seconds : 0);
    Results results{model_->file,
                    command,
                    std::move(method),
                    std::move(design),
                    std::move(table),
                    warnings_,
                    inputs_,
                    to_json_text(job_.settings),
                    read_seconds_,
                    solve_seconds,
                    since_start.later_by(solve_seconds)};
    results.basis = basis_;
    if (earlier_) std::ranges::copy(earlier_->files, std::back_inserter(results.inputs));
    return results;
}

}  // namespace stopewright
