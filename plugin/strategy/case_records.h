// What is kept of each design and each plan that a strategy tries. The search reads nothing else, so it takes the same
// steps whether a record is new, or was stored by an earlier run or by a shard.
#pragma once

#include "plugin/strategy/strategy.h"

namespace stopewright::strategy {

using Grades = std::vector<std::pair<std::string, double>>;  // by field

std::vector<std::string> fields_of(const Grades& grades);
double grade_among(const Grades& grades, const std::string& field);  // absent if it is not there

struct DesignRecord {
    struct Shape {
        std::string name;
        Mesh solid;  // in the world
        double value = 0, tonnes = 0;
        Grades grades{};
    };

    std::vector<Shape> stopes{};
    std::string cut_short{};  // the work that the time limit cut, if any
};

// How long a case's plan is searched. Both are much shorter than the search of the best case at the end.
enum class Effort { rough, careful };
constexpr std::array<const char*, 2> effort_names{"rough", "careful"};

struct PlanRecord {
    struct Turn {
        Box box;       // around the stope, in the world
        Vec3 to_wall;  // from its middle, across strike
        double tonnes = 0;
        int order = 0, period = 0;  // from 1; 0 if the plan leaves it out
        int level = 0;
        std::string zone{};  // as the job names it
    };

    double npv = absent, bound = absent;
    double tonnes = 0, metres = 0, years = 0;
    Grades grades{};  // of all that is milled

    // What doubling every price would add to the NPV of this same plan; and to its revenue, as a share of that. Both
    // are absent if the rock is valued by a field that is net of its costs.
    double npv_by_price = absent, revenue_by_price = absent;

    // For each period of the life: what room for one more tonne of ore is worth, in that period's money.
    std::vector<double> mill_prices{};
    std::vector<Turn> turns{};  // for each stope
    std::string cut_short{};    // of the design or of the plan

    std::vector<planning::StopeTurn> order() const;
};

DesignRecord design_record_of(const Results& results);
PlanRecord plan_record_of(const Results& results);  // which must have a plan

}  // namespace stopewright::strategy
