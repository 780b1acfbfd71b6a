#include "core/study/missed_ore.h"

#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/shaping.h"
#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

Drawn fixed_shape(const Method& method, const Bases& bases) {
    Drawn shape = shape_rules_of(method);
    if (const auto* envelope = std::get_if<EnvelopeMethod>(&method)) shape.size = envelope->size;
    for (const auto& [planes, key] :
         {std::pair(&shape.levels, shape.is_flat ? "panels" : "levels"), {&shape.sections, "sections"}}) {
        if (*planes && bases.contains(key)) {
            (*planes)->base = bases.at(key);
        } else if (*planes && (*planes)->auto_base) {
            planes->reset();
        } else if (*planes && (*planes)->placed) {
            (*planes)->spacing = (*planes)->placed->min;  // for want of any tubes that were placed
        }
    }
    return shape;
}

class Explainer {
public:
    Explainer(const Ledger& ledger, const Drawn& shape, const StopeIndex& stopes)
        : ledger_(ledger),
          site_(ledger.site()),
          shape_(shape),
          axes_(ledger.axes),
          is_separate_(makes_separate_stopes(ledger.problem.method())),
          stopes_(stopes),
          local_(is_separate_ ? local_limits_of(ledger.problem, shape) : LocalLimits()),
          sums_(ledger.layout.stopes.size()) {
        if (!local_.has_fields()) return;
        for (const Take& take : ledger.evaluation.takes) local_.add(site_, take.row, take.volume, sums_[take.solid]);
    }

    // With `grown` by the pillar and the skins that another stope would have to keep from it.
    Mesh trial_for(const LeftPiece& piece, bool grown) const {
        Vec3 room = grown && is_separate_ ? as_vector(pillars_of(ledger_.problem.rules(), shape_)) : Vec3{};
        if (grown && is_separate_ && !shape_.width) {
            const std::array may_meet = where_skins_may_meet(ledger_.problem, *shape_.size);
            const Vec3 skins = site_.skins.below(axes_.across) + site_.skins.above(axes_.across);
            for (int a = 0; a < 3; ++a) room[a] -= may_meet[a] ? std::min(skins[a], shape_.size->min[a] / 3) : 0;
        }
        return shape_.width ? trial_slice(piece, room[axes_.across]) : trial_box(piece, room);
    }

    bool explain_by_neighbour(LeftPiece& piece) const {
        if (!shape_.width && !is_in_model(trial_for(piece, false))) return false;
        const Mesh trial = trial_for(piece, true);
        const Box box = bounds(trial.points);
        double most = 1e-3 * bulk(trial).volume;
        stopes_.index.near(box.grown(-1e-4), [&](int stope) {
            if (ledger_.layout.stopes[stope].is_drive) return;  // it only took what no stope would
            if (const double shared = stopes_.solids[stope].shared_with(trial, box); shared > most)
                std::tie(most, piece.stope) = std::pair(shared, stope);
        });
        if (piece.stope >= 0) std::tie(piece.rule, piece.reason) = what_holds_back(piece);
        return piece.stope >= 0;
    }

    void explain_by_trial(LeftPiece& piece, const Mesh& trial, const Appraisal& held, const Rows& rows) const {
        const Contents& contents = held.contents;
        const int zone = site_.zones.size() > 1 && is_separate_ ? zone_of(site_, trial, rows) : 0;
        const StopeLimits& limits = site_.zones[zone].limits;
        if (limits.is_closed()) {
            piece.rule = "zones";
            piece.reason = "The least stope around it would follow a zone that has another azimuth.";
            return;
        }
        const auto say = [&](std::string rule, const std::string& fault) {
            piece.rule = std::move(rule);
            piece.reason = "The least stope around it " + fault + ".";
        };
        const double worth = is_separate_ ? limits.worth(contents) : limits.rock_value(contents);
        if (worth <= 0) {
            const bool is_fixed_cost = limits.rock_value(contents) > 0;
            return say(is_fixed_cost ? "fixed_cost" : "unpaying",
                       fmt::format("would lose {}{}", grouped(-worth), is_fixed_cost ? " after its fixed cost" : ""));
        }
        if (is_separate_ && !limits.has_its_grade(contents, 0))
            return say("cutoff", site_.rock.has_own_head_grades() && !limits.overrides_field
                                     ? fmt::format("is {:.4g} short of its head grade",
                                                   *limits.head_grade - contents.graded / contents.tonnes)
                                     : fmt::format("has a grade of {:.4g}, and needs {:g}",
                                                   limits.graded(contents) / contents.tonnes, *limits.head_grade));
        if (is_separate_ && limits.max_waste && contents.waste > *limits.max_waste * contents.volume)
            return say("max_waste", fmt::format("is {:.1f} % waste, and may be {:g} %",
                                                100 * contents.waste / contents.volume, 100 * *limits.max_waste));
        if (const auto& cap = ledger_.problem.rules().max_share; is_separate_ && cap && contents.over_cap > 0)
            return say("max_share",
                       fmt::format("has {:.1f} % of its tonnes in the capped class, and may have {:g} %",
                                   100 * (cap->share + contents.over_cap / contents.tonnes), 100 * cap->share));
        if (worth <= limits.mining_recovery * held.cutoff_charge)
            return say("design_cutoff", fmt::format("would pay {}, but is under the design cut-off", grouped(worth)));
        if (is_separate_ && !limits.is_confident(contents, 0))
            return say("confidence", "meets its cut-off in too few of the simulations");
        if (const auto [rule, words] = ground_rule_for(trial, rows); !rule.empty())
            return say(rule, "would reach into " + words);
        if (is_separate_ &&
            is_at_its_span(spans_of(trial, axes_.strike, axes_.across, 1e-3, site_.skins.hangingwall_is_far),
                           local_.of(zone, local_.sums_in(site_, trial, rows)), 1 + 1e-6))
            return say("max_hydraulic_radius", "would have a face that is too large to stand");
        const std::string pays = "would pay " + grouped(worth);
        if (std::holds_alternative<Drawn>(ledger_.problem.method()))
            return say("not_drawn", pays + ", and none is drawn");
        if (limits_steps(shape_))
            return say("max_step", pays + " alone, but none was found whose walls meet its neighbours'");
        if (is_separate_ && site_.fill_per_area > 0)
            return say("backfill_dilution", pays + " before the fill from its neighbours");
        if (shape_.levels && shape_.levels->cost > 0 && ledger_.layout.stopes.empty())
            return say("levels", pays + ", but no level pays for itself");
        say("search", pays + ", and the method did not find it");
    }

private:
    // Whether any face has over this share of its greatest hydraulic radius.
    static bool is_at_its_span(const Spans& spans, const ShapeLimits& limits, double share) {
        return spans.hangingwall > share * limits[limit::hangingwall_radius] ||
               spans.footwall > share * limits[limit::footwall_radius] ||
               spans.back > share * limits[limit::back_radius] || spans.ends > share * limits[limit::end_radius];
    }

    Mesh trial_box(const LeftPiece& piece, Vec3 room) const {
        const Framework& framework = site_.framework;
        const Vec3 size = as_vector(shape_.size->min);
        const Vec3 below = is_separate_ ? site_.skins.below(axes_.across) : Vec3{},
                   above = is_separate_ ? site_.skins.above(axes_.across) : Vec3{};
        Vec3 low;
        for (int a = 0; a < 3; ++a) {
            const double cell = framework.cell[a], first = std::ceil(below[a] / cell - 1e-9),
                         last = framework.shape[a] - std::ceil((size[a] + above[a]) / cell - 1e-9);
            const double place = std::round((piece.centroid[a] - size[a] / 2 - framework.origin[a]) / cell);
            low[a] = framework.origin[a] + cell * std::max(first, std::min(last, place));
        }
        if (shape_.levels && piece.tile[2].length() < framework.bounds().size().z - 1e-6) low.z = piece.tile[2].low;
        if (const Interval along = piece.tile[axes_.strike]; shape_.sections)
            low[axes_.strike] = std::max(along.low, std::min(low[axes_.strike], along.high - size[axes_.strike]));
        return box_mesh({low - below - room, low + size + above + room});
    }

    // Plane walls, which lean with the piece as far as they may.
    Mesh trial_slice(const LeftPiece& piece, double room) const {
        const auto [u, w, v] = axes_;
        const double flat = std::tan(radians(shape_.max_dip.value_or(45))) / std::sqrt(2);
        const Dips dips = shape_.min_dip.value_or(Dips());
        const double most_along = shape_.is_flat ? flat : std::tan(radians(shape_.max_strike_angle.value_or(45))),
                     most_up = shape_.is_flat ? flat : 1 / std::tan(radians(std::max(dips.footwall, dips.hangingwall)));
        const double along = std::clamp(piece.lean[0], -most_along, most_along),
                     up = std::clamp(piece.lean[1], -most_up, most_up);
        const double skins = site_.skins.on_both_walls(0, {}),
                     mean = piece.amount.volume / piece.tile[u].length() / piece.tile[v].length();
        const double half = std::clamp(mean, shape_.width->min + skins, shape_.width->max + skins) / 2 + room;
        std::array<Vec3, 8> corners;
        for (unsigned n = 0; n < 8; ++n) {
            const auto is_high = [&](int axis) { return (n >> static_cast<unsigned>(axis) & 1U) != 0; };
            for (const int axis : {u, v})
                corners[n][axis] = is_high(axis) ? piece.tile[axis].high : piece.tile[axis].low;
            const Vec3 from = corners[n] - piece.centroid;
            corners[n][w] = piece.centroid[w] + along * from[u] + up * from[v] + (is_high(w) ? half : -half);
        }
        return hexahedron(corners);
    }

    std::pair<std::string, std::string> ground_rule_for(const Mesh& trial, const Rows& rows) const {
        for (const std::uint32_t row : rows)
            if (site_.bars_row(row)) return ground_rule_on(site_, row);
        if (!is_in_model(trial)) return {"model", "ground outside the model, which model.margin would add"};
        return ground_rule_on(site_, bounds(trial.points).grown(-1e-3));
    }

    bool is_in_model(const Mesh& trial) const {
        const Box reach = bounds(placed(trial, site_.model_to_framework.inverse().placement()).points);
        return site_.frame().in_model_axes().holds(reach.grown(-1e-3));
    }

    // Whether the stope has the greatest size that it may, on the side where the piece lies.
    bool is_at_its_greatest(const PlacedStope& stope, const LeftPiece& piece) const {
        const Mesh& design = stope.undiluted.points.empty() ? stope.solid : stope.undiluted;
        const Box box = bounds(design.points);
        const Zone* zone = stope.zone > 0 ? &ledger_.problem.rules().zones[stope.zone - 1] : nullptr;
        if (shape_.width) {
            const Spans spans = spans_of(design, axes_.strike, axes_.across, 1e-3, true);
            const double most = local_.of(stope.zone, sums_[piece.stope])[limit::most_width];
            return (shape_.shaping.true_width ? spans.true_width : spans.width) > 0.97 * most;
        }
        const Size& size = zone != nullptr && zone->size ? *zone->size : *shape_.size;
        const Vec3 beyond = highest(box.low - piece.centroid, piece.centroid - box.high);
        const int axis = std::ranges::max(std::array{0, 1, 2}, {}, [&](int a) { return beyond[a]; });
        return box.size()[axis] > size.max.value_or(size.min)[axis] - 1e-3;
    }

    // Whether the gap that it lies in is about as narrow as the pillar allows. Boxes round that up to whole cells.
    bool is_in_a_pillar(const LeftPiece& piece) const {
        const Box spot = Box{piece.centroid, piece.centroid}.grown(0.01);
        for (int a = 0; a < 3; ++a) {
            const double pillar = pillars_of(ledger_.problem.rules(), shape_)[a];
            if (pillar == 0 || (shape_.width && a != axes_.across)) continue;
            const double widest = shape_.width ? 1.5 * pillar : pillar + site_.framework.cell[a];
            // To the nearest stope that way, which is at most this far.
            const auto reach = [&](double way) {
                Box line = spot;
                (way > 0 ? line.high : line.low)[a] += way * widest;
                double nearest = infinity;
                stopes_.for_each_in(line, [&](int stope, double volume) {
                    const double middle = way * (stopes_.solids[stope].inside(line).centroid()[a] - piece.centroid[a]);
                    nearest = std::min(nearest, middle - volume / line.volume() * line.size()[a] / 2);
                });
                return nearest;
            };
            const double before = reach(-1), after = reach(1);
            if (before > 0 && after > 0 && before + after < widest) return true;
        }
        return false;
    }

    std::pair<std::string, std::string> what_holds_back(const LeftPiece& piece) const {
        constexpr double near_limit = 0.01;
        const PlacedStope& stope = ledger_.layout.stopes[piece.stope];
        const Contents& contents = ledger_.evaluation.solids[piece.stope].contents;
        const StopeLimits& limits = site_.zones[stope.zone].limits;
        const auto beside = [&](const char* rule, std::string_view words) {
            return std::pair(
                rule, fmt::format("It is beside {}, {}, and there is no room for another stope.", stope.name, words));
        };
        if (std::holds_alternative<Drawn>(ledger_.problem.method()))
            return beside("not_drawn", "which is not drawn around it");
        if (limits.is_closed())
            return {"pillar", fmt::format("It is too near {}, which has another azimuth.", stope.name)};
        if (!is_separate_)
            return {"shape", fmt::format("It is beside {}, which the method did not extend to it.", stope.name)};
        if (is_in_a_pillar(piece))
            return {"pillar", fmt::format("It is in the pillar between {} and the next stope.", stope.name)};
        if (is_at_its_greatest(stope, piece))
            return beside(shape_.width ? "width" : "size", "which is as large that way as it may be");
        if (is_at_its_span(ledger_.spans[piece.stope], local_.of(stope.zone, sums_[piece.stope]),
                           shape_.width ? 0.99 : 0.9))
            return beside("max_hydraulic_radius", "which has a face as large as may stand");
        if (!limits.has_its_grade(contents, near_limit)) return beside("cutoff", "which is at its head grade");
        if (!StopeLimits{.head_grade = {}, .max_waste = limits.max_waste}.admits(contents, near_limit))
            return beside("max_waste", "which is at its limit of waste");
        if (!limits.is_confident(contents, near_limit))
            return beside("confidence", "which only just has its confidence");
        if (!limits.admits(contents, near_limit)) return beside("max_share", "which is at its cap on the class");
        if (const auto [rule, words] = ground_rule_on(site_, piece.box); !rule.empty())
            return {rule, fmt::format("It is between {} and {}.", stope.name, words)};
        if (ledger_.evaluation.solids[piece.stope].cutoff_charge > 0)
            return beside("design_cutoff", "whose walls stop at the design cut-off");
        if (limits_steps(shape_)) return beside("max_step", "whose walls must meet its neighbours'");
        return beside("shape", "whose flat walls could take it only with waste that costs more");
    }

    const Ledger& ledger_;
    const Site& site_;
    const Drawn& shape_;
    Directions axes_;
    bool is_separate_;
    const StopeIndex& stopes_;
    LocalLimits local_;
    std::vector<FieldSums> sums_;  // of each stope
};

void explain_by_dropped_ground(const Ledger& ledger, std::vector<LeftPiece>& pieces) {
    if (!ledger.layout.history) return;
    for (const Wireframe& dropped : ledger.layout.history->dropped) {
        const Mesh solid = placed(dropped.mesh, ledger.site().framework.to_world.inverse().placement());
        const Box around = bounds(solid.points);
        const Clipper ground(solid);
        for (LeftPiece& piece : pieces) {
            const Box spot = Box{piece.centroid, piece.centroid}.grown(0.01);
            if (!around.holds(piece.centroid) || ground.inside(spot).volume < spot.volume() / 2) continue;
            piece.rule = "revise.drop";
            piece.reason =
                fmt::format("It is in {}, which was dropped; revise.release would open it again.", dropped.name);
        }
    }
}

std::vector<LeftPiece> missed_in(const Ledger& ledger, const Bases& bases) {
    const Drawn shape = fixed_shape(ledger.problem.method(), bases);
    const StopeIndex stopes(ledger.layout.stopes);
    std::vector<LeftPiece> pieces = left_pieces(ledger, shape, stopes);
    explain_by_dropped_ground(ledger, pieces);
    const bool is_drawn = std::holds_alternative<Drawn>(ledger.problem.method());
    const Explainer explainer(ledger, shape, stopes);
    in_batches(pieces.size(), 64, [&](std::size_t, std::size_t begin, std::size_t end) {
        for (LeftPiece& piece : std::span(pieces).subspan(begin, end - begin)) {
            if (piece.rule.empty() && (shape.width || shape.size)) {
                explainer.explain_by_neighbour(piece);
            } else if (piece.rule.empty()) {
                piece.rule = is_drawn ? "not_drawn" : "shape";
                piece.reason =
                    is_drawn ? "No stope is drawn around it." : "The method's shapes do not reach it at a profit.";
                if (shape.room_and_pillar && !is_drawn)
                    piece.reason = "It is in the pillars, over or under the rooms, or where a room would not pay.";
            }
        }
    });

    std::vector<LeftPiece*> alone;
    std::vector<Mesh> trials;
    for (LeftPiece& piece : pieces)
        if (piece.rule.empty()) trials.push_back(explainer.trial_for(*alone.emplace_back(&piece), false));
    std::vector<ZonedSolid> solids;
    for (const Mesh& trial : trials) solids.push_back({&trial});
    const Evaluation tried = evaluate(ledger.site(), solids, {});
    std::vector<Rows> rows(trials.size());
    for (const Take& take : tried.takes) rows[take.solid].push_back(take.row);
    in_parallel(alone.size(),
                [&](std::size_t n) { explainer.explain_by_trial(*alone[n], trials[n], tried.solids[n], rows[n]); });
    return pieces;
}

}  // namespace

std::vector<LeftPiece> missed_ore(const Design& design) {
    const Ledger& whole = *with_voids(design).ledger;  // ore that has been mined is not left
    const std::vector<ZoneGroup> groups = zone_groups(whole.problem);
    if (groups.empty()) return missed_in(whole, design.bases);
    std::vector<LeftPiece> pieces;
    for (std::size_t n = 0; n < groups.size(); ++n) {
        Ledger own = whole;
        own.problem = whole.own.problems[n];
        own.axes = directions_of(own.problem);
        const Placement to_own = whole.own.to_own[n], back = to_own.inverse();
        for (std::vector<PlacedStope>* stopes : {&own.layout.stopes, &own.layout.left_out})
            for (PlacedStope& stope : *stopes) stope = placed(std::move(stope), to_own);
        if (n < whole.layout.frameworks.size()) own.layout.placed_tubes = whole.layout.frameworks[n].placed_tubes;
        for (LeftPiece& piece : missed_in(own, groups[n].own(design.bases))) {
            std::tie(piece.box, piece.centroid) = std::pair(back.bounds(piece.box), back(piece.centroid));
            pieces.push_back(std::move(piece));
        }
    }
    std::ranges::stable_sort(pieces, std::greater(), &LeftPiece::value);
    return pieces;
}

Table missed_ore_table(const Ledger& ledger, std::span<const LeftPiece> pieces) {
    TableBuilder table("missed_ore", pieces.size());
    table.add("PIECE", [](std::size_t n) { return static_cast<double>(n + 1); });
    table.add("VALUE", [&](std::size_t n) { return tidy(pieces[n].value); });
    table.add_text("RULE", [&](std::size_t n) { return pieces[n].rule; });
    table.add("STOPE", [&](std::size_t n) { return pieces[n].stope < 0 ? absent : ledger.number_of(pieces[n].stope); });
    table.add_all("XCENTRE YCENTRE ZCENTRE", [&](std::size_t n) {
        const Vec3 centre = coordinates(ledger.site().framework.to_world(pieces[n].centroid)) * 100;
        return std::vector{std::round(centre.x) / 100, std::round(centre.y) / 100, std::round(centre.z) / 100};
    });
    std::vector<Amount> amounts;
    for (const LeftPiece& piece : pieces) amounts.push_back(piece.amount);
    add_amounts(table, ledger, amounts);
    table.add_text("REASON", [&](std::size_t n) { return pieces[n].reason; });
    return table.finish();
}

}  // namespace stopewright
