// The accounts of a plan, as the console shows them.
#pragma once

#include "core/accounts/accounts.h"

namespace stopewright {

void say_cash_totals(const Accounts& accounts);
void say_returns(const Accounts& accounts);  // before and after tax, and the costs of a tonne and of each metal

}  // namespace stopewright
