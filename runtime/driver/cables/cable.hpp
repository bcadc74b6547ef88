// One end of a cable: a stream of bytes each way, with back-pressure.
//
// The sender may be WINDOW bytes ahead of the reader, and no more. So the socket itself is always read, and
// news of other ranks passes a cable that is full.
#pragma once

#include "cabling.hpp"
#include "socket.hpp"

#include <cstdint>
#include <vector>

namespace smi::driver {

enum class RankState : uint8_t {
    Running,
    Stalled,  ///< its host has long been waiting for kernels that do not move
    Finished, ///< its host has exited normally, and its FPGA still forwards packets
    Gone,     ///< it has closed its cables
    Failed,   ///< it has printed an error and is ending the job
    Dead,     ///< its cables closed without a word
    Missing,  ///< it never joined
};

/// What is known of a rank. It travels along every cable, and a higher sequence number replaces a lower.
struct News {
    uint8_t rank = 0;
    RankState state = RankState::Running;
    uint8_t exitStatus = 0;
    uint8_t unused = 0;
    uint32_t sequence = 0;
};

class Cable {
public:
    static constexpr size_t WINDOW = 64 * 1024;

    Cable(Endpoint near, Endpoint far) : near(near), far(far) {}

    const Endpoint near;
    const Endpoint far;

    /// A second stream each way, for the driver itself. It has no back-pressure, and what is put in between
    /// two flushes arrives at once.
    ByteQueue asideOut;
    ByteQueue asideIn;

    bool hasRoomFor(size_t bytes) const { return unacknowledged_ + bytes <= WINDOW; }
    void write(const void *bytes, size_t count);

    /// The next `count` bytes, or null if fewer have arrived.
    const void *peek(size_t count) const { return arrived_.size() >= count ? arrived_.data() : nullptr; }
    void consume(size_t count);

    void plugIn(Socket socket);
    bool wasPluggedIn() const { return wasPluggedIn_; }
    bool isOpen() const { return static_cast<bool>(socket_.descriptor); }
    bool isDrained() const { return written_.size() == 0 && socket_.unsent.size() == 0; }
    const Socket &socket() const { return socket_; }

    void tell(const News &news);
    void flush();

    /// Reads the socket, adds any news to the list, and closes the cable if the other end has.
    void receive(std::vector<News> &news);

private:
    struct Frame {
        uint32_t dataBytes = 0;  ///< how many follow this header
        uint32_t asideBytes = 0; ///< how many follow those
        uint32_t consumedBytes = 0;
        News news; ///< none if its sequence number is 0
    };

    Socket socket_;
    ByteQueue written_;
    ByteQueue arrived_;
    size_t unacknowledged_ = 0;
    size_t consumed_ = 0;
    bool wasPluggedIn_ = false;
};

} // namespace smi::driver
