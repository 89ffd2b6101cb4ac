/* The kernels of dense.h, compiled once for each instruction set. */
#ifndef EQL_KERNELS_H
#define EQL_KERNELS_H

#include "linalg/dense.h"

typedef struct {
    const char *name;
    void (*product)(eql_multiplication *m);
    bool (*cholesky)(eql_dense M, int rows, int columns);
    bool (*solve)(eql_dense M, eql_dense X, int n); /* X = inverse(M) X, using up M */
    void (*flip)(eql_dense to, eql_dense from, int rows, int columns);
    void (*mirror)(eql_dense M, eql_index_range rows, eql_index_range columns);
} eql_kernels;

extern const eql_kernels eql_kernels_plain, eql_kernels_avx2, eql_kernels_avx512;

/* Whether files named *_avx2.c can run. */
static inline bool eql_has_avx2(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

/* The sets that this processor can run, the fastest at index 0; null past the last. */
const eql_kernels *eql_usable_kernels(int index);

#endif
