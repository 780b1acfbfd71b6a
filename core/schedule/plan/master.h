// A small linear programme, solved by Clp. Only master.cpp knows that.
#pragma once

#include <vector>

namespace stopewright::planning {

// The most of `worths` x, for x from 0 to `highest`, with each row's sum at most its `most`.
struct Master {
    struct Entry {
        int row = 0;
        double amount = 0;
    };

    std::vector<double> worths, highest, most;
    std::vector<std::vector<Entry>> columns;

    struct Answer {
        bool is_found = false;
        double worth = 0;
        std::vector<double> amounts, prices;
    };
    Answer solve() const;
};

}  // namespace stopewright::planning
