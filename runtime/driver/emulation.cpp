#include "emulation.hpp"

#include "device_memory.hpp"
#include "host_process.hpp"
#include "placement.hpp"
#include "watch.hpp"

#include <algorithm>
#include <cstdio>
#include <future>
#include <mutex>
#include <sched.h>
#include <sys/eventfd.h>

namespace smi::driver {
namespace {

/// Between two looks at the sockets and the host's requests.
constexpr emulator::Cycle SLICE = 2048;

/// The fault's text, in which an access just outside one of the kernel's buffers names that buffer.
std::string explain(emulator::Fault fault) {
    const emulator::Kernel &kernel = *fault.kernel;
    for (size_t i = 0; i < kernel.arguments.size() && fault.address; i++) {
        const emulator::Argument &argument = kernel.arguments[i];
        const auto offset =
            reinterpret_cast<intptr_t>(fault.address) - reinterpret_cast<intptr_t>(argument.memory);
        if (!argument.memory || !DeviceMemory::isGuarded(offset, argument.memoryBytes)) continue;
        fault.message = "the kernel reads or writes at byte " + std::to_string(offset) + " of the buffer " +
                        kernel.rank.program.parameters(kernel.info)[static_cast<int>(i)].name +
                        ", which has " + std::to_string(argument.memoryBytes) + " bytes";
        fault.cure = "check its subscripts, and the size that the host gives clCreateBuffer";
    }
    if (fault.site == emulator::noSite)
        fault.notes.push_back({&kernel, kernel.userSite(), "this is the last loop or call that it passed"});
    const std::string text = describe(fault);
    return text.substr(0, text.find_last_not_of('\n') + 1);
}

class Emulation {
public:
    explicit Emulation(const emulator::Settings &settings)
        : settings_(settings), alarm_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {}

    /// As in Intel's runtime, a device takes its first image at once, and any other for a launch.
    void add(Fpga &fpga) {
        post([this, &fpga] {
            const auto isRival = [&](const Board &board) { return board.fpga.competesWith(fpga); };
            if (std::none_of(boards_.begin(), boards_.end(), isRival)) fpga.powerOn(*machine_);
            boards_.push_back({fpga, Watch(fpga)});
        });
    }

    void submit(Fpga &fpga, Launch launch) {
        post([this, &fpga, launch = std::move(launch)] {
            for (Board &board : boards_)
                if (board.fpga.competesWith(fpga)) board.fpga.powerOffIfIdle();
            fpga.powerOn(*machine_);
            fpga.submit(launch);
        });
    }

    void wake() { eventfd_write(alarm_.number(), 1); }

    /// Returns when the other ranks can do without this process.
    void exit(int status) {
        if (getpid() != process_) return; // a child of fork() has no such thread
        hostActivity().isExiting = true;
        std::fflush(stdout); // the wait may be long, or end in a kill
        post([this, status] {
            for (Board &board : boards_) board.watch.beginExit(status);
        });
        stopped_.get_future().wait();
        isExitingThread = true;
    }

    [[noreturn]] void run() {
        try {
            machine_ = new emulator::Machine(settings_);
            while (step()) continue;
        } catch (const std::exception &failure) {
            fail(std::string("error: ") + failure.what());
        }
        for (Board &board : boards_) board.watch.leave(RankState::Gone);
        stopped_.set_value();
        // A host built with AddressSanitizer would report the end of a thread that has its own signal stack.
        while (true) pause();
    }

private:
    struct Board {
        Fpga &fpga;
        Watch watch;
    };

    /// Has the emulation's thread call a function.
    void post(std::function<void()> request) {
        const std::lock_guard<std::mutex> held(requestLock_);
        requests_.push_back(std::move(request));
        wake();
    }

    [[noreturn]] void fail(const std::string &message) {
        say(message);
        for (Board &board : boards_) board.watch.leave(RankState::Failed);
        endProcess();
    }

    void serveRequests() {
        std::unique_lock<std::mutex> held(requestLock_);
        const auto requests = std::exchange(requests_, {});
        held.unlock();
        for (const auto &request : requests) request();
    }

    bool serveKernels() {
        bool changed = false;
        for (Board &board : boards_) {
            // What a kernel wrote must be in its file before the host learns that it has returned.
            changed |= board.fpga.movePackets();
            changed |= board.fpga.advanceLaunches();
        }
        return changed;
    }

    /// False once the process may exit.
    bool step() {
        serveRequests();
        bool hasProgressed = serveKernels();
        const emulator::Cycle progressBefore = machine_->lastProgress();
        const emulator::Stop stop = machine_->run(SLICE);
        for (const emulator::Fault &warning : machine_->takeWarnings()) say("warning: " + explain(warning));
        if (stop == emulator::Stop::Fault) fail("error: " + explain(machine_->faults().front()));
        const bool isIdle = !serveKernels() && stop == emulator::Stop::Idle;
        hasProgressed |= !isIdle || machine_->lastProgress() != progressBefore;

        // The host may be waiting for any of its FPGAs, so none is stalled while another works.
        bool haveKernelsMoved = false;
        for (Board &board : boards_) haveKernelsMoved |= hasProgressed && board.fpga.haveKernelsMoved();

        bool mayLeave = !boards_.empty();
        for (Board &board : boards_) {
            board.watch.check(haveKernelsMoved);
            CrossCheck *crossCheck = board.fpga.crossCheck();
            mayLeave &= board.watch.mayLeave(isIdle) && (!crossCheck || crossCheck->mayLeave());
        }
        if (!mayLeave) exchange(isIdle);
        if (!isIdle) shareCore(machine_->lastProgress() != progressBefore);
        return !mayLeave;
    }

    /// A kernel that never rests, such as a timer, must not hold a core that another rank needs for its
    /// answer. Long after the last traffic, giving way would only starve a computation.
    void shareCore(bool hasUsedChannels) {
        if (hasUsedChannels)
            lastTraffic_ = Clock::now();
        else if (Clock::now() - lastTraffic_ < std::chrono::milliseconds(50))
            sched_yield();
    }

    void exchange(bool maySleep) {
        sockets_.assign(1, {alarm_.number(), POLLIN, 0});
        Clock::duration sleep = std::chrono::hours(maySleep ? 1 : 0);
        for (Board &board : boards_) {
            if (const CrossCheck *crossCheck = board.fpga.crossCheck())
                sleep = std::min(sleep, crossCheck->nextAdvance().value_or(sleep));
            board.fpga.network().send(sockets_);
            for (const auto &limit : {board.fpga.network().redialDelay(), board.fpga.ioFiles().retryDelay(),
                                      board.watch.nextCheck()})
                sleep = std::min(sleep, limit.value_or(sleep));
        }
        poll(sockets_.data(), sockets_.size(), static_cast<int>(sleep / std::chrono::milliseconds(1)));
        eventfd_t alarms;
        if (sockets_.front().revents) eventfd_read(alarm_.number(), &alarms);
        for (Board &board : boards_) board.fpga.network().receive(sockets_);
    }

    const emulator::Settings settings_;
    const pid_t process_ = getpid();
    Descriptor alarm_;
    std::mutex requestLock_;
    std::vector<std::function<void()>> requests_;
    std::promise<void> stopped_;
    emulator::Machine *machine_ = nullptr;
    std::list<Board> boards_;
    std::vector<pollfd> sockets_;
    Clock::time_point lastTraffic_;
};

/// Never destroyed, and neither are its FPGAs: the host's destructors may still call the driver.
Emulation *emulation = nullptr;

void printPlainly(const emulator::Kernel &, const char *text, size_t length) {
    std::fwrite(text, 1, length, stdout);
    std::fflush(stdout);
}

void startEmulation(const Image &first) {
    emulator::Settings settings;
    settings.crossChecks = false;
    settings.kernelLatency = kernelLatency();
    if (!first.hasTopology() && first.cabling.ranks == 1) settings.print = printPlainly;
    emulation = new Emulation(settings);
    startThread([] { emulation->run(); });
    on_exit([](int status, void *) { emulation->exit(status); }, nullptr);
}

} // namespace

Fpga &loadImage(const Image &image, unsigned device) {
    static auto *loaded = new std::list<Fpga>;
    for (Fpga &fpga : *loaded)
        if (fpga.holds(image, device)) return fpga;
    // With no topology to relate them, each rank's nth image is cabled to the others' nth.
    const std::string meetingName = image.hasTopology() ? image.build : std::to_string(loaded->size());
    try {
        loaded->emplace_back(image, meetingName, chooseRank(image), device);
    } catch (const RankTaken &conflict) {
        if (launcherPlace().processes <= 1) throw;
        // Given an error code, the host would wait in MPI_Finalize while the others wait for its FPGA.
        say("rank " + std::to_string(launcherPlace().rank) + ": error: " + conflict.what());
        endProcess();
    }
    if (!emulation) startEmulation(image);
    emulation->add(loaded->back());
    return loaded->back();
}

void submitLaunch(Fpga &fpga, Launch launch) { emulation->submit(fpga, std::move(launch)); }

void noticeMemoryChange() {
    if (emulation) emulation->wake();
}

} // namespace smi::driver
