// What `evaluate`, `sequence` and `sweep` make of a design, and two runs into one folder.
#include <numeric>

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

class Commands : public Scratch {
protected:
    // A lode that dips, and wanders along its strike.
    Commands() {
        write_model({12, 14, 8}, {2, 2, 2}, [](Cell c) {
            return std::abs(c[1] - 4 - 0.5 * c[2] - std::sin(c[0] / 2.0)) < 2.2 ? 20 + (7 * c[0] + 3 * c[2]) % 11 : -4;
        });
        write_job({2, 2, 2}, "size: {min: [4, 4, 4], max: [6, 6, 4]}, levels: {height: 4}");
    }

    static bool mentions(const std::string& text, const std::string& part) {
        return text.find(part) != std::string::npos;
    }

    const std::string sequence =
        "sequence={discount_rate: 0.2, development: {metres_per_day: 1, cost_per_metre: 5}, mining: {tonnes_per_day: "
        "9}}";
    const std::string slices =
        "stopes={method: slices, levels: {height: 8}, sections: {length: 8}, width: {min: 3, max: 7}, dilution: "
        "{footwall: 0.3}}";
    const std::string flat =
        "stopes={method: slices, orientation: flat, panels: {length: 6}, sections: {length: 12}, width: {min: 2, max: "
        "3}}";
};

TEST_F(Commands, EvaluatePassesOurOwnStopesWithOrWithoutTheirSkins) {
    for (const std::string& rules :
         {slices, flat, std::string("stopes.dilution={hangingwall: 0.3}"), std::string("stopes.pillar=[2, 2, 0]")}) {
        const double value = solve({rules, "solver.gap=1"}).number("/value");
        for (const std::string file : {"out/undiluted.obj", "out/stopes.obj"}) {
            if (!exists(path(file))) continue;
            const Outcome outcome = run({"evaluate", "job.yaml", "--set", rules, "--solids", file, "-o", "again"});
            EXPECT_TRUE(mentions(outcome.out, "None breaks a rule that was checked")) << rules << outcome.out;
            EXPECT_EQ(mentions(outcome.errors, "evaluate takes no notice of stopes.dilution"),
                      mentions(rules, "dilution"));
        }
        EXPECT_NEAR(JsonText{read("again/summary.json")}.number("/value"), value, 1e-6 * value);
        EXPECT_EQ(column("again/stopes.csv", "SHEIGHT"), column("out/stopes.csv", "SHEIGHT"));
    }
}

TEST_F(Commands, EvaluateCountsAndNamesTheFaultsAndStillSucceeds) {
    solve();
    const Outcome outcome = run({"evaluate", "job.yaml", "--solids", "out/stopes.obj", "-o", "again", "--set",
                                 "stopes.sill_pillars=[{bottom: 1, top: 2}]", "--set", "stopes.levels.base=auto",
                                 "--set", "stopes.raise_cost=3", "--set", "output.formats=[default]"});
    EXPECT_EQ(outcome.status, 0);
    const std::vector<double> results = column("again/stopes.csv", "RESULT"),
                              floors = column("again/stopes.csv", "ZSTOPE");
    for (std::size_t n = 0; n < results.size(); ++n) EXPECT_EQ(results[n], floors[n] == 0 ? 0 : 1);
    const auto count = std::ranges::count(floors, 0.0);
    EXPECT_TRUE(
        mentions(outcome.out, fmt::format("{0} of {1} stopes break a rule: {0} sill_pillars.", count, floors.size())))
        << outcome.out;
    EXPECT_TRUE(mentions(read("again/faults.csv"), "1,STOPE_1,sill_pillars,it cuts the sill from 1 to 2"));
    for (const char* key : {"stopes.levels; give the base as a number", "stopes.raise_cost"})
        EXPECT_TRUE(mentions(outcome.errors, std::string("evaluate takes no notice of ") + key)) << outcome.errors;

    // They are stopes all the same, unlike the rows that MSO marks so.
    const JsonText order = solve({sequence, "sequence.table=again/stopes.csv"}, "sequence");
    EXPECT_EQ(order.number("/stopes"), floors.size());
    EXPECT_TRUE(mentions(order.text("/warnings"), "have FAULTS"));
}

TEST_F(Commands, EvaluateNamesASolidThatHoldsNoVolume) {
    solve();
    write("two.obj",
          read("out/stopes.obj") +
              "o FLAT\nv 0 0 0\nv 4 0 0\nv 0 4 0\nv 1 1 0\nf -4 -3 -2\nf -3 -4 -1\nf -2 -3 -1\nf -4 -2 -1\n");
    EXPECT_TRUE(mentions(run({"evaluate", "job.yaml", "--solids", "two.obj", "-o", "again"}).errors,
                         "FLAT is flat or crosses itself"));
}

TEST_F(Commands, OurOwnTableGivesTheScheduleOfTheJobThatWroteIt) {
    for (const std::vector<std::string>& rules :
         std::vector<std::vector<std::string>>{{"stopes.mining_recovery=0.8"},
                                               {"stopes.strike_axis=y"},
                                               {slices, "solver.gap=1"},
                                               {flat, "solver.gap=1"},
                                               {"stopes.azimuth=20", "stopes.strike_axis=y"}}) {
        for (const char* passes : {"sequence.ore_passes=", "sequence.ore_passes=[[3, 9], [22, 14]]"}) {
            // A table has only the box around a stope, and for sloping walls that cannot show which stopes touch.
            const bool are_boxes = rules[0] != slices && rules[0] != flat;
            const std::vector<std::string> order{sequence, passes,
                                                 are_boxes ? "sequence.rules={backfill: true, direction: bottom_up}"
                                                           : "sequence.rules={quiet_levels: true}",
                                                 "sequence.backfill.cure_days=5", "sequence.solver=greedy"};
            std::vector<std::string> changes = rules;
            changes.insert(changes.end(), order.begin(), order.end());
            const double npv = solve(changes, "sequence").number("/sequence/npv");
            write("own.csv", read("out/stopes.csv"));
            changes = order;
            changes.insert(changes.end(), {"sequence.table=own.csv", "stopes="});
            EXPECT_NEAR(solve(changes, "sequence").number("/sequence/npv"), npv, 1e-9 * npv)
                << rules[0] << ", " << passes;
        }
    }
}

TEST_F(Commands, ATableOfFlatStopesWithoutBoxesIsNotStoodOnEnd) {
    write("flat.csv",
          "STOPE,XCENTRE,YCENTRE,ZCENTRE,ZSTOPE,SLENGTH,SAVGWID,SHEIGHT,VOLUME,TONNES,VALUE\n1,10,10,102,100,20,4,30,"
          "2400,900,5000\n");
    solve({sequence, "sequence.table=flat.csv"}, "sequence");
    EXPECT_EQ(std::ranges::max(column("out/activities.csv", "ELEVATION")), 104);
}

TEST_F(Commands, StopesThatAreLeftOutLeaveEveryFile) {
    const JsonText all = solve();
    const JsonText kept =
        solve({sequence, "sequence.development.cost_per_metre=300", "sequence.leave_out_unpaying=true",
               "sequence.solver=greedy", "output.formats=[csv, obj, blocks]"},
              "sequence");
    const std::vector<double> lost = column("out/left_out.csv", "VALUE"), mined = column("out/blocks.csv", "MINEFRAC");
    ASSERT_GT(kept.number("/stopes"), 0);
    EXPECT_EQ(kept.number("/stopes") + lost.size(), all.number("/stopes"));
    EXPECT_NEAR(kept.number("/value") + std::accumulate(lost.begin(), lost.end(), 0.0), all.number("/value"), 1e-6);
    EXPECT_EQ(solids_in(read("out/stopes.obj")).size(), kept.number("/stopes"));
    EXPECT_NEAR(8 * std::accumulate(mined.begin(), mined.end(), 0.0), kept.number("/volume"), 1e-6);
    EXPECT_EQ(std::ranges::min(column("out/stopes.csv", "ORDER")), 1);
    EXPECT_EQ(kept.number("/bound"), all.number("/bound"));
    EXPECT_EQ(kept.text("/stop_reason"), "finished");
}

TEST_F(Commands, ASweepGivesEachScenarioTheNpvOfASequenceOfItsOwn) {
    solve();
    write("own.csv", read("out/stopes.csv"));
    for (const auto& [source, key] : {std::pair("solver.seed=1", "sequence.discount_rate"),
                                      {"solver.seed=1", "stopes.mining_recovery"},
                                      {"sequence.table=own.csv", "sequence.discount_rate"}}) {
        std::filesystem::remove_all(path("out"));
        solve({sequence, "sequence.solver=greedy", source, fmt::format("sweep={{{}: [0.5, 0.9]}}", key)}, "sweep");
        const std::vector<double> swept = column("out/sweep.csv", "NPV");
        EXPECT_NE(swept.at(0), swept.at(1));
        EXPECT_EQ(swept[1], solve({sequence, "sequence.solver=greedy", source, fmt::format("{}=0.9", key)}, "sequence")
                                .number("/sequence/npv"));
    }
}

TEST_F(Commands, ASecondRunIntoAFolderThatIsInUseIsRefusedAndUndoesNothing) {
    {
        OutputFolder first(path("out"));
        write_file(first.staging() / "summary.json", "first");
        write_file(first.staging().parent_path() / "moving", "");  // as if it were half way through its renames
        for (const char* command : {"run", "compare"})
            expect_refusal({command, "job.yaml"}, {"another run is writing to this folder"});
        expect_refusal({"sweep", "job.yaml", "--set", "sweep={solver.seed: [1]}"}, {"another run"});
        EXPECT_EQ(run({"convert", "model.csv", "out/model.dm"}).status, 0) << "which only adds a file";
        first.commit({});
    }
    EXPECT_EQ(read("out/summary.json"), "first");
    EXPECT_GT(solve().number("/value"), 0);
}

}  // namespace
}  // namespace stopewright::test
