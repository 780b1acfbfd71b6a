#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/site.h"
#include "plugin/job/setting.h"

namespace stopewright {

// Methods are only compared within a family, because each family obeys rules of its own.
enum class Family { boxes, slices, envelope, boundary, raises };

struct Method {
    std::string_view name;
    Family family;
    std::string_view needs;    // keys of `stopes` without which it does not fit a job
    std::string_view honours;  // the other keys that it reads, besides those that every method does
    Layout (*solve)(const Setting& stopes, const Site& site, const Watch& watch);

    bool fits(const Setting& stopes) const;
    bool makes_separate_stopes() const {
        return family == Family::boxes || family == Family::slices;
    }  // and so takes the rules on each

    // The keys of the job that this method takes no notice of.
    std::vector<const Setting*> ignored(const Setting& stopes) const;
};

std::span<const Method> all_methods();
const Method& method_named(std::string_view name);

// Solves, and where a `base` is `auto`, tries its offsets and keeps the best.
Layout solve_with(const Method& method, const Setting& stopes, const Site& site, const Watch& watch);

}  // namespace stopewright
