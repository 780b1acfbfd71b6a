// Which columns of a block model give position, size and density, by the names that the hosts use.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>

namespace stopewright {

using AxisColumns = std::array<int, 3>;  // indexes among the names

// The three axes are chosen as a set, so ZINC is a height only beside XINC and YINC.
std::optional<AxisColumns> find_centres(std::span<const std::string> names);
std::optional<AxisColumns> find_sizes(std::span<const std::string> names);
std::optional<AxisColumns> find_points(std::span<const std::string> names);  // centres, or Datamine's XP, YP and ZP
std::optional<int> find_density(std::span<const std::string> names);

// True for the names above, and for Datamine's fields that describe a model's frame and rotation.
bool may_describe_blocks(const std::string& name);
bool is_frame_field(const std::string& name);

// True for the name of any axis of a size, even without the other two.
bool is_size_name(const std::string& name);

}  // namespace stopewright
