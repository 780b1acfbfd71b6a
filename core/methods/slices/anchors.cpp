#include "core/methods/slices/anchors.h"

namespace stopewright::slices {

std::vector<Anchor> anchors_of(const SliceRules& rules, const Face& face, std::span<const FixedSolid> fixed) {
    const Box rectangle{{face.u.low, face.v.low, 0}, {face.u.high, face.v.high, 0}};
    std::vector<Anchor> anchors;
    for (const FixedSolid& solid : fixed) {
        const std::optional<Seam> seam =
            solid.limits_steps ? seam_between(rules, rectangle, solid.outline->box()) : std::nullopt;
        if (!seam) continue;
        std::vector<double> places = places_along(*seam, *solid.outline, seam->there);
        for (const Band& band : std::span(face.bands).subspan(1))
            if (seam->way == 0 && band.v.low > seam->extent.low && band.v.low < seam->extent.high)
                places.push_back(band.v.low);

        Anchor anchor{.edge = 2 * seam->way + (seam->is_ahead ? 1 : 0), .max_step = rules.max_step[seam->way]};
        for (const double place : places) {
            const std::array here = seam->point(place, false), there = seam->point(place, true);
            if (const std::optional<Interval> walls = solid.outline->walls_at(there[0], there[1]))
                anchor.points.push_back({here[0], here[1], *walls});
        }
        if (!anchor.points.empty()) anchors.push_back(std::move(anchor));
    }
    return anchors;
}

double breach_of_anchors(const Face& face, const Wall& near, const Wall& far) {
    std::array<double, 4> to_meet{infinity, infinity, infinity, infinity}, to_part{};  // at each edge
    for (const Anchor& anchor : face.anchors) {
        double excess = 0;
        for (const auto& [u, v, theirs] : anchor.points) {
            const Interval own{face.wall_at(near, u, v), face.wall_at(far, u, v)};
            for (const double step : {own.low - theirs.low, own.high - theirs.high})
                excess += std::max(0.0, std::abs(step) - anchor.max_step);
            to_part[anchor.edge] += std::max(0.0, std::min(own.high - theirs.low, theirs.high - own.low));
        }
        to_meet[anchor.edge] = std::min(to_meet[anchor.edge], excess);
    }
    double sum = 0;
    for (int edge = 0; edge < 4; ++edge) sum += std::min(to_meet[edge], to_part[edge]);
    return sum;
}

}  // namespace stopewright::slices
