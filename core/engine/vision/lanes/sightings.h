/* eql_observation_linearise for the observations of four tracks, one track in each lane. */
#ifndef EQL_LANES_SIGHTINGS_H
#define EQL_LANES_SIGHTINGS_H

#include "engine/vision/lanes/lens.h"
#include "engine/vision/triangulate.h"

/* The observations of four tracks by one camera at one time: eql_track_observation in lanes. */
struct eql_sightings {
    eql_lanes weight; /* zero for a track that has none */
    eql_lanes u, v, predicted_u, predicted_v, residual[2];
    eql_lanes3 in_camera, gradient[2], by_point[2];
    eql_lanes33 from_reference; /* with the centre: the pose of each row, if a shutter rolls */
    eql_lanes3 centre;
};

static inline eql_sightings *sightings_of(const eql_window_views *views, eql_sightings *all,
                                          const eql_track_observation *seen) {
    return all + (ptrdiff_t)seen->age * views->cameras + seen->camera;
}

static void clear_sightings(const eql_window_views *views, eql_sightings *all) {
    for (int i = 0; i < views->ages * views->cameras; i++)
        all[i].weight = all[i].u = all[i].v = (eql_lanes){0};
}

static void put_in_lane(const eql_window_views *views, const eql_triangulation *track, int lane,
                        eql_sightings *all) {
    for (int i = 0; i < track->count; i++) {
        const eql_track_observation *seen = &track->observations[i];
        eql_sightings *s = sightings_of(views, all, seen);
        s->weight[lane] = views->camera[seen->camera].weight;
        s->u[lane] = seen->pixel.u;
        s->v[lane] = seen->pixel.v;
        if (!views->is_rolling) continue;
        const eql_view_pose pose = eql_pose_at_row(views, seen);
        eql_set_lane33(&s->from_reference, lane, pose.from_reference);
        eql_set_lane3(&s->centre, lane, pose.centre);
    }
}

static void take_from_lane(const eql_window_views *views, eql_sightings *all, int lane,
                           eql_triangulation *track) {
    for (int i = 0; i < track->count; i++) {
        eql_track_observation *seen = &track->observations[i];
        const eql_sightings *s = sightings_of(views, all, seen);
        seen->predicted = (eql_pixel){s->predicted_u[lane], s->predicted_v[lane]};
        seen->in_camera = eql_lane3(&s->in_camera, lane);
        for (int row = 0; row < 2; row++) {
            seen->gradient[row] = eql_lane3(&s->gradient[row], lane);
            seen->by_point[row] = eql_lane3(&s->by_point[row], lane);
            seen->residual[row] = s->residual[row][lane];
        }
    }
}

/* An eql_feature in each lane. */
typedef struct {
    eql_lanes3 centre, direction, rho_by;
    eql_lanes rho;
    eql_lanes33 direction_by;
} features;

/* Over the rows of a track, the sums of by_point' by_point, by_point' residual and residual^2. */
typedef struct {
    eql_lanes33 gram; /* its upper triangle */
    eql_lanes3 gradient;
    eql_lanes squares;
    eql_lane_flags is_seen; /* in all its observations */
} track_sums;

EQL_INLINE void add_row(track_sums *sums, eql_lanes3 row, eql_lanes residual) {
    sums->gram.row[0] = eql_lanes_add_scaled(sums->gram.row[0], row.x, row);
    sums->gram.row[1].y += row.y * row.y;
    sums->gram.row[1].z += row.y * row.z;
    sums->gram.row[2].z += row.z * row.z;
    sums->gradient = eql_lanes_add_scaled(sums->gradient, residual, row);
    sums->squares += residual * residual;
}

/* A lane without an observation looks along the camera's axis, so that it adds zeros, not NaN. */
EQL_INLINE void linearise_sightings(const eql_lens *lens, const eql_lanes33 *R, eql_lanes3 centre,
                                    const features *f, eql_sightings *s, track_sums *sums) {
    const eql_lane_flags is_used = s->weight > 0;
    const eql_lanes3 baseline = eql_lanes_sub(f->centre, centre);
    const eql_lanes3 in_camera = eql_lanes_choose3(
        is_used, eql_lanes_apply(R, eql_lanes_add_scaled(f->direction, f->rho, baseline)),
        eql_in_all_lanes3((eql_vec3){0, 0, 1}));
    const projection p = project(lens, in_camera, is_used);
    const eql_lanes residual[2] = {s->weight * (s->u - p.u), s->weight * (s->v - p.v)};
    sums->is_seen &= p.is_seen | ~is_used;
    s->in_camera = in_camera;
    s->predicted_u = p.u;
    s->predicted_v = p.v;
    EQL_UNROLLED for (int i = 0; i < 2; i++) {
        const eql_lanes3 gradient = eql_lanes_scale(s->weight, p.gradient[i]);
        const eql_lanes3 in_reference = eql_lanes_apply_t(R, gradient);
        const eql_lanes3 by_point =
            eql_lanes_add_scaled(eql_lanes_apply_t(&f->direction_by, in_reference),
                                 eql_lanes_dot(in_reference, baseline), f->rho_by);
        s->residual[i] = residual[i];
        s->gradient[i] = gradient;
        s->by_point[i] = by_point;
        add_row(sums, by_point, residual[i]);
    }
}

static track_sums linearise(const eql_window_views *views, const features *f, eql_sightings *s) {
    const eql_lanes3 none = eql_in_all_lanes3((eql_vec3){0, 0, 0});
    track_sums sums = {{{none, none, none}}, none, none.x, EQL_ALL_LANES};
    for (int age = 0; age < views->ages; age++) {
        for (int c = 0; c < views->cameras; c++, s++) {
            if (!eql_lanes_any(s->weight > 0)) continue;
            const eql_view_pose *pose = &views->poses[age][c];
            eql_lanes33 R = eql_in_all_lanes33(&pose->from_reference);
            eql_lanes3 centre = eql_in_all_lanes3(pose->centre);
            if (views->is_rolling) {
                R = eql_lanes_choose33(s->weight > 0, &s->from_reference, &R);
                centre = eql_lanes_choose3(s->weight > 0, s->centre, centre);
            }
            linearise_sightings(&views->camera[c].lens, &R, centre, f, s, &sums);
        }
    }
    return sums;
}

#endif
