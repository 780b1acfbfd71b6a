#include "plugin/sweep/records.h"

#include <set>

#include "core/design/development_tables.h"
#include "core/foundation/base/text.h"
#include "exporters/json.h"
#include "exporters/output_file.h"
#include "exporters/tables/tables.h"
#include "plugin/sweep/build_id.h"

namespace stopewright {

namespace {

std::string fixed_design_of(const Scenario& scenario) {
    return scenario.fixed.is_given() ? path_from_job(scenario.fixed.path, scenario.job) : "";
}

Json record_json(const Scenario& scenario, std::span<const InputRecord> inputs, const Json& figures,
                 const ScheduleReport* schedule) {
    Json record{{"version", STOPEWRIGHT_VERSION},
                {"build", build_id()},
                {"job", to_json_text(scenario.job.settings)},
                {"inputs", stored_inputs(inputs, scenario.job)}};
    if (scenario.fixed.is_given()) record["fixed"] = {fixed_design_of(scenario), scenario.holds_plan};
    record["figures"] = figures;
    if (schedule != nullptr) record["sequence"] = {{"npv", schedule->npv}, {"bound", schedule->bound}};
    return record;
}

// The build that stored a record, in words. Empty if it is the running one. Some versions stored no build.
std::string other_build_of(const Json& record) {
    const std::string version = record.at("version"), build = record.value("build", "");
    if (version == STOPEWRIGHT_VERSION && build == build_id()) return {};
    return build.empty() ? "version " + version : fmt::format("version {} build {}", version, build);
}

bool is_whole(const Json& record, const Path& folder, const Scenario& scenario) {
    const bool lacks_schedule = scenario.needs_schedule && !record.contains("sequence");
    return !lacks_schedule && exists(folder / "summary.json") &&
           (scenario.is_of_table() || exists(folder / "mined.csv"));
}

bool has_same_inputs(const Json& record, const Scenario& scenario, InputChecksums& checksums) {
    if (record.at("job") != to_json_text(scenario.job.settings)) return false;
    const Json fixed = scenario.fixed.is_given() ? Json{fixed_design_of(scenario), scenario.holds_plan} : Json();
    if (record.value("fixed", Json()) != fixed) return false;
    return checksums.are_unchanged(record.at("inputs").get<StoredInputs>(), scenario.job);
}

ScenarioRecord content_of(const Json& record) {
    ScenarioRecord found{{}, record.at("inputs").at(0).at(1)};
    for (const auto& figure : record.at("figures").items())
        found.figures.emplace_back(figure.key(), figure.value().is_null() ? absent : figure.value().get<double>());
    found.cut_short = record.value("cut_short", "");
    found.net_value = record.value("net_value", absent);
    found.other_build = other_build_of(record);
    if (record.contains("sequence")) {
        found.npv = record.at("sequence").at("npv");
        found.npv_bound = record.at("sequence").at("bound");
    }
    return found;
}

void add_figures_of_finance(const ScheduleReport& schedule, Json& figures) {
    if (!schedule.has_finance) return;
    const Accounts& accounts = schedule.accounts.value();
    figures.update({{"SCHEDULED_TONNES", accounts.total_milled()},
                    {"LAST_PERIOD", accounts.life},
                    {"RATE_OF_RETURN", or_null(accounts.returns_before_tax().rate_of_return)},
                    {"NPV_AFTER_TAX", accounts.returns_after_tax().npv}});
}

Json record_json(const Scenario& scenario, const TableResults& results) {
    if (const std::optional<PlanFigures>& plan = results.schedule.plan) {
        Json of_plan{{"VALUE", plan->cash}, {"TASKS", plan->done}};
        add_figures_of_finance(results.schedule, of_plan);
        return record_json(scenario, results.inputs, of_plan, &results.schedule);
    }
    const Json figures{{"VALUE", results.total("VALUE")},
                       {"STOPES", results.schedule.tables[0].rows},
                       {"TONNES", results.total("TONNES")}};
    return record_json(scenario, results.inputs, figures, &results.schedule);
}

Json record_json(const Scenario& scenario, const Results& results) {
    const Design& design = results.design;
    const Ledger& ledger = results.ledger();
    Json figures{{"VALUE", design.value},
                 {"BOUND", or_null(results.bound())},
                 {"GAP", or_null(design.gap())},
                 {"STOPES", design.stopes.size()},
                 {"TONNES", ledger.evaluation.total.contents.tonnes}};
    if (design.proof && design.net_value() != design.value) figures["PROFIT"] = design.net_value();
    if (design.development)
        figures.update({{"METRES", design.development->metres},
                        {"ACCESS_COST", design.development->cost()},
                        {"NET_VALUE", net_of_access(design)}});
    if (results.schedule) add_figures_of_finance(*results.schedule, figures);
    for (const ListedField& listed : ledger.listed) {
        const std::string& name = listed.field->name;
        if (listed.overall) figures[figures.contains(name) ? name + "_GRADE" : name] = *listed.overall;
    }
    Json record = record_json(scenario, results.inputs, figures, results.schedule ? &*results.schedule : nullptr);
    if (!design.cut_short.empty()) record["cut_short"] = design.cut_short;
    record["net_value"] = design.development ? net_of_access(design) : design.net_value();
    return record;
}

Json record_json(const Scenario& scenario, const JobResults& results) {
    return results.of_tables ? record_json(scenario, *results.of_tables)
                             : record_json(scenario, results.of_design.value());
}

}  // namespace

ScenarioRecord record_of(const Scenario& scenario, const JobResults& results) {
    // Through text, as a stored one is, so that a figure that is not a number is absent in both.
    return content_of(Json::parse(to_text(record_json(scenario, results), -1)));
}

void write_record(const Path& folder, const Scenario& scenario, const JobResults& results) {
    write_file(folder / "scenario.json", to_text(record_json(scenario, results), 2) + "\n");
    if (!results.of_design) return;
    const Ledger& ledger = results.of_design->ledger();
    std::vector<double> rows, shares;
    for (std::size_t row = 0; row < ledger.flags.mined.size(); ++row) {
        if (ledger.flags.mined[row] == 0) continue;
        rows.push_back(static_cast<double>(row + 1));
        shares.push_back(ledger.flags.mined[row]);
    }
    write_csv(folder / "mined.csv",
              {"", rows.size(), {number_column("ROW", rows), number_column("MINEFRAC", shares)}, {}});
}

StoredScenarios::StoredScenarios(const Sweep& sweep, Path output, bool is_collecting)
    : sweep_(sweep),
      output_(std::move(output)),
      is_collecting_(is_collecting),
      reuses_other_builds_(sweep.reuses_any_build || (is_collecting && is_all_of_one_build())) {}

bool StoredScenarios::is_all_of_one_build() const {
    std::set<std::string> builds;
    for (const Scenario& scenario : sweep_.scenarios) {
        try {
            builds.insert(other_build_of(Json::parse(read_bytes(output_ / scenario.folder / "scenario.json"))));
        } catch (const std::exception&) {
            continue;  // no build has finished it
        }
    }
    return builds.size() == 1;
}

std::optional<ScenarioRecord> StoredScenarios::finished(std::size_t scenario) try {
    const Scenario& wanted = sweep_.scenarios[scenario];
    const Path folder = output_ / wanted.folder;
    const Json record = Json::parse(read_bytes(folder / "scenario.json"));
    const std::string other_build = other_build_of(record);
    const bool may_be_reused = other_build.empty() || reuses_other_builds_;
    if (may_be_reused && !(is_whole(record, folder, wanted) && has_same_inputs(record, wanted, checksums_)))
        return std::nullopt;
    if (!other_build.empty()) other_builds_[scenario] = other_build;
    if (!may_be_reused) return std::nullopt;
    return content_of(record);
} catch (const Json::exception&) {
    return std::nullopt;
} catch (const InputError&) {
    return std::nullopt;  // the record or one of its inputs has gone, so the scenario is run again
}

void StoredScenarios::account_for_other_builds() const {
    if (build_id().empty())
        remark("warning: the program cannot read its own file, so it cannot tell two builds of one version apart");
    if (other_builds_.empty()) return;
    const auto& [first, build] = *other_builds_.begin();
    const std::string found =
        fmt::format("{} of {} scenarios were stored by another build of Stopewright, the first being {} by {}",
                    other_builds_.size(), sweep_.scenarios.size(), sweep_.scenarios[first].folder, build);
    if (sweep_.reuses_any_build) return remark(fmt::format("warning: {}. They are reused, as sweep.reuse says", found));
    if (reuses_other_builds_)
        return remark(fmt::format(
            "warning: {}. They are collected as that build's results; leave out --collect to run them again", found));
    if (is_collecting_)
        throw InputError(
            "{}: {}. Nothing is changed. Leave out --collect to run them again, or add --set sweep.reuse=any_build to "
            "collect them as they are",
            to_text(output_), found);
    remark(fmt::format(
        "warning: {}. They are run again, and their results replaced; --set sweep.reuse=any_build would keep them",
        found));
}

}  // namespace stopewright
