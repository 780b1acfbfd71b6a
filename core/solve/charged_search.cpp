#include "core/solve/charged_search.h"

#include "core/design/ledger.h"

namespace stopewright {
namespace {

Problem with_cutoff_charged(const Problem& problem, bool is_charged) {
    Rules rules = problem.rules();
    rules.design_cutoff.value().is_charged = is_charged;
    return problem.under(std::move(rules), problem.method());
}

// The method's figures that are sums of the stopes' values.
void refund_in_figures(const CutoffCharges& charges, double on_reserve, std::vector<Figure>& figures) {
    for (Figure& figure : figures) {
        if (figure.name == "profit") figure.value += on_reserve;
        if (figure.name == "free_walls_value") figure.value += charges.on_stopes + charges.on_drives;
        if (figure.name == "drive_value") figure.value += charges.on_drives;
    }
}

}  // namespace

bool needs_charged_search(const Problem& problem) {
    return problem.rules().design_cutoff && !problem.rules().design_cutoff->is_charged;
}

Problem for_charged_search(const Problem& problem) { return with_cutoff_charged(problem, true); }

Design at_true_costs(const Design& searched) {
    Design design = revalued(searched, with_cutoff_charged(searched.ledger->problem, false));
    const CutoffCharges charges = cutoff_charges_in(*design.ledger);
    if (std::optional<Proof>& proof = design.proof) {
        // Through the gaps, so that a design which was proved the best stays exactly so.
        proof->bound = design.net_value() + (proof->bound - searched.net_value());
        if (std::optional<double>& free = proof->free_walls_value)
            free = design.net_value() + (*free - searched.net_value());
        if (proof->drive_value > 0) proof->drive_value += charges.on_drives;
        proof->cutoff_charge = charges.on_stopes;
    }
    auto ledger = std::make_shared<Ledger>(*design.ledger);
    ledger->layout.value = design.value;
    ledger->layout.proof = design.proof;
    refund_in_figures(charges, value_of_reserve(design) - value_of_reserve(searched), ledger->layout.figures);
    design.ledger = std::move(ledger);
    return design;
}

}  // namespace stopewright
