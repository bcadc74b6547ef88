// An entry of generated_routines.json: what a call must agree with, and which kernels it launches.
// src/blas/host/ writes these.
#ifndef SMI_FBLAS_PLANS_HPP
#define SMI_FBLAS_PLANS_HPP

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <vector>

#include "call.hpp"
#include "json.hpp"

namespace smi_fblas {

/// A constant, a parameter of the call, or the number of tiles that cover one.
class Argument {
public:
    explicit Argument(const Json &json) {
        if (json.kind == Json::Word) number_ = toNumber(json);
        if (json.kind == Json::Text) parameter_ = json.text;
        if (json.kind != Json::Container) return;
        parameter_ = json["tilesOf"].text;
        number_ = toNumber(json["size"]);
    }

    Parameter in(const Call &call) const {
        if (parameter_.empty()) return number_;
        const Parameter &given = call.parameters.at(parameter_);
        return number_ == 0 ? given : Parameter((given.count + number_ - 1) / number_);
    }

    /// Empty for a constant.
    const std::string &parameter() const { return parameter_; }

    static cl_uint toNumber(const Json &json) { return static_cast<cl_uint>(std::atol(json.text.c_str())); }

private:
    std::string parameter_;
    cl_uint number_ = 0;
};

/// The elements of a buffer that a kernel may touch.
struct Extent {
    explicit Extent(const Json &json)
        : buffer(json["buffer"].text), rows(json["rows"]), columns(json["columns"]), pitch(json["pitch"]),
          holdsInts(json.find("holdsInts")) {}

    cl_ulong elements(const Call &call) const {
        const cl_ulong height = rows.in(call).count, width = columns.in(call).count;
        return height == 0 || width == 0 ? 0 : (height - 1) * pitch.in(call).count + width;
    }

    std::string buffer;
    Argument rows, columns, pitch;
    bool holdsInts;
};

struct Stage {
    explicit Stage(const Json &json) : kernel(json["name"].text), stores(json.find("stores")) {
        for (const Json &argument : json["arguments"].members) arguments.emplace_back(argument);
    }

    std::string kernel;
    bool stores;
    std::vector<Argument> arguments;
};

struct Plan {
    Plan(const Json &json, bool hasMarker)
        : routine(json["blas_name"].text), type(json["type"].text), checksum(checksumOf(json)),
          expectsMarker(hasMarker) {
        for (const Json &setting : json["settings"].members) settings[setting.key] = setting.text;
        for (const Json &limit : json["limits"].members) limits[limit.key] = Argument::toNumber(limit);
        for (const Json &extent : json["extents"].members) extents.emplace_back(extent);
        for (const Json &kernel : json["kernels"].members) stages.emplace_back(kernel);
    }

    /// Why the call cannot be made, and the cure. Empty if it can.
    std::string objectTo(const Call &call) const {
        if (routine != call.routine || type != call.type()) {
            return "that entry is a " + type + " " + routine +
                   "\nhelp: name an entry with \"blas_name\": \"" + call.routine + "\" and \"type\": \"" +
                   call.type() + "\"";
        }
        for (const auto &setting : settings) {
            const std::string &given = call.parameters.at(setting.first).setting;
            if (given == setting.second) continue;
            return "the call's " + setting.first + " is " + given + ", but the entry's is " + setting.second +
                   "\nhelp: it is fixed in the hardware, so each value needs an entry of its own";
        }
        for (const auto &parameter : call.parameters) {
            if (parameter.second.count <= INT_MAX) continue;
            return parameter.first + " is " + std::to_string(parameter.second.count) +
                   ", which is more than an int holds\nhelp: check whether a negative number was passed";
        }
        for (const auto &limit : limits) {
            const cl_uint size = call.parameters.at(limit.first).count;
            if (size <= limit.second) continue;
            return limit.first + " is " + std::to_string(size) + ", but the entry has room for " +
                   std::to_string(limit.second) + "\nhelp: raise its \"max size\"";
        }
        const auto diag = call.parameters.find("diag");
        if (diag != call.parameters.end() && diag->second.setting != "N") {
            return "the call's diag is " + diag->second.setting +
                   ", but the diagonal is always read\nhelp: pass FBLAS_NO_UNIT; for a unit diagonal, store "
                   "its ones in A";
        }
        const std::string objection = objectToMatrices(call);
        return !objection.empty() || call.isEmpty() ? objection : objectToBuffers(call);
    }

    std::string routine, type;
    /// Ends the name of the kernel that marks an image as this plan's.
    std::string checksum;
    /// Plans of release 0.1.0 come with no such kernel.
    bool expectsMarker;
    std::map<std::string, std::string> settings;
    std::map<std::string, cl_uint> limits;
    std::vector<Extent> extents;
    std::vector<Stage> stages;

private:
    static cl_uint hashValues(const Json &json, cl_uint hash) {
        if (json.kind != Json::Container)
            for (const unsigned char byte : json.text + ";") hash = (hash ^ byte) * 0x01000193u;
        for (const Json &member : json.members) hash = hashValues(member, hash);
        return hash;
    }

    /// FNV-1a over the values that the kernels depend on. Computing it here covers older plans too.
    static std::string checksumOf(const Json &json) {
        cl_uint hash = 0x811c9dc5u;
        for (const char *key : {"blas_name", "type", "settings", "limits", "kernels"})
            hash = hashValues(json[key], hash);
        char digits[9];
        std::snprintf(digits, sizeof digits, "%08x", hash);
        return digits;
    }

    /// What CBLAS refuses wherever there is a matrix, even an empty one.
    std::string objectToMatrices(const Call &call) const {
        for (const Extent &extent : extents) {
            if (extent.pitch.parameter().empty()) continue;
            const cl_uint pitch = extent.pitch.in(call).count,
                          least = std::max(extent.columns.in(call).count, 1u);
            if (pitch >= least) continue;
            return extent.pitch.parameter() + " is " + std::to_string(pitch) + ", but must be at least " +
                   std::to_string(least) + "\nhelp: " + extent.buffer + " is stored by rows, so " +
                   extent.pitch.parameter() + " is the distance between two of them, and each has " +
                   extent.columns.parameter() + " elements";
        }
        for (const auto &setting : settings) {
            if (setting.second != "0" || !call.parameters.count("A")) continue;
            return setting.first + " is 0, which BLAS does not allow beside a matrix\nhelp: give the entry "
                                   "another stride, and pass a vector of the full length";
        }
        return "";
    }

    /// An FPGA would overrun a buffer without a word.
    std::string objectToBuffers(const Call &call) const {
        for (const Extent &extent : extents) {
            size_t bytes = 0;
            if (const cl_mem buffer = call.parameters.at(extent.buffer).buffer)
                clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof bytes, &bytes, nullptr);
            const size_t held = bytes / (extent.holdsInts ? sizeof(cl_int) : call.elementBytes);
            if (extent.elements(call) <= held) continue;
            return extent.buffer + " needs a buffer of size " + std::to_string(extent.elements(call)) +
                   ", but has " + std::to_string(held) + ", counted in elements" +
                   "\nhelp: check the sizes, the strides and the leading dimensions; N counts rows, and M "
                   "columns";
        }
        return "";
    }
};

/// By user_name. Throws std::runtime_error.
inline std::map<std::string, Plan> readPlans(const std::string &path) {
    try {
        std::ifstream file(path);
        if (!file) throw std::runtime_error(std::strerror(errno));
        const Json json = Json::read(file);
        const Json *format = json.find("format");
        if (!format || format->text != "smi blas 1")
            throw std::runtime_error("this version of smi did not write it");
        std::map<std::string, Plan> plans;
        for (const Json &entry : json["routines"].members)
            plans.emplace(entry["user_name"].text, Plan(entry, json.find("hasMarkers") != nullptr));
        return plans;
    } catch (const std::runtime_error &cause) {
        throw std::runtime_error("cannot read " + path + ": " + cause.what() +
                                 "\nhelp: pass the generated_routines.json that `smi blas --host` wrote");
    }
}

} // namespace smi_fblas

#endif
