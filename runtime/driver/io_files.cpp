#include "io_files.hpp"

#include <algorithm>
#include <cerrno>
#include <fcntl.h>
#include <stdexcept>
#include <sys/stat.h>
#include <thread>

namespace smi::driver {
namespace {

/// More than a kernel can read in one slice of cycles, so that a poll fails only at the end of the file.
constexpr size_t FILE_CHANNEL_DEPTH = 4096;
constexpr size_t CHUNK_BYTES = 64 * 1024;
constexpr Clock::duration PATIENCE_FOR_READER = std::chrono::seconds(2);
constexpr Clock::duration SHORTEST_RETRY = std::chrono::milliseconds(1);

bool uses(const emulator::Kernel &kernel, const emulator::Channel &channel) {
    const auto declaration = &channel.info - kernel.rank.program.channels().begin();
    return !kernel.info.is_transport && kernel.info.uses_channel[declaration] == '1';
}

} // namespace

IoFile::IoFile(emulator::Machine &machine, emulator::Channel &channel)
    : machine_(machine), channel_(channel), name_(channel.info.io) {
    channel.setCapacity(std::max(channel.capacity, FILE_CHANNEL_DEPTH));
}

void IoFile::fail() const {
    throw std::runtime_error(std::string("io channel ") + channel_.name() + " cannot " +
                             (isInput() ? "read " : "write ") + name_ + ": " + strerror(errno) +
                             "\nhelp: the name is that of a file or pipe, from the host's working directory");
}

void IoFile::clear() const {
    struct stat named;
    if (!isInput() && stat(name_, &named) == 0 && S_ISREG(named.st_mode) && truncate(name_, 0) != 0) fail();
}

void IoFile::refresh() {
    struct stat named, opened;
    if (!file_ || fstat(file_.number(), &opened) != 0) return;
    const bool isSame =
        stat(name_, &named) == 0 && named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
    if (isSame && (!S_ISREG(named.st_mode) || named.st_size >= lseek(file_.number(), 0, SEEK_CUR))) return;
    file_ = {};
    if (!isInput()) return;
    bytes_ = {};
    for (std::vector<char> stale(channel_.bytes); machine_.extract(channel_, stale.data());) continue;
}

void IoFile::beginReading() {
    if (!isInput()) return;
    isWanted_ = true;
    read();
    if (channel_.count > 0) channel_.readableAt = std::min(channel_.readableAt, machine_.now());
}

bool IoFile::open(int flags) {
    if (!file_) file_ = Descriptor(::open(name_, flags | O_NONBLOCK | O_CLOEXEC, 0666));
    if (!file_ && errno != (isInput() ? ENOENT : ENXIO)) fail();
    return static_cast<bool>(file_);
}

bool IoFile::read() {
    const size_t before = channel_.count;
    while (!channel_.isFull() && open(O_RDONLY)) {
        if (bytes_.size() >= channel_.bytes) {
            machine_.inject(channel_, bytes_.data());
            bytes_.drop(channel_.bytes);
            continue;
        }
        char chunk[CHUNK_BYTES];
        const ssize_t length = ::read(file_.number(), chunk, sizeof chunk);
        if (length < 0 && errno != EAGAIN) fail();
        if (length <= 0) break;
        bytes_.append(chunk, static_cast<size_t>(length));
    }
    return channel_.count > before;
}

bool IoFile::write() {
    bool moved = false;
    while (hasUnwritten() && open(O_WRONLY | O_CREAT | O_APPEND)) {
        std::vector<char> value(channel_.bytes);
        for (; bytes_.size() < CHUNK_BYTES && machine_.extract(channel_, value.data()); moved = true)
            bytes_.append(value.data(), value.size());
        const ssize_t length = ::write(file_.number(), bytes_.data(), bytes_.size());
        // Another reader may open a pipe that the last has left.
        if (length < 0 && errno != EAGAIN && errno != EPIPE) fail();
        if (length <= 0) break;
        bytes_.drop(static_cast<size_t>(length));
        moved = true;
    }
    return moved;
}

std::string IoFile::standing() const {
    const std::string name = name_;
    struct stat named;
    if (!isInput()) return "nobody reads the pipe " + name;
    if (stat(name_, &named) != 0) return "there is no file or pipe " + name + " in the working directory";
    if (S_ISFIFO(named.st_mode)) return "nobody writes to the pipe " + name;
    return "the file " + name +
           (bytes_.size() == 0 ? " has no more data"
                               : " ends within a value of " + std::to_string(channel_.bytes) + " bytes");
}

void IoFiles::add(emulator::Machine &machine, emulator::Channel &channel) {
    const int ends = channel.rank.program.endsOf(channel.info);
    if (ends == SMI_USER_READS || ends == SMI_USER_WRITES) files_.emplace_back(machine, channel);
}

const IoFile *IoFiles::find(const emulator::Channel &channel) const {
    for (const IoFile &file : files_)
        if (&file.channel() == &channel) return &file;
    return nullptr;
}

void IoFiles::prepareFor(const emulator::Kernel &kernel) {
    const auto isUsed = [&](const IoFile &file) { return uses(kernel, file.channel()); };
    // All at once, since an input may be a link to an output.
    if (std::any_of(files_.begin(), files_.end(), isUsed) && !std::exchange(areCleared_, true))
        for (const IoFile &file : files_) file.clear();
    for (IoFile &file : files_) {
        file.refresh();
        if (isUsed(file)) file.beginReading();
    }
    lastMove_ = Clock::now();
}

bool IoFiles::move() {
    bool moved = false;
    for (IoFile &file : files_) moved |= file.move();
    if (moved) lastMove_ = Clock::now();
    return moved;
}

std::optional<Clock::duration> IoFiles::retryDelay() const {
    if (files_.empty()) return std::nullopt;
    return std::clamp((Clock::now() - lastMove_) / 8, SHORTEST_RETRY, 100 * SHORTEST_RETRY);
}

void IoFiles::close() {
    for (IoFile &file : files_) {
        for (lastMove_ = Clock::now(); file.hasUnwritten(); std::this_thread::sleep_for(SHORTEST_RETRY)) {
            if (file.move()) lastMove_ = Clock::now();
            if (Clock::now() - lastMove_ < PATIENCE_FOR_READER) continue;
            say("warning: values of io channel " + file.channel().name() + " are lost: " + file.standing());
            break;
        }
    }
    *this = {};
}

} // namespace smi::driver
