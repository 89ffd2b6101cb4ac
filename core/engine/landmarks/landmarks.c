/* Persistent landmarks. Each enters the state from a track that spans the window, updates it in
 * every frame, and is marginalised at a keyframe once it is lost or keeps failing the gate. */
#include "engine/landmarks/frames.h"

enum { MAX_GATE_FAILURES = 3 };

static const eql_landmark_hooks *frame_of(const eql_engine *e) {
    return e->config.global_landmarks ? &eql_global_landmarks : &eql_anchored_landmarks;
}

int eql_engine_free_landmark(const eql_engine *e) {
    for (int l = 0; l < e->config.landmarks; l++)
        if (!e->landmarks[l].used) return l;
    return -1;
}

void eql_engine_adopt_landmark(eql_engine *e, const eql_linearised_track *track, int landmark) {
    eql_kalman_adopt_point(&e->kalman, eql_landmark_index(e, landmark));
    e->landmarks[landmark] =
        (eql_landmark){.used = true, .is_true = track->is_true, .point = track->found->fit.point};
    frame_of(e)->adopt(e, landmark);
    track->of->landmark = landmark;
    eql_log_count(e->log, EQL_LANDMARKS_ADDED, 1);
}

static void release(eql_engine *e, eql_track *track) {
    eql_kalman_forget(&e->kalman, eql_landmark_index(e, track->landmark), 3);
    e->landmarks[track->landmark].used = false;
    track->landmark = -1;
}

void eql_engine_correct_landmarks(eql_engine *e, const double *correction) {
    if (e->config.landmarks > 0) frame_of(e)->correct(e, correction);
}

/* Writes a constraint for each camera that sees the landmark now. None if one cannot. */
static int observe(const eql_engine *e, const eql_track *track, eql_constraint *constraints) {
    int count = 0;
    for (int c = 0; c < e->config.cameras; c++) {
        if (!eql_track_was_seen(track, 0, c)) continue;
        eql_track_observation seen = {.camera = c,
                                      .pixel = eql_track_pixel(&e->tracks, track, 0, c)};
        if (!frame_of(e)->observe(e, track->landmark, &seen, &constraints[count++])) return 0;
    }
    return count;
}

/* A landmark that has gone astray is off in frame after frame, and would pull in each. */
static eql_loss loss_now(const eql_engine *e) {
    return e->is_keyframe ? e->config.loss : EQL_LOSS_GATE;
}

/* A bound on it will do where that passes the gate and no loss asks for more. */
static double chi_square(eql_engine *e, const eql_constraint *constraints, int count,
                         double limit) {
    if (count == 0) return INFINITY;
    const double bound = eql_kalman_bound(&e->kalman, constraints, count);
    if (bound <= limit && loss_now(e) != EQL_LOSS_CAUCHY) return bound;
    return eql_kalman_chi_square(&e->kalman, constraints, count, 0);
}

/* The constraints that a landmark adds, weighed by the loss. */
static int gate(eql_engine *e, const eql_track *track, eql_constraint *constraints) {
    const int count = observe(e, track, constraints), freedom = 2 * count;
    const bool drifts = e->config.adapt_drift && count > 0;
    if (drifts)
        eql_drift_propagate(&e->learnt.drift, constraints, eql_landmark_index(e, track->landmark),
                            &e->kalman);
    const double limit = e->gate[freedom], value = chi_square(e, constraints, count, limit);
    const double weight = eql_loss_weight(loss_now(e), value, limit, freedom);
    if (e->is_last_pass) {
        eql_landmark *held = &e->landmarks[track->landmark];
        if (e->is_keyframe) held->gate_failures = value <= limit ? 0 : held->gate_failures + 1;
        if (drifts && value <= limit)
            eql_drift_add(&e->learnt.drift, &held->residuals, constraints);
        eql_log_count(e->log, EQL_LANDMARKS_GATED, !(weight > 0));
    }
    if (!(weight > 0)) return 0;
    for (int i = 0; i < count && weight != 1; i++) eql_constraint_weigh(&constraints[i], weight);
    return count;
}

static bool update(eql_engine *e, int count) {
    if (count == 0) return true;
    const int points = eql_engine_uses_fej2(e) ? 2 : 0;
    if (isnan(eql_kalman_test(&e->kalman, e->constraints, count, points))) return false;
    eql_kalman_accept(&e->kalman);
    e->updated = true;
    return true;
}

static void keep_or_release(eql_engine *e, eql_track *track) {
    track->unused = 0;
    if (eql_track_is_lost(track) ||
        e->landmarks[track->landmark].gate_failures == MAX_GATE_FAILURES)
        release(e, track);
    else if (frame_of(e)->slide)
        frame_of(e)->slide(e, track->landmark);
}

bool eql_engine_use_landmarks(eql_engine *e) {
    if (e->config.landmarks == 0) return true;
    eql_track *const begin = e->tracks.tracks, *const end = begin + e->tracks.count;
    int count = 0;
    for (const eql_track *track = begin; track < end; track++) {
        if (track->landmark < 0 || track->unused == 0 || eql_track_is_lost(track)) continue;
        count += gate(e, track, e->constraints + count);
        if (count + e->config.cameras <= e->max_constraints) continue;
        if (!update(e, count)) return false;
        count = 0;
    }
    if (!update(e, count)) return false;
    for (eql_track *track = begin; track < end && e->is_last_pass && e->is_keyframe; track++)
        if (track->landmark >= 0) keep_or_release(e, track);
    eql_log_stage(e->log, EQL_STAGE_LANDMARKS);
    return true;
}
