#include "core/methods/slices/tube.h"

#include <set>

#include "core/foundation/site/zoning.h"
#include "core/methods/slices/anchors.h"
#include "core/methods/slices/tube_rock.h"

namespace stopewright::slices {
namespace {

// A ray that straddles two cells blurs the edge of the ore, so a few whole cells are each cut alike.
int rays_over(double cells) {
    constexpr double least = 6, most = most_rays_along_side;
    const double whole = std::max(1.0, std::ceil(cells - 1e-6));
    const double cuts = whole - cells < 1e-6 ? std::ceil(least / whole) : 1;
    return static_cast<int>(std::clamp(whole * cuts, least, most));
}

// The planes across strike between which the tube is more than open, barren ground.
std::vector<double> planes_that_matter(const Site& site, const TubePlace& place, int across,
                                       const std::vector<double>& planes) {
    if (may_be_barred(site, place.reach())) return planes;
    Interval rows = place.ore;
    for (const std::uint32_t row : place.rows) {
        const Box reach = site.reach_of(row);
        rows = {std::min(rows.low, reach.low[across]), std::max(rows.high, reach.high[across])};
    }
    // With a cell to spare, so that barred rows do not seem to reach the tube's end.
    const std::ptrdiff_t first = std::ranges::upper_bound(planes, rows.low) - planes.begin() - 2;
    const std::ptrdiff_t end = std::ranges::lower_bound(planes, rows.high) - planes.begin() + 2;
    return {planes.begin() + std::max<std::ptrdiff_t>(first, 0), planes.begin() + std::min(end, std::ssize(planes))};
}

// Such rock is taken for barren, so that it does not draw a search into ground that it must then leave. The cells at
// the ends of a barred stretch keep their worth, since a stope may take a part of them.
bool is_deep_in_barred_ground(const ValueGrid& grid, Cell cell, int across) {
    if (grid.barred.empty()) return false;
    const auto is_barred = [&](int by) {
        const Cell next = moved(cell, across, by);
        return !grid.barred.all().holds(next) || grid.barred[next] != 0;
    };
    return is_barred(-1) && is_barred(0) && is_barred(1);
}

// The heights at which a wall may bend, as shares of its own. The most even of each number come first.
std::vector<std::vector<double>> bends_of(int outline_points) {
    std::vector<std::vector<double>> bends;
    if (outline_points >= 6) bends.insert(bends.end(), {{1.0 / 2}, {1.0 / 3}, {2.0 / 3}});
    if (outline_points >= 8) bends.insert(bends.end(), {{1.0 / 3, 2.0 / 3}, {1.0 / 4, 1.0 / 2}, {1.0 / 2, 3.0 / 4}});
    return bends;
}

std::vector<Obstacle> obstacles_of(const Band& band, std::span<const BarredBlock> blocks) {
    std::vector<Obstacle> obstacles;
    for (const BarredBlock& block : blocks) {
        const auto shares = [&](int way) {
            const double first = block.first_ray[way] - band.first_ray[way],
                         end = block.end_ray[way] - band.first_ray[way];
            return Interval{std::max(0.0, first / band.rays[way]), std::min(1.0, end / band.rays[way])};
        };
        if (shares(0).length() > 0 && shares(1).length() > 0) obstacles.push_back({shares(0), shares(1), block.across});
    }
    return obstacles;
}

}  // namespace

Tube::Tube(const Site& site, const SliceRules& rules, const TubePlace& place, std::span<const PlacedStope> taken)
    : site_(site),
      rules_(rules),
      place_(place),
      span_{place.box.low[rules.across_axis], place.box.high[rules.across_axis]},
      scale_(search_scale(site, rules)) {
    Lattice lattice;
    for (int way = 0; const int axis : {rules.strike_axis, rules.up_axis}) {
        int rays = rays_over(place.box.size()[axis] / site.framework.cell[axis]);
        if (!rules.parts.empty()) rays += rays % 2;  // so that each half has whole rays
        lattice.planes[axis] = even_planes(place.box.low[axis], place.box.high[axis], rays);
        rays_[way++] = rays;
    }
    const int cells = static_cast<int>(std::lround(span_.length() / step_across(site, rules)));
    cell_ = span_.length() / cells;
    std::vector<double> planes = even_planes(span_.low, span_.high, cells);
    if (taken.empty() && place.fixed_within(rules).empty())
        planes = planes_that_matter(site, place, rules.across_axis, planes);
    const Interval window{planes.front(), planes.back()};
    lattice.planes[rules.across_axis] = std::move(planes);

    const TubeRock rock = rock_in_tube(site, rules, place, std::move(lattice), taken);
    tabulate(rock, window);
    add_faces(rock);
}

void Tube::tabulate(const TubeRock& rock, Interval window) {
    const ValueGrid& grid = rock.grid;
    const int along = rules_.strike_axis, up = rules_.up_axis, across = rules_.across_axis;
    Grid<Worth> cells({rays_[0], rays_[1], grid.value.shape[across]});
    const auto fill_cells = [&](auto&& worth_of_cell) {
        for_each_cell(grid.value.all(), [&](Cell c) { cells[{c[along], c[up], c[across]}] = worth_of_cell(c); });
    };
    const auto table_of_amounts = [&](const Grid<double>& amounts) {
        fill_cells([&](Cell c) { return Worth{amounts[c]}; });
        return RayTable(cells, window, {}, false);
    };

    const std::vector<bool> is_present = zones_in(site_, place_);
    for (int zone = 0; zone < std::ssize(is_present); ++zone) {
        table_of_zone_.push_back(is_present[zone] ? static_cast<int>(zones_.size()) : 0);
        if (is_present[zone]) zones_.push_back(zone);
    }
    const double elevation = site_.framework.to_world(place_.reach().centre()).elevation;
    double richest_cell = 0;
    for (const int zone : zones_) {
        const Worth barren = worth_of(site_.rock.piece(Rock::missing, 1, elevation), zone);
        fill_cells([&](Cell c) {
            if (is_deep_in_barred_ground(grid, c, across)) return Worth();
            Contents contents = grid.contents(c);
            if (!rock.stretches.empty()) contents.volume *= rock.stretches[c[along]];
            Worth worth = worth_of(contents, zone);
            richest_cell = std::max(richest_cell, std::abs(worth.value));
            worth.add(barren, -contents.volume);
            return worth;
        });
        tables_.emplace_back(cells, window, barren, limits(zone).has_limits());
        if (zones_.size() > 1) zone_volumes_.push_back(table_of_amounts(grid.zone_volume[zone]));
    }
    richest_metre_ = richest_cell * rays_[0] * rays_[1] / cell_;
    for (const Grid<double>& sums : rock.fields) field_sums_.push_back(table_of_amounts(sums));
}

void Tube::add_faces(const TubeRock& rock) {
    const auto portion_of = [&](int part) { return part == 0 ? Portion{} : rules_.parts[part - 1]; };
    const auto floor_and_back = [&](int part) {
        return std::vector{rays_[1] * portion_of(part).v0 / 2, rays_[1] * portion_of(part).v1 / 2};
    };
    for (int part = 0; part < part_count(); ++part) add_face(part, floor_and_back(part), rock);
    for (int part = 0; part < part_count(); ++part) {
        std::set<std::vector<int>> made;
        for (const std::vector<double>& bends : bends_of(rules_.shaping.outline_points)) {
            std::vector<int> rows = floor_and_back(part);
            for (const double share : bends)
                rows.insert(rows.end() - 1, static_cast<int>(std::lround(std::lerp(rows.front(), rows.back(), share))));
            const bool has_empty_band = std::ranges::adjacent_find(rows) != rows.end();
            if (!has_empty_band && made.insert(rows).second) add_face(part, rows, rock);
        }
    }
    for (int bands = 2; bands <= most_bands; ++bands) {
        const std::vector<int> bent = faces_with(0, bands);
        for (int band = 0; band < bands && !bent.empty(); ++band) {
            const Band& own = faces_[bent[0]].bands[band];
            add_face(0, {own.first_ray[1], own.first_ray[1] + own.rays[1]}, rock);
        }
    }
}

// `rows` say where its rows of corners lie, in rays from the floor of the tube.
void Tube::add_face(int part, const std::vector<int>& rows, const TubeRock& rock) {
    Face& face = faces_.emplace_back();
    face.part = part;
    if (part > 0) face.portion = rules_.parts[part - 1];
    const Portion& portion = face.portion;
    for (std::size_t n = 0; n + 1 < rows.size(); ++n) {
        const Interval up{1.0 * rows[n] / rays_[1], 1.0 * rows[n + 1] / rays_[1]};
        Band& band = face.bands.emplace_back(place_.band(rules_, {portion.u0 / 2.0, portion.u1 / 2.0}, up));
        band.first_ray = {rays_[0] * portion.u0 / 2, rows[n]};
        band.rays = {rays_[0] * (portion.u1 - portion.u0) / 2, rows[n + 1] - rows[n]};
        band.obstacles = obstacles_of(band, rock.barred);
    }
    face.u = face.bands.front().u;
    face.v = {face.bands.front().v.low, face.bands.back().v.high};
    face.anchors = anchors_of(rules_, face, place_.fixed);
    if (!rules_.structure) return;
    for (int corner = 0; corner < face.corner_count(); ++corner) {
        Vec3 point;
        point[rules_.strike_axis] = face.u_of(corner);
        point[rules_.up_axis] = face.height_of(corner);
        face.structure[corner] = rules_.structure->crossings(point, rules_.across_axis);
    }
}

std::vector<int> Tube::faces_with(int part, int bands) const {
    std::vector<int> found;
    for (int number = 0; number < face_count(); ++number)
        if (faces_[number].part == part && faces_[number].band_count() == bands) found.push_back(number);
    return found;
}

int Tube::face_of_band(const Band& band) const {
    const auto is_it = [&](const Face& face) {
        return face.part == 0 && face.band_count() == 1 && face.bands[0].first_ray == band.first_ray &&
               face.bands[0].rays == band.rays;
    };
    return static_cast<int>(std::ranges::find_if(faces_, is_it) - faces_.begin());
}

std::size_t Tube::bytes() const {
    std::size_t total = faces_.size() * (sizeof(Face) + most_bands * sizeof(Band));
    for (const std::vector<RayTable>* tables : {&tables_, &zone_volumes_, &field_sums_})
        for (const RayTable& table : *tables) total += table.bytes();
    return total;
}

Worth Tube::worth_of(const Contents& contents, int zone) const {
    return {limits(zone).rock_value(contents), limits(zone).spare_on_each(contents, site_.rock.waste_density())};
}

Worth Tube::behind(const Face& face, const Wall& wall, int zone, Sampling sampling) const {
    Worth worth;
    for (int band = 0; band < face.band_count(); ++band)
        worth.add(rays(zone).behind(face.bands[band], wall.quad(band), sampling));
    return worth;
}

Worth Tube::sampled_worth(const Slice& slice, Sampling sampling) const {
    const Face& face = face_of(slice);
    return behind(face, slice.walls[far_side], slice.zone, sampling) -
           behind(face, slice.walls[near_side], slice.zone, sampling);
}

double Tube::value_if_barren(const Slice& slice) const {
    return face_of(slice).area() * face_of(slice).mean_width_of(slice.walls) * rays(slice.zone).barren().value;
}

double Tube::amount_in(const RayTable& table, const Slice& slice) const {
    const Face& face = face_of(slice);
    double amount = 0;
    for (int band = 0; band < face.band_count(); ++band) {
        amount += table.behind(face.bands[band], slice.walls[far_side].quad(band), Sampling::rough).value;
        amount -= table.behind(face.bands[band], slice.walls[near_side].quad(band), Sampling::rough).value;
    }
    return amount;
}

int Tube::sampled_zone(const Slice& slice) const {
    if (zones_.size() == 1) return zones_[0];
    const auto is_present = [&](std::size_t zone) { return zones_[table_of_zone_[zone]] == static_cast<int>(zone); };
    const auto volume_in = [&](std::size_t zone) {
        return is_present(zone) ? amount_in(zone_volumes_[table_of_zone_[zone]], slice) : 0;
    };
    const int zone = main_zone(site_.zones.size(), face_of(slice).area() * rules_.any_width().high, volume_in);
    return is_present(zone) ? zone : zones_[0];
}

FieldSums Tube::sampled_fields(const Slice& slice) const {
    FieldSums sums{};
    if (field_sums_.empty()) return sums;
    for (std::size_t table = 0; const int place : rules_.local.sums_in_use())
        sums[place] = amount_in(field_sums_[table++], slice);
    return sums;
}

double Tube::clearance(const Face& face_before, const Wall& before, const Face& face_after, const Wall& after) const {
    const Portion &a = face_before.portion, &b = face_after.portion;
    const bool only_touch_along = a.u1 <= b.u0 || b.u1 <= a.u0, only_touch_up = a.v1 <= b.v0 || b.v1 <= a.v0;
    if (only_touch_along && rules_.pillar[rules_.strike_axis] == 0) return infinity;
    if (only_touch_up && rules_.pillar[rules_.up_axis] == 0) return infinity;
    return least_separation(face_before, before, face_after, after);
}

}  // namespace stopewright::slices
