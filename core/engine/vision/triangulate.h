/* Finding the feature that a track saw, with the cameras held at their estimates. */
#ifndef EQL_TRIANGULATE_H
#define EQL_TRIANGULATE_H

#include "engine/vision/views.h"

enum { EQL_FEATURE_BATCH = 4 }; /* the most that a kernel takes at once */

typedef struct {
    eql_point point;
    eql_feature feature;
    eql_mat3 point_root;     /* the eql_orthonormaliser of the observations' by_point */
    double misfit;           /* the squared whitened residual that no move of the point explains */
    double inverse_distance; /* 1 / distance; negative if the rays part */
    double inverse_distance_sigma;
} eql_fit;

typedef struct {
    eql_track_observation *observations; /* three or more; they end linearised about the fit */
    int count;
    eql_point_form form;
    eql_vec3 anchor;
    bool is_given;  /* the feature need not be found */
    eql_vec3 given; /* in the reference */
    eql_counter outcome;
    eql_fit fit;
} eql_triangulation;

typedef struct eql_sightings eql_sightings; /* the kernel's scratch memory */

#endif
