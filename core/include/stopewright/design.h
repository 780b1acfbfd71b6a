// The answer: stopes in the world, what they are worth, and what is proved about them.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stopewright/geometry.h"

namespace stopewright {

// How a stope is worked, whichever solver designed it.
enum class MiningMethod {
    open_stope,      // drilled and drawn from headings outside it
    cut_and_fill,    // a lift, or one drift of a lift
    room_and_pillar  // a panel of rooms
};

constexpr std::array<const char*, 3> mining_method_names{"open_stope", "cut_and_fill", "room_and_pillar"};

// Its figures are those of `solid`, clipped exactly against the model's blocks.
struct Stope {
    // Every stope is `designed`, unless its design goes on from an earlier one.
    enum class Status {
        designed,
        kept,       // by the planner, whatever rule it breaks
        under_way,  // part of it has been mined, so it stays too
        mined       // a void, which the other stopes keep their pillars and steps against
    };

    enum class Stage { none, primary, secondary };

    std::string name{};
    WorldMesh solid{};      // to the micrometre, skins included
    WorldMesh undiluted{};  // empty without skins
    std::string zone{};     // empty under the job's own rules
    double value = 0, tonnes = 0, volume = 0;
    std::map<std::string, double> grades{};  // of the reported fields
    bool is_drive = false;                   // a shape of `drives`, which has no skins and no fixed cost
    int number = 0;                          // from 1; it stays with the stope from one revision to the next
    Status status = Status::designed;
    bool is_drawn = false;  // in the host, and so is held only to the rules for drawn stopes

    MiningMethod method = MiningMethod::open_stope;
    Stage stage = Stage::none;
    std::string job_zone{};  // `zone` as the job names it, before it was cut by body or by stage

    // People work inside it, so it needs a way in at one place only, and leads on to those beside it.
    bool is_entered() const { return method != MiningMethod::open_stope; }
    // It stays open as a roadway, and so is never a void in another stope's way.
    bool is_passable() const { return is_drive || method == MiningMethod::room_and_pillar; }
    bool is_fixed() const { return status != Status::designed; }
    bool is_opened() const { return status == Status::under_way || status == Status::mined; }
};

struct RaiseLine {
    WorldPoint foot{}, top{};
    double radius = 0;   // that it draws from
    std::string zone{};  // if the method is a zone's own
};

// A rule that a stope or a raise breaks.
struct Fault {
    std::string rule{};    // as the job file names it, such as pillar; or closed, overlap or model
    std::string detail{};  // what was measured, in words
    int stope = -1;        // an index into the design's stopes, or if negative,
    int raise = -1;        // into its raises; with both negative, the fault is the whole design's
};

// No layout of the kind described here has a higher net value than `bound`.
struct Proof {
    enum class Layouts {
        boxes,           // of the framework's cells
        touching_boxes,  // the same where skins may meet, if each pays and keeps its limits with its skins whole
        tubes,           // of sloping-walled stopes, within the levels and sections
        envelopes,       // unions of minimum stopes
        boundaries,      // with one start and one end in each row of cells
        lifts,           // of cut-and-fill, whose corners lie on a grid
        rooms,           // in one layer, of whole rooms and crossings of the pattern
        several_methods  // each zone has the kind of its own method
    };

    double bound = 0;
    Layouts layouts = Layouts::boxes;

    int offsets_tried = 0;           // of bases that were to be found; 0 if none was
    bool covers_all_offsets = true;  // if not, only those tried
    double ground_searched = 1;      // a share; the bound counts all the paying rock of the rest
    double ore_not_covered = 0;      // the value of paying rock that no layout of this kind can reach

    std::vector<std::string> relaxed_rules{};  // the design keeps these but the bound does not, and so is looser
    std::vector<std::string> ignored_rules{};  // the method takes no notice of these, and nor does the bound

    bool covers_all_placings = false;  // of levels or sections that the solver placed
    int azimuths_tried = 0;            // if the azimuth was to be found; the bound is for the best of them alone
    int frameworks = 1;      // with more, the bound is the sum of theirs, each as if the others were not there
    double drive_value = 0;  // the bound is that on the stopes alone, plus this
    // If the design's walls must meet and those in the bound need not: the net value of the best such layout found.
    std::optional<double> free_walls_value{};
    // In a revision: the bound is for layouts that leave mined and dropped ground alone, and that have each kept stope
    // which was drawn or breaks a rule.
    bool takes_ground_as_given = false;
    // In a revision: an azimuth, a base or a placing that the job leaves open is the earlier design's, and no other.
    bool keeps_earlier_framework = false;
    // Bodies of ore that several methods could take. The bound is for the method that each was given, and no other.
    int methods_chosen = 0;
    // With a design cut-off: the bound is for layouts on whose stopes the cut-off charges no more than this, over the
    // true costs. The design is one of them.
    std::optional<double> cutoff_charge{};
};

enum class StopReason { optimal, gap_reached, stalled, finished, time_limit, interrupted };

struct Development;
struct Ledger;

struct Design {
    std::vector<Stope> stopes{};
    std::vector<RaiseLine> raises{};
    std::array<double, 3> along_strike{}, across_strike{};  // unit directions: east, north and up

    double value = 0;  // of the stopes
    double development_cost = 0;
    double value_left_out = 0;     // of stopes that were dropped after the search, and that the bound still counts
    std::optional<Proof> proof{};  // none if the method proves nothing, or there is a fault
    StopReason stop_reason = StopReason::finished;
    std::vector<Fault> faults{};  // what check() found; after solve(), any is the library's own failure

    // Those that were found: of levels, sections or panels; and the azimuth. A zone's own are as NORTH.azimuth.
    std::map<std::string, double> bases{};
    std::vector<std::string> notes{};
    double search_seconds = 0;

    std::shared_ptr<const Ledger> ledger{};  // for the program's own writers; not part of the library's promise
    std::shared_ptr<const Development> development{};  // after develop(); its cost is no part of the figures above

    std::string cut_short{};  // the work that the time limit or an interrupt cut, in words; empty if there was none

    std::vector<Fault> kept_faults{};  // of stopes that stay whatever they break; these are not among `faults`

    double net_value() const { return value - development_cost; }
    std::optional<double> gap() const;  // (bound - net value) / bound
};

// How good the design is and why the search stopped, in a sentence or three. It claims only what the proof holds.
std::string verdict(const Design& design);

}  // namespace stopewright
