#pragma once

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {

// A solid of the framework, moved into the model's axes, where each row is a plain box to clip.
class RowClipper {
public:
    struct Piece {
        double volume = 0;
        ModelPoint centroid;  // if there is any volume
    };

    RowClipper(const Mesh& solid, const ModelToFramework& transform)
        : solid_(placed(solid, transform.inverse().placement())), clipper_(solid_) {}

    ModelBox bounds() const { return ModelBox(clipper_.bounds()); }

    Piece inside(const ModelBox& row) const {
        const Bulk piece = clipper_.inside(row.in_model_axes());
        if (piece.volume <= 0) return {};
        const Vec3 centroid = piece.centroid();
        return {piece.volume, {centroid.x, centroid.y, centroid.z}};
    }

    // How much of the row lies in both this solid and `other`, which may be the larger by far.
    double shared_with(const RowClipper& other, const ModelBox& row) const {
        return other.clipper_.shared_with(solid_, row.in_model_axes());
    }

private:
    Mesh solid_;
    Clipper clipper_;
};

}  // namespace stopewright
