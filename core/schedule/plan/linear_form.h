// A programme that is a plain sum over tasks, and in which every plan of a given programme is worth at least as much.
// So its bound is a bound for that one, whatever the stockpile does and whenever the mine closes.
//
// The stockpile. Each period of a task's ore gets a task of its own, that of milling it, which may be shared among
// any later periods. That one earns the margin and loads the limits at the mill. Rehandling is free, and the capacity
// only limits what one period can mine.
//
// The closing date. The costs of the longest life are paid, and each period has a task, that of being closed in it,
// which earns back that period's costs. It fills every plain limit, and needs the same task of the next period. It also
// needs the task of closing, which any task that pays must come before if both are done.
#pragma once

#include "core/schedule/plan/cut_rows.h"

namespace stopewright::planning {

struct LinearForm {
    explicit LinearForm(const Programme& given);  // which has been tightened

    Programme programme;  // the given tasks come first, and the rows are the same
    std::vector<Link> before_closing{};
    std::vector<int> closed_in_period{};  // tasks; empty if the mine's life costs nothing

    // Of each row, for a relaxation to start from. The mill's room is priced at what it costs to keep the mine open.
    std::vector<double> first_prices;
};

}  // namespace stopewright::planning
