/* Both forms of the update against the textbook: an explicit null space, then the Kalman gain. */
#include "engine/kalman/information.h"
#include "reference.h"

#include <string.h>

enum { N = 33, POINT = N - 3, BLOCKS = 4, OBSERVATIONS = 5, TRACKS = 20 };

typedef struct {
    eql_pool pool;
    eql_kalman kalman;
    eql_block blocks[BLOCKS];
    matrix Sigma, dx; /* the reference */
} fixture;

/* The rows past `leading` are treated as landmarks' are. */
static void set_up_leading(fixture *b, int leading) {
    const matrix root = matrix_random(POINT, POINT, 0.2);
    *b = (fixture){.Sigma = matrix_zero(N, N), .dx = matrix_zero(N, 1)};
    matrix_put(&b->Sigma, 0, 0, matrix_mul(root, matrix_transpose(root)));
    eql_kalman_init(&b->kalman, N, leading, 6 * BLOCKS, &b->pool);
    eql_dense_copy(b->kalman.P, eql_as_is((eql_dense){(double *)b->Sigma.m, MATRIX_SIDE}), N, N);
    for (int i = 0, at = 0; i < BLOCKS; at += b->blocks[i++].J.rows) {
        eql_sparse *J = &b->blocks[i].J;
        eql_sparse_clear(J, i == 0 ? 4 : 6);
        b->blocks[i].at = at;
        for (int k = 0; k < 9; k++) {
            const matrix column = matrix_random(1, J->rows, 1);
            eql_sparse_append(J, k < 3 ? k : 6 * i + k, eql_vec6_load(column.m[0]));
        }
    }
}

static void set_up(fixture *b) {
    set_up_leading(b, EQL_PAD);
}

/* Any G will do, observable or not. */
static void widen(fixture *b, int wide) {
    const matrix G = matrix_random(POINT, wide, 0.5);
    b->kalman.wide = wide;
    eql_dense_copy(eql_kalman_wide(&b->kalman), eql_as_is((eql_dense){(double *)G.m, MATRIX_SIDE}),
                   POINT, wide);
    matrix more = matrix_zero(N, N);
    matrix_put(&more, 0, 0, matrix_mul(G, matrix_transpose(G)));
    b->Sigma = matrix_add(b->Sigma, 1, more);
}

static matrix dense_of(const eql_sparse *J) {
    matrix M = matrix_zero(J->rows, N);
    for (int k = 0; k < J->count; k++)
        for (int i = 0; i < J->rows; i++) M.m[i][J->column[k]] = J->value[k][i];
    return M;
}

/* A random track, and the same as [H, by_point, residual]. */
static matrix random_track(const fixture *b, eql_rows rows[OBSERVATIONS]) {
    matrix whole = matrix_random(2 * OBSERVATIONS, N + 4, 1);
    for (int s = 0; s < OBSERVATIONS; s++) {
        matrix H = matrix_zero(2, N);
        rows[s].terms = s % 3;
        for (int t = 0; t < rows[s].terms; t++) {
            const eql_block *block = rows[s].block[t] = &b->blocks[2 * t + s % 2];
            const matrix h = matrix_random(2, block->J.rows, 1);
            for (int i = 0; i < 2; i++) rows[s].h[t][i] = eql_vec6_load(h.m[i]);
            H = matrix_add(H, 1, matrix_mul(h, dense_of(&block->J)));
        }
        matrix_put(&whole, 2 * s, 0, H);
        for (int i = 0; i < 2; i++) {
            rows[s].by_point[i] = eql_load(&whole.m[2 * s + i][N]);
            rows[s].residual[i] = whole.m[2 * s + i][N + 3];
        }
    }
    return whole;
}

/* Returns the chi-square value. */
static double textbook_update(fixture *b, matrix H, matrix residual) {
    const matrix innovation = matrix_add(residual, -1, matrix_mul(H, b->dx)),
                 HP = matrix_mul(H, b->Sigma);
    const matrix S_inverse =
        matrix_inverse(matrix_add(matrix_identity(H.rows), 1, matrix_mul(HP, matrix_transpose(H))));
    const matrix gain = matrix_mul(matrix_transpose(HP), S_inverse);
    b->dx = matrix_add(b->dx, 1, matrix_mul(gain, innovation));
    b->Sigma = matrix_add(b->Sigma, -1, matrix_mul(gain, HP));
    const matrix value =
        matrix_mul(matrix_transpose(innovation), matrix_mul(S_inverse, innovation));
    return value.m[0][0];
}

static double textbook_track(fixture *b, matrix track) {
    const matrix projected =
        matrix_mul(matrix_left_null_space(matrix_part(track, 0, N, track.rows, 3)), track);
    return textbook_update(b, matrix_part(projected, 0, 0, projected.rows, N),
                           matrix_part(projected, 0, N + 3, projected.rows, 1));
}

static double sequential_track(fixture *b, const eql_rows rows[OBSERVATIONS]) {
    eql_constraint constraints[OBSERVATIONS];
    for (int s = 0; s < OBSERVATIONS; s++) eql_rows_to_constraint(&rows[s], &constraints[s]);
    const double alone = eql_kalman_chi_square(&b->kalman, constraints, OBSERVATIONS, 1);
    const double chi_square = eql_kalman_test(&b->kalman, constraints, OBSERVATIONS, 1);
    assert_near(alone, chi_square, 0);
    eql_kalman_accept(&b->kalman);
    return chi_square;
}

/* Row by row, as a measurement would read it. */
static matrix covariance_of(const eql_kalman *k) {
    matrix Sigma = matrix_zero(N, N);
    for (int i = 0; i < N; i++) {
        eql_sparse row = {.rows = 1, .count = 1, .column = {i}, .value = {{1}}};
        eql_kalman_multiply(k, (eql_dense){Sigma.m[i], MATRIX_SIDE}, &row);
    }
    eql_wide_add_back((eql_dense){(double *)Sigma.m, MATRIX_SIDE}, N, eql_kalman_wide(k), k->wide);
    return Sigma;
}

static void compare_and_finish(fixture *b, double tolerance) {
    double dx[N];
    eql_kalman_take_correction(&b->kalman, dx);
    assert_matrix(matrix_of(dx, N, 1, 1), b->dx, tolerance);
    const matrix Sigma = covariance_of(&b->kalman);
    assert_matrix(Sigma, b->Sigma, tolerance);
    assert_matrix(Sigma, matrix_transpose(Sigma), 0);
    eql_pool_release(b->pool);
}

static void check_sequential(int wide) {
    fixture b;
    set_up(&b);
    widen(&b, wide);
    for (int t = 0; t < 4; t++) {
        eql_rows rows[OBSERVATIONS];
        const double expected = textbook_track(&b, random_track(&b, rows));
        assert_near(sequential_track(&b, rows), expected, 1e-9);
    }
    compare_and_finish(&b, 1e-10);
}

TEST(track_by_track) {
    check_sequential(0);
    check_sequential(EQL_MAX_WIDE);
}

static void check_information(int tracks, int wide, bool plain) {
    fixture b;
    eql_information info;
    eql_rows rows[OBSERVATIONS];
    set_up(&b);
    widen(&b, wide);
    textbook_track(&b, random_track(&b, rows)); /* so that a correction is pending */
    sequential_track(&b, rows);
    eql_information_init(&info, 6 * BLOCKS, N, &b.pool);
    if (plain) info.add_track = eql_track_information_plain;
    eql_information_begin(&info, b.blocks, BLOCKS);
    for (int t = 0; t < tracks; t++) {
        const matrix track = random_track(&b, rows), F = matrix_part(track, 0, N, track.rows, 3);
        const matrix gram = matrix_mul(matrix_transpose(F), F);
        textbook_track(&b, track);
        eql_information_add(&info, rows, OBSERVATIONS,
                            eql_orthonormaliser(eql_from_rows(
                                eql_load(gram.m[0]), eql_load(gram.m[1]), eql_load(gram.m[2]))));
    }
    assert_true(eql_information_apply(&info, &b.kalman));
    compare_and_finish(&b, 1e-8);
}

TEST(summed_information_of_any_rank) {
    for (int plain = 0; plain < 2; plain++) {
        check_information(0, 0, plain);
        check_information(1, 0, plain);
        check_information(TRACKS, 0, plain);
        check_information(TRACKS, 3, plain);
    }
}

TEST(an_adopted_point_is_one_that_had_a_very_wide_prior) {
    fixture b;
    eql_rows rows[OBSERVATIONS];
    set_up(&b);
    widen(&b, 2);
    const matrix track = random_track(&b, rows);
    matrix H = matrix_part(track, 0, 0, track.rows, N);
    matrix_put(&H, 0, POINT, matrix_part(track, 0, N, track.rows, 3));
    for (int i = POINT; i < N; i++) b.Sigma.m[i][i] = 4e5;
    textbook_update(&b, H, matrix_part(track, 0, N + 3, track.rows, 1));
    sequential_track(&b, rows);
    eql_kalman_adopt_point(&b.kalman, POINT);
    compare_and_finish(&b, 1e-4);
}

TEST(two_points_are_projected_out_together) {
    fixture b;
    eql_rows rows[OBSERVATIONS];
    eql_constraint constraints[OBSERVATIONS];
    set_up(&b);
    const matrix track = random_track(&b, rows);
    matrix F = matrix_random(track.rows, 6, 1);
    matrix_put(&F, 0, 0, matrix_part(track, 0, N, track.rows, 3));
    for (int s = 0; s < OBSERVATIONS; s++) {
        eql_rows_to_constraint(&rows[s], &constraints[s]);
        for (int i = 0; i < 2; i++)
            constraints[s].by_second_point[i] = eql_load(&F.m[2 * s + i][3]);
    }
    const matrix projected = matrix_mul(matrix_left_null_space(F), track);
    const double expected = textbook_update(&b, matrix_part(projected, 0, 0, projected.rows, N),
                                            matrix_part(projected, 0, N + 3, projected.rows, 1));
    assert_near(eql_kalman_chi_square(&b.kalman, constraints, OBSERVATIONS, 2), expected, 1e-9);
    assert_near(eql_kalman_test(&b.kalman, constraints, OBSERVATIONS, 2), expected, 1e-9);
    eql_kalman_accept(&b.kalman);
    compare_and_finish(&b, 1e-10);
}

static void set_up_with_a_correction(fixture *b, int leading) {
    eql_rows rows[OBSERVATIONS];
    set_up_leading(b, leading);
    widen(b, 1);
    textbook_track(b, random_track(b, rows));
    sequential_track(b, rows);
}

static void transform(fixture *b, matrix T) {
    b->Sigma = matrix_mul(matrix_mul(T, b->Sigma), matrix_transpose(T));
    b->dx = matrix_mul(T, b->dx);
}

TEST(assigning_transforms_covariance_and_pending_correction) {
    fixture b;
    set_up_with_a_correction(&b, EQL_PAD);
    matrix T = matrix_identity(N);
    matrix_put(&T, 8, 0, dense_of(&b.blocks[1].J)); /* which reads some of what it replaces */
    transform(&b, T);
    eql_kalman_assign(&b.kalman, 8, &b.blocks[1].J);
    compare_and_finish(&b, 1e-10);
}

TEST(shears_transform_covariance_and_pending_correction) {
    fixture b;
    set_up_with_a_correction(&b, POINT);
    const matrix by_parameters = matrix_random(EQL_MOTION_DIM, 7, 1);
    eql_core_matrix J = {{{0}}};
    for (int i = 0; i < EQL_MOTION_DIM; i++) memcpy(J.m[i], by_parameters.m[i], 7 * sizeof(double));
    matrix T = matrix_identity(N);
    matrix_put(&T, 0, 22, by_parameters);
    transform(&b, T);
    eql_kalman_shear(&b.kalman, &J, 22, 7);

    const matrix direction = matrix_random(1, N, 1);
    eql_sparse row = b.blocks[1].J;
    row.rows = 1;
    transform(&b, matrix_add(matrix_identity(N), 1,
                             matrix_mul(matrix_transpose(direction), dense_of(&row))));
    eql_kalman_shear_along(&b.kalman, direction.m[0], &row);
    compare_and_finish(&b, 1e-8);
}

TEST(restoring_takes_an_update_back) {
    fixture b;
    eql_rows rows[OBSERVATIONS];
    set_up_with_a_correction(&b, EQL_PAD);
    eql_kalman_copy copy = {.P = eql_pool_matrix(&b.pool, N, N + EQL_MAX_EXTRA_COLUMNS)};
    eql_kalman_save(&b.kalman, &copy);
    random_track(&b, rows);
    sequential_track(&b, rows);
    covariance_of(&b.kalman); /* which leaves every row mirrored */
    eql_kalman_restore(&b.kalman, &copy);
    compare_and_finish(&b, 1e-10);
}

TEST(a_sparse_twist_changes_frame_by_the_adjoint) {
    fixture b;
    eql_sparse J;
    set_up(&b);
    const eql_se3 pose = {eql_so3_exp(random_vec3(1)), random_vec3(3)};
    const eql_mat6 Ad = eql_se3_Ad(eql_se3_inverse(pose));
    eql_sparse_to_frame(&J, pose, &b.blocks[1].J);
    assert_matrix(dense_of(&J), matrix_mul(matrix_of(&Ad, 6, 6, 6), dense_of(&b.blocks[1].J)),
                  1e-13);
    eql_pool_release(b.pool);
}

/* The reference has the probe as one more entry of its state. */
TEST(a_probe_learns_as_a_state_would) {
    fixture b;
    set_up(&b);
    const matrix row = matrix_random(1, N, 1), with_state = matrix_mul(row, b.Sigma);
    b.kalman.probes = 1;
    for (int i = 0; i < N; i++)
        eql_dense_row(eql_kalman_probes(&b.kalman), i)[0] = with_state.m[0][i];
    const double before = matrix_mul(with_state, matrix_transpose(row)).m[0][0];
    for (int t = 0; t < 3; t++) {
        eql_rows rows[OBSERVATIONS];
        textbook_track(&b, random_track(&b, rows));
        sequential_track(&b, rows);
    }
    const double after = matrix_mul(matrix_mul(row, b.Sigma), matrix_transpose(row)).m[0][0];
    assert_near(b.kalman.probe[0].estimate, matrix_mul(row, b.dx).m[0][0], 1e-9);
    assert_near(b.kalman.probe[0].variance, before - after, 1e-9);
    compare_and_finish(&b, 1e-10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(track_by_track),
        cmocka_unit_test(summed_information_of_any_rank),
        cmocka_unit_test(an_adopted_point_is_one_that_had_a_very_wide_prior),
        cmocka_unit_test(two_points_are_projected_out_together),
        cmocka_unit_test(assigning_transforms_covariance_and_pending_correction),
        cmocka_unit_test(shears_transform_covariance_and_pending_correction),
        cmocka_unit_test(restoring_takes_an_update_back),
        cmocka_unit_test(a_sparse_twist_changes_frame_by_the_adjoint),
        cmocka_unit_test(a_probe_learns_as_a_state_would),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
