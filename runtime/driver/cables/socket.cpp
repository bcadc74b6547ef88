#include "socket.hpp"

#include <cerrno>
#include <poll.h>
#include <sys/socket.h>

namespace smi::driver {

void Socket::flush() {
    if (unsent.size() == 0) return;
    const ssize_t count = send(descriptor.number(), unsent.data(), unsent.size(), MSG_NOSIGNAL);
    if (count > 0)
        unsent.drop(static_cast<size_t>(count));
    else if (errno != EAGAIN && errno != EINTR)
        unsent.drop(unsent.size());
}

bool Socket::receive() {
    char bytes[1 << 16];
    ssize_t count = sizeof bytes;
    for (int reads = 0; reads < 16 && count == sizeof bytes; reads++) {
        count = recv(descriptor.number(), bytes, sizeof bytes, 0);
        if (count > 0) received.append(bytes, static_cast<size_t>(count));
    }
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

short Socket::awaitedEvents() const { return unsent.size() > 0 ? POLLIN | POLLOUT : POLLIN; }

} // namespace smi::driver
