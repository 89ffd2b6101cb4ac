/* inverse depth   c = (x / z, y / z, 1 / z), corrected by addition
 * Euclidean       c = (x, y, z), corrected by addition
 * polar           the scaled rotation of SOT(3) that takes e3 to the point: the axes turn with
 *                 the point, and c.z, its inverse distance, is corrected by a factor */
#include "engine/vision/point.h"

static const double far_rho = 1e-3; /* 1/m */

eql_point eql_point_make(eql_point_form form, eql_vec3 direction, double rho) {
    const double scale = 1 / eql_norm(direction);
    double inverse_distance = scale * rho;
    if (form != EQL_INVERSE_DEPTH && !(inverse_distance > 0)) inverse_distance = far_rho;
    return (eql_point){form,
                       eql_so3_between((eql_vec3){0, 0, 1}, eql_scale(scale, direction)),
                       {0, 0, form == EQL_EUCLIDEAN ? 1 / inverse_distance : inverse_distance}};
}

eql_ray eql_point_ray(const eql_point *point) {
    const eql_mat3 axes = point->axes;
    const eql_vec3 c = point->c, none = {0, 0, 0};
    if (point->form == EQL_EUCLIDEAN) {
        const double scale = 1 / eql_norm(c);
        return (eql_ray){eql_scale(scale, eql_apply(axes, c)), scale, eql_mat_scale(scale, axes),
                         none};
    }
    return (eql_ray){eql_apply(axes, (eql_vec3){c.x, c.y, 1}),
                     c.z,
                     eql_from_columns(eql_column(axes, 0), eql_column(axes, 1), none),
                     {0, 0, point->form == EQL_POLAR ? -c.z : 1}};
}

void eql_point_correct(eql_point *point, eql_vec3 correction) {
    if (point->form != EQL_POLAR) {
        point->c = eql_add(point->c, correction);
        return;
    }
    point->axes = eql_mul(point->axes, eql_so3_exp((eql_vec3){-correction.y, correction.x, 0}));
    point->c.z *= exp(-correction.z);
}
