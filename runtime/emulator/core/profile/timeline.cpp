#include "timeline.hpp"
#include <algorithm>

namespace smi::emulator {

Cycle Timeline::bucketCycles(Cycle end) {
    Cycle cycles = 1;
    while (cycles * maxBuckets < end) cycles *= 2;
    return cycles;
}

const std::vector<Cycle> &Timeline::covering(Cycle end) {
    while (cyclesEach * maxBuckets < end) {
        std::vector<Cycle> merged((buckets.size() + 1) / 2);
        for (std::size_t i = 0; i < buckets.size(); i++) merged[i / 2] += buckets[i];
        buckets.swap(merged);
        cyclesEach *= 2;
    }
    buckets.resize(std::max<std::size_t>(buckets.size(), (end + cyclesEach - 1) / cyclesEach));
    return buckets;
}

void Timeline::add(Cycle from, Cycle to) {
    if (to > buckets.size() * cyclesEach) covering(to);
    while (from < to) {
        const Cycle stop = std::min(to, (from / cyclesEach + 1) * cyclesEach);
        buckets[from / cyclesEach] += stop - from;
        from = stop;
    }
}

} // namespace smi::emulator
