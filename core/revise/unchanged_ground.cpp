#include "core/revise/unchanged_ground.h"

#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/site/rock_fingerprint.h"
#include "core/methods/placing/account.h"

namespace stopewright::revising {

RockInTubes::RockInTubes(const Site& site, const SliceRules& rules, std::span<const PlacedDivision> standing,
                         double seconds)
    : places(slices::place_tubes(site, rules, seconds)) {
    std::erase_if(places.tubes, [&](const slices::TubePlace& tube) {
        return !is_in_line_with(rules, standing, tube.division(rules));
    });
    fingerprints.resize(places.tubes.size());
    in_parallel(fingerprints.size(), [&](std::size_t n) {
        fingerprints[n] = rock_fingerprint(site, rules.local, places.tubes[n].box, places.tubes[n].rows);
    });
}

UnchangedGround::UnchangedGround(const RockInTubes& rock, std::span<const GroundRecord> earlier) {
    std::set<std::uint64_t> known;
    for (const GroundRecord& record : earlier) known.insert(record.fingerprint);
    constexpr double rounding = 1e-5;  // of stored solids
    for (std::size_t n = 0; n < rock.fingerprints.size(); ++n)
        if (known.contains(rock.fingerprints[n])) tubes_.push_back(rock.places.tubes[n].reach().grown(rounding));
    index_ = BoxIndex(tubes_);
}

bool UnchangedGround::holds(const Box& box) const {
    bool is_held = false;
    index_.near({box.centre(), box.centre()}, [&](int tube) { is_held = is_held || tubes_[tube].holds(box); });
    return is_held;
}

}  // namespace stopewright::revising
