/* Landmarks held as points of the world, with the error: true point minus estimate.
 *
 * A turn of everything about gravity moves such a point by e3 x point, so the unobservable
 * direction changes whenever an update moves the estimate. The geometry says what is done about
 * that: see eql_landmark_treatment. */
#include "engine/landmarks/frames.h"

static eql_landmark_treatment treatment(const eql_engine *e) {
    return e->geometry->global_landmarks;
}

/* A point that moves with the reference camera moves by w x point + v for its twist (w, v). This
 * is the row, by minus that twist, of what has the gradient b by the point's motion against it. */
static eql_vec6 against_reference(eql_vec3 point, eql_vec3 b) {
    return (eql_vec6){eql_cross(point, b), b};
}

static void adopt(eql_engine *e, int landmark) {
    eql_landmark *held = &e->landmarks[landmark];
    const eql_se3 camera = e->reference.world_from_camera;
    const eql_ray ray = eql_point_ray(&held->point);
    const eql_vec3 q = eql_scale(1 / ray.rho, ray.direction);
    const eql_mat3 by_point = eql_mul(eql_mat_scale(1 / ray.rho, camera.R),
                                      eql_mat_sub(ray.direction_by, eql_outer(q, ray.rho_by)));
    held->position = held->first_position = eql_se3_apply(camera, q);
    eql_vec6 by_twist[3];
    eql_vec3 rows[3];
    for (int i = 0; i < 3; i++) {
        by_twist[i] = against_reference(held->position, eql_row(eql_diagonal(-1), i));
        rows[i] = eql_row(by_point, i);
    }
    eql_sparse J;
    eql_sparse_clear(&J, 3);
    eql_sparse_chain(&J, by_twist, &e->reference.minus_twist);
    eql_append_landmark(e, landmark, rows, &J);
    eql_kalman_assign(&e->kalman, eql_landmark_index(e, landmark), &J);
}

/* Afterwards seen->by_point is by the point in the world. Returns rho, or 0 if it is not seen. */
static double linearise_at(const eql_engine *e, eql_vec3 point, eql_track_observation *seen) {
    const eql_se3 camera = e->reference.world_from_camera;
    const eql_vec3 q = eql_apply_t(camera.R, eql_sub(point, camera.p));
    const double rho = 1 / eql_norm(q);
    const eql_feature feature = {
        .ray = {eql_scale(rho, q), rho, eql_mat_scale(rho, eql_transpose(camera.R)), {0, 0, 0}}};
    return eql_observation_linearise(&e->views, &feature, seen) ? rho : 0;
}

static bool rows_at(const eql_engine *e, int landmark, eql_vec3 point, eql_track_observation *seen,
                    eql_constraint *constraint) {
    const double rho = linearise_at(e, point, seen);
    if (!(rho > 0)) return false;
    eql_rows rows;
    eql_observation_rows(&e->views, seen, 1, rho, &rows);
    eql_rows_to_constraint(&rows, constraint);
    const eql_vec6 by_twist[2] = {against_reference(point, seen->by_point[0]),
                                  against_reference(point, seen->by_point[1])};
    eql_sparse_chain(&constraint->H, by_twist, &e->reference.minus_twist);
    eql_append_landmark(e, landmark, seen->by_point, &constraint->H);
    return true;
}

/* Only the column of yaw takes the first estimate. */
static void constrain(const eql_landmark *held, const eql_track_observation *seen, eql_sparse *H) {
    const eql_vec3 moved = eql_sub(held->position, held->first_position);
    const eql_vec3 change = {eql_cross(moved, seen->by_point[0]).z,
                             eql_cross(moved, seen->by_point[1]).z, 0};
    eql_sparse_add(H, EQL_ATTITUDE + 2, (eql_vec6){.w = change});
}

/* For FEJ2: how the rows by the present pose differ between the estimate and the first one. */
static void note_difference(const eql_engine *e, const eql_landmark *held,
                            const eql_track_observation *now, const eql_track_observation *first,
                            eql_constraint *constraint) {
    const eql_vec3 centre = e->reference.world_from_camera.p;
    for (int i = 0; i < 2; i++) {
        const eql_vec6 difference = eql_vec6_sub(
            against_reference(eql_sub(held->position, centre), now->by_point[i]),
            against_reference(eql_sub(held->first_position, centre), first->by_point[i]));
        constraint->by_point[i] = difference.w;
        constraint->by_second_point[i] = difference.v;
    }
}

static bool observe(const eql_engine *e, int landmark, eql_track_observation *seen,
                    eql_constraint *constraint) {
    const eql_landmark *held = &e->landmarks[landmark];
    if (treatment(e) != EQL_LANDMARKS_FEJ && treatment(e) != EQL_LANDMARKS_FEJ2) {
        if (!rows_at(e, landmark, held->position, seen, constraint)) return false;
        if (treatment(e) == EQL_LANDMARKS_CONSTRAINED) constrain(held, seen, &constraint->H);
        return true;
    }
    eql_track_observation first = *seen;
    if (!(linearise_at(e, held->position, seen) > 0) ||
        !rows_at(e, landmark, held->first_position, &first, constraint))
        return false;
    for (int i = 0; i < 2; i++) constraint->residual[i] = seen->residual[i];
    note_difference(e, held, seen, &first, constraint);
    return true;
}

/* The invariant error is this one plus point x (attitude error), and a correction leaves that as
 * it is. So this one loses step x (attitude error), which `chart` gives from the filter's own. */
static void keep_invariant_error(eql_engine *e, int landmark, eql_vec3 step,
                                 const eql_core_matrix *chart) {
    const eql_vec3 identity[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    eql_sparse J;
    eql_sparse_clear(&J, 3);
    for (int j = 0; j < e->core_dim; j++) {
        const eql_vec3 turn = {chart->m[EQL_ATTITUDE][j], chart->m[EQL_ATTITUDE + 1][j],
                               chart->m[EQL_ATTITUDE + 2][j]};
        if (eql_dot(turn, turn) > 0)
            eql_sparse_append(&J, j, (eql_vec6){.w = eql_cross(turn, step)});
    }
    eql_append_landmark(e, landmark, identity, &J);
    eql_kalman_assign(&e->kalman, eql_landmark_index(e, landmark), &J);
}

/* The exponential of SE_n(3) passes the step through the left Jacobian of the turn. */
static void correct(eql_engine *e, const double *correction) {
    const bool invariant = treatment(e) == EQL_LANDMARKS_INVARIANT;
    eql_core_matrix chart;
    eql_engine_chart(e, &chart);
    double turn[3] = {0};
    for (int i = 0; invariant && i < 3; i++)
        for (int j = 0; j < e->core_dim; j++)
            turn[i] += chart.m[EQL_ATTITUDE + i][j] * correction[j];
    const eql_mat3 jacobian = eql_so3_jacobian(eql_load(turn));
    for (int l = 0; l < e->config.landmarks; l++) {
        if (!e->landmarks[l].used) continue;
        const eql_vec3 step = eql_apply(jacobian, eql_load(correction + eql_landmark_index(e, l)));
        e->landmarks[l].position = eql_add(e->landmarks[l].position, step);
        if (invariant) keep_invariant_error(e, l, step, &chart);
    }
}

const eql_landmark_hooks eql_global_landmarks = {
    .adopt = adopt, .observe = observe, .correct = correct};
