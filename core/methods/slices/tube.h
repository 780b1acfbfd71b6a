// A tube that is ready to be searched: its faces, the ground that is barred in it, and its rock.
#pragma once

#include "core/methods/slices/ray_table.h"
#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

struct TubeRock;

class Tube {
public:
    // What it holds keeps its pillars from the solids that are `taken`. The first three must outlive it.
    Tube(const Site& site, const SliceRules& rules, const TubePlace& place, std::span<const PlacedStope> taken = {});

    const Site& site() const { return site_; }
    const SliceRules& rules() const { return rules_; }
    const TubePlace& place() const { return place_; }
    Interval span() const { return span_; }       // across strike
    double cell_length() const { return cell_; }  // likewise
    double scale() const { return scale_; }       // as search_scale gives it
    std::size_t bytes() const;

    // The faces of four points come first, one for each part. Those of more points follow.
    const Face& face(int number) const { return faces_[number]; }
    const Face& face_of(const Slice& slice) const { return faces_[slice.face]; }
    int face_count() const { return static_cast<int>(faces_.size()); }
    int part_count() const { return 1 + static_cast<int>(rules_.parts.size()); }
    // Those of this part with so many bands. The one with the most even bands comes first.
    std::vector<int> faces_with(int part, int bands) const;
    // A face of four points that is one band of the whole cross-section's most even faces. No stope is mined on it.
    int face_of_band(const Band& band) const;

    // The zones that a stope here could follow, if it pays.
    const std::vector<int>& zones() const { return zones_; }
    const StopeLimits& limits(int zone) const { return site_.zones[zone].limits; }
    const RayTable& rays(int zone) const { return tables_[table_of_zone_[zone]]; }
    Worth worth_of(const Contents& contents, int zone) const;

    // By the rays.
    Worth behind(const Face& face, const Wall& wall, int zone, Sampling sampling) const;
    Worth sampled_worth(const Slice& slice, Sampling sampling) const;
    int sampled_zone(const Slice& slice) const;
    FieldSums sampled_fields(const Slice& slice) const;
    double value_if_barren(const Slice& slice) const;  // roughly, and before any fixed cost

    // The most that moving a whole wall by a metre could earn.
    double richest_metre() const { return richest_metre_; }

    // The least distance from one wall to a wall after it, where their faces overlap; infinite if they do not. Faces
    // that only share an edge count too if a pillar is due along that axis, for the stopes must then part across
    // strike.
    double clearance(const Face& face_before, const Wall& before, const Face& face_after, const Wall& after) const;
    double clearance(const Slice& before, const Slice& after) const {
        return clearance(face_of(before), before.walls[far_side], face_of(after), after.walls[near_side]);
    }

private:
    void tabulate(const TubeRock& rock, Interval window);
    void add_faces(const TubeRock& rock);
    void add_face(int part, const std::vector<int>& rows, const TubeRock& rock);
    double amount_in(const RayTable& table, const Slice& slice) const;

    const Site& site_;
    const SliceRules& rules_;
    const TubePlace& place_;
    Interval span_;
    std::array<int, 2> rays_{};
    double cell_ = 0, scale_, richest_metre_ = 0;
    std::vector<Face> faces_;
    std::vector<int> zones_, table_of_zone_;
    std::vector<RayTable> tables_;        // for each of `zones_`
    std::vector<RayTable> zone_volumes_;  // of paying rock, for each of `zones_` if there are several
    std::vector<RayTable> field_sums_;    // for each of the local limits' sums that is in use
};

}  // namespace stopewright::slices
