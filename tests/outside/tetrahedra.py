"""Solids as sums of signed tetrahedra, which can be cut by planes and by each other exactly.

The product clips convex pieces and prisms. This shares neither its code nor its method.
"""
import numpy as np
from scipy.spatial import cKDTree

FACES = [(1, 2, 3), (0, 3, 2), (0, 1, 3), (0, 2, 1)]  # each opposite one corner
LEAST_VOLUME = 1e-13
FLAT_VOLUME = 1e-8  # in a tetrahedron with less, rounding decides which side of a face is the inside


def signed_volumes(corners):
    a, b, c = (corners[:, n] - corners[:, 0] for n in (1, 2, 3))
    return sum(a[:, n] * (b[:, n - 2] * c[:, n - 1] - b[:, n - 1] * c[:, n - 2]) for n in range(3)) / 6


def keep_below(corners, heights):
    """The parts of each tetrahedron in which a linear function is not positive, and which each is a part of."""
    above = (heights > 0).sum(1)
    whole = np.flatnonzero(above == 0)
    parts, sources = [corners[whole]], [whole]
    for count in (1, 2, 3):
        rows = np.flatnonzero(above == count)
        if not len(rows):
            continue
        order = np.argsort(heights[rows], axis=1)
        p, h = corners[rows[:, None], order], heights[rows[:, None], order]

        def between(low, high):
            return p[:, low] + (p[:, high] - p[:, low]) * (h[:, low] / (h[:, low] - h[:, high]))[:, None]

        if count == 3:
            pieces = [(p[:, 0], between(0, 1), between(0, 2), between(0, 3))]
        else:  # a prism, between two triangles
            if count == 2:
                a, b = (p[:, 0], between(0, 2), between(0, 3)), (p[:, 1], between(1, 2), between(1, 3))
            else:
                a, b = (p[:, 0], p[:, 1], p[:, 2]), (between(0, 3), between(1, 3), between(2, 3))
            pieces = [(a[0], a[1], a[2], b[0]), (a[1], a[2], b[0], b[1]), (a[2], b[0], b[1], b[2])]
        for piece in pieces:
            piece = np.stack(piece, 1)
            has_volume = abs(signed_volumes(piece)) > LEAST_VOLUME
            parts.append(piece[has_volume])
            sources.append(rows[has_volume])
    return np.concatenate(parts), np.concatenate(sources)


def overlapping(low, high, other_low, other_high):
    """The pairs of boxes, one from each list, that overlap. The lists are searched in classes of like size."""
    def by_size(own_low, own_high):
        reach = (own_high - own_low).max(1) / 2
        classes = np.ceil(np.log2(np.maximum(reach, 1)))
        for size in np.unique(classes):
            rows = np.flatnonzero(classes == size)
            yield rows, reach[rows].max(), cKDTree((own_low[rows] + own_high[rows]) / 2)

    pairs, others = [np.zeros((2, 0), int)], list(by_size(other_low, other_high))
    for rows, reach, tree in by_size(low, high):
        for other_rows, other_reach, other_tree in others:
            near = tree.sparse_distance_matrix(other_tree, reach + other_reach, p=np.inf, output_type="ndarray")
            a, b = rows[near["i"]], other_rows[near["j"]]
            meet = (np.minimum(high[a], other_high[b]) - np.maximum(low[a], other_low[b]) > 1e-9).all(1)
            pairs.append([a[meet], b[meet]])
    return np.concatenate(pairs, 1)


class Solid:
    def __init__(self, corners=np.zeros((0, 4, 3)), signs=np.zeros(0)):
        self.corners, self.signs = corners, signs

    @staticmethod
    def inside(triangles):
        """Of a closed surface, whichever way it faces."""
        corners = np.concatenate([np.broadcast_to(triangles[0, 0], (len(triangles), 1, 3)), triangles], 1)
        volumes = signed_volumes(corners)
        kept = abs(volumes) > LEAST_VOLUME
        return Solid(corners[kept], np.sign(volumes[kept] * volumes.sum()))

    def __add__(self, other):
        return Solid(np.concatenate([self.corners, other.corners]), np.concatenate([self.signs, other.signs]))

    def __sub__(self, other):
        shared = self & other
        return self + Solid(shared.corners, -shared.signs)

    def __and__(self, other):
        if not self.meets_bounds_of(other):
            return Solid()
        has_an_inside = abs(signed_volumes(other.corners)) > FLAT_VOLUME
        other = Solid(other.corners[has_an_inside], other.signs[has_an_inside])
        own, theirs = overlapping(*self.boxes(), *other.boxes())
        corners, signs = self.corners[own], self.signs[own] * other.signs[theirs]
        for opposite, face in enumerate(FACES):
            a, b, c = (other.corners[theirs, n] for n in face)
            normals = np.cross(b - a, c - a)
            normals *= -np.sign(np.einsum("ij,ij->i", normals, other.corners[theirs, opposite] - a))[:, None]
            corners, sources = keep_below(corners, np.einsum("ikj,ij->ik", corners - a[:, None], normals))
            signs, theirs = signs[sources], theirs[sources]
        return Solid(corners, signs)

    def boxes(self):
        return self.corners.min(1), self.corners.max(1)

    def bounds(self):
        return self.corners.min((0, 1), initial=np.inf), self.corners.max((0, 1), initial=-np.inf)

    def meets_bounds_of(self, other):
        (low, high), (other_low, other_high) = self.bounds(), other.bounds()
        return bool((np.minimum(high, other_high) - np.maximum(low, other_low) > 1e-9).all())

    def behind(self, point, normal):
        corners, sources = keep_below(self.corners, (self.corners - point) @ normal)
        return Solid(corners, self.signs[sources])

    def volumes(self):
        return self.signs * abs(signed_volumes(self.corners))

    def moment(self):
        """Of its volume, about the level 0."""
        return self.volumes() @ self.corners[:, :, 2].mean(1)

    def in_boxes(self, low, high):
        """Its volume in each of some boxes, and the moments of those about the level 0."""
        own_low, own_high = self.bounds()
        near = np.flatnonzero(((low < own_high) & (high > own_low)).all(1))
        if not len(near):
            return np.zeros(len(low)), np.zeros(len(low))
        own, boxes = overlapping(*self.boxes(), low[near], high[near])
        corners, signs, boxes = self.corners[own], self.signs[own], near[boxes]
        for axis in range(3):
            for way, faces in ((1, high), (-1, low)):
                corners, sources = keep_below(corners, way * (corners[:, :, axis] - faces[boxes, axis, None]))
                signs, boxes = signs[sources], boxes[sources]
        volumes = Solid(corners, signs).volumes()
        return np.bincount(boxes, volumes, len(low)), np.bincount(boxes, volumes * corners[:, :, 2].mean(1), len(low))
