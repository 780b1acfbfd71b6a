// A move shifts one task, and with it all that its links then push or pull; or it shifts two opposite ways. So links
// and windows always hold. Limits may be broken for a fine, which rises on a row while it is broken and falls while it
// is not. The fines so hover at what each limit is worth, and tasks can change places one at a time. Towards the end
// they only rise.
#include <cassert>
#include <utility>

#include "core/schedule/plan/search.h"

namespace stopewright::planning {
namespace {

// The standard engine would be a quarter of all the work. This is Vigna's SplitMix64.
class QuickRandom {
public:
    explicit QuickRandom(Random& seeds) : state_(seeds.below(1U << 30U)) {}

    std::uint64_t bits() {
        std::uint64_t z = state_ += 0x9E3779B97F4A7C15U;
        z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
        z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
        return z ^ (z >> 31U);
    }
    int below(std::size_t count) { return static_cast<int>(((bits() >> 32U) * count) >> 32U); }
    double uniform() { return (static_cast<double>(bits() >> 11U) + 0.5) * 0x1p-53; }

private:
    std::uint64_t state_;
};

class Annealer {
public:
    Annealer(const SearchSpace& space, const Trial& start, Random random)
        : space_(space),
          programme_(space.programme),
          periods_(programme_.periods),
          random_(random),
          starts_(start.starts),
          stamps_(starts_.size()),
          places_(starts_.size()),
          by_period_(periods_ + 1),
          rows_(programme_.rows()),
          npv_(start.npv),
          best_(start) {
        for (int n = 0; n < programme_.size(); ++n) list(n);
        for (int n = 0; n < programme_.rows(); ++n) {
            rows_[n].factor = space.factors[n];
            rows_[n].fine = space.relaxed.prices[n];
        }
        count_afresh();
        if (!programme_.is_sum_over_tasks()) whole_value_ = whole_.emplace(programme_, starts_).value();
    }

    Trial run(std::int64_t moves, double heat, bool is_firm, const Watch& watch) {
        double usual = 1e-9;
        for (const Task& task : programme_.tasks) usual += std::abs(task.value) / programme_.size();
        const double first_heat = heat * usual * programme_.cost_of_delay();
        for (Row& row : rows_) row.fine = is_firm ? std::numeric_limits<double>::infinity() : row.fine;
        constexpr double cooling = 0.01, firm_from = 0.9;
        // A move then works out every period afresh, and takes as long as several others.
        if (programme_.stockpile) moves /= 1 + periods_ / 20;
        const std::int64_t stint = std::clamp<std::int64_t>(moves / 2000, 10, 50'000), stints = moves / stint + 1;
        const Pace pace(watch);
        double progress = 0;
        for (std::int64_t number = 0; progress < 1; ++number) {
            progress = pace.at(static_cast<double>(number) / static_cast<double>(stints));
            heat_ = first_heat * std::pow(cooling, progress);
            set_fines(is_firm || progress > firm_from);
            for (std::int64_t n = 0; n < stint; ++n) try_a_move();
            keep_if_best();
        }
        Trial last = space_.judged(starts_), best = space_.judged(std::move(best_.starts));
        // The running sums, against the slow way.
        assert(std::abs(last.npv - npv_) <= 1e-6 * (usual * programme_.size() + std::abs(whole_value_)));
        assert((broken_ > 0 || last.excess == 0) && programme_.keeps_links_and_windows(last.starts));
        return last.beats(best) ? last : best;
    }

private:
    struct Row {
        double over = 0, fine = 0, factor = 0;  // the first is negative while there is room
        double change = 0;                      // by the move that is being tried
        double room = 0;                        // with nothing in it
        bool is_touched = false;
    };

    std::vector<int>& list_of(int start) { return by_period_[std::min(start, periods_)]; }
    void list(int task) {
        places_[task] = static_cast<int>(list_of(starts_[task]).size());
        list_of(starts_[task]).push_back(task);
    }
    void unlist(int task, int start) {
        std::vector<int>& tasks = list_of(start);
        places_[tasks[places_[task]] = tasks.back()] = places_[task];
        tasks.pop_back();
    }

    // Half of the tolerance is left for the rounding of the running sums.
    void count_afresh() {
        const std::vector<double> loads = programme_.loads(starts_);
        broken_ = 0;
        for (int n = 0; n < programme_.rows(); ++n) {
            rows_[n].over = loads[n] - programme_.most(n) - space_.tolerances[n / periods_] / 2;
            rows_[n].room = programme_.most(n) + space_.tolerances[n / periods_] / 2;
            broken_ += rows_[n].over > 0 ? 1 : 0;
        }
    }

    void set_fines(bool is_firm) {
        constexpr double dearest = 1e12;
        constexpr double rise = 1.03, fall = 0.99;
        constexpr double floor = 0.3;  // times the heat, for a usual task that is over the limit
        for (int n = 0; n < programme_.rows(); ++n) {
            Row& row = rows_[n];
            const double least = floor * heat_ / space_.usual_uses[n / periods_];
            const double times = row.over > 0 ? (is_firm ? 1.3 : rise) : (is_firm ? 1.05 : fall);
            row.fine = std::clamp(row.fine * times, least, dearest * least);
        }
    }

    void keep_if_best() {
        if (broken_ == 0 && (best_.excess > 0 || npv_ > best_.npv)) best_ = {starts_, npv_};
    }

    void put(int task, int start) {
        if (std::exchange(stamps_[task], stamp_) != stamp_) moved_.emplace_back(task, starts_[task]);
        starts_[task] = start;
        waiting_.push_back(task);
    }

    // False if that would move too many, or leave out one that is mandatory.
    bool shift(int task, int start, int most_moved) {
        const bool is_later = start > starts_[task];
        waiting_.clear();
        put(task, start > jobs_[task].latest ? never : start);
        for (std::size_t at = 0; at < waiting_.size(); ++at) {
            const int from = waiting_[at], begins = starts_[from];
            if (begins == never && jobs_[from].is_mandatory) return false;
            if (is_later) {
                for (const Neighbours::Arc& arc : space_.after.of(from))
                    if (const int least = begins + arc.wait; starts_[arc.task] < std::min(least, never))
                        put(arc.task, least > jobs_[arc.task].latest ? never : least);
            } else {
                for (const Neighbours::Arc& arc : space_.before.of(from))
                    if (starts_[arc.task] > begins - arc.wait)
                        put(arc.task, std::min(begins - arc.wait, jobs_[arc.task].latest));
            }
            if (std::ssize(waiting_) > most_moved) return false;
        }
        return true;
    }

    // Mostly by one period; sometimes further, or out of the plan, or into it.
    int new_start(int task, std::uint64_t bits) {
        const Job& job = jobs_[task];
        const int now = starts_[task], way = (bits & 1U) != 0 ? 1 : -1, kind = static_cast<int>(bits >> 1U & 15U);
        if (now == never) {
            int first = job.earliest;
            for (const Neighbours::Arc& arc : space_.before.of(task))
                if (starts_[arc.task] != never) first = std::max(first, starts_[arc.task] + arc.wait);
            if (kind < 10) return std::min(first + kind / 6, job.latest);
            return job.earliest + random_.below(job.latest - job.earliest + 1);
        }
        if (kind == 0) return never;
        if (kind == 1) return job.earliest + random_.below(job.latest - job.earliest + 1);
        return now + way * (kind < 4 ? kind : 1);
    }

    bool propose() {
        constexpr std::array most_moved{1, 1, 1, 1, 1, 1, 4, 4, 4, 4, 4, 12, 12, 12, 40, 160};
        const std::uint64_t bits = random_.bits();
        const int task = random_.below(starts_.size()), from = starts_[task], to = new_start(task, bits);
        const int most = most_moved[bits >> 8U & 15U];
        if (to == from || to < jobs_[task].earliest || !shift(task, to, most)) return false;
        const std::vector<int>& there = list_of(starts_[task]);
        if ((bits >> 12U & 3U) != 0 || there.empty()) return true;
        // One that is there already goes the other way, if one of a few can.
        for (int tries = 0; tries < 4; ++tries) {
            const int other = there[random_.below(there.size())];
            if (stamps_[other] == stamp_ || from < jobs_[other].earliest) continue;
            const std::size_t before = moved_.size();
            const int stays = starts_[task];
            saved_.clear();
            for (const auto& each : moved_) saved_.push_back(starts_[each.first]);
            if (shift(other, from, most) && starts_[task] == stays) return true;
            undo_to(before);
            for (std::size_t n = 0; n < before; ++n) starts_[moved_[n].first] = saved_[n];
        }
        return true;
    }

    void undo_to(std::size_t count) {
        for (; moved_.size() > count; moved_.pop_back()) {
            starts_[moved_.back().first] = moved_.back().second;
            stamps_[moved_.back().first] = 0;
        }
    }

    void add_load(const Job& job, int first, int last, double sign) {
        for (int at = job.first_use; at < job.last_use; ++at) {
            const Use& use = uses_[at];
            for (int n = use.first_row + first; n < use.first_row + last; ++n) {
                Row& row = rows_[n];
                if (!std::exchange(row.is_touched, true)) touched_.push_back(n);
                row.change += sign * (use.amount + row.factor * use.base);
            }
        }
    }

    // Returns the NPV that the tasks which have moved gain, and leaves what they change in the rows.
    double weigh() {
        double gain = 0;
        for (const auto& [task, from] : moved_) {
            const Job& job = jobs_[task];
            const int to = starts_[task];
            gain += space_.discounts.of(programme_.tasks[task], to) - space_.discounts.of(programme_.tasks[task], from);
            if (from != never) add_load(job, from, from + job.duration, -1);
            if (to != never) add_load(job, to, to + job.duration, 1);
        }
        return gain;
    }

    // The same for what is no sum over tasks.
    double weigh_whole_mine(WholeMine& whole) {
        for (const auto& [task, from] : moved_) {
            whole.remove(task, from);
            whole.add(task, starts_[task]);
        }
        whole.settle();
        whole.for_each_load([&](int n, double load) {
            Row& row = rows_[n];
            row.change = load - row.room - row.over;
            if (row.change != 0) touched_.push_back(n);
        });
        return whole.value() - whole_value_;
    }

    void take_back_from(WholeMine& whole) const {
        for (const auto& [task, from] : moved_) {
            whole.remove(task, starts_[task]);
            whole.add(task, from);
        }
    }

    void try_a_move() {
        constexpr double hopeless = 20;  // times the heat
        ++stamp_;
        if (!propose()) return undo_to(0);
        const double gain = weigh() + (whole_ ? weigh_whole_mine(*whole_) : 0);
        double loss = -gain;
        for (const int n : touched_)
            loss += rows_[n].fine * (std::max(0.0, rows_[n].over + rows_[n].change) - std::max(0.0, rows_[n].over));
        const bool is_taken = loss <= 0 || (loss < hopeless * heat_ && loss < -heat_ * std::log(random_.uniform()));
        for (const int n : touched_) {
            Row& row = rows_[n];
            if (is_taken) {
                broken_ -= row.over > 0 ? 1 : 0;
                row.over += row.change;
                broken_ += row.over > 0 ? 1 : 0;
            }
            row.change = 0;
            row.is_touched = false;
        }
        touched_.clear();
        if (!is_taken && whole_) take_back_from(*whole_);
        if (!is_taken) return undo_to(0);
        npv_ += gain;
        if (whole_) whole_value_ = whole_->value();
        for (const auto& [task, from] : moved_) {
            unlist(task, from);
            list(task);
        }
        moved_.clear();
        if (starts_.size() < 200) keep_if_best();  // where copying is cheap
    }

    const SearchSpace& space_;
    const Programme& programme_;
    int periods_;
    QuickRandom random_;
    std::span<const Job> jobs_ = space_.jobs;
    std::span<const Use> uses_ = space_.uses;
    Starts starts_;
    std::vector<std::int64_t> stamps_;  // of the move that last shifted each task
    std::int64_t stamp_ = 0;
    std::vector<int> places_;                  // of each task in its list
    std::vector<std::vector<int>> by_period_;  // of their starts; the last holds those that are left out
    std::vector<Row> rows_;
    std::vector<std::pair<int, int>> moved_;  // tasks, and where from
    std::vector<int> waiting_, touched_, saved_;
    int broken_ = 0;
    double npv_, heat_ = 0;
    Trial best_;
    std::optional<WholeMine> whole_;  // unless the programme is a sum over its tasks
    double whole_value_ = 0;          // of that, before the move that is being tried
};

}  // namespace

Trial annealed(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch) {
    return Annealer(space, start, random).run(moves, heat, false, watch);
}

Trial polished(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch) {
    return Annealer(space, start, random).run(moves, heat, start.excess == 0, watch);
}

}  // namespace stopewright::planning
