#include "plugin/job/operations_reader.h"

#include "core/foundation/base/text.h"

namespace stopewright {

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
    if (operations.order != Operations::Order::best && !operations.backfill)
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
    return is_unfilled("plan") || is_unfilled("sequence");
}

}  // namespace stopewright
