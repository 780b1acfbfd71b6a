// Slow to compile, so only for source files that build JSON.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

using Json = nlohmann::ordered_json;

inline Json or_null(const std::optional<double>& number) { return number ? Json(*number) : Json(); }
inline Json to_json(Vec3 v) { return {v.x, v.y, v.z}; }

// A file name need not be valid UTF-8, and must not lose the results.
inline std::string to_text(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace stopewright
