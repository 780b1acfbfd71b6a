// A design as results hold it: whole, in the world's axes, and with no need of the model that it was made on.
#pragma once

#include "core/design/ledger.h"
#include "stopewright/access.h"

namespace stopewright {

// What a stope holds, in place. They add up.
struct StopeFigures {
    double tonnes = 0, value = 0;
    std::map<std::string, double> graded{};  // tonnes x grade, by field

    void add(const StopeFigures& other, double times = 1);
    double graded_in(const std::string& field) const;  // in any letter case; 0 if it has no such field
};

StopeFigures figures_of(const Appraisal& solid, std::span<const Column* const> fields);

// The tonnes and the value of each, with no fill from its neighbours.
std::vector<StopeFigures> figures_alone(const Site& site, std::span<const PlacedStope> stopes);

struct StoredStope {
    PlacedStope shape;  // its meshes are in the world's axes, and its zone and framework are not set
    std::string zone{};
    StopeFigures figures{};
    std::optional<Reach> reach{};  // among the design's headings

    bool is_left_out = false;             // it was designed, and then found not to pay for its access
    std::optional<UnpaidStope> unpaid{};  // why, if it was the development that left it out
    bool lacks_undiluted = false;         // it has skins, but early results have lost the solid that is inside them

    const std::string& name() const { return shape.name; }
    bool is_in_reserve() const { return !is_left_out && !shape.is_mined(); }
};

// One set of axes that stopes were designed in. Results of early releases say only what the search found of it.
struct StoredFramework {
    std::string name{};  // of its zone; empty for the job's own
    std::optional<Placement> to_world{};
    std::optional<double> azimuth{}, level_base{}, section_base{};
    std::vector<PlacedDivision> divisions{};  // if the solver placed the levels or the sections
};

// One of the bodies that `azimuth: by_body` found.
struct StoredBody {
    std::string name;
    std::vector<WorldPoint> outline;  // in plan; it ends on its first point
};

struct StoredMetal {
    std::string field, unit;
    double content = 0;  // in a tonne at a grade of 1
};

// What a design was made from, as checksums. An empty one is not known, and matches no other.
struct DesignBasis {
    std::string model{}, stope_rules{};
    std::string access{};         // all of that section
    std::string access_layout{};  // its portal, its lines, its raises, and the style and side of its drives

    static bool is_same(const std::string& one, const std::string& other) { return !one.empty() && one == other; }
};

struct StoredDesign {
    std::string source{};  // for messages
    Units units = Units::metres;
    DesignBasis basis{};
    std::string job_json{};    // as summary.json has it
    std::string job_folder{};  // that the job's paths start from

    std::vector<StoredStope> stopes{};
    std::vector<StoredMetal> metals{};
    std::vector<StoredFramework> frameworks{};
    std::vector<StoredBody> bodies{};

    std::optional<Development> development{};  // without its reaches, its stopes left out, its solids and its rock
    std::vector<GroundRecord> searched{};
    bool was_held = false;
    double stope_charge = 0;
    History history{};
};

// A job with no access neither shows nor changes the earlier development, but hands it on, with all that is driven.
struct DormantDevelopment {
    StoredDesign earlier;
};

// All but its source, its basis, its job and any new schedule.
StoredDesign stored_form_of(const Design& design);

// As the bases of a design, and its figures, name the planes that cut the ground into levels.
inline const char* levels_key(const Drawn& shape) { return shape.is_flat ? "panels" : "levels"; }

}  // namespace stopewright
