#include "core/revise/spacing.h"

#include "core/problem/frameworks.h"
#include "core/revise/starting_point.h"
#include "core/solve/method_rules.h"

namespace stopewright::revising {
namespace {

constexpr double our_rounding = 1e-5;  // solids are stored to the micrometre

bool comes_within(Vec3 pillar, const Box& box, const Mesh& solid) {
    const Box reach = Box{box.low - pillar, box.high + pillar}.grown(-PlacedRegion::rounding);
    return Clipper(solid).inside(reach).volume > 1e-6;
}

}  // namespace

Spacing::Spacing(const Problem& own)
    : cell_(own.site().framework.cell), between_frameworks_(pillar_between_frameworks(own.rules())) {
    if (const auto* method = std::get_if<SliceMethod>(&own.method())) {
        slices_ = solver_rules(own, *method);
    } else {
        boxes_ = solver_rules(own, std::get<BoxMethod>(own.method()));
    }
}

Footprint Spacing::footprint_of(Mesh solid, Footprint::Kind kind) const {
    const Box box = bounds(solid.points);
    Footprint footprint{kind, std::move(solid), false, box, box};
    if (slices_) footprint.outline.emplace(*slices_, footprint.solid);
    return footprint;
}

Footprint Spacing::footprint_of(const PlacedStope& stope) const {
    Footprint footprint = footprint_of(stope.solid, stope.is_drive ? Footprint::Kind::drive : Footprint::Kind::stope);
    footprint.is_drawn = stope.is_drawn;
    footprint.bare_box = bounds(stope.without_skins().points);
    return footprint;
}

Vec3 Spacing::pillar_from(const Footprint& other) const {
    if (other.kind == Footprint::Kind::ground) return {};
    if (other.kind == Footprint::Kind::foreign) return Vec3{1, 1, 1} * between_frameworks_;
    return slices_ ? slices_->pillar : boxes_->pillar;
}

double Spacing::reach() const {
    const Vec3 pillar = slices_ ? slices_->pillar : boxes_->pillar;
    return std::max({pillar.x, pillar.y, pillar.z, between_frameworks_}) + 0.01;
}

Vec3 Spacing::place_of(const Footprint& stope) const {
    if (!slices_ || !stope.outline) return stope.bare_box.low + cell_ * 0.49;
    const Vec3 middle = stope.outline->box().centre();
    Vec3 place;
    place[slices_->strike_axis] = middle.x;
    place[slices_->up_axis] = middle.y;
    place[slices_->across_axis] = middle.z;
    return place;
}

bool Spacing::boxes_clash(const Footprint& found, const Footprint& other) const {
    if (other.is_drawn) return comes_within(boxes_->pillar, found.box, other.solid);
    for (int axis = 0; axis < 3; ++axis) {
        const Box& own = boxes_->may_meet[axis] ? found.bare_box : found.box;
        const Box& theirs = boxes_->may_meet[axis] ? other.bare_box : other.box;
        const double gap = std::max(own.low[axis] - theirs.high[axis], theirs.low[axis] - own.high[axis]);
        if (gap > boxes_->pillar[axis] - our_rounding) return false;
    }
    return true;
}

bool Spacing::clash(const Footprint& found, const Footprint& other) const {
    if (other.kind == Footprint::Kind::foreign) return comes_within(pillar_from(other), found.box, other.solid);
    if (other.kind == Footprint::Kind::ground) return reaches_into(found.solid, other.solid);
    if (!slices_) return boxes_clash(found, other);
    const slices::StopeOutline &own = found.outline.value(), &theirs = other.outline.value();
    if (break_their_pillar(*slices_, own, theirs, other.is_drawn ? PlacedRegion::rounding : our_rounding)) return true;
    const bool are_stopes = found.kind == Footprint::Kind::stope && other.kind == Footprint::Kind::stope;
    return are_stopes && break_their_step(*slices_, own, theirs);
}

}  // namespace stopewright::revising
