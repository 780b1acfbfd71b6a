// stopewright._native, which the Python package wraps. Arrays cross as plain buffers, so that one build suits every
// release of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <future>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "plugin/console.h"
#include "python/outcome.h"

namespace py = pybind11;

namespace stopewright {
namespace {

template <class Item>
std::vector<Item> items_in(const py::buffer& bytes) {
    const py::buffer_info view = bytes.request();
    if (view.ndim != 1 || view.strides[0] != 1 || view.size % sizeof(Item) != 0)
        throw py::type_error("expected plain bytes");
    std::vector<Item> items(view.size / sizeof(Item));
    if (!items.empty()) std::memcpy(static_cast<void*>(items.data()), view.ptr, view.size);
    return items;
}

template <class Item>
py::bytearray bytes_of(const std::vector<Item>& items) {
    return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)};
}

// A file's text may not all be UTF-8.
py::str text_for_python(std::string_view text) {
    return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

// A name, numbers, and for a column of text its codes and labels, as a Column has them.
using RawColumn = std::tuple<std::string, py::buffer, py::buffer, std::vector<std::string>>;
using RawMesh = std::tuple<std::string, py::buffer, py::buffer>;

void give_table(Order& order, const std::string& key, std::size_t rows, const py::iterable& columns) {
    Table table{key, rows, {}, {}};
    for (const py::handle raw : columns) {
        auto [name, numbers, codes, labels] = raw.cast<RawColumn>();
        Column& column = table.columns.emplace_back(number_column(name, items_in<double>(numbers)));
        column.codes = items_in<std::uint32_t>(codes);
        column.labels = std::move(labels);
        const bool fits =
            std::ranges::all_of(column.codes, [&](std::uint32_t code) { return code <= column.labels.size(); });
        if (!fits || column.numbers.size() != rows || (!column.codes.empty() && column.codes.size() != rows))
            throw py::value_error("a column does not fit its table");
    }
    order.tables[key] = std::make_shared<Table>(std::move(table));
}

Drawing drawing_of(const std::string& name, const std::optional<std::vector<RawMesh>>& meshes) {
    if (!meshes) return {to_path(name)};
    std::vector<Wireframe> wireframes;
    for (const auto& [own_name, points, triangles] : *meshes) {
        const Mesh mesh{items_in<Vec3>(points), items_in<Triangle>(triangles)};
        for (const Vec3 point : mesh.points)
            if (!(length(point) < 1e9))  // written this way to catch NaN as well
                throw InputError("{}: {} has a point at {}, {}, {}; give its coordinates in the mine's grid", name,
                                 own_name, point.x, point.y, point.z);
        for (const Triangle& triangle : mesh.triangles)
            for (const int corner : triangle)
                if (corner < 0 || corner >= std::ssize(mesh.points))
                    throw InputError("{}: a triangle of {} uses point {}, and it has {}; number them from 0", name,
                                     own_name, corner, mesh.points.size());
        wireframes.push_back({own_name, mesh});
    }
    return {to_path(name), std::move(wireframes)};
}

Drawing drawing_of_results(const Outcome& outcome, const std::string& name) {
    Drawing results{.path = to_path(name), .design_file = outcome.design_file()};
    if (results.design_file == "")
        throw InputError("{}: this result holds no design; give that of run, plan or sequence on a model", name);
    return results;
}

// Python handles signals only on its main thread, so the work is done on another while this one looks out for them.
std::unique_ptr<Outcome> outcome_of(const Order& order, int threads) {
    std::atomic<bool> cancel = false;
    std::unique_ptr<Outcome> outcome;
    const std::shared_future<void> work = std::async(std::launch::async, [&] {
        within_threads(threads, [&] { outcome = std::make_unique<Outcome>(order, cancel); });
    });
    const auto is_done = [&] {
        const py::gil_scoped_release unlocked;
        if (cancel) work.wait();
        return work.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    };
    while (!is_done()) cancel = PyErr_CheckSignals() != 0;
    if (cancel) throw py::error_already_set();
    work.get();
    return outcome;
}

py::tuple raw_table(const Outcome& outcome, const std::string& name) {
    Table table;
    {
        const py::gil_scoped_release unlocked;
        table = outcome.table(name);
    }
    py::list columns;
    std::vector<double> numbers(table.rows);
    for (const Column& column : table.columns) {
        for (std::size_t row = 0; row < table.rows; ++row) numbers[row] = column[row];
        py::list labels;
        for (const std::string& label : column.labels) labels.append(text_for_python(label));
        columns.append(py::make_tuple(text_for_python(column.name), bytes_of(numbers), bytes_of(column.codes), labels));
    }
    return py::make_tuple(table.rows, columns);
}

// `kind` is stopes, undiluted, changed, removed, nested, headings or centre_lines, which have no triangles.
py::list raw_meshes(const Outcome& outcome, const std::string& kind) {
    py::list meshes;
    const auto add = [&](const std::string& name, const Mesh& mesh) {
        if (!mesh.points.empty())
            meshes.append(py::make_tuple(text_for_python(name), bytes_of(mesh.points), bytes_of(mesh.triangles)));
    };
    if (const Changes* changes = outcome.changes(); changes != nullptr && (kind == "changed" || kind == "removed"))
        for (const Wireframe& solid : (kind == "changed" ? solids_to_load : solids_to_remove)(*changes).solids)
            add(solid.name, solid.mesh);
    if (const StrategyReport* strategy = outcome.strategy(); strategy != nullptr && kind == "nested")
        for (const Wireframe& solid : strategy->nested.solids) add(solid.name, solid.mesh);
    const Design* design = outcome.design();
    if (design == nullptr) return meshes;
    for (const Stope& stope : design->stopes) {
        if (kind == "stopes") add(stope.name, coordinates(stope.solid));
        if (kind == "undiluted") add(stope.name, coordinates(stope.undiluted));
    }
    if (!design->development) return meshes;
    for (const Heading& heading : design->development->headings) {
        if (kind == "headings") add(heading.name, coordinates(heading.solid));
        if (kind == "centre_lines") add(heading.name, coordinates(WorldMesh{heading.points, {}}));
    }
    return meshes;
}

void raise_as_python(const std::exception_ptr& fault) try {
    if (fault) std::rethrow_exception(fault);
} catch (const BadInput& error) {
    PyErr_SetObject(py::module_::import("stopewright._errors").attr("InputError").ptr(),
                    text_for_python(error.what()).ptr());
} catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, out_of_memory);
}

}  // namespace
}  // namespace stopewright

PYBIND11_MODULE(_native, module) {
    using namespace stopewright;
    static_assert(sizeof(Vec3) == 3 * sizeof(double) && sizeof(Triangle) == 3 * sizeof(std::int32_t));
    module.attr("version") = STOPEWRIGHT_VERSION;
    py::register_local_exception_translator(
        [](std::exception_ptr fault) { raise_as_python(std::exchange(fault, {})); });

    py::class_<Drawing>(module, "Drawing").def(py::init(&drawing_of));
    py::class_<Order>(module, "Order")
        .def(py::init([](const std::string& command, const std::string& job, const std::optional<std::string>& text) {
            return Order{command, to_path(job), text, {}, {}, {}, {}};
        }))
        .def_readwrite("overrides", &Order::overrides)
        .def_readwrite("solids", &Order::solids)
        .def_readwrite("against", &Order::against)
        .def_readwrite("earlier", &Order::from)
        .def_readwrite("skips_open", &Order::skips_open)
        .def("give_table", &give_table)
        .def("carry_out", &outcome_of);
    py::class_<Outcome>(module, "Outcome")
        .def("summary", &Outcome::summary)
        .def("verdict", &Outcome::verdict)
        .def("table_names", &Outcome::table_names)
        .def("table", &raw_table)
        .def("meshes", &raw_meshes)
        .def("as_drawing", &drawing_of_results)
        .def(
            "write", [](const Outcome& outcome, const std::string& folder) { return outcome.write(to_path(folder)); },
            py::call_guard<py::gil_scoped_release>());
}
