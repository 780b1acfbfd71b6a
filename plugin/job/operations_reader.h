// The job's `operations` section, as one scheduler sees it. That scheduler's own keys override it.
#pragma once

#include "plugin/job/job.h"
#include "stopewright/schedule.h"

namespace stopewright {

class OperationsReader {
public:
    OperationsReader(const Job& job, std::string section);  // plan or sequence; the job must outlive it

    // The setting in force for a key of `operations`. It is missing if neither section gives it.
    const Setting& operator[](std::string_view key) const;

    double discount_rate() const;
    std::optional<std::chrono::sys_days> start() const;
    std::optional<std::chrono::sys_days> start_for(const Design& design) const;  // or the later day that it is mined to
    std::optional<Backfill> backfill() const;
    Operations read() const;

    // The scheduler's own keys that hold only a default, which `operations` takes the place of.
    std::vector<std::string> replaced_defaults() const;

    // The design's network, with its warnings and refusals placed in the job.
    Network network_for(const Design& design, Warnings& warnings) const;

private:
    std::string own_path(std::string_view key) const;
    const Setting& need(std::string_view key) const;
    std::string located(const std::string& key, std::string_view text) const;

    const Job& job_;
    std::string section_;
};

bool has_schedule_without_fill(const Job& job);

}  // namespace stopewright
