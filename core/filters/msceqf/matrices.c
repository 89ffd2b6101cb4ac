/* The linearisations of the MSCEqF. As in the paper, D_hat = (A, a, b); a trailing 0 marks the
 * origin. */
#include "eql_symmetry.h"
#include "linalg/dense.h"

enum {
    ROTATION = EQL_ATTITUDE,
    VELOCITY = EQL_VELOCITY,
    POSITION = EQL_POSITION,
    DELTA = EQL_GYRO_BIAS,
    CAMERA = EQL_EXTRINSIC_ROT
};

/* [top; bottom] as the left half of a 6 x 6 matrix */
static eql_mat6 left_half(eql_mat3 top, eql_mat3 bottom) {
    return eql_mat6_from_blocks(top, eql_diagonal(0), bottom, eql_diagonal(0));
}

/* The blocks 1A to 4A. */
static void inertial_rows(const eql_system *origin, const eql_symmetry *X_hat, eql_vec6 w,
                          eql_core_matrix *A) {
    const eql_se23 D = X_hat->inertial.D;
    const eql_vec3 g0 = eql_apply_t(origin->T.R, eql_gravity()),
                   v0 = eql_apply_t(origin->T.R, origin->T.v);
    const eql_mat6 Psi = left_half(eql_diagonal(0), eql_hat(g0)), ad_b0 = eql_se3_ad(origin->b);
    const eql_vec6 input =
        eql_vec6_add(eql_se3_transport(eql_se23_chi(D), w), X_hat->inertial.delta);
    const eql_mat6 A4 = eql_se3_ad(eql_vec6_add(input, (eql_vec6){.v = g0}));

    eql_core_put6(A, ROTATION, ROTATION, eql_mat6_sub(Psi, ad_b0));
    eql_core_put(A, POSITION, ROTATION,
                 eql_mat_sub(eql_hat(v0), eql_mul(eql_hat(D.p), eql_hat(origin->b.w))));
    eql_core_put(A, POSITION, VELOCITY, eql_identity());
    eql_core_put6(A, ROTATION, DELTA, eql_mat6_identity());
    eql_core_put(A, POSITION, DELTA, eql_hat(D.p));
    eql_core_put6(A, DELTA, ROTATION,
                  eql_mat6_sub(eql_mat6_mul(ad_b0, Psi), eql_mat6_mul(A4, ad_b0)));
    eql_core_put6(A, DELTA, DELTA, A4);
}

/* Ad(S) [top; bottom], in three columns of the rows of E */
static void put_camera_columns(eql_core_matrix *M, int column, eql_se3 S, eql_mat3 top,
                               eql_mat3 bottom) {
    const eql_mat3 turned = eql_mul(S.R, top);
    eql_core_put(M, CAMERA, column, turned);
    eql_core_put(M, CAMERA + 3, column,
                 eql_mat_add(eql_mul(eql_hat(S.p), turned), eql_mul(S.R, bottom)));
}

/* The blocks 5A to 7A. */
static void camera_rows(const eql_system *origin, const eql_symmetry *X_hat, eql_vec6 w,
                        eql_core_matrix *A) {
    const eql_se23 D = X_hat->inertial.D;
    const eql_se3 S0_inverse = eql_se3_inverse(origin->S);
    const eql_mat3 zero = eql_diagonal(0);
    const eql_vec3 v0 = eql_apply_t(origin->T.R, origin->T.v);
    const eql_vec3 psi_1 = eql_add(eql_apply(D.R, w.w), X_hat->inertial.delta.w);
    const eql_vec3 psi_2 = eql_sub(psi_1, origin->b.w);
    const eql_vec3 psi_3 = eql_sub(D.v, eql_cross(psi_1, D.p));
    const eql_vec3 psi_4 = eql_sub(eql_add(D.v, v0), eql_cross(psi_2, D.p));

    put_camera_columns(
        A, ROTATION, S0_inverse, eql_hat(eql_neg(psi_1)),
        eql_mat_sub(eql_hat(eql_neg(psi_3)), eql_mul(eql_hat(origin->b.w), eql_hat(D.p))));
    put_camera_columns(A, VELOCITY, S0_inverse, zero, eql_identity());
    put_camera_columns(A, POSITION, S0_inverse, zero, eql_hat(eql_neg(psi_2)));
    put_camera_columns(A, DELTA, S0_inverse, eql_identity(), eql_hat(D.p));
    eql_core_put6(A, CAMERA, CAMERA,
                  eql_se3_ad(eql_se3_transport(S0_inverse, (eql_vec6){psi_2, psi_4})));
}

void eql_msceqf_A(const eql_system *origin, const eql_symmetry *X_hat, eql_vec6 w,
                  eql_core_matrix *A) {
    eql_zero(A, sizeof *A);
    inertial_rows(origin, X_hat, w, A);
    camera_rows(origin, X_hat, w, A);
}

/* Ad(X_hat) times the derivative of the lift by the input. The gyro reaches all six rows of E. */
void eql_msceqf_B(const eql_system *origin, const eql_symmetry *X_hat, eql_core_matrix *B) {
    enum { INPUT = 0, BIAS_RATE = 6 };
    const eql_se23 D = X_hat->inertial.D;
    const eql_mat6 Ad_B = eql_se3_Ad(eql_se23_chi(D));
    const eql_mat3 lever = eql_mul(eql_hat(D.p), D.R);
    eql_zero(B, sizeof *B);
    eql_core_put6(B, ROTATION, INPUT, Ad_B);
    eql_core_put(B, POSITION, INPUT, lever);
    eql_core_put6(B, DELTA, INPUT, eql_mat6_mul(eql_se3_ad(origin->b), Ad_B));
    eql_core_put6(B, DELTA, BIAS_RATE, eql_mat6_scale(-1, Ad_B));
    put_camera_columns(B, INPUT, eql_se3_inverse(origin->S), D.R, lever);
}

/* A hat(v), which has a cross product for each row */
static eql_mat3 times_hat(eql_mat3 A, eql_vec3 v) {
    return eql_from_rows(eql_cross(eql_row(A, 0), v), eql_cross(eql_row(A, 1), v),
                         eql_cross(eql_row(A, 2), v));
}

/* [diagonal, 0; corner, diagonal], the shape of adjoints, with its halves at those columns */
static void put_triangular(eql_core_matrix *M, int row, int left, int right, eql_mat3 diagonal,
                           eql_mat3 corner) {
    eql_core_put(M, row, left, diagonal);
    eql_core_put(M, row + 3, left, corner);
    eql_core_put(M, row + 3, right, diagonal);
}

/* Differentiating the action at exp(eps) X_hat gives, with eps_B = (rotation, velocity) and
 * eps_C = (rotation, position):
 *     attitude   R0 eps_R
 *     velocity   R0 (eps_v - a x eps_R), and position alike
 *     biases     Ad(inverse(B)) (ad(b0) eps_B - eps_delta)
 *     S          the twist Ad(inverse(C)) (Ad(S0) eps_E - eps_C), taken about the camera's centre
 * The inverse of (A, a) has the adjoint [A', 0; -A' hat(a), A'].
 */
void eql_msceqf_chart(const eql_system *origin, const eql_symmetry *X_hat, eql_core_matrix *J) {
    const eql_se23 D = X_hat->inertial.D;
    const eql_mat3 R0 = origin->T.R, At = eql_transpose(D.R), minus_At = eql_mat_scale(-1, At);
    eql_zero(J, sizeof *J);
    for (int part = ROTATION; part <= POSITION; part += 3) eql_core_put(J, part, part, R0);
    eql_core_put(J, VELOCITY, ROTATION, times_hat(R0, eql_neg(D.v)));
    eql_core_put(J, POSITION, ROTATION, times_hat(R0, eql_neg(D.p)));

    const eql_mat3 lever = times_hat(At, D.v);
    put_triangular(J, DELTA, ROTATION, VELOCITY, times_hat(At, origin->b.w),
                   eql_mat_sub(times_hat(At, origin->b.v), times_hat(lever, origin->b.w)));
    put_triangular(J, DELTA, DELTA, DELTA + 3, minus_At, lever);

    const eql_vec3 centre = eql_se3_apply(origin->S, X_hat->E.p);
    const eql_mat3 At_S0 = eql_mul(At, origin->S.R);
    put_triangular(J, CAMERA, ROTATION, POSITION, minus_At, times_hat(At, centre));
    put_triangular(J, CAMERA, CAMERA, CAMERA + 3, At_S0, times_hat(At_S0, eql_neg(X_hat->E.p)));

    const eql_intrinsics K0 = origin->K, L = X_hat->L;
    enum { FX = EQL_INTRINSICS, FY, CX, CY };
    J->m[FX][FX] = K0.fx * L.fx;
    J->m[FY][FY] = K0.fy * L.fy;
    J->m[CX][FX] = K0.fx * L.cx;
    J->m[CY][FY] = K0.fy * L.cy;
    J->m[CX][CX] = K0.fx;
    J->m[CY][CY] = K0.fy;
}

/* The paper's C and Cf with the feature scaled by its inverse depth, which the projection does
 * not notice. So they stay finite for a feature at infinity. */
bool eql_msceqf_C(const eql_system *origin, const eql_symmetry *X_hat, eql_se3 anchor, eql_vec3 z,
                  eql_lens lens, eql_msceqf_output *C) {
    const eql_se3 E = X_hat->E;
    const eql_vec3 feature =
        eql_add_scaled(eql_apply(anchor.R, (eql_vec3){z.x, z.y, 1}), z.z, anchor.p);
    eql_pixel pixel;
    eql_vec3 by_point[2];
    lens.K = eql_in_mul(origin->K, X_hat->L);
    if (!eql_lens_project(&lens, eql_apply_t(E.R, eql_add_scaled(feature, -z.z, E.p)), &pixel,
                          by_point))
        return false;
    eql_zero(C, sizeof *C);
    for (int i = 0; i < 2; i++) {
        const eql_vec3 row = eql_apply(E.R, by_point[i]), in_anchor = eql_apply_t(anchor.R, row);
        const eql_vec6 by_E = {eql_cross(row, feature), eql_scale(-z.z, row)};
        eql_vec6_store(by_E, C->by_E[i]);
        eql_vec6_store(eql_vec6_scale(-1, by_E), C->by_anchor[i]);
        eql_store((eql_vec3){in_anchor.x, in_anchor.y, eql_dot(row, eql_sub(anchor.p, E.p))},
                  C->by_feature[i]);
    }
    C->by_L[0][0] = pixel.u - origin->K.cx; /* K0 Xi(L pi) */
    C->by_L[1][1] = pixel.v - origin->K.cy;
    C->by_L[0][2] = origin->K.fx;
    C->by_L[1][3] = origin->K.fy;
    return true;
}
