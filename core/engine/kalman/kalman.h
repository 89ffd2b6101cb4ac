/* The covariance of the whole error, and every operation on it.
 *
 * All of a frame's measurements are linearised at one estimate, and their correction is applied
 * once, at its end. Until then it is pending, stored negated as one more column: P = [Sigma, -dx].
 * Whatever acts on the rows of Sigma thus carries the correction along, and H P holds what earlier
 * updates have already explained of a residual. A wide prior adds a few more columns: see wide.h.
 *
 * Only the leading rows are always whole. In the others, the landmarks', what lies left of the
 * diagonal is copied from above it when it is needed. */
#ifndef EQL_KALMAN_H
#define EQL_KALMAN_H

#include "base/pool.h"
#include "engine/kalman/wide.h"

/* residual = H error + by_point (error of a point outside the state) + noise of unit variance */
typedef struct {
    eql_sparse H;
    double residual[3];
    eql_vec3 by_point[3];
    eql_vec3 by_second_point[3]; /* three more unknowns of that kind */
} eql_constraint;

/* Multiplies its information by `weight`. */
void eql_constraint_weigh(eql_constraint *constraint, double weight);

/* A probe is a quantity outside the state. Its covariance with the error is one more column of P,
 * and each update adds to its estimate, and to the variance that the estimate should have. */
enum { EQL_PROBES = 12, EQL_MAX_EXTRA_COLUMNS = 1 + EQL_MAX_WIDE + EQL_PROBES };

typedef struct {
    double estimate, variance;
} eql_probe;

typedef struct {
    int n, leading, wide, probes;
    bool *is_mirrored; /* for each EQL_PAD rows */
    eql_probe probe[EQL_PROBES];
    eql_dense P;       /* n x (n + 1 + wide + probes) */
    eql_dense work;    /* [H Sigma H' + I, by_point, H P], each part padded */
    eql_dense flipped; /* (H Sigma)' */
    /* The measurement that was last tested. */
    int rows;
    eql_dense W;         /* H P with the residual added, whitened by the innovation's covariance */
    eql_dense absorbed;  /* 3 rows: what the point took of W */
    eql_mat3 point_root; /* times its transpose, the point's covariance */
} eql_kalman;

void eql_kalman_init(eql_kalman *k, int n, int leading, int max_rows, eql_pool *pool);

static inline int eql_kalman_columns(const eql_kalman *k) {
    return k->n + 1 + k->wide + k->probes;
}

/* G, of n x wide */
static inline eql_dense eql_kalman_wide(const eql_kalman *k) {
    return eql_dense_from(k->P, 0, k->n + 1);
}

static inline eql_dense eql_kalman_probes(const eql_kalman *k) {
    return eql_dense_from(k->P, 0, k->n + 1 + k->wide);
}

/* out = J P */
void eql_kalman_multiply(const eql_kalman *k, eql_dense out, const eql_sparse *J);
/* The trace of the covariance of H error, for an H of three rows. */
double eql_kalman_trace(const eql_kalman *k, const eql_sparse *H);

/* Over the first EQL_MOTION_DIM entries. */
void eql_kalman_propagate(eql_kalman *k, const eql_transition *transition);
/* Those entries gain J times the `count` from `index` on. */
void eql_kalman_shear(eql_kalman *k, const eql_core_matrix *J, int index, int count);
/* The error gains `direction` times the one row of `row` times itself. */
void eql_kalman_shear_along(eql_kalman *k, const double *direction, const eql_sparse *row);

/* Sigma grows by that factor. */
void eql_kalman_scale(eql_kalman *k, double factor);

/* The entries from `index` on become J error. This clones, and changes coordinates. */
void eql_kalman_assign(eql_kalman *k, int index, const eql_sparse *J);
/* The first `dim` entries become J times themselves. */
void eql_kalman_transform(eql_kalman *k, const eql_core_matrix *J, int dim);
/* Marginalises: the entries become zero. */
void eql_kalman_forget(eql_kalman *k, int index, int count);

/* The chi-square value of a measurement, or NaN if its covariance is not positive definite. Its
 * `points`, from 0 to 2, are marginalised under a flat prior, which is null-space projection. */
double eql_kalman_test(eql_kalman *k, const eql_constraint *constraints, int count, int points);
/* The same value for less work, but the measurement cannot then be accepted. */
double eql_kalman_chi_square(eql_kalman *k, const eql_constraint *constraints, int count,
                             int points);
/* An upper bound on that value for a measurement without a point, at a fraction of the cost. */
double eql_kalman_bound(const eql_kalman *k, const eql_constraint *constraints, int count);
/* Divides the whole covariance of its innovation, and not only of its noise, by `weight`. */
void eql_kalman_weigh_tested(eql_kalman *k, double weight);
/* Updates with the measurement that was last tested. */
void eql_kalman_accept(eql_kalman *k);
/* After that, makes its point part of the state, at three unused entries. */
void eql_kalman_adopt_point(eql_kalman *k, int index);

/* What an update changes, for taking it back. */
typedef struct {
    eql_dense P;
    eql_probe probe[EQL_PROBES];
} eql_kalman_copy;

void eql_kalman_save(const eql_kalman *k, eql_kalman_copy *copy);
void eql_kalman_restore(eql_kalman *k, const eql_kalman_copy *copy);

/* The pending correction, of n entries. The second also clears it. */
void eql_kalman_correction(const eql_kalman *k, double *correction);
void eql_kalman_take_correction(eql_kalman *k, double *correction);
/* Takes `step` off it, as the estimate has been moved by that. */
void eql_kalman_offset(eql_kalman *k, const double *step);

/* Whether every variance is finite and not negative. */
bool eql_kalman_is_sound(const eql_kalman *k);

/* The upper triangular T for which F T has orthonormal columns, given F' F. A column of F that
 * depends on those before it gets a zero column. */
eql_mat3 eql_orthonormaliser(eql_mat3 gram);

#endif
