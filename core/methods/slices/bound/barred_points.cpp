#include "core/methods/slices/bound/barred_points.h"

namespace stopewright::slices {
namespace {

constexpr int lines_across = 8;      // along each side of the tube
constexpr int lines_between = 3;     // two of those, to look for what they miss
constexpr int points_in_width = 16;  // of the narrowest stope
// A stope may keep a sliver of barred ground along its edge. The two shares differ so that no line is on a diagonal.
constexpr std::array inset{0.02, 0.021};
constexpr std::array between{0.4, 0.5};  // and so do these
constexpr double most_points = 8000;     // on a line: a stope narrow enough to need more slips between them
constexpr double clearance = 0.01;       // a point is barred only with this much all around it

bool may_bar(const Site& site, const Box& box) {
    return std::ranges::any_of(site.exclude,
                               [&](const PlacedRegion& r) { return !r.is_of_rows() && r.touches(box); }) ||
           std::ranges::any_of(site.include, [&](const PlacedRegion& r) { return !r.is_of_rows() && !r.covers(box); });
}

// A stand-off is barred where each corner of the box is within it.
bool bars_all_of(const Site& site, const Box& box) {
    const auto excludes = [&](const PlacedRegion& region) {
        if (region.is_of_rows() || !region.touches(box)) return false;
        for (unsigned corner = 0; corner < 8; ++corner)
            if (!region.touches(Box{box.corner(corner), box.corner(corner)}.grown(clearance / 10))) return false;
        return true;
    };
    return std::ranges::any_of(site.exclude, excludes) || std::ranges::any_of(site.include, [&](const PlacedRegion& r) {
               return !r.is_of_rows() && r.volume_in(box) == 0;
           });
}

}  // namespace

BarredPoints::BarredPoints(const Terms& terms) {
    const Site& site = terms.site;
    const Box& tube = terms.place.box;
    const int u = terms.rules.strike_axis, v = terms.rules.up_axis, w = terms.rules.across_axis;
    const Placement to_model = site.model_to_framework.inverse().placement();
    const Box frame = site.frame().in_model_axes().grown(clearance);
    Rows barred_rows;
    std::ranges::copy_if(terms.place.rows, std::back_inserter(barred_rows),
                         [&](std::uint32_t row) { return site.bars_row(row); });
    const bool has_region = may_bar(site, tube);
    if (barred_rows.empty() && !has_region && frame.holds(to_model.bounds(tube))) return;

    const double points = std::ceil(points_in_width * terms.span.length() / terms.width.low);
    if (points > most_points) return;
    points_ = static_cast<int>(points);
    spacing_ = terms.span.length() / points_;
    start_ = terms.span.low + spacing_ / 2;
    const auto line_at = [&](double column, double row_of_lines) {
        const double along = std::lerp(inset[0], 1 - inset[0], column / (lines_across - 1)),
                     up = std::lerp(inset[1], 1 - inset[1], row_of_lines / (lines_across - 1));
        Box line = tube;
        line.low[u] = line.high[u] = std::lerp(tube.low[u], tube.high[u], along);
        line.low[v] = line.high[v] = std::lerp(tube.low[v], tube.high[v], up);
        Rows rows;
        std::ranges::copy_if(barred_rows, std::back_inserter(rows),
                             [&](std::uint32_t row) { return overlap(site.reach_of(row), line.grown(clearance)); });
        const bool meets_region = has_region && may_bar(site, line.grown(clearance));
        Line probe{{along, up}, {0}};
        if (rows.empty() && !meets_region && frame.holds(to_model.bounds(line))) return probe;
        for (int n = 0; n < points_; ++n) {
            Vec3 point = line.low;
            point[w] = start_ + n * spacing_;
            const Vec3 in_model = to_model(point);
            const auto holds = [&](std::uint32_t row) {
                return site.block(row).in_model_axes().grown(-clearance).holds(in_model);
            };
            const bool is_barred = !frame.holds(in_model) || std::ranges::any_of(rows, holds) ||
                                   (meets_region && bars_all_of(site, Box{point, point}.grown(clearance)));
            probe.counts.push_back(probe.counts.back() + (is_barred ? 1 : 0));
        }
        return probe;
    };
    const auto keep = [&](Line line) {
        if (line.counts.back() > 0) lines_.push_back(std::move(line));
    };
    Grid<int> met({lines_across, lines_across, 1});
    for_each_cell(met.all(), [&](Cell c) {
        Line line = line_at(c[0], c[1]);
        met[c] = line.counts.back();
        keep(std::move(line));
    });
    // An old drive or a drill hole can pass between four lines.
    for_each_cell({{}, {lines_across - 1, lines_across - 1, 1}}, [&](Cell c) {
        if (met[c] + met[c + Cell{1, 0, 0}] + met[c + Cell{0, 1, 0}] + met[c + Cell{1, 1, 0}] > 0) return;
        Line best{{}, {0}};
        for_each_cell({{}, {lines_between, lines_between, 1}}, [&](Cell at) {
            Line line =
                line_at(c[0] + (at[0] + between[0]) / lines_between, c[1] + (at[1] + between[1]) / lines_between);
            if (line.counts.back() > best.counts.back()) best = std::move(line);
        });
        keep(std::move(best));
    });
}

// A stope that came within `depth` of such a point would hold one of those around it, for it is wider than their
// spacing.
BarredPoints BarredPoints::deeper_than(double depth, Interval within) const {
    BarredPoints deep = *this;
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        const int around = static_cast<int>(std::ceil(depth / spacing_));
        const std::vector<int>& all = lines_[line].counts;
        std::vector<int>& counts = deep.lines_[line].counts;
        for (int n = 0; n < points_; ++n) {
            const bool is_deep =
                n >= around && n + around < points_ && all[n + around + 1] - all[n - around] == 2 * around + 1;
            const double at = start_ + n * spacing_;
            counts[n + 1] = counts[n] + (is_deep && at >= within.low && at <= within.high ? 1 : 0);
        }
    }
    return deep;
}

int BarredPoints::count() const {
    int total = 0;
    for (const Line& line : lines_) total += line.counts.back();
    return total;
}

int BarredPoints::before(int right_angle, double depth, double along, double up) const {
    int total = 0;
    for (const Line& line : lines_) {
        const double u = right_angle % 2 == 0 ? line.at[0] : 1 - line.at[0],
                     v = right_angle < 2 ? line.at[1] : 1 - line.at[1];
        if (u + v > 1) continue;
        const double points = (depth + along * u + up * v - start_) / spacing_ + 1;
        total += line.counts[static_cast<int>(std::clamp<double>(points, 0, points_))];
    }
    return total;
}

}  // namespace stopewright::slices
