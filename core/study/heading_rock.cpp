#include "core/study/heading_rock.h"

#include "core/accounts/entries.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/rounding.h"
#include "core/problem/access_rules.h"
#include "core/study/heading_pieces.h"
#include "core/study/heading_solid.h"

namespace stopewright {
namespace {

constexpr double sliver_volume = 1e-9;  // less is the noise of the clipping

// What one piece of a heading breaks, and what that takes from the stopes.
struct PieceRock {
    BrokenRock broken;
    std::vector<Take> from_stopes{}, ore_outside_stopes{};
    std::map<int, double> uncovered_in_stope{};
};

class RockCounter {
public:
    RockCounter(const Ledger& ledger, std::optional<DevelopmentOre> rule)
        : ledger_(ledger), site_(ledger.site()), rule_(std::move(rule)) {
        if (rule_ && !rule_->field.empty()) cutoff_field_ = &site_.field(rule_->field);
        std::vector<Box> boxes;
        for (const PlacedStope& stope : ledger.layout.stopes) {
            stopes_.emplace_back(stope.solid, site_.model_to_framework);
            boxes.push_back(stopes_.back().bounds().in_model_axes());
            const bool is_of_lift = site_.zones[stope.zone].method == MiningMethod::cut_and_fill;
            lift_floors_.push_back(
                is_of_lift ? site_.framework.to_world(bounds(stope.without_skins().points).low).elevation : infinity);
        }
        index_ = BoxIndex(boxes);
    }

    // One for each of the pieces.
    std::vector<PieceRock> count(const HeadingPieces& pieces) const {
        const std::vector<Rows> rows = rows_in(site_, pieces.bounds());
        std::vector<PieceRock> found(rows.size());
        in_parallel(found.size(), [&](std::size_t n) {
            const HeadingPieces::Piece& piece = pieces.all()[n];
            if (piece.is_mined() && !rule_) return;
            if (const Mesh own = pieces.own_part(n); !own.triangles.empty()) found[n] = rock_in(own, piece, rows[n]);
        });
        return found;
    }

private:
    bool goes_before(const HeadingPieces::Piece& piece, int stope) const {
        const Stope::Status status = ledger_.layout.stopes[stope].status;
        if (!rule_ || status == Stope::Status::mined) return false;
        // An attack ramp is driven only once the lifts beneath its own have been mined.
        if (lift_floors_[stope] < piece.floor_of_its_lift - 0.01) return false;
        return piece.is_mined() || status != Stope::Status::under_way;
    }

    // Of the `volume` that a piece has in a box, returns what no stope takes first. Calls `take(stope, volume)` for the
    // parts of that which are in a stope.
    double volume_broken(const RowClipper& solid, const HeadingPieces::Piece& piece, const ModelBox& box, double volume,
                         const std::function<void(int, double)>& take) const {
        index_.near(common(box.in_model_axes(), solid.bounds().in_model_axes()), [&](int stope) {
            const double shared = solid.shared_with(stopes_[stope], box);
            if (!goes_before(piece, stope)) {
                volume -= shared;
            } else if (shared > sliver_volume) {
                take(stope, shared);
            }
        });
        return std::max(0.0, volume);
    }

    // What a tonne earns, if it is ore. The cost of a metre has paid for its mining.
    std::optional<double> value_as_ore(std::uint32_t row, double elevation) const {
        constexpr double least_value = 1e-9;
        const Economics& economics = ledger_.problem.economics();
        if (site_.bars_row(row)) return std::nullopt;
        const double value = rule_ ? cash_of_milling(economics, 1, site_.rock.nsr(row)).total()
                                   : site_.rock.value_per_tonne(row, elevation) + economics.mining_cost;
        if (!rule_ || !rule_->cutoff) return value > least_value ? std::optional(value) : std::nullopt;
        const double grade = cutoff_field_ != nullptr ? site_.rock.grade(*cutoff_field_, row) : site_.rock.nsr(row);
        return grade >= *rule_->cutoff ? std::optional(value) : std::nullopt;
    }

    PieceRock rock_in(const Mesh& mesh, const HeadingPieces::Piece& piece, const Rows& rows) const {
        const RowClipper solid(mesh, site_.model_to_framework);
        PieceRock found;
        BrokenRock& broken = found.broken;
        broken.volume =
            volume_broken(solid, piece, ModelBox(solid.bounds().in_model_axes().grown(1)), bulk(mesh).volume,
                          [&](int stope, double shared) { found.uncovered_in_stope[stope] = shared; });
        for (const auto& [stope, shared] : found.uncovered_in_stope) broken.stopes.push_back(stope);

        double uncovered = broken.volume;
        for (const std::uint32_t row : rows) {
            const auto [whole, centroid] = solid.inside(site_.block(row));
            if (whole <= 0) continue;
            double in_stopes = 0;
            const double volume = volume_broken(solid, piece, site_.block(row), whole, [&](int stope, double shared) {
                found.from_stopes.push_back({row, stope, shared});
                found.uncovered_in_stope[stope] -= shared;
                in_stopes += shared;
            });
            const Amount rock = amount_of(site_, ledger_.fields, row, volume);
            uncovered -= volume;
            broken.tonnes += rock.tonnes;

            const std::optional<double> value = value_as_ore(row, site_.model_to_world(centroid).elevation);
            if (!value || piece.is_mined() || (rule_ && volume <= sliver_volume)) continue;
            broken.ore.add(rock);
            broken.ore_value += rock.tonnes * *value;
            broken.ore_revenue += rock.tonnes * site_.rock.nsr(row);
            if (!rule_) continue;
            broken.ore_rows.push_back({row, piece.heading, volume});
            if (volume - in_stopes > sliver_volume)
                found.ore_outside_stopes.push_back({row, piece.heading, volume - in_stopes});
        }
        broken.tonnes += std::max(0.0, uncovered) * site_.rock.waste_density();
        return found;
    }

    const Ledger& ledger_;
    const Site& site_;
    std::optional<DevelopmentOre> rule_;
    const Column* cutoff_field_ = nullptr;
    std::vector<RowClipper> stopes_;
    std::vector<double> lift_floors_;  // the elevation of each stope's, or infinity if it is of no lift
    BoxIndex index_;
};

// In the order of the rows, with one for each row and solid.
std::vector<Take> merged(std::vector<Take> takes) {
    const auto key = [](const Take& take) { return std::pair(take.row, take.solid); };
    std::ranges::stable_sort(takes, {}, key);
    std::vector<Take> sums;
    for (const Take& take : takes) {
        if (sums.empty() || key(sums.back()) != key(take)) sums.push_back({take.row, take.solid});
        sums.back().volume += take.volume;
    }
    return sums;
}

std::vector<BrokenRock> sums_by_length(const HeadingPieces& pieces, std::span<const PieceRock> rock,
                                       std::size_t lengths) {
    std::vector<BrokenRock> sums(lengths);
    for (std::size_t n = 0; n < rock.size(); ++n) {
        if (pieces.all()[n].is_mined()) continue;
        const BrokenRock& own = rock[n].broken;
        BrokenRock& sum = sums[pieces.all()[n].length];
        sum.volume += own.volume;
        sum.tonnes += own.tonnes;
        sum.ore.add(own.ore);
        sum.ore_value += own.ore_value;
        sum.ore_revenue += own.ore_revenue;
        sum.ore_rows.insert(sum.ore_rows.end(), own.ore_rows.begin(), own.ore_rows.end());
        for (const int stope : own.stopes)
            if (std::ranges::count(sum.stopes, stope) == 0) sum.stopes.push_back(stope);
    }
    return sums;
}

TakenByHeadings taken_by(std::span<const PieceRock> rock, const DevelopmentOre& rule, std::size_t stopes) {
    constexpr double least_uncovered = 1e-6;  // less is what the rows' own volumes leave by rounding
    TakenByHeadings taken{.rule = rule, .uncovered_in_stope = std::vector<double>(stopes)};
    for (const PieceRock& piece : rock) {
        std::ranges::copy(piece.from_stopes, std::back_inserter(taken.from_stopes));
        std::ranges::copy(piece.broken.ore_rows, std::back_inserter(taken.ore));
        std::ranges::copy(piece.ore_outside_stopes, std::back_inserter(taken.ore_outside_stopes));
        for (const auto& [stope, volume] : piece.uncovered_in_stope)
            if (volume > least_uncovered) taken.uncovered_in_stope[stope] += volume;
    }
    for (std::vector<Take>* takes : {&taken.from_stopes, &taken.ore, &taken.ore_outside_stopes})
        *takes = merged(std::move(*takes));
    return taken;
}

void give_solid_and_rock(const Ledger& ledger, const BrokenRock& rock, Heading& heading) {
    Mesh solid = solid_of(heading);
    for (Vec3& point : solid.points) point = to_micrometre(point);
    heading.solid = world_mesh(solid);
    heading.volume = rock.volume;
    heading.tonnes = rock.tonnes;
    heading.ore_tonnes = rock.ore.tonnes;
    heading.ore_value = rock.ore_value;
    for (std::size_t field = 0; field < ledger.fields.size(); ++field)
        heading.ore_grades[ledger.fields[field]->name] =
            rock.ore.tonnes > 0 ? rock.ore.graded_in(field) / rock.ore.tonnes : 0;
}

Placement into_framework(const Ledger& ledger) { return ledger.site().framework.to_world.inverse().placement(); }

}  // namespace

void charge_haulage(const Design& design, const Access& rules, Development& development) {
    development.haulage_cost = 0;
    for (std::size_t n = 0; n < development.reaches.size(); ++n) {
        Reach& reach = development.reaches[n];
        reach.haulage_cost = haulage_cost(rules, design.ledger->feed_of(n).tonnes * reach.haul);
        development.haulage_cost += reach.haulage_cost;
    }
}

Design with_headings(Design design, Development development, const Access& rules) {
    std::vector<Heading>& headings = development.headings;
    std::vector<Chainage> starts;
    for (int n = 0; n < std::ssize(headings); ++n) starts.push_back({n, 0});
    const HeadingPieces pieces(headings, starts, into_framework(*design.ledger));
    const std::vector<PieceRock> rock = RockCounter(*design.ledger, rules.ore).count(pieces);
    const std::vector<BrokenRock> of_headings = sums_by_length(pieces, rock, headings.size());
    for (std::size_t n = 0; n < headings.size(); ++n) give_solid_and_rock(*design.ledger, of_headings[n], headings[n]);

    if (rules.ore) {
        TakenByHeadings taken = taken_by(rock, *rules.ore, design.stopes.size());
        design = net_of_headings(std::move(design), std::move(taken));
        charge_haulage(design, rules, development);
        for (const Heading& heading : headings) development.ore_value += heading.ore_value;
        for (const Appraisal& lost : design.ledger->in_headings) development.value_taken_from_stopes += lost.value;
    }
    design.development = std::make_shared<Development>(std::move(development));
    return design;
}

std::vector<BrokenRock> rock_of_lengths(const Design& developed, std::span<const Chainage> starts) {
    if (starts.empty()) return {};
    const Ledger& ledger = *with_voids(developed).ledger;  // a mined stope has no rock left for a heading
    const HeadingPieces pieces(developed.development->headings, starts, into_framework(ledger));
    const RockCounter counter(ledger, ledger.by_headings ? std::optional(ledger.by_headings->rule) : std::nullopt);
    return sums_by_length(pieces, counter.count(pieces), starts.size());
}

}  // namespace stopewright
