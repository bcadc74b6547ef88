// A file descriptor that closes itself, and a buffered socket that never blocks.
#pragma once

#include <cstring>
#include <string>
#include <type_traits>
#include <unistd.h>
#include <utility>

namespace smi::driver {

class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor &&other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor &operator=(Descriptor &&other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (number_ >= 0) close(number_);
    }

    int number() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }

private:
    int number_ = -1;
};

/// Bytes that leave in the order in which they came.
class ByteQueue {
public:
    size_t size() const { return bytes_.size() - front_; }
    const char *data() const { return bytes_.data() + front_; }
    void append(const void *bytes, size_t count) { bytes_.append(static_cast<const char *>(bytes), count); }

    void drop(size_t count) {
        front_ += count;
        if (front_ < size()) return;
        bytes_.erase(0, std::exchange(front_, 0));
    }

    template <class Record> void put(const Record &record) { append(&record, sizeof record); }

    /// Copies the first record without removing it. False if it is not all there yet.
    template <class Record> bool peek(Record &record) const {
        static_assert(std::is_trivially_copyable_v<Record>);
        if (size() < sizeof record) return false;
        std::memcpy(&record, data(), sizeof record);
        return true;
    }

    /// Removes the first record, which must be there.
    template <class Record> Record take() {
        Record record{};
        if (peek(record)) drop(sizeof record);
        return record;
    }

private:
    std::string bytes_;
    size_t front_ = 0;
};

struct Socket {
    Descriptor descriptor;
    ByteQueue received;
    ByteQueue unsent;

    /// Sends what the system will take. A failure shows at the next `receive`, after the peer's last words.
    void flush();

    /// Reads what has arrived, up to a limit. False when the connection has ended.
    bool receive();

    /// The events that poll() should wait for.
    short awaitedEvents() const;
};

} // namespace smi::driver
