#include "engine/kalman/kalman.h"

#include "linalg/core_matrix.h"

#include <string.h>

void eql_constraint_weigh(eql_constraint *constraint, double weight) {
    const double root = sqrt(weight);
    for (int i = 0; i < constraint->H.rows; i++) {
        for (int j = 0; j < constraint->H.count; j++) constraint->H.value[j][i] *= root;
        constraint->residual[i] *= root;
        constraint->by_point[i] = eql_scale(root, constraint->by_point[i]);
        constraint->by_second_point[i] = eql_scale(root, constraint->by_second_point[i]);
    }
}

void eql_kalman_init(eql_kalman *k, int n, int leading, int max_rows, eql_pool *pool) {
    const int rows = max_rows > EQL_CORE_DIM ? max_rows : EQL_CORE_DIM;
    const int columns = n + EQL_MAX_EXTRA_COLUMNS;
    k->n = n;
    k->leading = eql_padded(leading) < n ? eql_padded(leading) : n;
    k->is_mirrored = eql_pool_take(pool, n / EQL_PAD + 1, sizeof *k->is_mirrored);
    k->P = eql_pool_matrix(pool, n, columns);
    k->work = eql_pool_matrix(pool, rows, eql_padded(rows) + EQL_PAD + columns);
    k->flipped = eql_pool_matrix(pool, n, rows);
    k->absorbed = eql_pool_matrix(pool, 3, columns);
}

/* Follows each change that is made to the upper triangle alone, in `count` rows from `index` on. */
static void mirror_leading(eql_kalman *k, int index, int count) {
    const int first = index / EQL_PAD * EQL_PAD;
    if (first < k->leading)
        eql_mirror_part(k->P, (eql_index_range){first, k->leading},
                        (eql_index_range){first, index + count});
    memset(k->is_mirrored, 0, (size_t)k->n / EQL_PAD + 1);
}

static void complete_row(const eql_kalman *k, int row) {
    const int group = row / EQL_PAD, first = group * EQL_PAD;
    if (row < k->leading || k->is_mirrored[group]) return;
    const int end = first + EQL_PAD < k->n ? first + EQL_PAD : k->n;
    eql_mirror_part(k->P, (eql_index_range){first, end}, (eql_index_range){0, end});
    k->is_mirrored[group] = true;
}

static void complete_rows_for(const eql_kalman *k, const eql_sparse *J) {
    for (int j = 0; k->leading < k->n && j < J->count; j++) complete_row(k, J->column[j]);
}

/* Gives some entries new rows, columns to match, and `corner` as their own covariance. */
static void replace(eql_kalman *k, int index, int count, eql_dense rows, eql_dense corner) {
    eql_dense_copy(eql_dense_from(k->P, index, 0), eql_as_is(rows), count, eql_kalman_columns(k));
    eql_dense_copy(eql_dense_from(k->P, index, index), eql_as_is(corner), count, count);
    eql_dense_copy(eql_dense_from(k->P, 0, index), eql_transposed(rows), index, count);
    mirror_leading(k, index, count);
}

void eql_kalman_multiply(const eql_kalman *k, eql_dense out, const eql_sparse *J) {
    complete_rows_for(k, J);
    eql_sparse_multiply(out, J, k->P, eql_kalman_columns(k));
    if (k->wide > 0)
        eql_wide_drop_rounding(eql_dense_from(out, 0, k->n + 1), J, eql_kalman_wide(k), k->wide);
}

void eql_kalman_transform(eql_kalman *k, const eql_core_matrix *J, int dim) {
    eql_core_matrix corner;
    eql_product(k->work, EQL_ASSIGN, eql_core_factor(J), eql_as_is(k->P),
                (eql_shape){dim, eql_kalman_columns(k), dim, false});
    eql_flip(k->flipped, k->work, dim, dim);
    eql_product(eql_core_dense(&corner), EQL_ASSIGN, eql_core_factor(J), eql_as_is(k->flipped),
                (eql_shape){dim, dim, dim, true});
    replace(k, 0, dim, k->work, eql_core_dense(&corner));
}

void eql_kalman_propagate(eql_kalman *k, const eql_transition *transition) {
    eql_kalman_transform(k, &transition->Phi, EQL_MOTION_DIM);
    for (int i = 0; i < EQL_MOTION_DIM; i++)
        for (int j = 0; j < EQL_MOTION_DIM; j++) eql_dense_row(k->P, i)[j] += transition->Q.m[i][j];
}

void eql_kalman_shear(eql_kalman *k, const eql_core_matrix *J, int index, int count) {
    enum { DIM = EQL_MOTION_DIM };
    eql_core_matrix corner;
    eql_dense_copy(k->work, eql_as_is(k->P), DIM, eql_kalman_columns(k));
    eql_product(k->work, EQL_ADD, eql_core_factor(J), eql_as_is(eql_dense_from(k->P, index, 0)),
                (eql_shape){DIM, eql_kalman_columns(k), count, false});
    eql_flip(k->flipped, k->work, DIM, index + count);
    eql_dense_copy(eql_core_dense(&corner), eql_as_is(k->flipped), DIM, eql_padded(DIM));
    eql_product(eql_core_dense(&corner), EQL_ADD, eql_core_factor(J),
                eql_as_is(eql_dense_from(k->flipped, index, 0)),
                (eql_shape){DIM, DIM, count, true});
    replace(k, 0, DIM, k->work, eql_core_dense(&corner));
}

/* With a = row P and u the direction, Sigma gains u b' + b u', where b = a + (a row') u / 2. */
void eql_kalman_shear_along(eql_kalman *k, const double *direction, const eql_sparse *row) {
    const eql_dense b_u = k->work, u_b = eql_dense_from(k->work, 1, 0);
    double *b = eql_dense_row(k->work, 0), *u = eql_dense_row(k->work, 1), variance = 0;
    eql_kalman_multiply(k, b_u, row);
    for (int j = 0; j < row->count; j++) variance += row->value[j][0] * b[row->column[j]];
    eql_dense_zero(u_b, 1, eql_kalman_columns(k));
    for (int i = 0; i < k->n; i++) {
        u[i] = direction[i];
        eql_dense_row(k->work, 2)[i] = b[i] += variance / 2 * u[i];
    }
    eql_product(k->P, EQL_ADD, eql_transposed(u_b), eql_as_is(b_u),
                (eql_shape){k->n, eql_kalman_columns(k), 2, true});
    mirror_leading(k, 0, k->n);
}

void eql_kalman_scale(eql_kalman *k, double factor) {
    for (int i = 0; i < k->n; i++)
        for (int j = 0; j < k->n; j++) eql_dense_row(k->P, i)[j] *= factor;
}

void eql_kalman_assign(eql_kalman *k, int index, const eql_sparse *J) {
    double memory[6 * EQL_PAD];
    const eql_dense corner = {memory, EQL_PAD};
    eql_kalman_multiply(k, k->work, J);
    eql_flip(k->flipped, k->work, J->rows, eql_sparse_reach(J, 0));
    eql_sparse_multiply(corner, J, k->flipped, J->rows);
    replace(k, index, J->rows, k->work, corner);
}

void eql_kalman_forget(eql_kalman *k, int index, int count) {
    eql_dense_zero(eql_dense_from(k->P, index, 0), count, eql_kalman_columns(k));
    eql_dense_zero(eql_dense_from(k->P, 0, index), k->n, count);
}

eql_mat3 eql_orthonormaliser(eql_mat3 gram) {
    eql_vec3 T[3];
    for (int j = 0; j < 3; j++) {
        eql_vec3 t = eql_row(eql_identity(), j);
        double rest = gram.m[j][j];
        for (int i = 0; i < j; i++) {
            const double along = eql_dot(T[i], eql_row(gram, j));
            t = eql_add_scaled(t, -along, T[i]);
            rest -= along * along;
        }
        T[j] = eql_scale(rest > 1e-12 * gram.m[j][j] ? 1 / sqrt(rest) : 0, t);
    }
    return eql_from_columns(T[0], T[1], T[2]);
}

/* W = (I - Q Q') W from column `first` on, where Q is an orthonormal basis of the whitened point
 * Jacobian F. */
static void project_out_point(eql_kalman *k, eql_dense F, int first) {
    const eql_dense W = eql_dense_from(k->W, 0, first);
    const int columns = eql_kalman_columns(k) - first;
    eql_mat3 gram = eql_diagonal(0);
    for (int i = 0; i < k->rows; i++) {
        const eql_vec3 row = eql_load(eql_dense_row(F, i));
        gram = eql_mat_add(gram, eql_outer(row, row));
    }
    k->point_root = eql_orthonormaliser(gram);
    for (int i = 0; i < k->rows; i++)
        eql_store(eql_apply_t(k->point_root, eql_load(eql_dense_row(F, i))), eql_dense_row(F, i));
    eql_product(k->absorbed, EQL_ASSIGN, eql_transposed(F), eql_as_is(W),
                (eql_shape){3, columns, k->rows, false});
    eql_product(W, EQL_SUBTRACT, eql_as_is(F), eql_as_is(k->absorbed),
                (eql_shape){k->rows, columns, 3, false});
}

/* Its Jacobian lies beside Q, and is first made orthogonal to that. */
static void project_out_second_point(eql_kalman *k, eql_dense Q, int first) {
    const eql_dense F = eql_dense_from(Q, 0, 3);
    eql_mat3 along = eql_diagonal(0);
    for (int i = 0; i < k->rows; i++)
        along = eql_mat_add(
            along, eql_outer(eql_load(eql_dense_row(F, i)), eql_load(eql_dense_row(Q, i))));
    for (int i = 0; i < k->rows; i++) {
        const eql_vec3 shared = eql_apply(along, eql_load(eql_dense_row(Q, i)));
        eql_store(eql_sub(eql_load(eql_dense_row(F, i)), shared), eql_dense_row(F, i));
    }
    project_out_point(k, F, first);
}

static eql_wide_posterior wide_posterior(const eql_kalman *k) {
    return eql_wide_posterior_of(eql_dense_from(k->W, 0, k->n), k->rows, k->wide);
}

static double chi_square_of(const eql_kalman *k) {
    double squares = 0;
    for (int i = 0; i < k->rows; i++) squares += pow(eql_dense_row(k->W, i)[k->n], 2);
    if (k->wide == 0) return squares;
    const eql_wide_posterior z = wide_posterior(k);
    return squares - eql_wide_explained(&z);
}

static void put_points(eql_dense F, const eql_constraint *constraints, int count, int points) {
    for (int c = 0, row = 0; c < count; c++) {
        for (int i = 0; i < constraints[c].H.rows; i++, row++) {
            memset(eql_dense_row(F, row), 0, EQL_PAD * sizeof(double));
            if (points > 0) eql_store(constraints[c].by_point[i], eql_dense_row(F, row));
            if (points > 1) eql_store(constraints[c].by_second_point[i], eql_dense_row(F, row) + 3);
        }
    }
}

/* Whitens W from column `first` on, a multiple of EQL_PAD. S and F lie just before that column, so
 * that one factorisation does all three. */
static double test_from(eql_kalman *k, const eql_constraint *constraints, int count, int points,
                        int first) {
    int reach = 0;
    k->rows = 0;
    for (int c = 0; c < count; c++) {
        reach = eql_sparse_reach(&constraints[c].H, reach);
        k->rows += constraints[c].H.rows;
    }
    const int before_W = eql_padded(k->rows) + EQL_PAD;
    const eql_dense S = eql_dense_from(k->work, 0, first),
                    F = eql_dense_from(S, 0, eql_padded(k->rows));
    k->W = eql_dense_from(k->work, 0, before_W);
    for (int c = 0, row = 0; c < count; c++) {
        eql_kalman_multiply(k, eql_dense_from(k->W, row, 0), &constraints[c].H);
        for (int i = 0; i < constraints[c].H.rows; i++, row++)
            eql_dense_row(k->W, row)[k->n] += constraints[c].residual[i];
    }
    eql_flip(k->flipped, k->W, k->rows, reach);
    for (int c = 0, row = 0; c < count; row += constraints[c++].H.rows)
        eql_sparse_multiply(eql_dense_from(S, row, 0), &constraints[c].H, k->flipped,
                            eql_padded(k->rows));
    eql_dense_add_diagonal(S, k->rows, 1);
    put_points(F, constraints, count, points);
    if (!eql_cholesky(S, k->rows, before_W + eql_kalman_columns(k) - first)) return NAN;
    if (points > 0) project_out_point(k, F, first);
    if (points > 1) project_out_second_point(k, F, first);
    return chi_square_of(k);
}

double eql_kalman_test(eql_kalman *k, const eql_constraint *constraints, int count, int points) {
    return test_from(k, constraints, count, points, 0);
}

double eql_kalman_chi_square(eql_kalman *k, const eql_constraint *constraints, int count,
                             int points) {
    return test_from(k, constraints, count, points, k->n / EQL_PAD * EQL_PAD);
}

/* The innovation's covariance is at least that of the noise. */
double eql_kalman_bound(const eql_kalman *k, const eql_constraint *constraints, int count) {
    double squares = 0;
    for (const eql_constraint *c = constraints; c < constraints + count; c++) {
        for (int i = 0; i < c->H.rows; i++) {
            double rest = c->residual[i];
            for (int j = 0; j < c->H.count; j++)
                rest += c->H.value[j][i] * eql_dense_row(k->P, c->H.column[j])[k->n];
            squares += rest * rest;
        }
    }
    return squares;
}

double eql_kalman_trace(const eql_kalman *k, const eql_sparse *H) {
    double trace = 0;
    complete_rows_for(k, H);
    for (int a = 0; a < H->count; a++)
        for (int b = 0; b < H->count; b++)
            trace += eql_dense_row(k->P, H->column[a])[H->column[b]] *
                     eql_dot(eql_load(H->value[a]), eql_load(H->value[b]));
    for (int w = 0; w < k->wide; w++) {
        eql_vec3 Hg = {0, 0, 0};
        for (int a = 0; a < H->count; a++)
            Hg = eql_add_scaled(Hg, eql_dense_row(eql_kalman_wide(k), H->column[a])[w],
                                eql_load(H->value[a]));
        trace += eql_dot(Hg, Hg);
    }
    return trace;
}

void eql_kalman_weigh_tested(eql_kalman *k, double weight) {
    const double root = sqrt(weight);
    for (int i = 0; i < k->rows; i++)
        for (int j = 0; j < eql_kalman_columns(k); j++) eql_dense_row(k->W, i)[j] *= root;
}

static void update_probes(eql_kalman *k) {
    for (int i = 0; i < k->rows; i++) {
        const double *innovation = eql_dense_row(k->W, i) + k->n,
                     *by_probe = innovation + 1 + k->wide;
        for (int p = 0; p < k->probes; p++) {
            k->probe[p].estimate += by_probe[p] * *innovation;
            k->probe[p].variance += by_probe[p] * by_probe[p];
        }
    }
}

void eql_kalman_accept(eql_kalman *k) {
    update_probes(k);
    eql_product(k->P, EQL_SUBTRACT, eql_transposed(k->W), eql_as_is(k->W),
                (eql_shape){k->n, eql_kalman_columns(k), k->rows, true});
    mirror_leading(k, 0, k->n);
    if (k->wide == 0) return;
    const eql_wide_posterior z = wide_posterior(k);
    eql_wide_apply(&z, eql_dense_from(k->P, 0, k->n), k->n);
    eql_wide_apply(&z, eql_dense_from(k->absorbed, 0, k->n), 3);
}

/* The rows that the projection removed say: point error = T (whitened residual - absorbed error).
 */
void eql_kalman_adopt_point(eql_kalman *k, int index) {
    eql_mat3 T = eql_mat_scale(-1, k->point_root), covariance = eql_mult(T, T);
    eql_product(k->work, EQL_ASSIGN, eql_as_is((eql_dense){(double *)&T, 3}),
                eql_as_is(k->absorbed), (eql_shape){3, eql_kalman_columns(k), 3, false});
    replace(k, index, 3, k->work, (eql_dense){(double *)&covariance, 3});
}

void eql_kalman_save(const eql_kalman *k, eql_kalman_copy *copy) {
    eql_dense_copy(copy->P, eql_as_is(k->P), k->n, eql_kalman_columns(k));
    memcpy(copy->probe, k->probe, sizeof copy->probe);
}

void eql_kalman_restore(eql_kalman *k, const eql_kalman_copy *copy) {
    eql_dense_copy(k->P, eql_as_is(copy->P), k->n, eql_kalman_columns(k));
    memcpy(k->probe, copy->probe, sizeof k->probe);
    mirror_leading(k, k->leading, k->n - k->leading);
}

void eql_kalman_correction(const eql_kalman *k, double *correction) {
    for (int i = 0; i < k->n; i++) correction[i] = -eql_dense_row(k->P, i)[k->n];
}

void eql_kalman_take_correction(eql_kalman *k, double *correction) {
    eql_kalman_correction(k, correction);
    eql_dense_zero(eql_dense_from(k->P, 0, k->n), k->n, 1);
}

void eql_kalman_offset(eql_kalman *k, const double *step) {
    for (int i = 0; i < k->n; i++) eql_dense_row(k->P, i)[k->n] += step[i];
}

bool eql_kalman_is_sound(const eql_kalman *k) {
    for (int i = 0; i < k->n; i++) {
        double variance = eql_dense_row(k->P, i)[i];
        if (!(variance >= 0)) return false;
        for (int w = 0; w < k->wide; w++)
            variance += pow(eql_dense_row(eql_kalman_wide(k), i)[w], 2);
        if (!(variance < INFINITY)) return false;
    }
    return true;
}
