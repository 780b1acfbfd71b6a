#include "plugin/planning/task_tables.h"

#include "core/foundation/model/table_builder.h"
#include "core/methods/sequence/workings.h"
#include "core/study/reserve_tables.h"
#include "plugin/job/plan_reader.h"
#include "plugin/job/sequence_reader.h"

namespace stopewright {
namespace {

using TaskKind = plan::MineTask::Kind;

Table link_table(const plan::MineTasks& made) {
    const std::vector<plan::Link>& links = made.links;
    const auto is_after_end = [&](std::size_t n) { return links[n].wait >= made.tasks[links[n].from].duration; };
    TableBuilder table("links", links.size());
    table.add("FROM", [&](std::size_t n) { return links[n].from + 1; });
    table.add("TO", [&](std::size_t n) { return links[n].to + 1; });
    table.add_text("TYPE", [&](std::size_t n) { return is_after_end(n) ? "FS" : "SS"; });
    table.add("LAG", [&](std::size_t n) {
        return links[n].wait - (is_after_end(n) ? made.tasks[links[n].from].duration : 0);
    });
    return table.finish();
}

}  // namespace

TaskTables task_tables(const Job& job, const Design& design) {
    const Ledger& ledger = *design.ledger;
    const StopeList list = stopes_of(design);
    sequence::Workings workings{{}, std::vector<sequence::Route>(list.stopes.size())};
    if (design.development)
        workings = sequence::workings_of(design, list.stopes, list.from_world, job["access"]["haulage_cost"].number());
    const plan::MineTasks made =
        job.locating([&] { return plan::tasks_of(list.stopes, std::move(workings), mine_rules(job)); });
    const std::vector<plan::MineTask>& tasks = made.tasks;

    TableBuilder table("tasks", tasks.size());
    const auto of_stopes = [&](const std::function<double(int)>& amount) {
        return
            [&tasks, amount](std::size_t n) { return tasks[n].kind == TaskKind::stope ? amount(tasks[n].number) : 0; };
    };
    table.add_all("ID VALUE DURATION", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), tasks[n].value, 1.0 * tasks[n].duration};
    });
    table.add("ORE_TONNES", of_stopes([&](int stope) { return list.stopes[stope].tonnes; }));
    table.add("METRES", [&](std::size_t n) { return tasks[n].to - tasks[n].from; });
    table.add("FILL",
              [&](std::size_t n) { return tasks[n].kind == TaskKind::fill ? list.stopes[tasks[n].number].volume : 0; });
    const auto graded = [&](std::size_t field, int stope) {
        return list.stopes[stope].tonnes * ledger.feed_of(stope).grades[field];
    };
    constexpr std::size_t first_grade = 6;
    for (std::size_t field = 0; field < ledger.fields.size(); ++field)
        table.add_grade(ledger.fields[field]->name, of_stopes([&](int stope) { return graded(field, stope); }));
    for (const ReportedMetal& metal : reported_metals(ledger))
        table.add_grade(ledger.fields[metal.field]->name + "_METAL",
                        of_stopes([&](int stope) { return graded(metal.field, stope) * metal.content; }));
    table.add("DAYS", [&](std::size_t n) { return tasks[n].days; });
    table.add_text("KIND", [&](std::size_t n) -> std::string {
        if (tasks[n].kind != TaskKind::heading) return tasks[n].kind == TaskKind::stope ? "stope" : "fill";
        return heading_kind_names[static_cast<int>(design.development->headings[tasks[n].number].kind)];
    });
    table.add_text("NAME", [&](std::size_t n) {
        return tasks[n].kind == TaskKind::heading ? design.development->headings[tasks[n].number].name
                                                  : design.stopes[tasks[n].number].name;
    });
    table.add_all("STOPE HEADING FROM_CHAINAGE TO_CHAINAGE", [&](std::size_t n) {
        const double number = tasks[n].number + 1;
        return tasks[n].kind == TaskKind::heading ? std::vector{absent, number, tasks[n].from, tasks[n].to}
                                                  : std::vector{number, absent, absent, absent};
    });
    TaskTables tables{table.finish(), link_table(made)};
    for (std::size_t field = 0; field < ledger.fields.size(); ++field)
        tables.grades.push_back(tables.tasks.columns[first_grade + field].name);
    return tables;
}

}  // namespace stopewright
