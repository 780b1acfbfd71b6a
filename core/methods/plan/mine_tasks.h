// A design as tasks and links.
#pragma once

#include "core/foundation/model/table.h"
#include "core/methods/plan/programme.h"
#include "core/methods/sequence/panel.h"

namespace stopewright::plan {

struct MineRules {
    enum class Order { soonest, retreat, primary_secondary };  // of neighbours on a level

    double period_days = 365.25;
    double metres_per_day = 1, heading_length = 50;  // of one heading, and of one task of it
    double tonnes_per_day = 1;                       // of one stope
    bool is_filled = false;
    double filled_per_day = infinity, fill_cost = 0, cure_days = 0;
    bool is_bottom_up = false;
    Order order = Order::soonest;
    double neighbour_distance = 0.5;
};

struct MineTask {
    enum class Kind { heading, stope, fill };

    Kind kind = Kind::heading;
    int number = 0;           // of its heading or stope
    double from = 0, to = 0;  // along a heading
    double days = 0, value = 0;
    int duration = 1;  // in periods
};

struct MineTasks {
    std::vector<MineTask> tasks;  // each after those that it needs
    std::vector<Link> links;
};

// Stopes are ranked once, and each pair that cannot be open together is linked in that order. There are then as many
// more links as make every chain take the periods that its days come to. Throws BadInput if ore would have to pass
// through a stope that is never filled.
MineTasks tasks_of(std::vector<sequence::Stope> stopes, sequence::Workings workings, const MineRules& rules);

}  // namespace stopewright::plan
