// One program for every processor: loops are compiled for each width of vector, and the widest is chosen as it runs.
#pragma once

namespace stopewright {

#if defined(__GNUC__) && defined(__x86_64__)
inline int widest_vector_bits() {
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
        return 512;
    return __builtin_cpu_supports("avx2") ? 256 : 128;
}

template <class Work>
[[gnu::target("avx512f,avx512vl,avx512dq,avx512bw"), gnu::flatten]] void with_avx512(const Work& work) {
    work();
}
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Work& work) {
    work();
}

// Runs `work`, with all that it calls inlined, compiled for vectors of so many bits.
template <class Work>
void with_vectors(int bits, const Work& work) {
    if (bits == 512) return with_avx512(work);
    if (bits == 256) return with_avx2(work);
    work();
}
#else
inline int widest_vector_bits() { return 128; }

template <class Work>
void with_vectors(int, const Work& work) {
    work();
}
#endif

template <class Work>
void with_widest_vectors(const Work& work) {
    with_vectors(widest_vector_bits(), work);
}

}  // namespace stopewright
