// Finds the other file of a Datamine wireframe: the triangles for its points, or the points for its triangles.
#include "core/foundation/base/text.h"
#include "importers/shapes/shapes.h"
#include "importers/tables/table_file.h"

namespace stopewright {
namespace {

enum class Half { neither, points, triangles };

Half half_of(const Path& path) {
    std::vector<std::string> names;
    try {
        names = read_column_names(path);
    } catch (const InputError&) {
        return Half::neither;  // some other file in the folder
    }
    const auto has = [&](std::string_view name) {
        return std::ranges::any_of(names, [&](const std::string& own) { return same_letters(own, name); });
    };
    return has("PID1") ? Half::triangles : has("PID") && has("XP") ? Half::points : Half::neither;
}

// "OrePts", "ore_triangles" and "tr_ore" are all "ore".
std::string shared_name(const Path& path) {
    static const auto roles = words(
        "triangles triangle triangulos vertices points point puntos pontos faces nodes verts tris pnts tri pts trs pnt "
        "pt tr p t");
    std::string name = lower_case(to_text(path.stem()));
    std::erase_if(name, [](char c) { return c == '_' || c == '-' || c == ' ' || c == '.' || c == '(' || c == ')'; });
    for (const std::string_view role : roles)
        if (name.ends_with(role)) return name.substr(0, name.size() - role.size());
    for (const std::string_view role : roles)
        if (const std::size_t at = name.rfind(role); at != std::string::npos && role.size() > 1)
            return name.erase(at, role.size());
    return name;
}

std::optional<Path> usual_twin(const Path& path) {
    const std::string stem = to_text(path.stem());
    const bool is_triangles = lower_case(stem).ends_with("tr");
    if (!is_triangles && !lower_case(stem).ends_with("pt")) return std::nullopt;
    const std::string twin = stem.substr(0, stem.size() - 2) + (is_triangles ? "pt" : "tr");
    for (const std::string& extension :
         {extension_of(path), std::string(".dm"), std::string(".dmx"), std::string(".csv")})
        if (auto found = find_beside(path, twin + extension)) return found;
    return std::nullopt;
}

}  // namespace

std::optional<WireframePair> find_wireframe_pair(const Path& either_file) {
    if (const auto twin = usual_twin(either_file)) {
        const bool is_triangles = lower_case(to_text(either_file.stem())).ends_with("tr");
        return is_triangles ? WireframePair{*twin, either_file} : WireframePair{either_file, *twin};
    }
    constexpr std::size_t most_looked_into = 50;
    std::vector<Path> alike, others;
    std::error_code ignored;
    const Path folder = either_file.parent_path();
    for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored))
        if (const Path other = folder / entry.path().filename();
            other.filename() != either_file.filename() && extension_of(other) == extension_of(either_file))
            (shared_name(other) == shared_name(either_file) ? alike : others).push_back(other);

    const Half own = half_of(either_file), needed = own == Half::points ? Half::triangles : Half::points;
    std::erase_if(alike, [&](const Path& other) { return half_of(other) != needed; });
    // With no likeness of name, they must be the only two halves that the folder has to spare.
    const bool is_guess = alike.empty() && others.size() <= most_looked_into;
    for (const Path& other : is_guess ? others : std::vector<Path>())
        if (!usual_twin(other) && half_of(other) != Half::neither) alike.push_back(other);
    if (own == Half::neither || alike.size() != 1 || half_of(alike[0]) != needed) return std::nullopt;
    return own == Half::points ? WireframePair{either_file, alike[0], is_guess}
                               : WireframePair{alike[0], either_file, is_guess};
}

}  // namespace stopewright
