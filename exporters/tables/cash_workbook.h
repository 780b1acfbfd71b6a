// The accounts as a workbook that a reviewer can follow and change. All that follows from the inputs and the production
// is a live formula, and each formula is stored with our own figure for it.
#pragma once

#include "core/accounts/accounts.h"
#include "importers/files.h"

namespace stopewright {

void write_cash_workbook(const Path& path, const Accounts& accounts);

}  // namespace stopewright
