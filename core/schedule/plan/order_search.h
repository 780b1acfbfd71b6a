// The search for the order of mining, and for what to leave out.
#pragma once

#include "core/schedule/plan/day_reader.h"
#include "core/schedule/plan/relaxation.h"

namespace stopewright::planning {

class OrderSearch {
public:
    // The programme's tasks are the network's activities, and its links are not read. It must outlive the search.
    OrderSearch(const Network& network, const Programme& programme, double period_days);

    // Tries lists in the orders in which a relaxation starts the stopes. That is of a part of the programme.
    void follow(const Tightened& part, const Relaxed& relaxed);

    // Tries the list in this order, which has a number for each task. Those with infinity are left out, or go last.
    void follow(std::span<const double> order, const Relaxed& relaxed);

    // Stops once the NPV is `enough`.
    void anneal(double enough, double bound, const Watch& watch, double share_of_usual_work = 1);

    // Takes the plan that starts nothing, if that is the best so far.
    void try_closing_at_once();

    double npv() const;  // of the best so far; minus infinity while that breaks a limit
    Timings timings() const;

private:
    struct Candidate {
        Goals goals;
        double overdraft = 0;
        int life = 0;  // the periods that it is read for
        ListReader::Reading reading{};
        int last_end = 0;  // the periods that its tasks then take

        bool beats(const Candidate& other) const;
    };

    Candidate judged(Goals goals, double overdraft, int life) const;
    void try_each_life(const Goals& goals, double life_in_relaxation);
    void choose_life(const ListAnnealing& how, int steps_in_a_life, const Watch& watch);
    void keep_best_of(std::vector<Candidate> candidates);

    const Programme& programme_;
    RelationLists lists_;
    TaskLoads loads_;
    std::optional<Candidate> best_;
};

}  // namespace stopewright::planning
