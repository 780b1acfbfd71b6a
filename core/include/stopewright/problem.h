#pragma once

#include "stopewright/error.h"
#include "stopewright/methods.h"
#include "stopewright/model.h"

namespace stopewright {

// What a design says about each stope, besides its value and size.
struct Reporting {
    std::vector<std::string> fields{};  // whose mean grades to give
    bool names_by_level = false;        // STOPE_L03_007 and not STOPE_12; always so with zones

    // For the program's own tables.
    std::vector<std::string> categories{};   // of which each stope gets its main value
    std::vector<std::string> reserves_by{};  // the fields whose values make the reserve's classes
    std::vector<Metal> metals{};             // among `fields`, with no price, whose content to give too
    std::vector<std::string> order{};        // of fields and categories; any others follow
};

struct Site;

// A model, its economics, the ground, and one method's rules. It owns them all and never changes, so it may be copied
// cheaply and solved from several threads.
class Problem {
public:
    // Checks everything and prices the rock. Throws BadInput.
    Problem(const Model& model, Economics economics, Rules rules, Method method, Reporting reporting = {});

    // The same rock and rules for another method, without pricing them again. Throws BadInput.
    Problem with(Method method) const;

    // The same with another method, and the framework on this bearing. Throws BadInput.
    Problem at_azimuth(double azimuth, Method method) const;

    // The same model and economics under other rules. Throws BadInput.
    Problem under(Rules rules, Method method) const;

    // The same model under other economics too. Throws BadInput.
    Problem under(Economics economics, Rules rules, Method method) const;

    const Economics& economics() const;
    const Rules& rules() const;
    const Method& method() const { return method_; }
    const Reporting& reporting() const;
    const std::vector<Warning>& warnings() const;  // about what was assumed

    const Site& site() const;  // for the program itself; not part of the library's promise

private:
    struct Shared;

    std::shared_ptr<const Shared> shared_;
    Method method_;
};

}  // namespace stopewright
