#pragma once

#include <atomic>
#include <memory>

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// Makes each tube when it is first needed, and keeps it for the later stages while memory allows. Different threads may
// ask for different tubes at once.
class TubeStore {
public:
    TubeStore(const Site& site, const SliceRules& rules, std::span<const TubePlace> places)
        : site_(site), rules_(rules), places_(places), kept_(places.size()) {}

    std::shared_ptr<const Tube> get(std::size_t place) {
        constexpr std::size_t most_bytes = 400'000'000;
        if (kept_[place]) return kept_[place];
        auto tube = std::make_shared<const Tube>(site_, rules_, places_[place]);
        if ((bytes_made_ += tube->bytes()) < most_bytes) kept_[place] = tube;
        return tube;
    }

    // The same, but the tube is kept whatever it takes.
    const Tube& hold(std::size_t place) { return *(kept_[place] = get(place)); }

    void clear() { std::ranges::fill(kept_, nullptr); }

private:
    const Site& site_;
    const SliceRules& rules_;
    std::span<const TubePlace> places_;
    std::vector<std::shared_ptr<const Tube>> kept_;
    std::atomic<std::size_t> bytes_made_ = 0;
};

}  // namespace stopewright::slices
