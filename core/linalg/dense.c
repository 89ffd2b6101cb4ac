#include "linalg/kernels.h"

#include <string.h>

const eql_kernels *eql_usable_kernels(int index) {
#ifdef __x86_64__
    if (eql_has_avx2() && __builtin_cpu_supports("avx512f") && index-- == 0)
        return &eql_kernels_avx512;
#endif
    if (eql_has_avx2() && index-- == 0) return &eql_kernels_avx2;
    return index == 0 ? &eql_kernels_plain : NULL;
}

void eql_multiply(eql_multiplication *m) {
    eql_usable_kernels(0)->product(m);
}

bool eql_cholesky(eql_dense M, int rows, int columns) {
    return eql_usable_kernels(0)->cholesky(M, rows, columns);
}

void eql_flip(eql_dense to, eql_dense from, int rows, int columns) {
    eql_usable_kernels(0)->flip(to, from, rows, columns);
}

void eql_mirror(eql_dense M, int n) {
    eql_mirror_part(M, (eql_index_range){0, n}, (eql_index_range){0, n});
}

void eql_mirror_part(eql_dense M, eql_index_range rows, eql_index_range columns) {
    eql_usable_kernels(0)->mirror(M, rows, columns);
}

void eql_zero(void *memory, size_t size) {
    memset(memory, 0, size);
}

void eql_dense_zero(eql_dense M, int rows, int columns) {
    for (int i = 0; i < rows; i++) memset(eql_dense_row(M, i), 0, (size_t)columns * sizeof(double));
}

void eql_dense_copy(eql_dense to, eql_factor from, int rows, int columns) {
    for (int i = 0; i < rows; i++) {
        double *row = eql_dense_row(to, i);
        const double *source = from.at + i * from.row_step;
        if (from.column_step == 1)
            memcpy(row, source, (size_t)columns * sizeof(double));
        else
            for (int j = 0; j < columns; j++) row[j] = source[j * from.column_step];
    }
}

void eql_dense_add_diagonal(eql_dense M, int n, double value) {
    for (int i = 0; i < n; i++) eql_dense_row(M, i)[i] += value;
}

bool eql_invert(eql_dense inverse, eql_dense M, int n) {
    eql_dense_zero(inverse, n, eql_padded(n));
    eql_dense_add_diagonal(inverse, n, 1);
    return eql_usable_kernels(0)->solve(M, inverse, n);
}

void eql_congruence(eql_dense S, eql_factor J, int n, eql_dense scratch) {
    const eql_dense JS = scratch, SJt = eql_dense_from(scratch, n, 0);
    eql_product(JS, EQL_ASSIGN, J, eql_as_is(S), (eql_shape){n, n, n, false});
    eql_flip(SJt, JS, n, n);
    eql_product(S, EQL_ASSIGN, J, eql_as_is(SJt), (eql_shape){n, n, n, true});
    eql_mirror(S, n);
}
