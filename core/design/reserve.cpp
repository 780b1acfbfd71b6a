#include "core/design/reserve.h"

#include <map>
#include <tuple>

#include "core/design/ledger.h"
#include "core/foundation/geometry/contacts.h"

namespace stopewright {
namespace {

Mesh prism_of(const Polygon& base, Vec3 by) {
    Mesh mesh;
    std::vector<int> near, far;
    for (int n = 0; n < base.count; ++n) {
        const int next = (n + 1) % base.count;
        mesh.points.insert(mesh.points.end(), {base.points[n], base.points[n] + by});
        mesh.add_face(std::array{2 * n, 2 * next, 2 * next + 1, 2 * n + 1});
        near.insert(near.begin(), 2 * n);
        far.push_back(2 * n + 1);
    }
    mesh.add_face(near);
    mesh.add_face(far);
    if (bulk(mesh).volume < 0) mesh.turn_inside_out();
    return mesh;
}

// The skin of a stope that lies behind its contact with another. `outwards` is the contact's normal.
std::optional<Mesh> skin_behind(const PlacedStope& stope, int across, Polygon patch, Vec3 outwards) {
    constexpr double least = 1e-5;
    const auto lean = [&](int a) { return std::abs(outwards[a]); };
    const int axis = lean(across) > 1e-3 ? across : std::ranges::max(std::array{0, 1, 2}, {}, lean);
    const double way = outwards[axis] > 0 ? 1 : -1;
    Box design = bounds(stope.undiluted.points);
    double thickness = axis == across ? stope.wall_skins[way > 0 ? 1 : 0] : 0;
    if (stope.cells) thickness = way * (patch.points[0][axis] - (way > 0 ? design.high : design.low)[axis]);
    std::tie(design.low[axis], design.high[axis]) = std::pair(-infinity, infinity);
    patch.keep_within(design);
    if (thickness < least || patch.count < 3) return std::nullopt;
    Vec3 back;
    back[axis] = -way * thickness;
    Mesh skin = prism_of(patch, back);
    return bulk(skin).volume > least ? std::optional(std::move(skin)) : std::nullopt;
}

// Nothing can fall from a wall that has another stope behind it, so such a skin is part of the design.
std::vector<Take> skins_between_stopes(const Ledger& ledger) {
    const std::vector<PlacedStope>& stopes = ledger.layout.stopes;
    std::vector<const Mesh*> solids;
    for (const PlacedStope& stope : stopes) solids.push_back(&stope.solid);
    std::vector<Mesh> skins;
    std::vector<int> owners;
    for (const Contact& contact : contacts_between(solids)) {
        for (int n = 0; n < 2; ++n) {
            const Placement& to_own = ledger.own.to_own[stopes[contact.solids[n]].framework];
            Polygon patch = contact.patch;
            for (Vec3& point : patch.points) point = to_own(point);
            auto skin = skin_behind(ledger.in_own_axes(contact.solids[n]), ledger.axes_of(contact.solids[n]).across,
                                    patch, to_own.turn(contact.normal * (1 - 2 * n)));
            if (!skin) continue;
            skins.push_back(placed(std::move(*skin), to_own.inverse()));
            owners.push_back(contact.solids[n]);
        }
    }
    if (skins.empty()) return {};
    std::vector<ZonedSolid> zoned;
    for (const Mesh& skin : skins) zoned.push_back({&skin});
    std::vector<Take> takes = evaluate(ledger.site(), zoned, {}).takes;
    for (Take& take : takes) take.solid = owners[take.solid];
    return takes;
}

class Counter {
public:
    Counter(const Ledger& ledger, const Classes& classes)
        : ledger_(ledger), classes_(classes), by_stope_(ledger.layout.stopes.size()) {}

    // Everything in the solids starts as skin, and what is in the design then leaves it.
    void add_solids(std::span<const Take> takes) {
        for (const Take& take : takes) steps_of(take)[Reserve::skins].add(amount(take.row, take.volume));
    }

    void add_design(std::span<const Take> takes) {
        for (const Take& take : takes) {
            Reserve::Steps& steps = steps_of(take);
            const Amount all = amount(take.row, take.volume);
            const double waste = ledger_.site().rock.piece(take.row, take.volume, take.elevation).waste;
            // The waste in a percent model's ore block has no grades.
            const Amount below = waste == take.volume ? all : Amount{waste, all.tonnes * waste / take.volume};
            steps[Reserve::skins].add(all, -1);
            steps[Reserve::planned_waste].add(below);
            if (waste == take.volume) continue;
            steps[Reserve::ore].add(all);
            steps[Reserve::ore].add(below, -1);
        }
    }

    void add_headings(const TakenByHeadings& taken) {
        for (const Take& take : taken.from_stopes)
            steps_of(take)[Reserve::in_headings].add(amount(take.row, take.volume), -1);
        for (std::size_t stope = 0; stope < by_stope_.size(); ++stope)
            if (const double volume = taken.uncovered_in_stope[stope]; volume > 0)
                by_stope_[stope][classes_.uncovered()][Reserve::in_headings].add(amount(Rock::missing, volume), -1);
        for (const Take& take : taken.ore)
            of_headings_[classes_.of(take.row)][Reserve::development_ore].add(amount(take.row, take.volume));
    }

    std::vector<Reserve::Line> lines() {
        std::vector<Reserve::Line> found;
        for (int stope = 0; stope < std::ssize(by_stope_); ++stope) {
            const Appraisal& whole = ledger_.evaluation.solids[stope];
            if (whole.missing_volume > noise * whole.contents.volume)
                by_stope_[stope][classes_.uncovered()][Reserve::uncovered] =
                    amount(Rock::missing, whole.missing_volume);
            if (whole.fill_tonnes > 0)
                by_stope_[stope][classes_.uncovered()][Reserve::backfill] = {
                    whole.fill_tonnes / ledger_.site().zones[ledger_.layout.stopes[stope].zone].fill.density,
                    whole.fill_tonnes};
            for (auto& [of_class, steps] : by_stope_[stope]) {
                if (std::abs(steps[Reserve::skins].volume) < noise * whole.contents.volume) steps[Reserve::skins] = {};
                add_flat_and_loss(stope, steps);
                found.push_back({stope, of_class, std::move(steps)});
            }
        }
        for (auto& [of_class, steps] : of_headings_)
            found.push_back({Reserve::of_headings, of_class, std::move(steps)});
        return found;
    }

private:
    static constexpr double noise = 1e-10;

    Amount amount(std::size_t row, double volume) const {
        return amount_of(ledger_.site(), ledger_.fields, row, volume);
    }
    Reserve::Steps& steps_of(const Take& take) { return by_stope_[take.solid][classes_.of(take.row)]; }

    void add_flat_and_loss(int stope, Reserve::Steps& steps) const {
        const Site& site = ledger_.site();
        const Amount broken = sum_through(steps, Reserve::backfill);
        Amount& flat = steps[Reserve::flat_dilution];
        flat = {site.rock.flat().share * broken.volume, site.rock.flat().share * broken.tonnes};
        for (const Column* field : ledger_.fields) flat.graded.push_back(flat.tonnes * site.rock.flat_grade(*field));
        const double recovery = site.zones[ledger_.layout.stopes[stope].zone].limits.mining_recovery;
        steps[Reserve::mining_loss].add(sum_through(steps, Reserve::flat_dilution), recovery - 1);
    }

    const Ledger& ledger_;
    const Classes& classes_;
    std::vector<std::map<int, Reserve::Steps>> by_stope_;
    std::map<int, Reserve::Steps> of_headings_;
};

// Rock with no class counts only in a stope that has no other. Of two equal classes, the first is taken.
std::vector<int> main_classes(const Reserve& reserve, std::size_t stopes) {
    constexpr double rounding = 1e-9;
    std::vector<int> classes(stopes, reserve.classes.uncovered());
    std::vector<std::pair<bool, double>> best(stopes);  // whether it is a class, and its tonnes
    for (const Reserve::Line& line : reserve.lines) {
        if (line.stope == Reserve::of_headings || line.of_class == reserve.classes.uncovered()) continue;
        const double tonnes = sum_through(line.steps, Reserve::skins).tonnes;
        const bool is_a_class = reserve.classes.has_a_value(line.of_class);
        if (std::pair(is_a_class, tonnes * (1 - rounding)) <= best[line.stope]) continue;
        best[line.stope] = {is_a_class, tonnes};
        classes[line.stope] = line.of_class;
    }
    return classes;
}

}  // namespace

void Amount::add(const Amount& other, double times) {
    volume += times * other.volume;
    tonnes += times * other.tonnes;
    graded.resize(std::max(graded.size(), other.graded.size()));
    for (std::size_t n = 0; n < other.graded.size(); ++n) graded[n] += times * other.graded[n];
}

Amount amount_of(const Site& site, std::span<const Column* const> fields, std::size_t row, double volume) {
    Amount amount{volume, volume * site.rock.density(row), std::vector<double>(fields.size())};
    for (std::size_t n = 0; n < fields.size(); ++n) amount.graded[n] = amount.tonnes * site.rock.grade(*fields[n], row);
    return amount;
}

Classes::Classes(std::vector<const Column*> fields, std::span<const Take> takes) : fields_(std::move(fields)) {
    for (const Take& take : takes) {
        const int place = of(take.row);
        if (place == uncovered() || is_before(take.row, examples_[place]))
            examples_.insert(examples_.begin() + place, take.row);
    }
}

bool Classes::is_before(std::size_t row, std::size_t other) const {
    for (const Column* field : fields_) {
        const auto key = [&](std::size_t at) {
            const bool is_number = !is_absent((*field)[at]);
            return std::tuple(
                is_number             ? 0
                : field->has_text(at) ? 1
                                      : 2,
                is_number ? (*field)[at] : 0,
                field->has_text(at) ? std::string_view(field->labels[field->codes[at] - 1]) : std::string_view());
        };
        if (key(row) != key(other)) return key(row) < key(other);
    }
    return false;
}

int Classes::of(std::size_t row) const {
    const auto is_earlier = [&](std::uint32_t example) { return is_before(example, row); };
    return static_cast<int>(std::ranges::partition_point(examples_, is_earlier) - examples_.begin());
}

bool Classes::has_a_value(int of_class) const {
    return of_class != uncovered() && std::ranges::any_of(fields_, [&](const Column* field) {
               return !is_absent((*field)[examples_[of_class]]) || field->has_text(examples_[of_class]);
           });
}

Column Classes::column(std::size_t field, std::span<const int> classes) const {
    const Column& from = *fields_[field];
    Column column = constant_column(from.name, absent);
    column.labels = from.labels;
    for (const int one : classes) {
        column.numbers.push_back(one == uncovered() ? absent : from[examples_[one]]);
        if (!from.codes.empty()) column.codes.push_back(one == uncovered() ? 0 : from.codes[examples_[one]]);
    }
    return column;
}

Amount sum_through(const Reserve::Steps& steps, Reserve::Step last) {
    Amount sum;
    for (int step = 0; step <= last; ++step) sum.add(steps[step]);
    return sum;
}

Amount in_place(const Reserve::Steps& steps) {
    Amount rock = sum_through(steps, Reserve::in_headings);
    rock.add(steps[Reserve::development_ore]);
    return rock;
}

Amount delivered(const Reserve::Steps& steps) { return sum_through(steps, Reserve::development_ore); }

Reserve reserve_of(const Ledger& ledger) {
    std::vector<const Column*> by;
    for (const std::string& name : ledger.problem.reporting().reserves_by)
        by.push_back(&ledger.site().model().table.column(name));
    const std::vector<Take> between = ledger.has_skins() ? skins_between_stopes(ledger) : std::vector<Take>();
    // Rounding can leave a design with a sliver of a row that its solid lacks.
    std::vector<Take> all = ledger.evaluation.takes;
    for (const std::vector<Take>* more : {&ledger.undiluted.takes, &between})
        all.insert(all.end(), more->begin(), more->end());
    if (const std::optional<TakenByHeadings>& taken = ledger.by_headings)
        for (const std::vector<Take>* more : {&taken->from_stopes, &taken->ore})
            all.insert(all.end(), more->begin(), more->end());

    Reserve reserve{Classes(by, all), {}};
    Counter counter(ledger, reserve.classes);
    counter.add_solids(ledger.evaluation.takes);
    counter.add_design(ledger.has_skins() ? ledger.undiluted.takes : ledger.evaluation.takes);
    counter.add_design(between);
    if (ledger.by_headings) counter.add_headings(*ledger.by_headings);
    reserve.lines = counter.lines();
    reserve.class_of_stope = main_classes(reserve, ledger.layout.stopes.size());
    for (const Reserve::Line& line : reserve.lines)
        for (int step = 0; step < Reserve::step_count; ++step) reserve.total[step].add(line.steps[step]);
    return reserve;
}

MainValues main_values(const Site& site, const Evaluation& evaluation, const Column& category) {
    const Classes classes({&category}, evaluation.takes);
    std::vector<std::map<int, double>> tonnes(evaluation.solids.size());
    for (const Take& take : evaluation.takes)
        if (!is_absent(category[take.row]) || category.has_text(take.row))
            tonnes[take.solid][classes.of(take.row)] += take.volume * site.rock.density(take.row);
    std::vector<int> main(tonnes.size(), classes.uncovered());
    std::vector<double> shares(tonnes.size());
    for (std::size_t n = 0; n < tonnes.size(); ++n) {
        for (const auto& [of_class, own] : tonnes[n]) {
            const double share = std::round(own / evaluation.solids[n].contents.tonnes * 1e6) / 1e6;
            if (share > shares[n]) std::tie(main[n], shares[n]) = std::pair(of_class, share);
        }
    }
    return {classes.column(0, main), shares};
}

double main_number(const Site& site, std::span<const Take> takes, const Column& category) {
    std::map<double, double> tonnes;
    for (const Take& take : takes)
        if (!is_absent(category[take.row])) tonnes[category[take.row]] += take.volume * site.rock.density(take.row);
    return tonnes.empty() ? 0
                          : std::ranges::max_element(tonnes, {}, [](const auto& each) { return each.second; })->first;
}

}  // namespace stopewright
