// design.json: the keys of each record, listed once for both the reader and the writer. docs/formats.md explains them.
//
// Each `list_keys` calls `key(name, member)` for every stored member of one type. A key may be added, since a reader
// leaves a member at its default if its key is missing. Any other change needs a new version, and a migration.
#pragma once

#include "core/study/stored_design.h"

namespace stopewright::design_format {

constexpr const char* file_name = "design.json";
constexpr const char* format_name = "stopewright design";
constexpr int version = 1;

// The last key. Its value is the checksum of all the text before this, without carriage returns.
constexpr std::string_view checksum_key = ",\n\"checksum\": ";

// The words that stand for the members of each enum, in their order.
constexpr auto words_for(Units /*any*/) { return std::array{"metres", "feet"}; }
constexpr auto words_for(Stope::Status /*any*/) { return std::array{"designed", "kept", "under_way", "mined"}; }
constexpr auto words_for(HeadingKind /*any*/) { return heading_kind_names; }
constexpr auto words_for(Heading::Status /*any*/) { return std::array{"designed", "planned", "mined"}; }
constexpr auto words_for(EarlierWork::Kind /*any*/) { return std::array{"heading", "stope", "fill", "opening"}; }

// A record of this type: the reader's own, or a constant one of the writer's.
template <class Record, class Type>
concept Is = std::same_as<std::remove_const_t<Record>, Type>;

void list_keys(auto& key, Is<Mesh> auto& mesh) {
    key("points", mesh.points);
    key("triangles", mesh.triangles);
}

void list_keys(auto& key, Is<Box> auto& box) {
    key("low", box.low);
    key("high", box.high);
}

void list_keys(auto& key, Is<Wireframe> auto& wireframe) {
    key("name", wireframe.name);
    key("number", wireframe.number);
    key("solid", wireframe.mesh);
}

void list_keys(auto& key, Is<SharedWall> auto& wall) {
    key("key", wall.key);
    key("points", wall.points);
    key("skin", wall.skin);
}

void list_keys(auto& key, Is<WorkLeft> auto& left) {
    key("ore", left.ore);
    key("mining_days", left.mining_days);
    key("fill", left.fill);
    key("fill_days", left.fill_days);
    key("cure_days", left.cure_days);
}

void list_keys(auto& key, Is<Chainage> auto& place) {
    key("heading", place.heading);
    key("chainage", place.metres);
}

void list_keys(auto& key, Is<Reach> auto& reach) {
    key("floor", reach.floor);
    key("back", reach.back);
    key("raises", reach.raises);
    key("haul", reach.haul);
}

void list_keys(auto& key, Is<UnpaidStope> auto& stope) {
    key("name", stope.name);
    key("value", stope.value);
    key("tonnes", stope.tonnes);
    key("centre", stope.centre);
    key("level", stope.level);
    key("shortfall", stope.shortfall);
    key("reason", stope.reason);
}

void list_keys(auto& key, Is<StoredStope> auto& stope) {
    key("name", stope.shape.name);
    key("number", stope.shape.number);
    key("status", stope.shape.status);
    key("zone", stope.zone);
    key("level", stope.shape.level);
    key("section", stope.shape.section);
    key("is_part", stope.shape.is_part);
    key("is_drive", stope.shape.is_drive);
    key("is_drawn", stope.shape.is_drawn);
    key("bears_fixed_cost", stope.shape.bears_fixed_cost);
    key("tonnes", stope.figures.tonnes);
    key("value", stope.figures.value);
    key("tonnes_by_grade", stope.figures.graded);
    key("solid", stope.shape.solid);
    key("undiluted", stope.shape.undiluted);
    key("corners", stope.shape.corners);
    key("wall_skins", stope.shape.wall_skins);
    key("shared_walls", stope.shape.shared_walls);
    key("left", stope.shape.left);
    key("reach", stope.reach);
    key("is_left_out", stope.is_left_out);
    key("unpaid", stope.unpaid);
}

void list_keys(auto& key, Is<StoredMetal> auto& metal) {
    key("field", metal.field);
    key("unit", metal.unit);
    key("content", metal.content);
}

void list_keys(auto& key, Is<Placement> auto& placement) {
    key("rotation", placement.rotation);
    key("shift", placement.shift);
}

void list_keys(auto& key, Is<PlacedDivision> auto& tube) {
    key("level", tube.level);
    key("section", tube.section);
    key("level_from", tube.up.low);
    key("level_to", tube.up.high);
    key("section_from", tube.along.low);
    key("section_to", tube.along.high);
}

void list_keys(auto& key, Is<StoredFramework> auto& framework) {
    key("zone", framework.name);
    key("to_world", framework.to_world);
    key("azimuth", framework.azimuth);
    key("level_base", framework.level_base);
    key("section_base", framework.section_base);
    key("tubes", framework.divisions);
}

void list_keys(auto& key, Is<StoredBody> auto& body) {
    key("name", body.name);
    key("outline", body.outline);
}

void list_keys(auto& key, Is<Heading> auto& heading) {
    key("name", heading.name);
    key("kind", heading.kind);
    key("status", heading.status);
    key("parent", heading.parent);
    key("parent_chainage", heading.parent_chainage);
    key("width", heading.profile.width);
    key("height", heading.profile.height);
    key("level", heading.level);
    key("source", heading.source);
    key("metres", heading.metres);
    key("driven", heading.driven);
    key("cost", heading.cost);
    key("points", heading.points);
}

void list_keys(auto& key, Is<Development> auto& development) {
    key("least_decline", development.least_decline);
    key("has_crowded_floors", development.has_crowded_floors);
    key("headings", development.headings);
}

void list_keys(auto& key, Is<EarlierWork> auto& work) {
    key("kind", work.kind);
    key("name", work.name);
    key("from_chainage", work.from_chainage);
    key("to_chainage", work.to_chainage);
    key("start_day", work.start_day);
    key("end_day", work.end_day);
    key("period", work.period);
    key("periods", work.periods);
    key("ore_tonnes", work.ore_tonnes);
    key("cure_days", work.cure_days);
}

void list_keys(auto& key, Is<CarriedForward> auto& carried) {
    key("tax_losses", carried.tax_losses);
    key("is_closed", carried.is_closed);
    key("stockpile_tonnes", carried.tonnes);
    key("stockpile_volume", carried.volume);
    key("stockpile_tonnes_by_grade", carried.graded);
    key("stockpile_revenue", carried.revenue);
}

void list_keys(auto& key, Is<EarlierSchedule> auto& schedule) {
    key("periods_a_year", schedule.periods_a_year);
    key("has_days", schedule.has_days);
    key("cure_days", schedule.cure_days);
    key("fingerprint", schedule.fingerprint);
    key("left_out", schedule.left_out);
    key("tasks", schedule.work);
    key("carried_forward", schedule.carried);
}

void list_keys(auto& key, Is<GroundRecord> auto& ground) {
    key("box", ground.box);
    key("fingerprint", ground.fingerprint);
    key("bound", ground.bound);
    key("free_value", ground.free_value);
    key("shortfall", ground.shortfall);
    key("least_gain", ground.least_gain);
}

void list_keys(auto& key, Is<DesignBasis> auto& basis) {
    key("model", basis.model);
    key("stope_rules", basis.stope_rules);
    key("access", basis.access);
    key("access_layout", basis.access_layout);
}

void list_keys(auto& key, Is<StoredDesign> auto& design) {
    key("units", design.units);
    key("job", design.job_json);
    key("job_folder", design.job_folder);
    key("basis", design.basis);
    key("metals", design.metals);
    key("frameworks", design.frameworks);
    key("bodies", design.bodies);
    key("stope_charge", design.stope_charge);
    key("stopes", design.stopes);
    key("development", design.development);
    key("start", design.history.start);
    key("is_depleted", design.history.is_depleted);
    key("days_mined", design.history.days_mined);
    key("schedule", design.history.schedule);
    key("brought_forward", design.history.brought_forward);
    key("highest_number", design.history.highest_number);
    key("used_names", design.history.used_names);
    key("dropped", design.history.dropped);
    key("surveys", design.history.surveys);
    key("was_held", design.was_held);
    key("searched", design.searched);
}

}  // namespace stopewright::design_format
