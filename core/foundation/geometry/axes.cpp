#include "core/foundation/geometry/axes.h"

namespace stopewright {

Mesh coordinates(const WorldMesh& mesh) {
    Mesh bare{{}, mesh.triangles};
    for (const WorldPoint& point : mesh.points) bare.points.push_back(coordinates(point));
    return bare;
}

WorldMesh world_mesh(const Mesh& mesh) {
    WorldMesh typed{{}, mesh.triangles};
    for (const Vec3& point : mesh.points) typed.points.push_back(world_point(point));
    return typed;
}

}  // namespace stopewright
