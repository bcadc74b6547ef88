// Standard output is a series of frames: a kind, an eight-byte length, and that many bytes.
#pragma once
#include "core/engine/machine.hpp"
#include <cstdio>
#include <string_view>

namespace smi::emulator {

enum class Frame : char { Ready = 'r', Printed = 'p', Progress = 'c', Outcome = 'o', Buffer = 'b' };

inline void sendFrame(Frame kind, std::string_view payload) {
    const std::uint64_t length = payload.size();
    std::fputc(static_cast<char>(kind), stdout);
    std::fwrite(&length, sizeof length, 1, stdout);
    std::fwrite(payload.data(), 1, payload.size(), stdout);
}

// The first byte is the rank.
inline void sendPrinted(const Kernel &kernel, const char *text, std::size_t length) {
    sendFrame(Frame::Printed, static_cast<char>(kernel.rank.number) + std::string(text, length));
}

} // namespace smi::emulator
