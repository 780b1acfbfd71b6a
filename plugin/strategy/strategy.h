// The job's `strategy` section, and the job of each case that it may try.
#pragma once

#include "plugin/carry_out.h"

namespace stopewright::strategy {

// The values that a range of cut-offs or of rates is tried at, numbered from 0 at its least.
class Scale {
public:
    Scale() = default;  // of one value, which is the job's own
    Scale(double least, double most, int steps);

    bool is_searched() const { return steps_ > 0; }
    int last() const { return steps_; }
    bool holds(std::optional<double> value) const { return !least_ || (value >= least_ && value <= most_); }
    std::optional<double> at(int position) const;  // a round number; none if the job's own stands
    double finely_rounded(double value) const;     // to a tenth of a step or less
    double clamped(double value) const { return least_ ? std::clamp(value, *least_, most_) : value; }

private:
    std::optional<double> least_;
    double most_ = 0;
    int steps_ = 0;
};

// Another key of the job, and the values that it may take.
struct Choice {
    std::string key;
    std::vector<Setting> values;
};

// One design and its plan.
struct Case {
    std::vector<int> choices{};              // for each key, which of its values
    std::optional<double> cutoff{}, rate{};  // none for the job's own

    // If the cut-off varies through the mine: which attempt at that this is, from 1, and what is added to it where.
    int variation = 0;
    std::vector<DesignCutoff::Place> places{};

    // Each can be part of a file's name. Cases that differ only in their rate have the same design.
    std::string name_of_design() const;
    std::string name() const;
};

enum class Vary { stope, level, zone, none };
constexpr std::array<const char*, 4> vary_names{"stope", "level", "zone", "none"};

struct Strategy {
    // The first grid has every eighth value of each scale, and the search then halves that step.
    static constexpr int first_step = 8;

    Job base;           // as written, without its strategy and any sweep
    Setting section{};  // its strategy, for the places of errors
    Drawing from{};
    Scale cutoffs{}, rates{};
    std::string field{};  // that the cut-offs are grades of
    std::vector<Choice> choices{};
    Vary vary = Vary::stope;
    std::array<double, 2> prices{0.8, 1.2};
    Warnings warnings{};

    Job job_for(const Case& of) const;  // checked, and quiet

    // The same, but with no time spent on a proof or on feeding back the cost of access.
    Job job_for_screening(const Case& of) const;

    Request request_for(Job job, Request::Scheduler scheduler) const;

    // Those of the case's job, if the case has none. They are absent if the job has none either.
    double cutoff_of(const Case& of) const;
    double rate_of(const Case& of) const;

    std::string in_words(const Case& of) const;  // such as "cut-off 115, rate 1,200,000"
};

// Refuses a job that has no hill, and any case at the ends of its ranges that is at fault by itself.
Strategy strategy_of(const Job& job, const Drawing& from);

}  // namespace stopewright::strategy
