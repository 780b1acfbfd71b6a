// Names and numbers that stay with a stope for life, and are never given to another.
#pragma once

#include "core/study/stored_design.h"

namespace stopewright::revising {

// Gives out names and numbers that the history has never held, and enters them in it.
class NameRegister {
public:
    explicit NameRegister(History& history) : history_(history) {}  // which must outlive it

    void enter_all_of(const StoredDesign& design);

    // STOPE_107 with the number 107; or by level, as the next on its level: STOPE_L03_012. `zone` may be empty.
    void name_designed(const std::string& zone, bool by_level, PlacedStope& stope);

    // It keeps the name that it has in the host, unless that is taken, or is only a number.
    void name_drawn(const std::string& host_name, PlacedStope& stope);

    int next_number() { return ++history_.highest_number; }

    // For a heading: the stem, and the first count after all that this stem has had, as in CROSSCUT_120_14.
    std::string next_with_stem(const std::string& stem, int least_digits = 1, const std::string& suffix = "");

private:
    bool is_used(const std::string& name) const;  // in any letter case, since hosts' layers ignore it

    History& history_;
};

// As name_designed gives them: DRIVE_7, DRIVE_L03_002, or in a zone NORTH_L03_002D.
bool is_name_of_drive(const std::string& name);

// Which solid of a later design is which of an earlier one. Solids that are the same are paired first, and then those
// that share the most. Returns, for each of `later`, an index into `earlier`, or -1.
std::vector<int> match_by_ground(std::span<const Mesh* const> earlier, std::span<const Mesh* const> later);

}  // namespace stopewright::revising
