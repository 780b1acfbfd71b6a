#include "core/design/method_tables.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/contests.h"

namespace stopewright {
namespace {

constexpr std::string_view start_of_note = "Zone ", start_of_note_on_the_rest = "Outside the zones, ",
                           start_of_note_on_the_mine = "The method ";

// One of the job's own zones, or all the ground outside them.
struct ZoneAccount {
    std::string name;
    int zone = 0;  // the first of the problem's that was cut from it
    int stopes = 0, stopes_left_out = 0, stopes_mined = 0;
    double tonnes = 0, value = 0;
    double paying_tonnes = 0, paying_tonnes_mined = 0;  // at its own costs
    Rows open_ore{};                                    // the rows that pay, and that no rule of the ground bars
    std::string reason{};                               // if it has no stopes

    double share_extracted() const { return paying_tonnes > 0 ? paying_tonnes_mined / paying_tonnes : absent; }
};

// Where the ore lies unlike the shapes of the method, in words; or nothing.
std::string misfit_between(const Attitude& ore, const Drawn& shape, const std::optional<Range>& own_width) {
    const double gradient = std::tan(radians(ore.dip));
    if (shape.room_and_pillar && gradient > shape.room_and_pillar->max_gradient)
        return fmt::format("the ore dips at {:.0f} degrees, and max_gradient lets a floor dip at {:.0f}", ore.dip,
                           degrees(std::atan(shape.room_and_pillar->max_gradient)));
    if (shape.room_and_pillar && ore.thickness < shape.room_and_pillar->height.min)
        return fmt::format("the ore is {:.2g} thick, and a room is at least {:g} high", ore.thickness,
                           shape.room_and_pillar->height.min);
    if (shape.min_dip && ore.dip < shape.min_dip->footwall)
        return fmt::format("the ore dips at {:.0f} degrees, and min_dip asks for {:g}", ore.dip,
                           shape.min_dip->footwall);
    const std::optional<Range> width = shape.cut_and_fill ? shape.cut_and_fill->width : shape.width;
    if (const double least = own_width.value_or(width.value_or(Range())).min; width && ore.thickness < least)
        return fmt::format("the ore is {:.2g} thick, and a stope is at least {:g} wide", ore.thickness, least);
    return "";
}

std::string why_it_won_no_body(const Contests& contests, int zone) {
    const auto is_held = [&](const Contest& body) { return std::ranges::count(body.holders, zone) > 0; };
    const auto largest = std::ranges::find_if(contests.bodies, is_held);
    if (largest == contests.bodies.end()) return "";
    if (std::ranges::count(largest->candidates, zone) > 0)
        return "another zone's method earns more there, as contests.csv shows";
    return fmt::format("its largest body dips at {:.0f} degrees and is {:.3g} thick, which is outside its suits",
                       largest->attitude.dip, largest->attitude.thickness);
}

std::string why_unmined(const Ledger& ledger, const ZoneAccount& account) {
    const Rules& rules = ledger.problem.rules();
    if (account.stopes_mined > 0) return "all of its stopes have been mined";
    if (account.stopes_left_out > 0) return "its stopes cannot be reached, or do not pay for their access";
    if (std::holds_alternative<Drawn>(ledger.problem.method())) return "none is drawn there";
    if (account.paying_tonnes == 0) {
        const std::string lost = rules.contests ? why_it_won_no_body(*rules.contests, account.zone) : "";
        return lost.empty() ? "none of its rock pays at its costs" : lost;
    }
    if (account.open_ore.empty()) return "all of its paying rock is excluded";
    const ZoneMethod* own = own_method_of(rules, account.zone);
    const std::vector<Attitude> bodies = attitudes_of(ledger.site().model(), account.open_ore);
    const Zone the_rest;
    const std::optional<Range>& width = (account.zone > 0 ? rules.zones[account.zone - 1] : the_rest).width;
    std::string misfit =
        bodies.empty()
            ? ""
            : misfit_between(bodies[0], shape_rules_of(own != nullptr ? own->method : ledger.problem.method()), width);
    if (!misfit.empty()) return misfit;
    return "no shape of its method pays there within its limits, and clear of excluded ground and of the other zones' "
           "stopes";
}

class ZoneAccountant {
public:
    explicit ZoneAccountant(const Ledger& ledger) : ledger_(ledger), site_(ledger.site()) {
        for (int zone = 0; zone < std::ssize(site_.zones); ++zone) {
            const std::string name = job_zone_of(ledger.problem.rules(), zone);
            const auto known = std::ranges::find(accounts_, name, &ZoneAccount::name);
            account_of_.push_back(known - accounts_.begin());
            if (known == accounts_.end()) accounts_.push_back({name, zone});
        }
    }

    std::vector<ZoneAccount> accounts() {
        for (std::size_t n = 0; n < ledger_.layout.stopes.size(); ++n) {
            ZoneAccount& account = accounts_[account_of_[ledger_.layout.stopes[n].zone]];
            ++account.stopes;
            account.tonnes += ledger_.evaluation.solids[n].contents.tonnes;
            account.value += ledger_.evaluation.solids[n].value;
        }
        for (const PlacedStope& stope : ledger_.layout.left_out) ++accounts_[account_of_[stope.zone]].stopes_left_out;
        for (const PlacedStope& stope : whole_mine().layout.stopes)
            if (stope.is_mined()) ++accounts_[account_of_[stope.zone]].stopes_mined;
        std::vector<double> volumes(site_.zones.size());
        for (std::uint32_t row = 0; row < site_.rows(); ++row)
            if (site_.could_pay(row)) count_row(row, volumes);

        // There need be no ground outside the zones.
        if (accounts_.size() > 1 && accounts_[0].stopes == 0 && accounts_[0].paying_tonnes == 0)
            accounts_.erase(accounts_.begin());
        for (ZoneAccount& account : accounts_)
            if (account.stopes == 0) account.reason = why_unmined(ledger_, account);
        return std::move(accounts_);
    }

private:
    // With the stopes that have been mined, whose ore counts as extracted too.
    const Ledger& whole_mine() const { return ledger_.with_voids ? *ledger_.with_voids->ledger : ledger_; }

    void count_row(std::uint32_t row, std::vector<double>& volumes) {
        const ModelBox block = site_.block(row);
        share_among_zones(site_, row, site_.reach_of(row), block.volume(), volumes);
        const Contents unit = site_.rock.piece(row, 1, site_.model_to_world(block.centre()).elevation);
        for (std::size_t zone = 0; zone < volumes.size(); ++zone) {
            if (volumes[zone] < 1e-6 * block.volume() || site_.zones[zone].limits.rock_value(unit) <= 0) continue;
            ZoneAccount& account = accounts_[account_of_[zone]];
            account.paying_tonnes += volumes[zone] * unit.tonnes;
            account.paying_tonnes_mined += volumes[zone] * unit.tonnes * whole_mine().flags.mined[row];
            const bool is_listed = !account.open_ore.empty() && account.open_ore.back() == row;
            if (account.stopes == 0 && !is_listed && !site_.bars_row(row)) account.open_ore.push_back(row);
        }
    }

    const Ledger& ledger_;
    const Site& site_;
    std::vector<ZoneAccount> accounts_;
    std::vector<std::size_t> account_of_;  // each of the problem's zones
};

std::string note_on_zone(const Problem& problem, const ZoneAccount& account) {
    const std::string method = method_name_of(problem, account.zone);
    std::string subject = fmt::format("{}{}: {}", start_of_note, account.name, method);
    if (account.name.empty())
        subject = std::string(problem.site().zones.size() > 1 ? start_of_note_on_the_rest : start_of_note_on_the_mine) +
                  method;
    if (account.stopes == 0) return fmt::format("{} mines nothing, since {}.", subject, account.reason);
    const std::string figures = fmt::format("{} has {} {}, worth {}", subject, grouped(account.stopes),
                                            account.stopes == 1 ? "stope" : "stopes", grouped(account.value));
    if (account.paying_tonnes == 0) return figures + ".";
    return fmt::format("{}; {:.1f} % of the tonnes that pay there are extracted.", figures,
                       100 * account.share_extracted());
}

Table table_of_methods(const Problem& problem, std::span<const ZoneAccount> accounts) {
    TableBuilder table("methods", accounts.size());
    table.add_text("ZONE", [&](std::size_t n) { return accounts[n].name; });
    table.add_text("METHOD", [&](std::size_t n) { return method_name_of(problem, accounts[n].zone); });
    table.add_all("STOPES TONNES VALUE PAYING_TONNES EXTRACTED", [&](std::size_t n) {
        const ZoneAccount& own = accounts[n];
        return std::vector{1.0 * own.stopes, tidy(own.tonnes), tidy(own.value), tidy(own.paying_tonnes),
                           tidy(own.share_extracted())};
    });
    table.add_text("REASON", [&](std::size_t n) { return accounts[n].reason; });
    return table.finish();
}

// A row for each body and each zone that holds it.
Table table_of_contests(const Problem& problem) {
    const std::vector<Contest>& bodies = problem.rules().contests->bodies;
    std::vector<std::pair<std::size_t, int>> rows;
    for (std::size_t body = 0; body < bodies.size(); ++body)
        for (const int zone : bodies[body].holders) rows.emplace_back(body, zone);

    TableBuilder table("contests", rows.size());
    table.add_all("BODY XCENTRE YCENTRE ZCENTRE VOLUME DIP THICKNESS", [&](std::size_t n) {
        const Attitude& body = bodies[rows[n].first].attitude;
        const Vec3 centre = body.extent.centre();
        std::vector figures{1.0 + static_cast<double>(rows[n].first),
                            centre.x,
                            centre.y,
                            centre.z,
                            body.volume,
                            body.dip,
                            body.thickness};
        for (double& figure : figures) figure = std::round(100 * figure) / 100;
        return figures;
    });
    table.add_text("ZONE", [&](std::size_t n) { return job_zone_of(problem.rules(), rows[n].second); });
    table.add_text("METHOD", [&](std::size_t n) { return method_name_of(problem, rows[n].second); });
    table.add_all("SUITS VALUE NET_VALUE CHOSEN", [&](std::size_t n) {
        const Contest& body = bodies[rows[n].first];
        const int zone = rows[n].second;
        const auto found_in = [&](const std::map<int, double>& by_zone) {
            return by_zone.contains(zone) ? tidy(by_zone.at(zone)) : absent;
        };
        return std::vector{static_cast<double>(std::ranges::count(body.candidates, zone)), found_in(body.values),
                           found_in(body.net_values), body.chosen == zone ? 1.0 : 0.0};
    });
    return table.finish();
}

}  // namespace

bool has_table_of_methods(const Problem& problem) {
    if (!makes_separate_stopes(problem.method())) return false;
    return has_zone_methods(problem.rules()) || problem.rules().contests ||
           mining_method_of(problem.method()) != MiningMethod::open_stope;
}

std::string method_name_of(const Problem& problem, int zone) {
    const ZoneMethod* own = own_method_of(problem.rules(), zone);
    return name_of(own != nullptr ? own->method : problem.method());
}

void list_methods(Design& design, Ledger& ledger) {
    const Problem& problem = ledger.problem;
    if (!has_table_of_methods(problem)) return;
    std::vector<Table>& tables = ledger.layout.tables;
    std::erase_if(tables, [](const Table& table) { return table.source == "methods" || table.source == "contests"; });
    std::erase_if(design.notes, [](const std::string& note) {
        return note.starts_with(start_of_note) || note.starts_with(start_of_note_on_the_rest) ||
               note.starts_with(start_of_note_on_the_mine);
    });

    const std::vector<ZoneAccount> accounts = ZoneAccountant(ledger).accounts();
    tables.push_back(table_of_methods(problem, accounts));
    if (problem.rules().contests && !problem.rules().contests->bodies.empty())
        tables.push_back(table_of_contests(problem));
    std::vector<std::string> notes;
    for (const ZoneAccount& account : accounts) notes.push_back(note_on_zone(problem, account));
    design.notes.insert(design.notes.begin(), notes.begin(), notes.end());
}

}  // namespace stopewright
