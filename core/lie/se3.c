#include "eql_lie.h"
#include "lie/series.h"

eql_se3 eql_se3_exp(eql_vec6 u) {
    return (eql_se3){eql_so3_exp(u.w), eql_apply(eql_so3_jacobian(u.w), u.v)};
}

eql_vec6 eql_se3_log(eql_se3 P) {
    const eql_vec3 w = eql_so3_log(P.R);
    return (eql_vec6){w, eql_apply(eql_so3_jacobian_inverse(w), P.p)};
}

eql_vec6 eql_se3_transport(eql_se3 P, eql_vec6 u) {
    const eql_vec3 w = eql_apply(P.R, u.w);
    return (eql_vec6){w, eql_add(eql_cross(P.p, w), eql_apply(P.R, u.v))};
}

eql_vec6 eql_se3_bracket(eql_vec6 a, eql_vec6 b) {
    return (eql_vec6){eql_cross(a.w, b.w), eql_add(eql_cross(a.v, b.w), eql_cross(a.w, b.v))};
}

/* The shape of every adjoint and Jacobian of SE(3). */
static eql_mat6 triangular(eql_mat3 diagonal, eql_mat3 corner) {
    return eql_mat6_from_blocks(diagonal, eql_diagonal(0), corner, diagonal);
}

eql_mat6 eql_se3_Ad(eql_se3 P) {
    return triangular(P.R, eql_mul(eql_hat(P.p), P.R));
}

eql_mat6 eql_se3_ad(eql_vec6 u) {
    return triangular(eql_hat(u.w), eql_hat(u.v));
}

/* The corner of the Jacobian is the derivative of SO(3)'s, I + f2 W + f3 W^2, along u.v. */
static eql_mat3 jacobian_corner(eql_vec6 u) {
    const eql_series s = eql_series_of(eql_dot(u.w, u.w));
    const eql_mat3 W = eql_hat(u.w), V = eql_hat(u.v);
    const double along = eql_dot(u.w, u.v);
    const double df2 = along * (2 * s.f4 - s.f3), df3 = along * (3 * s.f5 - s.f4);
    const eql_mat3 first = eql_mat_add(eql_mat_scale(s.f2, V), eql_mat_scale(df2, W));
    const eql_mat3 second =
        eql_mat_add(eql_mat_scale(s.f3, eql_mat_add(eql_mul(W, V), eql_mul(V, W))),
                    eql_mat_scale(df3, eql_mul(W, W)));
    return eql_mat_add(first, second);
}

eql_mat6 eql_se3_jacobian(eql_vec6 u) {
    return triangular(eql_so3_jacobian(u.w), jacobian_corner(u));
}

eql_mat6 eql_se3_jacobian_inverse(eql_vec6 u) {
    const eql_mat3 inverse = eql_so3_jacobian_inverse(u.w);
    return triangular(inverse,
                      eql_mat_scale(-1, eql_mul(inverse, eql_mul(jacobian_corner(u), inverse))));
}

eql_mat6 eql_mat6_from_blocks(eql_mat3 A, eql_mat3 B, eql_mat3 C, eql_mat3 D) {
    eql_mat6 M;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            M.m[i][j] = A.m[i][j];
            M.m[i][3 + j] = B.m[i][j];
            M.m[3 + i][j] = C.m[i][j];
            M.m[3 + i][3 + j] = D.m[i][j];
        }
    }
    return M;
}

eql_mat6 eql_mat6_identity(void) {
    return triangular(eql_identity(), eql_diagonal(0));
}

eql_mat6 eql_mat6_mul(eql_mat6 A, eql_mat6 B) {
    eql_mat6 C;
    for (int i = 0; i < 6; i++) {
        double row[6] = {0};
        for (int k = 0; k < 6; k++)
            for (int j = 0; j < 6; j++) row[j] += A.m[i][k] * B.m[k][j];
        eql_vec6_store(eql_vec6_load(row), C.m[i]);
    }
    return C;
}

eql_mat6 eql_mat6_sub(eql_mat6 A, eql_mat6 B) {
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) A.m[i][j] -= B.m[i][j];
    return A;
}

eql_mat6 eql_mat6_scale(double s, eql_mat6 A) {
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) A.m[i][j] *= s;
    return A;
}

eql_vec6 eql_mat6_apply(eql_mat6 A, eql_vec6 u) {
    double out[6];
    for (int i = 0; i < 6; i++)
        out[i] = eql_dot(eql_load(A.m[i]), u.w) + eql_dot(eql_load(A.m[i] + 3), u.v);
    return eql_vec6_load(out);
}
