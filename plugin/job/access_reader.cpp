#include "plugin/job/access_reader.h"

#include "core/foundation/base/text.h"
#include "core/problem/access_rules.h"
#include "importers/shapes/shapes.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/rules_reader.h"

namespace stopewright {
namespace {

// The enum's members are in the order of these words.
template <class Choice>
Choice one_of(const Setting& given, std::string_view choices) {
    const auto all = words(choices);
    return static_cast<Choice>(std::ranges::find(all, given.text) - all.begin());
}

HeadingProfile profile_of(const Setting& given) { return {given.items[0].number(), given.items[1].number()}; }

DeclineRules decline_of(const Setting& given) {
    DeclineRules decline{given["gradient"].number(), given["radius"].number(),     given["standoff"].number(),
                         given["landing"].number(),  profile_of(given["profile"]), given["cost_per_metre"].number()};
    for (const Setting& point : given["through"].items) decline.through.push_back(world_point(point.triple()));
    return decline;
}

DriveRules drives_of(const Setting& given) {
    return {one_of<DriveRules::Style>(given["style"], "transverse longitudinal cheaper"),
            one_of<DriveRules::Side>(given["side"], "footwall hangingwall cheaper"),
            given["standoff"].number(),
            profile_of(given["profile"]),
            given["cost_per_metre"].number(),
            given["enter"].maybe_number(),
            given["drilled_from_below"].flag(),
            given["cross_exclusions"] ? std::optional(given["cross_exclusions"].flag()) : std::nullopt,
            given["attack_ramp_cost_per_metre"].maybe_number()};
}

std::optional<Stubs> stubs_of(const Setting& given) {
    if (!given) return std::nullopt;
    return Stubs{given["length"].number(), given["spacing"].number()};
}

ServiceRaise raise_of(const Setting& given) {
    ServiceRaise raise{one_of<ServiceRaise::Use>(given["use"], "ventilation ore_pass escapeway"),
                       given["diameter"].number(), given["cost_per_metre"].number()};
    if (given["at"]) raise.at = {given["at"].items[0].number(), given["at"].items[1].number()};
    raise.has_ladderway = given["ladderway"].flag();
    raise.detour = given["detour"].maybe_number();
    return raise;
}

void note(const Shapes& shapes, std::vector<Path>& files, Warnings& warnings) {
    std::ranges::copy(shapes.files, std::back_inserter(files));
    std::ranges::copy(shapes.warnings, std::back_inserter(warnings));
}

void add_lines(const Setting& given, const Shapes& shapes, Access& access, Warnings& warnings) {
    std::size_t points = 0;
    for (const Polyline& string : shapes.strings) {
        if (length(bounds(string.points).size()) < 0.01) {
            ++points;
            continue;
        }
        CentreLine line{
            .name = fmt::format("{} of {}", string.name.empty() ? fmt::format("string {}", string.number) : string.name,
                                to_text(to_path(given["strings"].text).filename())),
            .is_mined = given["mined"].flag()};
        std::ranges::transform(string.points, std::back_inserter(line.points), world_point);
        if (given["kind"]) line.kind = one_of<HeadingKind>(given["kind"], "decline access drive crosscut ore_drive");
        access.lines.push_back(std::move(line));
    }
    if (points == shapes.strings.size()) given["strings"].fail("it holds no line; check the file, and the element");
    if (points > 0)
        warnings.push_back(fmt::format("{}: {} strings of {} are single points, and are passed over", given.place,
                                       points, given["strings"].text));
}

}  // namespace

std::optional<Access> read_access(const Job& job, std::vector<Path>& files, Warnings& warnings) {
    const Setting& given = job["access"];
    if (!given) return std::nullopt;
    Access access{.portal_bearing = given["portal_bearing"].maybe_number(),
                  .join_within = given["join_within"].maybe_number(),
                  .decline = decline_of(given["decline"]),
                  .drives = drives_of(given["drives"]),
                  .cover = given["cover"].number(),
                  .haulage_cost = given["haulage_cost"].number(),
                  .leave_out_unpaying = given["leave_out_unpaying"].flag(),
                  .feedback = given["feedback"].flag(),
                  .pillar = given["pillar"].maybe_number(),
                  .is_unfilled = has_schedule_without_fill(job),
                  .stockpile_bays = stubs_of(given["stockpile_bays"]),
                  .sumps = stubs_of(given["sumps"])};
    if (given["portal"]) access.portal = world_point(given["portal"].triple());
    if (const Setting& ore = given["ore"]) access.ore = {ore["cutoff"].maybe_number(), ore["field"].text};
    for (const Setting& raise : given["raises"].items) access.raises.push_back(raise_of(raise));
    for (const Setting& lines : given["lines"].items) {
        const Shapes shapes = read_strings(job.path_in(lines["strings"]), lines["element"].text, job.site);
        note(shapes, files, warnings);
        add_lines(lines, shapes, access, warnings);
    }
    std::vector<Region> rods;  // last, so that the others keep their numbers in messages
    for (const Setting& region : given["avoid"].items) {
        std::vector<Region> regions = read_barrier(job, region, files, warnings);
        access.avoid.push_back(std::move(regions[0]));
        rods.insert(rods.end(), regions.begin() + 1, regions.end());
    }
    access.avoid.insert(access.avoid.end(), rods.begin(), rods.end());
    if (const Setting& surface = given["surface"]) {
        const Shapes shapes = read_wireframes(job.path_in(surface["file"]), surface["element"].text, job.site);
        note(shapes, files, warnings);
        for (const Wireframe& wireframe : shapes.wireframes) access.surface.push_back(world_mesh(wireframe.mesh));
    }
    for (const char* part : {"decline", "drives"})
        if (given[part]["cost_per_metre"].is_default)
            warnings.push_back(
                fmt::format("{}: access.{} has no cost_per_metre, so those headings cost nothing", given.place, part));
    job.locating([&] { validate(access); });
    return access;
}

}  // namespace stopewright
