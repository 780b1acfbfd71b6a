// What tasks use and yield.
#pragma once

#include <span>

#include "core/accounts/cash.h"
#include "stopewright/schedule.h"

namespace stopewright::planning {

// Something that tasks use or yield, and that may be limited.
struct Quantity {
    // Those of the first kind are in every table. The rest are not handed on to another scheduler, which has room for
    // few; and cash is by period in the cash flow instead.
    enum class Kind { main, detail, cash };

    std::string name;
    std::vector<double> amounts;  // for each task, over its whole duration
    std::string weighted_by{};    // if it is a grade times another quantity, such as ORE_TONNES
    Kind kind = Kind::main;
    bool goes_with_ore = false;  // through a stockpile, and so is counted when it reaches the mill
    double opening = 0;          // on the stockpile at the start
};

// The columns of a table of tasks that are no quantities.
constexpr std::string_view not_quantities =
    "ID DURATION CALENDAR_DAYS EARLIEST LATEST MANDATORY BARRED START END START_DAY END_DAY STOPE HEADING "
    "FROM_CHAINAGE TO_CHAINAGE";

constexpr std::string_view active_stopes = "ACTIVE_STOPES";

// VALUE, ORE_TONNES, METRES, FILL, each reported field and metal, and DAYS; then the details, and the lines of cash. A
// field whose name is one of the first gains _GRADE, and a detail whose name is a field's gains _PLAN.
std::vector<Quantity> quantities_of(const Network& network, double period_days);

// DEVELOPMENT_ORE, WASTE, LATERAL_METRES, the metres of each kind, and ACTIVE_STOPES.
std::vector<std::string> names_of_details();

std::string name_of_cash(int line);  // such as CASH_REVENUE

const Quantity* find_quantity(std::span<const Quantity> quantities, std::string_view name);  // null if there is none

}  // namespace stopewright::planning
