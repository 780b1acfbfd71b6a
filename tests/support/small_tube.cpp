#include "support/small_tube.h"

namespace stopewright::test {
namespace {

constexpr double cost = 5;  // of a tonne, whose grade is its revenue

// Half way between the ends of the diagonal is the centre; each quarter of the wall is plane.
double depth_at(const Drafted& stope, int side, double u, double v) {
    const auto& [a, b, c, d] = stope.walls[side];
    if (stope.flipped[side])
        return u + v < 1 ? a + (b - a) * u + (c - a) * v : d + (c - d) * (1 - u) + (b - d) * (1 - v);
    return u > v ? a + (b - a) * u + (d - b) * v : a + (d - c) * u + (c - a) * v;
}

bool is_between(const Drafted& before, int side_before, const Drafted& after, int side_after, double least,
                double most) {
    for (const auto& [u, v] : {std::pair(0.0, 0.0), {1, 0}, {0, 1}, {1, 1}, {0.5, 0.5}}) {
        const double apart = depth_at(after, side_after, u, v) - depth_at(before, side_before, u, v);
        if (apart < least || apart > most) return false;
    }
    return true;
}

}  // namespace

SmallTube::SmallTube(Random& random) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    add_rows(random);
    draw_.economics = {.field = "G", .mining_cost = cost};
    Rules& rules = draw_.rules = on_cells({1, 1, 1});
    rules.pillar[1] = chance(0.3) ? 0 : random.uniform(0.3, 2.5);
    if (chance(0.5)) rules.cutoff = {.field = "G", .grade = random.uniform(5, 10)};
    if (chance(0.3)) rules.max_waste = random.uniform(0.15, 0.5);
    if (chance(0.3)) rules.fixed_cost = random.uniform(0, 40);
    if (chance(0.3)) {
        const Vec3 corner{random.uniform(-1, along - 1), random.uniform(2, length - 4), random.uniform(-1, up - 1)};
        const double size = chance(0.3) ? 0.15 : 1;  // the smaller can pass between the bound's usual lines
        excluded_ = Box{corner, corner + Vec3{2 * size, random.uniform(0.2, 3), 2.5 * size}};
        rules.exclude.emplace_back(BoxRegion{world_point(excluded_->low), world_point(excluded_->high)});
    }
    const double narrowest = random.uniform(1.2, 2.5);
    SliceMethod method{.levels = {.spacing = up, .base = 0},
                       .sections = {.spacing = along, .base = 0},
                       .width = {narrowest, narrowest + random.uniform(0.3, 4)},
                       .min_dip = {random.uniform(55, 85), random.uniform(55, 85)},
                       .max_strike_angle = random.uniform(3, 35)};
    draw_.method = method;
    add_lines();
}

void SmallTube::add_rows(Random& random) {
    const Vec3 slope{random.uniform(-0.5, 0.5), 0, random.uniform(-0.6, 0.6)};
    const double twist = random.uniform(-0.2, 0.2), half_width = random.uniform(0.6, 5),
                 sub_celled = random.uniform(-0.3, 0.7);
    Blocks& blocks = draw_.blocks = {.densities = {}};
    const auto add = [&](const Box& box) {
        const Vec3 p = box.centre() - Vec3{along, length, up} * 0.5;
        const bool is_ore = std::abs(p.y - dot(slope, p) - twist * p.x * p.z) < half_width;
        rows_.push_back(box);
        blocks.centres.push_back({box.centre().x, box.centre().y, box.centre().z});
        blocks.sizes.push_back({box.size().x, box.size().y, box.size().z});
        blocks.densities.push_back(random.uniform(1, 1.5));
        blocks.fields["G"].push_back(is_ore ? 2 + 24 * std::pow(random.uniform(), 2) : random.uniform(0, 3));
    };
    const Vec3 size{2, 1, 2.5};
    for_each_cell({{}, {2, 14, 2}}, [&](Cell c) {
        const Vec3 low{c[0] * size.x, c[1] * size.y, c[2] * size.z};
        if (c[1] % 13 != 0 && random.uniform() < 0.04) return;
        if (random.uniform() > sub_celled) return add({low, low + size});
        Box first{low, low + size}, second = first;
        const int axis = random.between(0, 2);
        first.high[axis] = second.low[axis] = low[axis] + size[axis] * random.between(4, 60) / 64;
        add(first);
        add(second);
    });
}

void SmallTube::add_lines() {
    constexpr int count = 34, stride = 21;  // a Fibonacci lattice
    for (int n = 0; n < count; ++n) {
        Line& line = lines_.emplace_back(Line{(n + 0.5) / count, (n * stride % count + 0.5) / count, {}});
        double reached = 0;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            const Box& box = rows_[row];
            if (!box.holds(Vec3{line.u * along, box.centre().y, line.v * up})) continue;
            if (box.low.y > reached) line.layers.push_back({box.low.y});
            line.layers.push_back(
                {reached = box.high.y, draw_.blocks.densities[row], draw_.blocks.fields.at("G")[row]});
        }
    }
}

bool SmallTube::has_shape(const Drafted& stope) const {
    const auto& method = std::get<SliceMethod>(draw_.method);
    for (int side = 0; side < 2; ++side) {
        if (std::ranges::min(stope.walls[side]) < 0 || std::ranges::max(stope.walls[side]) > length) return false;
        for (const double v : {0.1, 0.9}) {  // one point in each triangle
            const double here = depth_at(stope, side, 0.5, v);
            const double across = (depth_at(stope, side, 0.6, v) - here) / (0.1 * along),
                         rising = (depth_at(stope, side, 0.5, v + 0.05) - here) / (0.05 * up);
            const bool overhangs = (rising > 0) == (side == 0);
            const double dip = degrees(std::atan2(std::hypot(1, across), std::abs(rising)));
            if (degrees(std::atan(std::abs(across))) > method.max_strike_angle) return false;
            if (dip < (overhangs ? method.min_dip.hangingwall : method.min_dip.footwall)) return false;
        }
    }
    return is_between(stope, 0, stope, 1, method.width.min, method.width.max);
}

// Less a steep price for being past a limit, so that a climb can find its way in.
double SmallTube::worth(const Drafted& stope) const {
    const Rules& rules = draw_.rules;
    const double area = along * up / static_cast<double>(lines_.size());
    double volume = 0, tonnes = 0, metal = 0, waste = 0, past = 0;
    for (const Line& line : lines_) {
        const double near = depth_at(stope, 0, line.u, line.v), far = depth_at(stope, 1, line.u, line.v);
        double start = 0;
        for (const Layer& layer : line.layers) {
            const double piece = area * std::max(0.0, std::min(far, layer.end) - std::max(near, start));
            volume += piece;
            tonnes += piece * layer.density;
            metal += piece * layer.density * layer.grade;
            waste += layer.grade < rules.cutoff.grade.value_or(cost) ? piece : 0;
            start = layer.end;
        }
    }
    if (rules.cutoff.grade) past += std::max(0.0, 1.02 * *rules.cutoff.grade * tonnes - metal) / cost;
    if (rules.max_waste) past += std::max(0.0, waste - (*rules.max_waste - 0.02) * volume);
    if (excluded_) {
        double near = infinity, far = -infinity;
        for_each_cell({{}, {5, 5, 1}}, [&](Cell c) {
            const double u = std::clamp(std::lerp(excluded_->low.x, excluded_->high.x, c[0] / 4.0) / along, 0.0, 1.0),
                         v = std::clamp(std::lerp(excluded_->low.z, excluded_->high.z, c[1] / 4.0) / up, 0.0, 1.0);
            near = std::min(near, depth_at(stope, 0, u, v));
            far = std::max(far, depth_at(stope, 1, u, v));
        });
        past += along * up * std::max(0.0, 0.03 + std::min(far - excluded_->low.y, excluded_->high.y - near));
    }
    return metal - cost * tonnes - rules.fixed_cost - 60 * past;
}

Drafted SmallTube::any_stope(Random& random) const {
    const Range width = std::get<SliceMethod>(draw_.method).width;
    for (double scatter = 2;; scatter *= 0.98) {
        Drafted stope{{}, {random.uniform() < 0.5, random.uniform() < 0.5}};
        const double start = random.uniform(0, length - width.min);
        for (int corner = 0; corner < 4; ++corner) {
            stope.walls[0][corner] = start + random.uniform(-scatter, scatter);
            stope.walls[1][corner] =
                stope.walls[0][corner] + std::lerp(width.min, width.max, 0.5 + random.uniform(-scatter, scatter) / 4);
        }
        if (has_shape(stope)) return stope;
    }
}

// Moves some corners of some walls in a row by one length, or turns a diagonal.
double SmallTube::climb(Random& random, std::vector<Drafted>& run) const {
    constexpr int moves = 2500;
    const auto total = [&](const std::vector<Drafted>& stopes) {
        for (std::size_t n = 0; n < stopes.size(); ++n)
            if (!has_shape(stopes[n]) ||
                (n > 0 && !is_between(stopes[n - 1], 1, stopes[n], 0, draw_.rules.pillar[1], infinity)))
                return -infinity;
        double sum = 0;
        for (const Drafted& stope : stopes) sum += worth(stope);
        return sum;
    };
    double value = total(run);
    for (int move = 0; move < moves; ++move) {
        std::vector<Drafted> tried = run;
        const int walls = 2 * static_cast<int>(run.size()), first = random.between(0, walls - 1),
                  last = std::min(walls - 1, first + random.between(0, 3));
        const int corners = random.between(0, 15);
        const double by = random.uniform(-1, 1) * std::pow(0.02, 1.0 * move / moves);
        for (int wall = first; wall <= last; ++wall) {
            if (corners == 0) tried[wall / 2].flipped[wall % 2] = !tried[wall / 2].flipped[wall % 2];
            for (int corner = 0; corner < 4; ++corner)
                tried[wall / 2].walls[wall % 2][corner] += by * (corners >> corner & 1);
        }
        if (const double found = total(tried); found > value) std::tie(value, run) = std::pair(found, std::move(tried));
    }
    return value;
}

std::vector<Drafted> SmallTube::search(Random& random, int starts) const {
    std::vector<Drafted> best;
    double most = 0;
    for (int start = 0; start < starts; ++start) {
        std::vector<Drafted> run{any_stope(random)};
        for (int tries = random.between(0, 60); tries > 0; --tries) {
            const Drafted more = any_stope(random);
            if (is_between(run.back(), 1, more, 0, draw_.rules.pillar[1], infinity)) run.push_back(more);
            if (is_between(more, 1, run[0], 0, draw_.rules.pillar[1], infinity)) run.insert(run.begin(), more);
        }
        if (const double value = climb(random, run); value > most) std::tie(most, best) = std::pair(value, run);
    }
    return best;
}

Stope SmallTube::solid_of(const Drafted& stope) {
    std::array<Vec3, 8> corners;
    for (int n = 0; n < 8; ++n)
        corners[n] = {along * (n % 2), stope.walls[n / 2 % 2][n % 2 + n / 4 * 2], n < 4 ? 0 : up};
    return {.solid = world_mesh(hexahedron(corners, {false, false, stope.flipped[0], stope.flipped[1], false, false}))};
}

}  // namespace stopewright::test
