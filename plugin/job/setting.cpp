#include "plugin/job/setting.h"

#include <utility>

#include "core/base/text.h"

namespace stopewright {

const Setting& Setting::operator[](std::string_view name) const {
    static const Setting none;
    const auto found = std::ranges::find(items, name, &Setting::key);
    return found == items.end() ? none : *found;
}

double Setting::number() const { return to_number(text).value(); }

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
    const std::string plain = replaced(replaced(std::string(dotted_path), "[", "."), "]", "");
    const std::vector<std::string_view> steps = split(plain, '.');
    if (steps.size() > 10)
        throw InputError("{}: no key lies so deep; write it as, for instance, solver.gap", value.place);
    Setting *at = this, *parent = this;
    for (const std::string_view step : steps) {
        // An item of a list goes by its index, or by the field or name that it has.
        const auto is_meant = [&](const Setting& item) {
            if (at->kind != Kind::list) return same_letters(item.key, step);
            return std::to_string(&item - at->items.data()) == step || same_letters(item["field"].text, step) ||
                   same_letters(item["name"].text, step);
        };
        auto found = std::ranges::find_if(at->items, is_meant);
        if (step.empty() || (found == at->items.end() && at->kind != Kind::map && at->kind != Kind::missing))
            throw InputError("{}: there is no \"{}\" in {}; items of a list count from 0", value.place, step,
                             dotted_path);
        if (found == at->items.end()) {
            at->kind = Kind::map;
            found = at->items.insert(found, {Kind::missing, std::string(step), "", value.place, "", false, {}});
        }
        parent = std::exchange(at, &*found);
    }
    if (!value) {
        parent->items.erase(parent->items.begin() + (at - parent->items.data()));
        return;
    }
    value.key = at->key;
    *at = std::move(value);
}

}  // namespace stopewright
