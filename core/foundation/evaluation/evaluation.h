// The one evaluation: any closed solids against the model's own rows, by exact clipping.
#pragma once

#include "core/foundation/site/site.h"

namespace stopewright {

// The volume of one row inside one solid.
struct Take {
    std::uint32_t row = 0;
    int solid = 0;
    double volume = 0, elevation = 0;
};

// What one solid holds.
struct Appraisal {
    Contents contents;
    double value = 0;            // by its zone's costs and recovery
    double waste_tonnes = 0;     // below the cut-off
    double waste_value = 0;      // of the rock that does not pay
    double missing_volume = 0;   // that no row covers
    double fill_tonnes = 0;      // from its neighbours, and not among its contents
    std::vector<double> graded;  // tonnes x grade, for each of the fields asked for

    double extra_cutoff = 0;   // tonnes x what a field adds to the job's cut-off
    double revenue = 0;        // of its contents, before any dilution, loss or cost
    double cutoff_charge = 0;  // what a design cut-off charges on its contents, before any mining loss

    double grade(std::size_t field) const { return contents.tonnes > 0 ? graded[field] / contents.tonnes : 0; }
    double waste_share() const { return contents.volume > 0 ? contents.waste / contents.volume : 0; }
    void add(const Appraisal& other);
};

struct Evaluation {
    std::vector<Appraisal> solids;
    Appraisal total;
    std::vector<Take> takes;  // in row order
};

// A solid in the framework's axes, with the zone whose terms apply to it.
struct ZonedSolid {
    const Mesh* mesh = nullptr;
    int zone = 0;
    bool bears_fixed_cost = true;
    bool is_drive = false;  // and so bears no cost of fill
};

Evaluation evaluate(const Site& site, std::span<const ZonedSolid> solids, std::span<const Column* const> fields);

// Adds the rock of a take to the sums of an appraisal. `row` is the take's own, or Rock::missing.
void add_piece(const Site& site, const Take& take, std::size_t row, std::span<const Column* const> fields,
               Appraisal& sum);

// The same for one solid that only `rows` can reach, besides `whole_rows`, which are known to lie inside it.
Contents contents_of(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows,
                     std::span<const std::uint32_t> whole_rows = {});

// For each row of the model, the stope that takes most of it (from 1; 0 for none) and the share that is mined.
struct Flags {
    std::vector<int> stope;
    std::vector<double> mined;
    std::size_t rows_mined_twice = 0;
};
Flags flag_rows(const Site& site, std::span<const Take> takes);

}  // namespace stopewright
