// What the stand-in for hls::stream needs of the simulation.
#pragma once
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>

#define SMI_SIMULATION_API __attribute__((visibility("default")))

namespace smi::simulation {

using Cycle = std::uint64_t;

// What an AXI4-Stream moves in one cycle.
struct Word {
    std::array<unsigned char, 64> data{};
    std::uint8_t id = 0;
    bool last = false;
};

// One direction of a cable, or with no latency the stream between a kernel and its core. It holds a round
// trip's words and `slack` more, and then pushes back. The sender hears of a freed place as late as a word
// arrives.
class SMI_SIMULATION_API Link {
public:
    Link(const Cycle &now, std::size_t slack, Cycle latency = 0, Cycle interval = 0);

    bool accepts() const;
    void put(const Word &word);
    bool offers() const;
    const Word &front() const { return words.front().word; }
    Word take();
    std::size_t size() const { return words.size(); }

    std::uint64_t wordsPut = 0;
    // When the last word or freed place arrives.
    Cycle busyUntil = 0;

private:
    struct Travelling {
        Word word;
        Cycle arrival;
    };

    const Cycle &now;
    const Cycle latency;
    const Cycle interval;
    const std::size_t capacity;
    Cycle nextPut = 0;
    std::deque<Travelling> words;
    mutable std::deque<Cycle> freedPlaces;
};

// As a parameter with the default `{}`, it is the line of the call.
struct Site {
    Site(const char *file = __builtin_FILE(), int line = __builtin_LINE()) : file(file), line(line) {}
    const char *file;
    int line;
};

// While one lives, the kernel's waits are put down to its site, and not to the header that calls the stream.
class SMI_SIMULATION_API Within {
public:
    explicit Within(const Site &site);
    Within(const Within &) = delete;
    ~Within();
};

struct Wait {
    const Link *link; // null for a stream between two kernels
    const std::string *stream;
    bool isRead;
    bool blocks; // or only looks
    Site site;
};

// Suspends the calling kernel for a cycle.
SMI_SIMULATION_API void pause(Wait wait);

// Says that a word has moved between two kernels, so that the cluster is not stuck.
SMI_SIMULATION_API void noteProgress();

} // namespace smi::simulation
