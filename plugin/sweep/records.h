// scenario.json: what a finished scenario leaves for the table, and for a later run to recognise it by.
#pragma once

#include <map>

#include "plugin/sweep/scenarios.h"
#include "plugin/sweep/stored_inputs.h"

namespace stopewright {

struct ScenarioRecord {
    std::vector<std::pair<std::string, double>> figures;
    std::string model_checksum;
    double npv = absent, npv_bound = absent;
    std::string cut_short{};    // the work that its time limit cut, if any
    double net_value = absent;  // after the cost of levels, raises and access; absent for a table, which has none
    std::string other_build{};  // the build that stored it, such as "version 0.1.0"; empty for the running one
};

ScenarioRecord record_of(const Scenario& scenario, const JobResults& results);
void write_record(const Path& folder, const Scenario& scenario, const JobResults& results);

// The scenarios that an output folder already holds. The sweep must outlive this.
class StoredScenarios {
public:
    // Collecting runs nothing, so it takes a folder that one other build wrote whole as that build's results, and marks
    // them so. It never mixes builds, unless the sweep reuses any.
    StoredScenarios(const Sweep& sweep, Path output, bool is_collecting);

    // None unless the folder holds this scenario, finished from these very settings and inputs, and by the running
    // build unless others are reused.
    std::optional<ScenarioRecord> finished(std::size_t scenario);

    // Warns of what becomes of the other builds' scenarios that `finished` has met. Collecting cannot run them again,
    // and would replace their table with one that lacks them, so it is refused unless they are reused.
    void account_for_other_builds() const;

private:
    bool is_all_of_one_build() const;

    const Sweep& sweep_;
    Path output_;
    bool is_collecting_, reuses_other_builds_;
    InputChecksums checksums_;
    std::map<std::size_t, std::string> other_builds_;  // by scenario
};

}  // namespace stopewright
