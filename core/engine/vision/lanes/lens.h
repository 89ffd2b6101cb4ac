/* A lens for four points at a time. The two commonest, radial-tangential and equidistant, are
 * written out in lanes; any other is called for one lane at a time. */
#ifndef EQL_LANES_LENS_H
#define EQL_LANES_LENS_H

#include "eql_camera.h"
#include "linalg/lanes.h"

enum { NEWTON_STEPS = 8 }; /* a pixel that needs more is left to the lens's own function */

static inline bool is_radtan(const eql_lens *lens) {
    return lens->distortion == EQL_DISTORTION_NONE || lens->distortion == EQL_DISTORTION_RADTAN;
}

static inline bool is_fisheye(const eql_lens *lens) {
    return lens->distortion == EQL_DISTORTION_EQUIDISTANT;
}

EQL_INLINE bool is_settled(eql_lanes step_squared) {
    return eql_lanes_all((eql_lane_flags)(step_squared < 1e-14));
}

/* A distorted point of the plane z = 1, and its symmetric Jacobian. */
typedef struct {
    eql_lanes x, y, xx, xy, yy;
} distorted;

EQL_INLINE distorted distort(const eql_lens *lens, eql_lanes x, eql_lanes y) {
    const double *k = lens->coefficients, p1 = k[2], p2 = k[3];
    const eql_lanes xx = x * x, xy = x * y, yy = y * y, r2 = xx + yy;
    const eql_lanes factor = 1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]));
    const eql_lanes slope = 2 * k[0] + r2 * (4 * k[1] + r2 * (6 * k[4]));
    return (distorted){factor * x + (2 * p1 * xy + p2 * (r2 + 2 * xx)),
                       factor * y + (2 * p2 * xy + p1 * (r2 + 2 * yy)),
                       factor + (slope * xx + (2 * p1 * y + 6 * p2 * x)),
                       slope * xy + (2 * p1 * x + 2 * p2 * y),
                       factor + (slope * yy + (6 * p1 * y + 2 * p2 * x))};
}

/* A radial-tangential lens sees less than 90 degrees off its axis. */
EQL_INLINE eql_lane_flags radtan_sees(const eql_lens *lens, eql_lanes3 q) {
    return (eql_lane_flags)(q.z > 0) &
           (eql_lane_flags)(q.z * q.z > lens->min_cosine * lens->min_cosine * eql_lanes_dot(q, q));
}

typedef struct {
    eql_lanes u, v;
    eql_lanes3 gradient[2];
    eql_lane_flags is_seen;
} projection;

EQL_INLINE void project_radtan(const eql_lens *lens, eql_lanes3 q, projection *p) {
    const eql_intrinsics K = lens->K;
    const eql_lanes s = 1 / q.z, x = s * q.x, y = s * q.y;
    const distorted d = distort(lens, x, y);
    p->u = K.fx * d.x + K.cx;
    p->v = K.fy * d.y + K.cy;
    p->gradient[0] = eql_lanes_scale(K.fx * s, (eql_lanes3){d.xx, d.xy, -d.xx * x - d.xy * y});
    p->gradient[1] = eql_lanes_scale(K.fy * s, (eql_lanes3){d.xy, d.yy, -d.xy * x - d.yy * y});
    p->is_seen = radtan_sees(lens, q);
}

/* Newton's method, for a point of the plane z = 1. False unless it finds the bearings of all. */
EQL_INLINE bool unproject_radtan(const eql_lens *lens, eql_lanes3 target, eql_lanes3 *direction) {
    eql_lanes3 q = target;
    bool settled = false;
    for (int i = 0; i < NEWTON_STEPS && !settled; i++) {
        const distorted d = distort(lens, q.x, q.y);
        const eql_lanes miss_x = target.x - d.x, miss_y = target.y - d.y;
        const eql_lanes s = 1 / (d.xx * d.yy - d.xy * d.xy);
        const eql_lanes step_x = s * (d.yy * miss_x - d.xy * miss_y),
                        step_y = s * (d.xx * miss_y - d.xy * miss_x);
        q.x += step_x;
        q.y += step_y;
        settled = is_settled(step_x * step_x + step_y * step_y);
    }
    *direction = q;
    return settled && eql_lanes_all(radtan_sees(lens, q));
}

/* The equidistant lens puts a point at the radius (angle factor), of its angle off the axis. */
typedef struct {
    eql_lanes factor, growth; /* the latter is d radius / d angle */
} fisheye_law;

EQL_INLINE fisheye_law fisheye_at(const eql_lens *lens, eql_lanes angle2) {
    const double *k = lens->coefficients;
    const eql_lanes a = angle2;
    return (fisheye_law){1 + a * (k[0] + a * (k[1] + a * (k[2] + a * k[3]))),
                         1 + a * (3 * k[0] + a * (5 * k[1] + a * (7 * k[2] + a * (9 * k[3]))))};
}

/* atan2(r, z) / r, up to 175 degrees. Adding its length to z halves a vector's angle, and after
 * four halvings a short series of the arctangent is exact. */
EQL_INLINE eql_lanes angle_per_radius(eql_lanes r2, eql_lanes z) {
    EQL_UNROLLED for (int i = 0; i < 4; i++) z += eql_lanes_sqrt(r2 + z * z);
    const eql_lanes per_z = 1 / z, tangent2 = r2 * per_z * per_z;
    eql_lanes series = {0};
    EQL_UNROLLED for (int n = 21; n > 0; n -= 2) series = 1.0 / n - tangent2 * series;
    return 16 * per_z * series;
}

EQL_INLINE void project_fisheye(const eql_lens *lens, eql_lanes3 q, projection *p) {
    const eql_intrinsics K = lens->K;
    const eql_lanes r2 = q.x * q.x + q.y * q.y, range2 = r2 + q.z * q.z;
    const eql_lanes per_radius = angle_per_radius(r2, q.z);
    const fisheye_law law = fisheye_at(lens, r2 * per_radius * per_radius);
    const eql_lanes scale = per_radius * law.factor, rate = law.growth / range2;
    const eql_lanes sideways = (rate * q.z - scale) / (r2 + 1e-200); /* on the axis, times zero */
    const eql_lanes xy = sideways * q.x * q.y;
    p->u = K.fx * scale * q.x + K.cx;
    p->v = K.fy * scale * q.y + K.cy;
    p->gradient[0] = eql_lanes_scale(eql_in_all_lanes(K.fx),
                                     (eql_lanes3){scale + sideways * q.x * q.x, xy, -rate * q.x});
    p->gradient[1] = eql_lanes_scale(eql_in_all_lanes(K.fy),
                                     (eql_lanes3){xy, scale + sideways * q.y * q.y, -rate * q.y});
    p->is_seen = q.z > lens->min_cosine * eql_lanes_sqrt(range2);
}

/* Newton's method on angle / radius, and then the series of half the angle's sine and cosine. */
EQL_INLINE bool unproject_fisheye(const eql_lens *lens, eql_lanes3 target, eql_lanes3 *direction) {
    const eql_lanes radius2 = target.x * target.x + target.y * target.y;
    eql_lanes ratio = eql_in_all_lanes(1), sinc = ratio, cosine = ratio;
    bool settled = false;
    for (int i = 0; i < NEWTON_STEPS && !settled; i++) {
        const fisheye_law law = fisheye_at(lens, radius2 * ratio * ratio);
        const eql_lanes step = (1 - ratio * law.factor) / law.growth;
        ratio += step;
        settled = is_settled(radius2 * step * step);
    }
    const eql_lanes half2 = 0.25 * radius2 * ratio * ratio;
    EQL_UNROLLED for (int n = 20; n > 0; n -= 2) {
        sinc = 1 - half2 * (1.0 / (n * (n + 1))) * sinc;
        cosine = 1 - half2 * (1.0 / (n * (n - 1))) * cosine;
    }
    const eql_lanes scale = ratio * sinc * cosine;
    *direction = (eql_lanes3){scale * target.x, scale * target.y, 1 - 2 * half2 * sinc * sinc};
    return settled && eql_lanes_all((eql_lane_flags)(ratio > 0) &
                                    (eql_lane_flags)(half2 < EQL_PI * EQL_PI / 4) &
                                    (eql_lane_flags)(direction->z > lens->min_cosine));
}

static projection project_each(const eql_lens *lens, const eql_lanes3 *q,
                               const eql_lane_flags *wanted) {
    projection p = {0};
    for (int lane = 0; lane < EQL_LANES; lane++) {
        eql_pixel pixel;
        eql_vec3 gradient[2];
        if (!(*wanted)[lane] || !eql_lens_project(lens, eql_lane3(q, lane), &pixel, gradient))
            continue;
        p.is_seen[lane] = -1;
        p.u[lane] = pixel.u;
        p.v[lane] = pixel.v;
        for (int i = 0; i < 2; i++) eql_set_lane3(&p.gradient[i], lane, gradient[i]);
    }
    return p;
}

/* eql_lens_project, in the `wanted` lanes at least. */
EQL_INLINE projection project(const eql_lens *lens, eql_lanes3 q, eql_lane_flags wanted) {
    projection p;
    if (is_radtan(lens)) {
        project_radtan(lens, q, &p);
    } else if (is_fisheye(lens)) {
        project_fisheye(lens, q, &p);
    } else {
        const eql_lanes3 points = q; /* copies, so that only this branch goes through memory */
        const eql_lane_flags lanes = wanted;
        const projection each = project_each(lens, &points, &lanes);
        p = each;
    }
    return p;
}

/* The pixels' bearings, of any length. NaN for one that has none. */
EQL_INLINE eql_lanes3 unproject(const eql_lens *lens, eql_lanes u, eql_lanes v) {
    const eql_lanes3 target = {(u - lens->K.cx) / lens->K.fx, (v - lens->K.cy) / lens->K.fy,
                               eql_in_all_lanes(1)};
    eql_lanes3 all, each;
    if (is_radtan(lens) ? unproject_radtan(lens, target, &all)
                        : is_fisheye(lens) && unproject_fisheye(lens, target, &all))
        return all;
    for (int lane = 0; lane < EQL_LANES; lane++) {
        eql_vec3 bearing;
        const bool found = eql_lens_unproject(lens, (eql_pixel){u[lane], v[lane]}, &bearing);
        eql_set_lane3(&each, lane, found ? bearing : (eql_vec3){NAN, NAN, NAN});
    }
    return each;
}

#endif
