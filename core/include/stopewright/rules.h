// The rules that all methods share. Members are named as the job file's keys, which docs/job.md explains.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "stopewright/geometry.h"

namespace stopewright {

enum class Axis { x, y, z };

// The rows whose field has one of the values, and lies from `min` to `max`. As a zone's `where`, one with no field at
// all is the whole model.
struct FieldRegion {
    std::string field{};
    std::vector<double> numbers{};
    std::vector<std::string> labels{};  // in any letter case
    std::optional<double> min{}, max{};
    bool as_waste = false;  // rock that the rule would bar may be mined, but earns nothing
};

struct BoxRegion {
    WorldPoint min{}, max{};
    double standoff = 0;
};

// The ground within any of these outlines, seen in plan. One inside another at the same elevation is a hole in it.
struct OutlineRegion {
    std::vector<std::vector<WorldPoint>> outlines{};  // each ends on its first point
    std::optional<double> bottom{}, top{};
    double standoff = 0;
};

// The ground within any of these closed solids.
struct SolidRegion {
    std::vector<WorldMesh> solids{};
    double standoff = 0;
};

// The ground at least `standoff` beneath any of these surfaces.
struct BelowRegion {
    std::vector<WorldMesh> surfaces{};
    double standoff = 0;
};

using Region = std::variant<FieldRegion, BoxRegion, OutlineRegion, SolidRegion, BelowRegion>;

struct Size {
    Lengths min{};
    std::optional<Lengths> max{};  // by default the same
};

// Area over perimeter, for each kind of face of a stope with its skins.
struct Radii {
    std::optional<double> hangingwall{}, footwall{}, back{}, ends{};
};

// Fields that take the numbers' place where they have values. A stope keeps the mean over its paying rock.
struct RadiusFields {
    std::string hangingwall{}, footwall{}, back{}, ends{};
};

// The bodies of ore that a zone's method may be used in. Dips are degrees, and a thickness is square to the body.
struct Suitability {
    std::optional<Range> dip{}, thickness{};
};

struct ZoneMethod;
struct Contests;

// A part of the mine with rules of its own. A stope follows the zone that holds the most of its paying rock.
struct Zone {
    std::string name{};
    Region where{};
    std::optional<Size> size{};
    std::optional<Range> width{};
    std::optional<double> head_grade{}, max_waste{}, fixed_cost{}, mining_recovery{}, mining_cost{}, processing_cost{};
    std::optional<double> hangingwall{}, footwall{};  // skins
    Radii max_hydraulic_radius{};
    std::optional<double> azimuth{};  // of a framework of its own
    bool auto_azimuth = false;
    bool is_body = false;  // made by `azimuth_by_body`
    std::string body{};    // if `azimuth_by_body` cut one of the job's zones into this: the body that it lies in

    std::shared_ptr<const ZoneMethod> method{};  // null if its stopes are designed with the job's own
    std::optional<Suitability> suits{};
    std::optional<double> fill_cost{};  // in place of that of the economics

    // If `stages` made this zone: the one whose secondary stopes it has, counted from 1, or 0 for the job's own.
    std::optional<int> secondaries_of{};
};

// Primary and secondary stopes, in sections that take turns along strike. These take the place of the method's own.
struct Stages {
    struct Stage {
        double length = 0;                                                   // of its section, with any pillar
        std::optional<double> hangingwall{}, footwall{}, mining_recovery{};  // by default the job's
    };

    Stage primary{}, secondary{};
    std::optional<double> base{};  // where a primary starts; by default at the framework's first cell face
};

// Rock below `grade` is waste, or without a grade, rock that does not pay.
struct Cutoff {
    std::string field{};  // if empty, revenue per tonne (NSR)
    std::optional<double> grade{};
    std::optional<double> head_grade{};             // the least mean of a stope; by default `grade`
    std::string grade_field{}, head_grade_field{};  // each row's own, in place of the numbers, where it has one
};

// The cut-off that stopes are shaped for. The search charges it as the cost of a tonne, in place of the job's own costs
// for a tonne and of fill, so a wall stops where the rock falls to it. Every reported figure is at the true costs.
struct DesignCutoff {
    struct Place {
        WorldPoint at{};
        double added = 0;  // to `value`; it may be negative
    };

    double value = 0;             // in revenue for a tonne, or as a grade of `field`
    std::string field{};          // needs economics with metals or nsr
    std::vector<Place> places{};  // if there are any, each row of the model goes by the nearest

    // Set by the Problem; not part of the library's promise.
    double cost_per_tonne = 0, fill_cost = 0;  // that it takes the place of; the second for each unit of volume
    double revenue_per_grade = 1;              // of `field`
    bool is_charged = false;                   // this is the problem as a search sees it
};

// Equally likely outcomes of one field that values the rock, or that the cut-off is a grade of.
struct SimulatedField {
    std::string field{};
    std::vector<std::string> simulations{};  // as many for each field; the n-th of each go together
};

// Skins of rock that fall in. Those of the walls are measured across strike.
struct Dilution {
    double hangingwall = 0, footwall = 0;
    bool hangingwall_is_far = true;  // where a stope is upright: on the side of higher coordinates
    double floor = 0, back = 0, ends = 0;
    std::string hangingwall_field{}, footwall_field{};  // thicknesses that take the numbers' place, where there are any

    double total() const { return hangingwall + footwall; }
};

// Fill that falls from a mined neighbour, wherever two stopes touch.
struct BackfillDilution {
    double thickness = 0, density = 0;
};

// More tonnes from no stated place, as a share of all that a stope gives.
struct FlatDilution {
    double share = 0;
    std::map<std::string, double> grades{};  // by field; the others are 0
};

// No stope has more than this share of its tonnes in these rows.
struct ShareCap {
    FieldRegion rows{};
    double share = 0;
};

struct Rules {
    // The framework: the axes and cells that stopes are placed on.
    Lengths block_size{};
    std::optional<double> azimuth{};
    std::optional<WorldPoint> origin{};
    Axis strike_axis = Axis::x;
    std::optional<double> waste_density{};  // of space that no block covers; by default the model's median

    // For every method.
    std::vector<Region> include{}, exclude{};
    std::vector<Range> sill_pillars{};
    double mining_recovery = 1;

    // For methods that make separate stopes: boxes and slices.
    Lengths pillar{};
    Cutoff cutoff{};
    std::optional<double> max_waste{};
    double fixed_cost = 0;
    Dilution dilution{};
    std::vector<Zone> zones{};
    std::optional<ShareCap> max_share{};
    BackfillDilution backfill_dilution{};

    FlatDilution flat_dilution{};  // for every method
    bool auto_azimuth = false;     // in place of `azimuth`: try several, and keep the best
    Radii max_hydraulic_radius{};  // for boxes and slices
    RadiusFields radius_fields{};
    // In place of `azimuth`: the Problem makes a zone of each body or limb that strikes its own way, and each finds its
    // azimuth. Its rules() then have those zones, with each of `zones` cut into one for each body, and this is false.
    bool azimuth_by_body = false;

    // For slices, and for boxes that are tied to sections. The Problem's rules() have a zone for the secondaries of the
    // job, and one for those of each of its zones.
    std::optional<Stages> stages{};
    // The true distance between two stopes whose zones have different methods or azimuths. By default it is the largest
    // of all the pillars.
    std::optional<double> zone_pillar{};

    // Set by the Problem; not part of the library's promise.
    std::shared_ptr<const Contests> contests{};  // the ore that several methods could take
    bool is_one_framework = false;               // these are the rules of one framework of a larger job

    std::optional<DesignCutoff> design_cutoff{};  // for every method
    std::vector<SimulatedField> simulations{};
    // The least share of the simulations in which each stope meets its cut-off. That is its head grade if it has one.
    // If not, its rock must pay, at the design cut-off if there is one.
    std::optional<double> confidence{};
};

}  // namespace stopewright
