// A Verilated core, with its pins where code that knows no program can reach them.
#pragma once
#include <cstdint>
#include <memory>
#include <string>
#include <vector>
#include <verilated.h>

namespace smi::simulation {

enum class Role { cable, open, in, out };

struct StreamPins {
    std::string name;
    Role role;
    int number; // of the cable or the port
    int side;   // of the port's registers
    std::size_t bytes;
    void *data;
    std::uint8_t *valid;
    std::uint8_t *ready;
    std::uint8_t *id = nullptr;
    std::uint8_t *last = nullptr;

    bool leavesCore() const { return name[0] == 'm'; }
};

class CoreModel {
public:
    virtual ~CoreModel() = default;

    // Lets the outputs follow the inputs, with the clock low.
    virtual void settle() = 0;
    virtual void risingEdge() = 0;

    // These clock the core through `tick`.
    template <class Tick> void reset(Tick tick) {
        *pins.reset_n = *pins.awvalid = *pins.wvalid = *pins.arvalid = 0;
        *pins.bready = *pins.rready = 1;
        *pins.wstrb = 0xF;
        tick();
        tick();
        *pins.reset_n = 1;
    }

    // An idle core takes an address and its data at once.
    template <class Tick> void write(std::uint32_t offset, std::uint32_t value, Tick tick) {
        *pins.awaddr = offset & ADDRESS_MASK;
        *pins.wdata = value;
        request({pins.awvalid, pins.wvalid}, pins.bvalid, tick);
    }

    template <class Tick> std::uint32_t read(std::uint32_t offset, Tick tick) {
        *pins.araddr = offset & ADDRESS_MASK;
        request({pins.arvalid}, pins.rvalid, tick);
        return *pins.rdata;
    }

    std::vector<StreamPins> streams;

protected:
    struct {
        std::uint16_t *awaddr, *araddr;
        std::uint32_t *wdata, *rdata;
        std::uint8_t *reset_n, *awvalid, *wvalid, *wstrb, *bvalid, *bready, *arvalid, *rvalid, *rready;
    } pins{};

private:
    static constexpr std::uint32_t ADDRESS_MASK = 0x3FFF;

    template <class Tick>
    static void request(std::initializer_list<std::uint8_t *> valids, const std::uint8_t *answered,
                        Tick tick) {
        for (std::uint8_t *valid : valids) *valid = 1;
        tick();
        for (std::uint8_t *valid : valids) *valid = 0;
        while (!*answered) tick();
        tick();
    }
};

template <class Verilated> class CoreModelOf : public CoreModel {
public:
    explicit CoreModelOf(VerilatedContext &context) : core(&context) {
        pins = {&core.s_axi_control_awaddr,
                &core.s_axi_control_araddr,
                &core.s_axi_control_wdata,
                &core.s_axi_control_rdata,
                &core.ap_rst_n,
                &core.s_axi_control_awvalid,
                &core.s_axi_control_wvalid,
                &core.s_axi_control_wstrb,
                &core.s_axi_control_bvalid,
                &core.s_axi_control_bready,
                &core.s_axi_control_arvalid,
                &core.s_axi_control_rvalid,
                &core.s_axi_control_rready};
    }

    void settle() override { clockTo(0); }
    void risingEdge() override { clockTo(1); }

    Verilated core;

private:
    void clockTo(std::uint8_t level) {
        core.ap_clk = level;
        core.eval();
    }
};

// Generated for the topology's programs.
std::unique_ptr<CoreModel> makeCore(const std::string &program, VerilatedContext &context);

} // namespace smi::simulation
