#include "core/methods/lifts/lift_floor.h"

#include "core/foundation/site/value_grid.h"
#include "core/foundation/site/zoning.h"

namespace stopewright::lifts {
namespace {

constexpr double whole_number = 1e-9;  // a ratio of lengths that is this near one is taken for it

// About a quarter of the narrowest lift. It divides the model's cell if it can, so that walls may lie on the faces of
// the blocks; but the narrowest lift must then be little wider than it need be.
double offset_step_for(double cell, Interval widths) {
    constexpr int offsets_in_least_width = 4;
    const int fewest = static_cast<int>(std::ceil(offsets_in_least_width * cell / widths.low - whole_number));
    const double widest_allowed = std::min(widths.high, 1.05 * widths.low) * (1 + whole_number);
    for (int parts = fewest; parts <= 2 * fewest; ++parts) {
        const double step = cell / parts;
        if (std::ceil(widths.low / step - whole_number) * step <= widest_allowed) return step;
    }
    return widths.low / offsets_in_least_width;
}

Sums sums_of(const Site& site, int zone, const Contents& contents) {
    const StopeLimits& limits = site.zones[zone].limits;
    const std::array spare = limits.spare_on_each(contents, site.rock.waste_density());
    return {limits.rock_value(contents), spare[0], spare[1], spare[2]};
}

void add_sums(const Sums& more, double times, Sums& sums) {
    for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += times * more[n];
}

}  // namespace

LiftGrid::LiftGrid(const Site& site, const LiftRules& rules, int zone, const Box& ground)
    : first_station(ground.low[rules.along]),
      station_step(site.framework.cell[rules.along]),
      first_offset(ground.low[rules.across]),
      near_skin(site.skins.near_wall().by_zone[zone]),
      far_skin(site.skins.far_wall().by_zone[zone]) {
    constexpr int widest_swing = 8;  // more would cost time, and walls seldom need it
    const Interval widths{rules.widths[zone].min + near_skin + far_skin, rules.widths[zone].max + near_skin + far_skin};
    offset_step = offset_step_for(site.framework.cell[rules.across], widths);
    strips = static_cast<int>(std::lround(ground.size()[rules.along] / station_step));
    offsets = 1 + static_cast<int>(ground.size()[rules.across] / offset_step + whole_number);
    least_width = static_cast<int>(std::ceil(widths.low / offset_step - whole_number));
    most_width = static_cast<int>(std::min(widths.high / offset_step + whole_number, offsets - 1.0));
    const double steepest = std::tan(radians(rules.method.max_strike_angle)) * station_step / offset_step;
    most_swing = std::min(widest_swing, static_cast<int>(steepest + whole_number));
}

LiftFloor::LiftFloor(const Site& site, const LiftRules& rules, int zone, const LiftGrid& grid, Interval elevations,
                     const Rows& rows)
    : rules_(rules), grid_(grid) {
    for (int n = 0; n <= grid.strips; ++n) cells_.planes[rules.along].push_back(grid.station(n));
    for (int n = 0; n < grid.offsets; ++n) cells_.planes[rules.across].push_back(grid.offset(n));
    cells_.planes[2] = {elevations.low, elevations.high};
    find_open_cells(site, zone, rows);
    if (open_ore().empty()) return;

    behind_.resize(index_of(grid.strips, 0, -grid.most_swing));
    for (int swing = -grid.most_swing; swing <= grid.most_swing; ++swing) sum_behind_walls(site, zone, rows, swing);
}

std::size_t LiftFloor::index_of(int strip, int from, int swing) const {
    const std::size_t swings = 2 * grid_.most_swing + 1;
    return (strip * swings + swing + grid_.most_swing) * grid_.offsets + from;
}

Lattice LiftFloor::lattice_between(std::vector<double> offsets) const {
    Lattice lattice = cells_;
    lattice.planes[rules_.across] = std::move(offsets);
    return lattice;
}

// In axes that are sheared by the swing, all such walls lie on planes of one lattice, which the rows are cut by.
void LiftFloor::sum_behind_walls(const Site& site, int zone, const Rows& rows, int swing) {
    constexpr double beyond_any_row = 1e6;
    const double slope = swing * grid_.offset_step / grid_.station_step;
    Placement sheared = site.model_to_framework.placement();
    sheared.rotation[rules_.across] += sheared.rotation[rules_.along] * -slope;
    sheared.shift[rules_.across] -= slope * (sheared.shift[rules_.along] - grid_.first_station);

    // The wall from offset j of strip i lies on the plane of offset j - i x swing.
    const int lowest = std::min(0, -swing * grid_.strips), highest = grid_.offsets - std::min(0, swing * grid_.strips);
    std::vector<double> planes{grid_.offset(lowest) - beyond_any_row};
    for (int n = lowest; n <= highest; ++n) planes.push_back(grid_.offset(n));
    const Lattice lattice = lattice_between(std::move(planes));
    const LatticeCutter cutter(lattice, ModelToFramework(sheared));

    // First each entry has what the rows add to barren rock between its wall and the wall before.
    for (const std::uint32_t row : rows) {
        cutter.cut(site.block(row), {{}, lattice.shape()}, [&](Cell cell, double volume, Vec3 centroid) {
            const int strip = cell[rules_.along];
            const int wall = std::max(0, cell[rules_.across] + lowest + strip * swing);
            if (wall >= grid_.offsets) return;
            const double elevation = site.framework.to_world(centroid).elevation;
            Contents added = site.rock.piece(row, volume, elevation);
            added.add(site.rock.piece(Rock::missing, volume, elevation), -1);
            add_sums(sums_of(site, zone, added), 1, behind_[index_of(strip, wall, swing)]);
        });
    }
    const Box cell = cells_.box(Cell{});
    const Sums barren = sums_of(
        site, zone, site.rock.piece(Rock::missing, cell.volume(), site.framework.to_world(cell.centre()).elevation));
    for (int strip = 0; strip < grid_.strips; ++strip) {
        Sums of_rows{};
        for (int wall = 0; wall < grid_.offsets; ++wall) {
            Sums& entry = behind_[index_of(strip, wall, swing)];
            add_sums(entry, 1, of_rows);
            entry = of_rows;
            add_sums(barren, wall + swing / 2.0, entry);
        }
    }
}

// A cell whose paying rock is mostly another zone's is left to that zone.
void LiftFloor::find_open_cells(const Site& site, int zone, const Rows& rows) {
    const ValueGrid rock = regularise(site, cells_, rows);
    is_barred_ = rock.barred.empty() ? Grid<std::uint8_t>(rock.value.shape) : rock.barred;
    pays_ = Grid<std::uint8_t>(rock.value.shape);

    const LatticeCutter cutter(cells_, site.model_to_framework);
    for (const std::uint32_t row : rows)
        if (site.could_pay(row))
            cutter.cut(site.block(row), pays_.all(), [&](Cell cell, double, Vec3) { pays_[cell] = 1; });

    for_each_cell(pays_.all(), [&](Cell cell) {
        if (pays_[cell] == 0 || rock.zone_volume.empty()) return;
        const auto volume_in = [&](std::size_t other) { return rock.zone_volume[other][cell]; };
        const double whole = cells_.box(cell).volume();
        const int owner = main_zone(site.zones.size(), whole, volume_in);
        constexpr double sliver = 1e-4;  // of a cell: what the rounded faces of rows leave in the next
        if (owner == zone) return;
        pays_[cell] = 0;
        if (volume_in(owner) > sliver * whole) is_barred_[cell] = 1;
    });
    count_barred_cells();
}

void LiftFloor::count_barred_cells() {
    barred_before_.assign(grid_.strips, std::vector<int>(grid_.offsets));
    for_each_cell(is_barred_.all(), [&](Cell cell) {
        std::vector<int>& counts = barred_before_[cell[rules_.along]];
        counts[cell[rules_.across] + 1] = counts[cell[rules_.across]] + is_barred_[cell];
    });
}

void LiftFloor::bar(const Box& ground) {
    constexpr double just_inside = 1e-6;
    for_each_cell(cells_.cells_in(ground.grown(-just_inside)), [&](Cell cell) { is_barred_[cell] = 1; });
    count_barred_cells();
}

CellBox LiftFloor::open_ore() const {
    CellBox ore;
    for_each_cell(pays_.all(), [&](Cell cell) {
        if (pays_[cell] == 0 || is_barred_[cell] != 0) return;
        const Cell place{cell[rules_.along], cell[rules_.across], 0};
        ore.add({place, place + Cell{1, 2, 1}});
    });
    if (ore.empty()) return {};
    return common(ore.grown({0, grid_.least_width + 2 * grid_.most_swing, 0}), {{}, {grid_.strips, grid_.offsets, 1}});
}

Sums LiftFloor::sums_in(const Lift& lift) const {
    Sums sums{};
    for (int n = 1; n < std::ssize(lift.walls); ++n) {
        const int strip = lift.first_station + n - 1;
        add_sums(behind(strip, lift.walls[n - 1].far, lift.walls[n].far), 1, sums);
        add_sums(behind(strip, lift.walls[n - 1].near, lift.walls[n].near), -1, sums);
    }
    return sums;
}

std::vector<Box> LiftFloor::ground_of(const Lift& lift) const {
    std::vector<Box> ground;
    for (int n = 1; n < std::ssize(lift.walls); ++n) {
        Box& box = ground.emplace_back(cells_.bounds());
        box.low[rules_.along] = grid_.station(lift.first_station + n - 1);
        box.high[rules_.along] = grid_.station(lift.first_station + n);
        box.low[rules_.across] = grid_.offset(std::min(lift.walls[n - 1].near, lift.walls[n].near));
        box.high[rules_.across] = grid_.offset(std::max(lift.walls[n - 1].far, lift.walls[n].far));
    }
    return ground;
}

}  // namespace stopewright::lifts
