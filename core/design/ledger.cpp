#include "core/design/ledger.h"

#include <map>
#include <tuple>

#include "core/design/method_tables.h"
#include "core/design/proof.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/foundation/geometry/rounding.h"
#include "core/foundation/geometry/slab.h"
#include "core/foundation/geometry/topology.h"
#include "core/problem/contests.h"
#include "core/problem/rule_records.h"

namespace stopewright {
namespace {

// Solids are rounded to the micrometre, and rows whose faces were rounded overlap by a hair. So a solver's own figure
// and the evaluation's differ by up to a few parts in a million.
constexpr double value_rounding = 1e-5;

void sort_stopes(Layout& layout, Directions axes, const OwnAxesOfZones& own) {
    const auto place = [&](const PlacedStope& stope) {
        const Vec3 low = bounds(placed(stope.solid, own.to_own[stope.framework]).points).low;
        return std::tuple(stope.level, stope.framework, stope.section, low[axes.across], low.z, low[axes.strike],
                          low.y);
    };
    std::ranges::stable_sort(layout.stopes, {}, place);
}

void name_stopes(const Site& site, Layout& layout, bool by_level) {
    std::map<std::pair<int, int>, int> counts;
    for (std::size_t n = 0; n < layout.stopes.size(); ++n) {
        PlacedStope& stope = layout.stopes[n];
        const std::string kind = stope.is_drive ? "DRIVE" : "STOPE",
                          zone = stope.zone > 0 ? site.zones[stope.zone].name : kind;
        const int count = ++counts[{stope.zone, stope.level}];
        stope.name = by_level ? fmt::format("{}_L{:02}_{:03}{}", zone, stope.level, count,
                                            stope.is_drive && stope.zone > 0 ? "D" : "")
                              : fmt::format("{}_{}", kind, n + 1);
    }
}

std::vector<const Column*> reported_fields(const Problem& problem) {
    std::vector<const Column*> fields;
    for (const std::string& name : problem.reporting().fields)
        if (const Column* field = &problem.site().field(name); std::ranges::count(fields, field) == 0)
            fields.push_back(field);
    return fields;
}

// A category of numbers that the job lists among its grades has a place in the totals, as they do.
std::vector<ListedField> listed_fields(const Ledger& ledger) {
    const Site& site = ledger.site();
    std::vector<const Column*> order;
    for (const std::string& name : ledger.problem.reporting().order) order.push_back(&site.model().table.column(name));
    const auto place = [&](const Column* field) { return std::ranges::find(order, field) - order.begin(); };
    std::vector<ListedField> listed;
    for (std::size_t n = 0; n < ledger.fields.size(); ++n)
        listed.push_back({ledger.fields[n], n, ledger.evaluation.total.grade(n)});
    for (const Column* category : ledger.categories) {
        listed.push_back({category});
        if (category->codes.empty() && place(category) < std::ssize(order) &&
            std::ranges::count(ledger.fields, category) == 0)
            listed.back().overall = main_number(site, ledger.evaluation.takes, *category);
    }
    std::ranges::stable_sort(listed, {}, [&](const ListedField& each) { return place(each.field); });
    return listed;
}

// What is evaluated is what will be written, rounding and all.
Evaluation evaluate_as_written(const Ledger& ledger, const std::vector<Stope>& stopes, WorldMesh Stope::*shape) {
    const WorldToFramework from_world = ledger.site().framework.to_world.inverse();
    std::vector<Mesh> meshes(stopes.size());
    std::vector<ZonedSolid> zoned;
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        meshes[n] = placed(stopes[n].*shape, from_world);
        const PlacedStope& stope = ledger.layout.stopes[n];
        zoned.push_back({&meshes[n], stope.zone, stope.bears_fixed_cost, stope.is_drive});
    }
    Evaluation evaluation = evaluate(ledger.site(), zoned, ledger.fields);
    if (ledger.site().fill_per_area > 0 && shape == &Stope::solid && makes_separate_stopes(ledger.problem.method()))
        add_backfill(ledger.site(), zoned, evaluation);
    return evaluation;
}

double missed_ore_value(const Site& site, const Flags& flags) {
    double sum = 0;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        const ModelBox block = site.block(row);
        if (block.empty()) continue;
        const double left = block.volume() * (1 - flags.mined[row]);
        sum += std::max(0.0, site.rock.piece(row, left, site.model_to_world(block.centre()).elevation).value);
    }
    return sum;
}

Stope stope_as_written(const Problem& problem, const PlacedStope& stope, int number) {
    const Site& site = problem.site();
    return {.name = stope.name,
            .solid = as_written(site, stope.solid),
            .undiluted = as_written(site, stope.undiluted),
            .zone = site.zones[stope.zone].name,
            .is_drive = stope.is_drive,
            .number = number,
            .status = stope.status,
            .is_drawn = stope.is_drawn,
            .method = site.zones[stope.zone].method,
            .stage = stope.is_drive ? Stope::Stage::none : site.zones[stope.zone].stage,
            .job_zone = job_zone_of(problem.rules(), stope.zone)};
}

void flag_development_ore(const Site& site, std::span<const Take> outside_stopes, Flags& flags) {
    for (const Take& take : outside_stopes) flags.mined[take.row] += take.volume / site.block(take.row).volume();
    for (const Take& take : outside_stopes)
        flags.mined[take.row] = std::min(1.0, std::round(flags.mined[take.row] * 1e6) / 1e6);
}

// The void is filled all the same, so the stope saves no cost of fill. Any cost of depth is that at its centroid.
std::vector<Appraisal> appraise_rock_in_headings(const Ledger& ledger, const TakenByHeadings& taken) {
    const Site& site = ledger.site();
    const std::vector<PlacedStope>& stopes = ledger.layout.stopes;
    std::vector<Appraisal> lost(stopes.size());
    std::vector<double> elevations;
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        elevations.push_back(site.framework.to_world(bulk(stopes[n].solid).centroid()).elevation);
        lost[n].graded.resize(ledger.fields.size());
        lost[n].missing_volume = taken.uncovered_in_stope[n];
        add_piece(site, {.volume = lost[n].missing_volume, .elevation = elevations[n]}, Rock::missing, ledger.fields,
                  lost[n]);
    }
    for (const Take& take : taken.from_stopes)
        add_piece(site, {.volume = take.volume, .elevation = elevations[take.solid]}, take.row, ledger.fields,
                  lost[take.solid]);
    for (std::size_t n = 0; n < stopes.size(); ++n)
        lost[n].value = site.zones[stopes[n].zone].limits.unfilled_value(lost[n].contents);
    return lost;
}

// Fills in all that follows from the ledger's evaluation.
void draw_up_reserve(Design& design, Ledger& ledger) {
    ledger.flags = flag_rows(ledger.site(), ledger.evaluation.takes);
    ledger.in_headings.clear();
    if (ledger.by_headings) {
        flag_development_ore(ledger.site(), ledger.by_headings->ore_outside_stopes, ledger.flags);
        ledger.in_headings = appraise_rock_in_headings(ledger, *ledger.by_headings);
    }
    ledger.listed = listed_fields(ledger);
    ledger.reserve = reserve_of(ledger);
    design.value = ledger.evaluation.total.value;
    list_methods(design, ledger);
}

// Places the layout in the world, and fills in every figure.
void add_stopes(Design& design, Ledger& ledger) {
    const Site& site = ledger.site();
    for (const PlacedStope& stope : ledger.layout.stopes)
        design.stopes.push_back(stope_as_written(ledger.problem, stope, ledger.number_of(design.stopes.size())));
    ledger.evaluation = evaluate_as_written(ledger, design.stopes, &Stope::solid);
    if (!design.stopes.empty() && !design.stopes[0].undiluted.points.empty())
        ledger.undiluted = evaluate_as_written(ledger, design.stopes, &Stope::undiluted);
    for (const std::string& name : ledger.problem.reporting().categories)
        if (const Column* field = &site.model().table.column(name); std::ranges::count(ledger.categories, field) == 0)
            ledger.categories.push_back(field);
    draw_up_reserve(design, ledger);
    ledger.missed_ore_value = missed_ore_value(site, ledger.flags);
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        Stope& stope = design.stopes[n];
        const Appraisal& figures = ledger.evaluation.solids[n];
        stope.value = figures.value;
        stope.tonnes = figures.contents.tonnes;
        stope.volume = figures.contents.volume;
        for (std::size_t field = 0; field < ledger.fields.size(); ++field)
            stope.grades[ledger.fields[field]->name] = figures.grade(field);
    }
}

void keep_first_solids(Evaluation& evaluation, std::size_t count) {
    if (evaluation.solids.empty()) return;
    evaluation.solids.resize(count);
    std::erase_if(evaluation.takes, [&](const Take& take) { return take.solid >= static_cast<int>(count); });
    const std::size_t fields = evaluation.total.graded.size();
    evaluation.total = {};
    evaluation.total.graded.resize(fields);
    for (const Appraisal& solid : evaluation.solids) evaluation.total.add(solid);
}

void measure_spans(Ledger& ledger) {
    if (!makes_separate_stopes(ledger.problem.method())) return;
    // A drawn floor or end is seldom quite square.
    const double least_tilt = std::holds_alternative<Drawn>(ledger.problem.method()) ? 0.25 : 1e-3;
    for (std::size_t n = 0; n < ledger.layout.stopes.size(); ++n) {
        const Directions axes = ledger.axes_of(n);
        ledger.spans.push_back(spans_of(ledger.in_own_axes(n).solid, axes.strike, axes.across, least_tilt,
                                        ledger.problem_of_stope(n).site().skins.hangingwall_is_far));
    }
}

// The search bounded the value less the cut-off's charge. So the bound rises for a layout that is charged more than the
// one that it was stated for.
void allow_for_cutoff_charge(const Ledger& ledger, Proof& proof) {
    if (!proof.cutoff_charge) return;
    const double more = std::max(0.0, cutoff_charges_in(ledger).on_stopes - *proof.cutoff_charge);
    proof.bound += more;
    *proof.cutoff_charge += more;
    if (proof.free_walls_value) *proof.free_walls_value += more;
}

void settle_proof(Design& design, const Ledger& ledger) {
    const Layout& layout = ledger.layout;
    design.stop_reason = layout.stop_reason;
    if (layout.proof && design.faults.empty()) {
        design.proof = layout.proof;
        allow_for_cutoff_charge(ledger, *design.proof);
        design.proof->bound = reported_bound(design.net_value(), design.proof->bound,
                                             layout.stop_reason == StopReason::optimal, value_rounding);
        if (std::optional<double>& free = design.proof->free_walls_value)
            free = std::clamp(*free, design.net_value(), design.proof->bound);
        design.proof->ground_searched = layout.share_searched;
        list_rules_outside(ledger, *design.proof);
    }
    const bool claims_optimum = design.stop_reason == StopReason::optimal,
               claims_gap = design.stop_reason == StopReason::gap_reached;
    if ((claims_optimum && design.gap() != 0.0) || (claims_gap && !design.proof))
        design.stop_reason = StopReason::finished;
}

std::array<double, 3> direction_of(const Site& site, int axis) {
    const Placement& to_world = site.framework.to_world.placement();
    return {to_world.rotation[0][axis], to_world.rotation[1][axis], to_world.rotation[2][axis]};
}

// So that the undiluted figures are of the whole design, a stope of a zone that has no skins is its own undiluted
// solid.
void give_all_or_none_an_undiluted_solid(std::vector<PlacedStope>& stopes) {
    const auto has_one = [](const PlacedStope& stope) { return !stope.undiluted.points.empty(); };
    if (std::ranges::none_of(stopes, has_one)) return;
    for (PlacedStope& stope : stopes)
        if (!has_one(stope)) stope.undiluted = stope.solid;
}

std::vector<std::vector<Vec3>> outline_of(const Mesh& solid, bool is_back) {
    const Box box = bounds(solid.points);
    if (is_hexahedron(solid)) {
        const std::size_t first = is_back ? 4 : 0;
        return {{solid.points[first], solid.points[first + 2], solid.points[first + 3], solid.points[first + 1]}};
    }
    auto rings = section(solid, is_back ? box.high.z - 1e-3 : box.low.z + 1e-3);
    for (auto& ring : rings)
        for (Vec3& point : ring) point.z = is_back ? box.high.z : box.low.z;
    return rings;
}

}  // namespace

void list_rules_outside(const Ledger& ledger, Proof& proof) {
    const Rules& rules = ledger.problem.rules();
    proof.methods_chosen = rules.contests ? rules.contests->count_with_a_choice() : 0;
    proof.ignored_rules = ignored_rules(ledger.problem);
    proof.relaxed_rules = relaxed_rules(ledger.problem, ledger.layout.bound_knows_walls);
    if (!has_zone_methods(rules)) return;
    for (const Problem& own : ledger.own.problems)
        for (const std::string& rule : relaxed_rules(own, ledger.layout.bound_knows_walls))
            if (std::ranges::count(proof.relaxed_rules, rule) == 0) proof.relaxed_rules.push_back(rule);
}

WorldPoint as_written(const Site& site, Vec3 point) {
    return world_point(to_micrometre(coordinates(site.framework.to_world(point))));
}

WorldMesh as_written(const Site& site, const Mesh& mesh) {
    WorldMesh written{{}, mesh.triangles};
    for (const Vec3& point : mesh.points) written.points.push_back(as_written(site, point));
    return written;
}

OwnAxesOfZones::OwnAxesOfZones(const Problem& problem, const Bases& found) : framework_of(problem.site().zones.size()) {
    for (const ZoneGroup& group : zone_groups(problem)) {
        for (const int zone : group.zones) framework_of[zone] = static_cast<int>(problems.size());
        const Framework& own = problems.emplace_back(problem_of(problem, group, found)).site().framework;
        to_own.push_back(own.to_world.inverse().placement() * problem.site().framework.to_world.placement());
    }
    if (to_own.empty()) to_own.emplace_back();
}

int Ledger::number_of(std::size_t stope) const {
    if (stope >= layout.stopes.size()) return with_voids->stopes[stope].number;
    return layout.stopes[stope].number > 0 ? layout.stopes[stope].number : static_cast<int>(stope) + 1;
}

PlacedStope Ledger::in_own_axes(std::size_t stope) const {
    const PlacedStope& found = layout.stopes[stope];
    return found.framework == 0 ? found : placed(found, own.to_own[found.framework]);
}

Vec3 Ledger::strike_of(std::size_t stope) const {
    const Site& own_site = problem_of_stope(stope).site();
    Vec3 axis;
    axis[axes.strike] = 1;
    Vec3 strike = own_site.framework.to_world.placement().turn(axis);
    strike.z = 0;
    return length(strike) > 1e-3 ? strike * (1 / length(strike)) : Vec3{1, 0, 0};
}

Appraisal Ledger::left_by_headings(std::size_t stope) const {
    Appraisal left = evaluation.solids[stope];
    if (in_headings.empty()) return left;
    const Appraisal& lost = in_headings[stope];
    left.contents.add(lost.contents, -1);
    left.contents.tonnes = std::max(0.0, left.contents.tonnes);  // a heading may take the whole of a drive in ore
    left.value -= lost.value;
    left.revenue -= lost.revenue;
    for (std::size_t n = 0; n < left.graded.size(); ++n) left.graded[n] -= lost.graded[n];
    return left;
}

Feed Ledger::feed_of(std::size_t stope) const {
    const Appraisal found = left_by_headings(stope);
    const Rock& rock = site().rock;
    const double broken = found.contents.tonnes + found.fill_tonnes, flat = rock.flat().share * broken;
    Feed feed{(broken + flat) * site().zones[layout.stopes[stope].zone].limits.mining_recovery, {}};
    for (std::size_t n = 0; n < fields.size(); ++n) {
        const double graded = found.graded[n] + flat * rock.flat_grade(*fields[n]);
        feed.grades.push_back(broken > 0 ? graded / (broken + flat) : 0);
    }
    return feed;
}

Design conclude(const Problem& problem, Layout layout, std::map<std::string, double> bases) {
    const Site& site = problem.site();
    const Directions axes = directions_of(problem);
    OwnAxesOfZones own(problem, bases);
    for (PlacedStope& stope : layout.stopes) {
        stope.framework = own.framework_of[stope.zone];
        const Problem& of_stope = own.problems.empty() ? problem : own.problems[stope.framework];
        stope.bears_fixed_cost = makes_separate_stopes(of_stope.method()) && !stope.is_drive;
    }
    give_all_or_none_an_undiluted_solid(layout.stopes);
    if (!layout.stopes.empty() && layout.stopes[0].name.empty()) {
        sort_stopes(layout, axes, own);
        name_stopes(site, layout, problem.reporting().names_by_level || site.zones.size() > 1);
    }

    Design design;
    design.along_strike = direction_of(site, axes.strike);
    design.across_strike = direction_of(site, axes.across);
    design.development_cost = layout.development_cost;
    design.bases = std::move(bases);
    design.notes = layout.notes;
    design.cut_short = layout.cut_short;
    for (const PlacedRaise& raise : layout.raises)
        design.raises.push_back(
            {as_written(site, raise.foot), as_written(site, raise.top), raise.radius, site.zones[raise.zone].name});
    auto ledger = std::make_shared<Ledger>(
        Ledger{problem, std::move(layout), axes, std::move(own), reported_fields(problem), {}, {}, {}});
    add_stopes(design, *ledger);
    measure_spans(*ledger);
    design.faults = check(problem, design);
    set_aside_faults_of_fixed_stopes(design);
    settle_proof(design, *ledger);
    design.ledger = std::move(ledger);
    return design;
}

Design revalued(Design design, const Problem& problem) {
    auto ledger = std::make_shared<Ledger>(*design.ledger);
    ledger->problem = problem;
    ledger->own = OwnAxesOfZones(problem, design.bases);
    design.stopes.clear();
    add_stopes(design, *ledger);
    design.ledger = std::move(ledger);
    return design;
}

CutoffCharges cutoff_charges_in(const Ledger& ledger) {
    CutoffCharges charges;
    for (std::size_t n = 0; n < ledger.layout.stopes.size(); ++n) {
        const PlacedStope& stope = ledger.layout.stopes[n];
        const double recovery = ledger.site().zones[stope.zone].limits.mining_recovery;
        (stope.is_drive ? charges.on_drives : charges.on_stopes) +=
            recovery * ledger.evaluation.solids[n].cutoff_charge;
    }
    return charges;
}

Design net_of_headings(Design design, std::optional<TakenByHeadings> taken) {
    if (!taken && !design.ledger->by_headings) return design;
    auto ledger = std::make_shared<Ledger>(*design.ledger);
    ledger->by_headings = std::move(taken);
    draw_up_reserve(design, *ledger);
    ledger->missed_ore_value = missed_ore_value(ledger->site(), ledger->flags);
    design.ledger = std::move(ledger);
    return design;
}

std::vector<Fault> faults_of(const Problem& problem, std::span<const PlacedStope> stopes, const Bases& bases) {
    Design design{.bases = bases};
    for (const PlacedStope& stope : stopes) design.stopes.push_back(stope_as_written(problem, stope, stope.number));
    return check(problem, design);
}

void set_aside_faults_of_fixed_stopes(Design& design) {
    const auto status_of = [&](const Fault& fault) {
        return fault.stope < 0 ? Stope::Status::designed : design.stopes[fault.stope].status;
    };
    for (const Fault& fault : design.faults)
        if (status_of(fault) == Stope::Status::kept || status_of(fault) == Stope::Status::under_way)
            design.kept_faults.push_back(fault);
    std::erase_if(design.faults, [&](const Fault& fault) { return status_of(fault) != Stope::Status::designed; });
}

double value_of_reserve(const Design& design) {
    double value = 0;
    for (const Stope& stope : design.stopes) value += stope.status == Stope::Status::mined ? 0 : stope.value;
    return value;
}

Design without_voids(const Design& whole) {
    const std::size_t count =
        std::ranges::find(whole.stopes, Stope::Status::mined, &Stope::status) - whole.stopes.begin();
    if (count == whole.stopes.size()) return whole;
    Design design = whole;
    design.stopes.resize(count);

    auto ledger = std::make_shared<Ledger>(*whole.ledger);
    ledger->with_voids = std::make_shared<Design>(whole);
    ledger->layout.stopes.resize(count);
    ledger->spans.resize(count);
    keep_first_solids(ledger->evaluation, count);
    keep_first_solids(ledger->undiluted, count);
    draw_up_reserve(design, *ledger);
    design.ledger = std::move(ledger);

    if (std::optional<Proof>& proof = design.proof) {
        const double in_voids = whole.value - design.value;
        proof->bound = *whole.gap() == 0 ? design.net_value() : std::max(proof->bound - in_voids, design.net_value());
        if (proof->free_walls_value) *proof->free_walls_value -= in_voids;
    }
    if (whole.development) {
        auto development = std::make_shared<Development>(*whole.development);
        development->reaches.resize(count);
        design.development = std::move(development);
    }
    return design;
}

std::vector<Polyline> floors_and_backs(const Ledger& ledger) {
    std::vector<Polyline> outlines;
    for (int n = 0; n < std::ssize(ledger.layout.stopes); ++n) {
        const PlacedStope& stope = ledger.layout.stopes[n];
        const bool has_rooms = ledger.site().zones[stope.zone].method == MiningMethod::room_and_pillar;
        for (const bool is_back : {false, true}) {
            for (std::vector<Vec3>& ring :
                 has_rooms ? rims_of(stope.solid, is_back ? 1 : -1)
                           : outline_of(stope.corners.points.empty() ? stope.solid : stope.corners, is_back)) {
                for (Vec3& point : ring) point = coordinates(as_written(ledger.site(), point));
                ring.push_back(ring.front());
                outlines.push_back({ledger.number_of(n), stope.name + (is_back ? "_BACK" : "_FLOOR"), std::move(ring)});
            }
        }
    }
    return outlines;
}

}  // namespace stopewright
