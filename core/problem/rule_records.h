// One record for each rule: its key, the methods that keep it, and what each bound does with it. The lists of rules
// that a run ignores or relaxes, and of the keys that a method reads, all follow from these.
#pragma once

#include "stopewright/problem.h"

namespace stopewright {

enum class KeptBy {
    separate_stopes,  // boxes, slices, and drawn stopes
    separate_stopes_and_floating,
    slices  // and drawn stopes that are held to the rules of slices
};

// The keys under `stopes` of the rules that are kept by just these methods, between spaces.
std::string keys_kept_by(KeptBy methods);

// The shared rules that the problem states, and that its method takes no notice of, as a job file names them.
std::vector<std::string> ignored_rules(const Problem& problem);

// Those that it keeps, but that its bound does not. For sloping walls, `by_lattice` says whether the bound is that of
// the lattice of corners, and not of rays alone.
std::vector<std::string> relaxed_rules(const Problem& problem, bool by_lattice);

}  // namespace stopewright
