// One command carried out for a caller in another language, with its results kept in memory. Nothing is printed.
#pragma once

#include <mutex>

#include "plugin/carry_out.h"

namespace stopewright {

struct Order {
    std::string command;  // run, evaluate, sequence, plan, sweep or diff
    Path job;             // the file; or with `job_text`, the folder that its paths start from
    std::optional<std::string> job_text;
    std::vector<std::string> overrides;
    std::map<std::string, std::shared_ptr<const Table>> tables;  // as a Job has them
    Drawing solids, against;
    bool skips_open = false;
    Drawing from{};  // earlier results; for diff, `solids` are the later ones, and `job` is a folder or empty
};

// Its members may be called from several threads.
class Outcome {
public:
    // If `cancel` is set meanwhile, it is of no use. The flag is not looked at afterwards.
    Outcome(const Order& order, const std::atomic<bool>& cancel);

    const std::string& summary() const { return summary_; }  // as summary.json has it
    std::string verdict() const;                             // empty without a design
    const Design* design() const { return results_.of_design ? &results_.of_design->design : nullptr; }
    const Changes* changes() const;          // null unless it revises, or is a diff
    const StrategyReport* strategy() const;  // null unless it is of one
    std::string design_file() const;         // the text of design.json; empty if it has none

    // Named as the files of the same columns are, without .csv.
    std::vector<std::string> table_names() const;
    Table table(const std::string& name) const;

    std::vector<std::string> write(const Path& folder) const;  // as the command would, and returns the files' names

private:
    struct Found {
        JobResults results;
        OutputOptions options;
    };

    static Found carry_out_order(const Order& order, const std::atomic<bool>& cancel);
    Outcome(Found found, const std::atomic<bool>& cancel);

    void list_tables();

    OutputOptions options_;
    JobResults results_;
    std::string summary_;
    std::map<std::string, std::function<Table()>> tables_;  // the large ones are made only when asked for
    mutable std::mutex mutex_;
};

}  // namespace stopewright
