// Times two inner loops on a job's own data, each beside its yardstick, and prints the figures as JSON.
//   stopewright_kernels closure JOB    three raises at 0.5 m, beside LEMON's maximum flow
//   stopewright_kernels packing JOB    the relaxation's step at each vector width, beside the memory's bandwidth
#include <fmt/ranges.h>

#include <numeric>

#include "core/foundation/base/closure.h"
#include "core/foundation/base/parallel.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/relaxation.h"
#include "core/published/raises/network.h"
#include "core/solve/method_rules.h"
#include "plugin/study.h"
#include "support/library_closure.h"

namespace stopewright {
namespace {

void time_closure(const Study& study) {
    const Problem problem = study.problem_for(study.method());
    const RaiseRules rules = solver_rules(problem, std::get<RaiseMethod>(problem.method()));
    const Site& site = study.site();
    const ValueGrid grid = recovered_grid(site, site.framework.lattice({{}, site.framework.shape}),
                                          rows_in(site, {site.framework.bounds()})[0]);
    const raises::Ground ground(grid, {1, 1, 1});
    double ours = 0, library = 0;
    for (const Vec3 offset : {Vec3{12, 18, 0}, Vec3{30, 23, 0}, Vec3{48, 18, 0}}) {
        const Vec3 at = ground.origin + offset;
        const raises::RadialNetwork network(ground, {}, {at.x, at.y, at.z + 6, at.z + 25, 14}, rules, 0.5);
        const Stopwatch our_clock;
        const std::vector<std::uint8_t> taken = Closure(network.values(), network).solve();
        ours += our_clock.seconds();
        const test::LibraryClosure reference(network.values(), network);
        const Stopwatch library_clock;
        const std::int64_t expected = reference.value();
        library += library_clock.seconds();
        if (std::inner_product(taken.begin(), taken.end(), network.values().begin(), std::int64_t{0}) != expected)
            throw std::logic_error("the closures differ");
    }
    fmt::print("{{\"ours\": {}, \"library\": {}}}\n", ours, library);
}

void time_packing(const Study& study) {
    const Problem problem = study.problem_for(study.method());
    const BoxRules rules = solver_rules(problem, std::get<BoxMethod>(problem.method()));
    packing::Relaxation relaxation(
        BoxField(study.site(), rules, BoxField::Keep::undominated, {}).take_candidates().at(0), {});
    std::vector<double> steps;  // at each width, from the widest down
    for (int bits = widest_vector_bits(); bits >= 128; bits /= 2) {
        relaxation.narrow_vectors_to(bits);
        const Stopwatch clock;
        relaxation.run(10, {});
        steps.push_back(clock.seconds() / (10 * packing::Relaxation::epoch_steps));
    }

    std::vector<float> a(std::size_t{1} << 26U, 1), b = a;
    const Stopwatch stream_clock;
    for (int pass = 0; pass < 10; ++pass)
        in_batches(a.size(), a.size() / 2, [&](std::size_t, std::size_t begin, std::size_t end) {
            std::copy(&b[begin], &b[end - 1], &a[begin]);
        });
    fmt::print("{{\"steps\": {}, \"kernel_bytes\": {}, \"memory_bytes\": {}}}\n", steps,
               static_cast<double>(relaxation.bytes_per_step()) / steps[0],
               80.0 * static_cast<double>(a.size()) / stream_clock.seconds());
}

}  // namespace
}  // namespace stopewright

int main(int count, char** arguments) try {
    using namespace stopewright;
    if (count != 3) throw InputError("usage: stopewright_kernels closure|packing JOB");
    const Study study(read_job(arguments[2], {}));
    std::string_view(arguments[1]) == "closure" ? time_closure(study) : time_packing(study);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
