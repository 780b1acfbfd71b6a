// What boxes that touch owe each other, as charges on each box alone.
//
// Summing boxes with whole skins counts the rock that n of them cover n times. So a layout is worth that sum, less
// n - 1 times the value v of each such cell, and less the cost f of the fill on each face where two boxes meet:
//
//   where v > 0, that loss is at least toll x v x (n - 1), for any toll from 0 to 1;
//   where v < 0 it is a gain. Any two of the boxes are parted along some axis, with the band of the high side of one
//   and of the low side of the other over the cell. So n - 1 is at most the sum over the axes of
//   split x high bands + (1 - split) x low bands, for any splits from 0 to 1;
//   fill costs at least toll x f x (sides on that face - 1).
//
// All are sums over boxes, so each choice of tolls and splits is a plain packing whose bound is a bound on this one,
// and whose layout is a layout of it. Subgradient steps improve the choice.
#pragma once

#include "core/methods/packing/box_field.h"

namespace stopewright::packing {

// The tolls and splits of one ore body.
class Charges {
public:
    Charges(const Site& site, const BoxRules& rules, const CellBox& body, const Rows& rows, const BoxField& field,
            const Candidates& boxes);

    // The boxes that still pay, at their charged values. Adds what the tolls are owed whatever is mined to `constant`.
    Candidates charged(const Candidates& boxes, double& constant) const;

    // What a good layout mines will be mined by most, so its ore and the faces within it start at the full toll.
    void start_from(const Candidates& chosen);

    // Finds which way each toll or split should move to make this layout's charged value less. Returns how fast that
    // value would fall.
    double aim_at(const Candidates& chosen);
    void move(double step);

private:
    enum class Kind { ore, waste, fill };

    // A toll or a split for each cell, or for fill, each face of the framework's cells.
    struct Levy {
        Kind kind = Kind::ore;
        int axis = 0;
        Grid<double> stake, share;
        Grid<int> way{};
    };

    Grid<double> shared_values(const Site& site, const CellBox& body, const Rows& rows, const Candidates& boxes) const;
    void add_fill(const Site& site, const CellBox& body, int axis);
    CellBox cells_of(const Candidate& box) const {
        return {box.box().low + origin_, box.box().high + origin_ - spacing_};
    }
    CellBox covered_by(const Candidate& box) const;
    CellBox side_of(const Levy& levy, const Candidate& box, bool high_side) const;
    Grid<int> counted(const Levy& levy, const Candidates& chosen) const;

    const BoxRules* rules_;
    const BoxField* field_;
    Cell origin_, spacing_;
    SkinLattice cuts_;
    std::vector<Levy> levies_;
};

}  // namespace stopewright::packing
