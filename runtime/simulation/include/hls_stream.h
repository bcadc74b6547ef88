// Stands in for Vitis's header of this name. A stream that a kernel makes for itself has no bound, as in
// Vitis's C simulation. One that `smi::Cluster` gives is joined to a core, and moves a word a cycle.
#pragma once
#include <ap_axi_sdata.h>
#include <cstring>
#include <smi/link.hpp>
#include <utility>

namespace smi::simulation {

// How a stream's C++ word lies on the signals.
template <class T> struct Signals {
    static constexpr std::size_t bytes = sizeof(T);
    static void put(const T &value, Word &word) {
        if constexpr (bytes <= sizeof word.data) std::memcpy(word.data.data(), &value, bytes);
    }
    static void get(const Word &word, T &value) {
        if constexpr (bytes <= sizeof word.data)
            std::memcpy(static_cast<void *>(&value), word.data.data(), bytes);
    }
};

template <class Data, std::size_t User, std::size_t Id, std::size_t Destination>
struct Signals<hls::axis<Data, User, Id, Destination>> {
    using T = hls::axis<Data, User, Id, Destination>;
    static constexpr std::size_t bytes = sizeof(Data);
    static void put(const T &value, Word &word) { Signals<Data>::put(value.data, word); }
    static void get(const Word &word, T &value) {
        Signals<Data>::get(word, value.data);
        value.id = word.id & ((1u << (Id < 8 ? Id : 8)) - 1);
        value.last = word.last;
    }
};

} // namespace smi::simulation

namespace hls {

template <class T, int Depth = 0> class stream;

template <class T> class stream<T, 0> {
    using Site = smi::simulation::Site;

    // An operator has no default arguments, but the conversion of its operand has.
    struct Operand {
        Operand(stream &of, Site site = {}) : of(of), site(site) {}
        stream &of;
        Site site;
    };

public:
    explicit stream(std::string name = "a stream of the kernels' own") : name(std::move(name)) {}
    stream(std::string name, smi::simulation::Link &link) : name(std::move(name)), link(&link) {}
    stream(const stream &) = delete;
    stream &operator=(const stream &) = delete;

    // A look that finds nothing takes a cycle, so that a loop of them lets the cluster run.
    bool empty(Site site = {}) const { return waitsToRead(false, site); }
    bool full(Site site = {}) const { return waitsToWrite(false, site); }
    std::size_t size() const { return link ? link->size() : own.size(); }

    T read(Site site = {}) {
        while (waitsToRead(true, site)) {
        }
        if (link) {
            T value{};
            smi::simulation::Signals<T>::get(link->take(), value);
            return value;
        }
        smi::simulation::noteProgress();
        T value = std::move(own.front());
        own.pop_front();
        return value;
    }

    void write(const T &value, Site site = {}) {
        while (waitsToWrite(true, site)) {
        }
        if (link) {
            smi::simulation::Word word;
            smi::simulation::Signals<T>::put(value, word);
            return link->put(word);
        }
        smi::simulation::noteProgress();
        own.push_back(value);
    }

    bool read_nb(T &value, Site site = {}) { return !empty(site) && (value = read(), true); }
    bool write_nb(const T &value, Site site = {}) { return !full(site) && (write(value), true); }
    void read(T &value, Site site = {}) { value = read(site); }
    friend void operator>>(Operand from, T &value) { value = from.of.read(from.site); }
    friend void operator<<(Operand to, const T &value) { to.of.write(value, to.site); }

private:
    bool waitsToRead(bool blocks, Site site) const {
        const bool waits = link ? !link->offers() : own.empty();
        if (waits) smi::simulation::pause({link, &name, true, blocks, site});
        return waits;
    }

    bool waitsToWrite(bool blocks, Site site) const {
        const bool waits = link && !link->accepts();
        if (waits) smi::simulation::pause({link, &name, false, blocks, site});
        return waits;
    }

    const std::string name;
    smi::simulation::Link *const link = nullptr;
    std::deque<T> own;
};

template <class T, int Depth> class stream : public stream<T, 0> {
public:
    using stream<T, 0>::stream;
};

} // namespace hls
