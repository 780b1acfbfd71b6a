// The headings of an earlier design while they are cut back, added to, and chosen among.
#pragma once

#include "core/revise/names.h"
#include "core/solve/development_layout.h"

namespace stopewright::revising {

// Each stope's reach, by its name.
using Reaches = std::map<std::string, Reach>;

// The point so far along a heading.
Vec3 point_at(std::span<const Heading> headings, Chainage place);

// The places that a reach needs: its floor, its back and the ends of its raises.
std::vector<Chainage> places_of(const Reach& reach);

class StandingHeadings {
public:
    // The rules must outlive it. What is yet to be driven takes their profiles and costs.
    StandingHeadings(std::vector<Heading> headings, Reaches reaches, const Access& rules);

    const std::vector<Heading>& headings() const { return headings_; }
    const Reaches& reaches() const { return reaches_; }
    void forget_reach(const std::string& stope);

    // Keeps each heading as far as its entry says, and always what is driven. What lay behind the rest goes too, and a
    // stope that was reached there is no longer. Returns how many raises were lost.
    int cut_back(std::vector<double> lengths);

    // The headings as lines for a layout to start from.
    std::vector<CentreLine> as_lines() const;

    // Adds what a layout that started from those lines has added, with its reaches for the design's stopes that it
    // chose. The new headings have no names of their own until name_new_headings() is called.
    void graft(const Design& design, const LaidOut& laid);

    // The stopes that are worth the most together with the headings that they need. Each must have a reach, or else a
    // worth that is not a number.
    access::Choice choose(const Design& design, std::span<const double> worths) const;

    // Cuts back to what is driven, the planner's own lines, and what the design's stopes need.
    void keep_what_is_needed(const Design& design);

    void name_new_headings(NameRegister& names);
    bool is_new(int heading) const { return is_new_[heading]; }

    // With a reach for each of the design's stopes, and its totals. Its solids and rock are left empty.
    Development development_for(const Design& design) const;

private:
    double cost_per_metre_of(const Heading& heading) const;
    std::optional<Chainage> nearest_place(Vec3 point, const BoxIndex& index, const std::string& likeliest) const;
    void add_stubs_on_the_way(Reach& reach) const;
    void share_raises_with(const std::string& stope, Reach& reach) const;

    const Access& rules_;
    std::vector<Heading> headings_;
    std::vector<double> rates_;  // the cost of a metre of each
    std::vector<bool> is_new_;
    Reaches reaches_;
};

}  // namespace stopewright::revising
