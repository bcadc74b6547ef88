// One call of a routine, as its parameters by name.
#ifndef SMI_FBLAS_CALL_HPP
#define SMI_FBLAS_CALL_HPP

#include <map>
#include <string>
#include <utility>

#include "../commons.hpp"
#include "../utils/ocl_utils.hpp"

namespace smi_fblas {

struct Parameter {
    Parameter(cl_uint size) : count(size) { keep(size); }
    Parameter(float real) { keep(real); }
    Parameter(double real) { keep(real); }
    Parameter(const cl::Buffer &memory) : buffer(memory()) { keep(buffer); }
    Parameter(int stride) : setting(std::to_string(stride)) {}
    Parameter(FblasTranspose trans) : setting(spell(trans, FBLAS_NO_TRANSPOSED, "N", "T")) {}
    Parameter(FblasUpLo uplo) : setting(spell(uplo, FBLAS_UPPER, "U", "L")) {}
    Parameter(FblasSide side) : setting(spell(side, FBLAS_LEFT, "L", "R")) {}
    Parameter(FblasDiag diag) : setting(diag == FBLAS_DIAG_UNDEF ? "N" : spell(diag, FBLAS_UNIT, "U", "N")) {}

    cl_uint count = 0;
    cl_mem buffer = nullptr;
    /// As a routine file would give it.
    std::string setting;
    /// As a kernel's argument.
    std::string bytes;

private:
    template <class Value> void keep(const Value &value) {
        bytes.assign(reinterpret_cast<const char *>(&value), sizeof value);
    }

    static const char *spell(int value, int first, const char *forFirst, const char *forSecond) {
        return value == first ? forFirst : value == first + 1 ? forSecond : "undefined";
    }
};

struct Call {
    Call(std::string blasName, size_t bytes, std::string userName, std::map<std::string, Parameter> given)
        : routine(std::move(blasName)), elementBytes(bytes), name(std::move(userName)),
          parameters(std::move(given)) {}

    std::string type() const { return elementBytes == sizeof(float) ? "float" : "double"; }

    std::string method() const {
        const std::string prefix = elementBytes == sizeof(float) ? "s" : "d";
        return routine == "iamax" ? "i" + prefix + "amax" : prefix + routine;
    }

    /// As in BLAS, an empty operand leaves everything as it is, but a reduction still has a result.
    bool isEmpty() const {
        const auto isZero = [this](const char *size) {
            return parameters.count(size) && parameters.at(size).count == 0;
        };
        return !parameters.count("res") && (isZero("N") || isZero("M"));
    }

    std::string routine;
    size_t elementBytes;
    std::string name;
    std::map<std::string, Parameter> parameters;
};

} // namespace smi_fblas

#endif
