// As on Intel's emulator, an io channel with no cable reads or writes the file or named pipe of its name.
#pragma once

#include "cables/socket.hpp"
#include "core/engine/machine.hpp"
#include "settings.hpp"

#include <optional>

namespace smi::driver {

/// Nothing here blocks: a file may appear or grow later, and a pipe may lack its other end for a while.
/// Methods throw std::runtime_error for a file that cannot be used.
class IoFile {
public:
    IoFile(emulator::Machine &machine, emulator::Channel &channel);

    const emulator::Channel &channel() const { return channel_; }
    bool isInput() const { return channel_.rank.program.endsOf(channel_.info) == SMI_USER_READS; }
    bool hasUnwritten() const { return !isInput() && (bytes_.size() > 0 || channel_.count > 0); }

    /// Removes what an earlier run left in an output.
    void clear() const;
    /// Starts again if the host has replaced or shortened the file.
    void refresh();
    /// Fills an input's channel in time for the first cycle of a kernel that is about to start.
    void beginReading();

    /// True if anything moved.
    bool move() { return isInput() ? isWanted_ && read() : write(); }

    /// Why nothing moves: "the file x has no more data".
    std::string standing() const;

private:
    bool open(int flags);
    bool read();
    bool write();
    [[noreturn]] void fail() const;

    emulator::Machine &machine_;
    emulator::Channel &channel_;
    const char *name_;
    bool isWanted_ = false; ///< an input is left alone until a kernel that reads it starts
    Descriptor file_;
    ByteQueue bytes_; ///< between the file and the channel
};

class IoFiles {
public:
    /// Ignores a channel that the user's kernels leave alone, or have both ends of.
    void add(emulator::Machine &machine, emulator::Channel &channel);
    const IoFile *find(const emulator::Channel &channel) const;

    /// Before each start of a kernel.
    void prepareFor(const emulator::Kernel &kernel);

    /// True if anything moved.
    bool move();

    /// When to try again, since nothing announces that a file has grown.
    std::optional<Clock::duration> retryDelay() const;

    /// Writes what is left, as long as somebody reads it, and closes the files.
    void close();

private:
    std::vector<IoFile> files_;
    bool areCleared_ = false;
    Clock::time_point lastMove_;
};

} // namespace smi::driver
