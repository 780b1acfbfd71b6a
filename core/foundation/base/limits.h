// Sizes past which input is refused at once, before it exhausts memory. docs/limits.md lists them for users.
#pragma once

#include <cstddef>

namespace stopewright::limits {

constexpr double grid_cells = 200e6;
constexpr int cells_along_axis = 30'000;  // candidates hold 16-bit corners
constexpr double stope_positions = 20e9;  // positions times sizes to be valued
constexpr std::size_t candidates = 60'000'000;
constexpr std::size_t line_bytes = std::size_t{1} << 20;
constexpr std::size_t fields = 4096;
constexpr std::size_t job_bytes = std::size_t{4} << 20;
constexpr int job_nesting = 32;
constexpr std::size_t job_values = 200'000;  // with every alias written out
constexpr std::size_t unpacked_chunk_bytes = std::size_t{256} << 20;
constexpr double unpacked_workbook_bytes = 500e6;  // its sheets are held whole, as text
constexpr std::size_t omf_index_bytes = std::size_t{128} << 20;
constexpr std::size_t omf_array_bytes = std::size_t{1} << 30;
constexpr double omf_cells = 50e6;
constexpr std::size_t face_corners = 10'000;
constexpr std::size_t drawing_points = 50'000'000;  // with every block inserted
constexpr int nested_blocks = 16;
constexpr double table_values = 2e9;
constexpr std::size_t tubes = 200'000;
constexpr double tubes_in_a_second = 200;  // to choose among: about twice what two cores design
constexpr double raise_blocks = 20e6;
constexpr std::size_t scenarios = 100'000;

}  // namespace stopewright::limits
