// One rank's VCD file, in which cycle n begins at n nanoseconds.
#pragma once
#include <cstdint>
#include <string>

#ifndef SMI_WAVEFORM

namespace smi::emulator {

// Tracing doubles the time to build a model, so most are built without.
struct Waveform {
    template <class Model> void open(Model &, const std::string &) {}
    void record(std::uint64_t, bool) {}
    int close() { return 0; }
};

} // namespace smi::emulator

#else
#include <cerrno>
#include <cstdio>
#include <verilated_vcd_c.h>

namespace smi::emulator {

class Waveform {
public:
    template <class Model> void open(Model &model, const std::string &path) {
        constexpr int everyLevel = 99;
        model.trace(&trace, everyLevel);
        trace.open(path.c_str());
        model.eval();
        record(0, true);
    }

    void record(std::uint64_t cycle, bool isClockHigh) {
        if (trace.isOpen())
            trace.dump(cycle * picosecondsInCycle + (isClockHigh ? 0 : picosecondsInCycle / 2));
    }

    int close() {
        trace.close();
        return file.error;
    }

private:
    static constexpr std::uint64_t picosecondsInCycle = 1000;

    // Verilator's own file would abort the process on a full disk.
    struct File : VerilatedVcdFile {
        bool open(const std::string &path) override {
            return check((stream = std::fopen(path.c_str(), "w")));
        }
        void close() override { check(std::fclose(stream) == 0); }
        ssize_t write(const char *text, ssize_t length) override {
            if (!error) check(std::fwrite(text, length, 1, stream) == 1);
            return length;
        }
        bool check(bool hasWorked) {
            if (!hasWorked && !error) error = errno;
            return hasWorked;
        }

        std::FILE *stream = nullptr;
        int error = 0;
    } file;
    VerilatedVcdC trace{&file};
};

} // namespace smi::emulator

#endif
