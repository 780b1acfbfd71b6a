// The library: make a Problem, solve it, and read the Design. docs/library.md has an example.
//
// These headers need only the standard library, and are all that is installed. Later releases add to them, so fill
// their structs by name and not by position.
#pragma once

#include "stopewright/access.h"
#include "stopewright/design.h"
#include "stopewright/problem.h"
#include "stopewright/solve.h"
