#include "cable.hpp"

namespace smi::driver {

void Cable::write(const void *bytes, size_t count) {
    written_.append(bytes, count);
    unacknowledged_ += count;
}

void Cable::consume(size_t count) {
    arrived_.drop(count);
    consumed_ += count;
}

void Cable::plugIn(Socket socket) {
    socket_ = std::move(socket);
    wasPluggedIn_ = true;
}

void Cable::tell(const News &news) {
    if (isOpen()) socket_.unsent.put(Frame{0, 0, 0, news});
}

void Cable::flush() {
    if (!isOpen()) return asideOut.drop(wasPluggedIn_ ? asideOut.size() : 0);
    // An acknowledgement alone would wake the neighbour, so it waits until it is worth that.
    if (written_.size() > 0 || asideOut.size() > 0 || consumed_ >= WINDOW / 4) {
        socket_.unsent.put(Frame{static_cast<uint32_t>(written_.size()),
                                 static_cast<uint32_t>(asideOut.size()),
                                 static_cast<uint32_t>(consumed_),
                                 {}});
        for (ByteQueue *stream : {&written_, &asideOut}) {
            socket_.unsent.append(stream->data(), stream->size());
            stream->drop(stream->size());
        }
        consumed_ = 0;
    }
    socket_.flush();
}

void Cable::receive(std::vector<News> &news) {
    const bool stillOpen = socket_.receive();
    ByteQueue &bytes = socket_.received;
    for (Frame frame;
         bytes.peek(frame) && bytes.size() >= sizeof frame + frame.dataBytes + frame.asideBytes;) {
        arrived_.append(bytes.data() + sizeof frame, frame.dataBytes);
        asideIn.append(bytes.data() + sizeof frame + frame.dataBytes, frame.asideBytes);
        bytes.drop(sizeof frame + frame.dataBytes + frame.asideBytes);
        unacknowledged_ -= frame.consumedBytes;
        if (frame.news.sequence > 0) news.push_back(frame.news);
    }
    if (!stillOpen) socket_ = {};
}

} // namespace smi::driver
