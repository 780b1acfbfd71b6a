#include "core/methods/packing/charges.h"

#include "core/foundation/evaluation/backfill.h"
#include "core/foundation/site/value_grid.h"

namespace stopewright::packing {

Charges::Charges(const Site& site, const BoxRules& rules, const CellBox& body, const Rows& rows, const BoxField& field,
                 const Candidates& boxes)
    : rules_(&rules),
      field_(&field),
      origin_(body.low),
      spacing_(BoxValuer::spacing(site.framework, rules)),
      cuts_(site.framework, rules, body) {
    if (rules.skins_may_meet()) {
        const Grid<double> value = shared_values(site, body, rows, boxes);
        Grid<double> ore = value, waste = value;
        for (double& stake : ore.cells) stake = std::max(0.0, stake);
        for (double& stake : waste.cells) stake = std::max(0.0, -stake);
        levies_.push_back({Kind::ore, 0, std::move(ore), Grid<double>(value.shape)});
        for (int axis = 0; axis < 3; ++axis)
            if (rules.may_meet[axis]) levies_.push_back({Kind::waste, axis, waste, Grid<double>(value.shape, 0.5)});
    }
    for (int axis = 0; axis < 3; ++axis)
        if (site.fill_per_area > 0 && spacing_[axis] == 0) add_fill(site, body, axis);
}

// Only rock in a band can be covered twice. The box that gives it up may be of any zone that has a box over it.
Grid<double> Charges::shared_values(const Site& site, const CellBox& body, const Rows& rows,
                                    const Candidates& boxes) const {
    const ValueGrid grid = regularise(site, cuts_.lattice(), rows);
    Grid<double> value(grid.value.shape);
    std::vector boxes_over(site.zones.size(), Grid<int>(value.shape + Cell{1, 1, 1}));
    for (const Candidate& box : boxes) boxes_over[field_->zone_of(cells_of(box))].mark(covered_by(box), 1);
    for (Grid<int>& count : boxes_over) count.accumulate();
    const auto value_cell = [&](Cell c) {
        const Contents contents{grid.lattice.box(c).volume(), grid.tonnes.empty() ? 0 : grid.tonnes[c], grid.value[c]};
        double least = infinity;
        for (std::size_t zone = 0; zone < site.zones.size(); ++zone)
            if (boxes_over[zone][c] > 0) least = std::min(least, site.zones[zone].limits.rock_value(contents));
        value[c] = least < infinity ? least : 0;
    };
    for (int axis = 0; axis < 3; ++axis)
        for (CellBox from = body; rules_->may_meet[axis] && from.low[axis] <= body.high[axis]; ++from.low[axis])
            for_each_cell(cuts_.band_at(from, axis, false), value_cell);
    return value;
}

void Charges::add_fill(const Site& site, const CellBox& body, int axis) {
    const Vec3 cell = site.framework.cell;
    Grid<double> stake(moved(body.shape(), axis, 1));
    for_each_cell(stake.all(), [&](Cell c) {
        Vec3 middle = site.framework.corner(c + origin_) + cell * 0.5;
        middle[axis] -= cell[axis] / 2;
        double least = infinity;
        for (int zone = 0; zone < std::ssize(site.zones); ++zone)
            least = std::min(least, fill_cost(site, zone, site.framework.to_world(middle).elevation));
        stake[c] = std::max(0.0, least) * cell.x * cell.y * cell.z / cell[axis];
    });
    levies_.push_back({Kind::fill, axis, stake, Grid<double>(stake.shape)});
}

CellBox Charges::covered_by(const Candidate& box) const {
    return cuts_.with_skins(cells_of(box), field_->skins_of(cells_of(box)));
}

CellBox Charges::side_of(const Levy& levy, const Candidate& box, bool high_side) const {
    const CellBox cells = cells_of(box);
    if (levy.kind == Kind::waste) return cuts_.band_at(cells, levy.axis, high_side);
    CellBox faces{cells.low - origin_, cells.high - origin_};
    if (high_side) faces.low[levy.axis] = faces.high[levy.axis];
    faces.high[levy.axis] = faces.low[levy.axis] + 1;
    return faces;
}

Candidates Charges::charged(const Candidates& boxes, double& constant) const {
    Candidates paying = boxes;
    for (const Levy& levy : levies_) {
        Grid<double> part = levy.stake, rest = levy.kind == Kind::waste ? levy.stake : Grid<double>();
        for (std::size_t n = 0; n < part.cells.size(); ++n) {
            part.cells[n] *= levy.share.cells[n];
            if (levy.kind == Kind::waste) {
                rest.cells[n] -= part.cells[n];
            } else {
                constant += part.cells[n];
            }
        }
        const BoxSums<double> part_in(part), rest_in(rest);
        for (Candidate& box : paying) {
            if (levy.kind == Kind::ore) {
                box.value -= part_in(covered_by(box));
                continue;
            }
            const CellBox high = side_of(levy, box, true), low = side_of(levy, box, false);
            box.value += levy.kind == Kind::waste ? part_in(high) + rest_in(low) : -part_in(high) - part_in(low);
        }
    }
    std::erase_if(paying, [](const Candidate& box) { return box.value <= 0; });
    return paying;
}

// For ore, the boxes over each cell; for waste, low bands less high ones; for fill, the sides on each face.
Grid<int> Charges::counted(const Levy& levy, const Candidates& chosen) const {
    Grid<int> count(levy.stake.shape + Cell{1, 1, 1});
    for (const Candidate& box : chosen) {
        count.mark(levy.kind == Kind::ore ? covered_by(box) : side_of(levy, box, false), 1);
        if (levy.kind != Kind::ore) count.mark(side_of(levy, box, true), levy.kind == Kind::waste ? -1 : 1);
    }
    count.accumulate();
    return count;
}

void Charges::start_from(const Candidates& chosen) {
    for (Levy& levy : levies_) {
        if (levy.kind == Kind::waste) continue;
        const Grid<int> count = counted(levy, chosen);
        for_each_cell(levy.stake.all(),
                      [&](Cell c) { levy.share[c] = count[c] > (levy.kind == Kind::ore ? 0 : 1) ? 1 : 0; });
    }
}

double Charges::aim_at(const Candidates& chosen) {
    double pace = 0;
    for (Levy& levy : levies_) {
        const Grid<int> count = counted(levy, chosen);
        levy.way = Grid<int>(levy.stake.shape);
        for_each_cell(levy.stake.all(), [&](Cell c) {
            const int way = count[c] - (levy.kind == Kind::waste ? 0 : 1);
            if ((way < 0 && levy.share[c] == 0) || (way > 0 && levy.share[c] == 1)) return;
            levy.way[c] = way;
            pace += levy.stake[c] * way * way;
        });
    }
    return pace;
}

void Charges::move(double step) {
    for (Levy& levy : levies_)
        for (std::size_t n = 0; n < levy.share.cells.size(); ++n)
            levy.share.cells[n] = std::clamp(levy.share.cells[n] + step * levy.way.cells[n], 0.0, 1.0);
}

}  // namespace stopewright::packing
