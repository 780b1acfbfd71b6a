// `base: auto`: solves at each offset of the levels, then of the sections, and keeps the best.
#include <functional>

#include "core/foundation/base/text.h"
#include "plugin/methods/methods.h"
#include "plugin/methods/rules.h"

namespace stopewright {
namespace {

struct Search {
    std::string key;
    std::vector<double> bases;
};

std::vector<Search> searches_of(const Method& method, const Setting& stopes, const Framework& framework) {
    const int strike = strike_axis_of(stopes);
    const std::vector<const Setting*> ignored = method.ignored(stopes);
    std::vector<Search> searches;
    for (const auto& [key, axis] : {std::pair("levels", 2), {"panels", 1 - strike}, {"sections", strike}}) {
        const Setting& given = stopes[key];
        if (given["base"].text != "auto" || std::ranges::count(ignored, &given) > 0) continue;
        const double spacing = given.need(axis == 2 ? "height" : "length", "base: auto").number();
        // Boxes must stand on the cells' faces. Slices need not, and take longer.
        const double cells = std::max(1.0, std::round(spacing / framework.cell[axis]));
        const int count =
            static_cast<int>(method.family == Family::slices ? std::clamp(cells, 4.0, 8.0) : std::min(cells, 1000.0));
        Search& search = searches.emplace_back(Search{key, {}});
        for (int n = 0; n < count; ++n)
            search.bases.push_back(framework.origin[axis] +
                                   n * (method.family == Family::slices ? spacing / count : framework.cell[axis]));
    }
    return searches;
}

void set_base(Setting& stopes, const std::string& key, double base) {
    Setting value = stopes[key]["base"];
    value.kind = Setting::Kind::number;
    value.text = fmt::format("{}", base);
    stopes.put(key + ".base", value);
}

// Shares the time among the offsets. All the ground at one offset is worth more than a part of it at each, so once a
// share proves too short, each in turn may take all that is left.
class TimeShares {
public:
    TimeShares(const Watch& watch, double count) : watch_(watch), left_(count) {}

    bool has_time() const { return !watch_.sparing(quickest_ == infinity ? 0 : quickest_).expired(); }

    Layout take(const std::function<Layout(const Watch&)>& solve) {
        const double share = is_short_ ? 1 : 1 / std::max(1.0, left_-- / 2);
        const Stopwatch clock;
        Layout layout = solve(watch_.step(share));
        quickest_ = std::min(quickest_, clock.seconds());
        if (!layout.misses_ground || share == 1 || !has_time()) return layout;
        is_short_ = true;
        return take(solve);
    }

private:
    const Watch& watch_;
    double left_, quickest_ = infinity;
    bool is_short_ = false;
};

Layout best_of_offsets(const Method& method, const Setting& stopes, const Site& site, const Watch& watch) {
    const std::vector<Search> searches = searches_of(method, stopes, site.framework);
    if (searches.empty()) return method.solve(stopes, site, watch);

    Setting trial = stopes;
    double count = 0;
    for (const Search& search : searches) {
        set_base(trial, search.key, search.bases[0]);
        count += static_cast<double>(search.bases.size());
    }
    TimeShares shares(watch, count);
    std::optional<Layout> best;
    std::vector<std::string> keys, notes;
    std::vector<double> bases, values, bounds;
    std::vector<Figure> figures;
    bool is_complete = true;
    for (const Search& search : searches) {
        double best_base = search.bases[0];
        for (const double base : search.bases) {
            if (best && !shares.has_time()) {
                is_complete = false;
                break;
            }
            set_base(trial, search.key, base);
            std::optional<Layout> layout;
            try {
                layout = shares.take([&](const Watch& share) { return method.solve(trial, site, share); });
            } catch (const InputError&) {
                if (!best) throw;
                continue;  // this offset leaves no level with room for a stope
            }
            keys.push_back(search.key);
            bases.push_back(base);
            values.push_back(layout->value);
            bounds.push_back(layout->bound.value_or(absent));
            if (!best || layout->value > best->value) {
                best = std::move(layout);
                best_base = base;
            }
            watch.report(best->value, std::nullopt);
        }
        set_base(trial, search.key, best_base);
        figures.push_back({search.key + "_base", best_base});
        notes.push_back(fmt::format("The best base for the {} is {:.10g}; offsets.csv gives what each is worth.",
                                    search.key, best_base));
    }
    if (best->bound) {
        best->bound = std::ranges::max(bounds);
        best->bound_covers += ", at any of the offsets in offsets.csv";
        if (method.family == Family::boxes) best->stop_reason = stop_reason_for(best->value, *best->bound, watch);
    }
    if (!is_complete) best->stop_reason = StopReason::finished;  // whatever it reached at one offset
    best->figures.insert(best->figures.end(), figures.begin(), figures.end());
    best->notes.insert(best->notes.end(), notes.begin(), notes.end());
    best->tables.push_back({"offsets",
                            keys.size(),
                            {text_column("KEY", keys), number_column("BASE", bases), number_column("VALUE", values),
                             number_column("BOUND", bounds)},
                            {}});
    return *best;
}

}  // namespace

Layout solve_with(const Method& method, const Setting& stopes, const Site& site, const Watch& watch) {
    for (const std::string_view key : words(method.needs)) stopes.need(key, fmt::format("method {}", method.name));
    Layout layout = best_of_offsets(method, stopes, site, watch);
    if (layout.stop_reason == StopReason::finished || layout.stop_reason == StopReason::stalled) {
        layout.stop_reason = watch.reason(layout.stop_reason);
    } else if (*watch.hurried) {
        layout.notes.emplace_back(
            "The search was hurried to end in time, so another run may give a slightly different layout.");
    }
    return layout;
}

}  // namespace stopewright
