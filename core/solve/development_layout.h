// One network for a design's stopes that can be built and mined, with the choice of the stopes that pay for it.
//
// Headings keep their pillars as they are laid, but only the finished network shows whether it leaves an order of
// mining. If it does not, or any heading is at fault, more cautious layouts are tried. As a last resort the stopes at
// fault count as out of reach.
#pragma once

#include "core/design/districts.h"
#include "core/methods/access/network.h"

namespace stopewright {

struct LaidOut {
    access::Choice choice;
    Development development;             // for the stopes that are chosen
    std::vector<std::string> obstacles;  // for each stope, why it is out of reach; or nothing
    std::vector<std::string> notes;
};

class DevelopmentLayout {
public:
    DevelopmentLayout(const Design& first, const Access& rules);  // both must outlive it

    // With `drops_unpaying` off, every stope that can be reached is chosen.
    LaidOut lay_out(const Design& design, bool drops_unpaying, const Watch& watch) const;

    // From now on only these stopes are to be reached, and the rest only kept clear of. With `goes_on`, the lines of
    // the rules are the headings of an earlier design.
    void reach_only(std::vector<bool> stopes, bool goes_on);

    const Surroundings& surroundings() const { return around_; }

private:
    struct Attempt;

    std::vector<access::Void> voids_of(const Design& design, const Districts& districts) const;
    void choose_and_judge(const Design& design, const access::Mine& mine, bool drops_unpaying, Attempt& attempt) const;

    const Problem& problem_;
    const Access& rules_;
    Surroundings around_;
    access::MineAxes axes_;
    Access own_rules_;  // in those axes
    Surroundings own_around_;
    std::vector<std::string> notes_;
    std::vector<bool> needs_access_;  // for each stope; empty if all do
    bool goes_on_ = false;
};

}  // namespace stopewright
