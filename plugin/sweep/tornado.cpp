#include "plugin/sweep/tornado.h"

#include <numeric>

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {
namespace {

struct SettingsWorth {
    std::string setting;
    double figure = 0;
};

struct Swing {
    std::string key;
    SettingsWorth low, high;

    double width() const { return high.figure - low.figure; }
};

// For each setting of the key that a finished scenario has, in the order of the sweep.
std::vector<SettingsWorth> worths_of_settings(const Sweep& sweep, std::size_t key, const Merit& merit) {
    std::vector<std::string> settings;
    std::map<std::string, std::vector<double>> figures;
    for (std::size_t n = 0; n < sweep.scenarios.size(); ++n) {
        const Scenario& scenario = sweep.scenarios[n];
        const bool is_of_key = scenario.changed.empty() || scenario.changed == sweep.keys[key];
        if (!is_of_key || is_absent(merit.values[n])) continue;
        const std::string setting = as_text(scenario.values[key]);
        if (!figures.contains(setting)) settings.push_back(setting);
        figures[setting].push_back(merit.values[n]);
    }
    std::vector<SettingsWorth> worths;
    for (const std::string& setting : settings) {
        const std::vector<double>& own = figures[setting];
        worths.push_back({setting, std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(own.size())});
    }
    return worths;
}

}  // namespace

Table tornado_table(const Sweep& sweep, const Merit& merit, const JobResults& base) {
    const ScenarioRecord as_written = record_of(sweep.scenarios[0], base);
    const double base_figure = merit.name == "NPV" ? as_written.npv : as_written.net_value;
    std::vector<Swing> swings;
    for (std::size_t key = 0; key < sweep.keys.size(); ++key) {
        std::vector<SettingsWorth> worths = worths_of_settings(sweep, key, merit);
        if (worths.empty()) continue;
        // A key that moves one way only swings from the job as written.
        if (!sweep.scenarios[0].changed.empty() && !is_absent(base_figure))
            worths.push_back({as_text(sweep.base.settings.at(sweep.keys[key])), base_figure});
        swings.push_back({sweep.keys[key], std::ranges::min(worths, {}, &SettingsWorth::figure),
                          std::ranges::max(worths, {}, &SettingsWorth::figure)});
    }
    std::ranges::stable_sort(swings, std::greater(), [](const Swing& swing) { return tidy(swing.width()); });

    TableBuilder table("tornado", swings.size());
    table.add_text("KEY", [&](std::size_t n) { return swings[n].key; });
    table.add_text("LOW_SETTING", [&](std::size_t n) { return swings[n].low.setting; });
    table.add_text("HIGH_SETTING", [&](std::size_t n) { return swings[n].high.setting; });
    table.add_all("LOW BASE HIGH SWING", [&](std::size_t n) {
        return std::vector{tidy(swings[n].low.figure), tidy(base_figure), tidy(swings[n].high.figure),
                           tidy(swings[n].width())};
    });
    return table.finish();
}

void say_tornado(const Table& tornado, const Merit& merit) {
    if (tornado.rows == 0) return;
    const double base = tornado.column("BASE")[0];
    say("");
    say(fmt::format("With the design fixed, each key moves {}{}:", merit.meaning,
                    is_absent(base) ? "" : fmt::format(" from {}", grouped(base))));
    std::vector<std::vector<std::string>> rows{{"", "Lowest", "at", "Highest", "at", "Swing"}};
    for (std::size_t n = 0; n < tornado.rows; ++n)
        rows.push_back({tornado.column("KEY").text(n), grouped(tornado.column("LOW")[n]),
                        tornado.column("LOW_SETTING").text(n), grouped(tornado.column("HIGH")[n]),
                        tornado.column("HIGH_SETTING").text(n), grouped(tornado.column("SWING")[n])});
    say_table(rows);
}

}  // namespace stopewright
