#include "core/study/heading_rock.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/convex.h"
#include "core/foundation/geometry/rounding.h"
#include "core/study/heading_solid.h"

namespace stopewright {
namespace {

struct Piece {
    Convex solid;  // in the framework's axes
    int heading = 0;
    bool is_mined = false;
};

struct Broken {
    double volume = 0, tonnes = 0, ore_tonnes = 0, ore_value = 0;
    std::vector<double> graded;
};

class RockCounter {
public:
    explicit RockCounter(const Ledger& ledger) : ledger_(ledger), site_(ledger.site()) {
        std::vector<Box> boxes;
        for (const PlacedStope& stope : ledger.layout.stopes) {
            stopes_.emplace_back(stope.solid, site_.model_to_framework);
            boxes.push_back(stopes_.back().bounds().in_model_axes());
        }
        index_ = BoxIndex(boxes);
    }

    Broken in(const Mesh& solid, const Rows& rows) const {
        const RowClipper clipper(solid, site_.model_to_framework);
        const auto outside_stopes = [&](const ModelBox& box, double volume) {
            index_.near(common(box.in_model_axes(), clipper.bounds().in_model_axes()),
                        [&](int n) { volume -= clipper.shared_with(stopes_[n], box); });
            return std::max(0.0, volume);
        };
        Broken sum{outside_stopes(ModelBox(clipper.bounds().in_model_axes().grown(1)), bulk(solid).volume), 0, 0, 0,
                   std::vector<double>(ledger_.fields.size())};
        double uncovered = sum.volume;
        for (const std::uint32_t row : rows) {
            const auto [whole, centroid] = clipper.inside(site_.block(row));
            if (whole <= 0) continue;
            const double volume = outside_stopes(site_.block(row), whole), tonnes = volume * site_.rock.density(row);
            uncovered -= volume;
            sum.tonnes += tonnes;
            // The cost of a metre has paid for its mining.
            const double each = site_.rock.value_per_tonne(row, site_.model_to_world(centroid).elevation) +
                                ledger_.problem.economics().mining_cost;
            if (each <= 1e-9 || site_.bars_row(row)) continue;
            sum.ore_tonnes += tonnes;
            sum.ore_value += tonnes * each;
            for (std::size_t n = 0; n < sum.graded.size(); ++n)
                sum.graded[n] += tonnes * site_.rock.grade(*ledger_.fields[n], row);
        }
        sum.tonnes += std::max(0.0, uncovered) * site_.rock.waste_density();
        return sum;
    }

private:
    const Ledger& ledger_;
    const Site& site_;
    std::vector<RowClipper> stopes_;
    BoxIndex index_;
};

// What no earlier piece of another heading has.
Mesh own_part(std::span<const Piece> pieces, const BoxIndex& index, int number) {
    std::vector<Convex> parts{pieces[number].solid};
    index.near(parts[0].bounds(), [&](int other) {
        if (other >= number || pieces[other].heading == pieces[number].heading) return;
        std::vector<Convex> rest;
        for (const Convex& part : parts) subtract(part, pieces[other].solid, rest);
        parts = std::move(rest);
    });
    Mesh all;
    for (const Convex& part : parts) all.append(part.mesh());
    return all;
}

}  // namespace

void add_solids_and_rock(const Ledger& ledger, std::vector<Heading>& headings) {
    const Placement from_world = ledger.site().framework.to_world.inverse().placement();
    const auto is_mined = [](const Piece& piece) { return piece.is_mined; };
    std::vector<Piece> pieces;
    for (int n = 0; n < std::ssize(headings); ++n) {
        HeadingSolid sweep = solid_of(headings[n]);
        for (Vec3& point : sweep.solid.points) point = to_micrometre(point);
        headings[n].solid = world_mesh(sweep.solid);
        for (std::size_t at = 0; at < sweep.pieces.size(); ++at) {
            Convex& piece = sweep.pieces[at];
            for (Convex::Face& face : piece.faces) std::ranges::transform(face, face.begin(), from_world);
            pieces.push_back({std::move(piece), n, headings[n].status == Heading::Status::mined || at < sweep.driven});
        }
    }
    std::stable_partition(pieces.begin(), pieces.end(), is_mined);
    std::vector<Box> boxes;
    for (const Piece& piece : pieces) boxes.push_back(piece.solid.bounds());
    const BoxIndex index(boxes);
    const std::vector<Rows> rows = rows_in(ledger.site(), boxes);
    const RockCounter counter(ledger);
    std::vector<Broken> broken(pieces.size());
    in_parallel(pieces.size(), [&](std::size_t n) {
        if (is_mined(pieces[n])) return;
        if (const Mesh own = own_part(pieces, index, static_cast<int>(n)); !own.triangles.empty())
            broken[n] = counter.in(own, rows[n]);
    });
    for (std::size_t n = 0; n < pieces.size(); ++n) {
        Heading& heading = headings[pieces[n].heading];
        heading.volume += broken[n].volume;
        heading.tonnes += broken[n].tonnes;
        heading.ore_tonnes += broken[n].ore_tonnes;
        heading.ore_value += broken[n].ore_value;
        for (std::size_t field = 0; field < broken[n].graded.size(); ++field)
            heading.ore_grades[ledger.fields[field]->name] += broken[n].graded[field];
    }
    for (Heading& heading : headings)
        for (auto& grade : heading.ore_grades)
            grade.second = heading.ore_tonnes > 0 ? grade.second / heading.ore_tonnes : 0;
}

}  // namespace stopewright
