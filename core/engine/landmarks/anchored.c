/* Landmarks held in the first camera of one clone, their anchor, so that they say nothing of
 * absolute position or yaw in any geometry. Each moves to the newest clone when its anchor leaves.
 */
#include "engine/landmarks/frames.h"

static int anchor_age(const eql_engine *e, int landmark) {
    return (int)(e->frame - e->landmarks[landmark].anchor);
}

static void adopt(eql_engine *e, int landmark) {
    e->landmarks[landmark].anchor = e->frame;
}

static eql_feature feature_of(const eql_engine *e, int landmark) {
    const eql_view_pose *anchor = &e->views.poses[anchor_age(e, landmark)][0];
    eql_point point = e->landmarks[landmark].point;
    point.axes = eql_tmul(anchor->from_reference, point.axes);
    return (eql_feature){anchor->centre, eql_point_ray(&point)};
}

/* Adds to H the effect of the anchor's twist and of the landmark's error on some quantities, given
 * their gradients by the feature in the reference, times rho, and by the landmark's coordinates. */
static void add_landmark(const eql_engine *e, int landmark, const eql_feature *feature,
                         const eql_vec3 *by_feature, const eql_vec3 *by_point, eql_sparse *H) {
    const int age = anchor_age(e, landmark);
    const eql_mat3 to_anchor = e->views.poses[age][0].from_reference;
    eql_vec6 by_anchor[3];
    for (int i = 0; i < H->rows; i++) {
        by_anchor[i] =
            (eql_vec6){eql_apply(to_anchor, eql_cross(feature->ray.direction, by_feature[i])),
                       eql_apply(to_anchor, eql_scale(feature->ray.rho, by_feature[i]))};
    }
    eql_sparse_chain(H, by_anchor, &eql_views_pose_block(&e->views, age)->J);
    eql_append_landmark(e, landmark, by_point, H);
}

static bool observe(const eql_engine *e, int landmark, eql_track_observation *seen,
                    eql_constraint *constraint) {
    const eql_feature feature = feature_of(e, landmark);
    if (!eql_observation_linearise(&e->views, &feature, seen)) return false;
    const eql_mat3 R = e->views.poses[0][seen->camera].from_reference;
    const eql_vec3 by_feature[2] = {eql_apply_t(R, seen->gradient[0]),
                                    eql_apply_t(R, seen->gradient[1])};
    eql_rows rows;
    eql_observation_rows(&e->views, seen, 1, feature.ray.rho, &rows);
    eql_rows_to_constraint(&rows, constraint);
    add_landmark(e, landmark, &feature, by_feature, seen->by_point, &constraint->H);
    return true;
}

/* The same point in new coordinates about the present camera, and the error that goes with it. */
static void move_anchor(eql_engine *e, int landmark) {
    eql_landmark *held = &e->landmarks[landmark];
    const eql_feature old = feature_of(e, landmark);
    const eql_vec3 direction = eql_add_scaled(old.ray.direction, old.ray.rho, old.centre);
    const eql_point point = eql_point_make(held->point.form, direction, old.ray.rho);
    const eql_ray ray = eql_point_ray(&point);
    /* Both sets of coordinates meet in (x / z, y / z, rho / z), taken in the new axes. */
    const double scale = 1 / eql_norm(direction);
    const eql_mat3 by_direction =
        eql_from_rows(eql_column(point.axes, 0), eql_column(point.axes, 1),
                      eql_scale(-ray.rho, eql_column(point.axes, 2)));
    const eql_vec3 by_rho = {0, 0, 1};
    const eql_mat3 to_new =
        eql_mat_scale(scale, eql_inverse(eql_mat_add(eql_mul(by_direction, ray.direction_by),
                                                     eql_outer(by_rho, ray.rho_by))));
    const eql_mat3 by_feature = eql_mul(to_new, by_direction);
    const eql_vec3 along_rho =
        eql_add(eql_apply(by_feature, old.centre), eql_apply(to_new, by_rho));
    const eql_mat3 by_point = eql_mat_add(eql_mul(by_feature, old.ray.direction_by),
                                          eql_outer(along_rho, old.ray.rho_by));
    eql_vec3 feature_rows[3], point_rows[3];
    for (int i = 0; i < 3; i++) {
        feature_rows[i] = eql_row(by_feature, i);
        point_rows[i] = eql_row(by_point, i);
    }
    eql_sparse J;
    eql_sparse_clear(&J, 3);
    add_landmark(e, landmark, &old, feature_rows, point_rows, &J);
    eql_kalman_assign(&e->kalman, eql_landmark_index(e, landmark), &J);
    held->point = point;
    held->anchor = e->frame;
}

static void slide(eql_engine *e, int landmark) {
    if (anchor_age(e, landmark) == e->config.window) move_anchor(e, landmark);
}

static void correct(eql_engine *e, const double *correction) {
    for (int l = 0; l < e->config.landmarks; l++)
        if (e->landmarks[l].used)
            eql_point_correct(&e->landmarks[l].point,
                              eql_load(correction + eql_landmark_index(e, l)));
}

const eql_landmark_hooks eql_anchored_landmarks = {adopt, observe, slide, correct};
