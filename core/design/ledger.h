// From a method's layout to a design: numbered, named, placed in the world, evaluated as placed, and checked.
#pragma once

#include "core/design/reserve.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/geometry/spans.h"
#include "core/foundation/layout/layout.h"
#include "core/problem/directions.h"
#include "core/problem/frameworks.h"
#include "stopewright/access.h"

namespace stopewright {

// What a stope sends to the mill: after any headings in it, fill, flat dilution and mining recovery.
struct Feed {
    double tonnes = 0;
    std::vector<double> grades;  // of the ledger's fields
};

// A grade or a category, in the order that the tables give them.
struct ListedField {
    const Column* field = nullptr;
    std::optional<std::size_t> grade{};  // among the ledger's fields; none for a category
    std::optional<double> overall{};     // what stands for it in totals, if anything: the mean, or the main value
};

// The frameworks that stopes were designed in. Without zones that have their own, there is only the job's.
struct OwnAxesOfZones {
    OwnAxesOfZones(const Problem& problem, const Bases& found);

    std::vector<int> framework_of;  // each zone
    std::vector<Placement> to_own;  // from the job's axes to each framework's
    std::vector<Problem> problems;  // of each, if there are several
};

// With `access.ore`, a heading takes its rock before any stope does. Each list is in the order of the rows.
struct TakenByHeadings {
    DevelopmentOre rule;
    std::vector<Take> from_stopes{};           // whose `solid` is the stope
    std::vector<double> uncovered_in_stope{};  // the volume that is taken from each stope and that no row covers
    std::vector<Take> ore{};                   // that goes to the mill; `solid` is the heading
    std::vector<Take> ore_outside_stopes{};    // a part of that
};

// All that a design's figures were drawn from, for the writers of results.
struct Ledger {
    Problem problem;
    Layout layout;  // its stopes are the design's, in the same order
    Directions axes;
    OwnAxesOfZones own;
    std::vector<const Column*> fields;  // whose grades are reported
    Evaluation evaluation, undiluted;   // the second is empty without skins
    Flags flags;
    double missed_ore_value = 0;  // of paying rock outside the stopes
    std::vector<const Column*> categories{};
    std::vector<ListedField> listed{};
    Reserve reserve{};
    std::vector<Spans> spans{};  // of each stope, if they are separate
    // If stopes have been mined: the same design with their voids, which follow its own stopes.
    std::shared_ptr<const Design> with_voids{};
    std::optional<TakenByHeadings> by_headings{};
    std::vector<Appraisal> in_headings{};  // of each stope, if there is `by_headings`: what it loses to them

    const Site& site() const { return problem.site(); }
    bool has_skins() const { return !undiluted.solids.empty(); }
    bool has_outside_dilution() const { return evaluation.total.fill_tonnes > 0 || site().rock.flat().share > 0; }
    int number_of(std::size_t stope) const;  // as the tables give it; the stope may be one of the voids
    const Problem& problem_for(int framework) const { return own.problems.empty() ? problem : own.problems[framework]; }
    const Problem& problem_of_stope(std::size_t stope) const { return problem_for(layout.stopes[stope].framework); }
    Directions axes_of(std::size_t stope) const { return directions_of(problem_of_stope(stope)); }
    PlacedStope in_own_axes(std::size_t stope) const;
    Vec3 strike_of(std::size_t stope) const;  // in the world: a level unit vector
    Feed feed_of(std::size_t stope) const;
    Appraisal left_by_headings(std::size_t stope) const;  // its value, revenue, tonnes and grades without their rock
};

// Every answer passes through here. One that fails the check keeps its stopes and loses its proof. Stopes that have
// names keep them and their order. `bases` are those that the search found. Throws std::logic_error if the solids
// are worth more than the layout's own bound.
Design conclude(const Problem& problem, Layout layout, std::map<std::string, double> bases = {});

// The same solids with the figures of another problem, which differs from their own only in what the rock is worth. The
// proof is left to the caller.
Design revalued(Design design, const Problem& problem);

// What a design cut-off charges on the stopes over their true costs, after the mining loss.
struct CutoffCharges {
    double on_stopes = 0, on_drives = 0;
};
CutoffCharges cutoff_charges_in(const Ledger& ledger);

// Says which rules the proof's methods take no notice of, and which its bounds do not allow for.
void list_rules_outside(const Ledger& ledger, Proof& proof);

// The same design, with the headings' ore in its reserve and its flags, and its stopes' feed net of the headings. With
// none, it is the design as if it had no headings. The figures of the stopes' own solids do not change.
Design net_of_headings(Design design, std::optional<TakenByHeadings> taken);

// The rules that some stopes break, without the work of a whole design.
std::vector<Fault> faults_of(const Problem& problem, std::span<const PlacedStope> stopes, const Bases& bases);

// A revision's mined stopes are checked, developed around and planned with the others, and come last. This is the
// design as it is reported, without them.
Design without_voids(const Design& whole);
inline const Design& with_voids(const Design& design) {
    return design.ledger->with_voids ? *design.ledger->with_voids : design;
}

double value_of_reserve(const Design& design);  // of its stopes, without any voids

// Moves the faults of stopes that stay whatever they break to the design's `kept_faults`. Those of voids are dropped.
void set_aside_faults_of_fixed_stopes(Design& design);

// To the micrometre, which every format then holds exactly.
WorldPoint as_written(const Site& site, Vec3 point);
WorldMesh as_written(const Site& site, const Mesh& mesh);

// The outlines of each stope's floor and back, in the world, closed and clockwise from above.
std::vector<Polyline> floors_and_backs(const Ledger& ledger);

}  // namespace stopewright
