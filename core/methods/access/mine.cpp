#include "core/methods/access/mine.h"

#include <map>
#include <numeric>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/topology.h"

namespace stopewright::access {
namespace {

double area_of(std::span<const Vec3> ring) {
    double twice = 0;
    for (std::size_t n = 2; n < ring.size(); ++n) twice += cross(ring[n - 1] - ring[0], ring[n] - ring[0]).z;
    return std::abs(twice) / 2;
}

// That of the largest face which looks down (`way` -1) or up, if it slopes only along strike as a graded level does.
double slope_of(const Mesh& solid, double way, double gradient) {
    Vec3 largest;
    for (const Triangle& triangle : solid.triangles) {
        const auto [a, b, c] = solid.corners(triangle);
        const Vec3 normal = cross(b - a, c - a);
        if (way * normal.z > std::max(way * largest.z, 0.95 * length(normal))) largest = normal;
    }
    if (largest.z == 0 || std::abs(largest.y / largest.z) > 1e-3) return 0;
    const double slope = -largest.x / largest.z;
    return std::abs(slope) < 1e-5 || std::abs(slope) > gradient ? 0 : slope;
}

// The outline `inset` within the floor or back; or a little further in, where a pointed solid is too small for a
// heading.
Target target_of(const Mine& mine, int number, bool is_back, double inset) {
    const Access& rules = mine.rules;
    const Void& stope = mine.stopes[number];
    constexpr double just_inside = 0.02;
    Target target{number, is_back, {stope.strike}};
    Mesh solid = stope.bare;
    for (Vec3& point : solid.points) point = target.strike.local(point);
    const double way = is_back ? 1 : -1, middle = bounds(solid.points).centre().x;
    target.slope = slope_of(solid, way, rules.decline.gradient);
    for (Vec3& point : solid.points) point.z -= target.slope * (point.x - middle);
    const Box box = bounds(solid.points);
    double z = 0;
    for (const double depth : {inset, inset + mine.metre, inset + 2 * mine.metre}) {
        const double here = (is_back ? box.high.z : box.low.z) - way * std::min(depth, box.size().z / 2);
        for (std::vector<Vec3>& ring : section(solid, here - way * std::min(just_inside, box.size().z / 4)))
            if (target.outline.empty() || area_of(ring) > 1.2 * area_of(target.outline))
                std::tie(target.outline, z) = std::pair(std::move(ring), here);
        if (area_of(target.outline) >= std::pow(rules.drives.profile.width, 2)) break;
    }
    if (target.outline.empty()) std::tie(target.outline, z) = std::pair(std::vector{box.centre()}, box.centre().z);
    target.box = bounds(target.outline);
    target.box.low.z = target.box.high.z = z + target.slope * (target.box.centre().x - middle);
    return target;
}

Mesh all_of(std::span<const Void> stopes) {
    Mesh all;
    for (const Void& stope : stopes) all.append(stope.solid);
    return all;
}

template <class Joins>
std::vector<Targets> groups_of(const Targets& targets, const std::vector<Box>& boxes, double reach, Joins&& joins) {
    const BoxIndex index(boxes);
    DisjointSets sets(targets.size());
    for (int n = 0; n < std::ssize(targets); ++n)
        index.near(boxes[n].grown(reach), [&](int other) {
            if (other < n && joins(targets[n], targets[other])) sets.join(n, other);
        });
    std::map<int, Targets> by_set;
    for (int n = 0; n < std::ssize(targets); ++n) by_set[sets.find(n)].push_back(targets[n]);
    std::vector<Targets> groups;
    for (auto& entry : by_set) groups.push_back(std::move(entry.second));
    return groups;
}

// How far the second lies above the first, midway between them.
double rise_between(const Target& one, const Target& other) {
    const double between = (one.box.centre().x + other.box.centre().x) / 2;
    return other.elevation(between) - one.elevation(between);
}

std::vector<Targets> groups_on_one_level(const Mine& mine, const Targets& targets) {
    std::vector<Box> boxes;
    for (const int n : targets) boxes.push_back(mine.targets[n].box);
    return groups_of(targets, boxes, mine.gap(), [&](int a, int b) {
        return std::abs(rise_between(mine.targets[a], mine.targets[b])) <= mine.same_level();
    });
}

// The backs on which a heading would stand in a sill, or too near beneath the headings of the next floor. A level is
// decided as a whole, since two drives a heading's height apart could not be built. Where it also has floors, those
// need their headings anyway, so only a back with a stope in the way straight above it is taken.
std::vector<bool> backs_under_sills(const Mine& mine, const Sills& sills) {
    const double height = mine.rules.drives.profile.height;
    const double headroom = height + std::max(sills.thickness, heading_pillar(mine.rules));
    std::vector<bool> is_under(mine.targets.size());
    Targets all(mine.targets.size());
    std::iota(all.begin(), all.end(), 0);
    for (const Targets& body : bodies_of(mine, all)) {
        std::vector<Box> boxes;
        for (const int n : body) boxes.push_back(mine.targets[n].box);
        const BoxIndex index(boxes);
        const auto has_sill_over = [&](const Target& back, double aside) {
            const double middle = back.box.low.z + height / 2;
            bool is_found =
                std::ranges::any_of(sills.stated, [&](Range sill) { return sill.min < middle && middle < sill.max; });
            const Vec3 reach{aside, aside, headroom + mine.rules.decline.gradient * (back.box.size().x + aside)};
            index.near({back.box.low - reach, back.box.high + reach}, [&](int n) {
                const Target& floor = mine.targets[body[n]];
                const double rise = rise_between(back, floor);
                if (!floor.is_back && rise > height / 2 && rise < headroom) is_found = true;
            });
            return is_found;
        };
        for (const Targets& level : groups_on_one_level(mine, body)) {
            const auto is_back = [&](int n) { return mine.targets[n].is_back; };
            const bool is_whole_level = std::ranges::all_of(level, is_back) && std::ranges::any_of(level, [&](int n) {
                                            return has_sill_over(mine.targets[n], mine.width());
                                        });
            for (const int n : level)
                is_under[n] = is_back(n) && (is_whole_level || has_sill_over(mine.targets[n], -0.01));
        }
    }
    return is_under;
}

// Whether two floors or backs near each other are neither level nor far enough apart for the pillar between headings.
bool has_crowded_floors(const Mine& mine) {
    const double least = greatest_step_in_floor(mine.rules),
                 most = mine.rules.drives.profile.height + heading_pillar(mine.rules);
    std::vector<Box> boxes;
    for (const Target& target : mine.targets)
        boxes.push_back(Box{target.centre(), target.centre()}.grown(target.box.size().x / 2));
    const BoxIndex index(boxes);
    bool is_crowded = false;
    for (std::size_t own = 0; own < boxes.size() && !is_crowded; ++own) {
        index.near(boxes[own].grown(2 * most), [&](int other) {
            const double rise = rise_between(mine.targets[own], mine.targets[other]);
            is_crowded = is_crowded || (rise > least && rise < most);
        });
    }
    return is_crowded;
}

// The fewest lines that pass through them all, each midway in the room that its targets leave it.
std::vector<Section> sections_of(const Mine& mine, Targets targets) {
    const auto middle = [&](int n) { return mine.targets[n].middle(mine.width()); };
    std::ranges::stable_sort(targets, {}, [&](int n) { return middle(n).high; });
    std::vector<Section> sections;
    std::vector<Interval> rooms;
    for (const int n : targets) {
        if (rooms.empty() || middle(n).low > rooms.back().high + 1e-6) {
            sections.emplace_back();
            rooms.push_back(middle(n));
        }
        rooms.back().low = std::max(rooms.back().low, middle(n).low);
        sections.back().x = (rooms.back().low + rooms.back().high) / 2;
        sections.back().targets.push_back(n);
    }
    return sections;
}

// Gives each section an elevation, and moves to `rest` the targets that are not at it.
Level level_of(const Mine& mine, const Targets& targets, Targets& rest) {
    Level level;
    for (Section& section : sections_of(mine, targets)) {
        const auto elevation = [&](int n) { return mine.targets[n].elevation(section.x); };
        const Target& first = mine.targets[section.targets[0]];
        section.z = first.elevation(section.x);
        if (!level.sections.empty()) {
            const Section& last = level.sections.back();
            const double most = first.slope == 0 ? 0 : 0.99 * mine.rules.decline.gradient * (section.x - last.x);
            section.z = std::clamp(section.z, last.z - most, last.z + most);
        }
        const auto is_off = [&](int n) { return std::abs(elevation(n) - section.z) > mine.same_level(); };
        std::ranges::copy_if(section.targets, std::back_inserter(rest), is_off);
        std::erase_if(section.targets, is_off);
        if (!section.targets.empty()) level.sections.push_back(std::move(section));
    }
    return level;
}

}  // namespace

Interval Target::across(double x) const {
    std::vector<double> edges;
    for (std::size_t n = 0; n < outline.size(); ++n) {
        const Vec3 a = outline[n], b = outline[(n + 1) % outline.size()];
        if ((a.x <= x) != (b.x <= x)) edges.push_back(std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x)));
    }
    if (edges.empty()) return {box.centre().y, box.centre().y};
    std::ranges::sort(edges);
    Interval widest{edges[0], edges[1]};
    for (std::size_t n = 2; n < edges.size(); n += 2)
        if (edges[n + 1] - edges[n] > widest.high - widest.low) widest = {edges[n], edges[n + 1]};
    return widest;
}

Interval Target::middle(double width) const {
    const double half = std::max(0.0, box.size().x - width) / 2;
    return {box.centre().x - half, box.centre().x + half};
}

Vec3 Target::centre() const {
    const Interval there = across(box.centre().x);
    return strike.world({box.centre().x, (there.low + there.high) / 2, box.low.z});
}

Mine::Mine(const Access& given, const Surroundings& around, const MineAxes& axes, const Sills& sills,
           std::vector<Void> voids)
    : rules(given), metre(around.metre), stopes(std::move(voids)), ground(given, around, axes, all_of(stopes)) {
    const auto height_of = [&](int stope) { return bounds(stopes[stope].bare.points).size().z; };
    for (int stope = 0; stope < std::ssize(stopes); ++stope) {
        if (!stopes[stope].needs_access || stopes[stope].district >= 0) continue;
        targets.push_back(target_of(*this, stope, false, 0));
        if (needs_back_reached(rules, height_of(stope))) targets.push_back(target_of(*this, stope, true, 0));
    }
    // Under ground that must stay, the heading lies within the stope's top instead of over it.
    const std::vector<bool> is_under_sill = backs_under_sills(*this, sills);
    std::vector<Target> placed;
    for (std::size_t n = 0; n < targets.size(); ++n) {
        const Target& target = targets[n];
        if (!target.is_back || (!is_under_sill[n] && ground.is_free(target.centre(), Kind::crosscut))) {
            placed.push_back(target);
        } else if (has_room_for_two_headings(rules, height_of(target.stope))) {
            placed.push_back(target_of(*this, target.stope, true, rules.drives.profile.height));
        }
    }
    targets = std::move(placed);
    ground.headings.has_crowded_floors = has_crowded_floors(*this);

    // Lifts and rooms come last, since they have no levels of their own.
    for (int stope = 0; stope < std::ssize(stopes); ++stope)
        if (stopes[stope].needs_access && stopes[stope].district >= 0)
            targets.push_back(target_of(*this, stope, false, 0));
}

std::vector<Targets> bodies_of(const Mine& mine, const Targets& targets) {
    std::vector<Box> boxes;
    for (const int n : targets) boxes.push_back(bounds(mine.stopes[mine.targets[n].stope].solid.points));
    return groups_of(targets, boxes, mine.gap(),
                     [&](int a, int b) { return mine.targets[a].strike.along == mine.targets[b].strike.along; });
}

// By least squares, how the body moves across strike as it rises, apart from how it does along strike.
int footwall_side(const Mine& mine, const Targets& body) {
    constexpr double upright = 0.05;  // about 3 degrees
    std::vector<Vec3> points;
    for (const int n : body) {
        const Target& target = mine.targets[n];
        if (target.is_back) continue;
        for (const Vec3& point : mine.stopes[target.stope].bare.points) points.push_back(target.strike.local(point));
    }
    if (points.empty()) return 0;
    Vec3 mean, by_x, by_z;
    for (const Vec3& point : points) mean += (point - points[0]) * (1.0 / static_cast<double>(points.size()));
    for (const Vec3& point : points) {
        const Vec3 away = point - points[0] - mean;
        by_x += away * away.x;
        by_z += away * away.z;
    }
    const double lean = (by_z.y * by_x.x - by_x.y * by_x.z) / (by_z.z * by_x.x - by_x.z * by_x.z);
    if (!(std::abs(lean) > upright)) return 0;
    return lean > 0 ? 1 : -1;
}

double Level::elevation(double x) const {
    const auto next = std::ranges::lower_bound(sections, x, {}, &Section::x);
    if (next == sections.begin()) return next->z;
    const Section& before = *(next - 1);
    return next == sections.end() ? before.z : std::lerp(before.z, next->z, (x - before.x) / (next->x - before.x));
}

std::vector<Level> levels_of(const Mine& mine, Targets body) {
    std::vector<Level> levels;
    while (!body.empty()) {
        Targets rest;
        for (const Targets& group : groups_on_one_level(mine, body)) levels.push_back(level_of(mine, group, rest));
        body = std::move(rest);
    }
    return levels;
}

}  // namespace stopewright::access
