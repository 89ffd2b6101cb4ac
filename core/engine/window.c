/* The window of clones: from the geometry's coordinates to the views. */
#include "engine/engine.h"
#include "linalg/core_matrix.h"

static size_t ring_index(const eql_engine *e, int age) {
    return (size_t)((e->frame - age) % (e->config.window + 1));
}

int64_t eql_engine_time_at(const eql_engine *e, int age) {
    return e->clone_ns[ring_index(e, age)];
}

static bool is_zero(eql_vec6 u) {
    return eql_dot(u.w, u.w) + eql_dot(u.v, u.v) == 0;
}

/* A frame that was taken later than believed saw the pose further along its way. */
static eql_vec6 clone_rate(const eql_engine *e, const eql_core_matrix *by_physical) {
    const eql_se23 *T = &e->state.world_from_imu;
    const eql_vec3 turning = eql_apply(T->R, eql_sub(e->gyro, e->state.gyro_bias));
    double rate[6];
    for (int i = 0; i < 6; i++)
        rate[i] = eql_dot(eql_load(by_physical->m[i] + EQL_ATTITUDE), turning) +
                  eql_dot(eql_load(by_physical->m[i] + EQL_POSITION), T->v);
    return eql_vec6_load(rate);
}

/* What else the pose of the present frame depends on: the time shift and the jitter. */
static void add_frame_errors(eql_engine *e, const eql_core_matrix *by_error) {
    eql_core_matrix chart, inverse, by_physical;
    eql_engine_chart(e, &chart);
    eql_motion_invert(&inverse, &chart);
    eql_motion_mul(&by_physical, by_error, &inverse);
    if (e->config.estimate_time_shift)
        eql_sparse_append(&e->present, e->covariance_index[EQL_TIME_SHIFT],
                          clone_rate(e, &by_physical));
    for (int j = 0; e->config.adapt_jitter && j < EQL_JITTER_DIM; j++) {
        const int entry = j < 3 ? EQL_ATTITUDE + j : EQL_POSITION + j - 3;
        eql_sparse_append(&e->present, e->jitter_at + j,
                          eql_column6((const double *)&by_physical + entry, EQL_CORE_STRIDE));
    }
}

static void clone_present(eql_engine *e) {
    eql_core_matrix J;
    eql_zero(&J, sizeof J);
    e->geometry->clone(e->self, eql_clone_at(e, 0), &J);
    e->clone_ns[ring_index(e, 0)] = e->state.time_ns;
    e->clone_twist[ring_index(e, 0)] =
        (eql_vec6){eql_sub(e->gyro, e->state.gyro_bias),
                   eql_apply_t(e->state.world_from_imu.R, e->state.world_from_imu.v)};
    eql_sparse_clear(&e->present, 6);
    for (int j = 0; j < e->core_dim; j++) {
        const eql_vec6 column = eql_column6((const double *)&J + j, EQL_CORE_STRIDE);
        if (!is_zero(column)) eql_sparse_append(&e->present, j, column);
    }
    if (e->config.estimate_time_shift || e->config.adapt_jitter) add_frame_errors(e, &J);
}

void eql_engine_view_at(const eql_engine *e, int age, eql_view *view) {
    eql_zero(view, sizeof *view);
    e->geometry->view(e->self, eql_clone_at(e, age), view);
}

static void add_extrinsics(eql_sparse *twist, const eql_view *view) {
    for (int j = 0; j < 6; j++) {
        const eql_vec6 column = eql_column6((const double *)&view->by_extrinsics + j, 6);
        if (!is_zero(column)) eql_sparse_add(twist, EQL_EXTRINSIC_ROT + j, column);
    }
}

static void set_view_poses(eql_window_views *views, int age, eql_se3 reference_from_first) {
    for (int c = 0; c < views->cameras; c++) {
        const eql_se3 pose =
            c ? eql_se3_mul(reference_from_first, views->camera[c].first_from_camera)
              : reference_from_first;
        views->poses[age][c] = (eql_view_pose){eql_transpose(pose.R), pose.p};
    }
}

/* The twist of a past camera relative to the reference is Ad(inverse(its pose)) applied to the
 * difference of their twists in the world. `against` is minus the reference's. */
static void set_pose_block(eql_engine *e, int age, const eql_view *view,
                           const eql_sparse *against) {
    eql_sparse twist;
    eql_sparse_clear(&twist, 6);
    for (int k = 0; k < against->count; k++)
        eql_sparse_append(&twist, against->column[k], eql_vec6_load(against->value[k]));
    add_extrinsics(&twist, view);
    const int index = eql_clone_index(e, age);
    for (int j = 0; j < 6; j++)
        eql_sparse_append(&twist, index + j, eql_column6((const double *)&view->by_clone + j, 6));
    eql_sparse_to_frame(&eql_views_pose_block(&e->views, age)->J, view->world_from_camera, &twist);
}

static void set_poses(eql_engine *e) {
    eql_view reference, view;
    eql_engine_view_at(e, 0, &reference);
    const eql_se3 reference_from_world = eql_se3_inverse(reference.world_from_camera);
    eql_sparse *against = &e->reference.minus_twist;
    e->reference.world_from_camera = reference.world_from_camera;
    eql_sparse_clear(against, 6);
    for (int k = 0; k < e->present.count; k++)
        eql_sparse_append(against, e->present.column[k],
                          eql_mat6_apply(reference.by_clone, eql_vec6_load(e->present.value[k])));
    add_extrinsics(against, &reference);
    for (int k = 0; k < against->count; k++)
        eql_vec6_store(eql_vec6_scale(-1, eql_vec6_load(against->value[k])), against->value[k]);
    set_view_poses(&e->views, 0, eql_se3_identity());
    for (int age = 1; age < e->views.ages; age++) {
        eql_engine_view_at(e, age, &view);
        set_view_poses(&e->views, age, eql_se3_mul(reference_from_world, view.world_from_camera));
        set_pose_block(e, age, &view, against);
    }
}

/* A block that is the given entries of the error themselves, or null if they are not estimated. */
static eql_block *add_calibration_block(eql_window_views *views, int index, int size) {
    if (index < 0) return NULL;
    eql_block *block = &views->blocks[views->calibration_blocks++];
    eql_sparse_clear(&block->J, size);
    for (int j = 0; j < size; j++) {
        eql_sparse_append(&block->J, index + j, (eql_vec6){{0, 0, 0}, {0, 0, 0}});
        block->J.value[j][j] = 1;
    }
    return block;
}

static void set_calibration(eql_engine *e) {
    eql_window_views *views = &e->views;
    views->calibration_blocks = 0;
    for (int c = 0; c < views->cameras; c++) {
        const int *index = e->covariance_index + eql_camera_error_index(c);
        views->camera[c].lens.K = e->state.camera[c].K;
        views->camera[c].extrinsics = add_calibration_block(views, c > 0 ? index[0] : -1, 6);
        views->camera[c].intrinsics = add_calibration_block(views, index[6], 4);
        const int count = eql_lens_parameter_count(&e->layout);
        views->camera[c].parameters = add_calibration_block(
            views, count > 0 ? e->parameters_at + eql_lens_parameters_at(&e->layout, c) : -1,
            count);
    }
    if (!e->config.estimate_intrinsics) return;
    eql_core_matrix chart; /* the first camera's intrinsics are in the geometry's coordinates */
    eql_engine_chart(e, &chart);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            views->blocks[0].J.value[j][i] = chart.m[EQL_INTRINSICS + i][EQL_INTRINSICS + j];
}

static void set_twists(eql_engine *e) {
    for (int c = 0; c < e->views.cameras; c++) {
        const eql_se3 camera_from_imu = eql_se3_inverse(e->state.camera[c].imu_from_camera);
        for (int age = 0; age < e->views.ages; age++)
            e->views.twists[age][c] =
                eql_se3_transport(camera_from_imu, e->clone_twist[ring_index(e, age)]);
    }
}

void eql_engine_set_views(eql_engine *e) {
    eql_window_views *views = &e->views;
    set_calibration(e);
    set_poses(e);
    if (views->is_rolling) set_twists(e);
    for (int b = 0, at = 0; b < views->calibration_blocks + views->ages - 1;
         at += views->blocks[b++].J.rows)
        views->blocks[b].at = at;
}

void eql_engine_open_frame(eql_engine *e) {
    e->frame++;
    e->views.ages = 1 + (e->frame < e->config.window ? (int)e->frame : e->config.window);
    if (e->config.adapt_jitter) eql_jitter_draw(&e->learnt.jitter, &e->kalman, e->jitter_at);
    clone_present(e);
    eql_engine_set_views(e);
}

eql_window_sigma eql_engine_window_sigma(const eql_engine *e) {
    const int oldest = e->views.ages - 1;
    const eql_sparse *J = &eql_views_pose_block(&e->views, oldest)->J;
    eql_sparse rotation, position;
    eql_sparse_clear(&rotation, 3);
    eql_sparse_clear(&position, 3);
    for (int k = 0; k < J->count; k++) {
        eql_sparse_append(&rotation, J->column[k], (eql_vec6){.w = eql_load(J->value[k])});
        eql_sparse_append(&position, J->column[k], (eql_vec6){.w = eql_load(J->value[k] + 3)});
    }
    const double baseline_m = eql_norm(e->views.poses[oldest][0].centre);
    return (eql_window_sigma){sqrt(eql_kalman_trace(&e->kalman, &rotation)),
                              sqrt(eql_kalman_trace(&e->kalman, &position)) - baseline_m / 10};
}

void eql_engine_slide_window(eql_engine *e) {
    eql_kalman_assign(&e->kalman, eql_clone_index(e, 0), &e->present);
}

void eql_engine_drop_frame(eql_engine *e) {
    e->frame--;
    e->views.ages--;
}
