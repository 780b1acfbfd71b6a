#include "core/design/stope_table.h"

#include <functional>
#include <map>

#include "core/design/method_tables.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/evaluation/risk.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {
namespace {

struct Shape {
    double length = 0, height = 0;
    Vec3 centre, floor_centre;
    bool far_wall_hangs = true;
};

const Site& own_site(const Ledger& ledger, std::size_t stope) {
    const int framework = ledger.layout.stopes[stope].framework;
    return framework == 0 ? ledger.site() : ledger.own.problems[framework].site();
}

Shape measure(const Ledger& ledger, std::size_t number, bool has_gradient) {
    const PlacedStope stope = ledger.in_own_axes(number);
    const Site& site = own_site(ledger, number);
    const Mesh& outer = stope.corners.points.empty() ? stope.solid : stope.corners;
    const Box box = bounds(stope.solid.points);
    const double middle = bounds(outer.points).centre().z;
    Box floor, back;
    for (std::size_t n = 0; n < outer.points.size(); ++n)
        ((has_gradient && is_hexahedron(outer) ? n < 4 : outer.points[n].z < middle) ? floor : back)
            .add(outer.points[n]);
    Vec3 floor_centre = floor.centre(), size = box.size();
    if (has_gradient) {
        size.z = ledger.spans[number].height;
    } else {
        floor_centre.z = box.low.z;
    }
    const Directions axes = ledger.axes_of(number);
    const int across = axes.across;
    const double rounding = stope.framework > 0 ? 1e-6 : 0;  // of turning it to the job's axes and back
    return {size[axes.strike], size[axes.up], coordinates(as_written(site, bulk(stope.solid).centroid())),
            coordinates(as_written(site, floor_centre)), back.centre()[across] <= floor.centre()[across] + rounding};
}

// The rules that each stope breaks, as "cutoff; pillar".
std::vector<std::string> faults_of_each(const Design& design) {
    std::vector<std::string> texts(design.stopes.size());
    for (const std::vector<Fault>* faults : {&design.faults, &design.kept_faults})
        for (const Fault& fault : *faults)
            if (fault.stope >= 0) texts[fault.stope] += (texts[fault.stope].empty() ? "" : "; ") + fault.rule;
    return texts;
}

// The box that the order of mining takes a stope for, so that this table gives the same schedule as its job.
void add_boxes(const Ledger& ledger, TableBuilder& table) {
    const int strike = ledger.axes.strike;
    table.add_all("XBOX YBOX ZBOX BOXLEN BOXWID BOXHT BOXALONG BOXCROSS", [&](std::size_t n) {
        const Site& site = own_site(ledger, n);
        const auto bearing = [&](int axis) {
            const Placement& to_world = site.framework.to_world.placement();
            return std::fmod(bearing_of({to_world.rotation[0][axis], to_world.rotation[1][axis], 0}) + 360, 360);
        };
        const Box box = bounds(ledger.in_own_axes(n).solid.points);
        const WorldPoint centre = site.framework.to_world(box.centre());
        std::vector figures{centre.east,        centre.north,           centre.elevation,
                            box.size()[strike], box.size()[1 - strike], box.size().z,
                            bearing(strike),    bearing(1 - strike)};
        for (double& figure : figures) figure = std::round(figure * 1e9) / 1e9 + 0.0;
        return figures;
    });
}

// For each stope, the share of the simulations in which it meets its cut-off.
std::vector<double> confidence_of_each(const Ledger& ledger, std::span<const Shaping> shapings) {
    const std::vector<PlacedStope>& stopes = ledger.layout.stopes;
    std::vector<std::vector<Take>> takes(stopes.size());
    for (const Take& take : ledger.evaluation.takes) takes[take.solid].push_back(take);
    std::vector<double> shares(stopes.size());
    in_parallel(stopes.size(), [&](std::size_t n) {
        StopeLimits limits = ledger.site().zones[stopes[n].zone].limits;
        if (const std::optional<Drives>& drives = shapings[stopes[n].framework].drives; stopes[n].is_drive)
            limits = limits.for_drives(drives ? drives->head_grade : std::nullopt, ledger.site().rock);
        const Appraisal& solid = ledger.evaluation.solids[n];
        shares[n] = SimulatedContents(ledger.site().rock, takes[n], solid.missing_volume)
                        .share_meeting_cutoff(limits, solid.contents);
    });
    return shares;
}

}  // namespace

std::ptrdiff_t first_closing_column(const Table& stopes) {
    return std::ranges::find(stopes.columns, "FAULTS", &Column::name) - stopes.columns.begin();
}

void add_order_and_period(Table& stopes, std::vector<double> order, std::vector<double> periods) {
    for (const char* name : {"ORDER", "PERIOD"}) free_the_name(stopes, name);
    stopes.columns.insert(stopes.columns.begin() + first_closing_column(stopes),
                          {number_column("ORDER", std::move(order)), number_column("PERIOD", std::move(periods))});
}

Table stope_table(const Design& design) {
    const Ledger& ledger = *design.ledger;
    const Site& site = ledger.site();
    const std::vector<PlacedStope>& stopes = ledger.layout.stopes;
    const std::vector<std::string> faults = faults_of_each(design);
    TableBuilder table("stopes", stopes.size());
    const auto add = [&](const std::string& name, const TableBuilder::Figure& figure) {
        table.add(name, [&](std::size_t n) { return tidy(figure(n)); });
    };
    std::vector<Column> shares;
    const auto add_contents = [&](const std::string& prefix, const Evaluation& evaluation) {
        const std::vector<Appraisal>& solids = evaluation.solids;
        add(prefix + "VALUE", [&](std::size_t n) { return solids[n].value; });
        add(prefix + "TONNES", [&](std::size_t n) { return solids[n].contents.tonnes; });
        add(prefix + "VOLUME", [&](std::size_t n) { return solids[n].contents.volume; });
        for (const ListedField& listed : ledger.listed) {
            const std::string name = prefix + listed.field->name;
            if (listed.grade) {
                table.add_grade(name, [&](std::size_t n) { return tidy(solids[n].grade(*listed.grade)); });
                continue;
            }
            MainValues main = main_values(site, evaluation, *listed.field);
            main.values.name = name;
            table.add_field(std::move(main.values));
            if (prefix.empty()) shares.push_back(number_column(name + "_SHARE", std::move(main.shares)));
        }
    };
    std::vector<Shape> shapes;
    shapes.reserve(stopes.size());
    std::vector<Shaping> shapings;  // of each framework
    for (int framework = 0; framework < std::ssize(ledger.own.to_own); ++framework)
        shapings.push_back(shape_rules_of(ledger.problem_for(framework).method()).shaping);
    for (std::size_t n = 0; n < stopes.size(); ++n)
        shapes.push_back(measure(ledger, n, shapings[stopes[n].framework].gradient.has_value()));
    const auto contents = [&](std::size_t n) -> const Contents& { return ledger.evaluation.solids[n].contents; };
    const auto limits = [&](std::size_t n) -> const StopeLimits& { return site.zones[stopes[n].zone].limits; };
    const auto number = [&](std::size_t n) { return 1.0 * ledger.number_of(n); };

    add("STOPE", number);
    add_contents("", ledger.evaluation);
    table.add_text("NAME", [&](std::size_t n) { return stopes[n].name; });
    if (site.zones.size() > 1) table.add_text("ZONE", [&](std::size_t n) { return site.zones[stopes[n].zone].name; });
    add("DENSITY", [&](std::size_t n) { return contents(n).tonnes / contents(n).volume; });
    for (int a = 0; a < 3; ++a)
        add(fmt::format("{}CENTRE", "XYZ"[a]), [&](std::size_t n) { return shapes[n].centre[a]; });
    for (int a = 0; a < 3; ++a)
        add(fmt::format("{}STOPE", "XYZ"[a]), [&](std::size_t n) { return shapes[n].floor_centre[a]; });
    add("SLENGTH", [&](std::size_t n) { return shapes[n].length; });
    add("SHEIGHT", [&](std::size_t n) { return shapes[n].height; });
    add("SAVGWID", [&](std::size_t n) { return contents(n).volume / shapes[n].length / shapes[n].height; });
    add("WASFRAC", [&](std::size_t n) { return std::round(contents(n).waste / contents(n).volume * 1e9) / 1e9 + 0.0; });
    add("CUTOFF", [&](std::size_t n) {
        return ledger.problem.rules().cutoff.grade.value_or(absent) +
               ledger.evaluation.solids[n].extra_cutoff / contents(n).tonnes;
    });
    add("HEADGRADE", [&](std::size_t n) {
        const Shaping& shaping = shapings[stopes[n].framework];
        if (stopes[n].is_drive && shaping.drives->head_grade) return *shaping.drives->head_grade;
        const double from_field = limits(n).overrides_field ? 0 : contents(n).extra_head_grade / contents(n).tonnes;
        return limits(n).head_grade.value_or(absent) + from_field;
    });
    add("LEVELID", [&](std::size_t n) { return stopes[n].level; });
    add("QUAD", [&](std::size_t n) { return stopes[n].section; });
    add("PASSTYPE", [&](std::size_t n) { return stopes[n].is_drive ? 3 : stopes[n].is_part ? 2 : 1; });
    std::map<std::array<int, 3>, int> in_tube;
    add("PASSSEQ", [&](std::size_t n) { return ++in_tube[{stopes[n].framework, stopes[n].level, stopes[n].section}]; });
    add("ISFARHW", [&](std::size_t n) { return shapes[n].far_wall_hangs ? 1 : 0; });
    for (const char* name : {"STOPENUM", "GROUP", "SURFACE"}) add(name, number);
    add("PASSNUM", [](std::size_t) { return 1; });
    add("RESULT", [&](std::size_t n) { return faults[n].empty() ? 1 : 0; });
    table.add_text("BINDESC", [](std::size_t) { return "DILUTED_TOTAL"; });
    const auto loses = [](const PlacedZone& zone) { return zone.limits.mining_recovery != 1; };
    const bool delivers_other_grades = ledger.has_outside_dilution() || ledger.by_headings;
    if (delivers_other_grades || std::ranges::any_of(site.zones, loses))
        add("RTONNES", [&](std::size_t n) { return ledger.feed_of(n).tonnes; });
    if (ledger.has_skins()) add_contents("U_", ledger.undiluted);
    table.add_text("FAULTS", [&](std::size_t n) { return faults[n]; });
    add_boxes(ledger, table);
    for (std::size_t field = 0; field < ledger.fields.size() && delivers_other_grades; ++field)
        table.add_grade("R_" + ledger.fields[field]->name,
                        [&](std::size_t n) { return tidy(ledger.feed_of(n).grades[field]); });
    if (site.fill_per_area > 0) add("FILL", [&](std::size_t n) { return ledger.evaluation.solids[n].fill_tonnes; });
    for (Column& column : shares) table.add_field(std::move(column));
    if (makes_separate_stopes(ledger.problem.method()))
        table.add_all("SHR_HW SHR_FW SHR_BACK SHR_ENDS STRUEWID", [&](std::size_t n) {
            const Spans& spans = ledger.spans[n];
            std::vector figures{spans.hangingwall, spans.footwall, spans.back, spans.ends, spans.true_width};
            for (double& figure : figures) figure = std::round(figure * 1e4) / 1e4;
            return figures;
        });
    if (ledger.by_headings) {
        add("HEADTONS", [&](std::size_t n) { return ledger.in_headings[n].contents.tonnes; });
        add("NETVALUE", [&](std::size_t n) { return ledger.left_by_headings(n).value; });
    }
    if (has_table_of_methods(ledger.problem))
        table.add_text("METHOD", [&](std::size_t n) { return method_name_of(ledger.problem, stopes[n].zone); });
    if (std::ranges::count(site.zones, Stope::Stage::primary, &PlacedZone::stage) > 0) {
        constexpr std::array stages{"", "primary", "secondary"};
        table.add_text("STAGE", [&](std::size_t n) { return stages[static_cast<int>(design.stopes[n].stage)]; });
    }
    if (site.rock.simulation_count() > 0) table.add(number_column("CONFIDENCE", confidence_of_each(ledger, shapings)));
    return table.finish();
}

}  // namespace stopewright
