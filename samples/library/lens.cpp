// Designs stopes for a copper lens that is held in arrays.
#include <stopewright/stopewright.h>

#include <iomanip>
#include <iostream>

int main() try {
    using namespace stopewright;

    Blocks blocks{.sizes = {{10, 10, 10}}, .densities = {2.8}};
    for (int x = 0; x < 12; ++x) {
        for (int y = 0; y < 6; ++y) {
            for (int z = 0; z < 6; ++z) {
                const bool is_ore = x >= 1 && x < 11 && y >= 2 && y < 4;
                blocks.centres.push_back({10.0 * x + 5, 10.0 * y + 5, 10.0 * z + 5});
                blocks.fields["CU"].push_back(is_ore ? 2.0 : 0.1);
            }
        }
    }
    const Economics economics{.metals = {{.field = "CU", .price = 8000, .recovery = 0.9}}, .mining_cost = 44};
    const Rules rules{.block_size = {10, 10, 10}, .pillar = {10, 0, 0}};
    const BoxMethod method{.size = {.min = {20, 20, 30}, .max = Lengths{30, 20, 30}}, .levels = Planes{.spacing = 30}};

    const Problem problem(Model(blocks), economics, rules, method, {.fields = {"CU"}});
    const Design design = solve(problem, {.gap = 0, .time_limit = 10});

    std::cout << std::fixed << std::setprecision(2);
    for (const Stope& stope : design.stopes)
        std::cout << stope.name << ": " << stope.tonnes << " t at " << stope.grades.at("CU") << " %\n";
    std::cout << "Value " << design.value << ". " << verdict(design) << '\n';
    return design.faults.empty() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
