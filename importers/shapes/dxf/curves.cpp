#include "importers/shapes/dxf/curves.h"

#include <numbers>
#include <span>

namespace stopewright::dxf {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr int pieces_in_span = 16;  // of a spline, between two knots
constexpr int highest_degree = 11;  // that AutoCAD makes

// The ends are included.
std::vector<Vec3> along_ellipse(Vec3 centre, Vec3 major, Vec3 minor, double start, double sweep) {
    const int pieces = std::max(1, static_cast<int>(std::ceil(std::abs(sweep) / radians(4) - 1e-9)));
    std::vector<Vec3> points;
    for (int n = 0; n <= pieces; ++n) {
        const double angle = start + sweep * n / pieces;
        points.push_back(centre + major * std::cos(angle) + minor * std::sin(angle));
    }
    if (std::abs(sweep) > whole_turn - 1e-9) points.back() = points.front();
    return points;
}

// De Boor's algorithm, within the span that starts at knot `span`.
Vec3 on_spline(std::span<const Vec3> control, std::span<const double> weights, std::span<const double> knots,
               int degree, int span, double at) {
    std::vector<Vec3> points;
    std::vector<double> masses;
    for (int n = span - degree; n <= span; ++n) points.push_back(control[n] * masses.emplace_back(weights[n]));
    for (int round = 1; round <= degree; ++round) {
        for (int n = degree; n >= round; --n) {
            const double low = knots[span - degree + n], share = (at - low) / (knots[span + 1 + n - round] - low);
            points[n] = points[n - 1] + (points[n] - points[n - 1]) * share;
            masses[n] = std::lerp(masses[n - 1], masses[n], share);
        }
    }
    return points[degree] * (1 / masses[degree]);
}

std::vector<Vec3> by_control_points(const Entity& entity, const std::vector<Vec3>& control) {
    const int degree = static_cast<int>(entity.number(71, 3)), count = static_cast<int>(control.size());
    const std::vector<double> knots = entity.numbers(40);
    std::vector<double> weights = entity.numbers(41);
    if (weights.size() != control.size()) weights.assign(count, 1);
    if (degree < 1 || degree > highest_degree || std::ssize(knots) != count + degree + 1 ||
        !std::ranges::is_sorted(knots) || std::ranges::min(weights) <= 0)
        return {};
    const int pieces = degree == 1 ? 1 : pieces_in_span;
    std::vector<Vec3> points;
    for (int span = degree; span < count; ++span)
        for (int n = points.empty() ? 0 : 1; n <= pieces && knots[span + 1] > knots[span]; ++n)
            points.push_back(on_spline(control, weights, knots, degree, span,
                                       std::lerp(knots[span], knots[span + 1], 1.0 * n / pieces)));
    return points;
}

// The slope at each point of a cubic spline by chord length. An open one has the stated directions at its ends, or else
// no bend there. Each equation is ruled by its own unknown, so a few dozen sweeps solve them.
std::vector<Vec3> slopes_through(const std::vector<Vec3>& fit, bool is_closed, Vec3 first, Vec3 last) {
    const std::size_t end = fit.size() - 1;
    const auto chord = [&](std::size_t n) { return length(fit[n + 1] - fit[n]); };
    const auto heading = [&](std::size_t n) { return (fit[n + 1] - fit[n]) * (1 / chord(n)); };
    const auto at_end = [](Vec3 stated, Vec3 along, Vec3 next) {
        return length(stated) > 0 ? stated * (1 / length(stated)) : (along * 3 - next) * 0.5;
    };
    std::vector<Vec3> slopes(fit.size());
    for (int sweep = 0; sweep < 40; ++sweep) {
        for (std::size_t n = is_closed ? 0 : 1; n < end; ++n) {
            const std::size_t before = (n + end - 1) % end;
            const double share = chord(n) / (chord(before) + chord(n));
            slopes[n] =
                ((heading(before) * 3 - slopes[before]) * share + (heading(n) * 3 - slopes[n + 1]) * (1 - share)) * 0.5;
        }
        if (!is_closed) slopes[0] = at_end(first, heading(0), slopes[1]);
        slopes[end] = is_closed ? slopes[0] : at_end(last, heading(end - 1), slopes[end - 1]);
    }
    return slopes;
}

std::vector<Vec3> by_fit_points(const Entity& entity) {
    std::vector<Vec3> fit = entity.points(11);
    if (entity.has_flag(1) && !fit.empty()) fit.push_back(fit[0]);
    fit.erase(std::unique(fit.begin(), fit.end()), fit.end());
    if (fit.size() < 2) return {};
    const std::vector<Vec3> slopes = slopes_through(fit, entity.has_flag(1), entity.point(12), entity.point(13));
    std::vector<Vec3> points;
    for (std::size_t span = 0; span + 1 < fit.size(); ++span) {
        const Vec3 step = fit[span + 1] - fit[span];
        for (int n = 0; n < pieces_in_span; ++n) {
            const double t = 1.0 * n / pieces_in_span;
            points.push_back(fit[span] + step * (t * t * (3 - 2 * t)) +
                             (slopes[span] * (1 - t) - slopes[span + 1] * t) * (length(step) * t * (1 - t)));
        }
    }
    points.push_back(fit.back());
    return points;
}

}  // namespace

std::vector<Vec3> polyline_through(std::vector<Corner> corners, bool is_closed) {
    if (is_closed && !corners.empty() && corners.back().at != corners[0].at) corners.push_back(corners[0]);
    std::vector<Vec3> points;
    for (std::size_t n = 0; n < corners.size(); ++n) {
        const auto [from, bulge] = corners[n];
        points.push_back(from);
        if (n + 1 == corners.size() || std::abs(bulge) < 1e-9) continue;
        const Vec3 chord = corners[n + 1].at - from, left{-chord.y, chord.x, 0};
        const Vec3 centre = from + chord * 0.5 + left * ((1 - bulge * bulge) / (4 * bulge)), radius = from - centre;
        const std::vector<Vec3> arc = along_ellipse(centre, radius, {-radius.y, radius.x, 0}, 0, 4 * std::atan(bulge));
        points.insert(points.end(), arc.begin() + 1, arc.end() - 1);
    }
    return points;
}

std::vector<Vec3> arc_of(const Entity& entity) {
    const auto sweep = [](double start, double end) {
        const double turn = std::fmod(std::fmod(end - start, whole_turn) + whole_turn, whole_turn);
        return turn < 1e-5 || turn > whole_turn - 1e-5 ? whole_turn : turn;
    };
    const Placement plane = entity.plane();
    if (entity.kind == "ELLIPSE") {  // which alone is in world coordinates
        const Vec3 major = entity.point(11), minor = cross(plane.turn({0, 0, 1}), major) * entity.number(40, 1);
        return along_ellipse(entity.point(10), major, minor, entity.number(41),
                             sweep(entity.number(41), entity.number(42)));
    }
    const double radius = entity.number(40), start = radians(entity.number(50));
    return along_ellipse(plane(entity.point(10)), plane.turn({radius, 0, 0}), plane.turn({0, radius, 0}), start,
                         sweep(start, radians(entity.number(51))));
}

std::vector<Vec3> spline_of(const Entity& entity) {
    const std::vector<Vec3> control = entity.points(10);
    std::vector<Vec3> points = control.empty() ? by_fit_points(entity) : by_control_points(entity, control);
    if (entity.has_flag(1) && !points.empty() && length(points.back() - points[0]) >= 1e-6) points.push_back(points[0]);
    return points;
}

}  // namespace stopewright::dxf
