/* From a finished track to its rows: gathering its observations, finding its feature, and
 * linearising about that. */
#include "engine/engine.h"
#include "engine/vision/kernels.h"

/* Oldest first. */
static int gather_observations(const eql_engine *e, const eql_track *track,
                               eql_track_observation *observations) {
    int count = 0;
    for (int age = track->unused - 1; age >= 0; age--) {
        for (int c = 0; c < e->config.cameras; c++) {
            if (!eql_track_was_seen(track, age, c)) continue;
            eql_track_observation *seen = &observations[count++];
            seen->age = age;
            seen->camera = c;
            seen->pixel = eql_track_pixel(&e->tracks, track, age, c);
        }
    }
    return count;
}

eql_finished_track eql_engine_show_track(const eql_engine *e, const eql_linearised_track *track) {
    for (int i = 0; i < track->found->count; i++) {
        const eql_track_observation *seen = &track->found->observations[i];
        const eql_view_pose *pose = &e->views.poses[seen->age][seen->camera];
        const eql_window_camera *camera = &e->views.camera[seen->camera];
        e->shown[i] = (eql_track_view){
            .age = seen->age,
            .camera = seen->camera,
            .present_from_camera = {eql_transpose(pose->from_reference), pose->centre},
            .lens = &camera->lens,
            .pixel = seen->pixel,
            .noise_px = 1 / camera->weight};
    }
    return (eql_finished_track){track->of->id, e->shown, track->found->count};
}

static bool true_point(const eql_engine *e, int64_t id, eql_vec3 *point) {
    if (!e->truth || !e->truth->feature || !e->truth->feature(e->truth->context, id, point))
        return false;
    *point = eql_se3_apply(eql_se3_inverse(e->reference.world_from_camera), *point);
    return true;
}

/* The feature is the true one, or a plugin's, or else left to be triangulated. */
static eql_counter prepare(eql_engine *e, eql_linearised_track *track, bool as_landmark) {
    eql_triangulation *found = track->found;
    found->count = gather_observations(e, track->of, found->observations);
    track->freedom = 2 * found->count - 3;
    if (found->count < 3) return EQL_TRACKS_TOO_SHORT;
    const eql_track_observation *first = found->observations;
    found->anchor =
        e->views.poses[as_landmark ? 0 : first->age][as_landmark ? 0 : first->camera].centre;
    found->form = as_landmark ? e->config.landmark_form : e->config.feature_form;
    track->is_true = true_point(e, track->of->id, &found->given);
    found->is_given = track->is_true || e->hooks.triangulate;
    if (track->is_true || !e->hooks.triangulate) return EQL_TRACKS_USED;
    const eql_finished_track shown = eql_engine_show_track(e, track);
    return e->hooks.triangulate(e->hooks_state, &shown, &found->given)
               ? EQL_TRACKS_USED
               : EQL_TRACKS_NOT_TRIANGULATED;
}

void eql_engine_triangulate(eql_engine *e, eql_linearised_track *tracks, int count,
                            bool as_landmarks) {
    for (int t = 0; t < count; t++) {
        tracks[t].found = &e->found[t];
        e->found[t].outcome = prepare(e, &tracks[t], as_landmarks);
    }
    eql_vision()->triangulate(&e->views, e->found, count, e->sightings);
}

static double rho_to_linearise_about(eql_engine *e, const eql_linearised_track *track) {
    const eql_fit *fit = &track->found->fit;
    if (track->is_true || !e->config.expected_depth) return fit->feature.ray.rho;
    const double rho = eql_depth_prior_rho(&e->depth_prior, fit);
    if (e->is_last_pass && fit->misfit <= e->gate[track->freedom])
        eql_depth_prior_learn(&e->depth_prior, fit);
    return rho;
}

eql_counter eql_engine_set_rows(eql_engine *e, const eql_linearised_track *track) {
    const eql_triangulation *found = track->found;
    if (found->outcome != EQL_TRACKS_USED) return found->outcome;
    if (!eql_is_within_limits(&e->config.limits, &e->views, found->observations, found->count,
                              &found->fit))
        return EQL_TRACKS_NOT_TRIANGULATED;
    eql_observation_rows(&e->views, found->observations, found->count,
                         rho_to_linearise_about(e, track), e->rows);
    return EQL_TRACKS_USED;
}
