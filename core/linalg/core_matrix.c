#include "linalg/core_matrix.h"

#include <string.h>

void eql_core_set_identity(eql_core_matrix *M) {
    eql_zero(M, sizeof *M);
    for (int i = 0; i < EQL_CORE_DIM; i++) M->m[i][i] = 1;
}

void eql_core_put(eql_core_matrix *M, int row, int column, eql_mat3 block) {
    for (int i = 0; i < 3; i++) memcpy(&M->m[row + i][column], block.m[i], sizeof block.m[i]);
}

void eql_core_put6(eql_core_matrix *M, int row, int column, eql_mat6 block) {
    for (int i = 0; i < 6; i++) memcpy(&M->m[row + i][column], block.m[i], sizeof block.m[i]);
}

eql_mat3 eql_core_block(const eql_core_matrix *M, int row, int column) {
    return eql_from_rows(eql_load(&M->m[row][column]), eql_load(&M->m[row + 1][column]),
                         eql_load(&M->m[row + 2][column]));
}

void eql_motion_mul(eql_core_matrix *C, const eql_core_matrix *A, const eql_core_matrix *B) {
    eql_product(eql_core_dense(C), EQL_ASSIGN, eql_core_factor(A), eql_core_factor(B),
                (eql_shape){EQL_MOTION_DIM, EQL_MOTION_DIM, EQL_MOTION_DIM, false});
}

void eql_motion_congruence(eql_core_matrix *S, const eql_core_matrix *J) {
    double scratch[2 * EQL_MOTION_DIM * EQL_CORE_STRIDE];
    eql_congruence(eql_core_dense(S), eql_core_factor(J), EQL_MOTION_DIM,
                   (eql_dense){scratch, EQL_CORE_STRIDE});
}

enum { BLOCKS = EQL_MOTION_DIM / 3 };

static bool is_zero_block(const eql_core_matrix *M, int i, int j) {
    double size = 0;
    for (int row = 3 * i; row < 3 * i + 3; row++) {
        const double *at = &M->m[row][3 * j];
        size += fabs(at[0]) + fabs(at[1]) + fabs(at[2]);
    }
    return size == 0;
}

static bool is_block_triangular(const eql_core_matrix *M) {
    for (int i = 0; i < BLOCKS; i++)
        for (int j = i + 1; j < BLOCKS; j++)
            if (!is_zero_block(M, i, j)) return false;
    return true;
}

/* Forward substitution: row i of X is inverse(M_ii) (I_i - sum of M_ij X_j), over the blocks that
 * are not zero. */
static bool invert_by_blocks(eql_core_matrix *X, const eql_core_matrix *M) {
    for (int i = 0; i < BLOCKS; i++) {
        const eql_mat3 inverse = eql_inverse(eql_core_block(M, 3 * i, 3 * i));
        if (!isfinite(eql_determinant(inverse))) return false;
        eql_core_put(X, 3 * i, 3 * i, inverse);
        double factors[EQL_MOTION_DIM][3];
        int picks[EQL_MOTION_DIM], count = 0;
        for (int j = 0; j < i; j++) {
            if (is_zero_block(M, i, j)) continue;
            const eql_mat3 block = eql_core_block(M, 3 * i, 3 * j);
            for (int k = 0; k < 3; k++, count++) {
                eql_store(eql_apply(inverse, eql_column(block, k)), factors[count]);
                picks[count] = 3 * j + k;
            }
        }
        if (count == 0) continue;
        const eql_factor left = {.at = *factors, .row_step = 1, .column_step = 3, .picks = picks};
        eql_product(eql_dense_from(eql_core_dense(X), 3 * i, 0), EQL_SUBTRACT, left,
                    eql_core_factor(X), (eql_shape){3, 3 * i, count, false});
    }
    return true;
}

bool eql_motion_invert(eql_core_matrix *inverse, const eql_core_matrix *M) {
    eql_zero(inverse, sizeof *inverse);
    if (is_block_triangular(M)) return invert_by_blocks(inverse, M);
    eql_core_matrix used_up = *M;
    return eql_invert(eql_core_dense(inverse), eql_core_dense(&used_up), EQL_MOTION_DIM);
}
