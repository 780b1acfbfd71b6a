#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace stopewright {

// A fault that the user can put right. The message gives the place, the fault and the remedy.
class InputError : public std::runtime_error {
public:
    template <class... Args>
    explicit InputError(fmt::format_string<Args...> message, Args&&... args)
        : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

// Things that the user should know, but that do not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace stopewright
