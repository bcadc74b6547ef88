// One loaded image: its kernels in the emulator, joined to its cables.
#pragma once

#include "cables/network.hpp"
#include "checks/cross_check.hpp"
#include "core/engine/machine.hpp"
#include "image.hpp"
#include "io_files.hpp"

#include <functional>
#include <memory>

namespace smi::driver {

/// A kernel that the host can start.
struct Signature {
    std::string name;
    emulator::Span<SmiParameterInfo> parameters;
    SmiRangeInfo range;
};

/// What hangs on the end of a launch.
struct Demand {
    struct Follower {
        std::string kernel;
        bool sharesQueue;
    };
    bool isAwaited = false;          ///< by the host, directly or through later commands
    std::vector<Follower> followers; ///< the kernels that cannot start sooner
};

struct Launch {
    std::string kernel;
    std::vector<emulator::Argument> arguments;
    emulator::Range range;
    std::function<void()> started;
    std::function<void()> returned;
    std::function<Demand()> demand;
};

/// After construction, only `kernels` and `holds` may be used outside the emulation's thread.
class Fpga {
public:
    /// Throws std::runtime_error.
    Fpga(const Image &image, const std::string &meetingName, int rank, unsigned device);

    const std::vector<Signature> &kernels() const { return kernels_; }
    bool holds(const Image &image, unsigned device) const;

    int rank() const { return rankNumber_; }
    int ranks() const { return image_.cabling.ranks; }
    bool hasTopology() const { return image_.hasTopology(); }

    /// An image of a cluster is one FPGA on whichever devices hold it. Any other is one on each.
    bool isAlone() const { return ranks() == 1; }
    bool competesWith(const Fpga &other) const;

    Network &network() { return network_; }
    IoFiles &ioFiles() { return ioFiles_; }
    emulator::Rank &hardware() const { return *rank_; }
    const std::list<std::pair<emulator::Kernel *, Launch>> &running() const { return running_; }

    bool isOn() const { return isOn_; }

    /// Null while it is off.
    CrossCheck *crossCheck() { return crossCheck_.get(); }

    /// Starts the autorun kernels, with every channel empty.
    void powerOn(emulator::Machine &machine);

    /// Stops the autorun kernels and forgets everything, unless a launch is unfinished.
    void powerOffIfIdle();

    /// A kernel is one piece of hardware, so its launches take turns.
    void submit(Launch launch) { waiting_.push_back(std::move(launch)); }

    /// Ends the launches whose kernels have returned, and starts those whose kernels are free. True if any.
    bool advanceLaunches();

    /// Moves packets between the io channels and their cables or files. True if any moved.
    bool movePackets();

    /// Why a kernel may wait for this channel in vain; empty unless it is an io channel with no cable.
    std::string describeDeadEnd(const emulator::Channel &channel) const;

    /// Whether any of the user's kernels may have run since the last call. The transport does not count: with
    /// tables that do not suit the cables, it passes a packet round for ever.
    bool haveKernelsMoved();

private:
    struct Port {
        Cable *cable;
        emulator::Channel *input;
        emulator::Channel *output;
    };

    bool hasCable(const emulator::Channel &channel) const;
    void openIoFiles();
    void checkRank(const Launch &launch) const;

    std::string library_;
    Image image_;
    int rankNumber_;
    unsigned device_;
    emulator::Program program_;
    std::vector<Signature> kernels_;
    Network network_;

    emulator::Machine *machine_ = nullptr;
    emulator::Rank *rank_ = nullptr;
    std::unique_ptr<CrossCheck> crossCheck_;
    bool isOn_ = false;
    std::vector<Port> ports_;
    std::vector<char> packet_;
    IoFiles ioFiles_;
    std::list<Launch> waiting_;
    std::list<std::pair<emulator::Kernel *, Launch>> running_;
    emulator::Cycle sumOfLastMoves_ = 0;
};

} // namespace smi::driver
