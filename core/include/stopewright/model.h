// The rock, and what it is worth. Members are named as the job file's keys, which docs/job.md explains.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stopewright/geometry.h"

namespace stopewright {

enum class Units { metres, feet };  // with tonnes, or with short tons

// A block model as arrays, each with an entry for every block. Blocks may have any sizes, but must not overlap.
struct Blocks {
    std::vector<ModelPoint> centres{};
    std::vector<Lengths> sizes{};                         // or one for all
    std::vector<double> densities{};                      // or one for all
    std::map<std::string, std::vector<double>> fields{};  // grades and codes; NaN where absent
    Units units = Units::metres;
    Lengths margin{};  // waste around the blocks that stopes may reach into; the cells start at its low corner

    // Where the model's point (0, 0, 0) lies, and the azimuth, dip and pitch of its axes as Datamine states them.
    WorldPoint origin{};
    std::array<double, 3> angles{};
};

struct BlockModel;

// A checked block model. It never changes, so copies are cheap and any number of problems may share it.
class Model {
public:
    explicit Model(Blocks blocks);  // throws BadInput

    // For the program's own readers; not part of the library's promise.
    explicit Model(std::shared_ptr<const BlockModel> rows) : rows_(std::move(rows)) {}
    const std::shared_ptr<const BlockModel>& rows() const { return rows_; }

private:
    std::shared_ptr<const BlockModel> rows_;
};

enum class GradeUnit { percent, grams_per_tonne, ppm, ounces_per_ton };
enum class MassUnit { tonne, kilogram, gram, pound, troy_ounce, short_ton };

struct Metal {
    std::string field{};
    GradeUnit unit = GradeUnit::percent;
    MassUnit per = MassUnit::tonne;  // what the price is for
    double price = 0, recovery = 1;
    double refining_cost = 0;            // in the price's unit
    double cost_per_tonne_of_metal = 0;  // of metal recovered
};

// Revenue comes from either `metals` or `field`.
struct Economics {
    enum class FieldKind { nsr, value_per_block, value_per_tonne, grade_above_cutoff };

    std::vector<Metal> metals{};
    std::string field{};
    FieldKind field_kind = FieldKind::nsr;
    double cutoff = 0;                   // for grade_above_cutoff
    std::optional<double> waste_cost{};  // per tonne of rock that a value field does not cover

    double mining_cost = 0, processing_cost = 0;  // per tonne of rock; only with metals or nsr
    double cost_per_depth = 0;                    // added to the mining cost for each metre below `surface`
    std::optional<double> surface{};              // by default, the top of the model

    // What a job's `finance` adds to the value of a stope.
    double royalty = 0;               // a share of the revenue; only with metals or nsr
    double sustaining_per_tonne = 0;  // for each tonne that is milled
    double fill_cost = 0;             // for each unit of a stope's volume; drives in ore are not filled
};

}  // namespace stopewright
