/* Every kernel, in every instruction set that runs here, against plain loops. The padding holds
 * NaN, so a kernel that lets it in is caught. */
#include "linalg/core_matrix.h"
#include "linalg/kernels.h"
#include "reference.h"

extern const eql_kernels eight_lanes;

static const int sizes[] = {1, 2, 3, 4, 5, 6, 7, 8, 11, 17, 24, 37};

static const eql_kernels *kernels_at(int index) {
    return index == 0 ? &eight_lanes : eql_usable_kernels(index - 1);
}

static eql_dense poisoned(matrix *M) {
    for (int i = 0; i < MATRIX_SIDE; i++)
        for (int j = i < M->rows ? M->columns : 0; j < MATRIX_SIDE; j++) M->m[i][j] = NAN;
    return (eql_dense){(double *)M->m, MATRIX_SIDE};
}

static matrix upper_part(matrix M) {
    for (int i = 0; i < M.rows; i++)
        for (int j = 0; j < i && j < M.columns; j++) M.m[i][j] = 0;
    return M;
}

static int random_size(void) {
    const int count = EQL_COUNT(sizes);
    return sizes[(int)random_uniform(0, count)];
}

static void check_product(const eql_kernels *kernels, int variant) {
    const eql_assignment how = (eql_assignment)(variant % 3);
    const int form = variant / 3 % 4, m = random_size(), n = random_size(), k = random_size();
    const bool upper = variant / 12 % 2;
    matrix A = matrix_random(m, k, 1), B = matrix_random(k, n, 1), C = matrix_random(m, n, 1);
    if (form == 2) A = upper_part(A);
    const matrix expected = matrix_add(how == EQL_ASSIGN ? matrix_zero(m, n) : C,
                                       how == EQL_SUBTRACT ? -1 : 1, matrix_mul(A, B));
    int picks[MATRIX_SIDE];
    if (form == 1) A = matrix_transpose(A);
    eql_factor left = form == 1 ? eql_transposed(poisoned(&A)) : eql_as_is(poisoned(&A));
    left.upper = form == 2;
    if (form == 3) {
        const matrix dense = B;
        for (int i = 0; i < k; i++)
            matrix_put(&B, picks[i] = k - 1 - i, 0, matrix_part(dense, i, 0, 1, n));
        left.picks = picks;
    }
    const eql_factor right = eql_as_is(poisoned(&B));
    eql_multiplication task =
        eql_multiplication_of(poisoned(&C), how, left, right, (eql_shape){m, n, k, upper});
    kernels->product(&task);
    assert_matrix(upper ? upper_part(C) : C, upper ? upper_part(expected) : expected, 1e-12);
    assert_true(isnan(C.m[m][0]));
}

TEST(products) {
    for (int set = 0; kernels_at(set); set++)
        for (int variant = 0; variant < 120; variant++) check_product(kernels_at(set), variant);
}

static matrix random_covariance(int n) {
    const matrix root = matrix_random(n, n + 2, 1);
    return matrix_mul(root, matrix_transpose(root));
}

static void check_cholesky(const eql_kernels *kernels, int n) {
    const int extra = 1 + random_size() / 2;
    const matrix S = random_covariance(n), X = matrix_random(n, extra, 1);
    matrix M = matrix_zero(n, n + extra), spoilt;
    matrix_put(&M, 0, 0, S);
    matrix_put(&M, 0, n, X);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) M.m[i][j] = NAN;
    spoilt = M;
    assert_true(kernels->cholesky(poisoned(&M), n, n + extra));
    const matrix U = matrix_part(M, 0, 0, n, n), Ut = matrix_transpose(U);
    assert_matrix(U, upper_part(U), 0);
    assert_matrix(matrix_mul(Ut, U), S, 1e-11);
    assert_matrix(matrix_mul(Ut, matrix_part(M, 0, n, n, extra)), X, 1e-11);
    spoilt.m[n - 1][n - 1] -= 1.001 * pow(U.m[n - 1][n - 1], 2);
    assert_false(kernels->cholesky(poisoned(&spoilt), n, n + extra));
}

static void check_solve(const eql_kernels *kernels, int n) {
    matrix M = matrix_random(n, n, 1), X = matrix_identity(n);
    for (int i = 0; n > 1 && i < n; i++) M.m[i][i] = 0;
    const matrix expected = matrix_inverse(M);
    assert_true(kernels->solve(poisoned(&M), poisoned(&X), n));
    assert_matrix(X, expected, 1e-9);
    M = matrix_identity(n);
    M.m[n / 2][n / 2] = 0;
    assert_false(kernels->solve(poisoned(&M), poisoned(&X), n));
}

static void check_moves(const eql_kernels *kernels, int n) {
    const int columns = random_size();
    matrix A = matrix_random(n, columns, 1), T = matrix_random(columns, eql_padded(n), 1),
           expected = matrix_zero(columns, eql_padded(n));
    matrix_put(&expected, 0, 0, matrix_transpose(A));
    kernels->flip(poisoned(&T), poisoned(&A), n, columns);
    assert_matrix(T, expected, 0);
    assert_true(isnan(T.m[columns][0]));
    const matrix S = random_covariance(n);
    matrix half = upper_part(S);
    const int first = n / (2 * EQL_PAD) * EQL_PAD;
    const eql_index_range head = {0, first}, tail = {first, n};
    kernels->mirror(poisoned(&half), tail, head);
    assert_true(first == 0 || (half.m[first - 1][0] == 0 && half.m[n - 1][n - 2] == 0));
    kernels->mirror(poisoned(&half), (eql_index_range){0, n}, tail);
    assert_true(first == 0 || half.m[first - 1][0] == 0);
    kernels->mirror(poisoned(&half), head, head);
    assert_matrix(half, S, 0);
}

TEST(factorisations_and_transposes) {
    for (int set = 0; kernels_at(set); set++) {
        for (size_t s = 0; s < EQL_COUNT(sizes); s++) {
            check_cholesky(kernels_at(set), sizes[s]);
            check_solve(kernels_at(set), sizes[s]);
            check_moves(kernels_at(set), sizes[s]);
        }
    }
}

/* Half of the blocks below the diagonal are zero. */
static matrix random_chart(bool triangular) {
    matrix M = matrix_zero(EQL_MOTION_DIM, EQL_MOTION_DIM);
    for (int i = 0; i < EQL_MOTION_DIM; i += 3) {
        for (int j = 0; j < i; j += 3)
            if (random_uniform(0, 1) < 0.5) matrix_put(&M, i, j, matrix_random(3, 3, 0.5));
        matrix_put(&M, i, i, matrix_add(matrix_random(3, 3, 0.3), 2, matrix_identity(3)));
    }
    if (!triangular) M.m[(int)random_uniform(0, 9)][(int)random_uniform(9, EQL_MOTION_DIM)] = 1;
    return M;
}

TEST(charts_are_inverted_whatever_their_shape) {
    for (int trial = 0; trial < 20; trial++) {
        matrix M = random_chart(trial % 2);
        eql_core_matrix chart = {{{0}}}, inverse;
        eql_dense_copy(eql_core_dense(&chart), eql_as_is(poisoned(&M)), M.rows, M.columns);
        assert_true(eql_motion_invert(&inverse, &chart));
        assert_matrix(matrix_of(&inverse, M.rows, M.columns, EQL_CORE_STRIDE), matrix_inverse(M),
                      1e-12);
        eql_dense_zero(eql_dense_from(eql_core_dense(&chart), 0, trial), M.rows, 1);
        assert_false(eql_motion_invert(&inverse, &chart));
    }
}

/* A covariance, updated by the rows that its own factor whitens. */
static matrix updated(const eql_kernels *kernels, matrix M, matrix P) {
    const int n = M.rows;
    assert_true(kernels->cholesky(poisoned(&M), n, M.columns));
    const eql_dense W = eql_dense_from(poisoned(&M), 0, n);
    const eql_factor left = eql_transposed(W), right = eql_as_is(W);
    eql_multiplication task = eql_multiplication_of(poisoned(&P), EQL_SUBTRACT, left, right,
                                                    (eql_shape){P.rows, P.rows, n, 1});
    kernels->product(&task);
    kernels->mirror(poisoned(&P), (eql_index_range){0, P.rows}, (eql_index_range){0, P.rows});
    return P;
}

TEST(avx512_and_avx2_give_the_same_bits) {
    if (eql_usable_kernels(0) != &eql_kernels_avx512) skip();
    for (int n = 1; n <= 22; n++) {
        const matrix P = random_covariance(random_size());
        matrix M = matrix_random(n, n + P.rows, 1);
        matrix_put(&M, 0, 0, random_covariance(n));
        assert_matrix(updated(&eql_kernels_avx512, M, P), updated(&eql_kernels_avx2, M, P), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products),
        cmocka_unit_test(factorisations_and_transposes),
        cmocka_unit_test(charts_are_inverted_whatever_their_shape),
        cmocka_unit_test(avx512_and_avx2_give_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
