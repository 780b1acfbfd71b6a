#pragma once

#include <cstddef>
#include <vector>

namespace stopewright {

// Asks the system to back this memory with huge pages, where it has them.
void prefer_huge_pages(void* start, std::size_t bytes);

// Filling a large model's columns 4 kB at a time costs as much in page faults as parsing them does.
template <class T>
void reserve_large(std::vector<T>& items, std::size_t count) {
    if (count <= items.capacity()) return;
    items.reserve(count);
    prefer_huge_pages(items.data(), count * sizeof(T));
}

}  // namespace stopewright
