/* Keeping the filter from learning the scale out of its own corrections.
 *
 * One camera cannot see the whole scene growing: velocity, the clones' distances and the landmarks'
 * depths together. Only acceleration tells of that, so in steady motion the covariance grows long
 * in this direction. But the direction is the estimate itself, and each correction turns it a
 * little. The next update then sees the long axis askew, takes that for information, and lets the
 * scale run away. So after each correction the covariance is sheared to follow: every error gains
 * the change of that direction, times the error of the scale. */
#include "engine/engine.h"
#include "linalg/core_matrix.h"

#include <string.h>

/* The scale's error is that of the window's baseline, over its length. That is a poor measure of it
 * where the baseline is under six sigmas or 3 cm, and the shear then fades out. */
static const double least_sigmas = 6, least_baseline_m = 0.03;

/* Of the clone's error that moves its camera by `shift` and does not turn it. */
static eql_vec6 clone_error_of(const eql_view *view, eql_vec3 shift) {
    double matrix[6][EQL_PAD] = {{0}}, inverse[6][EQL_PAD] = {{0}}, error[6];
    for (int i = 0; i < 6; i++) memcpy(matrix[i], view->by_clone.m[i], sizeof view->by_clone.m[i]);
    eql_invert((eql_dense){(double *)inverse, EQL_PAD}, (eql_dense){(double *)matrix, EQL_PAD}, 6);
    for (int i = 0; i < 6; i++) error[i] = eql_dot(eql_load(inverse[i] + 3), shift);
    return eql_vec6_load(error);
}

/* How the error changes as the scene grows about the newest camera. */
static void scale_direction(const eql_engine *e, eql_age_range clones, double *direction) {
    memset(direction, 0, (size_t)e->kalman.n * sizeof *direction);
    eql_core_matrix chart, inverse = {{{0}}};
    eql_engine_chart(e, &chart);
    eql_invert(eql_core_dense(&inverse), eql_core_dense(&chart), EQL_MOTION_DIM);
    for (int i = 0; i < EQL_MOTION_DIM; i++)
        direction[i] = eql_dot(eql_load(inverse.m[i] + EQL_VELOCITY), e->state.world_from_imu.v);
    const eql_se3 camera =
        eql_se3_mul(eql_se23_pose(e->state.world_from_imu), e->state.camera[0].imu_from_camera);
    for (int age = clones.first; age < clones.end; age++) {
        eql_view view;
        eql_engine_view_at(e, age, &view);
        eql_vec6_store(clone_error_of(&view, eql_sub(view.world_from_camera.p, camera.p)),
                       direction + eql_clone_index(e, age));
    }
    for (int l = 0; l < e->config.landmarks; l++) {
        const eql_landmark *held = &e->landmarks[l];
        if (!held->used) continue;
        const eql_vec3 c = held->point.c;
        const eql_vec3 growth = e->config.global_landmarks ? eql_sub(held->position, camera.p)
                                : held->point.form == EQL_EUCLIDEAN
                                    ? c
                                    : (eql_vec3){0, 0, held->point.form == EQL_POLAR ? 1 : -c.z};
        eql_store(growth, direction + eql_landmark_index(e, l));
    }
}

/* Adds the row of a camera's position along `along`. */
static void add_position(const eql_engine *e, int age, const eql_view *view, eql_vec3 along,
                         eql_sparse *row) {
    const eql_vec6 by_twist = {eql_cross(view->world_from_camera.p, along), along};
    for (int j = 0; j < 6; j++) {
        const eql_vec6 twist = eql_column6((const double *)&view->by_clone + j, 6);
        eql_sparse_append(
            row, eql_clone_index(e, age) + j,
            (eql_vec6){.w.x = eql_dot(by_twist.w, twist.w) + eql_dot(by_twist.v, twist.v)});
    }
}

void eql_engine_mark_scale(eql_engine *e, eql_age_range clones) {
    scale_direction(e, clones, e->scale_direction);
}

void eql_engine_follow_scale(eql_engine *e, eql_age_range clones) {
    const int newest = clones.first, oldest = clones.end - 1;
    if (oldest <= newest) return;
    eql_view last, first;
    eql_engine_view_at(e, newest, &last);
    eql_engine_view_at(e, oldest, &first);
    const eql_vec3 baseline = eql_sub(last.world_from_camera.p, first.world_from_camera.p);
    eql_sparse scale;
    eql_sparse_clear(&scale, 3);
    add_position(e, newest, &last, baseline, &scale);
    add_position(e, oldest, &first, eql_neg(baseline), &scale);
    const double square = eql_dot(baseline, baseline);
    const double variance = eql_kalman_trace(&e->kalman, &scale) / fmax(square, 1e-12);
    const double norm = square + pow(least_sigmas, 2) * variance + pow(least_baseline_m, 2);
    scale_direction(e, clones, e->correction);
    for (int i = 0; i < e->kalman.n; i++)
        e->correction[i] = (e->correction[i] - e->scale_direction[i]) / norm;
    scale.rows = 1;
    eql_kalman_shear_along(&e->kalman, e->correction, &scale);
}
