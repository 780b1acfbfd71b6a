// Small problems made through the library, for tests that need no files.
#pragma once

#include <functional>
#include <set>

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/grid.h"
#include "stopewright/stopewright.h"

namespace stopewright::test {

// Regular blocks of density 1 from the origin, with the value of a tonne in V.
inline Blocks blocks_of(Cell shape, Lengths size, const std::function<double(Cell)>& value) {
    Blocks blocks{.sizes = {size}, .densities = {1}};
    for_each_cell({{}, shape}, [&](Cell c) {
        blocks.centres.push_back({(c[0] + 0.5) * size[0], (c[1] + 0.5) * size[1], (c[2] + 0.5) * size[2]});
        blocks.fields["V"].push_back(value(c));
    });
    return blocks;
}

inline Economics by_value() {
    return {.field = "V", .field_kind = Economics::FieldKind::value_per_tonne, .waste_cost = 1};
}

inline Rules on_cells(Lengths size) { return {.block_size = size, .waste_density = 1}; }

inline Stope box_stope(const Box& box) { return {.solid = world_mesh(box_mesh(box))}; }

inline Box box_of(const WorldMesh& mesh) { return bounds(coordinates(mesh).points); }

inline std::vector<WorldPoint> ring(const std::vector<std::array<double, 2>>& corners, double elevation = 0) {
    std::vector<WorldPoint> points;
    for (const auto& [east, north] : corners) points.push_back({east, north, elevation});
    points.push_back(points[0]);
    return points;
}

inline std::vector<WorldPoint> rectangle(double west, double south, double east, double north, double elevation = 0) {
    return ring({{west, south}, {east, south}, {east, north}, {west, north}}, elevation);
}

inline std::set<std::string> rules_in(const std::vector<Fault>& faults) {
    std::set<std::string> rules;
    for (const Fault& fault : faults) rules.insert(fault.rule);
    return rules;
}

inline std::string in_words(const std::vector<Fault>& faults) {
    std::string text;
    for (const Fault& fault : faults)
        text += std::to_string(fault.stope) + " " + fault.rule + ": " + fault.detail + "\n";
    return text;
}

}  // namespace stopewright::test
