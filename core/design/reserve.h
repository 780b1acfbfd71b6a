// From the rock in the stopes to the metal that is recovered, by class.
#pragma once

#include "core/foundation/evaluation/evaluation.h"

namespace stopewright {

struct Ledger;

// Some rock. It adds up.
struct Amount {
    double volume = 0, tonnes = 0;
    std::vector<double> graded{};  // tonnes x grade, for each of the ledger's fields; empty for barren rock

    void add(const Amount& other, double times = 1);
    double graded_in(std::size_t field) const { return field < graded.size() ? graded[field] : 0; }
    double grade(std::size_t field) const { return std::abs(tonnes) > 1e-9 ? graded_in(field) / tonnes + 0.0 : absent; }
};

Amount amount_of(const Site& site, std::span<const Column* const> fields, std::size_t row, double volume);

// The combinations of some fields' values that some rows have, numbered in order: numbers, then texts, then absent.
// The last class is that of space that no row covers.
class Classes {
public:
    Classes() = default;
    Classes(std::vector<const Column*> fields, std::span<const Take> takes);

    const std::vector<const Column*>& fields() const { return fields_; }
    int uncovered() const { return static_cast<int>(examples_.size()); }
    int of(std::size_t row) const;         // which must be among the takes'
    bool has_a_value(int of_class) const;  // in any of the fields
    Column column(std::size_t field, std::span<const int> classes) const;

private:
    bool is_before(std::size_t row, std::size_t other) const;

    std::vector<const Column*> fields_;
    Rows examples_;
};

struct Reserve {
    // Each is added to those before it. Fill has no class, and flat dilution takes that of the rock it comes with.
    enum Step {
        ore,
        planned_waste,
        skins,
        uncovered,
        in_headings,  // negative, like the mining loss
        backfill,
        flat_dilution,
        mining_loss,
        development_ore,
        step_count
    };
    static constexpr int of_headings = -1;  // in place of a stope, in a line of development ore
    using Steps = std::array<Amount, step_count>;

    struct Line {
        int stope = 0, of_class = 0;
        Steps steps{};
    };

    Classes classes;
    std::vector<Line> lines;  // by stope, and then by class; development ore comes last
    Steps total{};
    std::vector<int> class_of_stope{};  // that of the most of its tonnes
};

Amount sum_through(const Reserve::Steps& steps, Reserve::Step last);
Amount in_place(const Reserve::Steps& steps);   // the rock as it stands, each tonne once
Amount delivered(const Reserve::Steps& steps);  // to the mill
Reserve reserve_of(const Ledger& ledger);

// For each solid, the value of a category that has the most tonnes, and its share of them.
struct MainValues {
    Column values;
    std::vector<double> shares;
};
MainValues main_values(const Site& site, const Evaluation& evaluation, const Column& category);

// The same for all the takes together, of a category without text; 0 if none has a value.
double main_number(const Site& site, std::span<const Take> takes, const Column& category);

}  // namespace stopewright
