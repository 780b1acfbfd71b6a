#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace stopewright {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double radians(double angle) { return angle * std::numbers::pi / 180; }
constexpr double degrees(double angle) { return angle * 180 / std::numbers::pi; }

// A point or a direction. In the world, x is east, y is north and z is up.
struct Vec3 {
    double x = 0, y = 0, z = 0;

    double operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
    double& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    auto operator<=>(const Vec3&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm in clang-tidy 14
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(Vec3 a, double scale) { return {a.x * scale, a.y * scale, a.z * scale}; }
inline Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline double length(Vec3 a) { return std::sqrt(dot(a, a)); }
inline Vec3 lowest(Vec3 a, Vec3 b) { return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)}; }
inline Vec3 highest(Vec3 a, Vec3 b) { return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)}; }

// An axis-parallel box. The default one is empty, and grows to hold what is added.
struct Box {
    Vec3 low{infinity, infinity, infinity}, high{-infinity, -infinity, -infinity};

    Vec3 size() const { return high - low; }
    Vec3 centre() const { return (low + high) * 0.5; }
    bool empty() const { return !(low.x < high.x && low.y < high.y && low.z < high.z); }
    double volume() const { return empty() ? 0 : size().x * size().y * size().z; }
    Vec3 corner(unsigned bits) const {
        return {(bits & 1U) != 0 ? high.x : low.x, (bits & 2U) != 0 ? high.y : low.y,
                (bits & 4U) != 0 ? high.z : low.z};
    }
    Box grown(double by) const { return {low - Vec3{by, by, by}, high + Vec3{by, by, by}}; }
    bool holds(Vec3 p) const { return lowest(low, p) == low && highest(high, p) == high; }
    bool holds(const Box& other) const { return holds(other.low) && holds(other.high); }
    void add(Vec3 point) { add(Box{point, point}); }
    void add(const Box& other) { *this = {lowest(low, other.low), highest(high, other.high)}; }
    bool operator==(const Box&) const = default;
};

inline Box common(const Box& a, const Box& b) { return {highest(a.low, b.low), lowest(a.high, b.high)}; }
inline bool overlap(const Box& a, const Box& b) { return !common(a, b).empty(); }

// Degrees clockwise from north, from -180 to 180.
inline double bearing_of(Vec3 direction) { return degrees(std::atan2(direction.x, direction.y)); }

}  // namespace stopewright
