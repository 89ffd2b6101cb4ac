/* Observations against differences of the projection; triangulation; the table of tracks. */
#include "engine/vision/depth_prior.h"
#include "engine/vision/kernels.h"
#include "engine/vision/tracks.h"
#include "reference.h"

#include <string.h>

enum { AGES = 5, CAMERAS = 2, OBSERVATIONS = AGES * CAMERAS };

/* A stereo rig that moves and turns, with one camera of each model. */
typedef struct {
    eql_window_views views;
    eql_view_pose view_poses[AGES][EQL_MAX_CAMERAS];
    eql_block blocks[AGES + 2];
    eql_se3 poses[AGES];
    eql_track_observation observations[OBSERVATIONS];
    eql_point point;
} fixture;

static void set_up(fixture *s, double step_m) {
    *s = (fixture){.views = {CAMERAS, AGES, .poses = s->view_poses, .blocks = s->blocks,
                             .calibration_blocks = 2}};
    s->views.camera[0] =
        (eql_window_camera){euroc_lens(), 1, .first_from_camera = eql_se3_identity()};
    s->views.camera[1] = (eql_window_camera){
        fisheye_lens(), 0.5,
        .first_from_camera = {eql_so3_exp((eql_vec3){0.1, 1.5, 0}), {step_m, 0, 0}},
        .extrinsics = &s->blocks[0], .intrinsics = &s->blocks[1]};
    for (int age = 0; age < AGES; age++) {
        s->poses[age] = (eql_se3){eql_so3_exp(random_vec3(0.02 * age)), random_vec3(step_m * age)};
        for (int c = 0; c < CAMERAS; c++) {
            const eql_se3 pose = eql_se3_mul(s->poses[age], s->views.camera[c].first_from_camera);
            s->view_poses[age][c] = (eql_view_pose){eql_transpose(pose.R), pose.p};
        }
    }
}

static eql_pixel pixel_of(eql_lens lens, eql_se3 pose, eql_vec3 point) {
    eql_pixel pixel;
    assert_true(eql_lens_project(&lens, eql_se3_apply(eql_se3_inverse(pose), point), &pixel, NULL));
    return pixel;
}

static void observe(fixture *s, eql_vec3 point, double noise) {
    for (int i = 0; i < OBSERVATIONS; i++) {
        const eql_window_camera *camera = &s->views.camera[i % CAMERAS];
        eql_pixel pixel = pixel_of(
            camera->lens, eql_se3_mul(s->poses[i / CAMERAS], camera->first_from_camera), point);
        pixel.u += noise * random_normal(1 / camera->weight);
        pixel.v += noise * random_normal(1 / camera->weight);
        s->observations[i] =
            (eql_track_observation){.age = i / CAMERAS, .camera = i % CAMERAS, .pixel = pixel};
    }
}

static eql_vec3 position_of(eql_vec3 centre, const eql_point *point) {
    const eql_ray ray = eql_point_ray(point);
    return eql_add_scaled(centre, 1 / ray.rho, ray.direction);
}

/* in = (extrinsics 6, intrinsics 6, pose 6, point 3); out = the whitened pixel in the last
 * observation */
static void whitened_pixel(const void *context, const double *in, double *out) {
    const fixture *s = context;
    eql_window_camera camera = s->views.camera[1];
    eql_point point = s->point;
    const eql_intrinsics K = camera.lens.K;
    camera.lens.K = (eql_intrinsics){K.fx + in[6], K.fy + in[7], K.cx + in[8], K.cy + in[9]};
    eql_point_correct(&point, eql_load(in + 18));
    const eql_se3 pose =
        eql_se3_mul(eql_se3_mul(s->poses[AGES - 1], eql_se3_exp(eql_vec6_load(in + 12))),
                    eql_se3_mul(camera.first_from_camera, eql_se3_exp(eql_vec6_load(in))));
    const eql_pixel pixel = pixel_of(camera.lens, pose, position_of(s->poses[1].p, &point));
    out[0] = camera.weight * pixel.u;
    out[1] = camera.weight * pixel.v;
}

TEST(rows_are_the_derivatives_of_the_pixel_in_every_form) {
    for (eql_point_form form = EQL_INVERSE_DEPTH; form <= EQL_POLAR; form++) {
        fixture s;
        set_up(&s, 0.1);
        s.point = eql_point_make(form, (eql_vec3){-0.4, 0.2, 2}, 0.6);
        eql_point_correct(&s.point, random_vec3(0.05));
        const eql_feature feature = {s.poses[1].p, eql_point_ray(&s.point)};
        eql_track_observation observation = {.age = AGES - 1, .camera = 1};
        eql_rows rows;
        assert_true(eql_observation_linearise(&s.views, &feature, &observation));
        eql_observation_rows(&s.views, &observation, 1, feature.ray.rho, &rows);
        matrix J = matrix_zero(2, 21);
        assert_int_equal(rows.terms, 3);
        for (int t = 0; t < 3; t++) matrix_put(&J, 0, 6 * t, matrix_of(rows.h[t], 2, 6, 6));
        matrix_put(&J, 0, 18, matrix_of(rows.by_point, 2, 3, 3));
        assert_matrix(J, differences(whitened_pixel, &s, 2, 21, 1e-6), 1e-6);
    }
}

/* in = (distortion 4, readout time); out = the pixel of a point, in the row that it falls in */
static void rolling_pixel(const void *context, const double *in, double *out) {
    const fixture *s = context;
    eql_window_camera camera = s->views.camera[0];
    double coefficients[4];
    for (int i = 0; i < 4; i++) coefficients[i] = camera.lens.coefficients[i] + in[i];
    eql_lens_set_coefficients(&camera.lens, coefficients);
    const double delay_s =
        (camera.readout_s + in[4]) * (s->observations[0].pixel.v / camera.last_row - 0.5);
    const eql_se3 pose =
        eql_se3_mul(s->poses[2], eql_se3_exp(eql_vec6_scale(delay_s, s->views.twists[2][0])));
    const eql_pixel pixel = pixel_of(camera.lens, pose, position_of(s->poses[1].p, &s->point));
    out[0] = pixel.u;
    out[1] = pixel.v;
}

TEST(rows_are_the_derivatives_by_distortion_and_readout_time) {
    fixture s;
    eql_vec6 twists[AGES][EQL_MAX_CAMERAS] = {[2][0] = {{0.5, -0.8, 0.3}, {1, 0.5, -0.4}}};
    set_up(&s, 0.1);
    s.views.is_rolling = true;
    s.views.twists = twists;
    s.views.camera[0] = (eql_window_camera){euroc_lens(),
                                            1,
                                            .parameters = &s.blocks[0],
                                            .estimates_distortion = true,
                                            .estimates_readout = true,
                                            .readout_s = 0.02,
                                            .last_row = 479};
    s.point = eql_point_make(EQL_INVERSE_DEPTH, (eql_vec3){-0.8, 0.7, 2}, 0.6);
    s.observations[0] = (eql_track_observation){.age = 2, .pixel = {200, 400}};
    const eql_feature feature = {s.poses[1].p, eql_point_ray(&s.point)};
    eql_rows rows;
    double pixel[2];
    assert_true(eql_observation_linearise(&s.views, &feature, s.observations));
    eql_observation_rows(&s.views, s.observations, 1, feature.ray.rho, &rows);
    rolling_pixel(&s, (double[5]){0}, pixel);
    assert_near(s.observations[0].predicted.u, pixel[0], 0.01);
    assert_near(s.observations[0].predicted.v, pixel[1], 0.01);
    const matrix J = matrix_of(rows.h[0], 2, 5, 6),
                 expected = differences(rolling_pixel, &s, 2, 5, 1e-6);
    assert_matrix(matrix_part(J, 0, 0, 2, 4), matrix_part(expected, 0, 0, 2, 4), 0.02);
    for (int i = 0; i < 2; i++)
        assert_near(J.m[i][4], expected.m[i][4], 0.01 * fabs(expected.m[i][4]));
}

static const eql_vision_kernels *kernels_at(int trial) {
    return trial % 2 ? eql_vision() : &eql_vision_plain;
}

static void triangulate(int trial, const fixture *s, eql_triangulation *tracks, int count) {
    eql_pool pool = {0};
    const eql_vision_kernels *kernels = kernels_at(trial);
    kernels->triangulate(&s->views, tracks, count,
                         eql_pool_take(&pool, OBSERVATIONS, kernels->sightings_size));
    eql_pool_release(pool);
}

static eql_fit fit_of(fixture *s, eql_point_form form, eql_vec3 anchor) {
    eql_triangulation track = {s->observations, OBSERVATIONS, form, anchor,
                               .outcome = EQL_TRACKS_USED};
    triangulate(1, s, &track, 1);
    assert_int_equal(track.outcome, EQL_TRACKS_USED);
    return track.fit;
}

static eql_lens lens_at(int trial) {
    const double coefficients[] = {-0.2, 0.05, 0.01, -0.02, 0.01, 0.1, 0.02, 0.01};
    const eql_distortion models[] = {EQL_DISTORTION_NONE, EQL_DISTORTION_RADTAN,
                                     EQL_DISTORTION_RATIONAL, EQL_DISTORTION_EQUIDISTANT};
    const eql_distortion model = models[trial / 2 % 4];
    return eql_lens_make(euroc_lens().K, model, coefficients, eql_distortion_count(model));
}

/* The normal equations of a track about its fit, one observation at a time. */
typedef struct {
    eql_mat3 gram;
    eql_vec3 gradient;
    double squares;
} plain_sums;

static void check_observation(const fixture *s, const eql_feature *feature,
                              const eql_track_observation *seen, plain_sums *sums) {
    eql_track_observation plain = {.age = seen->age, .camera = seen->camera, .pixel = seen->pixel};
    assert_true(eql_observation_linearise(&s->views, feature, &plain));
    assert_same(seen->predicted, plain.predicted, 1e-10);
    assert_same(seen->in_camera, plain.in_camera, 1e-13);
    for (int i = 0; i < 2; i++) {
        assert_same(seen->gradient[i], plain.gradient[i], 1e-10);
        assert_same(seen->by_point[i], plain.by_point[i], 1e-10);
        assert_near(seen->residual[i], plain.residual[i], 1e-10);
        sums->gram = eql_mat_add(sums->gram, eql_outer(plain.by_point[i], plain.by_point[i]));
        sums->gradient = eql_add_scaled(sums->gradient, plain.residual[i], plain.by_point[i]);
        sums->squares += plain.residual[i] * plain.residual[i];
    }
}

static void check_fit(const fixture *s, const eql_triangulation *track) {
    const eql_fit *fit = &track->fit;
    const eql_feature feature = {track->anchor, eql_point_ray(&fit->point)};
    const eql_vec3 position = position_of(track->anchor, &fit->point);
    plain_sums sums = {.squares = 0};
    assert_int_equal(track->outcome, EQL_TRACKS_USED);
    assert_same(fit->feature, feature, 0);
    for (int i = 0; i < track->count; i++)
        check_observation(s, &feature, &track->observations[i], &sums);
    const double gain = eql_dot(sums.gradient, eql_apply(eql_inverse(sums.gram), sums.gradient));
    assert_near(fit->misfit, sums.squares - gain, 1e-6);
    assert_same(eql_tmul(fit->point_root, eql_mul(sums.gram, fit->point_root)), eql_identity(),
                1e-9);
    assert_near(fit->inverse_distance, 1 / eql_norm(eql_sub(position, track->anchor)), 1e-12);
    if (track->is_given)
        assert_same(position, track->given, 1e-12);
    else
        assert_true(gain < 0.11);
}

/* Each track has its own feature, form, length and first camera. */
static void make_batch(fixture *s, int trial, eql_track_observation observations[][OBSERVATIONS],
                       eql_triangulation tracks[EQL_FEATURE_BATCH]) {
    for (int t = 0; t < EQL_FEATURE_BATCH; t++) {
        const eql_vec3 point = eql_add((eql_vec3){1, -0.5, 3}, random_vec3(0.2));
        const int first = (trial + t) % 3;
        observe(s, point, 1);
        memcpy(observations[t], s->observations, sizeof s->observations);
        tracks[t] = (eql_triangulation){observations[t] + first,
                                        OBSERVATIONS - first - trial / 3 % (t + 1),
                                        (eql_point_form)((trial / 2 + t) % 3),
                                        s->poses[t].p,
                                        (trial + t) % 7 == 0,
                                        point,
                                        .outcome = EQL_TRACKS_USED};
    }
}

TEST(tracks_in_lanes_are_as_plain_loops_find_them) {
    for (int trial = 0; trial < 120; trial++) {
        fixture s;
        eql_vec6 twists[AGES][EQL_MAX_CAMERAS] = {[2][0] = {random_vec3(0.1), random_vec3(0.1)}};
        eql_track_observation observations[EQL_FEATURE_BATCH][OBSERVATIONS];
        eql_triangulation tracks[EQL_FEATURE_BATCH];
        set_up(&s, 0.1);
        s.views.camera[0].lens = lens_at(trial);
        s.views.camera[0].readout_s = 0.02;
        s.views.camera[0].last_row = s.views.camera[1].last_row = 479;
        s.views.is_rolling = trial % 5 == 0;
        s.views.twists = twists;
        make_batch(&s, trial, observations, tracks);
        const int count = 1 + trial / 8 % EQL_FEATURE_BATCH;
        triangulate(trial, &s, tracks, count);
        for (int t = 0; t < count; t++) check_fit(&s, &tracks[t]);
    }
}

TEST(a_track_that_fails_leaves_the_other_lanes_alone) {
    const eql_counter causes[] = {EQL_TRACKS_TOO_SHORT, EQL_TRACKS_BEHIND_CAMERA,
                                  EQL_TRACKS_NOT_TRIANGULATED};
    for (int trial = 0; trial < 24; trial++) {
        fixture s;
        eql_track_observation observations[EQL_FEATURE_BATCH][OBSERVATIONS];
        eql_triangulation tracks[EQL_FEATURE_BATCH], *bad = &tracks[trial / 6];
        const eql_counter cause = causes[trial / 2 % 3];
        set_up(&s, 0.1);
        make_batch(&s, trial, observations, tracks);
        bad->is_given = cause == EQL_TRACKS_BEHIND_CAMERA;
        bad->given = eql_neg(bad->given);
        bad->observations->pixel.u = NAN;
        if (cause == EQL_TRACKS_BEHIND_CAMERA) bad->observations->pixel.u = 100;
        if (cause == EQL_TRACKS_TOO_SHORT) bad->outcome = cause;
        triangulate(trial, &s, tracks, EQL_FEATURE_BATCH);
        assert_int_equal(bad->outcome, cause);
        for (int t = 0; t < EQL_FEATURE_BATCH; t++)
            if (&tracks[t] != bad) check_fit(&s, &tracks[t]);
    }
}

TEST(a_fisheye_in_lanes_is_exact_from_its_axis_to_its_edge) {
    for (int trial = 0; trial < 2 * 180; trial++) {
        const int angle_deg = trial / 2;
        const double angle = angle_deg * EQL_RAD_PER_DEG + (angle_deg > 0) * 1e-3;
        const double k = trial % 4 < 2 ? 1 : -1;
        fixture s;
        set_up(&s, 0);
        const eql_lens lens = s.views.camera[0].lens =
            eql_lens_make(fisheye_lens().K, EQL_DISTORTION_EQUIDISTANT,
                          (double[]){0.01 * k, 2e-3, -3e-4 * k, 1e-5}, 4);
        const eql_vec3 direction = {0.6 * sin(angle), -0.8 * sin(angle), cos(angle)};
        const eql_mat3 no_turn = eql_identity();
        eql_track_observation seen[3] = {{.age = 0}, {.age = 1}, {.age = 2}};
        eql_triangulation track = {seen, 3, .is_given = true, .given = direction,
                                   .outcome = EQL_TRACKS_USED};
        for (int age = 0; age < 3; age++) s.view_poses[age][0].from_reference = no_turn;
        eql_pixel pixel;
        eql_vec3 gradient[2];
        const bool is_seen = eql_lens_project(&lens, direction, &pixel, gradient);
        triangulate(trial, &s, &track, 1);
        assert_int_equal(track.outcome != EQL_TRACKS_BEHIND_CAMERA, is_seen);
        if (!is_seen) continue;
        assert_same(seen->predicted, pixel, 1e-11);
        for (int i = 0; i < 2; i++) assert_same(seen->gradient[i], gradient[i], 1e-9);
        eql_pixel there_and_back[] = {pixel, pixel, pixel, pixel};
        kernels_at(trial)->turn_pixels(&lens, &no_turn, there_and_back);
        assert_same(there_and_back[0], pixel, 1e-10);
    }
}

TEST(turned_pixels_in_lanes_are_as_one_by_one) {
    int lost = 0;
    for (int trial = 0; trial < 300; trial++) {
        const eql_lens lens =
            trial % 7 ? lens_at(trial)
                      : eql_lens_make(euroc_lens().K, EQL_DISTORTION_RADTAN, (double[]){-0.3}, 1);
        const eql_mat3 turn = eql_so3_exp(random_vec3(0.05));
        eql_pixel pixels[EQL_FEATURE_BATCH], turned[EQL_FEATURE_BATCH], expected;
        for (int i = 0; i < EQL_FEATURE_BATCH; i++)
            turned[i] = pixels[i] = (eql_pixel){random_uniform(0, 752), random_uniform(0, 480)};
        kernels_at(trial)->turn_pixels(&lens, &turn, turned);
        for (int i = 0; i < EQL_FEATURE_BATCH; i++) {
            eql_vec3 bearing;
            const bool found = eql_lens_unproject(&lens, pixels[i], &bearing) &&
                               eql_lens_project(&lens, eql_apply(turn, bearing), &expected, NULL);
            assert_int_equal(!isnan(turned[i].u), found);
            if (found) assert_same(turned[i], expected, 4e-10);
            lost += !found;
        }
    }
    assert_true(lost > 0);
}

TEST(exact_pixels_give_the_point_near_or_far_in_every_form) {
    for (int trial = 0; trial < 9; trial++) {
        fixture s;
        eql_fit fit;
        set_up(&s, 0.1);
        const eql_vec3 point = eql_scale(2 * pow(10, trial % 3), (eql_vec3){0.2, -0.1, 1});
        observe(&s, point, 0);
        fit = fit_of(&s, (eql_point_form)(trial / 3), s.poses[2].p);
        assert_same(position_of(s.poses[2].p, &fit.point), point, 1e-4 * eql_norm(point));
        assert_near(fit.misfit, 0, 1e-6);
    }
}

TEST(the_misfit_is_chi_square_and_the_inverse_distance_has_its_sigma) {
    enum { TRIALS = 1000 };
    const eql_vec3 point = {1, -0.5, 6};
    double misfit = 0, squares = 0;
    fixture s;
    set_up(&s, 0.01);
    for (int trial = 0; trial < TRIALS; trial++) {
        eql_fit fit;
        observe(&s, point, 1);
        fit = fit_of(&s, EQL_INVERSE_DEPTH, s.poses[0].p);
        misfit += fit.misfit / TRIALS;
        squares +=
            pow((fit.inverse_distance - 1 / eql_norm(point)) / fit.inverse_distance_sigma, 2) /
            TRIALS;
    }
    assert_near(misfit, 2 * OBSERVATIONS - 3, 0.6);
    assert_near(squares, 1, 0.15);
}

TEST(a_track_without_baseline_is_kept_at_the_depth_of_the_views) {
    eql_depth_prior prior = eql_depth_prior_make();
    eql_fit fit;
    fixture s;
    set_up(&s, 0.1);
    for (int track = 0; track < 300; track++) {
        observe(&s, (eql_vec3){0, 0, 1 / random_uniform(0.2, 0.3)}, 1);
        fit = fit_of(&s, EQL_INVERSE_DEPTH, s.poses[0].p);
        eql_depth_prior_learn(&prior, &fit);
    }
    assert_near(eql_depth_prior_rho(&prior, &fit), fit.feature.ray.rho, 1e-3);
    set_up(&s, 0);
    observe(&s, (eql_vec3){0, 0, 100}, 1);
    fit = fit_of(&s, EQL_INVERSE_DEPTH, s.poses[0].p);
    assert_near(eql_depth_prior_rho(&prior, &fit), 0.25, 0.02);
}

static int64_t id_of(int feature) {
    return (feature - 20) * INT64_C(1000000007);
}

TEST(tracks_agree_with_a_plain_record_of_random_frames) {
    enum { FEATURES = 40, DEPTH = 4 };
    eql_pool pool = {0};
    eql_tracks table;
    int streak[FEATURES] = {0};
    eql_tracks_init(&table, DEPTH, 1, FEATURES, &pool);
    for (int frame = 0; frame < 200; frame++) {
        eql_observation seen[FEATURES];
        size_t count = 0;
        for (int f = 0; f < FEATURES; f++) {
            streak[f] = random_uniform(0, 1) < 0.8 ? streak[f] + 1 : 0;
            if (streak[f]) seen[count++] = (eql_observation){id_of(f), 0, {f, frame}};
        }
        assert_int_equal(eql_tracks_observe(&table, &(eql_frame){0, seen, count}), 0);
        eql_tracks_prune(&table);
        assert_int_equal(table.count, count);
        for (const eql_track *track = table.tracks; track < table.tracks + table.count; track++) {
            const int f = (int)eql_track_pixel(&table, track, 0, 0).u;
            assert_true(track->id == id_of(f) && track->unused == streak[f]);
            for (int age = 0; age < DEPTH && age < streak[f]; age++)
                assert_same(eql_track_pixel(&table, track, age, 0), ((eql_pixel){f, frame - age}),
                            0);
        }
    }
    eql_pool_release(pool);
}

TEST(doubled_foreign_and_surplus_observations_are_dropped) {
    const eql_observation seen[] = {{1, 0, {1, 1}},   {1, 0, {2, 2}}, {2, 1, {1, 1}},
                                    {3, 0, {NAN, 1}}, {4, 0, {1, 1}}, {5, 0, {1, 1}}};
    eql_pool pool = {0};
    eql_tracks table;
    eql_tracks_init(&table, 3, 1, 2, &pool);
    assert_int_equal(eql_tracks_observe(&table, &(eql_frame){0, seen, EQL_COUNT(seen)}), 4);
    assert_int_equal(table.count, 2);
    eql_pool_release(pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_the_derivatives_of_the_pixel_in_every_form),
        cmocka_unit_test(rows_are_the_derivatives_by_distortion_and_readout_time),
        cmocka_unit_test(tracks_in_lanes_are_as_plain_loops_find_them),
        cmocka_unit_test(a_track_that_fails_leaves_the_other_lanes_alone),
        cmocka_unit_test(a_fisheye_in_lanes_is_exact_from_its_axis_to_its_edge),
        cmocka_unit_test(turned_pixels_in_lanes_are_as_one_by_one),
        cmocka_unit_test(exact_pixels_give_the_point_near_or_far_in_every_form),
        cmocka_unit_test(the_misfit_is_chi_square_and_the_inverse_distance_has_its_sigma),
        cmocka_unit_test(a_track_without_baseline_is_kept_at_the_depth_of_the_views),
        cmocka_unit_test(tracks_agree_with_a_plain_record_of_random_frames),
        cmocka_unit_test(doubled_foreign_and_surplus_observations_are_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
