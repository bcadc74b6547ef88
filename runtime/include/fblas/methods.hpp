// The routines of FBLASEnvironment in one precision. <fblas_environment.hpp> includes this once for each.
// Matrices are stored by rows. With `done` null a call blocks; otherwise `*done` completes when the result is
// in its buffer.
#define SMI_FBLAS_EVENTS std::vector<cl::Event> *wait = nullptr, cl::Event *done = nullptr
#define SMI_FBLAS_CALL(routine, ...) smi_fblas::Call(routine, sizeof(SMI_FBLAS_REAL), name, {__VA_ARGS__})
#define SMI_FBLAS_RUN(...) launcher_->run(SMI_FBLAS_CALL(__VA_ARGS__), wait, done)

/// y = x
void SMI_FBLAS_METHOD(copy)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer y, int incy,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("copy", {"N", N}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy});
}

/// Exchanges x and y.
void SMI_FBLAS_METHOD(swap)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer y, int incy,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("swap", {"N", N}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy});
}

/// y = alpha x + y
void SMI_FBLAS_METHOD(axpy)(std::string name, unsigned N, SMI_FBLAS_REAL alpha, cl::Buffer x, int incx,
                            cl::Buffer y, int incy, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("axpy", {"N", N}, {"alpha", alpha}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy});
}

/// res[0] = x' y
void SMI_FBLAS_METHOD(dot)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer y, int incy,
                           cl::Buffer res, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("dot", {"N", N}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy}, {"res", res});
}

/// (x, y) = (c x + s y, c y - s x)
void SMI_FBLAS_METHOD(rot)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer y, int incy,
                           SMI_FBLAS_REAL c, SMI_FBLAS_REAL s, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("rot", {"N", N}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy}, {"c", c}, {"s", s});
}

/// Applies the rotation that rotmg has put in `param`.
void SMI_FBLAS_METHOD(rotm)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer y, int incy,
                            const SMI_FBLAS_REAL param[5], SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("rotm", {"N", N}, {"x", x}, {"incx", incx}, {"y", y}, {"incy", incy}, {"flag", param[0]},
                  {"h11", param[1]}, {"h21", param[2]}, {"h12", param[3]}, {"h22", param[4]});
}

/// x = alpha x
void SMI_FBLAS_METHOD(scal)(std::string name, unsigned N, SMI_FBLAS_REAL alpha, cl::Buffer x, int incx,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("scal", {"N", N}, {"alpha", alpha}, {"x", x}, {"incx", incx});
}

/// res[0] = the sum of |x[i]|
void SMI_FBLAS_METHOD(asum)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer res,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("asum", {"N", N}, {"x", x}, {"incx", incx}, {"res", res});
}

/// res[0] = the Euclidean norm of x
void SMI_FBLAS_METHOD(nrm2)(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer res,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("nrm2", {"N", N}, {"x", x}, {"incx", incx}, {"res", res});
}

/// res[0], an int, = the first i, counted from 0, with the largest |x[i]|
void SMI_FBLAS_IAMAX(std::string name, unsigned N, cl::Buffer x, int incx, cl::Buffer res, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("iamax", {"N", N}, {"x", x}, {"incx", incx}, {"res", res});
}

/// The rotation that turns (a, b) into (r, 0). It runs on the host.
void SMI_FBLAS_METHOD(rotg)(std::string name, SMI_FBLAS_REAL a, SMI_FBLAS_REAL b, SMI_FBLAS_REAL &c,
                            SMI_FBLAS_REAL &s) {
    if (launcher_->accepts(SMI_FBLAS_CALL("rotg", ))) smi_fblas::givens(a, b, c, s);
}

/// The same for (sqrt(d1) x1, sqrt(d2) y1), without square roots. It runs on the host.
void SMI_FBLAS_METHOD(rotmg)(std::string name, SMI_FBLAS_REAL &d1, SMI_FBLAS_REAL &d2, SMI_FBLAS_REAL &x1,
                             SMI_FBLAS_REAL y1, SMI_FBLAS_REAL param[5]) {
    if (launcher_->accepts(SMI_FBLAS_CALL("rotmg", ))) smi_fblas::modifiedGivens(d1, d2, x1, y1, param);
}

/// y = alpha op(A) x + beta y, where A is N x M
void SMI_FBLAS_METHOD(gemv)(std::string name, FblasTranspose trans, unsigned N, unsigned M,
                            SMI_FBLAS_REAL alpha, cl::Buffer A, unsigned lda, cl::Buffer x, int incx,
                            SMI_FBLAS_REAL beta, cl::Buffer y, int incy, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("gemv", {"trans", trans}, {"N", N}, {"M", M}, {"alpha", alpha}, {"A", A}, {"lda", lda},
                  {"x", x}, {"incx", incx}, {"beta", beta}, {"y", y}, {"incy", incy});
}

/// A = alpha x y' + A, where A is N x M
void SMI_FBLAS_METHOD(ger)(std::string name, unsigned N, unsigned M, SMI_FBLAS_REAL alpha, cl::Buffer x,
                           int incx, cl::Buffer y, int incy, cl::Buffer A, unsigned lda, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("ger", {"N", N}, {"M", M}, {"alpha", alpha}, {"x", x}, {"incx", incx}, {"y", y},
                  {"incy", incy}, {"A", A}, {"lda", lda});
}

/// y = alpha A x + beta y, where one triangle stands for the symmetric A
void SMI_FBLAS_METHOD(symv)(std::string name, FblasUpLo uplo, unsigned N, SMI_FBLAS_REAL alpha, cl::Buffer A,
                            unsigned lda, cl::Buffer x, int incx, SMI_FBLAS_REAL beta, cl::Buffer y, int incy,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("symv", {"uplo", uplo}, {"N", N}, {"alpha", alpha}, {"A", A}, {"lda", lda}, {"x", x},
                  {"incx", incx}, {"beta", beta}, {"y", y}, {"incy", incy});
}

/// A = alpha x x' + A, in one triangle
void SMI_FBLAS_METHOD(syr)(std::string name, FblasUpLo uplo, unsigned N, SMI_FBLAS_REAL alpha, cl::Buffer x,
                           int incx, cl::Buffer A, unsigned lda, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("syr", {"uplo", uplo}, {"N", N}, {"alpha", alpha}, {"x", x}, {"incx", incx}, {"A", A},
                  {"lda", lda});
}

/// A = alpha x y' + alpha y x' + A, in one triangle
void SMI_FBLAS_METHOD(syr2)(std::string name, FblasUpLo uplo, unsigned N, SMI_FBLAS_REAL alpha, cl::Buffer x,
                            int incx, cl::Buffer y, int incy, cl::Buffer A, unsigned lda, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("syr2", {"uplo", uplo}, {"N", N}, {"alpha", alpha}, {"x", x}, {"incx", incx}, {"y", y},
                  {"incy", incy}, {"A", A}, {"lda", lda});
}

/// x = op(A) x. The diagonal is always read, so FBLAS_UNIT is refused.
void SMI_FBLAS_METHOD(trmv)(std::string name, FblasUpLo uplo, FblasTranspose trans, FblasDiag diag,
                            unsigned N, cl::Buffer A, unsigned lda, cl::Buffer x, int incx,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("trmv", {"uplo", uplo}, {"trans", trans}, {"diag", diag}, {"N", N}, {"A", A}, {"lda", lda},
                  {"x", x}, {"incx", incx});
}

/// x = op(A)^-1 x
void SMI_FBLAS_METHOD(trsv)(std::string name, FblasUpLo uplo, FblasTranspose trans, unsigned N, cl::Buffer A,
                            unsigned lda, cl::Buffer x, int incx, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("trsv", {"uplo", uplo}, {"trans", trans}, {"N", N}, {"A", A}, {"lda", lda}, {"x", x},
                  {"incx", incx});
}

/// C = alpha op(A) op(B) + beta C, where C is N x M
void SMI_FBLAS_METHOD(gemm)(std::string name, FblasTranspose transa, FblasTranspose transb, unsigned N,
                            unsigned M, unsigned K, SMI_FBLAS_REAL alpha, cl::Buffer A, unsigned lda,
                            cl::Buffer B, unsigned ldb, SMI_FBLAS_REAL beta, cl::Buffer C, unsigned ldc,
                            SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("gemm", {"transa", transa}, {"transb", transb}, {"N", N}, {"M", M}, {"K", K},
                  {"alpha", alpha}, {"A", A}, {"lda", lda}, {"B", B}, {"ldb", ldb}, {"beta", beta}, {"C", C},
                  {"ldc", ldc});
}

/// C = alpha op(A) op(A)' + beta C, in one triangle, where op(A) is N x K
void SMI_FBLAS_METHOD(syrk)(std::string name, FblasUpLo uplo, FblasTranspose trans, unsigned N, unsigned K,
                            SMI_FBLAS_REAL alpha, cl::Buffer A, unsigned lda, SMI_FBLAS_REAL beta,
                            cl::Buffer C, unsigned ldc, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("syrk", {"uplo", uplo}, {"trans", trans}, {"N", N}, {"K", K}, {"alpha", alpha}, {"A", A},
                  {"lda", lda}, {"beta", beta}, {"C", C}, {"ldc", ldc});
}

/// C = alpha op(A) op(B)' + alpha op(B) op(A)' + beta C, likewise
void SMI_FBLAS_METHOD(syr2k)(std::string name, FblasUpLo uplo, FblasTranspose trans, unsigned N, unsigned K,
                             SMI_FBLAS_REAL alpha, cl::Buffer A, unsigned lda, cl::Buffer B, unsigned ldb,
                             SMI_FBLAS_REAL beta, cl::Buffer C, unsigned ldc, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("syr2k", {"uplo", uplo}, {"trans", trans}, {"N", N}, {"K", K}, {"alpha", alpha}, {"A", A},
                  {"lda", lda}, {"B", B}, {"ldb", ldb}, {"beta", beta}, {"C", C}, {"ldc", ldc});
}

/// B = alpha op(A)^-1 B, or alpha B op(A)^-1 with A on the right, where B is N x M
void SMI_FBLAS_METHOD(trsm)(std::string name, FblasSide side, FblasTranspose trans, FblasUpLo uplo,
                            unsigned N, unsigned M, SMI_FBLAS_REAL alpha, cl::Buffer A, unsigned lda,
                            cl::Buffer B, unsigned ldb, SMI_FBLAS_EVENTS) {
    SMI_FBLAS_RUN("trsm", {"side", side}, {"trans", trans}, {"uplo", uplo}, {"N", N}, {"M", M},
                  {"alpha", alpha}, {"A", A}, {"lda", lda}, {"B", B}, {"ldb", ldb});
}

#undef SMI_FBLAS_EVENTS
#undef SMI_FBLAS_CALL
#undef SMI_FBLAS_RUN
#undef SMI_FBLAS_REAL
#undef SMI_FBLAS_METHOD
#undef SMI_FBLAS_IAMAX
