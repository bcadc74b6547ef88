// Calls each entry on many sizes, and compares whole buffers with what the system's BLAS leaves in them.
// A line of standard input is: user_name blas_name type incx incy trans transb uplo side.
// It prints a line for each disagreement, and how often each entry agreed.
#pragma once
#include "operand.hpp"
#include <cblas.h>
#include <cstring>

struct Entry {
    std::string name, routine, type;
    int incx, incy;
    char trans, transb, uplo, side;
};

inline std::istream &operator>>(std::istream &in, Entry &entry) {
    return in >> entry.name >> entry.routine >> entry.type >> entry.incx >> entry.incy >> entry.trans >>
           entry.transb >> entry.uplo >> entry.side;
}

struct Problem {
    int N, M, K;
    double alpha, beta;
};

// The overload of a routine that suits T, for a type that has both.
template <class Single, class Double> Single choose(float, Single single, Double) { return single; }
template <class Single, class Double> Double choose(double, Single, Double twice) { return twice; }
#define FPGA(routine, ...)                                                                                   \
    (device.fb.*choose(T(), &FBLASEnvironment::s##routine, &FBLASEnvironment::d##routine))(entry.name,       \
                                                                                           __VA_ARGS__)
#define RUN(routine, ...) FPGA(routine, __VA_ARGS__, nullptr, nullptr)
#define BLAS(routine, ...) choose(T(), cblas_s##routine, cblas_d##routine)(__VA_ARGS__)

template <class T> class Comparison {
public:
    Comparison(Device &owner, const Entry &given, const Problem &problem)
        : device(owner), entry(given), N(problem.N), M(problem.M), K(problem.K), alpha(T(problem.alpha)),
          beta(T(problem.beta)) {}

    bool agrees() {
        const std::string &routine = entry.routine;
        if (routine == "rotg") return rotg();
        if (routine == "rotmg") return rotmg();
        if (routine == "gemv" || routine == "symv") return matrixTimesVector();
        if (routine == "ger" || routine == "syr" || routine == "syr2") return rankUpdate();
        if (routine == "trmv" || routine == "trsv" || routine == "trsm") return triangular();
        if (routine == "gemm" || routine == "syrk" || routine == "syr2k") return product();
        return routine == "iamax" ? iamax() : onVectors();
    }

private:
    Device &device;
    const Entry &entry;
    const int N, M, K;
    const T alpha, beta;
    const int incx = entry.incx, incy = entry.incy;
    const bool isLower = entry.uplo == 'L', isTransposed = entry.trans == 'T';
    const FblasUpLo uplo = isLower ? FBLAS_LOWER : FBLAS_UPPER;
    const FblasTranspose trans = isTransposed ? FBLAS_TRANSPOSED : FBLAS_NO_TRANSPOSED;
    const CBLAS_UPLO blasUplo = isLower ? CblasLower : CblasUpper;
    const CBLAS_TRANSPOSE blasTrans = isTransposed ? CblasTrans : CblasNoTrans;

    bool is(const char *routine) const { return entry.routine == routine; }
    Operand<T> vector(int length, int stride) { return {device, length, 1, std::abs(stride)}; }
    Operand<T> matrix(int rows, int columns, bool isFlipped = false, int gap = 2) {
        if (isFlipped) std::swap(rows, columns);
        return {device, rows, columns, columns + gap};
    }
    static bool same(const Operand<T> &operand) {
        return !operand.buffer() || agree(operand.fromFpga(), operand.values);
    }

    bool onVectors() {
        Operand<T> x = vector(N, incx), y = vector(N, incy), res = vector(1, 1);
        // Given one vector and a negative stride, BLAS does nothing. These take it from its far end.
        const int step = std::abs(incx);
        T param[5] = {T(K % 4 - 2), 2, -3, 5, 7};
#define X_AND_Y x.onFpga(), incx, y.onFpga(), incy
#define HOST_X_AND_Y x.onHost(), incx, y.onHost(), incy
        if (is("copy")) RUN(copy, N, X_AND_Y), BLAS(copy, N, HOST_X_AND_Y);
        if (is("swap")) RUN(swap, N, X_AND_Y), BLAS(swap, N, HOST_X_AND_Y);
        if (is("axpy")) RUN(axpy, N, alpha, X_AND_Y), BLAS(axpy, N, alpha, HOST_X_AND_Y);
        if (is("rot")) RUN(rot, N, X_AND_Y, alpha, beta), BLAS(rot, N, HOST_X_AND_Y, alpha, beta);
        if (is("rotm")) RUN(rotm, N, X_AND_Y, param), BLAS(rotm, N, HOST_X_AND_Y, param);
        if (is("dot")) RUN(dot, N, X_AND_Y, res.onFpga()), res.values[0] = BLAS(dot, N, HOST_X_AND_Y);
        if (is("scal")) RUN(scal, N, alpha, x.onFpga(), incx), BLAS(scal, N, alpha, x.onHost(), step);
        if (is("asum"))
            RUN(asum, N, x.onFpga(), incx, res.onFpga()), res.values[0] = BLAS(asum, N, x.onHost(), step);
        if (is("nrm2"))
            RUN(nrm2, N, x.onFpga(), incx, res.onFpga()), res.values[0] = BLAS(nrm2, N, x.onHost(), step);
        return x.buffer() && same(x) && same(y) && same(res);
    }

    /// With ties, and with a NaN at some place.
    bool iamax() {
        Operand<T> x = vector(N, incx), res = vector(1, 1);
        x.change([&](int i, int, T value) { return i == N - K ? NAN : std::round(4 * value); });
        (device.fb.*choose(T(), &FBLASEnvironment::isamax, &FBLASEnvironment::idamax))(
            entry.name, N, x.onFpga(), incx, res.onFpga(), nullptr, nullptr);
        std::vector<T> inOrder(N);
        BLAS(copy, N, x.onHost(), incx, inOrder.data(), 1);
        int position;
        std::memcpy(&position, res.fromFpga().data(), sizeof position);
        return position == int(choose(T(), cblas_isamax, cblas_idamax)(N, inOrder.data(), 1));
    }

    bool rotg() {
        const T values[] = {0, 1, -1, T(0.3), -4, T(1e30), T(-1e-30)};
        for (T a : values) {
            for (T b : values) {
                std::vector<T> got(2), wanted(2);
                T r = a, z = b;
                FPGA(rotg, a, b, got[0], got[1]);
                BLAS(rotg, &r, &z, &wanted[0], &wanted[1]);
                if (!agree(got, wanted)) return false;
            }
        }
        return true;
    }

    /// At most one weight is out of range, and by one step: beyond that, BLAS 3.11 overwrites part of H.
    bool rotmg() {
        const T weights[][2] = {{1, 2}, {3, T(0.5)},  {-1, 1},      {1, -2},     {2, 0},
                                {0, 2}, {T(4e-9), 1}, {1, T(2e-9)}, {T(3e9), 2}, {2, T(5e9)}};
        for (const T *d : weights) {
            for (T x1 : {T(0), T(0.25), T(-3)}) {
                for (T y1 : {T(0), T(1), T(-1e-6), T(1e6)}) {
                    std::vector<T> got = {d[0], d[1], x1, 9, 9, 9, 9, 9}, wanted = got;
                    FPGA(rotmg, got[0], got[1], got[2], y1, &got[3]);
                    BLAS(rotmg, &wanted[0], &wanted[1], &wanted[2], y1, &wanted[3]);
                    if (!agree(got, wanted, T(0))) return false;
                }
            }
        }
        return true;
    }

    bool matrixTimesVector() {
        const int columns = is("symv") ? N : M;
        Operand<T> A = matrix(N, columns);
        Operand<T> x = vector(isTransposed ? N : columns, incx), y = vector(isTransposed ? columns : N, incy);
        A.hideIf(alpha == 0);
        y.hideIf(beta == 0);
        if (is("symv")) {
            A.keepTriangle(isLower, NAN);
            RUN(symv, uplo, N, alpha, A.onFpga(), A.pitch, x.onFpga(), incx, beta, y.onFpga(), incy);
            BLAS(symv, CblasRowMajor, blasUplo, N, alpha, A.onHost(), A.pitch, x.onHost(), incx, beta,
                 y.onHost(), incy);
        } else {
            RUN(gemv, trans, N, M, alpha, A.onFpga(), A.pitch, x.onFpga(), incx, beta, y.onFpga(), incy);
            BLAS(gemv, CblasRowMajor, blasTrans, N, M, alpha, A.onHost(), A.pitch, x.onHost(), incx, beta,
                 y.onHost(), incy);
        }
        return same(A) && same(x) && same(y);
    }

    bool rankUpdate() {
        const int columns = is("ger") ? M : N;
        Operand<T> A = matrix(N, columns), x = vector(N, incx), y = vector(columns, incy);
        x.hideIf(alpha == 0);
        if (is("ger")) {
            RUN(ger, N, M, alpha, X_AND_Y, A.onFpga(), A.pitch);
            BLAS(ger, CblasRowMajor, N, M, alpha, HOST_X_AND_Y, A.onHost(), A.pitch);
        } else if (is("syr")) {
            RUN(syr, uplo, N, alpha, x.onFpga(), incx, A.onFpga(), A.pitch);
            BLAS(syr, CblasRowMajor, blasUplo, N, alpha, x.onHost(), incx, A.onHost(), A.pitch);
        } else {
            RUN(syr2, uplo, N, alpha, X_AND_Y, A.onFpga(), A.pitch);
            BLAS(syr2, CblasRowMajor, blasUplo, N, alpha, HOST_X_AND_Y, A.onHost(), A.pitch);
        }
        return same(A) && same(x) && same(y);
    }

    bool triangular() {
        const bool isRight = entry.side == 'R';
        const int size = isRight ? M : N;
        Operand<T> A = matrix(size, size), B = matrix(N, M, false, 3), x = vector(N, incx);
        // A heavy diagonal keeps the solves well conditioned.
        A.change([](int i, int j, T value) {
             return i == j ? 2 + value : value / 4;
         }).keepTriangle(isLower, NAN);
        B.hideIf(alpha == 0);
        if (is("trmv")) {
            RUN(trmv, uplo, trans, FBLAS_DIAG_UNDEF, N, A.onFpga(), A.pitch, x.onFpga(), incx);
            BLAS(trmv, CblasRowMajor, blasUplo, blasTrans, CblasNonUnit, N, A.onHost(), A.pitch, x.onHost(),
                 incx);
        } else if (is("trsv")) {
            RUN(trsv, uplo, trans, N, A.onFpga(), A.pitch, x.onFpga(), incx);
            BLAS(trsv, CblasRowMajor, blasUplo, blasTrans, CblasNonUnit, N, A.onHost(), A.pitch, x.onHost(),
                 incx);
        } else {
            RUN(trsm, isRight ? FBLAS_RIGHT : FBLAS_LEFT, trans, uplo, N, M, alpha, A.onFpga(), A.pitch,
                B.onFpga(), B.pitch);
            BLAS(trsm, CblasRowMajor, isRight ? CblasRight : CblasLeft, blasUplo, blasTrans, CblasNonUnit, N,
                 M, alpha, A.onHost(), A.pitch, B.onHost(), B.pitch);
        }
        return same(A) && same(B) && same(x);
    }

    bool product() {
        const bool flipsB = is("gemm") ? entry.transb == 'T' : !isTransposed;
        const int columns = is("gemm") ? M : N;
        Operand<T> A = matrix(N, K, isTransposed, 1), B = matrix(K, columns, flipsB, 3),
                   C = matrix(N, columns);
        A.hideIf(alpha == 0);
        C.hideIf(beta == 0);
        if (!is("gemm")) C.keepTriangle(isLower, 7);
        if (is("gemm")) {
            RUN(gemm, trans, flipsB ? FBLAS_TRANSPOSED : FBLAS_NO_TRANSPOSED, N, M, K, alpha, A.onFpga(),
                A.pitch, B.onFpga(), B.pitch, beta, C.onFpga(), C.pitch);
            BLAS(gemm, CblasRowMajor, blasTrans, flipsB ? CblasTrans : CblasNoTrans, N, M, K, alpha,
                 A.onHost(), A.pitch, B.onHost(), B.pitch, beta, C.onHost(), C.pitch);
        } else if (is("syrk")) {
            RUN(syrk, uplo, trans, N, K, alpha, A.onFpga(), A.pitch, beta, C.onFpga(), C.pitch);
            BLAS(syrk, CblasRowMajor, blasUplo, blasTrans, N, K, alpha, A.onHost(), A.pitch, beta, C.onHost(),
                 C.pitch);
        } else {
            RUN(syr2k, uplo, trans, N, K, alpha, A.onFpga(), A.pitch, B.onFpga(), B.pitch, beta, C.onFpga(),
                C.pitch);
            BLAS(syr2k, CblasRowMajor, blasUplo, blasTrans, N, K, alpha, A.onHost(), A.pitch, B.onHost(),
                 B.pitch, beta, C.onHost(), C.pitch);
        }
        return same(A) && same(B) && same(C);
    }
};

inline void compareWithBlas(Device &device) {
    const Problem problems[] = {
        {0, 3, 2, 1.25, -0.75}, {3, 0, 2, 1.25, -0.75}, {3, 2, 0, 1.25, -0.75}, {1, 1, 1, 1.25, -0.75},
        {24, 12, 4, 1, 1},      {1, 27, 3, -2, 0.5},    {27, 1, 27, -2, 0.5},   {29, 26, 7, 1.25, -0.75},
        {13, 14, 5, 1.25, 0},   {13, 14, 6, 0, 0.5},
    };
    for (Entry entry; std::cin >> entry;) {
        int agreed = 0;
        for (const Problem &problem : problems) {
            if (entry.type == "float" ? Comparison<float>(device, entry, problem).agrees()
                                      : Comparison<double>(device, entry, problem).agrees())
                agreed++;
            else
                std::printf("%s differs for %d x %d x %d\n", entry.name.c_str(), problem.N, problem.M,
                            problem.K);
        }
        std::printf("%s agrees %d times\n", entry.name.c_str(), agreed);
    }
}
