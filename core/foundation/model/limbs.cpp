// A facet's bearing is doubled, so that the two walls of a lode agree, and added up as a vector. The length of that sum
// is the area that has one strike. The best cut is the straight line in plan that adds the most to it.
#include "core/foundation/model/limbs.h"

#include <complex>

namespace stopewright {
namespace {

constexpr int directions = 36, strips = 200;
constexpr double least_gain = 0.06;  // of the walls' area
constexpr double least_turn = 20;    // degrees between two strikes: walls follow less than this within one framework
constexpr double least_ore = 0.08;   // of all, on each side of a cut

struct Walls {
    std::complex<double> strike, facing;
    double area = 0;

    void add(const Facet& facet) {
        const std::complex<double> level(facet.normal.x, facet.normal.y);
        strike += level * level / length(facet.normal);
        facing += level;
        area += std::norm(level) / length(facet.normal);
    }

    // Walls come in pairs that face opposite ways. What does not is the end of the body, whose other side is the cut.
    std::complex<double> paired() const {
        return std::abs(facing) > 0 ? strike - facing * facing / std::abs(facing) : strike;
    }
};

// A row of ore, and its share of all their volume.
struct Lump {
    Vec3 point;
    double share = 0;
};

struct Cut {
    Vec3 normal;
    double at = 0, score = 0;

    double past(Vec3 point) const { return dot(normal, point) - at; }
};

// Of cuts that gain alike, that which passes farthest from the ore wins.
void try_cuts_square_to(Vec3 normal, std::span<const Facet> facets, std::span<const Lump> ore, double whole_area,
                        Cut& best) {
    const auto depth = [&](const Facet& facet) { return dot(normal, facet.point); };
    const double first = depth(std::ranges::min(facets, {}, depth)),
                 pitch = (depth(std::ranges::max(facets, {}, depth)) - first) / (strips - 1);
    if (!(pitch > 0)) return;
    std::array<Walls, strips> in_strip{};
    Walls all;
    for (const Facet& facet : facets) {
        in_strip[static_cast<int>((depth(facet) - first) / pitch)].add(facet);
        all.add(facet);
    }
    std::array<double, strips> ore_in_strip{};
    double all_ore = 0, ore_before = 0;
    for (const Lump& lump : ore) {
        ore_in_strip[static_cast<int>(std::clamp((dot(normal, lump.point) - first) / pitch, 0.0, strips - 1.0))] +=
            lump.share;
        all_ore += lump.share;
    }
    Walls before;
    for (int strip = 1; strip < strips; ++strip) {
        before.strike += in_strip[strip - 1].strike;
        before.facing += in_strip[strip - 1].facing;
        const Walls after{all.strike - before.strike, all.facing - before.facing};
        const double gain = std::abs(before.strike) + std::abs(after.strike) - std::abs(all.strike),
                     turn = degrees(std::abs(std::arg(before.paired() * std::conj(after.paired())))) / 2;
        ore_before += ore_in_strip[strip - 1];
        if (gain < least_gain * whole_area || turn < least_turn ||
            std::min(ore_before, all_ore - ore_before) < least_ore)
            continue;
        double crossed = 0;
        for (int other = 0; other < strips; ++other)
            crossed += in_strip[other].area / (1 + std::pow(other + 0.5 - strip, 2));
        const double score = gain - std::min(gain / 2, crossed / 2);
        if (score > best.score) best = {normal, first + strip * pitch, score};
    }
}

void divide(const Polygon& outline, std::vector<Facet> facets, std::span<const Lump> ore, double whole_area,
            int cuts_left, std::vector<Polygon>& limbs) {
    Cut best;
    for (int n = 0; n < directions && cuts_left > 0 && !facets.empty(); ++n) {
        const double angle = radians(180.0 * n / directions);
        try_cuts_square_to({std::cos(angle), std::sin(angle), 0}, facets, ore, whole_area, best);
    }
    if (best.score == 0) return limbs.push_back(outline);
    for (const double side : {-1, 1}) {
        Polygon part = outline;
        part.keep_where([&](Vec3 point) { return side * best.past(point); });
        std::vector<Facet> own;
        std::ranges::copy_if(facets, std::back_inserter(own),
                             [&](const Facet& facet) { return side * best.past(facet.point) > 0; });
        std::vector<Lump> own_ore;
        std::ranges::copy_if(ore, std::back_inserter(own_ore),
                             [&](const Lump& lump) { return side * best.past(lump.point) > 0; });
        if (part.count >= 3) divide(part, std::move(own), own_ore, whole_area, cuts_left - 1, limbs);
    }
}

}  // namespace

std::vector<Polygon> limbs_of(const BlockModel& model, std::span<const std::uint32_t> ore) {
    const Box plan = model.placement.bounds(model.frame).grown(1);
    std::vector<Facet> facets = surface_of(model, ore);
    Walls all;
    for (const Facet& facet : facets) all.add(facet);
    double volume = 0;
    for (const std::uint32_t row : ore) volume += model.blocks[row].volume();
    std::vector<Lump> lumps;
    for (const std::uint32_t row : ore)
        lumps.push_back({model.placement(model.blocks[row].centre()), model.blocks[row].volume() / volume});
    std::vector<Polygon> limbs;
    divide({{plan.corner(0), plan.corner(1), plan.corner(3), plan.corner(2)}, 4}, std::move(facets), lumps, all.area, 2,
           limbs);
    return limbs;
}

}  // namespace stopewright
