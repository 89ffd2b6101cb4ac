/* Triangulating four tracks at once. Their sums and steps are in lanes; each has its own search. */
#ifndef EQL_LANES_TRIANGULATE_H
#define EQL_LANES_TRIANGULATE_H

#include "engine/vision/lanes/sightings.h"

enum { LINEAR_RAYS = 3, MAX_STEPS = 12 };

/* A faint pull towards infinity, 1 / (10 per metre)^2, keeps a track without baseline finite. It
 * only chooses the point to linearise about; the update takes no information from it. */
static const double pull = 1e-2;
/* A step that would lower the chi-square value by less than this is left to the linear update. */
static const double worthwhile = 0.1;

/* The tracks to solve. The lanes past `used` repeat the first, and nothing is taken from them. */
typedef struct {
    const eql_window_views *views;
    eql_sightings *sightings;
    int used;
    eql_triangulation *track[EQL_LANES];
} batch;

/* A ray from a camera's centre, in the reference. */
typedef struct {
    eql_lanes3 centre, bearing;
} camera_ray;

/* That of each track's first, middle or last observation. */
static camera_ray ray_of(const batch *b, int which) {
    const eql_track_observation *seen[EQL_LANES];
    const eql_view_pose *pose[EQL_LANES];
    for (int lane = 0; lane < EQL_LANES; lane++) {
        const eql_triangulation *track = b->track[lane];
        seen[lane] = &track->observations[which * (track->count - 1) / (LINEAR_RAYS - 1)];
        pose[lane] = &b->views->poses[seen[lane]->age][seen[lane]->camera];
    }
    eql_lanes3 q = {0};
    for (int c = 0; c < b->views->cameras; c++) {
        const eql_lens *lens = &b->views->camera[c].lens;
        const eql_lane_flags by_it = EQL_LANES_OF(seen, camera) == c;
        if (!eql_lanes_any(by_it)) continue;
        const eql_lanes u = eql_lanes_choose(by_it, EQL_LANES_OF(seen, pixel.u),
                                             eql_in_all_lanes(lens->K.cx)),
                        v = eql_lanes_choose(by_it, EQL_LANES_OF(seen, pixel.v),
                                             eql_in_all_lanes(lens->K.cy));
        q = eql_lanes_choose3(by_it, unproject(lens, u, v), q);
    }
    const eql_lanes33 R = EQL_LANES33_OF(pose, from_reference);
    return (camera_ray){EQL_LANES3_OF(pose, centre), eql_lanes_apply_t(&R, eql_lanes_unit(q))};
}

/* Rows at right angles, of which z is the last. */
EQL_INLINE eql_lanes33 axes_about(eql_lanes3 z) {
    const eql_lanes3 other =
        eql_lanes_choose3(z.x * z.x < 0.5, eql_in_all_lanes3((eql_vec3){1, 0, 0}),
                          eql_in_all_lanes3((eql_vec3){0, 1, 0}));
    const eql_lanes3 y = eql_lanes_unit(eql_lanes_cross(z, other));
    return (eql_lanes33){{eql_lanes_cross(y, z), y, z}};
}

/* direction + rho baseline must lie along each bearing, which is linear in inverse depth. Both are
 * NaN for a track with a pixel that has no bearing. */
static void solve_linear(const batch *b, eql_lanes3 *direction, eql_lanes *rho) {
    const camera_ray rays[LINEAR_RAYS] = {ray_of(b, 0), ray_of(b, 1), ray_of(b, 2)};
    const eql_lanes33 axes = axes_about(rays[1].bearing);
    const eql_lanes3 anchor = EQL_LANES3_OF(b->track, anchor);
    eql_lanes33 normal = {0};
    eql_lanes3 right = {0};
    for (int lane = 0; lane < EQL_LANES; lane++) {
        const eql_window_camera *camera = &b->views->camera[b->track[lane]->observations->camera];
        normal.row[2].z[lane] = pull / pow(camera->weight * eql_lens_focal_px(&camera->lens), 2);
    }
    for (const camera_ray *ray = rays; ray < rays + LINEAR_RAYS; ray++) {
        const eql_lanes3 u = ray->bearing;
        const eql_lanes33 At = {{eql_lanes_cross(u, axes.row[0]), eql_lanes_cross(u, axes.row[1]),
                                 eql_lanes_cross(u, eql_lanes_sub(anchor, ray->centre))}};
        EQL_UNROLLED for (int i = 0; i < 3; i++) {
            normal.row[i] = eql_lanes_add(normal.row[i], eql_lanes_apply(&At, At.row[i]));
        }
        right = eql_lanes_add(right, eql_lanes_apply(&At, eql_lanes_cross(axes.row[2], u)));
    }
    const eql_lanes33 inverse = eql_lanes_symmetric_inverse(&normal);
    const eql_lanes3 c = eql_lanes_apply(&inverse, right);
    *direction = eql_lanes_apply_t(&axes, (eql_lanes3){c.x, c.y, eql_in_all_lanes(1)});
    *rho = c.z;
}

/* The normal equations about each track's present point, and their solution. */
typedef struct {
    track_sums sums;
    eql_lanes cost; /* NaN if a camera cannot see the point */
    eql_lanes3 step;
    eql_lanes gain; /* by which the step promises to lower the cost */
    eql_lanes inverse_distance, inverse_distance_variance;
} evaluation;

static void evaluate(const batch *b, evaluation *e) {
    const eql_feature *of[EQL_LANES];
    for (int lane = 0; lane < EQL_LANES; lane++) of[lane] = &b->track[lane]->fit.feature;
    const features f = {EQL_LANES3_OF(of, centre), EQL_LANES3_OF(of, ray.direction),
                        EQL_LANES3_OF(of, ray.rho_by), EQL_LANES_OF(of, ray.rho),
                        EQL_LANES33_OF(of, ray.direction_by)};
    e->sums = linearise(b->views, &f, b->sightings);

    const eql_lanes scale = 1 / eql_lanes_sqrt(eql_lanes_dot(f.direction, f.direction));
    const eql_lanes d = scale * f.rho; /* the inverse distance, and then its gradient */
    const eql_lanes3 d_by =
        eql_lanes_add_scaled(eql_lanes_scale(scale, f.rho_by), -d * scale * scale,
                             eql_lanes_apply_t(&f.direction_by, f.direction));
    track_sums pulled = e->sums;
    add_row(&pulled, eql_lanes_scale(eql_in_all_lanes(sqrt(pull)), d_by), -sqrt(pull) * d);
    const eql_lanes33 covariance = eql_lanes_symmetric_inverse(&pulled.gram);
    e->cost = eql_lanes_choose(e->sums.is_seen, pulled.squares, eql_in_all_lanes(NAN));
    e->step = eql_lanes_apply(&covariance, pulled.gradient);
    e->gain = eql_lanes_dot(e->step, pulled.gradient);
    e->inverse_distance = d;
    e->inverse_distance_variance = eql_lanes_dot(d_by, eql_lanes_apply(&covariance, d_by));
}

/* One track's way downhill: its best point so far, and the step to try from there. */
typedef struct {
    eql_point best;
    eql_vec3 step;
    double cost, gain;
    int steps_left; /* negative once it has ended */
} search;

static void move_to(eql_fit *fit, eql_point point) {
    fit->point = point;
    fit->feature.ray = eql_point_ray(&fit->point);
}

/* Steps are halved until the cost falls. False if the fit stays where it has been evaluated. */
static bool search_on(search *s, const evaluation *e, int lane, eql_fit *fit) {
    if (s->steps_left < 0) return false;
    const bool is_better = e->cost[lane] < s->cost;
    if (is_better) {
        *s = (search){fit->point, eql_lane3(&e->step, lane), e->cost[lane], e->gain[lane],
                      s->steps_left};
    } else {
        s->step = eql_scale(0.5, s->step);
        s->gain /= 2;
    }
    s->steps_left = s->gain > worthwhile ? s->steps_left - 1 : -1;
    if (s->steps_left < 0 && is_better) return false;
    eql_point next = s->best;
    if (s->steps_left >= 0) eql_point_correct(&next, s->step);
    move_to(fit, next);
    return true;
}

static void start_searches(const batch *b, search searches[EQL_LANES]) {
    eql_lanes3 direction = {0};
    eql_lanes rho = {0};
    if (eql_lanes_any(EQL_LANES_OF(b->track, is_given) == 0)) solve_linear(b, &direction, &rho);
    for (int lane = 0; lane < b->used; lane++) {
        eql_triangulation *track = b->track[lane];
        const eql_point point =
            track->is_given ? eql_point_make(track->form, eql_sub(track->given, track->anchor), 1)
                            : eql_point_make(track->form, eql_lane3(&direction, lane), rho[lane]);
        if (!track->is_given && isnan(rho[lane])) track->outcome = EQL_TRACKS_NOT_TRIANGULATED;
        track->fit.feature.centre = track->anchor;
        move_to(&track->fit, point);
        searches[lane] = (search){point, {0, 0, 0}, INFINITY, 0, track->is_given ? -1 : MAX_STEPS};
    }
}

static eql_counter conclude(const evaluation *e, int lane, eql_fit *fit) {
    if (!isfinite(e->cost[lane])) return EQL_TRACKS_BEHIND_CAMERA;
    const eql_lanes3 *G = e->sums.gram.row;
    fit->point_root = eql_orthonormaliser((eql_mat3){{{G[0].x[lane], G[0].y[lane], G[0].z[lane]},
                                                      {G[0].y[lane], G[1].y[lane], G[1].z[lane]},
                                                      {G[0].z[lane], G[1].z[lane], G[2].z[lane]}}});
    const eql_vec3 explained = eql_apply_t(fit->point_root, eql_lane3(&e->sums.gradient, lane));
    fit->misfit = e->sums.squares[lane] - eql_dot(explained, explained);
    fit->inverse_distance = e->inverse_distance[lane];
    fit->inverse_distance_sigma = sqrt(e->inverse_distance_variance[lane]);
    return isfinite(fit->misfit + fit->inverse_distance_sigma) ? EQL_TRACKS_USED
                                                               : EQL_TRACKS_NOT_TRIANGULATED;
}

static void triangulate(const eql_window_views *views, eql_triangulation *tracks, int count,
                        eql_sightings *room) {
    batch b = {views, room, 0, {NULL}};
    for (int t = 0; t < count; t++)
        if (tracks[t].outcome == EQL_TRACKS_USED) b.track[b.used++] = &tracks[t];
    if (b.used == 0) return;
    for (int lane = b.used; lane < EQL_LANES; lane++) b.track[lane] = b.track[0];
    clear_sightings(views, room);
    for (int lane = 0; lane < b.used; lane++) put_in_lane(views, b.track[lane], lane, room);

    search searches[EQL_LANES];
    evaluation e;
    start_searches(&b, searches);
    for (bool moved = true; moved;) {
        evaluate(&b, &e);
        moved = false;
        for (int lane = 0; lane < b.used; lane++)
            moved |= search_on(&searches[lane], &e, lane, &b.track[lane]->fit);
    }
    for (int lane = 0; lane < b.used; lane++) {
        eql_triangulation *track = b.track[lane];
        if (track->outcome == EQL_TRACKS_USED) track->outcome = conclude(&e, lane, &track->fit);
        take_from_lane(views, room, lane, track);
    }
}

#endif
