#include <functional>
#include <map>

#include "core/design/design.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {
namespace {

struct Shape {
    Vec3 size, centre, floor_centre;
    bool far_wall_hangs = true;
};

Shape measure(const Site& site, const Mesh& solid, int across_axis) {
    const Box box = bounds(solid.points);
    Box floor, back;
    for (const Vec3& point : solid.points) (point.z < box.centre().z ? floor : back).add(point);
    Vec3 floor_centre = floor.centre();
    floor_centre.z = box.low.z;
    return {box.size(), in_world(site, bulk(solid).centroid()), in_world(site, floor_centre),
            back.centre()[across_axis] <= floor.centre()[across_axis]};
}

// Twelve digits drop the noise of the arithmetic and nothing else.
double tidy(double number) {
    return is_absent(number) ? number : to_number(fmt::format("{:.12g}", number)).value_or(number);
}

}  // namespace

Table stope_table(const Site& site, const Design& design, const DesignOptions& options) {
    const Layout& layout = design.layout;
    const std::vector<Stope>& stopes = layout.stopes;
    TableBuilder table("stopes", stopes.size());
    const auto add = [&](const std::string& name, const TableBuilder::Figure& figure) {
        table.add(name, [&](std::size_t n) { return tidy(figure(n)); });
    };
    const auto add_contents = [&](const std::string& prefix, const std::vector<Appraisal>& solids) {
        add(prefix + "VALUE", [&](std::size_t n) { return solids[n].value; });
        add(prefix + "TONNES", [&](std::size_t n) { return solids[n].contents.tonnes; });
        add(prefix + "VOLUME", [&](std::size_t n) { return solids[n].contents.volume; });
        for (std::size_t field = 0; field < design.fields.size(); ++field)
            table.add_grade(prefix + design.fields[field]->name,
                            [&](std::size_t n) { return tidy(solids[n].grade(field)); });
    };
    std::vector<Shape> shapes;
    shapes.reserve(stopes.size());
    for (const Stope& stope : stopes) shapes.push_back(measure(site, stope.solid, layout.across_axis));
    const auto contents = [&](std::size_t n) -> const Contents& { return design.evaluation.solids[n].contents; };
    const auto limits = [&](std::size_t n) -> const StopeLimits& { return site.zones[stopes[n].zone].limits; };
    const auto number = [](std::size_t n) { return static_cast<double>(n + 1); };

    add("STOPE", number);
    add_contents("", design.evaluation.solids);
    table.add_text("NAME", [&](std::size_t n) { return stopes[n].name; });
    if (site.zones.size() > 1) table.add_text("ZONE", [&](std::size_t n) { return site.zones[stopes[n].zone].name; });
    add("DENSITY", [&](std::size_t n) { return contents(n).tonnes / contents(n).volume; });
    for (int a = 0; a < 3; ++a)
        add(fmt::format("{}CENTRE", "XYZ"[a]), [&](std::size_t n) { return shapes[n].centre[a]; });
    for (int a = 0; a < 3; ++a)
        add(fmt::format("{}STOPE", "XYZ"[a]), [&](std::size_t n) { return shapes[n].floor_centre[a]; });
    const int up = 3 - layout.strike_axis - layout.across_axis;
    add("SLENGTH", [&](std::size_t n) { return shapes[n].size[layout.strike_axis]; });
    add("SHEIGHT", [&](std::size_t n) { return shapes[n].size[up]; });
    add("SAVGWID",
        [&](std::size_t n) { return contents(n).volume / shapes[n].size[layout.strike_axis] / shapes[n].size[up]; });
    add("WASFRAC", [&](std::size_t n) { return std::round(contents(n).waste / contents(n).volume * 1e9) / 1e9 + 0.0; });
    add("CUTOFF", [&](std::size_t) { return options.cutoff.value_or(absent); });
    add("HEADGRADE", [&](std::size_t n) { return limits(n).head_grade.value_or(absent); });
    add("LEVELID", [&](std::size_t n) { return stopes[n].level; });
    add("QUAD", [&](std::size_t n) { return stopes[n].section; });
    add("PASSTYPE", [&](std::size_t n) { return stopes[n].is_part ? 2 : 1; });
    std::map<std::pair<int, int>, int> in_tube;
    add("PASSSEQ", [&](std::size_t n) { return ++in_tube[{stopes[n].level, stopes[n].section}]; });
    add("ISFARHW", [&](std::size_t n) { return shapes[n].far_wall_hangs ? 1 : 0; });
    for (const char* name : {"STOPENUM", "GROUP", "SURFACE"}) add(name, number);
    for (const char* name : {"PASSNUM", "RESULT"}) add(name, [](std::size_t) { return 1; });
    table.add_text("BINDESC", [](std::size_t) { return "DILUTED_TOTAL"; });
    if (std::ranges::any_of(site.zones, [](const Zone& zone) { return zone.limits.mining_recovery != 1; }))
        add("RTONNES", [&](std::size_t n) { return contents(n).tonnes * limits(n).mining_recovery; });
    if (!design.undiluted_solids.empty()) add_contents("U_", design.undiluted.solids);

    return table.finish();
}

}  // namespace stopewright
