#pragma once

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

// Merges points that coincide, and drops unused points and triangles that have collapsed.
Mesh welded(const Mesh& mesh);
Mesh without_unused_points(const Mesh& mesh);

// Edges that an odd number of triangles share; a closed solid has none.
std::size_t open_edge_count(const Mesh& mesh);

// The middle of the open edges that hang together and reach least far. The mesh must have some.
Vec3 smallest_hole(const Mesh& mesh);

// For each triangle, those across its edges 0-1, 1-2 and 2-0; -1 unless exactly two share the edge.
std::vector<Triangle> neighbours(const Mesh& mesh);

// The mesh in pieces that hang together by their edges, each wound consistently.
std::vector<Mesh> shells(const Mesh& mesh);

// Turns triangles from any source into separate solids, wound anticlockwise from outside whatever their winding
// was, with any cavities attached. What is not closed comes last, as one piece. Closed shells that hold no volume are
// dropped, and counted in `hollow` if that is given.
std::vector<Mesh> assemble_solids(const Mesh& soup, std::size_t* hollow = nullptr);

// Where a solid meets the level `z`: rings that are clockwise from above around the solid, with no repeated point.
std::vector<std::vector<Vec3>> section(const Mesh& solid, double z);

}  // namespace stopewright
