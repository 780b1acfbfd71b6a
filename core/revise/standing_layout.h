// The stopes of one framework while they are revised. A search offers other stopes, and the best of both are kept.
//
// The stopes that stand keep the rules among themselves, and so do those of one offer. So only a stope that stands can
// clash with one that is offered, and the best choice from two such sides is a maximum closure. An earlier stope counts
// for more than its value, by the least gain, which is how a change has to earn its place.
#pragma once

#include "core/revise/spacing.h"

namespace stopewright::revising {

struct Stability {
    double least_gain = 0;    // a share of the value of the stopes that change
    double stope_charge = 0;  // that each stope bears for its access, as in the earlier design
};

struct Member {
    PlacedStope stope;  // in the framework's axes; it has a name only if it is of the earlier design
    double value = 0;   // before any fill from its neighbours
    Footprint footprint{};
    bool is_given = false;  // the bound takes it as it is, and covers only the other stopes

    bool is_earlier() const { return !stope.name.empty(); }
};

// The levels and sections that the solver placed for the earlier design, if it did.
struct PlacedTubes {
    std::vector<PlacedDivision> own, of_other_frameworks;
    std::vector<Footprint> left_out;  // stopes that do not pay for their access, and whose tubes stay all the same
};

class StandingLayout {
public:
    // `obstacles` are other frameworks' stopes and dropped ground. The problem and the spacing must outlive it.
    StandingLayout(const Problem& own, const Spacing& spacing, Stability stability, std::vector<Member> members,
                   std::vector<Footprint> obstacles, PlacedTubes placed);

    // Takes what gains enough. `keeps_clear` says that its search knew of the obstacles.
    void offer(const Layout& found, bool keeps_clear);

    // The most that any one offer would gain now, if no change had to earn more than it loses.
    double gain_forgone() const;

    const Problem& problem() const { return problem_; }
    const Spacing& spacing() const { return spacing_; }
    const Stability& stability() const { return stability_; }
    const std::vector<Member>& members() const { return members_; }
    const std::vector<Footprint>& obstacles() const { return obstacles_; }
    const std::vector<PlacedDivision>& divisions() const { return divisions_; }

    // The framework's problem, in which these placed levels cost nothing more: all that have a stope, or with
    // `only_opened`, those in which mining has begun.
    Problem with_levels_paid_for(bool only_opened) const;

    // The site, with the charge on each stope.
    Site charged_site() const;

private:
    struct Offer {
        std::vector<Member> stopes;
        std::vector<PlacedDivision> divisions;
    };
    struct Choice {
        std::vector<bool> gives_up, takes;  // for each member, and each stope of the offer
        double gain = 0;                    // by the values that the choice went by
    };

    Offer offer_of(const Layout& found, bool keeps_clear);
    Choice best_choice(const Offer& offer, double least_gain) const;
    const PlacedDivision* division_of(const Footprint& stope, std::span<const PlacedDivision> among) const;
    bool is_level_open(Interval level) const;
    void adopt_division(const Offer& offer, Member& taken);

    const Problem& problem_;
    const Spacing& spacing_;
    Stability stability_;
    std::vector<Member> members_;
    std::vector<Footprint> obstacles_;
    std::vector<PlacedDivision> divisions_, levels_elsewhere_;
    std::vector<Interval> levels_with_stopes_;
    std::vector<Offer> offers_;
    int next_wall_key_ = 0;
};

}  // namespace stopewright::revising
