#include "core/methods/packing/box_field.h"

#include <atomic>
#include <tuple>
#include <utility>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "core/foundation/base/text.h"
#include "core/foundation/site/ore_bodies.h"

namespace stopewright {
namespace {

constexpr Cell one{1, 1, 1};
constexpr double valuing_share = 0.6;         // of the time; the rest is to choose among the boxes
constexpr double sampling_share = 0.2;        // of the time, to find out that too many boxes pay
constexpr double sampled_positions = 20'000;  // enough to call a count that is a few per cent over the limit
constexpr double boxes_always_valued = 5e6;   // a few hundredths of a second, so that a small job is never cut short

bool is_dominated(const BoxValuer& valuer, const CellBox& box, double value, Cell min_size, bool keeps_floor) {
    for (int a = 0; a < 3; ++a)
        for (int trim = 1; trim <= box.shape()[a] - min_size[a]; ++trim)
            if (valuer.worth({box.low, moved(box.high, a, -trim)}, value) >= value ||
                ((a != 2 || !keeps_floor) && valuer.worth({moved(box.low, a, trim), box.high}, value) >= value))
                return true;
    return false;
}

[[noreturn]] void refuse_paying_boxes() {
    throw InputError(
        "stopes.size: more than {} boxes pay, which is too many for memory; narrow the range, use "
        "levels, or use a larger model.block_size",
        grouped(limits::candidates));
}

}  // namespace

BoxField::BoxField(const Site& site, const BoxRules& rules, Keep keep, const Watch& watch)
    : site_(site),
      rules_(rules),
      keep_(keep),
      floors_(site.framework, rules),
      sizes_(rules.all_sizes()),
      spacing_(BoxValuer::spacing(site.framework, rules)),
      bodies_(find_ore_bodies(site, sizes_.max + spacing_)),
      candidates_(bodies_.size()) {
    std::vector<CellBox> corners, cells;
    std::vector<Box> boxes;
    double most_boxes = 0;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
        most_boxes = std::max(most_boxes, checked_box_count(bodies_[body]));
        for (const CellBox& piece : cut_up(bodies_[body], {4 * sizes_.max[0], 4 * sizes_.max[1], 4 * sizes_.max[2]})) {
            pieces_.push_back({body, corners.emplace_back(piece)});
            cells.push_back(common({piece.low, piece.high + sizes_.max - one}, bodies_[body]));
            boxes.push_back(site.framework.box(cells.back()).grown(rules.skin_reach()));
        }
    }
    const Watch valuing = watch.step(valuing_share);
    const std::size_t least = pieces_always_done(corners);
    std::vector<Rows> rows = rows_in(site, boxes);
    const auto make_valuer = [&](std::size_t n) {
        if (!pieces_[n].valuer) pieces_[n].valuer.emplace(site, rules, floors_, cells[n], std::exchange(rows[n], {}));
    };
    if (most_boxes > limits::candidates) {
        Watch sampling;  // of its own, since its running out changes no answer
        sampling.time_limit_s = sampling_share * watch.seconds_left();
        sampling.interrupt = watch.interrupt;
        const auto ready = std::span(pieces_).first(in_order_until(sampling, pieces_.size(), least, make_valuer));
        for (std::size_t body = 0; body < bodies_.size(); ++body) {
            const auto first = std::ranges::lower_bound(ready, body, {}, &Piece::body);
            refuse_if_too_many_pay({first, std::ranges::upper_bound(ready, body, {}, &Piece::body)});
        }
    }

    std::vector<std::atomic<std::size_t>> kept(bodies_.size());
    const std::size_t valued = in_order_until(valuing, pieces_.size(), least, [&](std::size_t n) {
        make_valuer(n);
        value_boxes(pieces_[n], n < least ? boxes_always_valued : 0, valuing);
        if ((kept[pieces_[n].body] += pieces_[n].tally.candidates.size()) > limits::candidates) refuse_paying_boxes();
    });
    pieces_.resize(valued);
    corners.resize(valued);
    std::ranges::transform(pieces_, corners.begin(), &Piece::corners);
    if (!bodies_.empty()) share_valued_ = cells_in(corners) / cells_in(bodies_);
    for (Piece& piece : pieces_) {
        candidates_[piece.body].reserve(kept[piece.body]);
        std::ranges::copy(std::exchange(piece.tally.candidates, {}), std::back_inserter(candidates_[piece.body]));
    }
}

std::vector<int> BoxField::floors_in(const CellBox& cells) const {
    std::vector<int> layers;
    for (int z = cells.low[2]; z < cells.high[2]; ++z)
        if (floors_.allows(z, sizes_.min[2])) layers.push_back(z);
    return layers;
}

double BoxField::checked_box_count(const CellBox& body) const {
    check_grid_size(body.shape() + spacing_);
    const auto sizes = static_cast<double>(sizes_.count());
    const double count = sizes * body.shape()[0] * body.shape()[1] * static_cast<double>(floors_in(body).size());
    if (count > limits::stope_positions)
        throw InputError(
            "stopes.size: {} sizes on this grid are more than {} boxes to value; narrow the range, use "
            "levels, or use a larger model.block_size",
            grouped(sizes), grouped(limits::stope_positions));
    return count;
}

// From a sample, before any memory is spent on them. A count that is too near the limit to call is left to the valuing.
void BoxField::refuse_if_too_many_pay(std::span<const Piece> pieces) const {
    double positions = 0;
    for (const Piece& piece : pieces) positions += static_cast<double>(cell_count(piece.corners.shape()));
    if (positions * static_cast<double>(sizes_.count()) <= limits::candidates) return;
    const double share = std::min(1.0, sampled_positions / positions), most = limits::candidates * share;
    Random random(1);
    double found = 0, squares = 0, samples = 0;
    for (const Piece& piece : pieces) {
        const Cell shape = piece.corners.shape();
        for (auto n = static_cast<int>(share * static_cast<double>(cell_count(shape))); n > 0; --n) {
            Tally tally;
            value_boxes_at(
                piece, piece.corners.low + Cell{random.below(shape[0]), random.below(shape[1]), random.below(shape[2])},
                tally);
            const auto count = static_cast<double>(tally.candidates.size());
            found += count;
            squares += count * count;
            const double deviation = std::sqrt(std::max(0.0, squares - found * found / ++samples));
            if (found - 6 * deviation > 1.02 * most) refuse_paying_boxes();
        }
    }
}

void BoxField::value_boxes_at(const Piece& piece, Cell low, Tally& tally) const {
    const BoxValuer& valuer = *piece.valuer;
    const CellBox& body = bodies_[piece.body];
    const auto found = rules_.standing.find(low);
    const BoxRules::Standing standing = found == rules_.standing.end() ? BoxRules::Standing() : found->second;
    for_each_cell(common({low + sizes_.min, low + sizes_.max + one}, {low, body.high + one}), [&](Cell high) {
        const double bonus = high == standing.high ? standing.bonus : 0;
        const double value = valuer.worth({low, high}, -bonus) + bonus;
        if (value > tally.best_value) std::tie(tally.best_value, tally.best) = std::pair(value, CellBox{low, high});
        if (value <= valuer.rounding()) return;
        ++tally.paying;
        // Where levels are yet to be placed, a box on a higher floor belongs to another placing.
        const bool keeps_floor = rules_.levels && rules_.levels->are_placed();
        if (keep_ == Keep::all || !is_dominated(valuer, {low, high}, value, sizes_.min, keeps_floor))
            tally.candidates.emplace_back(CellBox{low - body.low, high + spacing_ - body.low}, value);
    });
}

void BoxField::value_boxes(Piece& piece, double least_boxes, const Watch& watch) const {
    CellBox& corners = piece.corners;
    const std::vector<int> layers = floors_in(corners);
    std::vector<Tally> slabs(corners.shape()[0]);
    std::atomic<std::size_t> kept = 0;
    const auto in_slab = static_cast<double>(sizes_.count() * corners.shape()[1] * layers.size());
    const auto least = static_cast<std::size_t>(std::ceil(least_boxes / (in_slab + 1)));
    const std::size_t done = in_order_until(watch, slabs.size(), least, [&](std::size_t x) {
        for (int y = corners.low[1]; y < corners.high[1]; ++y)
            for (const int z : layers) value_boxes_at(piece, {corners.low[0] + static_cast<int>(x), y, z}, slabs[x]);
        if ((kept += slabs[x].candidates.size()) > limits::candidates) refuse_paying_boxes();
    });
    corners.high[0] = corners.low[0] + static_cast<int>(done);
    Tally& all = piece.tally;
    all.candidates.reserve(kept);
    for (Tally& slab : slabs) {
        std::ranges::copy(std::exchange(slab.candidates, {}), std::back_inserter(all.candidates));
        all.paying += slab.paying;
        if (slab.best_value > all.best_value)
            std::tie(all.best_value, all.best) = std::pair(slab.best_value, slab.best);
    }
}

const BoxValuer& BoxField::valuer_of(const CellBox& cells) const {
    return *std::ranges::find_if(pieces_, [&](const Piece& piece) { return piece.corners.holds(cells.low); })->valuer;
}

// Thin skins can cost a whole cell more between boxes, which the planner would not expect.
void BoxField::note_wide_pillars(Layout& layout) const {
    for (int a = 0; a < 3; ++a) {
        const double cell = site_.framework.cell[a], skins = rules_.low_skin[a] + rules_.high_skin[a],
                     left = spacing_[a] * cell - skins;
        if (skins == 0 || rules_.may_meet[a] || left - rules_.pillar[a] <= cell / 2) continue;
        layout.notes.push_back(fmt::format(
            "Boxes stand on whole cells, so {} {:g} is left between their skins where the pillar is {:g}; a "
            "smaller model.block_size along {} would leave less.",
            a == rules_.across_axis ? "across strike"
            : a == 2                ? "upwards"
                                    : "along strike",
            left, rules_.pillar[a], "XYZ"[a]));
    }
    if (rules_.skins_vary() && !rules_.may_meet[rules_.across_axis])
        layout.notes.emplace_back(
            "Across strike, the boxes and their bound leave room for the thickest skins everywhere.");
}

Layout BoxField::layout(const std::vector<packing::Candidates>& chosen) const {
    Layout result;
    for (const packing::Candidates& boxes : chosen) result.value += packing::total_value(boxes);
    std::size_t paying = 0;
    for (const Piece& piece : pieces_) {
        paying += piece.tally.paying;
        for (const packing::Candidate& box : chosen[piece.body])
            if (const CellBox cells = cells_of(piece.body, box); piece.corners.holds(cells.low))
                result.stopes.push_back(piece.valuer->stope(cells));
    }
    result.figures.push_back({"paying_boxes", static_cast<double>(paying)});
    note_ground_missed(result, share_valued_);
    note_wide_pillars(result);
    if (paying > 0 || !is_whole()) return result;

    const auto best = std::ranges::max_element(pieces_, {}, [](const Piece& piece) { return piece.tally.best_value; });
    if (best == pieces_.end() || best->tally.best_value == -infinity) {
        result.notes.emplace_back(
            "No box near the ore obeys the rules; check the cut-off, the waste limit, the hydraulic radii and the "
            "excluded ground.");
    } else {
        const WorldPoint centre =
            site_.framework.to_world(bounds(best->valuer->stope(best->tally.best).solid.points).centre());
        result.figures.push_back({"best_box_value", best->tally.best_value});
        result.notes.push_back(
            fmt::format("The best box near the ore, centred on ({:.1f}, {:.1f}, {:.1f}), would lose {}.", centre.east,
                        centre.north, centre.elevation, grouped(-best->tally.best_value)));
    }
    return result;
}

}  // namespace stopewright
