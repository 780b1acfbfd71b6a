// Plans three stopes in a row, of which no two neighbours can both be mined within the one quarter that there is.
#include <stopewright/schedule.h>

#include <cstdio>

int main() {
    using namespace stopewright;
    const Blocks blocks{.centres = {{10, 5, 10}, {30, 5, 10}, {50, 5, 10}},
                        .sizes = {{20, 10, 20}},
                        .densities = {2.5},
                        .fields = {{"VALUE", {40, 60, 40}}}};
    const Economics economics{.field = "VALUE", .field_kind = Economics::FieldKind::value_per_tonne, .waste_cost = 30};
    const Problem problem(Model(blocks), economics, {.block_size = {20, 10, 20}, .waste_density = 2.5},
                          BoxMethod{.size = {{20, 10, 20}}});

    const Operations operations{
        .discount_rate = 0.08, .stope_tonnes_per_day = 200, .backfill = Backfill{.cure_days = 28}};
    const Network network = network_of(solve(problem), operations);
    const Schedule schedule = plan(network, {.periods = 1, .periods_a_year = 4}, {.gap = 0});

    for (const ScheduledWork& work : schedule.work)
        if (work.activity.kind == Activity::Kind::stope)
            std::printf("%s from day %.0f to %.0f\n", work.activity.name.c_str(), work.start_day, work.end_day);
    std::printf("NPV %.0f, and at most %.0f\n", schedule.npv, schedule.bound);
}
