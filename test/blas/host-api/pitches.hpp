// Gives each float entry every set of leading dimensions from 2 to 4, for sizes from 2 to 4, and gives the
// system's CBLAS the same. After each call and its refusal, if any, standard error gets CBLAS's verdict.
#pragma once
#include "compare.hpp"

static bool blasHasRefused;

// These replace the BLAS's own handlers, which end the process, and which each cblas.h declares differently.
void onFortranError() __asm__("xerbla_");
void onCblasError() __asm__("cblas_xerbla");
void onFortranError() { blasHasRefused = true; }
void onCblasError() { blasHasRefused = true; }

/// Returns false for a routine that has no matrix.
inline bool callBoth(Device &device, const Entry &entry, cl::Buffer in, cl::Buffer out, int a, int b, int c) {
    const int N = 2, M = 3, K = 4, incx = entry.incx, incy = entry.incy;
    float h[64] = {};
    FBLASEnvironment &fb = device.fb;
    const std::string &name = entry.name, &routine = entry.routine;
    const bool isT = entry.trans == 'T', isBT = entry.transb == 'T', isLower = entry.uplo == 'L',
               isRight = entry.side == 'R';
    const FblasTranspose trans = isT ? FBLAS_TRANSPOSED : FBLAS_NO_TRANSPOSED,
                         transb = isBT ? FBLAS_TRANSPOSED : FBLAS_NO_TRANSPOSED;
    const FblasUpLo uplo = isLower ? FBLAS_LOWER : FBLAS_UPPER;
    const CBLAS_TRANSPOSE t = isT ? CblasTrans : CblasNoTrans, tb = isBT ? CblasTrans : CblasNoTrans;
    const CBLAS_UPLO u = isLower ? CblasLower : CblasUpper;
    const auto rows = CblasRowMajor;
    if (routine == "gemv") {
        fb.sgemv(name, trans, N, M, 1, in, a, in, incx, 1, out, incy);
        cblas_sgemv(rows, t, N, M, 1, h, a, h, incx, 1, h, incy);
    } else if (routine == "ger") {
        fb.sger(name, N, M, 1, in, incx, in, incy, out, a);
        cblas_sger(rows, N, M, 1, h, incx, h, incy, h, a);
    } else if (routine == "symv") {
        fb.ssymv(name, uplo, M, 1, in, a, in, incx, 1, out, incy);
        cblas_ssymv(rows, u, M, 1, h, a, h, incx, 1, h, incy);
    } else if (routine == "syr") {
        fb.ssyr(name, uplo, M, 1, in, incx, out, a);
        cblas_ssyr(rows, u, M, 1, h, incx, h, a);
    } else if (routine == "syr2") {
        fb.ssyr2(name, uplo, M, 1, in, incx, in, incy, out, a);
        cblas_ssyr2(rows, u, M, 1, h, incx, h, incy, h, a);
    } else if (routine == "trmv") {
        fb.strmv(name, uplo, trans, FBLAS_NO_UNIT, M, in, a, out, incx);
        cblas_strmv(rows, u, t, CblasNonUnit, M, h, a, h, incx);
    } else if (routine == "trsv") {
        fb.strsv(name, uplo, trans, M, in, a, out, incx);
        cblas_strsv(rows, u, t, CblasNonUnit, M, h, a, h, incx);
    } else if (routine == "trsm") {
        fb.strsm(name, isRight ? FBLAS_RIGHT : FBLAS_LEFT, trans, uplo, N, M, 1, in, a, out, b);
        cblas_strsm(rows, isRight ? CblasRight : CblasLeft, u, t, CblasNonUnit, N, M, 1, h, a, h, b);
    } else if (routine == "gemm") {
        fb.sgemm(name, trans, transb, N, M, K, 1, in, a, in, b, 1, out, c);
        cblas_sgemm(rows, t, tb, N, M, K, 1, h, a, h, b, 1, h, c);
    } else if (routine == "syrk") {
        fb.ssyrk(name, uplo, trans, M, K, 1, in, a, 1, out, c);
        cblas_ssyrk(rows, u, t, M, K, 1, h, a, 1, h, c);
    } else if (routine == "syr2k") {
        fb.ssyr2k(name, uplo, trans, M, K, 1, in, a, in, b, 1, out, c);
        cblas_ssyr2k(rows, u, t, M, K, 1, h, a, h, b, 1, h, c);
    } else {
        return false;
    }
    return true;
}

inline void tryPitches(Device &device) {
    Operand<float> in(device, 64, 1, 1), out(device, 64, 1, 1);
    in.onFpga();
    out.onFpga();
    for (Entry entry; std::cin >> entry;) {
        for (int i = 0; i < 27 && entry.type == "float"; i++) {
            blasHasRefused = false;
            if (!callBoth(device, entry, in.buffer, out.buffer, 2 + i % 3, 2 + i / 3 % 3, 2 + i / 9)) break;
            std::fprintf(stderr, "CBLAS %s\n", blasHasRefused ? "refuses" : "accepts");
        }
    }
}
