#include "plugin/strategy/case_runner.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "plugin/planning/planning.h"
#include "plugin/strategy/lane.h"

namespace stopewright::strategy {
namespace {

constexpr double memory_for_designs = 1.5e9;  // bytes, unless one design alone needs more

// The search for a plan is counted in steps, so these give the same plans on any machine.
planning::PlanEffort plan_effort(Effort effort, const TriedCase* start) {
    // The cuts alone come near the bound in a fraction of the time that the exact steps take.
    const planning::PlanEffort rough{.share_of_work = 0.005, .bound = {.steps_before_cuts = 1, .rounds_of_cuts = 5}};
    const planning::PlanEffort careful{.share_of_work = 0.03, .bound = {.steps_before_cuts = 1, .rounds_of_cuts = 10}};
    planning::PlanEffort found = effort == Effort::rough ? rough : careful;
    if (start != nullptr && start->has_plan()) found.start = start->plan.order();
    return found;
}

std::string in_text(const planning::PlanEffort& effort) {
    std::string text = fmt::format("{}", effort.share_of_work);
    for (const planning::StopeTurn& turn : effort.start)
        text += fmt::format(" {} {} {} {}", turn.centre.east, turn.centre.north, turn.centre.elevation, turn.order);
    return text;
}

// The rate has no bearing on the stopes or their development.
Case without_rate(Case of) {
    of.rate.reset();
    return of;
}

void refuse_cutoffs_in_another_unit(const Strategy& strategy, const Problem& problem) {
    const double least = strategy.cutoffs.at(0).value(), most = strategy.cutoffs.at(strategy.cutoffs.last()).value();
    const char* unit = strategy.field.empty() ? "they are in revenue for a tonne, so if they are grades, give field too"
                                              : "they are grades, so if they are in revenue for a tonne, remove field";
    if (const double of_costs = CutoffFormula(problem).for_price(0); most <= of_costs)
        strategy.section["cutoff"].fail("no cut-off up to {:g} pays the cost of a tonne, which needs {:.4g}; {}", most,
                                        of_costs, unit);
    const Site& site = problem.site();
    const Column* field = strategy.field.empty() ? nullptr : &site.field(strategy.field);
    double richest = 0;
    for (std::size_t row = 0; row < site.rows(); ++row)
        richest = std::max(richest, field != nullptr ? site.rock.grade(*field, row) : site.rock.nsr(row));
    if (least >= richest)
        strategy.section["cutoff"].fail("no rock reaches a cut-off of {:g}, the richest having {:.4g}; {}", least,
                                        richest, unit);
}

void refuse_failed_check(const Results& results, const std::string& case_in_words) {
    if (has_own_fault(results))
        throw std::runtime_error(fmt::format("in the case with {}, {}", case_in_words, own_fault(results)));
}

}  // namespace

CaseRunner::CaseRunner(const Strategy& strategy, std::optional<Path> folder)
    : strategy_(strategy), models_(strategy.base), store_(strategy.base, std::move(folder)) {
    const Case first{std::vector<int>(strategy.choices.size()), strategy.cutoffs.at(strategy.cutoffs.last()),
                     strategy.rates.at(0)};
    const Job job = strategy.job_for(first);
    models_.expect(job);
    for (std::size_t key = 0; key < strategy.choices.size(); ++key) {
        for (Case other = first; ++other.choices[key] < std::ssize(strategy.choices[key].values);)
            models_.expect(strategy.job_for(other));
    }
    study_.emplace(job, models_.model_for(job));
    // Its own checks come here too, since every case would otherwise fail them alike.
    const Problem problem = study_->problem_for(study_->method());
    if (strategy.cutoffs.is_searched()) refuse_cutoffs_in_another_unit(strategy, problem);

    constexpr double bytes_for_a_row = 100;  // in a finished design
    const auto how_many_fit = [](double bytes) {
        return static_cast<std::size_t>(std::clamp(memory_for_designs / bytes, 1.0, 16.0));
    };
    designs_at_once_ = how_many_fit(memory_for(*study_));
    designs_to_hold_ = how_many_fit(3 * bytes_for_a_row * static_cast<double>(study_->site().rows()));
}

double CaseRunner::memory_needed() const { return std::max(memory_for_designs, memory_for(*study_)); }

std::vector<const TriedCase*> CaseRunner::run(const std::vector<Chain>& chains) {
    std::vector<std::deque<TriedCase>> found(chains.size());
    std::vector<std::exception_ptr> faults(chains.size());
    const auto run_chain = [&](std::size_t n) {
        try {
            const TriedCase* start = chains[n].start;
            for (const Case& of : chains[n].cases) {
                const TriedCase& tried = found[n].emplace_back(try_case(of, chains[n].effort, start));
                if (tried.has_plan()) start = &tried;
            }
        } catch (...) {
            faults[n] = std::current_exception();
        }
    };
    for (std::size_t first = 0; first < chains.size(); first += designs_at_once_) {
        share_threads(std::min(designs_at_once_, chains.size() - first), [&](std::size_t n) { run_chain(first + n); });
        for (const std::exception_ptr& fault : faults)
            if (fault) std::rethrow_exception(fault);
    }
    std::vector<const TriedCase*> in_order;
    for (std::deque<TriedCase>& of_chain : found)
        for (TriedCase& tried : of_chain) in_order.push_back(&tried_.emplace_back(std::move(tried)));
    return in_order;
}

TriedCase CaseRunner::try_case(const Case& of, Effort effort, const TriedCase* start) {
    stop_if_interrupted();
    TriedCase tried{of, effort};
    std::optional<PlanRecord> stored;
    try {
        const planning::PlanEffort how = plan_effort(effort, start);
        const std::string name = fmt::format("{}_{}", of.name(), effort_names[static_cast<int>(effort)]);
        const std::string recipe = recipe_of_design(of) + to_json_text(strategy_.job_for(of)["plan"]) + in_text(how);
        stored = store_.plan(name, recipe);
        tried.plan = stored ? *stored : plan_afresh(of, how, name, recipe);
    } catch (const BadInput& error) {
        stop_if_interrupted();
        tried.failure = error.what();
    }
    show_progress(tried, stored.has_value());
    return tried;
}

PlanRecord CaseRunner::plan_afresh(const Case& of, const planning::PlanEffort& effort, const std::string& name,
                                   const std::string& recipe) {
    JobResults design = designed(of);
    Results& results = design.of_design.value();
    Job job = design.study->job();  // which has what the model's header said
    job.settings.put("plan", strategy_.job_for(of)["plan"]);
    add_plan(job, results, effort);
    stop_if_interrupted();
    refuse_failed_check(results, strategy_.in_words(of));
    PlanRecord record = plan_record_of(results);
    store_.store(name, recipe, results, record);
    return record;
}

std::shared_ptr<CaseRunner::Designed> CaseRunner::place_for_design(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    const auto held = std::ranges::find(designs_, name, &Designed::name);
    if (held != designs_.end()) {
        designs_.splice(designs_.begin(), designs_, held);
    } else {
        designs_.push_front(std::make_shared<Designed>());
        designs_.front()->name = name;
        if (designs_.size() > designs_to_hold_) designs_.pop_back();
    }
    return designs_.front();
}

JobResults CaseRunner::designed(const Case& of) {
    const std::shared_ptr<Designed> design = place_for_design(of.name_of_design());
    const std::scoped_lock lock(design->mutex);  // a second case of this design waits for the first to make it
    if (design->failure) std::rethrow_exception(design->failure);
    if (design->results) return *design->results;
    try {
        design->results.emplace(
            carry_out(request_for(strategy_.job_for_screening(without_rate(of)), Request::Scheduler::none)));
        stop_if_interrupted();
        const Results& results = design->results->of_design.value();
        refuse_failed_check(results, strategy_.in_words(of));
        DesignRecord record = design_record_of(results);
        store_.store(design->name, recipe_of_design(of), results, record);
        const std::scoped_lock for_records(mutex_);
        design_records_[design->name] = std::move(record);
    } catch (...) {
        design->failure = std::current_exception();
        throw;
    }
    return *design->results;
}

Problem CaseRunner::problem_of(const Case& of) {
    const Job job = strategy_.job_for(of);
    const Study study(job, models_.model_for(job));
    return study.problem_for(study.method());
}

DesignRecord CaseRunner::design_of(const Case& of) {
    const std::string name = of.name_of_design();
    if (design_records_.contains(name)) return design_records_.at(name);
    if (std::optional<DesignRecord> stored = store_.design(name, recipe_of_design(of))) return std::move(*stored);
    return design_record_of(designed(of).of_design.value());
}

std::string CaseRunner::recipe_of_design(const Case& of) const {
    const std::string earlier = strategy_.from.is_given() ? path_from_job(strategy_.from.path, strategy_.base) : "";
    return to_json_text(strategy_.job_for_screening(without_rate(of)).settings) + earlier;
}

Request CaseRunner::request_for(const Job& job, Request::Scheduler scheduler) {
    Request request = strategy_.request_for(job, scheduler);
    request.model = [this, job] { return models_.model_for(job); };
    return request;
}

JobResults CaseRunner::in_full(Job job, const TriedCase& start) {
    designs_.clear();  // to make room
    job.is_quiet = strategy_.base.is_quiet;
    Request request = request_for(job, Request::Scheduler::plan);
    request.effort.start = start.plan.order();
    JobResults results = carry_out(request);
    stop_if_interrupted();
    return results;
}

void CaseRunner::stop_if_interrupted() const {
    if (*control_of(strategy_.base).cancel)
        throw std::runtime_error("interrupted; the same command goes on from the cases that are finished");
}

void CaseRunner::show_progress(const TriedCase& tried, bool was_stored) {
    if (strategy_.base.is_quiet) return;
    const std::scoped_lock lock(mutex_);
    const std::string which =
        fmt::format("Case {}, {:.0f} s: {}", ++cases_done_, clock_.seconds(), strategy_.in_words(tried.of));
    if (!tried.has_plan()) return remark(fmt::format("{} failed: {}", which, tried.failure));
    best_npv_ = std::max(best_npv_, tried.plan.npv);
    remark(fmt::format("{}: NPV {} ({}{}{}); best so far {}", which, grouped(tried.plan.npv),
                       effort_names[static_cast<int>(tried.effort)], was_stored ? ", stored" : "",
                       tried.plan.cut_short.empty() ? "" : ", cut short", grouped(best_npv_)));
}

}  // namespace stopewright::strategy
