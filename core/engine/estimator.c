/* Creating and starting the engine. */
#include "engine/estimator.h"

#include "engine/engine.h"
#include "engine/vision/kernels.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

enum { LANDMARK_BATCH = 24 }; /* observations of landmarks in one update, at least */

/* By bisection, since GSL's own inverse aborts the program where it fails to converge. */
static double chi_square_quantile(double probability, int freedom) {
    if (probability >= 1) return INFINITY;
    double low = 0, high = 100 + 4.0 * freedom;
    while (high - low > 1e-7 * high) {
        const double middle = (low + high) / 2;
        *(gsl_cdf_chisq_P(middle, freedom) < probability ? &low : &high) = middle;
    }
    return high;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static void allocate(eql_engine *e) {
    const eql_config *config = &e->config;
    const int depth = config->window + 1, observations = depth * config->cameras;
    const int n = e->landmarks_at + 3 * config->landmarks;
    const int max_m = 6 * config->window +
                      (EQL_CAMERA_DIM + eql_lens_parameter_count(&e->layout)) * config->cameras;
    eql_pool *pool = &e->pool;
    e->max_constraints = larger(
        observations, eql_engine_uses_fej2(e) ? (config->landmarks + 1) * config->cameras : 0);
    e->max_constraints = larger(e->max_constraints, LANDMARK_BATCH);
    e->self = eql_pool_take(pool, 1, e->geometry->state_size);
    e->hooks_state = eql_pool_take(pool, 1, e->hooks.state_size);
    e->clones = eql_pool_take(pool, depth, e->geometry->clone_size);
    e->clone_ns = eql_pool_take(pool, depth, sizeof *e->clone_ns);
    e->clone_twist = eql_pool_take(pool, depth, sizeof *e->clone_twist);
    e->views.twists = eql_pool_take(pool, depth, sizeof *e->views.twists);
    e->views.poses = eql_pool_take(pool, depth, sizeof *e->views.poses);
    e->views.blocks = eql_pool_take(pool, depth + 3 * config->cameras, sizeof(eql_block));
    e->landmarks = eql_pool_take(pool, config->landmarks, sizeof *e->landmarks);
    e->gate = eql_pool_take(pool, 2 * observations + 1, sizeof *e->gate);
    for (int i = 0; i < EQL_FEATURE_BATCH; i++)
        e->found[i].observations = eql_pool_take(pool, observations, sizeof(eql_track_observation));
    e->sightings = eql_pool_take(pool, observations, eql_vision()->sightings_size);
    e->shown = eql_pool_take(pool, observations, sizeof *e->shown);
    e->rows = eql_pool_take(pool, observations, sizeof *e->rows);
    e->constraints = eql_pool_take(pool, e->max_constraints, sizeof *e->constraints);
    e->scale_direction = eql_pool_take(pool, n, sizeof *e->scale_direction);
    e->correction = eql_pool_take(pool, n, sizeof *e->correction);
    if (config->iterations > 1 || config->gate_recovery)
        e->saved.P = eql_pool_matrix(pool, n, n + EQL_MAX_EXTRA_COLUMNS);
    eql_tracks_init(&e->tracks, depth, config->cameras, config->max_features, pool);
    e->finished = eql_pool_take(pool, eql_tracks_room(&e->tracks), sizeof(eql_track *));
    eql_kalman_init(&e->kalman, n, e->landmarks_at, larger(max_m, 2 * e->max_constraints), pool);
    eql_information_init(&e->information, max_m, n, pool);
}

static void set_cameras(eql_engine *e, const eql_settings *settings, const eql_rig *rig) {
    e->views.cameras = e->config.cameras;
    for (int c = 0; c < e->config.cameras; c++) {
        const eql_camera *camera = eql_rig_camera(rig, c);
        e->views.camera[c] =
            (eql_window_camera){camera->lens,
                                .weight = 1 / e->config.noise_px[c],
                                .readout_s = eql_assumed_readout(settings, rig, c),
                                .last_row = fmax(camera->height - 1, 1),
                                .estimates_distortion = e->layout.of_distortion > 0,
                                .estimates_readout = e->layout.of_readout > 0};
        e->views.is_rolling |= e->views.camera[c].readout_s != 0 || e->layout.of_readout;
    }
}

static void destroy(void *engine) {
    eql_pool_release(((eql_engine *)engine)->pool);
}

static eql_status create(const eql_filter_type *type, const eql_settings *settings,
                         const eql_rig *rig, eql_log *log, void **engine, eql_error *error) {
    eql_config config;
    EQL_TRY(eql_config_read(settings, rig, &config, error));
    if (!eql_settings_has(settings, "landmark_form"))
        config.landmark_form = type->geometry->landmark_form;
    eql_pool pool = {0};
    eql_engine *e = eql_pool_take(&pool, 1, sizeof *e);
    if (!e) return EQL_OUT_OF_MEMORY(error);
    e->geometry = type->geometry;
    if (type->update) e->hooks = *type->update;
    e->config = config;
    e->log = log;
    e->pool = pool;
    e->state = eql_state_of_rig(rig);
    e->layout = eql_parameter_layout_of(settings, rig);
    eql_engine_lay_out(e);
    allocate(e);
    if (e->pool.exhausted) {
        destroy(e);
        return EQL_OUT_OF_MEMORY(error);
    }
    for (int freedom = 1; freedom <= 2 * (config.window + 1) * config.cameras; freedom++)
        e->gate[freedom] = chi_square_quantile(config.gate, freedom);
    set_cameras(e, settings, rig);
    eql_log_offer_estimates(log, eql_engine_named_estimates, e);
    if (e->geometry->configure) e->geometry->configure(e->self, settings);
    if (e->hooks.configure) e->hooks.configure(e->hooks_state, settings);
    *engine = e;
    return EQL_OK;
}

static eql_status start(void *engine, const eql_state *state, const double *covariance,
                        eql_error *error) {
    eql_engine *e = engine;
    e->state = *state;
    e->state.world_from_imu.R = eql_so3_normalise(state->world_from_imu.R);
    for (int c = 0; c < e->config.cameras; c++) {
        eql_se3 *S = &e->state.camera[c].imu_from_camera;
        S->R = eql_so3_normalise(S->R);
        e->views.camera[c].first_from_camera =
            eql_se3_mul(eql_se3_inverse(e->state.camera[0].imu_from_camera), *S);
    }
    e->geometry->start(e->self, &e->state);
    eql_engine_refresh(e);
    eql_signal_start(&e->signal, &e->config.imu);
    eql_engine_start_noise(e);
    e->gyro = state->gyro_bias;
    e->frame = -1;
    e->rest.oldest_from_mark = eql_identity();
    e->rest.slow_until_ns = INT64_MIN;
    e->depth_prior = eql_depth_prior_make();
    e->tracks.count = 0;
    memset(e->landmarks, 0, (size_t)e->config.landmarks * sizeof *e->landmarks);
    if (!eql_engine_set_covariance(e, covariance) || !eql_kalman_is_sound(&e->kalman))
        return EQL_FAIL(
            error, EQL_BAD_INPUT,
            "the starting state or its covariance is not finite, or has a negative variance");
    eql_engine_set_parameters(e, &e->layout.prior);
    return EQL_OK;
}

static eql_state current_state(const void *engine) {
    return ((const eql_engine *)engine)->state;
}

const eql_estimator eql_engine_estimator = {
    .create = create,
    .destroy = destroy,
    .start = start,
    .feed_imu = eql_engine_feed_imu,
    .feed_frame = eql_engine_feed_frame,
    .state = current_state,
    .covariance = eql_engine_covariance,
    .own_error = eql_engine_own_error,
};
