// How a transport that runs as Verilog shows itself. Its library implements this, and the core clocks it.
#pragma once
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace smi::emulator {

class Hardware {
public:
    // The pins of one channel's end. A word moves at a clock edge if `valid` and `ready` are both set.
    struct Stream {
        const char *channel;
        bool isInput;
        std::size_t bytes;
        void *data;
        std::uint8_t *valid;
        std::uint8_t *ready;
    };

    struct Setup {
        int rank;
        int jobSize;
        std::uint64_t seed;              // of what registers and RAMs hold before the reset
        std::vector<std::string> tables; // by `table_select`
        std::string waveformPath;        // or empty
    };

    virtual ~Hardware() = default;
    virtual std::vector<Stream> streams() = 0;
    // The rising edge that ends a cycle.
    virtual void clock(std::uint64_t cycle) = 0;
    // Every register, RAM and pin.
    virtual std::string_view state() const = 0;
    // Finishes the waveform. Gives the system's error number if it could not be written, or else 0.
    virtual int finish() = 0;
};

} // namespace smi::emulator

// Gives one rank's transport just after its reset, with its tables loaded.
extern "C" __attribute__((visibility("default"))) smi::emulator::Hardware *
smi_emulator_make_hardware(const smi::emulator::Hardware::Setup &setup);
