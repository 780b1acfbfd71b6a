#include "core/foundation/geometry/placement.h"

namespace stopewright {

Box Placement::bounds(const Box& box) const {
    Box result;
    for (unsigned corner = 0; corner < 8; ++corner) result.add((*this)(box.corner(corner)));
    return result;
}

Placement Placement::inverse() const {
    Placement back;
    for (int row = 0; row < 3; ++row) back.rotation[row] = {rotation[0][row], rotation[1][row], rotation[2][row]};
    back.shift = back.turn(shift) * -1;
    return back;
}

Placement operator*(const Placement& outer, const Placement& inner) {
    Placement both;
    const Placement columns = inner.inverse();
    for (int row = 0; row < 3; ++row) both.rotation[row] = columns.turn(outer.rotation[row]);
    both.shift = outer(inner.shift);
    return both;
}

Placement placed(const Turns& turns, Vec3 pivot, Vec3 at) {
    Placement result;
    for (int n = 0; n < 3; ++n) {
        if (turns.axes[n] == 0 || turns.degrees[n] == 0) continue;
        const int a = turns.axes[n] % 3, b = (turns.axes[n] + 1) % 3;
        Placement turn;
        turn.rotation[a][a] = turn.rotation[b][b] = std::cos(radians(turns.degrees[n]));
        turn.rotation[a][b] = std::sin(radians(turns.degrees[n]));
        turn.rotation[b][a] = -turn.rotation[a][b];
        result = result * turn;
    }
    result.shift = at - result.turn(pivot);
    return result;
}

}  // namespace stopewright
