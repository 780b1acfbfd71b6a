#include "plugin/job/setting.h"

#include <utility>

#include "core/foundation/base/text.h"

namespace stopewright {

namespace {

std::vector<std::string> steps_of(std::string_view dotted_path) {
    const std::string plain = replaced(replaced(std::string(dotted_path), "[", "."), "]", "");
    const std::vector<std::string_view> steps = split(plain, '.');
    return {steps.begin(), steps.end()};
}

// An item of a list goes by its index, or by the field or name that it has.
template <class Parent>
auto find_step(Parent& parent, const std::string& step) {
    return std::ranges::find_if(parent.items, [&](const Setting& item) {
        if (parent.kind != Setting::Kind::list) return same_letters(item.key, step);
        return std::to_string(&item - parent.items.data()) == step || same_letters(item["field"].text, step) ||
               same_letters(item["name"].text, step);
    });
}

}  // namespace

const Setting& Setting::at(std::string_view dotted_path) const {
    const Setting* here = this;
    for (const std::string& step : steps_of(dotted_path)) {
        const auto found = find_step(*here, step);
        if (found == here->items.end()) return (*this)["."];  // no key is called that
        here = &*found;
    }
    return *here;
}

const Setting& Setting::operator[](std::string_view name) const {
    static const Setting none;
    const auto found = std::ranges::find(items, name, &Setting::key);
    return found == items.end() ? none : *found;
}

double Setting::number() const { return to_number(text).value(); }

std::optional<std::chrono::sys_days> Setting::maybe_date() const {
    if (*this && !to_date(text)) fail("this is not a date; write it as 2027-03-31");
    return to_date(text);
}

std::vector<double> Setting::numbers() const {
    std::vector<double> all;
    for (const Setting& item : items) all.push_back(item.number());
    return all;
}

std::vector<std::string> Setting::texts() const {
    std::vector<std::string> all;
    for (const Setting& item : items) all.push_back(item.text);
    return all;
}

const Setting& Setting::need(std::string_view name, std::string_view by) const {
    if (!(*this)[name]) fail("{} is missing, and {} needs it", name, by);
    return (*this)[name];
}

void Setting::put(std::string_view dotted_path, Setting value) {
    const std::vector<std::string> steps = steps_of(dotted_path);
    if (steps.size() > 10)
        throw InputError("{}: no key lies so deep; write it as, for instance, solver.gap", value.place);
    Setting *at = this, *parent = this;
    for (const std::string& step : steps) {
        auto found = find_step(*at, step);
        if (step.empty() || (found == at->items.end() && at->kind != Kind::map && at->kind != Kind::missing))
            throw InputError("{}: there is no \"{}\" in {}; items of a list count from 0", value.place, step,
                             dotted_path);
        if (found == at->items.end()) {
            at->kind = Kind::map;
            at->is_removed = false;
            found = at->items.insert(found, {Kind::missing, std::string(step), "", value.place, "", false, {}});
            found->is_removed = !value && &step == &steps.back();
        }
        parent = std::exchange(at, &*found);
    }
    if (!value && at->is_removed) return;
    if (!value) {
        parent->items.erase(parent->items.begin() + (at - parent->items.data()));
        return;
    }
    value.key = at->key;
    *at = std::move(value);
}

}  // namespace stopewright
