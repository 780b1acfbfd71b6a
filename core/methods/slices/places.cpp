#include "core/methods/slices/places.h"

#include <map>
#include <tuple>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "core/foundation/site/skin_fields.h"

namespace stopewright::slices {
namespace {

constexpr double least_share = 0.25;  // of a level or section: a smaller piece is no stope that a planner would draw
constexpr double no_length = 1e-6;

// A level or a section, or a piece of one.
struct Span : Interval {
    int number = 1;
    Interval whole{};
};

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
        for (const Interval& piece : left_out)
            lost += std::max(0.0, std::min(piece.high, range.high) - std::max(piece.low, range.low));
        return lost / range.length();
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
Spans spans_of(const Site& site, const Divisions& divisions, int axis, double pillar) {
    const Interval frame{site.framework.bounds().low[axis], site.framework.bounds().high[axis]};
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
    const Spans sections = spans_of(site, rules.sections, u, rules.pillar[u]),
                levels = spans_of(site, rules.levels, v, rules.pillar[v]);
    const double most_to_choose_among = limits::tubes_in_a_second * std::max(60.0, seconds);
    Places places;
    std::map<std::pair<int, int>, std::map<double, Box>> ore;  // in stretches along each tube
    const double stretch = 4 * rules.any_width().high;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row)) continue;
        const Box box = site.reach_of(row);
        const Interval along{box.low[u], box.high[u]}, up{box.low[v], box.high[v]};
        const double share_kept = (1 - sections.share_left_out(along)) * (1 - levels.share_left_out(up));
        if (share_kept < 1 && !site.bars_row(row)) places.ore_left_out += (1 - share_kept) * site.paying_value(row);
        levels.for_each_over(up, [&](int level) {
            sections.for_each_over(along, [&](int section) {
                ore[{level, section}][std::floor(box.low[w] / stretch)].add(box);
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
    }
    std::vector<Box> boxes;
    for (const auto& [key, stretches] : ore) {
        const Span level = levels.kept[key.first], section = sections.kept[key.second];
        const double reach =
            rules.any_width().high + rules.strike_slope() * section.length() + rules.up_slope() * level.length();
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
                                    section.whole});
            boxes.push_back(box);
        }
    }
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < rows.size(); ++n) places.tubes[n].rows = std::move(rows[n]);
    if (rules.skins.has_fields()) find_skin_means(site, places.tubes);
    return places;
}

}  // namespace stopewright::slices
