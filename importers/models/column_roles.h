// Which columns of a block model give position, size and density, by the names that the hosts use.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace stopewright {

using AxisColumns = std::array<int, 3>;  // indexes among the names

// The three axes are chosen as a set, so ZINC is a height only beside XINC and YINC.
std::optional<AxisColumns> find_centres(std::span<const std::string> names);
std::optional<AxisColumns> find_sizes(std::span<const std::string> names);
std::optional<AxisColumns> find_points(std::span<const std::string> names);  // centres, or Datamine's XP, YP and ZP
std::optional<AxisColumns> find_indexes(std::span<const std::string> names);
std::optional<AxisColumns> find_offsets(std::span<const std::string> names);  // Vulcan's xcentre, beside its xworld
std::optional<int> find_density(std::span<const std::string> names);

// A unit as a job spells it, such as ft, kg/m3 or g/t; empty if there is none.
std::string_view unit_named(std::string_view text);
std::string_view unit_in(std::string_view name);  // at its end
bool is_grade_unit(std::string_view unit);
bool is_density_unit(std::string_view unit);
std::optional<double> tonnes_per_unit(std::string_view text);  // if a name or a unit says kt, kg or short tons

// In lower case and Latin letters, and without the unit.
std::vector<std::string> words_in(std::string_view name);

// What a column seems to hold, which is enough for a warning and not for using it.
enum class Likeness { none, density, tonnes, ore_share };
Likeness likeness_of(const std::string& name);
bool is_statistic(const std::string& name);  // of an estimate, such as its count of samples

// True for the names of centres and sizes, for any with a likeness, and for Datamine's fields that describe a model's
// frame and rotation.
bool may_describe_blocks(const std::string& name);
bool is_frame_field(const std::string& name);

// True for the name of any axis of a size, even without the other two.
bool is_size_name(const std::string& name);

}  // namespace stopewright
