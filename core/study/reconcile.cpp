#include "core/study/reconcile.h"

#include <map>
#include <numeric>
#include <tuple>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/distance.h"
#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

enum Side { hangingwall, footwall, ends, back, floor_side, side_count };
using BySide = std::array<double, side_count>;

struct Group {
    std::vector<int> surveys, designs;
    Mesh survey, design;
    Amount surveyed, designed, over, under;
    BySide areas{}, overbreak{};
};

// The smaller is cut against the larger's index.
double shared_volume(const Mesh& first, const Mesh& second) {
    const bool is_first_smaller = first.triangles.size() < second.triangles.size();
    const Mesh &small = is_first_smaller ? first : second, &large = is_first_smaller ? second : first;
    const Box box = common(bounds(small.points), bounds(large.points));
    if (box.empty()) return 0;
    // In columns, so that each triangle meets only those over and under it.
    const int count =
        static_cast<int>(std::clamp(std::sqrt(static_cast<double>(large.triangles.size())) / 6, 1.0, 40.0));
    const Lattice columns{{even_planes(box.low.x, box.high.x, count),
                           even_planes(box.low.y, box.high.y, count),
                           {box.low.z, box.high.z}}};
    const Clipper clipper(large);
    double sum = 0;
    for_each_cell({{}, columns.shape()}, [&](Cell c) { sum += clipper.shared_with(small, columns.box(c)); });
    return sum;
}

std::vector<Group> groups_of(const std::vector<PlacedStope>& surveys, const std::vector<PlacedStope>& designs) {
    constexpr double least_share = 0.05;  // of the smaller: less is a neighbour's overbreak
    const std::size_t count = surveys.size();
    std::vector<std::vector<double>> shared(count, std::vector<double>(designs.size()));
    in_parallel(count, [&](std::size_t s) {
        for (std::size_t d = 0; d < designs.size(); ++d)
            shared[s][d] = shared_volume(surveys[s].solid, designs[d].solid);
    });
    std::vector<std::pair<double, std::size_t>> partners(count + designs.size());
    for (std::size_t s = 0; s < count; ++s) {
        for (std::size_t d = 0; d < designs.size(); ++d) {
            if (shared[s][d] == 0 ||
                shared[s][d] < least_share * std::min(bulk(surveys[s].solid).volume, bulk(designs[d].solid).volume))
                continue;
            partners[s] = std::max(partners[s], {shared[s][d], count + d});
            // A design that a neighbour's survey only breaks into was not mined by it.
            if (shared[s][d] > bulk(designs[d].solid).volume / 2) partners[count + d] = {shared[s][d], s};
        }
    }
    DisjointSets sets(partners.size());
    for (std::size_t n = 0; n < partners.size(); ++n)
        if (partners[n].first > 0) sets.join(n, partners[n].second);
    std::map<int, Group> by_first;
    for (std::size_t n = 0; n < partners.size(); ++n) {
        Group& group = by_first[sets.find(n)];
        (n < count ? group.surveys : group.designs).push_back(static_cast<int>(n < count ? n : n - count));
        (n < count ? group.survey : group.design).append(n < count ? surveys[n].solid : designs[n - count].solid);
    }
    std::vector<Group> groups;
    for (auto& entry : by_first) groups.push_back(std::move(entry.second));
    return groups;
}

// Rock in two of them would count twice.
void refuse_overlaps(const std::vector<PlacedStope>& all, const std::vector<int>& group, const char* kind) {
    constexpr double rounding = 1e-3;  // of the smaller
    for (std::size_t n = 0; n < group.size(); ++n) {
        for (std::size_t m = 0; m < n; ++m) {
            const PlacedStope &one = all[group[m]], &other = all[group[n]];
            if (const double shared = shared_volume(one.solid, other.solid);
                shared > rounding * std::min(bulk(one.solid).volume, bulk(other.solid).volume))
                throw InputError(
                    "--against: the {} {} and {} share a volume of {}, which would count twice; join them into one "
                    "solid in the host, or keep only one",
                    kind, one.name, other.name, grouped(shared));
        }
    }
}

Amount amount_in(const Ledger& ledger, const std::vector<int>& solids) {
    Amount sum;
    for (const int n : solids) {
        const Appraisal& found = ledger.evaluation.solids[n];
        sum.add({found.contents.volume, found.contents.tonnes, found.graded});
    }
    return sum;
}

// `rows` are all that both reach.
Amount in_both(const Ledger& ledger, const Group& group, const Rows& rows) {
    const Site& site = ledger.site();
    const RowClipper survey(group.survey, site.model_to_framework), design(group.design, site.model_to_framework);
    const bool is_design_smaller = group.design.triangles.size() < group.survey.triangles.size();
    std::vector<double> volumes(rows.size());
    in_parallel(rows.size(), [&](std::size_t n) {
        const ModelBox block = site.block(rows[n]);
        const double surveyed = survey.inside(block).volume, designed = design.inside(block).volume;
        const bool is_plain =
            std::min(surveyed, designed) == 0 || std::max(surveyed, designed) > block.volume() * (1 - 1e-12);
        volumes[n] = is_plain            ? std::min(surveyed, designed)
                     : is_design_smaller ? design.shared_with(survey, block)
                                         : survey.shared_with(design, block);
    });
    Amount sum;
    for (std::size_t n = 0; n < rows.size(); ++n) sum.add(amount_of(site, ledger.fields, rows[n], volumes[n]));
    sum.add(amount_of(site, ledger.fields, Rock::missing, shared_volume(group.survey, group.design) - sum.volume));
    return sum;
}

Side side_of(Vec3 normal, Directions axes, bool far_hangs) {
    constexpr double flat = 0.866;  // within 30 degrees of level
    if (axes.across != 2 && std::abs(normal.z) > flat * length(normal)) return normal.z > 0 ? back : floor_side;
    if (std::abs(normal[axes.strike]) > std::abs(normal[axes.across]) ||
        (axes.across == 2 && std::abs(normal[axes.up]) > std::abs(normal.z)))
        return ends;
    return (normal[axes.across] > 0) == far_hangs ? hangingwall : footwall;
}

// The overbreak of each small cell goes to the side of the design that is nearest, and is scaled to the exact total.
void share_among_sides(const Ledger& ledger, Group& group) {
    constexpr double cells = 60'000, least_wall_tilt = 0.1;
    const Mesh& design = group.design;
    const Directions axes = ledger.axes;
    std::vector<Vec3> normals;
    double lean = 0;
    for (const Triangle& triangle : design.triangles) {
        const auto [a, b, c] = design.corners(triangle);
        const Vec3 normal = normals.emplace_back(cross(b - a, c - a) * 0.5);
        if (std::abs(normal[axes.across]) > least_wall_tilt * length(normal))
            lean += normal[axes.across] > 0 ? normal.z : -normal.z;
    }
    const bool far_hangs = std::abs(lean) < 1e-6 * area(design) ? ledger.site().skins.hangingwall_is_far : lean > 0;
    const Clipper in_survey(group.survey), in_design(design);
    const Box box = in_survey.bounds();
    const double pitch = std::cbrt(box.volume() / cells);
    std::vector<Side> sides;
    std::vector<Triangle> faces;
    std::vector<Box> boxes;
    for (std::size_t n = 0; n < normals.size(); ++n) {
        const auto corners = design.corners(design.triangles[n]);
        if (length(normals[n]) == 0) continue;
        // A face between two designs of the group is no wall.
        const Vec3 outside =
            (corners[0] + corners[1] + corners[2]) * (1.0 / 3) + normals[n] * (0.02 / length(normals[n]));
        if (group.designs.size() > 1 && in_design.inside(Box{outside, outside}.grown(0.005)).volume > 5e-7) continue;
        group.areas[sides.emplace_back(side_of(normals[n], axes, far_hangs || axes.across == 2))] += length(normals[n]);
        faces.push_back(design.triangles[n]);
        boxes.push_back(bounds(corners));
    }
    const BoxIndex index(boxes);
    Lattice lattice;
    for (int a = 0; a < 3; ++a)
        lattice.planes[a] = even_planes(box.low[a], box.high[a], static_cast<int>(std::ceil(box.size()[a] / pitch)));
    std::vector<BySide> slabs(lattice.shape()[0]);
    in_parallel(slabs.size(), [&](std::size_t x) {
        for_each_cell({{static_cast<int>(x), 0, 0}, {static_cast<int>(x) + 1, lattice.shape()[1], lattice.shape()[2]}},
                      [&](Cell c) {
                          const Bulk surveyed = in_survey.inside(lattice.box(c)),
                                     designed = in_design.inside(lattice.box(c));
                          const Bulk over{surveyed.volume - designed.volume, surveyed.moment - designed.moment};
                          if (over.volume <= 1e-6 * lattice.box(c).volume() || faces.empty()) return;
                          const Vec3 middle = highest(lattice.box(c).low, lowest(lattice.box(c).high, over.centroid()));
                          const Box spot = Box{middle, middle}.grown(1e-6);
                          std::pair nearest(infinity, hangingwall);
                          for (double reach = pitch; nearest.first > reach / 2; reach *= 2)
                              index.near(spot.grown(reach), [&](int n) {
                                  nearest = std::min(nearest, {distance(spot, design.corners(faces[n])), sides[n]});
                              });
                          slabs[x][nearest.second] += over.volume;
                      });
    });
    for (const BySide& slab : slabs)
        for (int side = 0; side < side_count; ++side) group.overbreak[side] += slab[side];
    const double sum = std::accumulate(group.overbreak.begin(), group.overbreak.end(), 0.0);
    for (double& volume : group.overbreak) volume *= sum > 0 ? group.over.volume / sum : 0;
}

std::string names_of(const Ledger& ledger, const std::vector<int>& solids) {
    std::vector<std::string> names;
    for (const int n : solids) names.push_back(ledger.layout.stopes[n].name);
    return joined(names, "; ");
}

Table table_of(const Ledger& surveyed, const Ledger& designed, const std::vector<Group>& groups) {
    TableBuilder table("reconciliation", groups.size());
    table.add_text("SURVEY", [&](std::size_t n) { return names_of(surveyed, groups[n].surveys); });
    table.add_text("DESIGN", [&](std::size_t n) { return names_of(designed, groups[n].designs); });
    for (const auto& [prefix, part] : {std::pair("SURVEY_", &Group::surveyed),
                                       {"DESIGN_", &Group::designed},
                                       {"OVER_", &Group::over},
                                       {"UNDER_", &Group::under}}) {
        std::vector<Amount> amounts;
        for (const Group& group : groups) amounts.push_back(group.*part);
        add_amounts(table, surveyed, amounts, prefix);
    }
    const auto over_area = [](double volume, double area) { return area > 0 ? tidy(volume / area) : absent; };
    const auto area_of = [&](std::size_t n) {
        return std::accumulate(groups[n].areas.begin(), groups[n].areas.end(), 0.0);
    };
    table.add("AREA", [&](std::size_t n) { return area_of(n) > 0 ? tidy(area_of(n)) : absent; });
    table.add("ELOS", [&](std::size_t n) { return over_area(groups[n].over.volume, area_of(n)); });
    for (int side = 0; const char* name : {"ELOS_HW", "ELOS_FW", "ELOS_ENDS", "ELOS_BACK", "ELOS_FLOOR"}) {
        table.add(name, [&](std::size_t n) {
            return std::round(1e3 * over_area(groups[n].overbreak[side], groups[n].areas[side])) / 1e3;
        });
        ++side;
    }
    return table.finish();
}

}  // namespace

Table reconcile(const Ledger& surveyed, const Ledger& designed) {
    std::vector<Group> groups = groups_of(surveyed.layout.stopes, designed.layout.stopes);
    std::vector<Box> boxes;
    for (const Group& group : groups) boxes.push_back(common(bounds(group.survey.points), bounds(group.design.points)));
    const std::vector<Rows> rows = rows_in(surveyed.site(), boxes);
    for (std::size_t n = 0; n < groups.size(); ++n) {
        Group& group = groups[n];
        group.over = group.surveyed = amount_in(surveyed, group.surveys);
        group.under = group.designed = amount_in(designed, group.designs);
        if (group.surveys.empty() || group.designs.empty()) continue;
        refuse_overlaps(surveyed.layout.stopes, group.surveys, "surveys");
        refuse_overlaps(designed.layout.stopes, group.designs, "designs");
        const Amount both = in_both(surveyed, group, rows[n]);
        for (Amount* rest : {&group.over, &group.under}) {
            rest->add(both, -1);
            if (rest->volume < 1e-8 * both.volume) *rest = {};
        }
        share_among_sides(surveyed, group);
    }
    return table_of(surveyed, designed, groups);
}

}  // namespace stopewright
