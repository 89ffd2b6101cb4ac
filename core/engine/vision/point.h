/* A point relative to an anchor, in one of three sets of coordinates. Each is taken in axes whose
 * z pointed at the point when it was made, so a fisheye's 90 degrees are nothing special. */
#ifndef EQL_POINT_H
#define EQL_POINT_H

#include "eql_extend.h"

typedef struct {
    eql_point_form form;
    eql_mat3 axes;
    eql_vec3 c;
} eql_point;

/* The point as direction / rho, which reaches infinity and beyond, and how it moves with the
 * point's error. The direction has about unit length. */
typedef struct {
    eql_vec3 direction;
    double rho;
    eql_mat3 direction_by;
    eql_vec3 rho_by;
} eql_ray;

/* The point direction / rho. Only inverse depth can hold a rho that is not positive; the other
 * forms then put the point far away. */
eql_point eql_point_make(eql_point_form form, eql_vec3 direction, double rho);
eql_ray eql_point_ray(const eql_point *point);
void eql_point_correct(eql_point *point, eql_vec3 correction);

#endif
