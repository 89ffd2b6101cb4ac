/* The cameras of the window as one frame's update sees them: relative to the present pose of the
 * first camera, the reference. Nothing here changes when the whole window is moved, so no
 * measurement built on it can tell anything of absolute position or yaw. */
#ifndef EQL_VIEWS_H
#define EQL_VIEWS_H

#include "engine/kalman/information.h"
#include "engine/vision/point.h"

/* One camera at one time. */
typedef struct {
    eql_mat3 from_reference;
    eql_vec3 centre; /* in the reference */
} eql_view_pose;

typedef struct {
    eql_lens lens;
    double weight;               /* 1 / noise in pixels */
    eql_se3 first_from_camera;   /* where it sits on the first camera */
    const eql_block *extrinsics; /* the twist of that, in its own frame; null if fixed */
    const eql_block *intrinsics; /* the error of fx, fy, cx and cy; null if fixed */
    const eql_block *parameters; /* of its distortion, then its readout time; null if fixed */
    bool estimates_distortion, estimates_readout;
    double readout_s, last_row; /* from row 0 to that one, with the frame's time in the middle */
} eql_window_camera;

typedef struct {
    int cameras;
    int ages; /* frames in view; age 0 is the present */
    eql_window_camera camera[EQL_MAX_CAMERAS];
    eql_view_pose (*poses)[EQL_MAX_CAMERAS]; /* [age][camera] */
    /* Those of the calibration, then one for each age from 1 on: the twist of the first camera's
     * pose relative to the reference, in its own frame. */
    eql_block *blocks;
    int calibration_blocks;
    /* Only if a shutter rolls: how each camera moved, in its own frame. [age][camera] */
    bool is_rolling;
    eql_vec6 (*twists)[EQL_MAX_CAMERAS];
} eql_window_views;

static inline eql_block *eql_views_pose_block(const eql_window_views *views, int age) {
    return &views->blocks[views->calibration_blocks + age - 1];
}

/* A point in space: `centre` + the ray, in the reference. */
typedef struct {
    eql_vec3 centre;
    eql_ray ray;
} eql_feature;

/* An observation, and its linearisation about a feature. Residuals and gradients are whitened. */
typedef struct {
    int age, camera;
    eql_pixel pixel, predicted;
    eql_vec3 in_camera;   /* the feature there, times rho */
    eql_vec3 gradient[2]; /* of the pixel by that */
    eql_vec3 by_point[2];
    double residual[2];
} eql_track_observation;

/* A rolling shutter's pose when the pixel's row was taken. Its motion is taken as known. */
eql_view_pose eql_pose_at_row(const eql_window_views *views, const eql_track_observation *seen);

/* False if the camera cannot see the feature. */
bool eql_observation_linearise(const eql_window_views *views, const eql_feature *feature,
                               eql_track_observation *observation);

/* The rows of linearised observations. `rho` scales the effect of the camera's translation. */
void eql_observation_rows(const eql_window_views *views, const eql_track_observation *observations,
                          int count, double rho, eql_rows *rows);

#endif
