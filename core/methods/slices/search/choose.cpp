#include "core/methods/slices/search/choose.h"

namespace stopewright::slices {
namespace {

constexpr int none = -1;

// A set of stopes, as the last that was added and the set before it.
struct Choice {
    std::array<int, 4> last_in_quarter{none, none, none, none};  // of the cross-section
    double value = 0;
    int stope = none, previous = none;
};

bool may_follow(const Tube& tube, const Slice& before, const Slice& after) {
    const bool are_in_line = tube.face_of(before).portion.overlaps(tube.face_of(after).portion);
    if (are_in_line && (before.is_shared[far_side] || after.is_shared[near_side])) return share_a_wall(before, after);
    return tube.clearance(before, after) >= tube.rules().pillar_across() - 1e-7;
}

// The best ways to add this stope to one of the choices so far.
std::vector<Choice> choices_ending_with(const Tube& tube, const Slices& pool, int stope,
                                        const std::vector<Choice>& choices) {
    constexpr std::size_t beam_width = 12;
    std::vector<bool> can_follow;
    for (int before = 0; before < stope; ++before) can_follow.push_back(may_follow(tube, pool[before], pool[stope]));
    const Portion& portion = tube.face_of(pool[stope]).portion;
    std::vector<Choice> found;
    for (int previous = 0; previous < std::ssize(choices); ++previous) {
        Choice next{choices[previous].last_in_quarter, choices[previous].value + pool[stope].value, stope, previous};
        bool fits = true;
        for (int quarter = 0; quarter < 4 && fits; ++quarter) {
            int& last = next.last_in_quarter[quarter];
            const bool needs_a_partner = portion.has(quarter) && pool[stope].is_shared[near_side];
            fits = last == none ? !needs_a_partner : can_follow[last];
            if (portion.has(quarter)) last = stope;
        }
        if (!fits) continue;
        const auto alike = std::ranges::find(found, next.last_in_quarter, &Choice::last_in_quarter);
        if (alike == found.end()) {
            found.push_back(next);
        } else if (next.value > alike->value) {
            *alike = next;
        }
    }
    std::ranges::stable_sort(found, std::greater(), &Choice::value);
    if (found.size() > beam_width) found.resize(beam_width);
    return found;
}

}  // namespace

Slices choose(const Tube& tube, Slices pool) {
    std::erase_if(pool, [](const Slice& slice) { return slice.value <= 0; });
    const auto centre = [&](const Slice& slice) {
        return tube.face_of(slice).mean_of(slice.walls[near_side]) + tube.face_of(slice).mean_of(slice.walls[far_side]);
    };
    std::ranges::stable_sort(pool, {}, centre);
    std::vector<Choice> choices(1);
    for (int stope = 0; stope < std::ssize(pool); ++stope)
        std::ranges::copy(choices_ending_with(tube, pool, stope, choices), std::back_inserter(choices));

    const auto value_if_complete = [&](const Choice& choice) {
        const auto waits_for_partner = [&](int last) { return last != none && pool[last].is_shared[far_side]; };
        return std::ranges::any_of(choice.last_in_quarter, waits_for_partner) ? -infinity : choice.value;
    };
    Slices chosen;
    for (Choice at = std::ranges::max(choices, {}, value_if_complete); at.stope != none; at = choices[at.previous])
        chosen.push_back(pool[at.stope]);
    std::ranges::reverse(chosen);
    return chosen;
}

}  // namespace stopewright::slices
