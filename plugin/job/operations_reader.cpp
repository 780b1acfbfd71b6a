#include "plugin/job/operations_reader.h"

#include "core/foundation/base/text.h"
#include "plugin/job/rules_reader.h"
#include "plugin/job/zone_methods.h"

namespace stopewright {
namespace {

// A missing zone is the rest of the mine.
ZoneOperations operations_in(const Setting& stopes, const Setting& zone, const std::optional<Backfill>& of_the_mine) {
    const Setting own = stopes_of_zone(stopes, zone);
    const Setting& of_its_method = own[own["method"].text]["tonnes_per_day"];
    if (zone["tonnes_per_day"] && of_its_method.path.starts_with(zone.path + "."))
        zone["tonnes_per_day"].fail("{} gives the rate too; keep one", of_its_method.path);
    const Setting& given = zone["backfill"];
    ZoneOperations operations{
        .stope_tonnes_per_day = (zone["tonnes_per_day"] ? zone["tonnes_per_day"] : of_its_method).maybe_number(),
        .is_unfilled = given.text == "false"};
    if (!given || operations.is_unfilled) return operations;
    if (own["method"].text == "room_and_pillar") given.fail("rooms stay open as each other's access; remove this");
    Backfill& fill = operations.backfill.emplace(of_the_mine.value_or(Backfill()));
    given["volume_per_day"].read_into(fill.volume_per_day);
    given["cost_per_volume"].read_into(fill.cost_per_volume);
    given["cure_days"].read_into(fill.cure_days);
    return operations;
}

// Only those that differ from the rest of the mine.
std::map<std::string, ZoneOperations> operations_of_zones(const Setting& stopes, const std::optional<Backfill>& fill) {
    std::map<std::string, ZoneOperations> zones{{"", operations_in(stopes, Setting(), fill)}};
    for (const Setting& zone : stopes["zones"].items) zones[name_of_zone(zone)] = operations_in(stopes, zone, fill);
    std::erase_if(zones, [](const auto& entry) {
        return !entry.second.stope_tonnes_per_day && !entry.second.backfill && !entry.second.is_unfilled;
    });
    return zones;
}

}  // namespace

OperationsReader::OperationsReader(const Job& job, std::string section) : job_(job), section_(std::move(section)) {}

std::string OperationsReader::own_path(std::string_view key) const {
    if (section_ == "sequence" && key == "heading_metres_per_day") return "sequence.development.metres_per_day";
    if (section_ == "sequence" && key == "stope_tonnes_per_day") return "sequence.mining.tonnes_per_day";
    if (section_ == "sequence" && key == "direction") return "sequence.rules.direction";
    return fmt::format("{}.{}", section_, key);
}

const Setting& OperationsReader::operator[](std::string_view key) const {
    const Setting &own = job_.settings.at(own_path(key)), &shared = job_["operations"].at(key);
    return shared && (!own || own.is_default) ? shared : own;
}

const Setting& OperationsReader::need(std::string_view key) const {
    if (!(*this)[key]) job_[section_].fail("{} is missing; add operations.{}, or {}", key, key, own_path(key));
    return (*this)[key];
}

double OperationsReader::discount_rate() const { return need("discount_rate").number(); }

std::optional<std::chrono::sys_days> OperationsReader::start() const { return (*this)["start"].maybe_date(); }

std::optional<std::chrono::sys_days> OperationsReader::start_for(const Design& design) const {
    const History* history = design.ledger->layout.history.get();
    if (history == nullptr || !history->is_depleted) return start();
    if (history->start) return std::max(history->start, start());
    // The earlier schedule had no dates.
    const std::optional<std::chrono::sys_days> first = start();
    return first ? std::optional(*first + std::chrono::days(std::lround(history->days_mined))) : std::nullopt;
}

std::optional<Backfill> OperationsReader::backfill() const {
    Backfill fill;
    (*this)["backfill.volume_per_day"].read_into(fill.volume_per_day);
    (*this)["backfill.cost_per_volume"].read_into(fill.cost_per_volume);
    (*this)["backfill.cure_days"].read_into(fill.cure_days);
    const bool is_shared = !!job_["operations"]["backfill"];
    if (section_ == "plan") return is_shared || job_["plan"]["backfill"] ? std::optional(fill) : std::nullopt;

    // In `sequence`, whether neighbours wait is a rule of its own.
    const Setting& rule = job_["sequence"]["rules"]["backfill"];
    fill.holds_back_neighbours = rule.is_default ? is_shared : rule.flag();
    const bool has_figures = fill.volume_per_day < infinity || fill.cost_per_volume > 0 || fill.cure_days > 0;
    return is_shared || has_figures || fill.holds_back_neighbours ? std::optional(fill) : std::nullopt;
}

Operations OperationsReader::read() const {
    const bool is_plan = section_ == "plan";
    const Setting& own = job_[section_];
    Operations operations{.discount_rate = discount_rate(), .backfill = backfill()};
    operations.zones = operations_of_zones(job_["stopes"], operations.backfill);
    operations.heading_metres_per_day = job_["access"] || !is_plan ? need("heading_metres_per_day").number()
                                                                   : (*this)["heading_metres_per_day"].maybe_number();
    if (own["mining"]["haulage"] && own["mining"]["tonnes_per_day"])
        own["mining"].fail("give either tonnes_per_day or haulage");
    operations.stope_tonnes_per_day = own["mining"]["haulage"] ? 1 : need("stope_tonnes_per_day").number();
    if ((*this)["direction"].text == "bottom_up") operations.direction = Operations::Direction::bottom_up;
    if ((*this)["direction"].text == "any") operations.direction = Operations::Direction::any;
    (*this)["neighbour_distance"].read_into(operations.neighbour_distance);

    if (!is_plan) operations.heading_length = infinity;  // a crew drives a whole stretch
    own["heading_length"].read_into(operations.heading_length);
    if (own["order"].text == "retreat") operations.order = Operations::Order::retreat;
    if (own["order"].text == "primary_secondary") operations.order = Operations::Order::primary_secondary;
    const auto has_own_fill = [](const auto& entry) { return entry.second.backfill.has_value(); };
    if (operations.order != Operations::Order::best && !operations.backfill &&
        std::ranges::none_of(operations.zones, has_own_fill))
        own["order"].fail("neighbours only wait for each other's fill; give backfill, or remove this");
    return operations;
}

std::vector<std::string> OperationsReader::replaced_defaults() const {
    std::vector<std::string> paths;
    for (const std::string_view key : words("backfill.cost_per_volume backfill.cure_days direction neighbour_distance"))
        if (job_.settings.at(own_path(key)).is_default && job_["operations"].at(key)) paths.push_back(own_path(key));
    if (job_[section_]["rules"]["backfill"].is_default && job_["operations"]["backfill"])
        paths.push_back(section_ + ".rules.backfill");
    return paths;
}

// The library names a key as in `operations`, and the job may have it in the scheduler's own section.
std::string OperationsReader::located(const std::string& key, std::string_view text) const {
    constexpr std::string_view prefix = "operations.";
    std::string path = key;
    if (key.starts_with(prefix)) {
        const std::string shared = key.substr(prefix.size());
        path = (*this)[shared] ? (*this)[shared].path : own_path(shared);
    }
    return fmt::format("{}: {}: {}", job_.place_of(path), path, text);
}

Network OperationsReader::network_for(const Design& design, Warnings& warnings) const {
    const Operations operations = read();
    try {
        Network network = network_of(design, operations);
        for (const Warning& warning : network.warnings) warnings.push_back(located(warning.key, warning.text));
        return network;
    } catch (const BadInput& error) {
        if (error.key().empty()) throw;
        throw InputError("{}", located(error.key(), std::string_view(error.what()).substr(error.key().size() + 2)));
    }
}

bool has_schedule_without_fill(const Job& job) {
    const auto is_unfilled = [&](const char* section) {
        return job[section] && !OperationsReader(job, section).backfill();
    };
    const auto is_left_open = [](const Setting& zone) { return zone["backfill"].text == "false"; };
    const bool has_open_zone =
        (job["plan"] || job["sequence"]) && std::ranges::any_of(job["stopes"]["zones"].items, is_left_open);
    return is_unfilled("plan") || is_unfilled("sequence") || has_open_zone;
}

}  // namespace stopewright
