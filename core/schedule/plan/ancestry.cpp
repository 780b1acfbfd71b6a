#include "core/schedule/plan/ancestry.h"

namespace stopewright::planning {

Ancestry::Ancestry(const Programme& programme) {
    const Neighbours before(programme.size(), programme.links, Neighbours::Way::before);
    for (int task = 0; task < programme.size(); ++task) {
        std::vector<std::uint64_t> own(task / 64 + 1);
        own.back() = std::uint64_t{1} << (task % 64);
        for (const Neighbours::Arc& arc : before.of(task))
            for (int word = 0; word <= arc.task / 64; ++word) own[word] |= ancestors_[arc.task][word];
        ancestors_.push_back(std::move(own));
    }
}

}  // namespace stopewright::planning
