// A body's plane is the one that most of its surface lies along. Unlike the axes of its bulk, that is right for
// parallel lodes and for a shoot that plunges.
#include "core/foundation/model/attitude.h"

#include <map>
#include <set>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/grid.h"

namespace stopewright {
namespace {

using Rows = std::vector<std::uint32_t>;

Cell cell_at(Vec3 point, Vec3 origin, double pitch) {
    Cell cell{};
    for (int a = 0; a < 3; ++a)
        cell[a] = static_cast<int>(std::clamp(std::floor((point[a] - origin[a]) / pitch), -1e9, 1e9));
    return cell;
}

// The longest side that this share of the rows do not exceed.
double row_size(const BlockModel& model, std::span<const std::uint32_t> rows, double share) {
    std::vector<double> sides;
    for (const std::uint32_t row : rows) {
        const Vec3 size = model.blocks[row].size();
        sides.push_back(std::max({size.x, size.y, size.z}));
    }
    const auto at = sides.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(sides.size() - 1));
    std::ranges::nth_element(sides, at);
    return *at;
}

// Rows within two or three of their own lengths of each other are of one body.
std::vector<Rows> bodies_of(const BlockModel& model, std::span<const std::uint32_t> ore) {
    const double pitch = 2 * row_size(model, ore, 0.95);
    const auto cell_of = [&](std::uint32_t row) { return cell_at(model.blocks[row].centre(), model.frame.low, pitch); };
    std::map<Cell, std::size_t> cells;
    for (const std::uint32_t row : ore) cells.try_emplace(cell_of(row), cells.size());
    DisjointSets sets(cells.size());
    for (const auto& entry : cells)
        for_each_cell({{0, -1, -1}, {2, 2, 2}}, [&](Cell by) {
            if (const auto next = cells.find(entry.first + by); next != cells.end())
                sets.join(entry.second, next->second);
        });
    std::map<int, Rows> by_set;
    for (const std::uint32_t row : ore) by_set[sets.find(cells[cell_of(row)])].push_back(row);
    std::vector<Rows> bodies;
    for (auto& entry : by_set) bodies.push_back(std::move(entry.second));
    return bodies;
}

// Calls `visit(point in the world, volume)` for pieces of the rows that are at most `pitch` long.
template <class Visit>
void for_each_piece(const BlockModel& model, const Rows& rows, double pitch, Visit&& visit) {
    for (const std::uint32_t row : rows) {
        const Box& block = model.blocks[row];
        Cell cuts{};
        for (int a = 0; a < 3; ++a)
            cuts[a] = static_cast<int>(std::clamp(std::ceil(block.size()[a] / pitch - 1e-6), 1.0, 64.0));
        for_each_cell({{}, cuts}, [&](Cell c) {
            Vec3 point = block.low;
            for (int a = 0; a < 3; ++a) point[a] += block.size()[a] * (c[a] + 0.5) / cuts[a];
            visit(model.placement(point), block.volume() / static_cast<double>(cell_count(cuts)));
        });
    }
}

// Enough to smooth away the steps of the rows.
void blur(Grid<double>& grid) {
    for (int pass = 0; pass < 9; ++pass) {
        const Grid<double> old = grid;
        for_each_cell({{1, 1, 1}, grid.shape - Cell{1, 1, 1}}, [&](Cell c) {
            grid[c] = (old[moved(c, pass % 3, -1)] + 2 * old[c] + old[moved(c, pass % 3, 1)]) / 4;
        });
    }
}

// Fine enough to see the rows, on a grid that stays small.
double pitch_for(const BlockModel& model, const Rows& rows, const Box& extent) {
    constexpr double most_cells = 1e6, most_along_axis = 2000;
    return std::max(
        {row_size(model, rows, 0.5), std::cbrt(extent.volume() / most_cells), length(extent.size()) / most_along_axis});
}

Box extent_of(const BlockModel& model, const Rows& rows) {
    Box extent;
    for (const std::uint32_t row : rows) extent.add(model.placement.bounds(model.blocks[row]));
    return extent;
}

void add_facets(const BlockModel& model, const Rows& rows, std::vector<Facet>& facets) {
    const Box extent = extent_of(model, rows);
    const double pitch = pitch_for(model, rows, extent);
    const Box room = extent.grown(5 * pitch);
    Grid<double> ore(cell_at(room.high, room.low, pitch) + Cell{1, 1, 1});
    for_each_piece(model, rows, pitch / 2,
                   [&](Vec3 point, double volume) { ore[cell_at(point, room.low, pitch)] += volume; });
    blur(ore);
    for_each_cell({{1, 1, 1}, ore.shape - Cell{1, 1, 1}}, [&](Cell c) {
        Vec3 slope;
        for (int a = 0; a < 3; ++a) slope[a] = ore[moved(c, a, 1)] - ore[moved(c, a, -1)];
        if (length(slope) > 0)
            facets.push_back({room.low + Vec3{c[0] + 0.5, c[1] + 0.5, c[2] + 0.5} * pitch, slope * (0.5 / pitch)});
    });
}

// The sum of n n' over the surface, by area, where n is its normal.
std::array<Vec3, 3> surface_tensor(const BlockModel& model, const Rows& rows) {
    std::vector<Facet> facets;
    add_facets(model, rows, facets);
    std::array<Vec3, 3> tensor{};
    for (const Facet& facet : facets)
        for (int a = 0; a < 3; ++a) tensor[a] += facet.normal * (facet.normal[a] / length(facet.normal));
    return tensor;
}

// By squaring the tensor until only its greatest axis is left. It points upwards.
Vec3 main_axis(std::array<Vec3, 3> tensor) {
    for (int round = 0; round < 20; ++round) {
        const std::array<Vec3, 3> old = tensor;
        const double trace = old[0].x + old[1].y + old[2].z;
        for (int a = 0; a < 3; ++a)
            for (int b = 0; b < 3; ++b) tensor[a][b] = dot(old[a], old[b]) / (trace * trace);
    }
    const Vec3 axis = std::ranges::max(tensor, {}, [](Vec3 row) { return length(row); });
    return axis * ((axis.z < 0 ? -1 : 1) / length(axis));
}

Attitude attitude_of(const BlockModel& model, const Rows& rows) {
    Attitude body{.extent = extent_of(model, rows)};
    for (const std::uint32_t row : rows) body.volume += model.blocks[row].volume();
    const double pitch = pitch_for(model, rows, body.extent);
    const std::array<Vec3, 3> tensor = surface_tensor(model, rows);
    const Vec3 normal = main_axis(tensor);
    body.planarity = dot(normal, Vec3{dot(tensor[0], normal), dot(tensor[1], normal), dot(tensor[2], normal)}) /
                     (tensor[0].x + tensor[1].y + tensor[2].z);
    body.dip = degrees(std::acos(std::min(1.0, normal.z)));
    body.dip_direction = std::fmod(bearing_of(normal) + 360, 360);
    body.strike = std::fmod(body.dip_direction + 90, 180);

    const Vec3 along{std::sin(radians(body.strike)), std::cos(radians(body.strike)), 0}, down = cross(normal, along);
    std::set<Cell> shadow;
    Box in_plane;
    for_each_piece(model, rows, pitch / 2, [&](Vec3 point, double) {
        const Vec3 flat{dot(point - body.extent.low, along), dot(point - body.extent.low, down), 0};
        in_plane.add(flat);
        shadow.insert(cell_at(flat, {}, pitch));
    });
    body.length = in_plane.size().x + pitch / 2;
    body.down_dip = in_plane.size().y + pitch / 2;
    body.thickness =
        body.volume / std::min(static_cast<double>(shadow.size()) * pitch * pitch, body.length * body.down_dip);
    return body;
}

}  // namespace

std::vector<Attitude> attitudes_of(const BlockModel& model, std::span<const std::uint32_t> ore) {
    constexpr double least_share = 0.02;
    if (ore.empty()) return {};
    const std::vector<Rows> bodies = bodies_of(model, ore);
    std::vector<double> volumes(bodies.size());
    double all = 0;
    for (std::size_t n = 0; n < bodies.size(); ++n) {
        for (const std::uint32_t row : bodies[n]) volumes[n] += model.blocks[row].volume();
        all += volumes[n];
    }
    const double least = std::min(least_share * all, std::ranges::max(volumes));
    std::vector<Attitude> found;
    for (std::size_t n = 0; n < bodies.size(); ++n)
        if (volumes[n] >= least && (found.empty() || volumes[n] >= least_share * all))
            found.push_back(attitude_of(model, bodies[n]));
    std::ranges::stable_sort(found, std::greater(), &Attitude::volume);
    return found;
}

std::vector<Facet> surface_of(const BlockModel& model, std::span<const std::uint32_t> ore) {
    constexpr std::size_t least_part = 200;  // of the rows: smaller bodies are specks, and face every way
    std::vector<Facet> facets;
    if (ore.empty()) return facets;
    for (const Rows& body : bodies_of(model, ore))
        if (body.size() * least_part >= ore.size()) add_facets(model, body, facets);
    return facets;
}

RichRock rich_rock(const BlockModel& model, const Column& grade) {
    constexpr double share_of_metal = 0.8, share_of_frame = 0.2, even_spread = 0.6;
    RichRock rich;
    double volume = 0, metal = 0, squares = 0;
    for (std::uint32_t row = 0; row < model.blocks.size(); ++row) {
        if (!(grade[row] > 0) || model.blocks[row].empty()) continue;
        rich.rows.push_back(row);
        volume += model.blocks[row].volume();
        metal += grade[row] * model.blocks[row].volume();
        squares += grade[row] * grade[row] * model.blocks[row].volume();
    }
    if (rich.rows.empty()) return rich;
    const double mean = metal / volume;
    const bool is_all_ore = volume < share_of_frame * model.frame.volume() ||
                            squares / volume < mean * mean * (1 + even_spread * even_spread);
    std::ranges::sort(rich.rows, std::greater(), [&](std::uint32_t row) { return grade[row]; });
    double metal_left = share_of_metal * metal;
    for (const std::uint32_t row : rich.rows) {
        if (!is_all_ore && (metal_left <= 0 || grade[row] < mean)) break;
        rich.least_grade = grade[row];
        metal_left -= grade[row] * model.blocks[row].volume();
    }
    std::erase_if(rich.rows, [&](std::uint32_t row) { return grade[row] < rich.least_grade; });
    std::ranges::sort(rich.rows);
    return rich;
}

}  // namespace stopewright
