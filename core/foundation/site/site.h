// What every method starts from: priced rock, a framework, and the ground that may be mined.
#pragma once

#include <cstdint>
#include <memory>

#include "core/foundation/geometry/row_clipper.h"
#include "core/foundation/model/framework.h"
#include "core/foundation/rules/divisions.h"
#include "core/foundation/rules/region.h"
#include "core/foundation/rules/skins.h"
#include "core/foundation/rules/staging.h"
#include "core/foundation/rules/stope_limits.h"
#include "stopewright/design.h"

namespace stopewright {

using Rows = std::vector<std::uint32_t>;

struct PlacedZone {
    std::string name;
    StopeLimits limits;
    std::optional<PlacedRegion> region;  // none for zone 0, which is the ground outside all the others
    std::optional<RowClipper> in_rows;   // the region's solids, if it has any
    // Where `azimuth: by_body` cuts the job's own zones. Such a zone holds only rows of the zone `body`, whose region
    // is of rows; and the body holds only the rock that is in no zone before it.
    int body = 0;
    bool takes_the_rest = false;

    MiningMethod method = MiningMethod::open_stope;
    BackfillDilution fill{};
    std::vector<bool> ceded_rows{};  // of its region, that another zone's method has taken; empty if there are none

    // With primaries and secondaries, the rock of the secondary sections goes to a zone of its own.
    Stope::Stage stage = Stope::Stage::none;
    int secondaries = 0;  // that zone, if this one has the primaries
    Staging staging{};

    double fill_per_area() const { return fill.thickness * fill.density; }
};

struct Site {
    // `priced` is of this model, which the site keeps alive.
    Site(std::shared_ptr<const BlockModel> model, Rock priced, const Framework& axes);

    Rock rock;
    Framework framework;
    ModelToWorld model_to_world;
    ModelToFramework model_to_framework;
    std::vector<PlacedZone> zones{1};
    std::vector<PlacedRegion> include, exclude;  // a stope lies within all of the first and clear of all of the second
    std::vector<Interval> sill_pillars;          // in a tilted framework they are among `exclude` instead
    Skins skins;
    double fill_per_area = 0;  // tonnes, where two stopes touch; the most of any zone

    std::size_t rows() const { return model_->blocks.size(); }
    ModelBox block(std::size_t row) const { return ModelBox(model_->blocks[row]); }  // empty if the row is left out
    ModelBox frame() const { return ModelBox(model_->frame); }                       // no stope leaves it
    Box reach_of(std::size_t row) const { return bounds(block(row), model_to_framework); }
    const Column& field(const std::string& name) const { return grade_field(*model_, name); }
    const BlockModel& model() const { return *model_; }  // for its fields and units

    // Anywhere in the row, in any zone, and less a `charge` for a tonne. Rock that pays is ore to every rule, whatever
    // a design cut-off charges on it.
    double best_value_per_tonne(std::size_t row, double charge = 0) const;
    bool could_pay(std::size_t row) const { return !block(row).empty() && best_value_per_tonne(row) > 0; }
    double paying_value(std::size_t row) const;  // the most that it can add to any layout
    // False if the row is outside the zone's body, or has been ceded, whatever the zone's region says.
    bool may_hold(std::size_t zone, std::size_t row) const {
        if (!zones[zone].ceded_rows.empty() && zones[zone].ceded_rows[row]) return false;
        return zones[zone].body == 0 || zones[zones[zone].body].region->has_row(row);
    }
    bool bars_row(std::size_t row) const;
    double paying_rock_value() const;  // which no layout can exceed

private:
    std::shared_ptr<const BlockModel> model_;
};

// For each box in the framework's axes, the rows that may overlap it.
std::vector<Rows> rows_in(const Site& site, const std::vector<Box>& boxes);

}  // namespace stopewright
