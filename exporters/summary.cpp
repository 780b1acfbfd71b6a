#include <numeric>

#include "core/design/development_tables.h"
#include "core/design/proof.h"
#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"
#include "exporters/accounts_summary.h"
#include "exporters/results.h"
#include "exporters/strategy_files.h"

namespace stopewright {
namespace {

void add_figures(Json& json, const Appraisal& total, const Ledger& ledger) {
    json["value"] = total.value;
    json["tonnes"] = total.contents.tonnes;
    json["volume"] = total.contents.volume;
    json["grades"] = Json::object();
    for (const ListedField& listed : ledger.listed)
        if (listed.overall)
            json["grades"][listed.field->name] = listed.grade ? total.grade(*listed.grade) : *listed.overall;
}

Json metal_of(const Results& results) {
    const Ledger& ledger = results.ledger();
    const Amount& development_ore = ledger.reserve.total[Reserve::development_ore];
    Json json = Json::object();
    for (const Metal& metal : ledger.problem.economics().metals) {
        const Column& field = results.source.model.table.column(metal.field);
        const std::size_t n = std::ranges::find(ledger.fields, &field) - ledger.fields.begin();
        double drawn = development_ore.graded_in(n);
        for (std::size_t stope = 0; stope < ledger.layout.stopes.size(); ++stope) {
            const Feed feed = ledger.feed_of(stope);
            drawn += feed.tonnes * feed.grades[n];
        }
        const double content = metal_content(metal, results.source.model.units);
        json[field.name] = {{"contained", ledger.evaluation.total.graded[n] * content},
                            {"recovered", drawn * content * metal.recovery},
                            {"unit", mass_unit_names[static_cast<int>(metal.per)]}};
    }
    return json;
}

// Each step of a statement, by its name in lower case.
Json steps_of(const Table& table, const Ledger& ledger) {
    const auto figure = [&](std::size_t column, std::size_t row) { return table.columns[column][row]; };
    constexpr std::size_t first_grade = 4;
    Json json;
    for (std::size_t row = 0; row < table.rows; ++row) {
        Json& step = json[lower_case(table.columns[0].text(row))];
        step = {{"volume", figure(2, row)},
                {"tonnes", figure(3, row)},
                {"grades", Json::object()},
                {"metal", Json::object()}};
        std::size_t column = first_grade;
        for (const Column* field : ledger.fields) step["grades"][field->name] = figure(column++, row);
        for (const ReportedMetal& metal : reported_metals(ledger))
            step["metal"][ledger.fields[metal.field]->name] = figure(column++, row);
    }
    return json;
}

Json reserve_of(const Results& results) {
    const Ledger& ledger = results.ledger();
    Json json = steps_of(statement_table(ledger), ledger);
    if (results.schedule) json.update(steps_of(scheduled_table(ledger, results.schedule->ore.value()), ledger));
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

Json proof_of(const Proof& proof) {
    constexpr std::array layouts{"boxes",      "touching_boxes", "tubes", "envelopes",
                                 "boundaries", "lifts",          "rooms", "several_methods"};
    return {{"layouts", layouts[static_cast<int>(proof.layouts)]},
            {"offsets_tried", proof.offsets_tried},
            {"covers_all_offsets", proof.covers_all_offsets},
            {"covers_all_placings", proof.covers_all_placings},
            {"azimuths_tried", proof.azimuths_tried},
            {"frameworks", proof.frameworks},
            {"methods_chosen", proof.methods_chosen},
            {"drive_value", proof.drive_value},
            {"cutoff_charge", or_null(proof.cutoff_charge)},
            {"takes_ground_as_given", proof.takes_ground_as_given},
            {"keeps_earlier_framework", proof.keeps_earlier_framework},
            {"ground_searched", proof.ground_searched},
            {"ore_not_covered", proof.ore_not_covered},
            {"relaxed_rules", proof.relaxed_rules},
            {"ignored_rules", proof.ignored_rules}};
}

Json sequence_of(const ScheduleReport& s) {
    return {{"npv", s.npv},
            {"bound", s.bound},
            {"greedy_npv", or_null(s.greedy_npv)},
            {"solver", s.solver},
            {"stop_reason", name_of(s.stop_reason)},
            {"seconds", s.seconds},
            {"left_out", s.left_out},
            {"replaced_defaults", s.replaced_defaults}};
}

Json plan_of(const ScheduleReport& s, const PlanFigures& figures) {
    Json json{{"npv", s.npv},
              {"bound", s.bound},
              {"bound_covers", figures.bound_covers},
              {"gap", s.gap()},
              {"binding", figures.binding},
              {"cash", figures.cash},
              {"tasks", figures.tasks},
              {"tasks_done", figures.done},
              {"has_linear_bound", figures.has_linear_bound},
              {"stop_reason", name_of(s.stop_reason)},
              {"bound_seconds", figures.bound_seconds},
              {"seconds", s.seconds},
              {"left_out", s.left_out},
              {"value_of_tasks", figures.value_of_tasks},
              {"value_left_out", figures.value_left_out}};
    if (const std::optional<PlanFigures::StopesMined>& mined = figures.stopes_mined)
        json["stopes_mined"] = {{"count", mined->count}, {"tonnes", mined->tonnes}, {"volume", mined->volume}};
    if (figures.stopes_moved)
        json.update({{"stopes_moved", *figures.stopes_moved}, {"stability_cost", figures.stability_cost}});
    return json;
}

Json revision_of(const Changes& changes) {
    Json json{{"from", changes.source}, {"stopes", Json::object()}, {"steps_are_exact", changes.steps.are_exact}};
    for (std::size_t n = 0; n < change_names.size(); ++n)
        json["stopes"][change_names[n]] = changes.count(static_cast<Change>(n));
    return json;
}

Json risk_of(const Spread& npvs) {
    return {{"simulations", npvs.count()},
            {"npv",
             {{"mean", npvs.mean()},
              {"sd", npvs.standard_deviation()},
              {"min", npvs.quantile(0)},
              {"p10", npvs.quantile(0.1)},
              {"p50", npvs.quantile(0.5)},
              {"p90", npvs.quantile(0.9)},
              {"max", npvs.quantile(1)}}},
            {"loss_chance", npvs.share_below_zero()}};
}

void add_schedule(Json& json, const ScheduleReport& s) {
    json[s.plan ? "plan" : "sequence"] = s.plan ? plan_of(s, *s.plan) : sequence_of(s);
    if (s.accounts) json["accounts"] = accounts_json(*s.accounts);
    if (s.simulated_npvs) json["risk"] = risk_of(*s.simulated_npvs);
}

Json access_of(const Design& design) {
    const Development& development = *design.development;
    const HeadingTotals all = totals_of(development);
    Json by_kind = Json::object(), left_out = Json::array();
    for (std::size_t n = 0; n < heading_kind_names.size(); ++n)
        if (const HeadingTotals own = totals_of(development, static_cast<HeadingKind>(n)); own.metres > 0)
            by_kind[heading_kind_names[n]] = {{"metres", own.metres}, {"cost", own.cost}};
    for (const UnpaidStope& stope : development.left_out) left_out.push_back(stope.name);
    Json json{{"metres", development.metres},
              {"cost", development.cost()},
              {"net_value", net_of_access(design)},
              {"driving_cost", development.driving_cost},
              {"haulage_cost", development.haulage_cost},
              {"by_kind", by_kind},
              {"decline", {{"metres", designed_decline(development)}, {"least", development.least_decline}}},
              {"rock",
               {{"volume", all.volume},
                {"tonnes", all.tonnes},
                {"ore_tonnes", all.ore_tonnes},
                {"ore_value", all.ore_value}}},
              {"left_out", left_out},
              {"feedback_gain", development.feedback_gain},
              {"seconds", development.seconds}};
    if (design.ledger->by_headings)
        json["ore"] = {{"value", development.ore_value},
                       {"value_taken_from_stopes", development.value_taken_from_stopes}};
    return json;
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

std::vector<Path> TableResults::input_paths() const {
    std::vector<Path> paths;
    for (const InputRecord& input : inputs) paths.push_back(input.path);
    return paths;
}

double TableResults::total(const char* column) const {
    const std::vector<double>& numbers = schedule.tables[0].column(column).numbers;
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

std::string summary_json(const TableResults& results) {
    const ScheduleReport& schedule = results.schedule;
    Json json = schedule.plan ? heading("plan", "tasks", 0) : heading("sequence", "table", schedule.tables[0].rows);
    json.update({{"value", schedule.plan ? schedule.plan->cash : results.total("VALUE")},
                 {"tonnes", schedule.plan ? 0 : results.total("TONNES")},
                 {"bound", nullptr},
                 {"gap", nullptr}});
    add_schedule(json, schedule);
    return with_provenance(json, {0, schedule.seconds, 0}, results.warnings, results.inputs, results.job_json);
}

std::string summary_json(const DiffResults& results) {
    const Changes& changes = results.changes;
    Json json = heading("diff", "diff",
                        changes.count(Change::same) + changes.count(Change::reshaped) + changes.count(Change::added));
    json.update({{"value", changes.steps.after.value},
                 {"tonnes", changes.steps.after.tonnes},
                 {"bound", nullptr},
                 {"gap", nullptr},
                 {"revision", revision_of(changes)}});
    json["revision"]["to"] = results.later_source;
    return with_provenance(json, {}, results.warnings, results.inputs, results.job_json);
}

std::string summary_json(const Results& results) {
    const Design& design = results.design;
    const Ledger& ledger = results.ledger();
    const Appraisal& total = ledger.evaluation.total;
    Json json = heading(results.command, results.method, design.stopes.size());
    add_figures(json, total, ledger);
    json["bound"] = or_null(results.bound());
    json["gap"] = or_null(design.gap());
    json["bound_covers"] = design.proof ? Json(covered_layouts(*design.proof)) : Json();
    json["proof"] = design.proof ? proof_of(*design.proof) : Json();
    json["verdict"] = verdict(results);
    json["faults"] = design.faults.size();
    if (!design.kept_faults.empty()) json["kept_faults"] = design.kept_faults.size();
    json["stop_reason"] = name_of(design.stop_reason);
    if (!design.cut_short.empty()) json["cut_short"] = design.cut_short;
    json["metal"] = metal_of(results);
    json["waste"] = {
        {"tonnes", total.waste_tonnes}, {"volume_share", total.waste_share()}, {"value", total.waste_value}};
    json["missed_ore_value"] = ledger.missed_ore_value;
    json["uncovered_volume"] = total.missing_volume;
    if (ledger.has_skins()) add_figures(json["undiluted"], ledger.undiluted.total, ledger);
    json["reserve"] = reserve_of(results);
    if (!results.skipped.empty()) json["skipped"] = results.skipped;
    json["figures"] = Json::object();
    for (const Figure& figure : ledger.layout.figures) json["figures"][figure.name] = figure.value;
    json["notes"] = design.notes;
    if (results.changes) json["revision"] = revision_of(*results.changes);
    if (design.development) json["access"] = access_of(design);
    if (results.schedule) add_schedule(json, *results.schedule);
    if (results.strategy) json["strategy"] = strategy_json(*results.strategy);
    return with_provenance(json, {results.read_seconds, results.solve_seconds, results.since_solve.seconds()},
                           results.warnings, results.inputs, results.job_json);
}

std::string finance_in_value(const Results& results) {
    const Economics& economics = results.ledger().problem.economics();
    const bool is_feet = results.site().model().units == Units::feet;
    std::vector<std::string> costs;
    if (economics.royalty > 0) costs.push_back(fmt::format("a royalty of {:g} %", 100 * economics.royalty));
    if (economics.sustaining_per_tonne > 0)
        costs.push_back(
            fmt::format("sustaining at {:g} a {}", economics.sustaining_per_tonne, is_feet ? "short ton" : "tonne"));
    if (economics.fill_cost > 0)
        costs.push_back(fmt::format("fill at {:g} a cubic {}", economics.fill_cost, is_feet ? "foot" : "metre"));
    const auto has_own_fill = [](const Zone& zone) { return zone.fill_cost.has_value(); };
    if (std::ranges::any_of(results.ledger().problem.rules().zones, has_own_fill))
        costs.emplace_back("each zone's own fill, where that differs");
    return costs.empty() ? "" : fmt::format("The stopes' value is after these costs: {}.", joined(costs, "; "));
}

std::string verdict(const Results& results) {
    const Design& design = results.design;
    const std::string kept =
        design.kept_faults.empty()
            ? ""
            : fmt::format(" Stopes that are kept or under way break rules, and stay; faults.csv lists {}.",
                          grouped(design.kept_faults.size()));
    if (!results.is_drawn()) return verdict(design) + kept;
    const std::string checked = design.faults.empty() ? "None breaks a rule that was checked" : count_of_faults(design);
    const std::string origin = results.held_from.empty() ? "were drawn elsewhere" : "are those of " + results.held_from;
    return fmt::format("These stopes {}, and are valued against the model. {}.{}", origin,
                       design.faults.empty() && !kept.empty() ? "None that is free to change breaks a rule" : checked,
                       kept);
}

}  // namespace stopewright
