#include "core/methods/slices/slices.h"

#include <map>
#include <numeric>
#include <tuple>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/methods/slices/search.h"

namespace stopewright {
namespace {

using namespace slices;

// The divisions along one axis, cut to the framework and short of their pillars. Slivers are left empty.
std::vector<Interval> spans_of(const Site& site, const Divisions& divisions, int axis, double pillar) {
    const Interval frame{site.framework.bounds().low[axis], site.framework.bounds().high[axis]};
    // A floor must lie on its level, but a section may start outside the model.
    const double lead = axis == 2 ? 0 : divisions.listed.empty() ? divisions.spacing - 1e-3 : infinity;
    std::vector<Interval> spans = divisions.starting_in({frame.low - lead, frame.high});
    for (Interval& span : spans) {
        const double full = span.length() - pillar;
        span = {std::max(span.low, frame.low), std::min(span.high - pillar, frame.high)};
        for (const Interval& sill : site.sill_pillars) {
            if (axis != 2 || sill.high <= span.low || sill.low >= span.high) continue;
            span = sill.low - span.low >= span.high - sill.high ? Interval{span.low, sill.low}
                                                                : Interval{sill.high, span.high};
        }
        if (full <= 0 || span.length() < full / 4) span.high = span.low;
    }
    std::ranges::stable_sort(spans, {}, &Interval::low);
    if (std::ranges::all_of(spans, [](const Interval& span) { return span.length() == 0; }))
        throw InputError(
            "stopes: the {} miss the model, which runs from {:g} to {:g} along {}, or their pillars leave nothing; "
            "move or widen them",
            axis == 2 ? "levels" : "sections", frame.low, frame.high, "XYZ"[axis]);
    return spans;
}

// The tubes that hold paying rock, each only as long as a stope that touches that rock could need. Where ore bodies lie
// too far apart for their stopes to meet, each has a tube of its own.
std::vector<TubePlace> place_tubes(const Site& site, const SliceRules& rules) {
    const int u = rules.strike_axis, v = rules.up_axis, w = rules.across_axis;
    const std::vector<Interval> sections = spans_of(site, rules.sections, u, rules.pillar[u]),
                                levels = spans_of(site, rules.levels, v, rules.pillar[v]);
    const auto for_each_span = [](const std::vector<Interval>& spans, double low, double high, auto&& visit) {
        int n = static_cast<int>(std::ranges::lower_bound(spans, high - 1e-6, {}, &Interval::low) - spans.begin());
        while (--n >= 0 && (spans[n].length() == 0 || spans[n].high > low + 1e-6))
            if (spans[n].length() > 0) visit(n);
    };
    const Placement to_framework = site.model_to_framework();
    std::map<std::pair<int, int>, std::map<double, Box>> ore;  // in stretches along each tube
    const double stretch = 4 * rules.any_width().high;
    for (std::size_t row = 0; row < site.model.blocks.size(); ++row) {
        if (!site.could_pay(row)) continue;
        const Box box = to_framework.bounds(site.model.blocks[row]);
        for_each_span(levels, box.low[v], box.high[v], [&](int level) {
            for_each_span(sections, box.low[u], box.high[u], [&](int section) {
                ore[{level, section}][std::floor(box.low[w] / stretch)].add(box);
            });
            if (ore.size() > limits::tubes)
                throw InputError("stopes: the sections and {} cut the ore into more than {} tubes; space them wider",
                                 rules.is_flat() ? "panels" : "levels", grouped(limits::tubes));
        });
    }
    std::vector<TubePlace> places;
    std::vector<Box> boxes;
    for (const auto& [key, stretches] : ore) {
        const Interval level = levels[key.first], section = sections[key.second];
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
            places.push_back({box, key.second, key.first, {}});
            boxes.push_back(box);
        }
    }
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < places.size(); ++n) places[n].rows = std::move(rows[n]);
    return places;
}

Stope stope_of(const Tube& tube, const TubePlace& place, Slice slice) {
    const SliceRules& rules = tube.rules();
    Stope stope{tube.solid(slice), {}, place.level + 1, place.section + 1, slice.zone, slice.face > 0, {}, {}};
    if (rules.dilution.total() == 0) return stope;
    double lean = 0;  // towards the far side, going up
    for (const Wall& wall : slice.walls) lean += wall[2] + wall[3] - wall[0] - wall[1];
    const bool far_hangs = rules.is_flat() || (std::abs(lean) < 1e-6 ? rules.dilution.hangingwall_is_far : lean < 0);
    for (double& corner : slice.walls[0]) corner += far_hangs ? rules.dilution.footwall : rules.dilution.hangingwall;
    for (double& corner : slice.walls[1]) corner -= far_hangs ? rules.dilution.hangingwall : rules.dilution.footwall;
    stope.undiluted = tube.solid(slice);
    return stope;
}

double paying_value(const Site& site, const TubePlace& place) {
    double sum = 0;
    for (const std::uint32_t row : place.rows) sum += site.paying_value(row);
    return sum;
}

}  // namespace

Interval SliceRules::any_width() const {
    Interval any = diluted_width(0);
    for (int zone = 1; zone < std::ssize(widths); ++zone)
        any = {std::min(any.low, diluted_width(zone).low), std::max(any.high, diluted_width(zone).high)};
    return any;
}

double SliceRules::up_slope() const {
    return is_flat() ? strike_slope()
                     : std::hypot(1, strike_slope()) / std::tan(radians(std::min(footwall_dip, hangingwall_dip)));
}

Layout solve_slices(const Site& site, const SliceRules& rules, const Watch& watch) {
    const std::vector<TubePlace> places = place_tubes(site, rules);
    std::vector<std::optional<Tube>> tubes(places.size());
    std::vector<Slices> chosen(places.size());
    std::vector<std::vector<Stope>> stopes(places.size());
    std::vector<double> bounds(places.size());
    const auto draw = [&](std::size_t n) {
        for (const Slice& slice : chosen[n]) stopes[n].push_back(stope_of(*tubes[n], places[n], slice));
        tubes[n].reset();
    };
    // A tube that is under way when time runs out must still be checked against the rows.
    const Watch designing = watch.step(0.96);
    std::atomic<double> so_far = 0;
    std::atomic<std::size_t> finished = 0;
    in_parallel(places.size(), [&](std::size_t n) {
        if (designing.expired()) return;
        chosen[n] = design_tube(tubes[n].emplace(site, rules, places[n]), designing);
        if (!designing.expired()) ++finished;
        watch.report(so_far += total_value(chosen[n]), std::nullopt);
        if (!rules.max_step) draw(n);
    });
    const auto value = [&] {
        return std::accumulate(chosen.begin(), chosen.end(), 0.0,
                               [](double sum, const Slices& s) { return sum + total_value(s); });
    };

    Layout layout;

    if (rules.max_step) {
        const double unlimited = value();
        // Each stope is checked once it has moved, which takes a part of the time that designing it did.
        limit_steps(places, tubes, chosen, watch.sparing(0.1 * watch.clock.seconds()));
        in_parallel(places.size(), draw);
        layout.figures.push_back({"step_limit_cost", unlimited - value()});
        layout.notes.push_back(fmt::format("Keeping the steps between neighbours within {:g} costs {}.",
                                           rules.step_limit(), grouped(unlimited - value())));
    }
    in_parallel(places.size(), [&](std::size_t n) {
        bounds[n] = watch.expired() ? paying_value(site, places[n]) : tube_bound(site, rules, places[n], watch);
    });
    for (std::vector<Stope>& in_tube : stopes) std::ranges::move(in_tube, std::back_inserter(layout.stopes));
    layout.value = value();
    const double paying_rock = site.paying_rock_value();
    layout.bound = std::min(paying_rock, std::accumulate(bounds.begin(), bounds.end(), 0.0));
    layout.bound_covers =
        "every layout in these tubes that keeps the widths and pillars, whatever the shape and angle of its walls";

    layout.strike_axis = rules.strike_axis;
    layout.across_axis = rules.across_axis;
    layout.figures.push_back({"paying_rock_value", paying_rock});
    layout.misses_ground = finished < places.size();
    if (layout.misses_ground)
        layout.notes.push_back(fmt::format(
            "Only {} of the {} tubes that hold ore were finished, so the rest may lack stopes; allow more time.",
            grouped(finished.load()), grouped(places.size())));
    else if (layout.stopes.empty())
        layout.notes.push_back(fmt::format(
            "The rock that pays by itself is worth {}, and no stope that obeys the rules holds enough of it.",
            grouped(paying_rock)));
    return layout;
}

}  // namespace stopewright
