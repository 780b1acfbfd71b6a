#include <numeric>

#include "exporters/json.h"
#include "exporters/results.h"

namespace stopewright {
namespace {

void add_figures(Json& json, const Appraisal& total, const Design& design) {
    json["value"] = total.value;
    json["tonnes"] = total.contents.tonnes;
    json["volume"] = total.contents.volume;
    json["grades"] = Json::object();
    for (std::size_t n = 0; n < design.fields.size(); ++n) json["grades"][design.fields[n]->name] = total.grade(n);
}

Json metal_of(const Results& results) {
    const Design& design = results.design;
    Json json = Json::object();
    for (const Metal& metal : results.economics.metals) {
        const Column& field = results.source.model.table.column(metal.field);
        const std::size_t n = std::ranges::find(design.fields, &field) - design.fields.begin();
        double drawn = 0;
        for (std::size_t s = 0; s < design.solids.size(); ++s)
            drawn += design.evaluation.solids[s].graded[n] *
                     results.site.zones[design.layout.stopes[s].zone].limits.mining_recovery;
        const double content = metal.content(results.source.model.units);
        json[field.name] = {{"contained", design.evaluation.total.graded[n] * content},
                            {"recovered", drawn * content * metal.recovery},
                            {"unit", metal.per}};
    }
    return json;
}

const char* name_of(StopReason reason) {
    constexpr std::array names{"optimal", "gap_reached", "stalled", "finished", "time_limit", "interrupted"};
    return names[static_cast<int>(reason)];
}

Json heading(const std::string& command, const std::string& method, std::size_t stopes) {
    return {{"program", "stopewright"},
            {"version", STOPEWRIGHT_VERSION},
            {"command", command},
            {"method", method},
            {"stopes", stopes}};
}

Json sequence_of(const Schedule& s) {
    return {{"npv", s.npv},
            {"bound", s.bound},
            {"greedy_npv", or_null(s.greedy_npv)},
            {"solver", s.solver},
            {"stop_reason", name_of(s.stop_reason)},
            {"seconds", s.seconds},
            {"left_out", s.left_out}};
}

// What every summary ends with. `seconds` are those of reading, solving and writing.
std::string with_provenance(Json json, Vec3 seconds, const Warnings& warnings, const std::vector<InputRecord>& inputs,
                            const std::string& job_json) {
    const Json job = Json::parse(job_json);
    const bool in_feet = job.value(Json::json_pointer("/model/units"), "") == "feet";
    json["units"] = {{"length", in_feet ? "ft" : "m"}, {"mass", in_feet ? "short ton" : "t"}};
    json["seconds"] = {
        {"read", seconds.x}, {"solve", seconds.y}, {"write", seconds.z}, {"total", seconds.x + seconds.y + seconds.z}};
    json["warnings"] = warnings;
    for (const InputRecord& input : inputs)
        json["inputs"].push_back({{"file", to_text(input.path.filename())}, {"checksum", input.checksum}});
    json["job"] = job;
    return to_text(json, 2) + "\n";
}

}  // namespace

std::string summary_json(const Schedule& schedule, const std::vector<InputRecord>& inputs,
                         const std::string& job_json) {
    const Table& stopes = schedule.tables[0];
    const auto total = [&](const char* name) {
        return std::accumulate(stopes.column(name).numbers.begin(), stopes.column(name).numbers.end(), 0.0);
    };
    Json json = heading("sequence", "table", stopes.rows);
    json.update({{"value", total("VALUE")},
                 {"tonnes", total("TONNES")},
                 {"bound", nullptr},
                 {"gap", nullptr},
                 {"sequence", sequence_of(schedule)}});
    return with_provenance(json, {0, schedule.seconds, 0}, {}, inputs, job_json);
}

std::string summary_json(const Results& results) {
    const Design& design = results.design;
    const Appraisal& total = design.evaluation.total;
    Json json = heading(results.command, results.method, design.solids.size());
    add_figures(json, total, design);
    json["bound"] = or_null(design.layout.bound);
    json["gap"] = or_null(design.gap());
    json["bound_covers"] = design.layout.bound ? Json(design.layout.bound_covers) : Json();
    json["stop_reason"] = name_of(design.layout.stop_reason);
    json["metal"] = metal_of(results);
    json["waste"] = {
        {"tonnes", total.waste_tonnes}, {"volume_share", total.waste_share()}, {"value", total.waste_value}};
    json["missed_ore_value"] = design.missed_ore_value;
    json["uncovered_volume"] = total.missing_volume;
    if (!design.undiluted_solids.empty()) add_figures(json["undiluted"], design.undiluted.total, design);
    json["figures"] = Json::object();
    for (const Figure& figure : design.layout.figures) json["figures"][figure.name] = figure.value;
    json["notes"] = design.layout.notes;
    if (results.schedule) json["sequence"] = sequence_of(*results.schedule);
    return with_provenance(json, {results.read_seconds, results.solve_seconds, results.since_solve.seconds()},
                           results.warnings, results.inputs, results.job_json);
}

std::string verdict(const Design& design) {
    const StopReason reason = design.layout.stop_reason;
    const std::string cut_short = reason == StopReason::time_limit    ? " The time limit ended the search."
                                  : reason == StopReason::interrupted ? " The search was interrupted."
                                  : reason == StopReason::stalled
                                      ? " The search stopped when neither the value nor the bound would move."
                                      : "";
    if (design.solids.empty()) return cut_short.empty() ? "No stope pays." : "No paying stope was found." + cut_short;
    if (!design.gap()) return "Nothing is proved about how near the best this is." + cut_short;
    if (*design.gap() == 0) return "Proved the best possible under the job's rules.";
    return fmt::format("Proved within {:.3g} % of the best possible under the job's rules.{}",
                       std::max(1e-4, 100 * *design.gap()), cut_short);
}

}  // namespace stopewright
