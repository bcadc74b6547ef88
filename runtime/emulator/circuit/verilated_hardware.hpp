// Drives the model that Verilator makes of a transport. templates/emulator/circuit.cpp.eta names its ports.
#pragma once
#include "hardware.hpp"
#include "waveform.hpp"

namespace smi::emulator {

// Each rank has its own, so that ranks may run on any thread.
struct NoisyContext : VerilatedContext {
    explicit NoisyContext(const Hardware::Setup &setup) {
        constexpr int noise = 2;
        threads(1);
        randReset(noise);
        // Verilator would take a seed of 0 from the system.
        randSeed(static_cast<int>((setup.seed * 256 + setup.rank) % 0x7fffffff + 1));
        traceEverOn(!setup.waveformPath.empty());
    }
};

template <class Model> class VerilatedHardware : public Hardware {
public:
    explicit VerilatedHardware(const Setup &setup) : context(setup), model(&context, "fpga") {}

    // The reset lasts while the tables are written, and one cycle more.
    void start(const Setup &setup) {
        for (const Stream &stream : streams()) *(stream.isInput ? stream.valid : stream.ready) = 0;
        model.reset = model.table_write = 1;
        for (std::size_t select = 0; select < setup.tables.size(); select++) {
            for (std::size_t address = 0; address < setup.tables[select].size(); address++) {
                model.table_select = select;
                model.table_address = address;
                model.table_data = setup.tables[select][address];
                clock(0);
            }
        }
        model.table_write = 0;
        clock(0);
        model.reset = 0;
        waveform.open(model, setup.waveformPath);
    }

    void clock(std::uint64_t cycle) override {
        model.clk = 0;
        model.eval();
        waveform.record(cycle, false);
        model.clk = 1;
        model.eval();
        waveform.record(cycle + 1, true);
    }

    std::string_view state() const override {
        return {reinterpret_cast<const char *>(model.rootp->vlSymsp), sizeof *model.rootp->vlSymsp};
    }

    int finish() override { return waveform.close(); }

private:
    NoisyContext context;

protected:
    Model model;

private:
    Waveform waveform;
};

} // namespace smi::emulator
