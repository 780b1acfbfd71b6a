// The accounts, as summary.json gives them.
#pragma once

#include "core/accounts/accounts.h"
#include "exporters/json.h"

namespace stopewright {

Json accounts_json(const Accounts& accounts);

}  // namespace stopewright
