#include "exporters/shapes/wireframes.h"

#include "exporters/names.h"

namespace stopewright {

std::vector<std::string> names_of(std::span<const Wireframe> wireframes) {
    std::vector<std::string> names;
    for (const Wireframe& wireframe : wireframes) names.push_back(wireframe.name);
    return distinct_names(names, layer_name_length);
}

}  // namespace stopewright
