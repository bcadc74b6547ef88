#include "fpga.hpp"

#include "settings.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <sys/mman.h>
#include <utility>

namespace smi::driver {
namespace {

/// Deep enough that a slice of cycles rarely finds an io channel full or runs it empty.
constexpr size_t IO_CHANNEL_DEPTH = 1024;

/// A path to a file in memory, which stays open: a library is known by its path, so paths must not recur.
std::string asFile(std::string_view bytes) {
    const int file = memfd_create("smi-image", MFD_CLOEXEC);
    if (file < 0 || write(file, bytes.data(), bytes.size()) != static_cast<ssize_t>(bytes.size()))
        throw std::runtime_error(std::string("cannot unpack the image: ") + strerror(errno));
    return "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file);
}

} // namespace

Fpga::Fpga(const Image &image, const std::string &meetingName, int rank, unsigned device)
    : library_(image.library), image_(image), rankNumber_(rank), device_(device), program_(asFile(library_)),
      network_(meetingName, rank, image.cabling) {
    image_.library = library_;
    for (const SmiKernelInfo &kernel : program_.kernels())
        if (!kernel.is_autorun)
            kernels_.push_back({kernel.name, program_.parameters(kernel), program_.range(kernel)});
}

bool Fpga::holds(const Image &image, unsigned device) const {
    return image.build == image_.build && image.rank == image_.rank && image.library == image_.library &&
           (device == device_ || !isAlone());
}

bool Fpga::competesWith(const Fpga &other) const {
    return &other != this && isAlone() && other.isAlone() && device_ == other.device_;
}

void Fpga::powerOffIfIdle() {
    if (!isOn_ || !waiting_.empty() || !running_.empty()) return;
    isOn_ = false;
    crossCheck_.reset();
    ports_.clear();
    ioFiles_.close();
    machine_->wipeRank(*rank_);
}

void Fpga::powerOn(emulator::Machine &machine) {
    if (std::exchange(isOn_, true)) return;
    machine_ = &machine;
    if (rank_)
        machine.restoreRank(*rank_);
    else
        rank_ = &machine.addRank(program_, rankNumber_, ranks());
    crossCheck_ = std::make_unique<CrossCheck>(*rank_, network_, image_.cabling);
    for (int channel = 0; channel < 4; channel++) {
        const Port port{network_.cable(channel), rank_->io("kernel_input_ch" + std::to_string(channel)),
                        rank_->io("kernel_output_ch" + std::to_string(channel))};
        if (!port.cable) continue;
        for (emulator::Channel *end : {port.input, port.output}) {
            if (!end) continue;
            end->setCapacity(IO_CHANNEL_DEPTH);
            packet_.resize(std::max(packet_.size(), end->bytes));
        }
        ports_.push_back(port);
    }
    if (isAlone()) openIoFiles();
}

bool Fpga::hasCable(const emulator::Channel &channel) const {
    return std::any_of(ports_.begin(), ports_.end(),
                       [&](const Port &port) { return port.input == &channel || port.output == &channel; });
}

void Fpga::openIoFiles() {
    for (emulator::Channel &channel : rank_->ownChannels)
        if (*channel.info.io && !hasCable(channel)) ioFiles_.add(*machine_, channel);
    for (const emulator::Kernel &kernel : rank_->kernels)
        if (kernel.info.is_autorun) ioFiles_.prepareFor(kernel);
}

std::string Fpga::describeDeadEnd(const emulator::Channel &channel) const {
    if (!*channel.info.io || hasCable(channel)) return "";
    const std::string start = "channel " + channel.name() + " is io(\"" + channel.info.io + "\"), and ";
    if (const IoFile *file = ioFiles_.find(channel)) return start + file->standing();
    return start + "leads nowhere: it has no cable" +
           (isAlone() ? "" : ", and files serve only an image of one FPGA");
}

/// The image decides which cables this FPGA has, and the host which tables it follows.
void Fpga::checkRank(const Launch &launch) const {
    const bool hasRank = hasTopology() || !isAlone();
    if (!hasRank || launch.kernel != "smi_kernel_ckr_0" || launch.arguments.size() != 2) return;
    const std::vector<char> &given = launch.arguments[1].value;
    if (given.size() != 1 || given[0] == static_cast<char>(rankNumber_)) return;
    say("warning: the host starts the transport as rank " + std::to_string(static_cast<uint8_t>(given[0])) +
        ", but in the image of rank " + std::to_string(rankNumber_) +
        "\nhelp: each rank loads its own emulator_<rank>/ image, and gives that rank to SmiInit or the CKR "
        "kernels");
}

bool Fpga::advanceLaunches() {
    bool changed = false;
    running_.remove_if([&](const auto &entry) {
        if (entry.first->isActive()) return false;
        crossCheck_->afterCheck(entry.second.returned);
        return changed = true;
    });
    if (isOn_) crossCheck_->advance();
    waiting_.remove_if([&](Launch &launch) {
        emulator::Kernel *kernel = rank_->kernel(launch.kernel);
        if (kernel->isActive()) return false;
        checkRank(launch);
        ioFiles_.prepareFor(*kernel);
        machine_->launch(*kernel, std::move(launch.arguments), false, launch.range);
        launch.started();
        running_.emplace_back(kernel, std::move(launch));
        return changed = true;
    });
    return changed;
}

bool Fpga::movePackets() {
    bool moved = ioFiles_.move();
    for (const auto &[cable, input, output] : ports_) {
        for (; output && cable->hasRoomFor(output->bytes) && machine_->extract(*output, packet_.data());
             moved = true)
            cable->write(packet_.data(), output->bytes);
        for (const void *next; input && (next = cable->peek(input->bytes)) && machine_->inject(*input, next);
             moved = true)
            cable->consume(input->bytes);
    }
    return moved;
}

bool Fpga::haveKernelsMoved() {
    using State = emulator::Kernel::State;
    if (!isOn_) return false;
    bool isAwake = false;
    emulator::Cycle sum = 0;
    for (const emulator::Kernel &kernel : rank_->kernels) {
        if (kernel.info.is_transport) continue;
        isAwake |= kernel.isActive() && kernel.state != State::Blocked && kernel.state != State::Parked;
        sum += kernel.asleepSince + kernel.returnedAt;
    }
    return std::exchange(sumOfLastMoves_, sum) != sum || isAwake;
}

} // namespace smi::driver
