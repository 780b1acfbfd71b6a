#include "core/schedule/plan/relaxation.h"

#include <map>
#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/vec3.h"
#include "core/schedule/plan/cuts.h"
#include "core/schedule/plan/linear_form.h"
#include "core/schedule/plan/master.h"
#include "core/schedule/plan/start_nodes.h"

namespace stopewright::planning {
namespace {

constexpr std::size_t batch_size = 1024;

class Relaxer {
public:
    explicit Relaxer(const Programme& programme)
        : programme_(programme), nodes_(programme), discounts_(programme), classes_(nodes_.size()) {
        Starts sure(programme.tasks.size(), never);
        for (int n = 0; n < programme.size(); ++n) {
            const Task& task = programme.tasks[n];
            if (task.is_mandatory) sure[n] = task.latest;
            money_ += std::abs(task.value) / programme.periods;
            for (int node = nodes_.first[n]; node < nodes_.first[n + 1]; ++node)
                classes_[node] = task.earliest + node - nodes_.first[n];
        }
        class_count_ = programme.periods;
        sure_npv_ = programme.npv(sure);
        room_ = programme.loads(sure);
        for (int row = 0; row < programme.rows(); ++row) room_[row] = programme.most(row) - room_[row];
        for (const Limit& limit : programme.limits) {
            double sum = 0;
            for (int n = 0; n < programme.size(); ++n) sum += std::abs(limit.used(n, 0)) / programme.periods;
            units_.push_back(sum > 0 ? sum : 1);
        }
    }

    // `prices` are the first that are tried.
    Relaxed run(std::vector<double> prices, int most_steps, const Watch& watch) {
        constexpr double dearest_breaking = 1e8;
        constexpr int most_classes = 100;  // beyond which those with equal shares are merged
        // The last ten-thousandths take a third of the steps.
        const double solved = nodes_.size() < 20'000 ? 1e-6 : 2e-4;
        Relaxed best{infinity, prices, nodes_.first, {}};
        double worth = -infinity, longest = 0;
        int broken_row = -1;  // by the master's last answer
        for (int step = 0; step < most_steps && (step == 0 || !watch.sparing(longest).expired()); ++step) {
            const Stopwatch clock;
            const bool is_finer = try_prices(prices, best);
            best.is_solved =
                step > 0 && (!is_finer || best.bound - worth <= solved * std::abs(worth - programme_.fixed_value));
            // The master would rather pay for breaking a limit than keep it. Unless it must, breaking becomes dearer.
            if (best.is_solved && broken_row >= 0) {
                if (proves_impossible(prices)) best.broken_row = broken_row;
                best.is_solved = best.broken_row >= 0 || price_of_breaking_ >= dearest_breaking;
                price_of_breaking_ *= 100;
            }
            if (best.is_solved) break;
            const Master::Answer answer = master().solve();
            if (!answer.is_found) break;
            const double last = std::exchange(worth, sure_npv_ + answer.worth * money_);
            broken_row = -1;
            for (int row = 0; row < programme_.rows(); ++row) {
                prices[row] = answer.prices[row] * money_ / units_[row / programme_.periods];
                if (broken_row < 0 && answer.amounts[class_count_ + row] > 1e-7) broken_row = row;
            }
            best.shares.resize(classes_.size());
            for (std::size_t node = 0; node < classes_.size(); ++node)
                best.shares[node] = static_cast<float>(answer.amounts[classes_[node]]);
            if (class_count_ > most_classes && worth > last + 1e-9 * money_) merge_equal(answer.amounts);
            longest = std::max(longest, clock.seconds());
        }
        best.shares.resize(classes_.size());
        if (best.is_solved) best.prices = std::move(prices);
        return best;
    }

private:
    // The master's prices swing widely, so those part of the way to them from the best so far are tried too, which
    // brings the bound down sooner. False if no class was split.
    bool try_prices(const std::vector<double>& newest, Relaxed& best) {
        constexpr double part_of_the_way = 0.2;
        std::vector<std::vector<double>> prices(newest == best.prices ? 1 : 2, newest);
        for (std::size_t row = 0; row < newest.size(); ++row)
            prices.back()[row] = std::lerp(best.prices[row], newest[row], part_of_the_way);
        std::vector<double> bounds(prices.size(), infinity);
        std::vector<std::vector<std::uint8_t>> closures(prices.size());
        in_parallel(prices.size(), [&](std::size_t n) { closures[n] = best_closure(prices[n], bounds[n]); });
        bool is_finer = false;
        for (std::size_t n = 0; n < prices.size(); ++n) {
            is_finer = split_by(closures[n]) || is_finer;
            if (bounds[n] < best.bound) std::tie(best.bound, best.prices) = std::tie(bounds[n], prices[n]);
        }
        return is_finer;
    }

    // What each node adds to the NPV, less the price of what it adds to the loads.
    std::vector<double> priced(const std::vector<double>& prices, bool counts_value) const {
        const int periods = programme_.periods;
        std::vector<double> on_use(programme_.limits.size() * (periods + 1)), on_base(on_use.size());  // running sums
        for (int row = 0; row < programme_.rows(); ++row) {
            const Limit& limit = programme_.limits[row / periods];
            const int at = row + row / periods;
            on_use[at + 1] = on_use[at] + prices[row];
            on_base[at + 1] = on_base[at] + (limit.base.empty() ? 0 : prices[row] * limit.factor[row % periods]);
        }
        std::vector<double> worths(nodes_.size());
        in_batches(programme_.tasks.size(), batch_size, [&](std::size_t, std::size_t begin, std::size_t end) {
            for (std::size_t n = begin; n < end; ++n) {
                const Task& task = programme_.tasks[n];
                double later = 0;
                for (int start = task.latest; start >= task.earliest; --start) {
                    double own = counts_value ? discounts_.of(task, start) : 0;
                    for (int at = start; const Limit& limit : programme_.limits) {
                        own -= limit.use[n] * (on_use[at + task.duration] - on_use[at]) / task.duration;
                        if (!limit.base.empty())
                            own -= limit.base[n] * (on_base[at + task.duration] - on_base[at]) / task.duration;
                        at += periods + 1;
                    }
                    if (const int node = nodes_.first[n] + start - task.earliest; node < nodes_.first[n + 1])
                        worths[node] = own - later;
                    later = own;
                }
            }
        });
        return worths;
    }

    std::vector<std::uint8_t> best_closure(const std::vector<double>& prices, double& bound) const {
        StartNodes::BestClosure best = nodes_.best_closure(priced(prices, true));
        bound = sure_npv_ + best.worth + std::inner_product(prices.begin(), prices.end(), room_.begin(), 0.0);
        return std::move(best.taken);
    }

    // Farkas's proof: at these prices, even the cheapest closure costs more than all the room is worth.
    bool proves_impossible(const std::vector<double>& prices) const {
        double room = 0, scale = 0;
        for (int row = 0; row < programme_.rows(); ++row) {
            room += prices[row] * room_[row];
            scale += prices[row] * (std::abs(room_[row]) + units_[row / programme_.periods]);
        }
        return nodes_.best_closure(priced(prices, false)).worth + room < -1e-8 * scale;
    }

    // False if no class was split.
    bool split_by(const std::vector<std::uint8_t>& taken) {
        std::vector<int> numbers(2 * class_count_, -1);
        const int before = std::exchange(class_count_, 0);
        for (std::size_t node = 0; node < classes_.size(); ++node) {
            int& number = numbers[2 * classes_[node] + taken[node]];
            if (number < 0) number = class_count_++;
            classes_[node] = number;
        }
        return class_count_ > before;
    }

    void merge_equal(const std::vector<double>& shares) {
        std::map<std::int64_t, int> by_share;
        std::vector<int> numbers;
        for (int n = 0; n < class_count_; ++n)
            numbers.push_back(
                by_share.try_emplace(std::llround(shares[n] * 1e9), static_cast<int>(by_share.size())).first->second);
        for (int& number : classes_) number = numbers[number];
        class_count_ = static_cast<int>(by_share.size());
    }

    // Which classes need which.
    std::vector<std::pair<int, int>> needs_of_classes() const {
        constexpr std::size_t most_batches = 8;
        const std::size_t size = classes_.size() / most_batches + 1, count = class_count_;
        std::vector<std::vector<bool>> found(batch_count(classes_.size(), size), std::vector<bool>(count * count));
        in_batches(classes_.size(), size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
            for (auto node = static_cast<int>(begin); node < static_cast<int>(end); ++node)
                for (int arc = 0, degree = nodes_.degree(node); arc < degree; ++arc)
                    if (const int head = nodes_.head(node, arc); head >= 0 && classes_[head] != classes_[node])
                        found[batch][classes_[node] * count + classes_[head]] = true;
        });
        std::vector<std::pair<int, int>> needs;
        for (std::size_t pair = 0; pair < count * count; ++pair)
            if (std::ranges::any_of(found, [&](const std::vector<bool>& own) { return own[pair]; }))
                needs.emplace_back(pair / count, pair % count);
        return needs;
    }

    // Starting a period sooner brings a period's load in at the front, and takes one off the back.
    void add_nodes_of(int n, Master& master, std::vector<double>& loads) const {
        const Task& task = programme_.tasks[n];
        for (int node = nodes_.first[n], start = task.earliest; node < nodes_.first[n + 1]; ++node, ++start) {
            const bool is_last = start == task.latest;
            master.worths[classes_[node]] +=
                (discounts_.of(task, start) - discounts_.of(task, is_last ? never : start + 1)) / money_;
            for (std::size_t at = static_cast<std::size_t>(classes_[node]) * programme_.rows();
                 const Limit& limit : programme_.limits) {
                for (int period = start; period < start + (is_last ? task.duration : 1); ++period)
                    loads[at + period] += limit.used(n, period) / task.duration;
                if (!is_last) loads[at + start + task.duration] -= limit.used(n, start + task.duration) / task.duration;
                at += programme_.periods;
            }
        }
    }

    // A limit may be broken at a high price, so that there is always an answer.
    Master master() const {
        constexpr double no_load = 1e-13;
        const int rows = programme_.rows();
        Master master{std::vector<double>(class_count_), std::vector<double>(class_count_, 1), {}, {}};
        master.columns.resize(class_count_);
        std::vector<double> loads(static_cast<std::size_t>(class_count_) * rows);
        for (int n = 0; n < programme_.size(); ++n) add_nodes_of(n, master, loads);
        for (int row = 0; row < rows; ++row) {
            const double unit = units_[row / programme_.periods];
            master.most.push_back(room_[row] / unit);
            for (int n = 0; n < class_count_; ++n)
                if (const double load = loads[static_cast<std::size_t>(n) * rows + row] / unit;
                    std::abs(load) > no_load)
                    master.columns[n].push_back({row, load});
            master.worths.push_back(-price_of_breaking_);
            master.highest.push_back(programme_.periods + std::abs(master.most.back()));
            master.columns.push_back({{row, -1}});
        }
        for (const auto& [needing, needed] : needs_of_classes()) {
            master.columns[needing].push_back({static_cast<int>(master.most.size()), 1});
            master.columns[needed].push_back({static_cast<int>(master.most.size()), -1});
            master.most.push_back(0);
        }
        return master;
    }

    const Programme& programme_;
    StartNodes nodes_;
    Discounts discounts_;
    std::vector<int> classes_;  // of each node
    int class_count_ = 0;
    double sure_npv_ = 0;             // with each mandatory task at its latest
    std::vector<double> room_;        // that leaves in each row
    double money_ = 1e-9;             // the master's unit
    std::vector<double> units_;       // and that of each limit
    double price_of_breaking_ = 1e4;  // in those units
};

}  // namespace

Relaxed relax(const Programme& programme, const Watch& watch, BoundEffort effort) {
    constexpr int usual_steps = 400, fewest_tasks_for_cuts = 300;
    if (programme.is_sum_over_tasks())
        return Relaxer(programme).run(std::vector<double>(programme.rows()), usual_steps, watch);
    const LinearForm form(programme);
    // The prices of a linear form take hundreds of steps to settle, and the method of the cuts gets there sooner.
    const bool leaves_it_to_cuts = programme.size() >= fewest_tasks_for_cuts && can_add_cuts(form.programme);
    Relaxed relaxed = Relaxer(form.programme)
                          .run(form.first_prices, leaves_it_to_cuts ? effort.steps_before_cuts : usual_steps, watch);
    relaxed.life = life_by_shares(form, relaxed);
    return relaxed;
}

double life_by_shares(const LinearForm& form, const Relaxed& relaxed) {
    double life = 0;
    for (const int closed : form.closed_in_period) life += 1 - relaxed.started(closed)[0];
    return life;
}

double turn_in(const Relaxed& relaxed, const Programme& programme, int task, std::optional<double> share) {
    const Task& own = programme.tasks[task];
    const std::span<const float> started = relaxed.started(task);
    const double whole = own.is_mandatory ? 1 : started.back();
    double mean = own.earliest + (1 - whole) * (programme.periods - own.latest), reached = own.earliest;
    for (const float part : started) {
        mean += 1 - part;
        reached += part < share ? 1 : 0;
    }
    return share ? reached + mean / (programme.periods + 2) : mean;
}

}  // namespace stopewright::planning
