#include "core/methods/slices/places.h"

#include <map>
#include <tuple>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/site/zoning.h"
#include "core/methods/slices/tube_rock.h"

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
Spans spans_of(const Divisions& divisions, int axis, double pillar, Interval frame,
               const std::vector<Interval>& sills) {
    const double lead = divisions.listed.empty() ? divisions.longest() - 1e-3 : infinity;
    Spans spans;
    int number = 0;
    for (const Interval& division : divisions.starting_in({frame.low - lead, frame.high})) {
        const double least = least_share * (division.length() - pillar);
        // A floor must lie on its level, but a section may start outside the model.
        const bool has_floor = axis != 2 || division.low > frame.low - no_length;
        if (has_floor) ++number;
        const Interval inside{std::max(division.low, frame.low), std::min(division.high - pillar, frame.high)};
        const std::vector<Interval> pieces = between_sills(inside, sills);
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
    return spans;
}

NoRoom miss_the_model(int axis, Interval frame) {
    return {"stopes",
            fmt::format("the {} miss the model, which runs from {:g} to {:g} along {}, or their pillars leave nothing; "
                        "move or widen them",
                        axis == 2 ? "levels" : "sections", frame.low, frame.high, "XYZ"[axis])};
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
    double least_height = up;
    if (const auto& z = place.elevations) {
        least_height = std::min((*z)[2] - (*z)[0], (*z)[3] - (*z)[1]);
        up = ((*z)[2] + (*z)[3] - (*z)[0] - (*z)[1]) / 2;
        edge = std::hypot(along, std::max(std::abs((*z)[1] - (*z)[0]), std::abs((*z)[3] - (*z)[2])));
    }
    if (rules.shaping.outline_points > 4) edge *= std::hypot(1, rules.strike_slope());
    double least = along * up / (2 * (edge + up));
    for (const Portion& part : rules.parts) {
        const double share_along = (part.u1 - part.u0) / 2.0, share_up = (part.v1 - part.v0) / 2.0;
        // A part of a level that tapers may be lower than its share.
        const double height = share_up * least_height;
        least = std::min(least, share_along * along * height / (2 * (share_along * edge + height)));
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
    if (!tubes.empty() && !rules.shaping.drives && std::ranges::all_of(tubes, &TubePlace::is_too_open))
        throw NoRoom(
            "stopes.max_hydraulic_radius",
            fmt::format("no wall can keep this, for even an upright one has {:.4g} or more; shorten the sections "
                        "or the {}, or give a range for the solver to choose from",
                        least, rules.is_flat() ? "panels" : "levels"));
}

// The mean of each field of skins over the paying rock that a band looks through, from one side of the model to the
// other.
FieldMeans skin_means_behind(const Site& site, const SliceRules& rules, const Band& band, const Rows& rows) {
    constexpr double least_volume = 1e-2;  // more than rounded faces leave
    const Box frame = site.framework.bounds();
    std::array<Vec3, 8> corners;
    for (int n = 0; n < 8; ++n) {
        const int end = n % 2, is_back = n / 2 % 2, is_far = n / 4;
        Vec3& corner = corners[(end << rules.strike_axis) + (is_back << rules.up_axis) + (is_far << rules.across_axis)];
        corner[rules.strike_axis] = end == 0 ? band.u.low : band.u.high;
        corner[rules.up_axis] = band.heights[n % 4];
        corner[rules.across_axis] = is_far == 0 ? frame.low[rules.across_axis] : frame.high[rules.across_axis];
    }
    const RowClipper prism(hexahedron(corners), site.model_to_framework);
    std::array<double, 2> volumes{}, weighted{};
    for (const std::uint32_t row : rows) {
        const double volume = site.could_pay(row) ? prism.inside(site.block(row)).volume : 0;
        for (int wall = 0; wall < 2 && volume > 0; ++wall) {
            const Column* field = site.skins.walls[wall].field;
            if (field == nullptr || is_absent((*field)[row])) continue;
            volumes[wall] += volume;
            weighted[wall] += volume * (*field)[row];
        }
    }
    FieldMeans means;
    for (int wall = 0; wall < 2; ++wall)
        if (volumes[wall] > least_volume) means[wall] = weighted[wall] / volumes[wall];
    return means;
}

void find_skin_means(const Site& site, const SliceRules& rules, std::span<TubePlace> tubes) {
    std::vector<Box> right_across;
    for (const TubePlace& place : tubes) {
        Box& box = right_across.emplace_back(place.reach());
        box.low[rules.across_axis] = site.framework.bounds().low[rules.across_axis];
        box.high[rules.across_axis] = site.framework.bounds().high[rules.across_axis];
    }
    const std::vector<Rows> rows = rows_in(site, right_across);
    std::vector<Portion> portions{Portion{}};
    portions.insert(portions.end(), rules.parts.begin(), rules.parts.end());
    in_parallel(tubes.size(), [&](std::size_t n) {
        for (const auto& [u0, u1, v0, v1] : portions) {
            const Band band = tubes[n].band(rules, {u0 / 2.0, u1 / 2.0}, {v0 / 2.0, v1 / 2.0});
            tubes[n].skin_means.push_back(skin_means_behind(site, rules, band, rows[n]));
        }
    });
}

// The sections, and the levels of each. Those differ from section to section only where sloping levels cross a sill.
class TubeGrid {
public:
    TubeGrid(const Site& site, const SliceRules& rules) {
        const int u = rules.strike_axis, v = rules.up_axis;
        const Box frame = site.framework.bounds();
        const Interval along{frame.low[u], frame.high[u]};
        sections = spans_of(rules.sections, u, rules.pillar[u], along, {});
        if (sections.kept.empty()) throw miss_the_model(u, along);
        Interval named{infinity, -infinity};
        for (const Span& section : sections.kept) {
            const Interval own = in_name(rules, section, {frame.low[v], frame.high[v]});
            named = {std::min(named.low, own.low), std::max(named.high, own.high)};
        }
        const bool sills_cut_levels = v == 2 && !site.sill_pillars.empty();
        const std::size_t count = sills_cut_levels && rules.grading ? sections.kept.size() : 1;
        for (const Span& section : std::span(sections.kept).first(count)) {
            std::vector<Interval> sills;
            for (const Interval sill : site.sill_pillars)
                if (sills_cut_levels) sills.push_back(in_name(rules, section, sill));
            levels_.push_back(spans_of(rules.levels, v, rules.pillar[v], named, sills));
        }
        if (std::ranges::all_of(levels_, [](const Spans& levels) { return levels.kept.empty(); }))
            throw miss_the_model(v, named);
    }

    Spans sections;
    const Spans& levels_in(int section) const { return levels_[levels_.size() == 1 ? 0 : section]; }

private:
    std::vector<Spans> levels_;
};

// For each level and section, the box around its paying rock in each stretch across strike.
using OreInTubes = std::map<std::pair<int, int>, std::map<double, Box>>;

double stretch_length(const SliceRules& rules) { return 4 * rules.any_width().high; }

void refuse_too_many_tubes(const SliceRules& rules, std::size_t count, double seconds) {
    const char* levels = rules.is_flat() ? "panels" : "levels";
    const double most_to_choose_among = limits::tubes_in_a_second * std::max(60.0, seconds);
    if (rules.places_planes() && static_cast<double>(count) > most_to_choose_among)
        throw InputError(
            "stopes: these ranges of sections and {} give more than {} tubes to choose among, too many to finish; use "
            "a "
            "larger step with a min that is a multiple of it, narrow a range, fix one of the two, or raise "
            "solver.time_limit",
            levels, grouped(most_to_choose_among));
    if (count > limits::tubes)
        throw InputError("stopes: the sections and {} cut the ore into more than {} tubes; space them wider", levels,
                         grouped(limits::tubes));
}

// Adds to `left_out` the value of the paying rock that lies in pieces too small for a tube.
OreInTubes find_ore(const Site& site, const SliceRules& rules, const TubeGrid& grid, double seconds, double& left_out) {
    const int u = rules.strike_axis, v = rules.up_axis;
    const Box frame = site.framework.bounds();
    const double stretch = stretch_length(rules);
    OreInTubes ore;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row) || !is_in_open_zone(site, row)) continue;
        const Box box = site.reach_of(row);
        const Interval along{box.low[u], box.high[u]}, up{box.low[v], box.high[v]};
        double share_left_out = grid.sections.share_left_out(along);
        grid.sections.for_each_over(along, [&](int number) {
            const Span& section = grid.sections.kept[number];
            const Spans& levels = grid.levels_in(number);
            const Interval named = in_name(rules, section, up);
            double left_out_here = levels.share_left_out(named);
            levels.for_each_over(named, [&](int level) {
                if (within_frame(rules, frame, section, levels.kept[level])) {
                    ore[{level, number}][std::floor(box.low[rules.across_axis] / stretch)].add(box);
                } else {
                    left_out_here += share_within(named, levels.kept[level]);
                }
            });
            if (!rules.places_planes()) share_left_out += share_within(along, section) * left_out_here;
            refuse_too_many_tubes(rules, ore.size(), seconds);
        });
        if (share_left_out > 0 && !site.bars_row(row))
            left_out += std::min(1.0, share_left_out) * site.paying_value(row);
    }
    return ore;
}

// One for each body of ore in a level and section, without its rows.
void add_tubes(const Site& site, const SliceRules& rules, const Span& section, const Span& level,
               const std::map<double, Box>& stretches, std::vector<TubePlace>& tubes) {
    const int u = rules.strike_axis, v = rules.up_axis, w = rules.across_axis;
    TubePlace place{.box = {},
                    .section_number = section.number,
                    .level_number = level.number,
                    .whole_level = level.whole,
                    .whole_section = section.whole};
    double height = level.length();
    if (const std::optional<Grading>& grading = rules.grading) {
        const std::array corners{
            grading->elevation(section.low, level.low), grading->elevation(section.high, level.low),
            grading->elevation(section.low, level.high), grading->elevation(section.high, level.high)};
        place.elevations = corners;
        height = std::ranges::max(corners) - std::ranges::min(corners);
    }
    const double reach = rules.any_width().high + rules.strike_slope() * section.length() + rules.up_slope() * height;
    const double apart = 2 * (reach + site.framework.cell[w]) + rules.pillar[w] + stretch_length(rules);
    std::vector<Box> bodies;
    for (const auto& [start, paying] : stretches) {
        if (bodies.empty() || paying.low[w] > bodies.back().high[w] + apart) bodies.emplace_back();
        bodies.back().add(paying);
    }
    for (const Box& paying : bodies) {
        Box& box = place.box = site.framework.box(site.framework.cells_in(paying.grown(reach)));
        std::tie(box.low[u], box.high[u]) = std::pair(section.low, section.high);
        std::tie(box.low[v], box.high[v]) = std::pair(level.low, level.high);
        if (box.size()[w] < rules.any_width().low - 1e-9) continue;
        if (box.size()[w] / step_across(site, rules) > limits::cells_along_axis)
            throw InputError(
                "stopes: a tube {:g} long would have more than {} cells of {:g}; raise width.min, or "
                "model.block_size along {}",
                box.size()[w], grouped(limits::cells_along_axis), step_across(site, rules), "XYZ"[w]);
        place.ore = {paying.low[w], paying.high[w]};
        tubes.push_back(place);
    }
}

}  // namespace

Places place_tubes(const Site& site, const SliceRules& rules, double seconds) {
    const TubeGrid grid(site, rules);
    Places places;
    for (const auto& [key, stretches] : find_ore(site, rules, grid, seconds, places.ore_left_out)) {
        const auto [level_number, section_number] = key;
        const Span& section = grid.sections.kept[section_number];
        Span level = grid.levels_in(section_number).kept[level_number];
        level.high = within_frame(rules, site.framework.bounds(), section, level).value_or(level).high;
        add_tubes(site, rules, section, level, stretches, places.tubes);
    }
    std::vector<Box> boxes;
    for (const TubePlace& place : places.tubes) boxes.push_back(place.reach());
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < rows.size(); ++n) places.tubes[n].rows = std::move(rows[n]);
    if (rules.skins.has_fields()) find_skin_means(site, rules, places.tubes);
    if (rules.local.has_radii()) mark_too_open(site, rules, places.tubes);
    places.tubes_in_mine = places.tubes.size();
    places.paying_rock_value = site.paying_rock_value();
    return places;
}

}  // namespace stopewright::slices
