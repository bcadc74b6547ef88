// A topology's cores under Verilator, with C++ kernels on their streams. `smi simulate` builds programs that
// use it.
#pragma once
#include <functional>
#include <hls_stream.h>
#include <map>
#include <memory>
#include <smi/core.h>
#include <typeindex>
#include <vector>

namespace smi {
namespace simulation {

struct CableEnd {
    int rank;
    int cable;
};

struct Setup {
    std::vector<std::string> programs; // by rank
    std::vector<std::pair<CableEnd, CableEnd>> cables;
    std::string routes;
    Cycle cableLatency;
    Cycle packetInterval;
    bool stalls;
    std::uint64_t seed;
    Cycle maxCycles;
};

// Generated for the topology.
Setup setup();

class Machine;

} // namespace simulation

// Every core is loaded and started. What goes wrong prints a message, and ends the process with status 3.
class SMI_SIMULATION_API Cluster {
public:
    // Becomes whichever hls::stream a kernel's parameter is.
    struct Stream {
        template <class T> operator hls::stream<T> &() const { return cluster.stream<T>(rank, name); }

        Cluster &cluster;
        int rank;
        std::string name;
    };

    Cluster() : Cluster(simulation::setup()) {}
    explicit Cluster(const simulation::Setup &setup);
    ~Cluster();

    int size() const;
    const std::string &program(int rank) const;

    // The kernel's end of a core's stream, such as "s_axis_push0_in".
    Stream stream(int rank, const std::string &name) { return {*this, rank, name}; }

    template <class T> hls::stream<T> &stream(int rank, const std::string &name) {
        simulation::Link &joined = link(rank, name, simulation::Signals<T>::bytes);
        std::shared_ptr<void> &made = streams[{&joined, typeid(T)}];
        if (!made) made = std::make_shared<hls::stream<T>>(name, joined);
        return *static_cast<hls::stream<T> *>(made.get());
    }

    // The kernel begins in the next `run`, which waits for it to return.
    void launch(int rank, const std::string &name, std::function<void()> kernel);

    // For a kernel that need not return.
    void launch_endless(int rank, const std::string &name, std::function<void()> kernel);

    // Gives the cycles until the last kernel returned. It may be called again, with further kernels.
    std::uint64_t run();

    // For the functions of <smi/core.h>.
    const SMI_Core *registers(int rank);

private:
    simulation::Link &link(int rank, const std::string &name, std::size_t bytes);

    std::unique_ptr<simulation::Machine> machine;
    std::map<std::pair<simulation::Link *, std::type_index>, std::shared_ptr<void>> streams;
};

} // namespace smi
