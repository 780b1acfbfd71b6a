// The rock in a tube, summed along rays, and how much of it lies behind a wall.
#include "core/methods/slices/tube.h"

#include "core/foundation/base/wide_vectors.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/site/zoning.h"
#include "core/methods/slices/tube_rock.h"

namespace stopewright::slices {
namespace {

constexpr std::array samples_in_ray{1, 2, 13};

// A ray that straddles two cells blurs the edge of the ore, so a few whole cells are each cut alike.
int rays_over(double cells) {
    constexpr double least = 6, most = 20;
    const double whole = std::max(1.0, std::ceil(cells - 1e-6));
    const double cuts = whole - cells < 1e-6 ? std::ceil(least / whole) : 1;
    return static_cast<int>(std::clamp(whole * cuts, least, most));
}

}  // namespace

double gauge_of(const Site& site, const SliceRules& rules) {
    const Interval width = rules.any_width();
    return std::max(width.low, std::min(width.high / 40, site.framework.cell[rules.across_axis] / 2));
}

double step_across(const Site& site, const SliceRules& rules) {
    const double cell = site.framework.cell[rules.across_axis];
    return cell / std::ceil(6 * cell / gauge_of(site, rules) - 1e-9);
}

Tube::Tube(const Site& site, const SliceRules& rules, const TubePlace& place, std::span<const PlacedStope> taken)
    : site_(site),
      rules_(rules),
      place_(place),
      span_{place.box.low[rules.across_axis], place.box.high[rules.across_axis]},
      gauge_(gauge_of(site, rules)),
      strike_slope_(rules.strike_slope()),
      footwall_slope_(1 / std::tan(radians(rules.footwall_dip))),
      hangingwall_slope_(1 / std::tan(radians(rules.hangingwall_dip))),
      twist_sine_(rules.max_twist ? std::sin(radians(*rules.max_twist)) : infinity) {
    for (int zone = 0; zone < zone_count(); ++zone) widths_.push_back(rules.diluted_width(zone, place.skin_means));
    const std::array axes{rules.strike_axis, rules.up_axis};
    Lattice lattice;
    for (int n = 0; n < 2; ++n) {
        const int a = axes[n];
        rays_[n] = rays_over(place.box.size()[a] / site.framework.cell[a]);
        rays_[n] += rules.parts.empty() ? 0 : rays_[n] % 2;
        lattice.planes[a] = even_planes(place.box.low[a], place.box.high[a], rays_[n]);
    }
    cells_ = static_cast<int>(std::lround(span_.length() / step_across(site, rules)));
    step_ = span_.length() / cells_;
    lattice.planes[rules.across_axis] = even_planes(span_.low, span_.high, cells_);
    const auto [grid, fields] = rock_in_tube(site, rules, place, std::move(lattice), taken);
    for (const double value : grid.value.cells) richest_metre_ = std::max(richest_metre_, std::abs(value));
    richest_metre_ *= rays_[0] * rays_[1] / step_;

    const auto running_sums = [&](const auto& cells) {
        std::vector<double> sums(cells.empty() ? 0 : ray_start(rays_[0], 0));
        for_each_cell(cells.all(), [&](Cell c) {
            const std::size_t at = ray_start(c[axes[0]], c[axes[1]]) + c[rules.across_axis];
            sums[at + 2] = sums[at + 1] = sums[at] + cells[c];  // one spare, for a wall on the tube's very end
        });
        return sums;
    };
    if (grid.tonnes.empty() && grid.waste.empty()) {
        value_ = running_sums(grid.value);
    } else {
        tonnes_value_graded_waste_.resize(ray_start(rays_[0], 0));
        for (int channel = 0; const Grid<double>* cells : {&grid.tonnes, &grid.value, &grid.graded, &grid.waste}) {
            const std::vector<double> sums = running_sums(*cells);
            for (std::size_t n = 0; n < sums.size(); ++n) tonnes_value_graded_waste_[n][channel] = sums[n];
            ++channel;
        }
    }
    over_cap_ = running_sums(grid.over_cap);
    find_barred(grid, place.elevations || !taken.empty());
    for (const double count : running_sums(grid.barred)) barred_.push_back(static_cast<int>(count));
    for (const Grid<double>& volume : grid.zone_volume) zone_volume_.push_back(running_sums(volume));
    for (std::size_t n = 0; n < fields.size(); ++n)
        field_sums_.emplace_back(rules.local.sums_in_use()[n], running_sums(fields[n]));
    if (rules.outline_points > 4) faces_.reserve(1 + rays_[1] * (rays_[1] + 1) / 2);
    add_face(Portion{});
    for (const Portion& part : rules.parts) add_face(part);
}

void Tube::find_barred(const ValueGrid& grid, bool bars_whole_cells) {
    if (grid.barred.empty()) return;
    const int w = rules_.across_axis;
    Rows rows;
    std::ranges::copy_if(place_.rows, std::back_inserter(rows), [&](std::uint32_t row) { return site_.bars_row(row); });
    clear_.resize(ray_start(rays_[0], 0));
    for_each_cell(grid.barred.all(), [&](Cell c) {
        if (grid.barred[c] == 0) return;
        const Box cell = grid.lattice.box(c);
        barred_span_ = {std::min(barred_span_.low, cell.low[w]), std::max(barred_span_.high, cell.high[w])};
        const auto is_open = [&](int by) {
            return c[w] + by >= 0 && c[w] + by < cells_ && grid.barred[moved(c, w, by)] == 0;
        };
        if (bars_whole_cells || (!is_open(-1) && !is_open(1))) return;
        const Interval part = barred_part(site_, rows, cell, w);
        clear_[ray_start(c[rules_.strike_axis], c[rules_.up_axis]) + c[w]] = {
            static_cast<float>((part.low - cell.low[w]) / step_),
            static_cast<float>((cell.high[w] - part.high) / step_)};
    });
}

void Tube::add_face(const Portion& portion) {
    const auto halves = [&](int axis, int from, int to) {
        const double low = place_.box.low[axis], high = place_.box.high[axis];
        return Interval{std::lerp(low, high, from / 2.0), std::lerp(low, high, to / 2.0)};
    };
    add_face(Face{portion,
                  halves(rules_.strike_axis, portion.u0, portion.u1),
                  halves(rules_.up_axis, portion.v0, portion.v1),
                  {rays_[0] * portion.u0 / 2, rays_[1] * portion.v0 / 2},
                  {rays_[0] * (portion.u1 - portion.u0) / 2, rays_[1] * (portion.v1 - portion.v0) / 2},
                  {}});
}

int Tube::band(int from, int to) {
    const auto is_it = [&](const Face& face) { return face.first_ray[1] == from && face.rays[1] == to - from; };
    const auto number = static_cast<int>(std::ranges::find_if(faces_, is_it) - faces_.begin());
    const Interval whole = faces_[0].v;
    const auto height = [&](int row) { return std::lerp(whole.low, whole.high, 1.0 * row / rays_[1]); };
    if (number == std::ssize(faces_))
        add_face(Face{{}, faces_[0].u, {height(from), height(to)}, {0, from}, {rays_[0], to - from}, {}});
    return number;
}

void Tube::add_face(Face face) {
    for (int corner = 0; corner < 4; ++corner) {
        const double u = corner % 2 == 0 ? face.u.low : face.u.high, v = corner < 2 ? face.v.low : face.v.high;
        face.up[corner] = !place_.elevations ? v
                          : faces_.empty()   ? (*place_.elevations)[corner]
                                             : faces_[0].up_at(u, v);
        Vec3 point;
        point[rules_.strike_axis] = u;
        point[rules_.up_axis] = face.up[corner];
        if (rules_.structure) face.structure[corner] = rules_.structure->crossings(point, rules_.across_axis);
    }
    // A wall crosses several cells within one ray's cross-section. No two samples of a ray share a height or a
    // position along strike, which leaves the search far less error to exploit than a grid of as many would.
    for (const int sampling : {0, 1, 2}) {
        const int count = samples_in_ray[sampling];
        for_each_cell({{}, {face.rays[0], face.rays[1], count}}, [&](Cell c) {
            const double offset = (c[2] * 5 % count + 0.5) / count;
            const double u = (c[0] + ((c[0] + c[1]) % 2 == 0 ? offset : 1 - offset)) / face.rays[0],
                         v = (c[1] + (c[2] + 0.5) / count) / face.rays[1];
            for (const bool flipped : {false, true}) {
                const int lacks = flipped ? (u + v <= 1 ? 3 : 0) : (u >= v ? 2 : 1), right_angle = 3 - lacks;
                Face::Samples& samples = face.samples[sampling][lacks];
                samples.along.push_back(static_cast<float>(right_angle % 2 == 0 ? u : 1 - u));
                samples.up.push_back(static_cast<float>(right_angle < 2 ? v : 1 - v));
                samples.ray.push_back(static_cast<int>(ray_start(face.first_ray[0] + c[0], face.first_ray[1] + c[1])));
            }
        });
    }
    for_each_cell({{}, {face.rays[0], face.rays[1], barred_.empty() ? 0 : 1}}, [&](Cell c) {
        face.barred_cells += barred_[ray_start(face.first_ray[0] + c[0], face.first_ray[1] + c[1]) + cells_];
    });
    faces_.push_back(std::move(face));
}

// Calls `add(sum, at, share)` for each sample of a triangle: the wall lies that share of the way from running sum `at`
// to the next.
template <class Sum, class Add>
Sum Tube::sum_samples(const Face& face, const Wall& wall, Sampling sampling, int lacks, Add&& add) const {
    const auto in_cells = [&](int corner) {
        return static_cast<float>(std::clamp<double>((wall[corner] - span_.low) / step_, 0, cells_));
    };
    const int right_angle = 3 - lacks;
    const float start = in_cells(right_angle), along = in_cells(right_angle ^ 1) - start,
                up = in_cells(right_angle ^ 2) - start;
    const Face::Samples& samples = face.samples[static_cast<int>(sampling)][lacks];
    // Finding the places vectorises, and reading them does not.
    constexpr int batch = 128;
    std::array<int, batch> places;
    std::array<double, batch> shares;
    Sum sum{};
    for (int first = 0; first < std::ssize(samples.ray); first += batch) {
        const int count = std::min(batch, static_cast<int>(samples.ray.size()) - first);
        const float *u = &samples.along[first], *v = &samples.up[first];
        const int* ray = &samples.ray[first];
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            const float depth = start + along * u[n] + up * v[n];
            const int cell = static_cast<int>(depth);
            places[n] = ray[n] + cell;
            shares[n] = static_cast<double>(depth - static_cast<float>(cell));
        }
        for (int n = 0; n < count; ++n) add(sum, static_cast<std::size_t>(places[n]), shares[n]);
    }
    return sum;
}

double Tube::integrate(const std::vector<double>& sums, const Face& face, const Wall& wall, Sampling sampling,
                       int lacks) const {
    const double total = sum_samples<double>(face, wall, sampling, lacks,
                                             [rays = sums.data()](double& sum, std::size_t at, double share) {
                                                 sum += rays[at] + (rays[at + 1] - rays[at]) * share;
                                             });
    return total / samples_in_ray[static_cast<int>(sampling)];
}

// Over the whole of each ray's cross-section, not just its centre, so that no corner of a barred cell is cut.
void Tube::count_barred(const Face& face, const Wall& wall, Behind& behind) const {
    const auto [along, up] = face.rays;
    const double ridge = std::abs(wall.warp()) / std::max(along, up);
    if (std::ranges::max(wall) + ridge < barred_span_.low) return;
    if (std::ranges::min(wall) - ridge > barred_span_.high) {
        behind.barred_before = behind.barred_reached = face.barred_cells;
        return;
    }
    // In cells. Past its diagonal a wall leaves the plane of its first corner by a share of its warp.
    const double cells = 1 / step_, start = (wall[0] - span_.low) * cells, warp = wall.warp() * cells,
                 spare = ridge * cells, to_end = (wall[1] - wall[0]) * cells, to_back = (wall[2] - wall[0]) * cells,
                 share_up = 1.0 / up, share_along = 1.0 / along;
    std::array<std::array<double, 22>, 2> rows;
    for (int u = 0; u <= along; ++u) {
        const auto &last = rows[(u + 1) % 2], &next = rows[u % 2];
        const double x = u * share_along;
        for (int v = 0; v <= up; ++v) {
            const double y = v * share_up, fold = wall.flipped ? std::max(0.0, x + y - 1) : std::min(x, y);
            rows[u % 2][v] = start + to_end * x + to_back * y + warp * fold;
        }
        for (int v = 0; v < up && u > 0; ++v) {
            const std::size_t ray = ray_start(face.first_ray[0] + u - 1, face.first_ray[1] + v);
            const double least = std::min(std::min(last[v], last[v + 1]), std::min(next[v], next[v + 1])),
                         most = std::max(std::max(last[v], last[v + 1]), std::max(next[v], next[v + 1]));
            const double from = std::min<double>(std::max(least - spare, 0.0), cells_),
                         to = std::min<double>(std::max(most + spare, 0.0), cells_);
            const double passed = from + clear_[ray + static_cast<int>(from)][1],
                         reached = to - clear_[ray + static_cast<int>(to)][0];
            behind.barred_before += barred_[ray + static_cast<int>(passed + 1e-7)];
            behind.barred_reached += barred_[ray + static_cast<int>(reached + 1 - 1e-7)];
        }
    }
}

Contents Tube::behind_triangle(const Face& face, const Wall& wall, Sampling sampling, int lacks) const {
    const double depth = (wall[0] + wall[1] + wall[2] + wall[3] - wall[lacks]) / 3 - span_.low;
    const double volume = depth * face.u.length() * (face.height(0) + face.height(1)) / 4;
    if (!value_.empty()) return {volume, 0, integrate(value_, face, wall, sampling, lacks), 0, 0};
    using Four = std::array<double, 4>;
    Four total;
    with_widest_vectors([&] {
        total = sum_samples<Four>(
            face, wall, sampling, lacks,
            [rays = tonnes_value_graded_waste_.data()](Four& sum, std::size_t at, double share) {
                const Four &before = rays[at], &after = rays[at + 1];
                const auto between = [&](int n) { return before[n] + (after[n] - before[n]) * share; };
                sum = {sum[0] + between(0), sum[1] + between(1), sum[2] + between(2), sum[3] + between(3)};
            });
    });
    const double count = samples_in_ray[static_cast<int>(sampling)];
    return {volume,           total[0] / count,
            total[1] / count, total[2] / count,
            total[3] / count, over_cap_.empty() ? 0 : integrate(over_cap_, face, wall, sampling, lacks)};
}

Behind Tube::behind(const Face& face, const Wall& wall, Sampling sampling) const {
    const auto [first, second] = wall.off_diagonal();
    return behind(face, wall, behind_triangle(face, wall, sampling, first),
                  behind_triangle(face, wall, sampling, second));
}

Behind Tube::behind(const Face& face, const Wall& wall, Contents one_triangle, const Contents& other) const {
    one_triangle.add(other);
    Behind sum{one_triangle};
    if (!barred_.empty()) count_barred(face, wall, sum);
    return sum;
}

double Tube::zone_volume_behind(const Face& face, const Wall& wall, std::size_t zone) const {
    double volume = 0;
    for (const int lacks : wall.off_diagonal())
        volume += integrate(zone_volume_[zone], face, wall, Sampling::rough, lacks);
    return volume;
}

void Tube::add_fields_behind(const Face& face, const Wall& wall, FieldSums& sums) const {
    for (const auto& [place, running] : field_sums_)
        for (const int lacks : wall.off_diagonal())
            sums[place] += integrate(running, face, wall, Sampling::rough, lacks);
}

int Tube::exact_zone_of(const Mesh& solid) const { return stopewright::zone_of(site_, solid, place_.rows); }

int Tube::zone_of(const Slice& slice) const {
    if (zone_volume_.empty()) return 0;
    const Face& face = faces_[slice.face];
    return main_zone(site_.zones.size(), face.u.length() * face.v.length() * 10, [&](std::size_t zone) {
        return zone_volume_behind(face, slice.walls[1], zone) - zone_volume_behind(face, slice.walls[0], zone);
    });
}

Contents Tube::sampled_contents(const Slice& slice, Sampling sampling) const {
    Contents contents = behind(faces_[slice.face], slice.walls[1], sampling).contents;
    contents.add(behind(faces_[slice.face], slice.walls[0], sampling).contents, -1);
    return contents;
}

bool Tube::is_clear(const Slice& slice) const {
    const Face& face = faces_[slice.face];
    return behind(face, slice.walls[0], {}, {}).barred_before == behind(face, slice.walls[1], {}, {}).barred_reached;
}

Contents Tube::exact_contents(const Mesh& solid) const { return contents_of(site_, solid, place_.rows); }

}  // namespace stopewright::slices
