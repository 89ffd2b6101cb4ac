/* The multi state constraint: each finished track is triangulated, gated, and used without its
 * feature. A track is finished when it is lost or spans the window; in the second case the feature
 * goes on as a new track. */
#include "engine/engine.h"

/* A landmark's inverse distance must stand out by this much. */
static const double adoptable_sigmas = 5;

static bool is_finished(const eql_engine *e, const eql_track *track) {
    const int most_unused = eql_track_is_lost(track) ? 1 : e->config.window - track->early;
    return track->landmark < 0 && track->unused > most_unused;
}

/* Lists them in e->finished, and returns how many there are. */
static int find_finished(eql_engine *e) {
    int count = 0;
    for (eql_track *track = e->tracks.tracks; track < e->tracks.tracks + e->tracks.count; track++) {
        e->finished[count] = track;
        count += is_finished(e, track);
    }
    return count;
}

/* Under the plain gate, a track that is summed with others never updates by itself. */
static double chi_square(eql_engine *e, int count, bool sequential) {
    const bool may_update = sequential || e->config.loss != EQL_LOSS_GATE || e->hooks.track_weight;
    for (int i = 0; i < count; i++) eql_rows_to_constraint(&e->rows[i], &e->constraints[i]);
    return (may_update ? eql_kalman_test : eql_kalman_chi_square)(&e->kalman, e->constraints, count,
                                                                  1);
}

static double weight_of(const eql_engine *e, const eql_linearised_track *track, double value) {
    const double limit = e->gate[track->freedom];
    const double weight = eql_loss_weight(e->config.loss, value, limit, track->freedom);
    if (!e->hooks.track_weight) return weight;
    const eql_finished_track shown = eql_engine_show_track(e, track);
    const eql_track_fit fit = {track->found->fit.inverse_distance,
                               track->found->fit.inverse_distance_sigma,
                               value,
                               limit,
                               track->freedom,
                               weight};
    return e->hooks.track_weight(e->hooks_state, &shown, &fit);
}

typedef struct {
    eql_counter outcome;
    bool fits; /* within the gate, whatever the loss */
    bool definite;
} verdict;

/* Tests a track, and updates with it or adds it to the sum. */
static verdict weigh_and_use(eql_engine *e, const eql_linearised_track *track, bool sequential) {
    eql_fit *fit = &track->found->fit;
    const int count = track->found->count;
    const double limit = e->gate[track->freedom];
    /* The state's uncertainty can only lower the value, so most tracks pass without it. */
    const bool by_bound = !sequential && fit->misfit <= limit && !e->hooks.track_weight;
    const double value = by_bound ? fit->misfit : chi_square(e, count, sequential);
    if (isnan(value)) return (verdict){EQL_TRACKS_GATED, .definite = false};
    if (e->learnt.learns_pixel_noise && e->is_last_pass)
        eql_pixel_noise_add(&e->learnt.pixel, track->found->observations, count, value);
    const double weight = weight_of(e, track, value);
    eql_log_stage(e->log, EQL_STAGE_GATE);
    if (!(weight > 0)) return (verdict){EQL_TRACKS_GATED, .definite = true};
    if (value > limit && weight < 1) {
        /* More noise alone would not hold back a gross outlier while the state is uncertain. */
        eql_kalman_weigh_tested(&e->kalman, weight);
        eql_kalman_accept(&e->kalman);
        return (verdict){EQL_TRACKS_USED, .definite = true};
    }
    if (weight != 1) {
        for (int i = 0; i < count; i++) eql_rows_weigh(&e->rows[i], weight);
        fit->point_root = eql_mat_scale(1 / sqrt(weight), fit->point_root);
        if (sequential && isnan(chi_square(e, count, true)))
            return (verdict){EQL_TRACKS_GATED, .definite = false};
    }
    if (sequential)
        eql_kalman_accept(&e->kalman);
    else
        eql_information_add(&e->information, e->rows, count, fit->point_root);
    return (verdict){EQL_TRACKS_USED, value <= limit, true};
}

/* Tracks that start together end together, and between keyframes that leaves seconds without an
 * update. So those beyond a frame's fair share end earlier next time. */
static void stagger(eql_engine *e, eql_track *track) {
    const int share = e->tracks.count / e->config.window + 1, shortest = 4;
    const int early = e->restarted++ / share, most = e->config.window + 1 - shortest;
    track->early = most > 0 ? early % (most + 1) : 0;
}

/* Noise and outliers make a track about as rough as it is far off, and wrong poses do not. */
static bool is_rough(const eql_linearised_track *track) {
    const double roughness = eql_track_roughness(track->found->observations, track->found->count);
    return roughness > fmax(2, 0.4 * track->found->fit.misfit / track->freedom);
}

/* Counts a track, and makes it a landmark if it is good enough and `landmark` is a place. */
static void use_up(eql_engine *e, const eql_linearised_track *linearised, verdict result,
                   int landmark) {
    const eql_fit *fit = &linearised->found->fit;
    eql_track *track = linearised->of;
    track->unused = 0;
    if (e->config.keyframes && !eql_track_is_lost(track)) stagger(e, track);
    eql_log_count(e->log, result.outcome, 1);
    e->updated |= result.outcome == EQL_TRACKS_USED;
    if (result.fits && fit->inverse_distance > -3 * fit->inverse_distance_sigma)
        e->gate_counts.fitted++;
    else if (result.outcome != EQL_TRACKS_TOO_SHORT &&
             result.outcome != EQL_TRACKS_NOT_TRIANGULATED)
        e->gate_counts.failed++;
    if (!result.fits && (result.outcome == EQL_TRACKS_GATED || result.outcome == EQL_TRACKS_USED))
        e->rough_tracks += is_rough(linearised);
    if (!result.fits || !(fit->inverse_distance > adoptable_sigmas * fit->inverse_distance_sigma))
        return;
    track->inverse_distance = fit->inverse_distance;
    if (landmark >= 0) eql_engine_adopt_landmark(e, linearised, landmark);
}

/* Tracks that wait to be triangulated together. */
typedef struct {
    bool sequential;
    int count;
    eql_linearised_track tracks[EQL_FEATURE_BATCH];
} batch;

/* Empties it. This and the next are false if a covariance was not positive definite. */
static bool use_batch(eql_engine *e, batch *b, int landmark) {
    const int count = b->count;
    b->count = 0;
    eql_engine_triangulate(e, b->tracks, count, landmark >= 0);
    for (const eql_linearised_track *track = b->tracks; track < b->tracks + count; track++) {
        verdict result = {eql_engine_set_rows(e, track), .definite = true};
        eql_log_stage(e->log, EQL_STAGE_TRIANGULATE);
        if (result.outcome == EQL_TRACKS_USED) result = weigh_and_use(e, track, b->sequential);
        if (!result.definite) return false;
        if (e->is_last_pass) use_up(e, track, result, landmark);
        eql_log_stage(e->log, EQL_STAGE_UPDATE);
    }
    return true;
}

/* A track goes alone if it may become a landmark, or if a plugin triangulates it: that is shown one
 * track at a time, from start to finish. */
static bool add_to_batch(eql_engine *e, batch *b, eql_track *track, int landmark) {
    const bool alone = landmark >= 0 || e->hooks.triangulate;
    if (alone && !use_batch(e, b, -1)) return false;
    b->tracks[b->count++].of = track;
    return alone || b->count == EQL_FEATURE_BATCH ? use_batch(e, b, landmark) : true;
}

/* Each form costs about its rows times the covariance's size; summing first leaves six a clone. */
static bool is_sequential_cheaper(const eql_engine *e, int finished) {
    if (e->config.update_form != EQL_UPDATE_BY_SIZE)
        return e->config.update_form == EQL_UPDATE_SEQUENTIAL;
    int rows = 0;
    for (int t = 0; t < finished; t++) rows += 2 * e->finished[t]->unused * e->config.cameras;
    return rows <= 6 * e->views.ages;
}

/* Tracks that may become landmarks wait, as many as there are free places. */
static bool use_in_bulk(eql_engine *e, int finished, int waiting) {
    batch b = {.sequential = false};
    eql_information_begin(&e->information, e->views.blocks,
                          e->views.calibration_blocks + e->views.ages - 1);
    for (int t = 0; t < finished; t++) {
        if (!eql_track_is_lost(e->finished[t]) && waiting-- > 0) continue;
        if (!add_to_batch(e, &b, e->finished[t], -1)) return false;
    }
    return use_batch(e, &b, -1) && eql_information_apply(&e->information, &e->kalman);
}

/* Those that have not been used up yet. */
static bool use_one_by_one(eql_engine *e, int finished) {
    batch b = {.sequential = true};
    for (int t = 0; t < finished; t++) {
        eql_track *track = e->finished[t];
        if (is_finished(e, track) &&
            !add_to_batch(e, &b, track,
                          eql_track_is_lost(track) ? -1 : eql_engine_free_landmark(e)))
            return false;
    }
    return use_batch(e, &b, -1);
}

bool eql_engine_use_tracks(eql_engine *e) {
    if (e->views.ages < 2) return true;
    const int finished = find_finished(e);
    if (!e->is_last_pass) return use_in_bulk(e, finished, 0);
    int free_places = 0;
    for (int l = 0; l < e->config.landmarks; l++) free_places += !e->landmarks[l].used;
    if (!is_sequential_cheaper(e, finished) && !use_in_bulk(e, finished, free_places)) return false;
    eql_log_stage(e->log, EQL_STAGE_UPDATE);
    return use_one_by_one(e, finished);
}
