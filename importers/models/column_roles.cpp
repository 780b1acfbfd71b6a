#include "importers/models/column_roles.h"

#include <algorithm>
#include <vector>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// In order of preference. '@' stands for the axis's letter; otherwise '|' parts the axes and '/' their spellings.
const std::vector<std::string_view> centre_names = words(
    "@c centroid@ @centre @center @centroid centre@ center@ @cen @world world@ mid@ @mid @ @coord "
    "east/easting/x|north/northing/y|rl/elev/elevation/z");
const std::vector<std::string_view> size_names = words(
    "@inc dim@ @dim size@ @size d@ @length @len blocksize@ "
    "_east/_easting/_x|_north/_northing/_y|_rl/_elev/_elevation/_z");
const std::vector<std::string_view> density_names =
    words("density dens sg bd bulkdensity bulkdens rho specificgravity densidad");

// "Size (X)", "size_x" and "SIZE X [m]" are all "sizex". A leading underscore marks a size, so it stays.
std::string plain(std::string_view name) {
    std::string text = lower_case(trimmed(name));
    for (const std::string_view unit :
         {"(m)", "[m]", "(ft)", "[ft]", "(t/m3)", "[t/m3]", "(t/m³)", "(g/cm3)", "(g/cm³)"})
        if (text.ends_with(unit)) text.resize(text.size() - unit.size());
    const bool marked = text.starts_with('_');
    std::erase_if(text, [](char c) { return std::string_view("\"' ()[]._*#").find(c) != std::string_view::npos; });
    return marked ? "_" + text : text;
}

bool matches(std::string_view pattern, int axis, const std::string& plain_name) {
    if (pattern.find('@') != std::string_view::npos)
        return replaced(std::string(pattern), "@", std::string_view("xyz").substr(axis, 1)) == plain_name;
    return std::ranges::count(split(split(pattern, '|')[axis], '/'), plain_name) > 0;
}

bool matches_any(std::span<const std::string_view> patterns, const std::string& name) {
    const std::string text = plain(name);
    return std::ranges::any_of(patterns, [&](std::string_view p) {
        return matches(p, 0, text) || matches(p, 1, text) || matches(p, 2, text);
    });
}

std::optional<AxisColumns> find_axes(std::span<const std::string> names, std::span<const std::string_view> patterns) {
    std::vector<std::string> plain_names;
    for (const std::string& name : names) plain_names.push_back(plain(name));
    for (const std::string_view pattern : patterns) {
        AxisColumns found{};
        for (int axis = 0; axis < 3; ++axis)
            found[axis] = static_cast<int>(
                std::ranges::find_if(plain_names, [&](const std::string& n) { return matches(pattern, axis, n); }) -
                plain_names.begin());
        if (std::ranges::max(found) < std::ssize(names)) return found;
    }
    return std::nullopt;
}

}  // namespace

std::optional<AxisColumns> find_centres(std::span<const std::string> names) { return find_axes(names, centre_names); }
std::optional<AxisColumns> find_sizes(std::span<const std::string> names) { return find_axes(names, size_names); }

std::optional<AxisColumns> find_points(std::span<const std::string> names) {
    const auto centres = find_centres(names);
    return centres ? centres : find_axes(names, words("@p"));
}

std::optional<int> find_density(std::span<const std::string> names) {
    for (const std::string_view wanted : density_names)
        for (int n = 0; n < std::ssize(names); ++n)
            if (plain(names[n]) == wanted) return n;
    return std::nullopt;
}

bool is_frame_field(const std::string& name) {
    static const auto fields =
        words("ijk xmorig ymorig zmorig nx ny nz x0 y0 z0 angle1 angle2 angle3 rotaxis1 rotaxis2 rotaxis3");
    return std::ranges::count(fields, lower_case(name)) > 0;
}

bool is_size_name(const std::string& name) { return matches_any(size_names, name); }

bool may_describe_blocks(const std::string& name) {
    return is_frame_field(name) || matches_any(centre_names, name) || is_size_name(name) || find_density({&name, 1});
}

}  // namespace stopewright
