#include "core/foundation/geometry/contacts.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/box_index.h"

namespace stopewright {
namespace {

constexpr double widest_gap = 5e-3, least_area = 1e-4;

struct FlatFace {
    int solid = 0;
    std::array<Vec3, 3> corners;
    Vec3 normal;
};

Contact contact_of(const FlatFace& own, const FlatFace& other) {
    Contact contact{{own.solid, other.solid}, {{own.corners[0], own.corners[1], own.corners[2]}, 3}, own.normal};
    Polygon& patch = contact.patch;
    for (int n = 0; n < 3; ++n) {
        const Vec3 inwards = cross(other.normal, other.corners[(n + 1) % 3] - other.corners[n]);
        patch.keep_where([&](Vec3 point) { return dot(point - other.corners[n], inwards); });
    }
    for (int n = 0; n < patch.count; ++n)
        if (std::abs(dot(patch.points[n] - other.corners[0], other.normal)) > widest_gap) return contact;
    patch.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double) { contact.area += length(cross(b - a, c - a)) / 2; });
    return contact;
}

}  // namespace

std::vector<Contact> contacts_between(std::span<const Mesh* const> solids) {
    constexpr double opposite = -0.999;
    constexpr std::size_t batch_size = 1024;
    std::vector<FlatFace> facets;
    std::vector<Box> boxes;
    for (int n = 0; n < std::ssize(solids); ++n) {
        for (const Triangle& triangle : solids[n]->triangles) {
            const std::array<Vec3, 3> corners = solids[n]->corners(triangle);
            const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
            if (length(normal) < 2 * least_area) continue;
            facets.push_back({n, corners, normal * (1 / length(normal))});
            boxes.push_back(bounds(corners).grown(widest_gap / 2));
        }
    }
    const BoxIndex index(boxes);
    std::vector<std::vector<Contact>> batches(batch_count(facets.size(), batch_size));
    in_batches(facets.size(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        for (std::size_t n = begin; n < end; ++n) {
            index.near(boxes[n], [&](int other) {
                if (facets[other].solid <= facets[n].solid || dot(facets[n].normal, facets[other].normal) > opposite)
                    return;
                if (const Contact contact = contact_of(facets[n], facets[other]); contact.area > least_area)
                    batches[batch].push_back(contact);
            });
        }
    });
    std::vector<Contact> contacts;
    for (const std::vector<Contact>& batch : batches) contacts.insert(contacts.end(), batch.begin(), batch.end());
    return contacts;
}

}  // namespace stopewright
