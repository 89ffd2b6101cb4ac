#include "engine/vision/views.h"

/* When a pixel's row was taken, in readout times after the frame. */
static double row_phase(const eql_window_camera *camera, eql_pixel pixel) {
    return pixel.v / camera->last_row - 0.5;
}

eql_view_pose eql_pose_at_row(const eql_window_views *views, const eql_track_observation *seen) {
    const eql_window_camera *camera = &views->camera[seen->camera];
    const eql_view_pose *pose = &views->poses[seen->age][seen->camera];
    const eql_vec6 step = eql_vec6_scale(camera->readout_s * row_phase(camera, seen->pixel),
                                         views->twists[seen->age][seen->camera]);
    return (eql_view_pose){eql_tmul(eql_so3_exp(step.w), pose->from_reference),
                           eql_add(pose->centre, eql_apply_t(pose->from_reference, step.v))};
}

bool eql_observation_linearise(const eql_window_views *views, const eql_feature *feature,
                               eql_track_observation *observation) {
    const eql_window_camera *camera = &views->camera[observation->camera];
    const eql_view_pose pose = views->is_rolling
                                   ? eql_pose_at_row(views, observation)
                                   : views->poses[observation->age][observation->camera];
    const eql_ray *ray = &feature->ray;
    const eql_vec3 baseline = eql_sub(feature->centre, pose.centre);
    observation->in_camera =
        eql_apply(pose.from_reference, eql_add_scaled(ray->direction, ray->rho, baseline));
    if (!eql_lens_project(&camera->lens, observation->in_camera, &observation->predicted,
                          observation->gradient))
        return false;
    observation->residual[0] = camera->weight * (observation->pixel.u - observation->predicted.u);
    observation->residual[1] = camera->weight * (observation->pixel.v - observation->predicted.v);
    for (int i = 0; i < 2; i++) {
        observation->gradient[i] = eql_scale(camera->weight, observation->gradient[i]);
        const eql_vec3 in_reference = eql_apply_t(pose.from_reference, observation->gradient[i]);
        observation->by_point[i] = eql_add_scaled(eql_apply_t(ray->direction_by, in_reference),
                                                  eql_dot(in_reference, baseline), ray->rho_by);
    }
    return true;
}

static void add_term(eql_rows *rows, const eql_block *block, eql_vec6 u, eql_vec6 v) {
    rows->block[rows->terms] = block;
    rows->h[rows->terms][0] = u;
    rows->h[rows->terms++][1] = v;
}

/* pixel = (fx x + cx, fy y + cy), where (x, y) is the distorted point */
static void add_intrinsics(eql_rows *rows, const eql_window_camera *camera, eql_pixel pixel) {
    const eql_intrinsics K = camera->lens.K;
    const double w = camera->weight;
    add_term(rows, camera->intrinsics, (eql_vec6){{w * (pixel.u - K.cx) / K.fx, 0, w}, {0, 0, 0}},
             (eql_vec6){{0, w * (pixel.v - K.cy) / K.fy, 0}, {w, 0, 0}});
}

/* `h` is by the camera's twist, of which a longer readout adds more. */
static void add_parameters(eql_rows *rows, const eql_window_views *views,
                           const eql_track_observation *seen, const eql_vec6 h[2]) {
    const eql_window_camera *camera = &views->camera[seen->camera];
    double by_coefficients[2][4], row[2][6] = {{0}};
    int count = 0;
    if (camera->estimates_distortion) {
        eql_lens_by_coefficients(&camera->lens, seen->in_camera, by_coefficients);
        for (; count < 4; count++)
            for (int i = 0; i < 2; i++) row[i][count] = camera->weight * by_coefficients[i][count];
    }
    for (int i = 0; camera->estimates_readout && i < 2; i++) {
        const eql_vec6 twist = views->twists[seen->age][seen->camera];
        row[i][count] =
            row_phase(camera, seen->pixel) * (eql_dot(h[i].w, twist.w) + eql_dot(h[i].v, twist.v));
    }
    add_term(rows, camera->parameters, eql_vec6_load(row[0]), eql_vec6_load(row[1]));
}

/* A row by the twist of a camera, as a row by the twist of the first: h Ad(inverse(Z)). */
static eql_vec6 on_first_camera(eql_se3 Z, eql_vec6 h) {
    const eql_vec3 v = eql_apply(Z.R, h.v);
    return (eql_vec6){eql_add(eql_apply(Z.R, h.w), eql_cross(Z.p, v)), v};
}

/* A twist (w, v) of the camera moves the feature in it by in_camera x w - rho v. */
static void rows_of(const eql_window_views *views, const eql_track_observation *observation,
                    double rho, eql_rows *rows) {
    const eql_window_camera *camera = &views->camera[observation->camera];
    eql_vec6 h[2];
    for (int i = 0; i < 2; i++) {
        h[i] = (eql_vec6){eql_cross(observation->gradient[i], observation->in_camera),
                          eql_scale(-rho, observation->gradient[i])};
        rows->residual[i] = observation->residual[i];
        rows->by_point[i] = observation->by_point[i];
    }
    rows->terms = 0;
    if (camera->extrinsics) add_term(rows, camera->extrinsics, h[0], h[1]);
    if (camera->intrinsics) add_intrinsics(rows, camera, observation->predicted);
    if (camera->parameters) add_parameters(rows, views, observation, h);
    if (observation->camera > 0)
        for (int i = 0; i < 2; i++) h[i] = on_first_camera(camera->first_from_camera, h[i]);
    if (observation->age > 0)
        add_term(rows, eql_views_pose_block(views, observation->age), h[0], h[1]);
}

void eql_observation_rows(const eql_window_views *views, const eql_track_observation *observations,
                          int count, double rho, eql_rows *rows) {
    for (int i = 0; i < count; i++) rows_of(views, &observations[i], rho, &rows[i]);
}
