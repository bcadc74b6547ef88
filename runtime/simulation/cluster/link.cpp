#include <smi/link.hpp>

namespace smi::simulation {

Link::Link(const Cycle &now, std::size_t slack, Cycle latency, Cycle interval)
    : now(now), latency(latency), interval(interval),
      capacity(slack + (interval ? 2 * latency / interval : 0)) {}

bool Link::accepts() const {
    while (!freedPlaces.empty() && freedPlaces.front() <= now) freedPlaces.pop_front();
    return now >= nextPut && words.size() + freedPlaces.size() < capacity;
}

void Link::put(const Word &word) {
    words.push_back({word, now + latency});
    wordsPut++;
    nextPut = now + interval;
    busyUntil = now + latency + interval;
}

bool Link::offers() const { return !words.empty() && words.front().arrival <= now; }

Word Link::take() {
    const Word word = front();
    words.pop_front();
    freedPlaces.push_back(now + latency);
    busyUntil = now + latency + interval;
    return word;
}

} // namespace smi::simulation
