#include "core/methods/slices/anchors.h"

namespace stopewright::slices {
namespace {

Anchor::Point anchor_point(const Face& face, double u, double v, Interval walls) {
    constexpr double same_place = 1e-5;
    const int band = face.band_at(v);
    Anchor::Point point{band, share_of(face.u, u), share_of(face.bands[band].v, v), walls};
    for (int corner = 0; corner < face.corner_count(); ++corner)
        if (std::abs(face.u_of(corner) - u) + std::abs(face.v_of(corner) - v) < same_place) point.corner = corner;
    return point;
}

Interval walls_at(const Anchor::Point& point, const Wall& near, const Wall& far) {
    if (point.corner >= 0) return {near[point.corner], far[point.corner]};
    return {near.quad(point.band).at(point.along, point.up), far.quad(point.band).at(point.along, point.up)};
}

}  // namespace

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
            const std::optional<Interval> walls = solid.outline->walls_at(there[0], there[1]);
            if (!walls) continue;
            anchor.points.push_back(anchor_point(face, here[0], here[1], *walls));
        }
        if (!anchor.points.empty()) anchors.push_back(std::move(anchor));
    }
    return anchors;
}

double breach_of_anchors(const Face& face, const Wall& near, const Wall& far) {
    std::array<double, 4> to_meet{infinity, infinity, infinity, infinity}, to_part{};  // at each edge
    for (const Anchor& anchor : face.anchors) {
        double excess = 0, overlap = 0;
        for (const Anchor::Point& point : anchor.points) {
            const Interval own = walls_at(point, near, far), theirs = point.walls;
            excess += std::max(anchor.max_step, std::abs(own.low - theirs.low)) - anchor.max_step;
            excess += std::max(anchor.max_step, std::abs(own.high - theirs.high)) - anchor.max_step;
            const double depth = std::min(own.high - theirs.low, theirs.high - own.low);
            overlap += (depth + std::abs(depth)) / 2;  // with no branch, which would be hard to predict
        }
        to_part[anchor.edge] += overlap;
        to_meet[anchor.edge] = std::min(to_meet[anchor.edge], excess);
    }
    double sum = 0;
    for (int edge = 0; edge < 4; ++edge) sum += std::min(to_meet[edge], to_part[edge]);
    return sum;
}

}  // namespace stopewright::slices
