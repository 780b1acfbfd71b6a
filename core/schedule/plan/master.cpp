#include "core/schedule/plan/master.h"

#include <algorithm>
#include <memory>
#include <mutex>

#include "core/foundation/base/input_error.h"

#ifdef STOPEWRIGHT_WITH_CLP
#include <Clp_C_Interface.h>
#endif

namespace stopewright::planning {

#ifdef STOPEWRIGHT_WITH_CLP

Master::Answer Master::solve() const {
    std::vector<CoinBigIndex> firsts{0};
    std::vector<int> rows;
    std::vector<double> amounts;
    for (const std::vector<Entry>& column : columns) {
        for (const Entry& entry : column) {
            rows.push_back(entry.row);
            amounts.push_back(entry.amount);
        }
        firsts.push_back(static_cast<CoinBigIndex>(rows.size()));
    }
    std::vector<double> costs;
    for (const double worth : worths) costs.push_back(-worth);

    static std::mutex mutex;  // Clp keeps some state of its own, and a sweep plans on several threads
    const std::scoped_lock lock(mutex);
    const std::unique_ptr<Clp_Simplex, void (*)(Clp_Simplex*)> model(Clp_newModel(), Clp_deleteModel);
    Clp_setLogLevel(model.get(), 0);
    Clp_loadProblem(model.get(), static_cast<int>(columns.size()), static_cast<int>(most.size()), firsts.data(),
                    rows.data(), amounts.data(), nullptr, highest.data(), costs.data(), nullptr, most.data());
    Clp_setPerturbation(model.get(), 50);
    Clp_dual(model.get(), 0);
    if (Clp_isProvenOptimal(model.get()) == 0) Clp_primal(model.get(), 0);
    if (Clp_isProvenOptimal(model.get()) == 0) return {};
    const double *found = Clp_getColSolution(model.get()), *duals = Clp_getRowPrice(model.get());
    Answer answer{true, -Clp_objectiveValue(model.get()), {found, found + columns.size()}, {}};
    for (std::size_t row = 0; row < most.size(); ++row) answer.prices.push_back(std::max(0.0, -duals[row]));
    return answer;
}

#else

Master::Answer Master::solve() const {
    throw InputError("this build has no Clp, which plan needs; build it with STOPEWRIGHT_WITH_CLP");
}

#endif

}  // namespace stopewright::planning
