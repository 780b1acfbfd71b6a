#include "core/methods/slices/lodes.h"

#include <cassert>
#include <map>
#include <numeric>
#include <utility>

#include "core/foundation/base/disjoint_sets.h"
#include "core/methods/slices/wall_shape.h"

namespace stopewright::slices {
namespace {

// Stopes move a little after they are last corrected, so they keep this much to spare on the cut-off and the waste
// limit.
constexpr double limit_margin = 0.001;

bool are_neighbours(const TubePlace& a, const TubePlace& b, const SliceRules& rules) {
    const Vec3 shared = common(a.box, b.box).size();
    const auto abut = [&](int axis) { return -shared[axis] <= rules.pillar[axis] + 1e-6; };
    return abut(rules.strike_axis) && abut(rules.up_axis) && shared[rules.across_axis] > 0;
}

void lay_out(Sheet& sheet, std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes) {
    CellBox squares;
    for (const std::size_t n : sheet.tubes)
        squares.add({{places[n].section, places[n].level, 0}, {places[n].section + 1, places[n].level + 1, 1}});
    sheet.first = squares.low;
    sheet.tubes_in = Grid<std::vector<const Tube*>>(squares.shape());
    sheet.along.resize(squares.shape()[0] + 1);
    sheet.up.resize(squares.shape()[1] + 1);
    for (const std::size_t n : sheet.tubes) {
        const Cell square = sheet.square_of(places[n]);
        sheet.tubes_in[square].push_back(&*tubes[n]);
        sheet.along[square[0] + 1] = tubes[n]->faces()[0].u.length();
        sheet.up[square[1] + 1] = tubes[n]->faces()[0].v.length();
    }
    for (std::vector<double>* lines : {&sheet.along, &sheet.up})
        std::partial_sum(lines->begin(), lines->end(), lines->begin());
}

}  // namespace

std::vector<Sheet> sheets_of(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes) {
    std::multimap<std::pair<int, int>, std::size_t> at;
    for (std::size_t n = 0; n < places.size(); ++n)
        if (tubes[n]) at.insert({{places[n].section, places[n].level}, n});
    DisjointSets sets(places.size());
    for (const auto& [key, n] : at) {
        for (const auto& next : {std::pair(key.first + 1, key.second), {key.first, key.second + 1}})
            for (auto [other, end] = at.equal_range(next); other != end; ++other)
                if (are_neighbours(places[n], places[other->second], tubes[n]->rules())) sets.join(n, other->second);
    }
    std::map<int, Sheet> by_set;
    for (std::size_t n = 0; n < places.size(); ++n)
        if (tubes[n]) by_set[sets.find(n)].tubes.push_back(n);
    std::vector<Sheet> sheets;
    for (auto& entry : by_set) lay_out(sheets.emplace_back(std::move(entry.second)), places, tubes);
    return sheets;
}

Lodes::Lodes(const Sheet& sheet, const SliceRules& rules, const Grid<double>& guide, Interval reach, double width)
    : sheet_(&sheet), rules_(&rules), width_(rules.any_width()), pillar_(rules.pillar[rules.across_axis]) {
    const double pitch = width + pillar_, first = std::floor(reach.low / pitch) - 1;
    count_ = static_cast<int>(std::ceil(reach.high / pitch) - first) + 1;
    corners_ = Grid<double>(moved(sheet.points(), 2, 2 * count_ - 1));
    for_each_cell(corners_.all(), [&](Cell c) {
        const int lode = c[2] / 2, side = c[2] % 2;
        corners_[c] = guide[{c[0], c[1], 0}] + (first + lode) * pitch + side * width;
    });
    stands_ = Grid<Stand>(moved(sheet.tubes_in.shape, 2, count_ - 1));
    for_each_cell(stands_.all(), [&](Cell c) { measure({c[0], c[1], 0}, c[2], 0, 2 * count_, stands_[c]); });
}

Wall Lodes::wall_at(Cell square, int wall) const {
    const auto corner = [&](int along, int up) { return corners_[{square[0] + along, square[1] + up, wall}]; };
    return {{corner(0, 0), corner(1, 0), corner(0, 1), corner(1, 1)}};
}

// Only the walls from `first` to `last` have moved since the stand was last measured.
void Lodes::measure(Cell square, int lode, int first, int last, Stand& stand) const {
    const std::vector<const Tube*>& tubes = sheet_->tubes_in[square];
    Slice slice{0, {wall_at(square, 2 * lode), wall_at(square, 2 * lode + 1)}};
    const auto holder = std::ranges::find_if(tubes, [middle = slice.middle()](const Tube* tube) {
        return middle > tube->span().low && middle < tube->span().high;
    });
    const Tube* before = std::exchange(stand.tube, holder == tubes.end() ? nullptr : *holder);
    if (stand.tube == nullptr) return;

    const Tube& tube = *stand.tube;
    const Face& face = tube.faces()[0];
    for (const int side : {0, 1}) {
        if (before == &tube && (2 * lode + side < first || 2 * lode + side > last)) continue;
        const Wall& wall = slice.walls[side];
        stand.sides[side] = {tube.behind(face, wall, Sampling::sparse), tube.excess(face, wall, side == 1),
                             std::abs(wall.warp())};
    }
    const auto& [near, far] = stand.sides;
    Contents contents = far.behind.contents;
    contents.add(near.behind.contents, -1);
    stand.sampled = contents;
    contents.add(stand.correction);
    stand.zone = tube.zone_of(slice);
    const StopeLimits& limits = tube.limits(stand.zone);
    const double barred_cells = far.behind.barred_reached - near.behind.barred_before;
    stand.value = limits.worth(contents);
    stand.excess = near.excess + far.excess + barred_cells * tube.step() / std::max(face.rays[0], face.rays[1]);
    if (limits.has_limits())
        stand.excess +=
            limits.shortfall(contents, tube.typical_density(), limit_margin) / (face.u.length() * face.v.length() / 4);
    if (rules_->has_shape_rules()) stand.excess += shape_excess(tube, slice, limit_margin);
    if (tube.zone_count() > 1 || rules_->skins.has_fields()) {
        const Interval allowed = tube.diluted_width(stand.zone), found = separation(slice.walls[0], slice.walls[1]);
        stand.excess += std::max(0.0, allowed.low - found.low) + std::max(0.0, found.high - allowed.high);
    }
}

double Lodes::score_of(const Stand& stand) const {
    if (stand.tube == nullptr) return -terms_.leak * terms_.worst;
    const double net =
        stand.value - terms_.penalty * stand.excess - terms_.bending * (stand.sides[0].twist + stand.sides[1].twist);
    return net > 0 ? net : terms_.leak * std::max(net, -terms_.worst);
}

void Lodes::correct() {
    for_each_cell(stands_.all(), [&](Cell c) {
        Stand& stand = stands_[c];
        if (stand.tube == nullptr) return;
        const Cell square{c[0], c[1], 0};
        stand.correction = {};
        if (stand.value > 0) {
            stand.correction = stand.tube->exact_contents(
                stand.tube->solid({0, {wall_at(square, 2 * c[2]), wall_at(square, 2 * c[2] + 1)}}));
            stand.correction.add(stand.sampled, -1);
        }
        measure(square, c[2], 0, -1, stand);
    });
}

void Lodes::score_by(const Terms& terms) {
    terms_ = terms;
    score_ = 0;
    for (Stand& stand : stands_.cells) score_ += stand.score = score_of(stand);
}

// Walls `first` to `last` have moved together. Widens that range to all that must follow them.
void Lodes::drag_chain(double* chain, int& first, int& last) const {
    const auto room_before = [&](int wall) { return wall % 2 == 1 ? width_ : Interval{pillar_, infinity}; };
    for (; last + 1 < 2 * count_; ++last) {
        const Interval room = room_before(last + 1);
        const double place = std::clamp(chain[last + 1], chain[last] + room.low, chain[last] + room.high);
        if (std::abs(std::exchange(chain[last + 1], place) - place) == 0) break;
    }
    for (; first > 0; --first) {
        const Interval room = room_before(first);
        const double place = std::clamp(chain[first - 1], chain[first] - room.high, chain[first] - room.low);
        if (std::abs(std::exchange(chain[first - 1], place) - place) == 0) break;
    }
}

bool Lodes::try_move(const CellBox& points, int first, int last, double by, double least_gain) {
    int lowest = first, highest = last;
    old_corners_.clear();
    for_each_cell(points, [&](Cell point) {
        double* chain = chain_at(point);
        old_corners_.insert(old_corners_.end(), chain, chain + 2 * count_);
        for (int wall = first; wall <= last; ++wall) chain[wall] += by;
        int from = first, to = last;
        drag_chain(chain, from, to);
        lowest = std::min(lowest, from);
        highest = std::max(highest, to);
    });

    const CellBox changed =
        common({{points.low[0] - 1, points.low[1] - 1, lowest / 2}, {points.high[0], points.high[1], highest / 2 + 1}},
               stands_.all());
    double gain = 0;
    new_stands_.clear();
    for_each_cell(changed, [&](Cell c) {
        Stand& stand = new_stands_.emplace_back(stands_[c]);
        measure({c[0], c[1], 0}, c[2], lowest, highest, stand);
        stand.score = score_of(stand);
        gain += stand.score - stands_[c].score;
    });

    if (gain > least_gain) {
        auto fresh = new_stands_.begin();
        for_each_cell(changed, [&](Cell c) { stands_[c] = *fresh++; });
        score_ += gain;
        return true;
    }
    auto old = old_corners_.begin();
    for_each_cell(points, [&](Cell point) {
        std::copy_n(old, 2 * count_, chain_at(point));
        old += 2 * count_;
    });
    return false;
}

bool Lodes::is_near_ore(Cell point, int lode) const {
    const double near = corners_[{point[0], point[1], 2 * lode}], far = corners_[{point[0], point[1], 2 * lode + 1}];
    bool is_near = false;
    for_each_cell(common({point - Cell{1, 1, 0}, point + Cell{1, 1, 1}}, sheet_->tubes_in.all()), [&](Cell square) {
        for (const Tube* tube : sheet_->tubes_in[square])
            is_near = is_near || (near < tube->ore().high + width_.high / 2 && far > tube->ore().low - width_.high / 2);
    });
    return is_near;
}

void Lodes::for_each_stope(const std::function<void(const Tube&, const Slice&)>& visit) const {
    for_each_cell(stands_.all(), [&](Cell c) {
        const Stand& stand = stands_[c];
        if (stand.tube == nullptr || stand.score <= 0) return;
        const Cell square{c[0], c[1], 0};
#ifndef NDEBUG
        Stand afresh;
        afresh.correction = stand.correction;  // moves measure only the walls that they shift
        measure(square, c[2], 0, 2 * count_, afresh);
        assert(std::abs(afresh.value - stand.value) <= 1e-6 * (1 + std::abs(stand.value)));
#endif
        visit(*stand.tube, {0, {wall_at(square, 2 * c[2]), wall_at(square, 2 * c[2] + 1)}, stand.zone, stand.value});
    });
}

}  // namespace stopewright::slices
