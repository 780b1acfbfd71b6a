#pragma once

#include <string>
#include <vector>

namespace stopewright {

// Runs one command, given in UTF-8 without the program's name. Returns the exit status: 0 done, 2 the input is at
// fault, 1 anything else.
int run_command_line(std::vector<std::string> arguments);

}  // namespace stopewright
