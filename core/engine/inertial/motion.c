#include "engine/inertial/motion.h"

#include "linalg/core_matrix.h"

/* dt (ka a + kb b + kc c) */
static eql_vec3 quadrature(double dt, double ka, eql_vec3 a, double kb, eql_vec3 b, double kc,
                           eql_vec3 c) {
    return eql_add_scaled(eql_add_scaled(eql_scale(dt * ka, a), dt * kb, b), dt * kc, c);
}

static eql_vec3 world_acceleration(eql_mat3 R, eql_vec3 specific_force) {
    return eql_add(eql_apply(R, specific_force), eql_gravity());
}

/* One step of fourth order: Magnus's expansion for the attitude, Simpson's rule for the rest. */
static eql_se23 advance(eql_se23 T, const eql_stretch *s, eql_vec6 bias, double dt,
                        eql_se23 *middle) {
    const eql_vec6 u0 = eql_vec6_sub(s->start, bias), um = eql_vec6_sub(s->middle, bias),
                   u1 = eql_vec6_sub(s->end, bias);
    const eql_vec3 half_turn = quadrature(dt / 24, 5, u0.w, 8, um.w, -1, u1.w);
    const eql_vec3 turn = quadrature(dt / 6, 1, u0.w, 4, um.w, 1, u1.w);
    const eql_mat3 Rm =
        eql_mul(T.R, eql_so3_exp(eql_add_scaled(half_turn, dt * dt / 48, eql_cross(u0.w, um.w))));
    const eql_mat3 R1 =
        eql_mul(T.R, eql_so3_exp(eql_add_scaled(turn, dt * dt / 12, eql_cross(u0.w, u1.w))));
    const eql_vec3 a0 = world_acceleration(T.R, u0.v), am = world_acceleration(Rm, um.v),
                   a1 = world_acceleration(R1, u1.v);
    *middle = (eql_se23){Rm, eql_add(T.v, quadrature(dt / 24, 5, a0, 8, am, -1, a1)),
                         eql_add(T.p, quadrature(dt / 2, 1, T.v, dt / 6, a0, dt / 12, am))};
    return (eql_se23){R1, eql_add(T.v, quadrature(dt / 6, 1, a0, 4, am, 1, a1)),
                      eql_add(T.p, quadrature(dt, 1, T.v, dt / 6, a0, dt / 3, am))};
}

static void correct(const eql_imu_correction *correction, eql_vec6 bias, eql_stretch *s) {
    s->start = eql_imu_correct(correction, bias, s->start);
    s->middle = eql_imu_correct(correction, bias, s->middle);
    s->end = eql_imu_correct(correction, bias, s->end);
}

int64_t eql_integrate(eql_signal *signal, const eql_state *state,
                      const eql_imu_correction *correction, int64_t to_ns,
                      eql_step steps[EQL_MAX_STEPS], eql_propagation *motion) {
    const eql_vec6 bias = {state->gyro_bias, state->accel_bias};
    eql_se23 T = state->world_from_imu;
    int64_t now_ns = state->time_ns;
    int count = 0;
    while (now_ns < to_ns && count < EQL_MAX_STEPS) {
        eql_stretch stretch = eql_signal_read(signal, now_ns, to_ns);
        if (correction) correct(correction, bias, &stretch);
        eql_step *step = &steps[count++];
        step->duration_s = eql_seconds(stretch.end_ns - now_ns);
        step->gyro = stretch.middle.w;
        step->accel = stretch.middle.v;
        step->noise = stretch.noise;
        T = advance(T, &stretch, bias, step->duration_s, &step->world_from_imu);
        now_ns = stretch.end_ns;
    }
    T.R = eql_so3_normalise(T.R);
    *motion = (eql_propagation){state->world_from_imu, T, eql_seconds(now_ns - state->time_ns),
                                steps, count};
    return now_ns;
}

/* What the specific force adds to velocity and position between an instant and the end. */
typedef struct {
    double time_s;
    eql_vec3 velocity, position;
} remainder_of_motion;

static remainder_of_motion remaining_motion(const eql_se23 *now, const eql_se23 *end,
                                            double time_s) {
    return (remainder_of_motion){
        time_s, eql_add_scaled(eql_sub(end->v, now->v), -time_s, eql_gravity()),
        eql_sub(eql_sub(end->p, now->p),
                eql_scale(time_s, eql_add_scaled(now->v, time_s / 2, eql_gravity())))};
}

/* An attitude error turns all the specific force that is still to come. */
static eql_vec9 effect_of_attitude_error(eql_vec3 turn, const remainder_of_motion *rest) {
    return (eql_vec9){turn, eql_cross(turn, rest->velocity), eql_cross(turn, rest->position)};
}

static eql_vec9 effect_of_velocity_error(eql_vec3 push, const remainder_of_motion *rest) {
    return (eql_vec9){{0, 0, 0}, push, eql_scale(rest->time_s, push)};
}

enum { NOISES = 12, WIDTH = 16 };

/* One axis of one sensor over a step. `by_bias` holds the final error per unit of its bias error
 * from the step's end on, and takes in the step. `white` and `walk` get the effects of its noise.
 */
static inline void linearise_axis(eql_vec9 of_error, double dt, double white_sigma,
                                  double walk_sigma, double by_bias[restrict 9],
                                  double white[restrict WIDTH], double walk[restrict WIDTH]) {
    double effect[9];
    eql_vec9_store(of_error, effect);
    for (int j = 0; j < 9; j++) {
        white[j] = white_sigma * effect[j];
        walk[j] = walk_sigma * (by_bias[j] - dt / 2 * effect[j]);
        by_bias[j] -= dt * effect[j];
    }
    for (int j = 9; j < WIDTH; j++) white[j] = walk[j] = 0;
}

/* One step's share of the sums. Each row of `root` gets the effect of one noise. */
static void linearise_step(const eql_step *step, const remainder_of_motion *rest,
                           double by_bias[6][9], double root[NOISES][WIDTH]) {
    const double dt = step->duration_s, root_dt = sqrt(dt);
    const eql_imu *noise = &step->noise;
    for (int i = 0; i < 3; i++) {
        const eql_vec3 axis = eql_column(step->world_from_imu.R, i);
        linearise_axis(effect_of_attitude_error(axis, rest), dt,
                       root_dt * noise->gyro_noise_density, root_dt * noise->gyro_random_walk,
                       by_bias[i], root[i], root[6 + i]);
        linearise_axis(effect_of_velocity_error(axis, rest), dt,
                       root_dt * noise->accel_noise_density, root_dt * noise->accel_random_walk,
                       by_bias[3 + i], root[3 + i], root[9 + i]);
        root[6 + i][EQL_GYRO_BIAS + i] = root_dt * noise->gyro_random_walk;
        root[9 + i][EQL_ACCEL_BIAS + i] = root_dt * noise->accel_random_walk;
    }
}

/* The effect of any disturbance on the final error is known in closed form, so nothing is
 * multiplied step by step: one pass from the end sums the effects of biases and noise. */
void eql_linearise_propagation(const eql_propagation *motion, eql_transition *transition) {
    double by_bias[6][9] = {{0}}, root[EQL_MAX_STEPS][NOISES][WIDTH], later_s = 0;
    for (int k = motion->step_count - 1; k >= 0; k--) {
        const eql_step *step = &motion->steps[k];
        const remainder_of_motion rest =
            remaining_motion(&step->world_from_imu, &motion->to, later_s + step->duration_s / 2);
        linearise_step(step, &rest, by_bias, root[k]);
        later_s += step->duration_s;
    }
    const eql_dense N = {(double *)root, WIDTH};
    eql_zero(&transition->Q, sizeof transition->Q);
    eql_product(eql_core_dense(&transition->Q), EQL_ASSIGN, eql_transposed(N), eql_as_is(N),
                (eql_shape){EQL_INERTIAL_DIM, EQL_INERTIAL_DIM, NOISES * motion->step_count, true});
    eql_mirror(eql_core_dense(&transition->Q), EQL_INERTIAL_DIM);

    eql_core_matrix *Phi = &transition->Phi;
    const remainder_of_motion whole =
        remaining_motion(&motion->from, &motion->to, motion->duration_s);
    eql_core_set_identity(Phi);
    eql_core_put(Phi, EQL_VELOCITY, EQL_ATTITUDE, eql_hat(eql_neg(whole.velocity)));
    eql_core_put(Phi, EQL_POSITION, EQL_ATTITUDE, eql_hat(eql_neg(whole.position)));
    eql_core_put(Phi, EQL_POSITION, EQL_VELOCITY, eql_diagonal(whole.time_s));
    eql_dense_copy(eql_dense_from(eql_core_dense(Phi), 0, EQL_GYRO_BIAS),
                   eql_transposed((eql_dense){(double *)by_bias, 9}), 9, 6);
}

/* An error of entry (i, j) of a matrix acts as a bias on axis i, of the size of its input's axis j.
 */
void eql_linearise_intrinsics(const eql_propagation *motion, const eql_state *state, int count,
                              eql_core_matrix *J) {
    eql_zero(J, sizeof *J);
    double later_s = 0;
    for (int k = motion->step_count - 1; k >= 0; k--) {
        const eql_step *step = &motion->steps[k];
        const remainder_of_motion rest =
            remaining_motion(&step->world_from_imu, &motion->to, later_s + step->duration_s / 2);
        later_s += step->duration_s;
        double input[2][3], effect[2][3][9]; /* of the gyro, and of the accelerometer */
        eql_store(eql_sub(step->gyro, state->gyro_bias), input[0]);
        eql_store(eql_sub(step->accel, state->accel_bias), input[1]);
        for (int i = 0; i < 3; i++) {
            const eql_vec3 axis =
                eql_scale(-step->duration_s, eql_column(step->world_from_imu.R, i));
            eql_vec9_store(effect_of_attitude_error(axis, &rest), effect[0][i]);
            eql_vec9_store(effect_of_velocity_error(axis, &rest), effect[1][i]);
        }
        for (int p = 0; p < count; p++)
            for (int row = 0; row < 9; row++)
                J->m[row][p] += effect[p / 9 == 1][p / 3 % 3][row] * input[p / 9 > 0][p % 3];
    }
}
