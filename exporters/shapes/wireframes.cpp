#include "exporters/shapes/wireframes.h"

#include "exporters/output_file.h"

namespace stopewright {

std::vector<std::string> names_of(std::span<const Wireframe> wireframes) {
    std::vector<std::string> names;
    for (const Wireframe& wireframe : wireframes) names.push_back(wireframe.name);
    return distinct_plain_names(names, layer_name_length);
}

}  // namespace stopewright
