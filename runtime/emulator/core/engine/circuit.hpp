// A rank's transport as hardware, in place of its kernels. It is clocked after the user's kernels have run.
//
// The FIFOs are inside the hardware, so the channel at each of its streams only hands a word over, and adds
// neither a cycle nor a slot. Like a polling kernel, the hardware sleeps once its state repeats.
#pragma once
#include "channel.hpp"
#include "device/hardware.hpp"
#include "repetition.hpp"

namespace smi::emulator {

class Circuit {
public:
    // Before the rank's cables are connected. Throws std::runtime_error.
    Circuit(Rank &rank, const std::string &library, const Hardware::Setup &setup);

    void endCycle(Cycle now);
    // The first cycle that it must see, even if no kernel runs in it.
    Cycle nextEvent(Cycle now) const;
    // See Hardware::finish.
    int finish() { return hardware->finish(); }

private:
    struct Port : Hardware::Stream {
        Channel &end;
        // Of an input: its channel still holds a word that has entered, which stops the writer while the FIFO
        // is full. Of an output: its channel has been given the word on offer.
        bool isShared = false;

        // The first cycle in which a word can pass the pins, unless the hardware changes.
        Cycle movesAt() const;
        void prepareEdge(bool moves, Cycle now);
        void followEdge(Cycle now);
    };

    void watchForRepetition(Cycle now);

    Rank &rank;
    std::unique_ptr<Hardware> hardware;
    std::vector<Port> ports;
    Cycle quietCycles = 0;
    Cycle snapshotAt = 0; // in quiet cycles
    Cycle asleepSince = never;
    Snapshot snapshot;
};

} // namespace smi::emulator
