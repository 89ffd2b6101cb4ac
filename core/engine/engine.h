/* The engine's state, and the steps of a frame. Each step has a file; frame.c runs them.
 *
 * The covariance holds, in order: the geometry's error (without the intrinsics if they are fixed),
 * what is estimated of the time shift and of further cameras, the parameters, the jitter, a ring of
 * `window` clones, and the landmarks. The present pose is used straight from the state, and is
 * cloned when its frame ends, into the place of the oldest. */
#ifndef EQL_ENGINE_H
#define EQL_ENGINE_H

#include "engine/adapt/drift.h"
#include "engine/adapt/imu_noise.h"
#include "engine/adapt/jitter.h"
#include "engine/adapt/lock_out.h"
#include "engine/adapt/pixel_noise.h"
#include "engine/inertial/signal.h"
#include "engine/parameters.h"
#include "engine/vision/depth_prior.h"
#include "engine/vision/tracks.h"

typedef struct {
    bool used;
    int gate_failures; /* keyframes in a row in which it failed the gate */
    bool is_true;      /* linearised about the true feature */
    eql_recent_residuals residuals;
    /* If it is anchored: the number of the frame in whose first camera it is held, and where. */
    int64_t anchor;
    eql_point point;
    /* If it is global: where it is in the world, and where it was first linearised. */
    eql_vec3 position, first_position;
} eql_landmark;

/* How tracks fared. One that passes the gate only by lying clearly beyond infinity has failed.
 * One that is too short, lacks a baseline or is dropped by a limit counts as neither. */
typedef struct {
    int fitted, failed;
} eql_gate_counts;

static inline eql_gate_counts eql_gate_counts_add(eql_gate_counts a, eql_gate_counts b) {
    return (eql_gate_counts){a.fitted + b.fitted, a.failed + b.failed};
}

/* The share that fitted, drawn towards a half where there are few. */
static inline double eql_gate_counts_share(eql_gate_counts gate_counts) {
    return (gate_counts.fitted + 0.5) / (gate_counts.fitted + gate_counts.failed + 1);
}

typedef struct {
    const eql_geometry *geometry;
    void *self; /* the geometry's */
    eql_update_hooks hooks;
    void *hooks_state;
    const eql_ground_truth *truth; /* null but for `ideal` */
    eql_config config;
    eql_log *log;
    eql_pool pool;
    double *gate; /* the chi-square limit, by degrees of freedom */

    /* The estimate, as last refreshed from the geometry. */
    eql_state state;
    eql_signal signal;
    eql_vec3 gyro; /* as last measured */

    struct {
        eql_imu_noise_learner imu;
        eql_pixel_noise_learner pixel;
        eql_jitter_learner jitter;
        eql_drift_learner drift;
        bool learns_pixel_noise; /* by its option, or since it was locked out */
        int64_t until_ns;
    } learnt;
    eql_lock_out lock_out;
    eql_imu least_noise; /* zero, unless a watchdog doubts the IMU */

    eql_kalman kalman;
    eql_parameter_layout layout;
    double parameters[EQL_MAX_CALIBRATED];
    int core_dim, parameters_at, jitter_at, clones_at, landmarks_at;
    int covariance_index[EQL_MAX_ERROR_DIM]; /* of each entry of eql_state.h; or -1 */

    int64_t frame;         /* the number of the present one, from 0 */
    char *clones;          /* the geometry's, in a ring of window + 1 */
    int64_t *clone_ns;     /* and their times */
    eql_vec6 *clone_twist; /* and how the IMU then moved, in its own frame */
    eql_sparse present;    /* the error of the present pose's clone */
    struct {
        eql_se3 world_from_camera;
        eql_sparse minus_twist; /* its error, as a twist in the world frame, negated */
    } reference;                /* the first camera in the present frame */
    eql_window_views views;
    eql_tracks tracks;
    eql_depth_prior depth_prior;
    eql_landmark *landmarks;
    struct {
        int64_t marked_ns;         /* since when the image has stood still, if it does */
        eql_mat3 oldest_from_mark; /* the first camera's rotation since */
        int64_t slow_until_ns;     /* until when it counts that the filter was sure of being slow */
        bool agreed;               /* zero velocity has since passed the gate */
    } rest;
    int restarted; /* tracks that the present frame has used, and that go on */
    bool is_keyframe;
    bool is_last_pass;           /* of an iterated update; the others leave no trace */
    bool updated;                /* vision has corrected the present frame */
    eql_gate_counts gate_counts; /* of the present frame */
    int rough_tracks; /* those of its failed ones whose residuals no wrong pose explains */

    /* Scratch memory */
    eql_information information;
    eql_track **finished;
    eql_triangulation found[EQL_FEATURE_BATCH];
    eql_sightings *sightings;
    eql_track_view *shown; /* a track's observations, for the hooks */
    eql_rows *rows;
    eql_constraint *constraints;
    int max_constraints;
    double *correction, *scale_direction;
    eql_kalman_copy saved; /* from before a pass */
} eql_engine;

static inline void *eql_clone_at(const eql_engine *e, int age) {
    return e->clones +
           (size_t)((e->frame - age) % (e->config.window + 1)) * e->geometry->clone_size;
}

/* In the covariance, the present frame has the place of the oldest once the window has slid. */
static inline int eql_clone_index(const eql_engine *e, int age) {
    return e->clones_at + 6 * (int)((e->frame - age) % e->config.window);
}

static inline int eql_landmark_index(const eql_engine *e, int landmark) {
    return e->landmarks_at + 3 * landmark;
}

/* errors.c: the error's layout, and the way between own and physical coordinates */
bool eql_config_estimates(const eql_config *config, int entry);
void eql_engine_lay_out(eql_engine *e);
void eql_engine_refresh(eql_engine *e);
void eql_engine_chart(const eql_engine *e, eql_core_matrix *J);
bool eql_engine_set_covariance(eql_engine *e, const double *physical);
void eql_engine_covariance(const void *engine, double *physical);
void eql_engine_error(const eql_engine *e, const eql_state *truth, double *error);
void eql_engine_own_error(const void *engine, const eql_state *truth, double *error,
                          double *covariance);

/* propagate.c */
eql_status eql_engine_feed_imu(void *engine, const eql_imu_sample *sample, eql_error *error);
eql_status eql_engine_propagate(eql_engine *e, int64_t to_ns, eql_error *error);
eql_status eql_engine_propagate_to_frame(eql_engine *e, const eql_frame *frame, eql_error *error);

/* window.c */
void eql_engine_open_frame(eql_engine *e); /* clones the pose, and sets the views */
void eql_engine_set_views(eql_engine *e);
void eql_engine_slide_window(eql_engine *e);
void eql_engine_drop_frame(eql_engine *e); /* in place of sliding: as if it had never been opened */
void eql_engine_view_at(const eql_engine *e, int age, eql_view *view);
int64_t eql_engine_time_at(const eql_engine *e, int age);
/* Of the oldest camera relative to the present one. */
typedef struct {
    double rotation_rad;
    double excess_m; /* of its position's sigma over a tenth of its distance */
} eql_window_sigma;
eql_window_sigma eql_engine_window_sigma(const eql_engine *e);

/* keyframes.c: whether the open frame is to stay in the window */
bool eql_engine_is_keyframe(const eql_engine *e);

/* calibrate.c: the parameters. Setting them makes them independent of the rest. */
void eql_engine_set_parameters(eql_engine *e, const eql_parameter_values *values);
void eql_engine_get_parameters(const eql_engine *e, eql_parameter_values *values);
void eql_engine_correct_parameters(eql_engine *e, const double *correction);
size_t eql_engine_named_estimates(const void *engine, eql_named_estimate *estimates);

/* noise.c */
void eql_engine_start_noise(eql_engine *e);
void eql_engine_learn_noise(eql_engine *e); /* after a frame's updates */
void eql_engine_set_noise(eql_engine *e);   /* puts the learnt levels to use */

/* track_rows.c: a finished track, whose observations and rows lie in the scratch memory */
typedef struct {
    eql_track *of;
    eql_triangulation *found;
    int freedom;  /* two for each observation, less three for the feature */
    bool is_true; /* the fit's feature is the true one */
} eql_linearised_track;

/* Finds the features of up to EQL_FEATURE_BATCH tracks, of which `of` is set. */
void eql_engine_triangulate(eql_engine *e, eql_linearised_track *tracks, int count,
                            bool as_landmarks);
/* Then, for one at a time: returns EQL_TRACKS_USED, or why the track cannot be. */
eql_counter eql_engine_set_rows(eql_engine *e, const eql_linearised_track *track);
eql_finished_track eql_engine_show_track(const eql_engine *e, const eql_linearised_track *track);

/* The updates. Each is false if a covariance was not positive definite. */
bool eql_engine_use_tracks(eql_engine *e);        /* multi_state.c */
bool eql_engine_use_landmarks(eql_engine *e);     /* landmarks/landmarks.c */
bool eql_engine_use_zero_velocity(eql_engine *e); /* zero_velocity.c */

/* landmarks/. A track that spans the window may become a landmark instead of being used up. */
int eql_engine_free_landmark(const eql_engine *e); /* or -1 */
void eql_engine_adopt_landmark(eql_engine *e, const eql_linearised_track *track, int landmark);
void eql_engine_correct_landmarks(eql_engine *e, const double *correction);
/* Whether a frame's observations of landmarks must make one update, with two points. */
static inline bool eql_engine_uses_fej2(const eql_engine *e) {
    return e->config.global_landmarks && e->geometry->global_landmarks == EQL_LANDMARKS_FEJ2;
}

/* correct.c. The first applies the pending correction, once the window has slid. The others change
 * no belief: they move what is linearised about by `step`, and leave the way back pending. One is
 * for between frames, and must not move a clone; the other is for an open frame. */
void eql_engine_correct(eql_engine *e);
void eql_engine_move_state(eql_engine *e, const double *step);
void eql_engine_move_window(eql_engine *e, const double *step);

/* scale.c: before and after a correction, given the clones that the covariance holds. The second
 * overwrites e->correction. */
typedef struct {
    int first, end;
} eql_age_range;
void eql_engine_mark_scale(eql_engine *e, eql_age_range clones);
void eql_engine_follow_scale(eql_engine *e, eql_age_range clones);

/* frame.c. The update leaves its correction pending. */
bool eql_engine_update(eql_engine *e, const eql_frame *frame);
eql_status eql_engine_check_health(const eql_engine *e, bool definite, eql_error *error);
eql_status eql_engine_feed_frame(void *engine, const eql_frame *frame, eql_error *error);

#endif
