// Why is there no stope here?
//
// A piece in ground that must stay has that rule. For any other, a trial stope of the least size is put around it. If
// that meets a stope of the design, the reason is what holds that stope back; otherwise it is the first rule that the
// trial breaks. So a reason is a measured fact about one trial, and not a proof that no stope is possible.
#pragma once

#include "core/study/left_ore.h"

namespace stopewright {

std::vector<LeftPiece> missed_ore(const Design& design);
Table missed_ore_table(const Ledger& ledger, std::span<const LeftPiece> pieces);

}  // namespace stopewright
