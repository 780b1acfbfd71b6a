#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "stopewright/error.h"

namespace stopewright {

// BadInput, with its message formatted.
class InputError : public BadInput {
public:
    template <class... Args>
    explicit InputError(fmt::format_string<Args...> message, Args&&... args)
        : BadInput(fmt::format(message, std::forward<Args>(args)...)) {}
};

// Refuses the rule that a job file calls `key`, so that the program can say on which line it stands.
template <class... Args>
[[noreturn]] void refuse(const std::string& key, fmt::format_string<Args...> message, Args&&... args) {
    throw BadInput(key, fmt::format(message, std::forward<Args>(args)...));
}

// Things that the user should know, but that do not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace stopewright
