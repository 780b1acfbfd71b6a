// From the reserve that is designed to the reserve that a schedule mines, in all and by class.
#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// What a schedule takes of a design's reserve.
struct ScheduledOre {
    struct Stope {
        double share_left = 1;  // to mine, when the schedule starts
        bool is_mined = false;  // by the schedule
    };
    struct HeadingRow {
        std::uint32_t row = 0;
        double volume = 0;
        int period = 0;  // in which it is driven, from 1
    };

    std::vector<Stope> stopes{};  // for each of the design's
    std::vector<HeadingRow> development_ore{};
    Amount opening_stock{};  // on the stockpile at the start
};

// reserves_scheduled: the steps from DELIVERED to SCHEDULED, with the columns of the reserve statement.
Table scheduled_table(const Ledger& ledger, const ScheduledOre& scheduled);

// reserves_classes: each stope whole, with all its dilution, in the class of the most of its rock; and development ore
// in that of its own rows. `scheduled` is null if there is no schedule.
Table stope_class_table(const Ledger& ledger, const ScheduledOre* scheduled);

}  // namespace stopewright
