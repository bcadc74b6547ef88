// Small helpers that SMI host programs expect in the global namespace.
#ifndef SMI_UTILS_HPP
#define SMI_UTILS_HPP

// Hosts count on getting these standard headers from here.
#include <cassert>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <smi/host/paths.h>

#if __has_include(<mpi.h>)
// Open MPI's C++ bindings do not compile clean under -Wextra.
#pragma GCC diagnostic push
#if !defined(__clang__) && __GNUC__ >= 8
#pragma GCC diagnostic ignored "-Wcast-function-type"
#endif
#include <mpi.h>
#pragma GCC diagnostic pop

namespace smi_host {

inline void checkMpi(int status, const char *call, const char *file, int line) {
    if (status == MPI_SUCCESS) return;
    char reason[MPI_MAX_ERROR_STRING] = "unknown error";
    int length = 0;
    MPI_Error_string(status, reason, &length);
    std::fprintf(stderr, "%s:%d: error: %s failed: %s\n", file, line, call, reason);
    std::exit(EXIT_FAILURE);
}

} // namespace smi_host

#ifndef CHECK_MPI
/// Ends the process with a message unless the MPI call succeeds.
#define CHECK_MPI(call) ::smi_host::checkMpi((call), #call, __FILE__, __LINE__)
#endif
#endif

constexpr int kChannelsPerRank = 4;

/// A copy of `text` with every `pattern` replaced.
inline std::string replace(std::string text, const std::string &pattern, const std::string &replacement) {
    if (pattern.empty()) return text;
    for (auto at = text.find(pattern); at != std::string::npos; at = text.find(pattern, at)) {
        text.replace(at, pattern.size(), replacement);
        at += replacement.size();
    }
    return text;
}

/// Reads the first `entries` entries of a "cks" or "ckr" table, or ends the process with a message.
template <class Entry>
void LoadRoutingTable(int rank, int channel, int entries, const std::string &directory,
                      const std::string &kind, Entry *table) {
    char located[SMI_HOST_PATH_BYTES];
    const std::string path = std::string(smi_locate(directory.c_str(), located)) + "/" + kind + "-rank" +
                             std::to_string(rank) + "-channel" + std::to_string(channel);
    std::ifstream file(path, std::ios::binary);
    int count = 0;
    for (char entry; count < entries && file.get(entry); count++) table[count] = static_cast<Entry>(entry);
    if (file.is_open() && count >= entries) return;

    std::cerr
        << "smi: rank " + std::to_string(rank) + ": error: " +
               (file.is_open() ? path + " has " + std::to_string(count) + " entries, but the host asks for " +
                                     std::to_string(entries)
                               : "cannot read the routing table " + path) +
               "\nhelp: run `smi routes` for this topology and program, and pass its smi-routes folder\n";
    std::exit(EXIT_FAILURE);
}

#endif
