#include "core/schedule/plan/cut_rows.h"

#include <numeric>

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::planning {
namespace {

constexpr double share_for_a_cut = 0.02;  // of the usual price of its limit: most cuts are slack

// into[n] += factor * from[n]
template <class Real, class From>
void add_scaled(Real* into, const From* from, Real factor, int count) {
#pragma omp simd
    for (int n = 0; n < count; ++n) into[n] += factor * from[n];
}

// A tree of the links, in which each task hangs from the one that it needs which costs the most to reach. All that is
// beneath a task in the tree then needs it, and in a mine little else does.
std::vector<int> parents_by_depth(const Programme& programme) {
    const Neighbours before(programme.size(), programme.links, Neighbours::Way::before);
    std::vector<int> parents(programme.tasks.size(), -1);
    std::vector<double> depths(parents.size());
    for (int task = 0; task < programme.size(); ++task) {
        int& parent = parents[task];
        for (const Neighbours::Arc& arc : before.of(task)) {
            if (arc.wait < 0) continue;  // it may start before that one, which so is no gate to it
            if (parent < 0 || std::pair(depths[arc.task], arc.task) > std::pair(depths[parent], parent))
                parent = arc.task;
        }
        depths[task] = (parent < 0 ? 0 : depths[parent]) + std::max(0.0, -programme.tasks[task].value);
    }
    return parents;
}

}  // namespace

CutRows::CutRows(const Programme& programme, const OrderRules& order_rules)
    : programme_(programme), periods_(programme.periods) {
    for (const Task& task : programme.tasks) mean_value_ += std::abs(task.value) / programme.size();
    add_links();
    first_side_row_ = size();
    add_pairs(order_rules);
    const std::vector<int> parents = parents_by_depth(programme);
    for (const Limit& limit : programme.limits) add_limit(limit, parents);
    excesses_.resize(size() - first_side_row_);
}

int CutRows::add_run(int count, double usual_price) {
    runs_.push_back({size(), count, static_cast<float>(usual_price)});
    return runs_.back().first_row;
}

double CutRows::usual_price_of(int task) const {
    return programme_.cost_of_delay() * (std::abs(programme_.tasks[task].value) + mean_value_);
}

void CutRows::add_links() {
    const auto add = [&](int task, int count, int later, int earlier, bool is_equal) {
        if (count > 0) links_.push_back({add_run(count, usual_price_of(task)), count, later, earlier, is_equal});
    };
    for (int n = 0; n < programme_.size(); ++n) {
        const Task& task = programme_.tasks[n];
        add(n, task.latest - task.earliest, at(n, task.earliest), at(n, task.earliest + 1), false);
        add(n, periods_ - 1 - task.latest, at(n, task.latest), at(n, task.latest + 1), true);  // it starts no later
    }
    for (const Link& link : programme_.links) {
        const Task& task = programme_.tasks[link.to];
        add(link.to, task.latest - task.earliest + 1, at(link.to, task.earliest),
            at(link.from, task.earliest - link.wait), false);
    }
}

void CutRows::add_pairs(const OrderRules& order_rules) {
    const auto add = [&](int first_period, std::vector<Term> terms) {
        const double price = std::min(usual_price_of(terms.front().task), usual_price_of(terms.back().task));
        pairs_.push_back({add_run(periods_ - first_period, price), first_period, std::move(terms)});
    };
    for (const Link& link : order_rules.after_if_both)
        add(programme_.tasks[link.to].earliest, {{link.to, 0, 1}, {link.from, -1, 1}, {link.from, link.wait, -1}});
    for (const auto& [tasks, waits] : order_rules.apart)
        if (waits[0] > 0 && waits[1] > 0)
            add(std::max(programme_.tasks[tasks[0]].earliest, programme_.tasks[tasks[1]].earliest),
                {{tasks[0], 0, 1}, {tasks[0], waits[0], -1}, {tasks[1], 0, 1}, {tasks[1], waits[1], -1}});
}

// A task is a gate only if what lies beyond it could more than fill the limit, since otherwise the links say as much.
// A divisible task is none, since a share of it may rightly fill the whole limit.
void CutRows::add_limit(const Limit& limit, std::span<const int> parents) {
    std::vector<double> beyond(parents.size());
    double all_use = 1e-9;
    for (int task = programme_.size() - 1; task >= 0; --task) {
        all_use += std::abs(limit.used(task, 0));
        beyond[task] += limit.use[task] / programme_.tasks[task].duration;
        if (parents[task] >= 0) beyond[parents[task]] += beyond[task];
    }
    const double usual_price = programme_.cost_of_delay() * mean_value_ * programme_.size() / all_use;
    const double tightest = limit.is_plain() ? std::ranges::min(limit.most) : std::numeric_limits<double>::infinity();

    LimitRows& rows = limits_.emplace_back(LimitRows{&limit});
    rows.gates.push_back({.first_row = add_run(periods_, usual_price)});
    std::vector<int> gate_of(parents.size());
    for (int task = 0; task < programme_.size(); ++task) {
        gate_of[task] = parents[task] < 0 ? 0 : gate_of[parents[task]];
        if (beyond[task] > tightest && !programme_.tasks[task].is_divisible) {
            rows.gates.push_back({task, gate_of[task], add_run(periods_, share_for_a_cut * usual_price)});
            gate_of[task] = static_cast<int>(rows.gates.size()) - 1;
        }
        const double duration = programme_.tasks[task].duration;
        const Load load{task, gate_of[task], limit.use[task] / duration,
                        limit.base.empty() ? 0 : limit.base[task] / duration};
        if (load.amount != 0 || load.base != 0) rows.loads.push_back(load);
    }
}

bool CutRows::has_cuts() const {
    return !pairs_.empty() || std::ranges::any_of(limits_, [](const LimitRows& rows) { return rows.gates.size() > 1; });
}

template <bool Sizes>
void CutRows::measure_side_rows(std::span<const float> shares, std::span<float> excesses) const {
    std::ranges::fill(excesses, 0.0F);
    measure_pairs<Sizes>(shares, excesses.data());
    measure_limits<Sizes>(shares, excesses.data());
}

template <bool Sizes>
void CutRows::measure_pairs(std::span<const float> shares, float* excesses) const {
    const auto row = [&](int number) { return excesses + (number - first_side_row_); };
    for (const PairRun& pair : pairs_) {
        const int count = periods_ - pair.first_period;
        float constant = Sizes ? 0 : -1;
        for (const Term& term : pair.terms) {
            const int skipped = std::max(0, term.shift - pair.first_period);
            if (term.shift < 0) {
                constant += shares[at(term.task, periods_ - 1)];
            } else if (skipped < count) {
                add_scaled(row(pair.first_row + skipped),
                           &shares[at(term.task, pair.first_period + skipped - term.shift)], Sizes ? 1 : term.sign,
                           count - skipped);
            }
        }
        float* own = row(pair.first_row);
#pragma omp simd
        for (int n = 0; n < count; ++n) own[n] += constant;
    }
}

template <bool Sizes>
void CutRows::measure_limits(std::span<const float> shares, float* excesses) const {
    constexpr float minus = Sizes ? 1 : -1;
    const auto row = [&](int number) { return excesses + (number - first_side_row_); };
    std::vector<float> bases(periods_);
    for (const auto& [limit, gates, loads] : limits_) {
        std::ranges::fill(bases, 0.0F);
        for (const Load& load : loads) {
            const int duration = programme_.tasks[load.task].duration;
            const auto add = [&](float* sums, double given) {
                const auto amount = static_cast<float>(Sizes ? std::abs(given) : given);
                add_scaled(sums, &shares[at(load.task, 0)], amount, periods_);
                add_scaled(sums + duration, &shares[at(load.task, 0)], minus * amount, periods_ - duration);
            };
            add(row(gates[load.gate].first_row), load.amount);
            if (load.base != 0) add(bases.data(), load.base);
        }
        for (auto gate = gates.rbegin(); gate->task >= 0; ++gate) {
            float* own = row(gate->first_row);
            add_scaled(row(gates[gate->parent].first_row), own, 1.0F, periods_);
            const float* open = &shares[at(gate->task, 0)];
            const double* most = limit->most.data();
#pragma omp simd
            for (int period = 0; period < periods_; ++period)
                own[period] += minus * static_cast<float>(most[period]) * open[period];
        }
        float* whole = row(gates[0].first_row);
        for (int period = 0; period < periods_; ++period) {
            const double factor = limit->base.empty() ? 0 : limit->factor[period];
            whole[period] += static_cast<float>(Sizes ? std::abs(factor) * bases[period]
                                                      : factor * bases[period] - limit->most[period]);
        }
    }
}

template <bool Sizes, class Real>
void CutRows::charge(std::span<const float> prices, std::span<Real> worths) const {
    charge_pairs<Sizes>(prices, worths);
    charge_limits<Sizes>(prices, worths);
}

template <bool Sizes, class Real>
void CutRows::charge_pairs(std::span<const float> prices, std::span<Real> worths) const {
    constexpr Real minus = Sizes ? 1 : -1;
    for (const PairRun& pair : pairs_) {
        const int count = periods_ - pair.first_period;
        const float* own = &prices[pair.first_row];
        for (const Term& term : pair.terms) {
            const int skipped = std::max(0, term.shift - pair.first_period);
            if (term.shift < 0) {
                worths[at(term.task, periods_ - 1)] += minus * std::accumulate(own, own + count, Real(0));
            } else if (skipped < count) {
                add_scaled(&worths[at(term.task, pair.first_period + skipped - term.shift)], own + skipped,
                           Sizes ? Real(1) : -Real(term.sign), count - skipped);
            }
        }
    }
}

template <bool Sizes, class Real>
void CutRows::charge_limits(std::span<const float> prices, std::span<Real> worths) const {
    constexpr Real minus = Sizes ? 1 : -1;
    std::vector<Real> behind_gates, on_base(periods_);  // the first holds the price of a load behind each gate
    for (const auto& [limit, gates, loads] : limits_) {
        behind_gates.assign(&prices[gates[0].first_row], &prices[gates[0].first_row] + gates.size() * periods_);
        for (int number = 1; number < std::ssize(gates); ++number) {
            const Gate& gate = gates[number];
            add_scaled(&behind_gates[number * periods_], &behind_gates[gate.parent * periods_], Real(1), periods_);
            Real* opening = &worths[at(gate.task, 0)];
            const float* own = &prices[gate.first_row];
            const double* most = limit->most.data();
#pragma omp simd
            for (int period = 0; period < periods_; ++period)
                opening[period] += static_cast<Real>(most[period]) * own[period];
        }
        for (int period = 0; period < periods_ && !limit->base.empty(); ++period)
            on_base[period] = behind_gates[period] *
                              static_cast<Real>(Sizes ? std::abs(limit->factor[period]) : limit->factor[period]);
        for (const Load& load : loads) {
            const int duration = programme_.tasks[load.task].duration;
            const auto add = [&](const Real* price, double given) {
                const auto amount = static_cast<Real>(Sizes ? std::abs(given) : given);
                add_scaled(&worths[at(load.task, 0)], price, minus * amount, periods_);
                add_scaled(&worths[at(load.task, 0)], price + duration, amount, periods_ - duration);
            };
            add(&behind_gates[load.gate * periods_], load.amount);
            if (load.base != 0) add(on_base.data(), load.base);
        }
    }
}

void CutRows::step_prices(std::span<const float> shares, std::span<const float> steps, std::span<float> prices,
                          std::span<float> worths) {
    with_widest_vectors([&] {
        for (const LinkRun& link : links_) {
            const float least = link.is_equal ? -std::numeric_limits<float>::max() : 0;
            const float *later = &shares[link.later], *earlier = &shares[link.earlier], *step = &steps[link.first_row];
            float* price = &prices[link.first_row];
#pragma omp simd
            for (int n = 0; n < link.count; ++n) {
                const float raised = price[n] + step[n] * (later[n] - earlier[n]);
                price[n] = raised > least ? raised : least;
            }
            add_scaled(&worths[link.later], price, -1.0F, link.count);
            add_scaled(&worths[link.earlier], price, 1.0F, link.count);
        }
        measure_side_rows<false>(shares, excesses_);
        const float *excess = excesses_.data(), *step = steps.data() + first_side_row_;
        float* price = prices.data() + first_side_row_;
        const int count = static_cast<int>(excesses_.size());
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            const float raised = price[n] + step[n] * excess[n];
            price[n] = raised > 0 ? raised : 0;
        }
        charge<false, float>(prices, worths);
    });
}

double CutRows::charge_side_rows(std::span<const float> prices, std::span<double> worths) const {
    charge<false, double>(prices, worths);
    double allowed = 0;
    for (const PairRun& pair : pairs_)
        for (const float price : prices.subspan(pair.first_row, periods_ - pair.first_period)) allowed += price;
    for (const LimitRows& rows : limits_)
        for (int period = 0; period < periods_; ++period)
            allowed += prices[rows.gates[0].first_row + period] * rows.limit->most[period];
    return allowed;
}

std::vector<float> CutRows::row_sizes() const {
    std::vector<float> sizes(size(), 2);
    measure_side_rows<true>(std::vector<float>(at(programme_.size(), 0), 1), std::span(sizes).subspan(first_side_row_));
    return sizes;
}

std::vector<float> CutRows::column_sizes(std::span<const float> weights) const {
    std::vector<float> sizes(at(programme_.size(), 0));
    for (const LinkRun& link : links_)
        for (const int column : {link.later, link.earlier})
            add_scaled(&sizes[column], &weights[link.first_row], 1.0F, link.count);
    charge<true, float>(weights, sizes);
    return sizes;
}

}  // namespace stopewright::planning
