// The costs of time and of capital, and tax. Members are named as the job file's keys, which docs/finance.md explains.
// The costs that change the design of a stope, such as the royalty, are in Economics.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace stopewright {

// A yearly cost or a sum of capital.
struct NamedCost {
    std::string name{};
    double cost = 0;

    // With `at_rate`, the cost is multiplied by (the mine's rate / at_rate) to the power `exponent`.
    std::optional<double> at_rate{};
    double exponent = 1;

    int first_period = 1, last_period = 1;  // over which capital is spent evenly, counted from 1
};

// With losses carried forward. It is reported, and no plan is chosen for it.
struct Tax {
    double rate = 0;
    double depreciation_years = 0;  // over which capital is written off in equal parts; 0 for at once
};

struct Finance {
    std::vector<NamedCost> yearly{};  // paid until the mine closes
    std::vector<NamedCost> capital{};
    double closure = 0;  // paid in the mine's last period
    std::optional<Tax> tax{};

    // Ore tonnes a year. By default that of the plan's highest limit on ORE_TONNES.
    std::optional<double> rate{};

    // Of a plan that goes on from a date.
    bool is_open_already = false;  // so the mine must be closed, even if nothing more is done
    double periods_passed = 0;     // whose capital is spent; the last may be only a part of one
    double tax_losses = 0;         // that are brought forward
};

}  // namespace stopewright
