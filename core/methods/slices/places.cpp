#include "core/methods/slices/places.h"

#include <map>
#include <tuple>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "core/foundation/site/skin_fields.h"
#include "core/foundation/site/zoning.h"
#include "core/methods/slices/bound/terms.h"

namespace stopewright::slices {
namespace {

constexpr double least_share = 0.25;  // of a level or section: a smaller piece is no stope that a planner would draw
constexpr double no_length = 1e-6;

// A level or a section, or a piece of one.
struct Span : Interval {
    int number = 1;
    Interval whole{};
};

double share_within(Interval range, Interval piece) {
    return std::max(0.0, std::min(piece.high, range.high) - std::max(piece.low, range.low)) / range.length();
}

struct Spans {
    std::vector<Span> kept;  // in rising order
    std::vector<Interval> left_out;
    double longest = 0;

    template <class Visit>
    void for_each_over(Interval range, Visit&& visit) const {
        int n = static_cast<int>(std::ranges::lower_bound(kept, range.high - no_length, {}, &Span::low) - kept.begin());
        while (--n >= 0 && kept[n].low + longest > range.low)
            if (kept[n].high > range.low + no_length) visit(n);
    }

    double share_left_out(Interval range) const {
        double lost = 0;
        for (const Interval& piece : left_out) lost += share_within(range, piece);
        return lost;
    }
};

// What the sills leave of a level, from the bottom up.
std::vector<Interval> between_sills(Interval level, std::vector<Interval> sills) {
    std::ranges::sort(sills, {}, &Interval::low);
    std::vector<Interval> pieces;
    for (const Interval& sill : sills) {
        if (sill.high <= level.low || sill.low >= level.high) continue;
        if (sill.low > level.low) pieces.push_back({level.low, sill.low});
        level.low = sill.high;
    }
    if (level.length() > 0) pieces.push_back(level);
    return pieces;
}

// The divisions along one axis, cut by the framework and the sills, and short of their pillars.
Spans spans_of(const Site& site, const Divisions& divisions, int axis, double pillar, Interval frame) {
    const double lead = divisions.listed.empty() ? divisions.longest() - 1e-3 : infinity;
    Spans spans;
    int number = 0;
    for (const Interval& division : divisions.starting_in({frame.low - lead, frame.high})) {
        const double least = least_share * (division.length() - pillar);
        // A floor must lie on its level, but a section may start outside the model.
        const bool has_floor = axis != 2 || division.low > frame.low - no_length;
        if (has_floor) ++number;
        const Interval inside{std::max(division.low, frame.low), std::min(division.high - pillar, frame.high)};
        const std::vector<Interval> pieces =
            between_sills(inside, axis == 2 ? site.sill_pillars : std::vector<Interval>());
        std::vector<Span> downwards;
        for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
            Span span{*piece, number, division};
            if (!downwards.empty()) span.high = std::min(span.high, downwards.back().low - pillar);  // for a thin sill
            if (span.length() >= least && (has_floor || span.low > frame.low)) {
                span.number = std::max(1, number);
                downwards.push_back(span);
                spans.longest = std::max(spans.longest, span.length());
            } else if (!divisions.are_placed()) {
                spans.left_out.push_back(*piece);
            }
        }
        spans.kept.insert(spans.kept.end(), downwards.rbegin(), downwards.rend());
    }
    std::ranges::stable_sort(spans.kept, {}, &Span::low);
    if (spans.kept.empty())
        throw NoRoom(
            "stopes",
            fmt::format("the {} miss the model, which runs from {:g} to {:g} along {}, or their pillars leave nothing; "
                        "move or widen them",
                        axis == 2 ? "levels" : "sections", frame.low, frame.high, "XYZ"[axis]));
    return spans;
}

// The elevations, in name, at which a level passes through this range anywhere in a section.
Interval in_name(const SliceRules& rules, Interval section, Interval real) {
    if (!rules.grading) return real;
    const auto name = [&](double along, double elevation) { return rules.grading->in_name(along, elevation); };
    return {std::min(name(section.low, real.low), name(section.high, real.low)),
            std::max(name(section.low, real.high), name(section.high, real.high))};
}

// What the top and the bottom of the model leave of a sloping level in one section. A floor must lie on its level.
std::optional<Interval> within_frame(const SliceRules& rules, const Box& frame, Interval section, const Span& level) {
    if (!rules.grading) return level;
    const double bottom = in_name(rules, section, {frame.low.z, frame.low.z}).high,
                 top = in_name(rules, section, {frame.high.z, frame.high.z}).low;
    const Interval left{level.low, std::min(level.high, top)};
    if (left.low < bottom - no_length || left.length() < least_share * (level.whole.length() - rules.pillar.z))
        return std::nullopt;
    return left;
}

// Of all the walls that span a face, the upright plane has the least hydraulic radius. Only a wall of uneven triangles
// can do better, by turning the edge of a small one.
double least_wall_radius(const SliceRules& rules, const TubePlace& place) {
    double along = place.box.size()[rules.strike_axis], up = place.box.size()[rules.up_axis], edge = along;
    if (const auto& z = place.elevations) {
        up = ((*z)[2] + (*z)[3] - (*z)[0] - (*z)[1]) / 2;
        edge = std::hypot(along, std::max(std::abs((*z)[1] - (*z)[0]), std::abs((*z)[3] - (*z)[2])));
    }
    if (rules.outline_points > 4) edge *= std::hypot(1, rules.strike_slope());
    double least = along * up / (2 * (edge + up));
    for (const Portion& part : rules.parts) {
        const double a = along * (part.u1 - part.u0) / 2, b = up * (part.v1 - part.v0) / 2;
        least = std::min(least, a * b / (2 * (a + b)));
    }
    return least;
}

void mark_too_open(const Site& site, const SliceRules& rules, std::span<TubePlace> tubes) {
    double least = infinity;
    for (TubePlace& place : tubes) {
        const std::vector<bool> zones = zones_in(site, place);
        double most = 0;
        for (int zone = 0; zone < std::ssize(zones); ++zone) {
            if (!zones[zone]) continue;
            const ShapeLimits limits = rules.local.loosest(site, zone, place.rows);
            most = std::max(most, std::min({limits[limit::hangingwall_radius], limits[limit::footwall_radius],
                                            rules.is_flat() ? limits[limit::back_radius] : infinity}));
        }
        least = std::min(least, least_wall_radius(rules, place));
        place.is_too_open = least_wall_radius(rules, place) > most + no_length;
    }
    if (!tubes.empty() && !rules.drives && std::ranges::all_of(tubes, &TubePlace::is_too_open))
        throw NoRoom(
            "stopes.max_hydraulic_radius",
            fmt::format("no wall can keep this, for even an upright one has {:.4g} or more; shorten the sections "
                        "or the {}, or give a range for the solver to choose from",
                        least, rules.is_flat() ? "panels" : "levels"));
}

// Ore bodies far apart across strike have tubes of their own, which follow each other in the list.
void find_skin_means(const Site& site, std::span<TubePlace> tubes) {
    for (std::size_t first = 0, end = 0; first < tubes.size(); first = end) {
        Box all;
        Rows rows;
        for (;
             end < tubes.size() && tubes[end].level == tubes[first].level && tubes[end].section == tubes[first].section;
             ++end) {
            all.add(tubes[end].box);
            rows.insert(rows.end(), tubes[end].rows.begin(), tubes[end].rows.end());
        }
        std::ranges::sort(rows);
        rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
        Lattice lattice;
        for (int a = 0; a < 3; ++a) lattice.planes[a] = {all.low[a], all.high[a]};
        const FieldMeans means = SkinFieldSums(site, lattice, rows).means({{}, {1, 1, 1}});
        for (std::size_t n = first; n < end; ++n) tubes[n].skin_means = means;
    }
}

}  // namespace

Places place_tubes(const Site& site, const SliceRules& rules, double seconds) {
    const int u = rules.strike_axis, v = rules.up_axis, w = rules.across_axis;
    const Box frame = site.framework.bounds();
    const Spans sections = spans_of(site, rules.sections, u, rules.pillar[u], {frame.low[u], frame.high[u]});
    Interval named{infinity, -infinity};
    for (const Span& section : sections.kept) {
        const Interval own = in_name(rules, section, {frame.low[v], frame.high[v]});
        named = {std::min(named.low, own.low), std::max(named.high, own.high)};
    }
    const Spans levels = spans_of(site, rules.levels, v, rules.pillar[v], named);
    const double most_to_choose_among = limits::tubes_in_a_second * std::max(60.0, seconds);
    Places places;
    std::map<std::pair<int, int>, std::map<double, Box>> ore;  // in stretches along each tube
    const double stretch = 4 * rules.any_width().high;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row) || !is_in_open_zone(site, row)) continue;
        const Box box = site.reach_of(row);
        const Interval along{box.low[u], box.high[u]}, up{box.low[v], box.high[v]};
        double share_kept =
            (1 - sections.share_left_out(along)) * (1 - levels.share_left_out(in_name(rules, along, up)));
        sections.for_each_over(along, [&](int section) {
            const Span& span = sections.kept[section];
            const Interval own = in_name(rules, span, up);
            levels.for_each_over(own, [&](int level) {
                if (within_frame(rules, frame, span, levels.kept[level]))
                    return ore[{level, section}][std::floor(box.low[w] / stretch)].add(box);
                if (!rules.places_planes())
                    share_kept -= share_within(along, span) * share_within(own, levels.kept[level]);
            });
            if (rules.places_planes() && static_cast<double>(ore.size()) > most_to_choose_among)
                throw InputError(
                    "stopes: these ranges of sections and {} give more than {} tubes to choose among, too many to "
                    "finish; use a larger step with a min that is a multiple of it, narrow a range, fix one of the "
                    "two, or raise solver.time_limit",
                    rules.is_flat() ? "panels" : "levels", grouped(most_to_choose_among));
            if (ore.size() > limits::tubes)
                throw InputError("stopes: the sections and {} cut the ore into more than {} tubes; space them wider",
                                 rules.is_flat() ? "panels" : "levels", grouped(limits::tubes));
        });
        if (share_kept < 1 && !site.bars_row(row))
            places.ore_left_out += std::min(1.0, 1 - share_kept) * site.paying_value(row);
    }
    std::vector<Box> boxes;
    for (const auto& [key, stretches] : ore) {
        const Span section = sections.kept[key.second];
        Span level = levels.kept[key.first];
        level.high = within_frame(rules, frame, section, level)->high;
        std::optional<std::array<double, 4>> elevations;
        if (const auto& grading = rules.grading)
            elevations = {{grading->elevation(section.low, level.low), grading->elevation(section.high, level.low),
                           grading->elevation(section.low, level.high), grading->elevation(section.high, level.high)}};
        const double height =
            elevations ? std::ranges::max(*elevations) - std::ranges::min(*elevations) : level.length();
        const double reach =
            rules.any_width().high + rules.strike_slope() * section.length() + rules.up_slope() * height;
        std::vector<Box> bodies;
        for (const auto& [start, paying] : stretches) {
            const double apart = 2 * (reach + site.framework.cell[w]) + rules.pillar[w] + stretch;
            if (bodies.empty() || paying.low[w] > bodies.back().high[w] + apart) bodies.emplace_back();
            bodies.back().add(paying);
        }
        for (const Box& paying : bodies) {
            Box box = site.framework.box(site.framework.cells_in(paying.grown(reach)));
            std::tie(box.low[u], box.high[u], box.low[v], box.high[v]) =
                std::tuple(section.low, section.high, level.low, level.high);
            if (box.size()[w] < rules.any_width().low - 1e-9) continue;
            if (box.size()[w] / step_across(site, rules) > limits::cells_along_axis)
                throw InputError(
                    "stopes: a tube {:g} long would have more than {} cells of {:g}; raise width.min, or "
                    "model.block_size along {}",
                    box.size()[w], grouped(limits::cells_along_axis), step_across(site, rules), "XYZ"[w]);
            places.tubes.push_back({box,
                                    key.second,
                                    key.first,
                                    section.number,
                                    level.number,
                                    {},
                                    {paying.low[w], paying.high[w]},
                                    {},
                                    level.whole,
                                    section.whole,
                                    elevations});
            boxes.push_back(places.tubes.back().reach());
        }
    }
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < rows.size(); ++n) places.tubes[n].rows = std::move(rows[n]);
    if (rules.skins.has_fields()) find_skin_means(site, places.tubes);
    if (rules.local.has_radii()) mark_too_open(site, rules, places.tubes);
    return places;
}

}  // namespace stopewright::slices
