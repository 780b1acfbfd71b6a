// A folder of its own for a test, and the program run on files in it.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/foundation/geometry/grid.h"
#include "core/foundation/geometry/vec3.h"

namespace stopewright::test {

// Values of a JSON text, by pointers such as "/grades/CU".
struct JsonText {
    std::string source;

    double number(const std::string& pointer) const;
    std::string text(const std::string& pointer) const;  // a string as it is, anything else as JSON
};

struct Outcome {
    int status = 0;
    std::string out, errors;
};

class Scratch : public testing::Test {
protected:
    Scratch();
    ~Scratch() override;

    std::filesystem::path path(const std::string& name) const;
    void write(const std::string& name, const std::string& bytes) const;
    std::string read(const std::string& name) const;
    std::vector<double> column(const std::string& csv, const std::string& name) const;

    // Runs the program in this folder.
    static Outcome run(const std::vector<std::string>& arguments);

    // Runs `command job.yaml -o out` with these --set changes, expects success, and returns summary.json.
    JsonText solve(const std::vector<std::string>& changes = {}, const std::string& command = "run") const;

    // Expects exit status 2 and a message with each of `mentions`.
    static void expect_refusal(const std::vector<std::string>& arguments, const std::vector<std::string>& mentions);

    // model.csv: a regular Datamine model of density 1 with a field V, and more if `more` has names for them.
    using Field = std::function<double(Cell)>;
    void write_model(Cell shape, Vec3 cell, const Field& value,
                     const std::vector<std::pair<std::string, Field>>& more = {}, Vec3 origin = {}) const;

    // job.yaml for that model, in which V is the value of a tonne. `stopes` is the inside of a YAML flow map.
    void write_job(Vec3 cell, const std::string& stopes) const;

private:
    std::filesystem::path folder_, before_;
};

// Real data that stands beside the project; empty if it is not there.
std::string shared_file(const std::string& name);
std::string sample_job(const std::string& name);

}  // namespace stopewright::test
