#pragma once

#include <chrono>

#include "core/foundation/model/table.h"
#include "core/schedule/sequence/simulator.h"

namespace stopewright::sequencing {

// What one of each stope's `grades` is. A period gets the mean of a grade, and the main value of a category.
struct FeedField {
    std::string name;
    bool is_category = false;
};

struct Calendar {
    double period_days = 365.25;
    std::optional<std::chrono::sys_days> start;

    double period_of(double day) const { return std::floor(day / period_days + 1e-9) + 1; }
};

// schedule (a row for each stope, in order), activities and periods.
std::vector<Table> schedule_tables(const Panel& panel, const Order& order, const std::vector<FeedField>& fields,
                                   const Calendar& calendar);

}  // namespace stopewright::sequencing
