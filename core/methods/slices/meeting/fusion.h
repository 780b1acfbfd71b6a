// The best of two layouts of a sheet, part by part.
//
// One start suits one limb of the ore, and another suits the next. Stopes of one layout already meet each other, so
// only a stope of the first can clash with one of the second. The best choice from two such sides is a maximum closure.
#pragma once

#include "core/methods/slices/meeting/annealing.h"

namespace stopewright::slices {

// Every stope of both must pay. Where the result passes from one layout to the other, its walls may have yet to meet;
// each metre of that is charged as `seam_price` corners.
SheetStopes fused(const Sheet& sheet, const SheetStopes& first, const SheetStopes& second, const Yardsticks& yardsticks,
                  double seam_price);

}  // namespace stopewright::slices
