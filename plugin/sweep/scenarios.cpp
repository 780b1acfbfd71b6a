#include "plugin/sweep/scenarios.h"

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

struct SweptKey {
    std::string key;
    std::vector<Setting> values;
};

std::vector<Setting> values_of(const Setting& given) {
    if (given.kind == Setting::Kind::list) return given.items;
    if (given.kind != Setting::Kind::map) given.fail("give a list of values, or {{from, to, step}}");
    const double from = given["from"].number(), step = given["step"].number(),
                 count = std::floor((given["to"].number() - from) / step + 1e-9) + 1;
    if (count < 1 || count > limits::scenarios)
        given.fail("from must not be above to, and the steps may number at most {}", grouped(limits::scenarios));
    std::vector<Setting> values(static_cast<std::size_t>(count), given["from"]);
    for (int n = 0; n < std::ssize(values); ++n) values[n].text = fmt::format("{:.12g}", from + n * step);
    return values;
}

// The key of the field that the simulated ones stand in for.
std::string simulated_key(const Job& job) {
    const Setting &economics = job["economics"], &named = job["sweep"]["simulated_for"];
    for (const Setting& item : economics["metals"] ? economics["metals"].items : economics.items)
        if (item["field"] && (!named || same_letters(item["field"].text, named.text))) return item["field"].path;
    named.fail("the economics use no field of this name; name one that they do");
}

void change(Job& job, const std::string& key, const Setting& value) {
    // A cut-off on the field follows it to its simulation.
    const Setting& cutoff = job["stopes"]["cutoff"]["field"];
    if (cutoff && key.starts_with("economics.") && key.ends_with(".field") &&
        same_letters(job.settings.at(key).text, cutoff.text))
        job.settings.put("stopes.cutoff.field", value);
    job.settings.put(key, value);
}

bool is_about_schedule(const std::string& key) {
    return std::ranges::any_of(words("plan sequence operations"),
                               [&](std::string_view section) { return lower_case(key).starts_with(section); });
}

}  // namespace

Request Sweep::base_request() const {
    Request request = scenarios[0].request_for(base, "sweep");
    if (!is_of_table() && !is_of_fixed_design()) request.scheduler = Request::Scheduler::none;
    request.needs_schedule = is_of_table();
    request.holds_plan = true;
    return request;
}

Sweep plan_sweep(const Job& job, const Drawing& fixed) {
    const Setting& given = job.settings.need("sweep", "this command");
    Sweep sweep{job, {}, {}, {}, 4e9};
    sweep.base.settings.put("sweep", {});
    std::vector<SweptKey> axes;
    bool one_at_a_time = false;
    for (const Setting& item : given.items) {
        if (item.key == "mode") {
            if (item.text != "all" && item.text != "one_at_a_time") item.fail("this must be all or one_at_a_time");
            one_at_a_time = item.text != "all";
        } else if (item.key == "memory_gb") {
            if (!(to_number(item.text) > 0.0)) item.fail("this must be a positive number");
            sweep.memory_bytes = 1e9 * item.number();
        } else if (item.key == "reuse") {
            if (item.text != "same_build" && item.text != "any_build")
                item.fail("this must be same_build or any_build");
            sweep.reuses_any_build = item.text == "any_build";
        } else if (item.key == "simulated") {
            for (const Setting& field : axes.emplace_back(SweptKey{simulated_key(job), values_of(item)}).values) {
                change(sweep.simulations.emplace_back(sweep.base), axes.back().key, field);
                check_against_schema(sweep.simulations.back().settings);
            }
        } else if (item.key != "simulated_for") {
            if (item.key.find('.') == std::string::npos && !job[item.key])
                item.fail(
                    "unknown key; give a key's whole path, such as economics.mining_cost, or mode, memory_gb, "
                    "reuse, simulated or simulated_for");
            axes.push_back({item.key, values_of(item)});
        }
    }
    double count = one_at_a_time ? 0 : 1;
    for (const SweptKey& axis : axes) {
        sweep.keys.push_back(axis.key);
        count = one_at_a_time ? count + static_cast<double>(axis.values.size())
                              : count * static_cast<double>(axis.values.size());
    }
    if (axes.empty() || count > limits::scenarios)
        given.fail("list at least one key, for at most {} scenarios", grouped(limits::scenarios));

    const auto is_swept = [&](std::string_view section) {
        return std::ranges::any_of(sweep.keys,
                                   [&](const std::string& key) { return lower_case(key).starts_with(section); });
    };
    if (is_swept("sequence") && is_swept("plan"))
        given.fail("a scenario has one NPV; sweep the keys of sequence or those of plan");
    if (is_swept("operations") && !job["plan"] && !job["sequence"] && !is_swept("plan") && !is_swept("sequence"))
        given.fail("operations only bears on a schedule; add a plan or a sequence section");
    for (std::size_t number = 0; number < static_cast<std::size_t>(count); ++number) {
        Scenario& scenario =
            sweep.scenarios.emplace_back(Scenario{fmt::format("scenario_{:03}", number + 1), "", {}, sweep.base});
        scenario.needs_schedule = is_swept("sequence") || is_swept("plan") || is_swept("operations");
        scenario.is_planned = is_swept("plan") || (job["plan"] && !job["sequence"] && !is_swept("sequence"));
        std::size_t rest = number;
        for (auto stride = static_cast<std::size_t>(count); const SweptKey& axis : axes) {
            const std::size_t size = axis.values.size();
            if (!one_at_a_time) {
                change(scenario.job, axis.key, axis.values[number / (stride /= size) % size]);
            } else if (scenario.changed.empty() && rest < size) {
                change(scenario.job, scenario.changed = axis.key, axis.values[rest]);
            }
            rest -= std::min(rest, size);
        }
        scenario.fixed = fixed;
        scenario.holds_plan = one_at_a_time ? !is_about_schedule(scenario.changed) : !scenario.needs_schedule;
        for (const SweptKey& axis : axes) scenario.values.push_back(scenario.job.settings.at(axis.key));
    }
    return sweep;
}

}  // namespace stopewright
