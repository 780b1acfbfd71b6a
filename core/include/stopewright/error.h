#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace stopewright {

// A fault that the caller can put right. The message gives the place, the fault and the remedy.
class BadInput : public std::runtime_error {
public:
    explicit BadInput(const std::string& message) : std::runtime_error(message) {}
    BadInput(const std::string& key, const std::string& message)
        : std::runtime_error(key + ": " + message), key_(std::make_shared<std::string>(key)) {}

    // The rule at fault as a job file names it, such as stopes.size.min; empty if it is not one rule.
    std::string key() const { return key_ ? *key_ : std::string(); }

private:
    std::shared_ptr<const std::string> key_;  // so that copying cannot throw
};

// Something that the caller should know, but that does not stop the work.
struct Warning {
    std::string key;  // as above
    std::string text;
};

}  // namespace stopewright
