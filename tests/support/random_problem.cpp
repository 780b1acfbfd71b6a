#include "support/random_problem.h"

namespace stopewright::test {
namespace {

class Drawer {
public:
    Drawer(Random& random, Cell shape) : random_(random), size_{1.0 * shape[0], 1.0 * shape[1], 1.0 * shape[2]} {}

    // A dipping lode with patchy grades, and a code that changes along it.
    Blocks blocks(Cell shape, bool is_awkward) {
        Blocks blocks{.densities = {}};
        const double lean = random_.uniform(-0.4, 0.4), half_width = random_.uniform(0.25, 0.6) * size_.y;
        const auto add = [&](const Box& box) {
            const Vec3 p = box.centre(), from_middle = p - size_ * 0.5;
            const bool is_ore = std::abs(from_middle.y - lean * from_middle.z) < half_width;
            blocks.centres.push_back({p.x, p.y, p.z});
            blocks.sizes.push_back({box.size().x, box.size().y, box.size().z});
            blocks.densities.push_back(random_.uniform(1, 1.5));
            blocks.fields["G"].push_back(is_ore ? random_.uniform(2, 14) : random_.uniform(0, 4));
            blocks.fields["CODE"].push_back(p.x + p.z / 3 > random_.uniform(0.75, 0.85) * size_.x ? 2 : 1);
        };
        for_each_cell({{}, shape}, [&](Cell c) {
            const Vec3 low{1.0 * c[0], 1.0 * c[1], 1.0 * c[2]};
            const bool is_corner = c == Cell{} || c == shape - Cell{1, 1, 1};
            if (is_awkward && !is_corner && chance(0.03)) return;
            if (!is_awkward || chance(0.8)) return add({low, low + Vec3{1, 1, 1}});
            add({low, low + Vec3{1, 0.3, 1}});
            add({low + Vec3{0, 0.3, 0}, low + Vec3{1, 1, 1}});
        });
        if (is_awkward && chance(0.4)) blocks.origin = {478'000.125, 6'771'000.375, 0};
        if (is_awkward && chance(0.3)) blocks.angles[0] = random_.uniform(-90, 90);
        to_world_ = placed(Turns{blocks.angles}, {}, coordinates(blocks.origin));
        return blocks;
    }

    Economics economics() {
        Economics economics{.field = "G", .mining_cost = 3, .processing_cost = 2};
        if (chance(0.2)) economics.cost_per_depth = 0.1;
        return economics;
    }

    Rules rules(const Blocks& blocks, bool is_awkward) {
        Rules rules = on_cells({1, 1, 1});
        if (is_awkward && chance(0.25)) {
            rules.azimuth = blocks.angles[0] + random_.uniform(-12, 12);
            rules.origin = in_world(size_ * 0.5);
            rules.origin->elevation = 0;
        }
        if (chance(0.3)) rules.strike_axis = Axis::y;
        for (double& pillar : rules.pillar) pillar = chance(0.3) ? random_.between(1, 3) / 2.0 : 0;
        if (chance(0.3)) rules.cutoff = {.field = chance(0.5) ? "G" : "", .grade = random_.uniform(4, 8)};
        if (chance(0.15)) rules.cutoff.head_grade = random_.uniform(6, 9);
        if (chance(0.25)) rules.max_waste = random_.uniform(0.1, 0.5);
        if (chance(0.25)) rules.fixed_cost = random_.uniform(0, 10);
        if (chance(0.25)) rules.mining_recovery = 0.9;
        if (chance(0.35)) rules.dilution = {random_.uniform(0, 0.8), random_.uniform(0, 0.5), chance(0.5)};
        if (chance(0.3)) rules.include.push_back(region(true));
        while (chance(0.3)) rules.exclude.push_back(exclusion());
        if (chance(0.2)) {
            const double bottom = random_.uniform(0.2, 0.8) * size_.z;
            rules.sill_pillars.push_back({bottom, bottom + random_.uniform(0.2, 1)});
        }
        while (rules.zones.size() < 2 && chance(0.3)) rules.zones.push_back(zone(rules.zones.size()));
        return rules;
    }

    Method method(int number, const Rules& rules) {
        if (number < 3) {
            const bool may_shape = rules.dilution.total() == 0;
            return BoxMethod{.solver = static_cast<BoxMethod::Solver>(number),
                             .size = size(),
                             .levels = maybe_levels(),
                             .shaper = may_shape && chance(0.2),
                             .sets = 20};
        }
        if (number == 3) return slices();
        if (number < 8)
            return EnvelopeMethod{
                .solver = static_cast<EnvelopeMethod::Solver>(number - 4), .size = size(), .levels = maybe_levels()};
        if (number == 8)
            return BoundaryMethod{.stope_block = chance(0.5) ? std::optional(Lengths{6, 5, 5}) : std::nullopt,
                                  .trough_angle = {50, 70, 20},
                                  .wall_angle = {70, 110, 20}};
        return RaiseMethod{.raises = random_.between(1, 2),
                           .height = {2, 6},
                           .max_radius = 3,
                           .min_raise_dip = chance(0.3) ? 70.0 : 90.0,
                           .resolution = 1,
                           .levels = maybe_levels(),
                           .raise_cost = chance(0.5) ? 3.0 : 0.0};
    }

private:
    bool chance(double share) { return random_.uniform() < share; }
    WorldPoint in_world(Vec3 point) const { return world_point(to_world_(point)); }
    Vec3 anywhere() { return {random_.uniform(0, size_.x), random_.uniform(0, size_.y), random_.uniform(0, size_.z)}; }
    WorldMesh solid(const Box& box) const { return world_mesh(placed(box_mesh(box), to_world_)); }

    std::vector<WorldPoint> outline(const Box& box, double elevation) {
        std::vector<WorldPoint> points;
        for (const unsigned corner : {0U, 1U, 3U, 2U}) {
            const Vec3 p = box.corner(corner);
            points.push_back(in_world({p.x + random_.uniform(-0.3, 0.3), p.y, elevation}));
        }
        points.push_back(points[0]);
        return points;
    }

    // Most of the model, in pieces that overlap.
    Region region(bool may_be_waste) {
        const Box west{{-1, -1, -1}, {0.6 * size_.x, size_.y + 1, size_.z + 1}};
        const Box east{{0.4 * size_.x, -1, -1},
                       {random_.uniform(0.7, 0.95) * size_.x, random_.uniform(0.7, 1.1) * size_.y, size_.z + 1}};
        switch (random_.below(4)) {
            case 0:
                return FieldRegion{.field = "CODE", .numbers = {1}, .as_waste = may_be_waste && chance(0.3)};
            case 1:
                return OutlineRegion{.outlines = {outline(west, 0), outline(east, 0), outline(east, 5)}};
            case 2:
                return SolidRegion{.solids = {solid(west), solid(east), solid(east)}};
            default:
                WorldMesh surface{{}, {{0, 1, 3}, {0, 3, 2}}};
                for (unsigned corner = 0; corner < 4; ++corner)
                    surface.points.push_back(in_world(Box{{-1, -1, 0}, size_ + Vec3{1, 1, 0}}.corner(corner) +
                                                      Vec3{0, 0, random_.uniform(0.7, 1.4) * size_.z}));
                return BelowRegion{.surfaces = std::vector(random_.between(1, 2), surface), .standoff = 0.4};
        }
    }

    Region exclusion() {
        const Vec3 low = anywhere();
        const Box box{low, low + Vec3{random_.uniform(0.7, 2), random_.uniform(0.2, 2), random_.uniform(0.2, 2)}};
        const double standoff = chance(0.5) ? random_.uniform(0.1, 1) : 0;
        switch (random_.below(4)) {
            case 0:
                return FieldRegion{.field = "CODE", .min = 2, .as_waste = chance(0.3)};
            case 1:
                return OutlineRegion{{outline(box, 0)}, box.low.z, box.high.z, standoff};
            case 2:
                return SolidRegion{{solid(box)}, standoff};
            default:
                return BoxRegion{in_world(low), world_point(to_world_(low) + box.size()), standoff};
        }
    }

    Zone zone(std::size_t number) {
        Zone zone{.name = "Z" + std::to_string(number), .where = region(false)};
        if (chance(0.5)) {
            const Vec3 middle = anywhere();
            zone.where = SolidRegion{{solid({middle - size_ * 0.4, middle + size_ * 0.4})}};
        }
        if (chance(0.4)) zone.size = size();
        if (chance(0.4)) zone.width = Range{1.5, 2.5};
        if (chance(0.4)) zone.head_grade = random_.uniform(5, 9);
        if (chance(0.3)) zone.max_waste = random_.uniform(0.1, 0.6);
        if (chance(0.3)) zone.fixed_cost = random_.uniform(0, 8);
        if (chance(0.3)) zone.mining_recovery = 0.8;
        if (chance(0.4)) zone.mining_cost = random_.uniform(1, 5);
        return zone;
    }

    Size size() {
        const Lengths least{2, 1.0 * random_.between(1, 2), 2};
        return {least, Lengths{2.0 + random_.below(2), least[1] + random_.below(2), 2}};
    }

    Planes planes(double spacing, double extent) {
        if (chance(0.2)) return {.listed = {0, spacing, std::max(extent, 2 * spacing)}};
        if (chance(0.3)) return {.spacing = spacing, .auto_base = true};
        return {.spacing = spacing};
    }

    std::optional<Planes> maybe_levels() { return chance(0.5) ? std::optional(planes(2, size_.z)) : std::nullopt; }

    SliceMethod slices() {
        SliceMethod method{
            .is_flat = chance(0.2), .levels = planes(4, size_.z), .sections = {.spacing = 4}, .width = {1.5, 3.5}};
        if (method.is_flat) method.levels = {.spacing = 4};
        method.min_dip = {random_.uniform(50, 80), random_.uniform(50, 80)};
        method.max_strike_angle = random_.uniform(0, 30);
        if (chance(0.2))
            method.part_stopes = {static_cast<SliceMethod::Part>(random_.below(5)),
                                  static_cast<SliceMethod::Part>(random_.below(5))};
        if (chance(0.25)) method.max_step = random_.uniform(0, 0.5);
        if (chance(0.25)) method.max_twist = chance(0.3) ? 0 : random_.uniform(0, 20);
        return method;
    }

    Random& random_;
    Vec3 size_;
    Placement to_world_;
};

}  // namespace

Draw draw_problem(Random& random, int method, Cell shape, bool is_awkward) {
    Drawer drawer(random, shape);
    Draw draw;
    draw.blocks = drawer.blocks(shape, is_awkward);
    draw.economics = drawer.economics();
    draw.rules = drawer.rules(draw.blocks, is_awkward);
    draw.method = drawer.method(method, draw.rules);
    return draw;
}

void add_dilution(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    Rules& rules = draw.rules;
    auto* slices = std::get_if<SliceMethod>(&draw.method);
    if (auto* boxes = std::get_if<BoxMethod>(&draw.method)) boxes->shaper = false;
    const auto rim = [&](int axis) {
        const bool is_allowed = slices == nullptr || (rules.pillar[axis] > 0 && (axis < 2 || !slices->is_flat));
        return is_allowed && chance(0.5) ? random.uniform(0.05, 0.25) : 0;
    };
    rules.dilution.floor = rim(2);
    rules.dilution.back = rim(2);
    rules.dilution.ends = rim(static_cast<int>(rules.strike_axis));
    for (const ModelPoint& centre : draw.blocks.centres)
        draw.blocks.fields["SKIN"].push_back(centre.x < 2 ? std::nan("") : centre.z / 20 + random.uniform(0, 0.2));
    if (chance(0.3)) rules.dilution.hangingwall_field = "SKIN";
    if (chance(0.2)) rules.dilution.footwall_field = "SKIN";
    for (Zone& zone : rules.zones)
        if (chance(0.5)) zone.hangingwall = random.uniform(0, 0.6);
    if (chance(0.4)) rules.backfill_dilution = {random.uniform(0, 0.3), 1};
    if (chance(0.3)) rules.flat_dilution = {random.uniform(0, 0.15), {{"G", random.uniform(0, 2)}}};
    if (chance(0.3)) rules.max_share = ShareCap{{.field = "CODE", .numbers = {2}}, random.uniform(0.05, 0.6)};
}

void add_cutoff_and_risk(Random& random, Draw& draw) {
    Rules& rules = draw.rules;
    const double cost = draw.economics.mining_cost + draw.economics.processing_cost;
    if (random.uniform() < 0.6) {
        rules.design_cutoff = DesignCutoff{.value = cost * random.uniform(1, 1.3)};
        for (int places = random.below(3); places > 0; --places) {
            const WorldPoint& origin = draw.blocks.origin;
            const WorldPoint at{origin.east + random.uniform(-10, 10), origin.north + random.uniform(-10, 10),
                                origin.elevation};
            rules.design_cutoff->places.push_back({at, cost * random.uniform(-0.3, 0.3)});
        }
    }
    SimulatedField& simulated = rules.simulations.emplace_back(SimulatedField{"G"});
    for (int number = 0; number < 5; ++number) {
        const double bias = random.uniform(0.8, 1.2);
        std::vector<double> grades = draw.blocks.fields.at("G");
        for (double& grade : grades) grade *= bias * random.uniform(0.5, 1.5);
        draw.blocks.fields[simulated.simulations.emplace_back("G" + std::to_string(number))] = std::move(grades);
    }
    rules.confidence = random.between(2, 5) / 5.0;
}

void free_framework(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    auto* slices = std::get_if<SliceMethod>(&draw.method);
    if (slices == nullptr || (slices->levels.listed.empty() && chance(0.1))) {
        draw.rules.azimuth.reset();
        draw.rules.auto_azimuth = true;
        return;
    }
    if (chance(0.7)) slices->sections = {.placed = {{4, 6, 2}}};
    if (slices->sections.placed && chance(0.3)) slices->sections.aligned = true;
    if (slices->sections.placed && chance(0.5)) return;
    slices->levels = {.placed = {{4, 6, 2}}};
    if (slices->is_flat) return;
    if (chance(0.5)) slices->levels.cost = random.uniform(0, 100);
    if (chance(0.5)) slices->levels.sills = {random.uniform(0.5, 2), 5};
}

void add_spans(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    Rules& rules = draw.rules;
    auto* boxes = std::get_if<BoxMethod>(&draw.method);
    if (boxes != nullptr) boxes->shaper = false;
    const double wall = boxes != nullptr ? 0.58 : 1.02;  // about that of the least stope
    for (const ModelPoint& centre : draw.blocks.centres) {
        draw.blocks.fields["SPAN"].push_back(wall * (0.9 + centre.x / 20 + random.uniform(0, 0.2)));
        draw.blocks.fields["CUT"].push_back(centre.z < 2 ? std::nan("") : 4 + centre.x / 3);
    }
    if (chance(0.3)) rules.max_hydraulic_radius.hangingwall = wall * random.uniform(1, 1.2);
    if (chance(0.2)) rules.max_hydraulic_radius.footwall = wall * random.uniform(1, 1.2);
    if (chance(0.3)) rules.max_hydraulic_radius.ends = wall * random.uniform(0.7, 1);
    if (chance(0.3)) rules.max_hydraulic_radius.back = wall * random.uniform(0.8, 1.1);
    if (auto* slices = std::get_if<SliceMethod>(&draw.method); slices != nullptr && slices->is_flat)
        rules.max_hydraulic_radius.back.reset();
    if (chance(0.25)) rules.radius_fields.hangingwall = "SPAN";
    if (chance(0.15)) rules.radius_fields.ends = "SPAN";
    for (Zone& zone : rules.zones)
        if (chance(0.4)) zone.max_hydraulic_radius.ends = wall * random.uniform(0.6, 1);
    if (chance(0.25)) rules.cutoff = {.field = "G", .grade = 5, .grade_field = "CUT"};
}

void add_shaping(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    SliceMethod& method = std::get<SliceMethod>(draw.method);
    Shaping& shaping = method.shaping;
    Rules& rules = draw.rules;
    for (const ModelPoint& centre : draw.blocks.centres) {
        draw.blocks.fields["LEAST"].push_back(centre.x < 2 ? std::nan("") : 1.2 + centre.z / 10);
        draw.blocks.fields["MOST"].push_back(2.4 + centre.x / 6);
        draw.blocks.fields["DIP"].push_back(centre.y < 3 ? std::nan("") : 55 + 3 * centre.x);
    }
    if (chance(0.5)) shaping.outline_points = chance(0.5) ? 6 : 8;
    shaping.true_width = chance(0.3);
    if (chance(0.2)) shaping.min_width_field = "LEAST";
    if (chance(0.2)) shaping.max_width_field = "MOST";
    if (!method.is_flat && chance(0.2))
        (chance(0.5) ? shaping.footwall_dip_field : shaping.hangingwall_dip_field) = "DIP";
    const Placement to_world = placed(Turns{draw.blocks.angles}, {}, coordinates(draw.blocks.origin));
    const auto point = [&](double along, double across, double up) {
        return world_point(to_world(rules.strike_axis == Axis::x ? Vec3{along, across, up} : Vec3{across, along, up}));
    };
    if (chance(0.3)) {
        WorldMesh fault{{}, {{0, 1, 3}, {0, 3, 2}}};
        for (int corner = 0; corner < 4; ++corner)
            fault.points.push_back(point(corner % 2 == 0 ? -1 : 9, random.uniform(2, 6), corner < 2 ? -1 : 9));
        shaping.structure = {{fault}, random.uniform(0.2, 1.5)};
    }
    if (method.is_flat) return;
    if (chance(0.3)) shaping.drives = {1, 1.5, chance(0.5) ? std::optional(6.0) : std::nullopt};
    const bool has_rim = rules.dilution.floor + rules.dilution.back + rules.dilution.ends > 0;
    if (!chance(0.4)) return;
    shaping.gradient = {random.uniform(-0.15, 0.15)};
    if (has_rim || rules.auto_azimuth || chance(0.5)) return;
    method.levels = {};
    shaping.gradient = Gradient();
    for (const double floor : {0.5, 4.0, 7.8}) {
        std::vector<WorldPoint>& string = shaping.gradient->strings.emplace_back();
        for (const double along : {0, 5, 10}) string.push_back(point(along, 4, floor + random.uniform(-0.4, 0.4)));
    }
}

void add_panels(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    SliceMethod& method = std::get<SliceMethod>(draw.method);
    Shaping& shaping = method.shaping;
    if (!method.is_flat && chance(0.6)) shaping.inner_walls = InnerWalls::upright;
    if (chance(0.5)) shaping.max_side_ratio = chance(0.2) ? 1 : random.uniform(1, 1.6);
    if (chance(0.3)) shaping.max_step_along_strike = random.uniform(0, 0.5);
    if (chance(0.3)) shaping.max_step_up = random.uniform(0, 0.5);
    if (chance(0.3))
        method.part_stopes = {static_cast<SliceMethod::Part>(random.below(5)),
                              static_cast<SliceMethod::Part>(random.below(5))};
    if (chance(0.3) && draw.rules.sill_pillars.empty())
        draw.rules.sill_pillars.push_back({2.5, random.uniform(2.7, 3.5)});
}

void tie_boxes(Random& random, Draw& draw) {
    const auto chance = [&](double share) { return random.uniform() < share; };
    BoxMethod& method = std::get<BoxMethod>(draw.method);
    method.shaper = false;
    method.sections = {.spacing = 5, .auto_base = chance(0.3)};
    if (chance(0.3)) return;
    draw.rules.dilution = {};
    method.sections = {.placed = {{4, 6, 1}}, .aligned = chance(0.3)};
    if (method.levels && draw.rules.pillar[2] > 0) method.sections->aligned = true;
    if (chance(0.6)) return;
    method.levels = {.placed = {{3, 4, 1}}, .cost = chance(0.5) ? random.uniform(0, 100) : 0};
    if (chance(0.5)) method.levels->sills = {random.uniform(0.5, 2), 5};
}

void turn_zones(Random& random, Draw& draw) {
    Rules& rules = draw.rules;
    if (rules.zones.empty()) rules.zones.push_back({"EAST", FieldRegion{.field = "CODE", .numbers = {2}}});
    for (Zone& zone : rules.zones) zone.azimuth = draw.blocks.angles[0] + random.uniform(-30, 30);
    if (auto* slices = std::get_if<SliceMethod>(&draw.method)) {
        // Only strings slope the same way in every framework, and listed positions need one azimuth.
        std::optional<Gradient>& gradient = slices->shaping.gradient;
        if (gradient && gradient->strings.empty()) gradient.reset();
        if (gradient) slices->sections.aligned.reset();
        rules.auto_azimuth = false;
    } else {
        rules.dilution = {};
    }
}

}  // namespace stopewright::test
