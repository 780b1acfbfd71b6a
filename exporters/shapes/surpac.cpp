#include <fmt/chrono.h>

#include <utility>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/topology.h"
#include "exporters/names.h"
#include "exporters/output_file.h"
#include "exporters/shapes/wireframes.h"
#include "importers/text/encoding.h"

namespace stopewright {
namespace {

constexpr int most_strings = 32000;
constexpr std::string_view end_record = "0, 0.000, 0.000, 0.000, END\r\n";

class StringFile {
public:
    explicit StringFile(const Path& path) : file_(path) {
        file_.print("{},{:%d-%b-%y},Stopewright,\r\n0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000\r\n",
                    plain_name(to_text(path.stem()), 32), fmt::gmtime(std::time(nullptr)));
    }

    // Returns the record number of the first point; the break after the last takes a number too.
    std::size_t add(int number, std::span<const Vec3> points, const std::string& description) {
        for (const Vec3& p : points)
            file_.print("{}, {:.6f}, {:.6f}, {:.6f}, {}\r\n", number, p.y, p.x, p.z, description);
        file_.write("0, 0.000, 0.000, 0.000,\r\n");
        return std::exchange(next_record_, next_record_ + points.size() + 1);
    }

    void close() {
        file_.write(end_record);
        file_.close();
    }

private:
    OutputFile file_;
    std::size_t next_record_ = 1;
};

// `first_row` is the row of `attributes` that the first of these wireframes has.
void write_one_dtm(const Path& dtm, std::span<const Wireframe> wireframes, std::span<const std::string> names,
                   const Table& attributes, std::size_t first_row) {
    const Path str = Path(dtm).replace_extension(".str");
    StringFile points(str);
    OutputFile file(dtm);
    file.print("{},\r\n{}", to_windows_1252(to_text(str.filename())), end_record);
    // D fields are known only by their places. A heading's VALUE would be a grade of that name, and move its PERIOD.
    const char* described = attributes.source == "headings" ? "TONNES PERIOD" : "STOPE TONNES VALUE ORDER PERIOD";
    const bool keeps_numbers = std::ranges::all_of(
        wireframes, [](const Wireframe& each) { return each.number > 0 && each.number <= most_strings; });
    for (int n = 0; n < std::ssize(wireframes); ++n) {
        const int object = keeps_numbers ? wireframes[n].number : n + 1;
        std::string description = names[n];
        for (const std::string_view field : words(described))
            if (const Column* column = attributes.find(field)) description += "," + column->text(first_row + n);
        file.print("OBJECT, {},\r\n", object);
        int trisolation = 0;
        for (Mesh& shell : shells(wireframes[n].mesh)) {
            const bool is_closed = open_edge_count(shell) == 0;
            if (is_closed) shell.turn_inside_out();  // Surpac's solids run clockwise
            const std::size_t first = points.add(object, shell.points, description);
            // Self-crossing is not checked here, so Surpac is left to validate.
            file.print("TRISOLATION, {}, neighbours=yes,validated=false,{}\r\n", ++trisolation,
                       is_closed ? "closed=yes,direction=solid" : "closed=no");
            const std::vector<Triangle> across = neighbours(shell);
            for (std::size_t t = 0; t < across.size(); ++t) {
                const Triangle& v = shell.triangles[t];
                file.print("{}, {}, {}, {}, {}, {}, {},\r\n", t + 1, first + v[0], first + v[1], first + v[2],
                           across[t][0] + 1, across[t][1] + 1, across[t][2] + 1);
            }
        }
    }
    file.write("END\r\n");
    file.close();
    points.close();
}

}  // namespace

void write_surpac_strings(const Path& path, std::span<const Polyline> strings) {
    StringFile file(path);
    for (const Polyline& string : strings)
        file.add((std::max(1, string.number) - 1) % most_strings + 1, string.points,
                 string.name.empty() ? "" : plain_name(string.name, 40));
    file.close();
}

std::vector<std::string> surpac_dtm_names(const std::string& stem, std::size_t wireframes) {
    std::vector<std::string> names{stem + ".dtm"};
    while (names.size() * most_strings < wireframes) names.push_back(fmt::format("{}_{}.dtm", stem, names.size() + 1));
    return names;
}

Warnings write_surpac_dtm(const Path& dtm, std::span<const Wireframe> wireframes, const Table& attributes) {
    const std::vector<std::string> names = names_of(wireframes);
    const std::vector<std::string> files = surpac_dtm_names(to_text(dtm.stem()), wireframes.size());
    for (std::size_t part = 0; part < files.size(); ++part) {
        const std::size_t first = part * most_strings;
        const std::size_t count = std::min<std::size_t>(most_strings, wireframes.size() - first);
        write_one_dtm(part == 0 ? dtm : dtm.parent_path() / to_path(files[part]), wireframes.subspan(first, count),
                      std::span(names).subspan(first, count), attributes, first);
    }
    if (files.size() == 1) return {};
    return {fmt::format("Surpac holds at most {} objects in a file, so the {} solids are shared among {}",
                        grouped(most_strings), grouped(wireframes.size()), joined(files))};
}

}  // namespace stopewright
