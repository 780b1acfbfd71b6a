#include "core/revise/names.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/revise/starting_point.h"

namespace stopewright::revising {
namespace {

// The whole number that a text starts with; 0 if there is none.
int leading_count(std::string_view text) {
    constexpr std::size_t most_digits = 8;
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    return digits > most_digits ? 0 : static_cast<int>(to_number(text.substr(0, digits)).value_or(0));
}

}  // namespace

void NameRegister::enter_all_of(const StoredDesign& design) {
    for (const StoredStope& stope : design.stopes) {
        history_.used_names.insert(upper_case(stope.name()));
        history_.highest_number = std::max(history_.highest_number, stope.shape.number);
    }
    for (std::size_t n = 0; design.development && n < design.development->headings.size(); ++n)
        history_.used_names.insert(upper_case(design.development->headings[n].name));
    // A first run numbers its stopes afresh when it leaves some out, while their names stay.
    for (const std::string& name : history_.used_names)
        if (name.starts_with("STOPE_"))
            history_.highest_number = std::max(history_.highest_number, leading_count(name.substr(name.find('_') + 1)));
}

bool NameRegister::is_used(const std::string& name) const { return history_.used_names.contains(upper_case(name)); }

std::string NameRegister::next_with_stem(const std::string& stem, int least_digits, const std::string& suffix) {
    const std::string start = upper_case(stem) + "_";
    int count = 0;
    for (auto name = history_.used_names.lower_bound(start); name != history_.used_names.end(); ++name) {
        if (!name->starts_with(start)) break;
        const std::string_view rest = std::string_view(*name).substr(start.size());
        if (rest.find('_') == nowhere) count = std::max(count, leading_count(rest));
    }
    std::string name = fmt::format("{}_{:0{}}{}", stem, count + 1, least_digits, suffix);
    history_.used_names.insert(upper_case(name));
    return name;
}

void NameRegister::name_designed(const std::string& zone, bool by_level, PlacedStope& stope) {
    const std::string kind = stope.is_drive ? "DRIVE" : "STOPE";
    stope.number = next_number();
    if (by_level) {
        // A level beneath the earlier design's first has a number of 0 or less.
        const std::string level = fmt::format("L{}{:02}", stope.level < 0 ? "M" : "", std::abs(stope.level));
        const char* suffix = stope.is_drive && !zone.empty() ? "D" : "";
        stope.name = next_with_stem(fmt::format("{}_{}", zone.empty() ? kind : zone, level), 3, suffix);
        return;
    }
    while (is_used(fmt::format("{}_{}", kind, stope.number))) stope.number = next_number();
    stope.name = fmt::format("{}_{}", kind, stope.number);
    history_.used_names.insert(stope.name);
}

void NameRegister::name_drawn(const std::string& host_name, PlacedStope& stope) {
    if (host_name.empty() || is_used(host_name) || to_number(host_name)) return name_designed("", false, stope);
    stope.name = host_name;
    stope.number = next_number();
    history_.used_names.insert(upper_case(host_name));
}

bool is_name_of_drive(const std::string& name) {
    const std::string last_word = name.substr(name.rfind('_') + 1);
    return name.starts_with("DRIVE_") || (leading_count(last_word) > 0 && last_word.ends_with('D'));
}

std::vector<int> match_by_ground(std::span<const Mesh* const> earlier, std::span<const Mesh* const> later) {
    constexpr double least_share = 0.1;  // of the smaller of the two
    struct Pair {
        double shared = 0;  // infinite if they are the same
        int earlier = 0, later = 0;
    };
    std::vector<Box> boxes;
    for (const Mesh* solid : earlier) boxes.push_back(bounds(solid->points));
    const BoxIndex index(boxes);
    std::vector<std::vector<Pair>> found(later.size());
    in_parallel(later.size(), [&](std::size_t n) {
        const Mesh& own = *later[n];
        index.near(bounds(own.points).grown(-0.01), [&](int other) {
            const double shared =
                is_same_solid(own, *earlier[other]) ? infinity : volume_shared_by(own, *earlier[other]);
            if (shared > least_share * std::min(bulk(own).volume, bulk(*earlier[other]).volume))
                found[n].push_back({shared, other, static_cast<int>(n)});
        });
    });
    std::vector<Pair> pairs;
    for (const std::vector<Pair>& own : found) pairs.insert(pairs.end(), own.begin(), own.end());
    // To the litre, so that rounding does not settle a tie.
    std::ranges::stable_sort(pairs, {}, [](const Pair& pair) {
        return std::tuple(-std::round(1000 * pair.shared), pair.earlier, pair.later);
    });

    std::vector<int> matches(later.size(), -1);
    std::vector<bool> is_taken(earlier.size());
    for (const Pair& pair : pairs) {
        if (is_taken[pair.earlier] || matches[pair.later] >= 0) continue;
        is_taken[pair.earlier] = true;
        matches[pair.later] = pair.earlier;
    }
    return matches;
}

}  // namespace stopewright::revising
