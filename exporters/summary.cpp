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

}  // namespace

std::string summary_json(const Results& results) {
    const Design& design = results.design;
    const Appraisal& total = design.evaluation.total;
    const bool in_feet = results.source.model.units == Units::feet;
    Json json{{"program", "stopewright"},
              {"version", STOPEWRIGHT_VERSION},
              {"command", results.command},
              {"method", results.method},
              {"stopes", design.solids.size()}};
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
    json["units"] = {{"length", in_feet ? "ft" : "m"}, {"mass", in_feet ? "short ton" : "t"}};
    const double write = results.since_solve.seconds();
    json["seconds"] = {{"read", results.read_seconds},
                       {"solve", results.solve_seconds},
                       {"write", write},
                       {"total", results.read_seconds + results.solve_seconds + write}};
    json["warnings"] = results.warnings;
    json["inputs"] = Json::array();
    for (const InputRecord& input : results.inputs)
        json["inputs"].push_back({{"file", to_text(input.path.filename())}, {"checksum", input.checksum}});
    json["job"] = Json::parse(results.job_json);
    return to_text(json, 2) + "\n";
}

}  // namespace stopewright
