// Typed calls on the streams of an SMI core, for C++11 and later, and for high-level synthesis.
// A stream is anything with `read()` and `write(word)`. Its word is the element, or a struct whose `data` is.
#ifndef SMI_PORTS_HPP
#define SMI_PORTS_HPP

#include <stdint.h>
#include <type_traits>
#include <utility>

// HLS may swap stream calls that no data ties together. SMI_ORDER(a, b) keeps earlier calls on stream a
// before later calls on stream b. Define it yourself for a compiler that has another way than Vitis's fence.
#if !defined(SMI_ORDER) && defined(__SYNTHESIS__) && defined(__has_include)
#if __has_include(<hls_fence.h>)
#include <hls_fence.h>
#define SMI_ORDER(before, after) hls::fence({before}, {after})
#endif
#endif
#ifndef SMI_ORDER
#ifdef __SYNTHESIS__
#pragma message("smi: there is no hls_fence.h, so define SMI_ORDER, or a pop may come before its opening")
#endif
#define SMI_ORDER(before, after) ((void)(before), (void)(after))
#endif

#ifdef __SMI_SIMULATION__
#include <smi/link.hpp>
#endif

#ifdef __SYNTHESIS__
#define SMI_INLINE _Pragma("HLS inline")
#else
#define SMI_INLINE
#endif

namespace smi {

// An element of a type such as float8. Lane 0 is in the stream's lowest bits.
template <class Scalar, int Lanes> struct vec {
    Scalar lane[Lanes];
    Scalar &operator[](int i) { return lane[i]; }
    const Scalar &operator[](int i) const { return lane[i]; }
};

// The ranks `first`, `first + stride`, and so on. Peers and sources count within it.
struct group {
    int first;
    int stride;
    int size;
};

// In place of a pop's source.
enum any_source_t { any_source };

// In place of a stream that another kernel has, or that this rank never uses.
enum elsewhere_t { elsewhere };

template <class Element> struct received {
    Element value;
    int source; // as a place in the group
    bool is_last;
};

namespace detail {

// The caller's line, for the simulation's report of a hang. Elsewhere it is nothing.
#ifdef __SMI_SIMULATION__
typedef simulation::Site site;
typedef simulation::Within within;
#else
struct site {};
struct within {
    explicit within(site) {}
};
#endif

// Values that do not fit a field become ones that the core refuses, and never those of another rank.
inline uint64_t opening(int count, int peer) {
    return uint64_t(count < 0 ? 0 : count) | uint64_t(peer < 0 || peer > 255 ? 255 : peer) << 32;
}

inline uint64_t opening(int count, any_source_t) { return opening(count, 0) | uint64_t(1) << 31; }

inline bool is_rank(int64_t rank) { return rank >= 0 && rank < 255; }

inline uint64_t among(group g) {
    const bool fits =
        g.size > 0 && g.size < 256 && is_rank(g.first) && is_rank(g.first + int64_t(g.size - 1) * g.stride);
    const uint64_t size = g.size > 0 && g.size < 256 ? g.size : 1;
    return uint64_t(fits ? g.first : 255) << 40 | uint64_t(uint8_t(g.stride)) << 48 | size << 56;
}

// Of two overloads, the one that takes an int is tried first.
template <class Word>
auto data_of(Word &word, int) ->
    typename std::enable_if<sizeof(word.last) != 0, decltype((word.data))>::type {
    return word.data;
}
template <class Word> Word &data_of(Word &word, long) { return word; }

template <class Stream> using word_of = typename std::decay<decltype(std::declval<Stream &>().read())>::type;
template <class Stream>
using data_in = typename std::decay<decltype(data_of(std::declval<word_of<Stream> &>(), 0))>::type;

template <class Stream, class Data> void write(Stream &stream, const Data &data) {
    SMI_INLINE
    word_of<Stream> word = word_of<Stream>();
    data_of(word, 0) = data;
    stream.write(word);
}

template <class Before, class After> void order(Before &before, After &after) {
    SMI_INLINE
    SMI_ORDER(before, after);
}
template <class Before> void order(Before &, const elsewhere_t &) {}
template <class After> void order(const elsewhere_t &, After &) {}
inline void order(const elsewhere_t &, const elsewhere_t &) {}

// The one object that every reference to `elsewhere` is bound to, since the argument itself is a temporary.
template <class Stream> Stream &lasting(Stream &stream) { return stream; }
inline const elsewhere_t &lasting(const elsewhere_t &) {
    static const elsewhere_t nothing = elsewhere;
    return nothing;
}

template <class Given>
using stream_of =
    typename std::conditional<std::is_same<typename std::decay<Given>::type, elsewhere_t>::value,
                              const elsewhere_t, typename std::remove_reference<Given>::type>::type;

} // namespace detail

// What a port's openings may say.
enum { has_peer = 1, has_count = 2, has_groups = 4, has_any_source = 8 };

// One of a core's ports. It holds nothing but its streams, so make one wherever you need it.
template <class Element, int Bytes, int Forms, class Openings, class In, class Out> class port {
    static_assert(sizeof(Element) == Bytes, "the element type must have the size of the port's data type");

public:
    port(Openings &openings, In &in, Out &out) : openings(openings), in(in), out(out) {}

    // A message with a destination, a source or a root.
    void open(int count, int peer, detail::site at = {}) {
        SMI_INLINE
        static_assert(Forms & has_peer, "this operation has no peer or root: give the count alone");
        send(detail::opening(count, peer), at);
    }

    void open(int count, int peer, group members, detail::site at = {}) {
        SMI_INLINE
        static_assert(Forms & has_peer, "this operation has no peer or root: give the count and the group");
        send_among(detail::opening(count, peer), members, at);
    }

    void open(int count, any_source_t, detail::site at = {}) {
        SMI_INLINE
        static_assert(Forms & has_any_source, "this port is not a pop with \"any_source\": true");
        send(detail::opening(count, any_source), at);
    }

    void open(int count, any_source_t, group members, detail::site at = {}) {
        SMI_INLINE
        static_assert(Forms & has_any_source, "this port is not a pop with \"any_source\": true");
        send_among(detail::opening(count, any_source), members, at);
    }

    // A collective among all ranks.
    void open(int count, detail::site at = {}) {
        SMI_INLINE
        static_assert(!(Forms & has_peer), "this operation needs a destination, a source or a root");
        send(detail::opening(count, 0), at);
    }

    void open(int count, group members, detail::site at = {}) {
        SMI_INLINE
        static_assert(!(Forms & has_peer), "this operation needs a destination, a source or a root");
        send_among(detail::opening(count, 0), members, at);
    }

    // A barrier: returns once every rank has called it.
    void wait(detail::site at = {}) {
        SMI_INLINE
        static_assert(!(Forms & has_count), "only a barrier waits");
        open(1, at);
        take_token(at);
    }

    void wait(group members, detail::site at = {}) {
        SMI_INLINE
        static_assert(!(Forms & has_count), "only a barrier waits");
        open(1, members, at);
        take_token(at);
    }

    void push(const Element &value, detail::site at = {}) {
        SMI_INLINE
        static_assert(std::is_same<detail::data_in<In>, Element>::value, "the stream carries another type");
        const detail::within noted(at);
        detail::write(in, value);
    }

    Element pop(detail::site at = {}) {
        SMI_INLINE
        detail::word_of<Out> word = take(at);
        return detail::data_of(word, 0);
    }

    // For a stream whose words have TID and TLAST as `id` and `last`, such as hls::axis<Element, 0, 8, 0>.
    received<Element> receive(detail::site at = {}) {
        SMI_INLINE
        const detail::word_of<Out> word = take(at);
        const received<Element> result = {word.data, int(word.id), bool(word.last)};
        return result;
    }

private:
    // The core needs no order here, since it keeps elements that come early. But it keeps only so many.
    void send(uint64_t opening, detail::site at) {
        SMI_INLINE
        static_assert(sizeof(detail::data_in<Openings>) == 8, "a stream of openings carries 64 bits");
        const detail::within noted(at);
        detail::write(openings, opening);
        detail::order(openings, in);
        detail::order(openings, out);
    }

    void send_among(uint64_t opening, group members, detail::site at) {
        SMI_INLINE
        static_assert(Forms & has_groups, "this port does not have \"groups\": true");
        send(opening | detail::among(members), at);
    }

    template <class Stream = Out> detail::word_of<Stream> take(detail::site at) {
        SMI_INLINE
        static_assert(std::is_same<detail::data_in<Stream>, Element>::value,
                      "the stream carries another type");
        const detail::within noted(at);
        detail::order(in, out);
        return out.read();
    }

    // A barrier's stream may carry any type.
    void take_token(detail::site at) {
        SMI_INLINE
        const detail::within noted(at);
        out.read();
    }

    Openings &openings;
    In &in;
    Out &out;
};

template <class Element, int Bytes, int Forms, class Openings, class In, class Out>
using port_on =
    port<Element, Bytes, Forms, detail::stream_of<Openings>, detail::stream_of<In>, detail::stream_of<Out>>;

} // namespace smi

#endif
