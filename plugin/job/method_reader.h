// From the job's `stopes` section to a method, and which of its keys each method reads.
#pragma once

#include <span>

#include "plugin/job/setting.h"
#include "stopewright/methods.h"

namespace stopewright {

// Methods are only compared within a family, because each family obeys rules of its own.
enum class Family { boxes, slices, envelope, boundary, raises, lifts, rooms };

struct NamedMethod {
    std::string_view name;
    Family family;
    std::string_view needs;    // keys of `stopes` without which it does not fit a job
    std::string_view honours;  // the other keys that it reads, besides those that all of its family do

    bool makes_separate_stopes() const;
    bool fits(const Setting& stopes) const;
    Method read(const Setting& stopes, const Shaping& shaping) const;
    std::vector<const Setting*> ignored(const Setting& stopes) const;  // the keys that it takes no notice of
};

std::span<const NamedMethod> all_methods();  // in the order that `compare` lists them
const NamedMethod& method_named(std::string_view name);

// Primaries and secondaries, if the sections have them.
std::optional<Stages> stages_in(const Setting& stopes);

// What `evaluate` holds drawn stopes to: as much of the shape as the job gives for its method.
struct DrawnRules {
    Drawn shape;
    std::vector<const Setting*> ignored;
};
DrawnRules drawn_rules(const Setting& stopes, const Shaping& shaping);

}  // namespace stopewright
