#pragma once

#include "core/foundation/geometry/mesh.h"
#include "importers/files.h"

namespace stopewright {

// Stopes that a command is given: a file of solids, or a folder of results. A caller may give either from memory, and
// the path is then only a name for messages.
struct Drawing {
    Path path{};
    std::optional<std::vector<Wireframe>> meshes{};
    std::optional<std::string> design_file{};  // the text of a design.json

    bool is_given() const { return !path.empty(); }
    bool is_of_results() const {
        return design_file || (!meshes && (std::filesystem::is_directory(path) || extension_of(path) == ".json"));
    }
};

}  // namespace stopewright
