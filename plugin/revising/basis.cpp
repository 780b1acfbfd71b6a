#include "plugin/revising/basis.h"

#include "core/foundation/base/text.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/operations_reader.h"

namespace stopewright {
namespace {

// The same whatever the order of the keys.
std::string in_standard_form(const Setting& setting) {
    if (setting.items.empty()) return to_json_text(setting);
    std::vector<std::string> items;
    for (const Setting& item : setting.items) items.push_back(item.key + ":" + in_standard_form(item));
    if (setting.kind == Setting::Kind::map) std::ranges::sort(items);
    return "{" + joined(items) + "}";
}

std::string of_keys(const Setting& section, std::string_view dotted_keys) {
    std::string text;
    for (const std::string_view key : words(dotted_keys)) text += in_standard_form(section.at(key)) + "\n";
    return text;
}

// Nothing at all for a key that is left out, so that a job without it matches the results that were stored without it.
std::string of_given_keys(const Setting& section, std::string_view keys) {
    std::string text;
    for (const std::string_view key : words(keys))
        if (section[key]) text += std::string(key) + of_keys(section, key);
    return text;
}

std::string of_files(std::span<const InputRecord> files) {
    std::string text;
    for (const InputRecord& file : files) text += file.checksum;
    return text;
}

// Where the development starts and how it is laid out, but not what it costs or keeps clear of.
std::string layout_of_access(const Job& job) {
    const Setting& access = job["access"];
    std::string text =
        of_keys(access, "portal portal_bearing decline.through drives.style drives.side drives.drilled_from_below");
    for (const Setting& raise : access["raises"].items)
        text += of_keys(raise, "use diameter at") + of_given_keys(raise, "ladderway detour");
    text += of_given_keys(access, "stockpile_bays sumps");
    for (const Setting& lines : access["lines"].items)
        text += of_keys(lines, "element mined kind") + checksum(job.path_in(lines["strings"]));
    return text;
}

// A metal whose field has a new name in the new model is still the same metal.
void keep_new_field_names(const Job& job, Setting& earlier) {
    std::vector<std::string> keys{"economics.nsr.field", "economics.value.field", "economics.metal_above_cutoff.field"};
    for (std::size_t n = 0; n < job["economics"]["metals"].items.size(); ++n)
        keys.push_back(fmt::format("economics.metals.{}.field", n));
    const std::vector<std::string> in_use = fields_used(job);
    for (const std::string& key : keys) {
        const auto is_it = [&](const std::string& field) { return same_letters(field, earlier.at(key).text); };
        if (earlier.at(key) && job.settings.at(key) && std::ranges::none_of(in_use, is_it))
            earlier.put(key, job.settings.at(key));
    }
}

}  // namespace

DesignBasis basis_of(const Job& job, const BasisFiles& files) {
    const std::string stope_rules = of_keys(job.settings, "stopes model.block_size model.waste_density solver.gap") +
                                    (job["stopes"]["confidence"] ? of_given_keys(job.settings, "simulations") : "");
    DesignBasis basis{files.model_checksum, checksum_of_bytes(stope_rules + of_files(files.of_stopes))};
    if (!job["access"]) return basis;
    // Headings keep clear of the stopes' exclusions and surfaces too.
    const std::string around = of_keys(job["stopes"], "exclude include sill_pillars") + of_files(files.of_stopes);
    basis.access = checksum_of_bytes(of_keys(job.settings, "access") + of_files(files.of_access) + around +
                                     (has_schedule_without_fill(job) ? "unfilled" : ""));
    basis.access_layout = checksum_of_bytes(layout_of_access(job));
    return basis;
}

std::optional<Job> at_prices_of(const std::string& earlier_job_json, const Job& job) {
    Setting earlier = parse_yaml(earlier_job_json, "the earlier job", false);
    keep_new_field_names(job, earlier);
    Job priced = job;
    const auto take = [&](const std::string& key, const Setting& value) {
        if (value || job.settings.at(key)) priced.settings.put(key, value);
    };
    for (const std::string_view key : words("economics finance stopes.fixed_cost stopes.mining_recovery "
                                            "stopes.flat_dilution stopes.backfill_dilution"))
        take(std::string(key), earlier.at(key));
    for (const Setting& zone : job["stopes"]["zones"].items) {
        const std::vector<Setting>& zones = earlier["stopes"]["zones"].items;
        const auto namesake =
            std::ranges::find(zones, zone["name"].text, [](const Setting& each) { return each["name"].text; });
        for (const std::string_view key :
             words("fixed_cost mining_recovery mining_cost processing_cost backfill_dilution backfill"))
            take(fmt::format("{}.{}", zone.path, key), namesake != zones.end() ? (*namesake)[key] : Setting());
    }
    if (earlier["finance"]) {
        const Setting& fill_cost = earlier.at(key_of_fill_cost(earlier));
        priced.settings.put(key_of_fill_cost(job.settings),
                            fill_cost ? fill_cost : parse_yaml("0", "the earlier job", false));
    }
    check_against_schema(priced.settings);
    const auto finance_in_value = [](const Job& own) {
        const Economics economics = economics_in(own);
        return std::array{economics.royalty, economics.sustaining_per_tonne, economics.fill_cost};
    };
    const bool are_the_same = finance_in_value(priced) == finance_in_value(job) &&
                              of_keys(priced.settings, "economics stopes") == of_keys(job.settings, "economics stopes");
    return are_the_same ? std::nullopt : std::optional(std::move(priced));
}

}  // namespace stopewright
