// The records of a strategy's cases on disk, from which a later run goes on.
#pragma once

#include <mutex>

#include "plugin/strategy/case_records.h"
#include "plugin/sweep/stored_inputs.h"

namespace stopewright::strategy {

// A record is found only if this very build stored it, for the same `recipe` and the same input files. The recipe is
// all else that it depends on, as text. Any thread may use the store.
class CaseStore {
public:
    CaseStore(Job job, std::optional<Path> folder);  // with no folder, nothing is kept

    std::optional<DesignRecord> design(const std::string& name, const std::string& recipe);
    std::optional<PlanRecord> plan(const std::string& name, const std::string& recipe);

    // Each file appears whole or not at all.
    void store(const std::string& name, const std::string& recipe, const Results& from, const DesignRecord& record);
    void store(const std::string& name, const std::string& recipe, const Results& from, const PlanRecord& record);

private:
    template <class Record>
    std::optional<Record> read(const std::string& name, const std::string& recipe);
    template <class Record>
    void write(const std::string& name, const std::string& recipe, const Results& from, const Record& record);

    Job job_;
    std::optional<Path> folder_;
    std::mutex mutex_;
    InputChecksums checksums_;
};

}  // namespace stopewright::strategy
