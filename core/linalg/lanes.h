/* Four numbers side by side, for kernels that do the same small calculation four times at once. */
#ifndef EQL_LANES_H
#define EQL_LANES_H

#include "eql_vec.h"

#include <stdbool.h>
#include <stdint.h>

#define EQL_INLINE static inline __attribute__((always_inline))
#define EQL_UNROLLED _Pragma("GCC unroll 12")

enum { EQL_LANES = 4 };

typedef double eql_lanes __attribute__((vector_size(8 * EQL_LANES)));
typedef int64_t eql_lane_flags __attribute__((vector_size(8 * EQL_LANES)));

#define EQL_ALL_LANES ((eql_lane_flags){-1, -1, -1, -1})

/* An eql_vec3 and an eql_mat3 in each lane. */
typedef struct {
    eql_lanes x, y, z;
} eql_lanes3;

typedef struct {
    eql_lanes3 row[3];
} eql_lanes33;

/* The same member of each of four structs, to which `of` points. */
#define EQL_LANES_OF(of, member) \
    ((eql_lanes){(of)[0]->member, (of)[1]->member, (of)[2]->member, (of)[3]->member})
#define EQL_EACH_OF(of, member) \
    &(of)[0]->member, &(of)[1]->member, &(of)[2]->member, &(of)[3]->member
#define EQL_LANES3_OF(of, member) eql_lanes3_of((const eql_vec3 *[]){EQL_EACH_OF(of, member)})
#define EQL_LANES33_OF(of, member) eql_lanes33_of((const eql_mat3 *[]){EQL_EACH_OF(of, member)})

EQL_INLINE eql_lanes3 eql_lanes3_of(const eql_vec3 *const each[EQL_LANES]) {
    return (eql_lanes3){EQL_LANES_OF(each, x), EQL_LANES_OF(each, y), EQL_LANES_OF(each, z)};
}

EQL_INLINE eql_lanes33 eql_lanes33_of(const eql_mat3 *const each[EQL_LANES]) {
    eql_lanes33 A;
    EQL_UNROLLED for (int i = 0; i < 3; i++) {
        A.row[i] = (eql_lanes3){EQL_LANES_OF(each, m[i][0]), EQL_LANES_OF(each, m[i][1]),
                                EQL_LANES_OF(each, m[i][2])};
    }
    return A;
}

EQL_INLINE eql_lanes eql_in_all_lanes(double a) {
    return (eql_lanes){a, a, a, a};
}

EQL_INLINE eql_lanes3 eql_in_all_lanes3(eql_vec3 a) {
    return (eql_lanes3){eql_in_all_lanes(a.x), eql_in_all_lanes(a.y), eql_in_all_lanes(a.z)};
}

EQL_INLINE eql_lanes33 eql_in_all_lanes33(const eql_mat3 *A) {
    return (eql_lanes33){{eql_in_all_lanes3(eql_load(A->m[0])),
                          eql_in_all_lanes3(eql_load(A->m[1])),
                          eql_in_all_lanes3(eql_load(A->m[2]))}};
}

EQL_INLINE eql_vec3 eql_lane3(const eql_lanes3 *a, int lane) {
    return (eql_vec3){a->x[lane], a->y[lane], a->z[lane]};
}

EQL_INLINE void eql_set_lane3(eql_lanes3 *a, int lane, eql_vec3 value) {
    a->x[lane] = value.x;
    a->y[lane] = value.y;
    a->z[lane] = value.z;
}

EQL_INLINE void eql_set_lane33(eql_lanes33 *A, int lane, eql_mat3 value) {
    for (int i = 0; i < 3; i++) eql_set_lane3(&A->row[i], lane, eql_row(value, i));
}

EQL_INLINE bool eql_lanes_any(eql_lane_flags flags) {
    return flags[0] | flags[1] | flags[2] | flags[3];
}

EQL_INLINE bool eql_lanes_all(eql_lane_flags flags) {
    return !eql_lanes_any(~flags);
}

/* flags ? a : b */
EQL_INLINE eql_lanes eql_lanes_choose(eql_lane_flags flags, eql_lanes a, eql_lanes b) {
    return (eql_lanes)(((eql_lane_flags)a & flags) | ((eql_lane_flags)b & ~flags));
}

EQL_INLINE eql_lanes3 eql_lanes_choose3(eql_lane_flags flags, eql_lanes3 a, eql_lanes3 b) {
    return (eql_lanes3){eql_lanes_choose(flags, a.x, b.x), eql_lanes_choose(flags, a.y, b.y),
                        eql_lanes_choose(flags, a.z, b.z)};
}

EQL_INLINE eql_lanes33 eql_lanes_choose33(eql_lane_flags flags, const eql_lanes33 *A,
                                          const eql_lanes33 *B) {
    return (eql_lanes33){{eql_lanes_choose3(flags, A->row[0], B->row[0]),
                          eql_lanes_choose3(flags, A->row[1], B->row[1]),
                          eql_lanes_choose3(flags, A->row[2], B->row[2])}};
}

EQL_INLINE eql_lanes eql_lanes_sqrt(eql_lanes a) {
    return (eql_lanes){sqrt(a[0]), sqrt(a[1]), sqrt(a[2]), sqrt(a[3])};
}

/* The rest are as in eql_vec.h. */
EQL_INLINE eql_lanes3 eql_lanes_add(eql_lanes3 a, eql_lanes3 b) {
    return (eql_lanes3){a.x + b.x, a.y + b.y, a.z + b.z};
}

EQL_INLINE eql_lanes3 eql_lanes_sub(eql_lanes3 a, eql_lanes3 b) {
    return (eql_lanes3){a.x - b.x, a.y - b.y, a.z - b.z};
}

EQL_INLINE eql_lanes3 eql_lanes_scale(eql_lanes s, eql_lanes3 a) {
    return (eql_lanes3){s * a.x, s * a.y, s * a.z};
}

EQL_INLINE eql_lanes3 eql_lanes_add_scaled(eql_lanes3 a, eql_lanes s, eql_lanes3 b) {
    return eql_lanes_add(a, eql_lanes_scale(s, b));
}

EQL_INLINE eql_lanes eql_lanes_dot(eql_lanes3 a, eql_lanes3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

EQL_INLINE eql_lanes3 eql_lanes_cross(eql_lanes3 a, eql_lanes3 b) {
    return (eql_lanes3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

EQL_INLINE eql_lanes3 eql_lanes_unit(eql_lanes3 a) {
    return eql_lanes_scale(1 / eql_lanes_sqrt(eql_lanes_dot(a, a)), a);
}

EQL_INLINE eql_lanes3 eql_lanes_apply(const eql_lanes33 *A, eql_lanes3 v) {
    return (eql_lanes3){eql_lanes_dot(A->row[0], v), eql_lanes_dot(A->row[1], v),
                        eql_lanes_dot(A->row[2], v)};
}

EQL_INLINE eql_lanes3 eql_lanes_apply_t(const eql_lanes33 *A, eql_lanes3 v) {
    return eql_lanes_add_scaled(
        eql_lanes_add_scaled(eql_lanes_scale(v.x, A->row[0]), v.y, A->row[1]), v.z, A->row[2]);
}

/* Reads the upper triangle alone. */
EQL_INLINE eql_lanes33 eql_lanes_symmetric_inverse(const eql_lanes33 *S) {
    const eql_lanes3 a = S->row[0], b = {a.y, S->row[1].y, S->row[1].z},
                     c = {a.z, b.z, S->row[2].z};
    const eql_lanes scale = 1 / eql_lanes_dot(a, eql_lanes_cross(b, c));
    return (eql_lanes33){{eql_lanes_scale(scale, eql_lanes_cross(b, c)),
                          eql_lanes_scale(scale, eql_lanes_cross(c, a)),
                          eql_lanes_scale(scale, eql_lanes_cross(a, b))}};
}

#endif
