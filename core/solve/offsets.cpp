#include "core/solve/offsets.h"

#include <exception>

#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/site.h"
#include "core/problem/directions.h"

namespace stopewright {
namespace {

// Boxes must stand on the cells' faces, so those are all their offsets. Tubes may stand anywhere and take longer, so
// a few are spread evenly: about a cell apart, within these limits.
constexpr double fewest_for_tubes = 4, most_for_tubes = 8;
constexpr double most_for_cells = 1000;

// One set of planes whose base is to be found.
struct Search {
    std::string key;
    Planes* planes = nullptr;  // in the method that is being tried
    std::vector<double> bases;
    bool has_every_offset = false;
};

std::vector<Search> searches_of(const Problem& problem, Method& trial) {
    const Framework& framework = problem.site().framework;
    const Directions axes = directions_of(problem);
    std::vector<Search> searches;
    const auto add = [&](const char* key, Planes& planes, int axis, bool of_tubes) {
        if (!planes.auto_base) return;
        const double cells = std::max(1.0, std::round(planes.spacing / framework.cell[axis]));
        const double count =
            of_tubes ? std::clamp(cells, fewest_for_tubes, most_for_tubes) : std::min(cells, most_for_cells);
        const double step = of_tubes ? planes.spacing / count : framework.cell[axis];
        Search& search = searches.emplace_back(Search{key, &planes, {}, !of_tubes && count == cells});
        for (int n = 0; n < count; ++n) search.bases.push_back(framework.origin[axis] + n * step);
        planes.auto_base = false;
        planes.base = search.bases[0];
    };
    const auto add_planes_of = [&]<class Own>(Own& method) {
        if constexpr (std::is_same_v<Own, SliceMethod>) {
            add(method.is_flat ? "panels" : "levels", method.levels, axes.up, true);
            add("sections", method.sections, axes.strike, true);
        } else if constexpr (requires { method.levels; }) {
            if (method.levels) add("levels", *method.levels, 2, false);
            if constexpr (std::is_same_v<Own, BoxMethod>)
                if (method.sections) add("sections", *method.sections, axes.strike, false);
        }
    };
    std::visit(add_planes_of, trial);
    return searches;
}

// Shares the time among the offsets. All the ground at one offset is worth more than a part of it at each, so once a
// share proves too short, each in turn may take all that is left.
class TimeShares {
public:
    TimeShares(const Watch& watch, double count) : watch_(watch), left_(count) {}

    bool has_time() const { return !watch_.sparing(quickest_ == infinity ? 0 : quickest_).expired(); }

    // Most offsets end well within their share, so each may have twice an even one.
    Layout take(const std::function<Layout(const Watch&)>& solve) {
        const double share = is_short_ ? 1 : 1 / std::max(1.0, left_ / 2);
        --left_;
        const Stopwatch clock;
        Layout layout = solve(watch_.step(share));
        quickest_ = std::min(quickest_, clock.seconds());
        if (layout.share_searched == 1 || share == 1 || !has_time()) return layout;
        is_short_ = true;
        return take(solve);
    }

private:
    const Watch& watch_;
    double left_, quickest_ = infinity;
    bool is_short_ = false;
};

struct Trial {
    std::string key;
    double base = 0, value = 0, bound = absent, net_value = 0;
    Method method;
    double seconds = 0;
};

Table table_of(const std::vector<Trial>& trials, bool has_development) {
    TableBuilder table("offsets", trials.size());
    table.add_text("KEY", [&](std::size_t n) { return trials[n].key; });
    table.add_all("BASE VALUE BOUND", [&](std::size_t n) {
        return std::vector{trials[n].base, trials[n].value, trials[n].bound};
    });
    if (has_development) table.add("PROFIT", [&](std::size_t n) { return trials[n].net_value; });
    return table.finish();
}

// On sloping walls the proof takes most of the time, and must not cost an offset its trial. So each is first solved
// with a rough one, and then again while time lasts, if it could still be the best.
bool proves_afterwards(const Method& method, const Watch& watch) {
    return std::holds_alternative<SliceMethod>(method) && watch.gap < 1;
}

void prove_trials(std::vector<Trial>& trials, Layout& best, Method& best_method, const Watch& watch,
                  const std::function<Layout(const Method&, const Watch&)>& solve_at) {
    std::vector<Trial*> left;
    for (Trial& trial : trials) left.push_back(&trial);
    std::ranges::stable_sort(left, {}, &Trial::net_value);
    for (;;) {
        std::erase_if(left, [&](const Trial* trial) { return trial->bound * (1 - watch.gap) <= best.net_value(); });
        if (left.empty()) return;
        Trial& trial = *left.back();
        const Watch share = watch.step(1 / static_cast<double>(left.size()));
        left.pop_back();
        if (share.sparing(1.5 * trial.seconds).expired()) continue;
        Layout layout = solve_at(trial.method, share);
        trial.bound = std::min(trial.bound, layout.proof->bound);
        if (layout.net_value() < trial.net_value) continue;
        std::tie(trial.value, trial.net_value) = std::pair(layout.value, layout.net_value());
        if (layout.net_value() < best.net_value()) continue;
        best = std::move(layout);
        best_method = trial.method;
    }
}

// The highest bound holds at every offset that was tried. Where time left some untried, only the paying rock bounds
// them.
void widen_proof(Layout& best, const std::vector<Trial>& trials, bool has_every_offset, bool is_complete,
                 const Site& site, const Watch& watch) {
    Proof& proof = *best.proof;
    proof.bound = is_complete ? std::ranges::max(trials, {}, &Trial::bound).bound : site.paying_rock_value();
    proof.offsets_tried = static_cast<int>(trials.size());
    proof.covers_all_offsets = has_every_offset || !is_complete;
    if (best.stop_reason != StopReason::finished)
        best.stop_reason = stop_reason_for(best.net_value(), proof.bound, watch);
}

}  // namespace

BestOffsets try_offsets(const Problem& problem, const Watch& watch,
                        const std::function<Layout(const Method&, const Watch&)>& solve_at) {
    Method method = problem.method();
    const std::vector<Search> searches = searches_of(problem, method);
    if (searches.empty()) return {solve_at(method, watch), {}, method};

    std::size_t count = 0;
    for (const Search& search : searches) count += search.bases.size();
    Watch trying = watch;
    if (proves_afterwards(method, watch)) trying.gap = 1;
    TimeShares shares(trying, static_cast<double>(count));
    std::optional<Layout> best;
    Method best_method = method;
    std::vector<Trial> trials;
    std::exception_ptr first_refusal;
    bool is_complete = true;
    for (const Search& search : searches) {
        double best_base = search.bases[0];
        for (const double base : search.bases) {
            is_complete = is_complete && (!best || shares.has_time());
            if (!is_complete) break;
            search.planes->base = base;
            try {
                const Stopwatch clock;
                Layout layout = shares.take([&](const Watch& share) { return solve_at(method, share); });
                trials.push_back({search.key, base, layout.value, layout.proof ? layout.proof->bound : absent,
                                  layout.net_value(), method, clock.seconds()});
                if (!best || layout.net_value() > best->net_value()) {
                    best = std::move(layout);
                    best_base = base;
                    best_method = method;
                }
                watch.report(best->net_value(), std::nullopt);
            } catch (const NoRoom&) {
                if (!first_refusal) first_refusal = std::current_exception();
            }
        }
        search.planes->base = best_base;
    }
    if (!best) std::rethrow_exception(first_refusal);
    if (is_complete && proves_afterwards(method, watch)) prove_trials(trials, *best, best_method, watch, solve_at);
    method = best_method;  // which the searches point into
    std::map<std::string, double> bases;
    for (const Search& search : searches) bases[search.key] = *search.planes->base;

    if (best->proof)
        widen_proof(*best, trials, searches.size() == 1 && searches[0].has_every_offset, is_complete, problem.site(),
                    watch);
    if (proves_afterwards(method, watch) && best->stop_reason == StopReason::stalled)
        best->stop_reason = StopReason::finished;
    for (const Search& search : searches) {
        best->figures.push_back({search.key + "_base", bases[search.key]});
        best->notes.push_back(
            fmt::format("The best base {}for the {} is {:.10g}; offsets.csv gives what each is worth.",
                        is_complete ? "" : "so far ", search.key, bases[search.key]));
    }
    if (!is_complete)
        best->notes.push_back(
            fmt::format("Only {} of the {} offsets were tried; allow more time.", trials.size(), count));
    best->tables.push_back(table_of(trials, std::holds_alternative<RaiseMethod>(method)));
    return {std::move(*best), std::move(bases), method};
}

}  // namespace stopewright
