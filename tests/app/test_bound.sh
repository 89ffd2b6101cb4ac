#!/bin/bash
# The Cramér-Rao bound in a campaign, and `ideal` as a reference.
# shellcheck source=tests/app/helpers.sh
source "$(dirname "$0")/helpers.sh"

# bound_of FOLDER [COLUMN]: from the first row of its summary.
bound_of() { column_of "$1/summary.csv" "${2:-bound_pos_m}" | sed -n 1p; }
curve_of() {
    h5dump -y -w 1 -A 0 -d "over_time/$2/position" "$1/results.h5" | tr -d ' ,' | grep '^[0-9]'
}
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { print a / b }'; }

# Without features, and with nothing uncertain but the velocity, the error is that velocity times
# the time. The mean square of 41 evenly spaced times up to 2 s is 4 * 81 / 240.
test_dead_reckoning_has_the_bound_of_its_formula() {
    scenario s.lua 'bound = true, runs = 1, filters = { "msckf" },
        imu = { gyro_noise_density = 0, accel_noise_density = 0, gyro_random_walk = 0,
                accel_random_walk = 0 },
        prior = { velocity_m_s = 0.1, position_m = 0, attitude_rad = 0, gyro_bias_rad_s = 0,
                  accel_bias_m_s2 = 0 }'
    succeeds run s.lua -o r --no-report --set camera.features=0 --set max_duration_s=2 \
        --set store.curve_points=81
    between "$(ratio "$(bound_of r)" "$(awk 'BEGIN { print sqrt(3 * 0.01 * 4 * 81 / 240) }')")" \
        0.999 1.002
    # Error and bound both grow with the time, so they keep their ratio if their curves take the
    # same frames, also where a point lies half-way between two.
    paste <(curve_of r rmse) <(curve_of r bound) | awk 'NR > 2 { print $1 / $2 }' |
        sort -g >ratios
    between "$(ratio "$(tail -1 ratios)" "$(head -1 ratios)")" 1 1.1
}

test_the_bound_follows_the_sensors_and_not_what_filters_assume() {
    scenario s.lua 'bound = true, runs = 1, filters = { "msckf" }'
    succeeds run s.lua -o plain --no-report
    scenario told.lua 'bound = true, runs = 1, assume = { noise_px = 9, accel_noise_density = 1 },
        filters = { { "msckf", prior = { velocity_m_s = 3 }, window = 3 } }'
    succeeds run told.lua -o told --no-report --set camera.distortion_error=0.05
    equal "$(bound_of told)" "$(bound_of plain)"
    contains err "without the fault of camera.distortion_error"
    succeeds run s.lua -o noisy --no-report --set camera.noise_px=9 --set error.velocity_m_s=0
    between "$(ratio "$(bound_of noisy)" "$(bound_of plain)")" 1.02 9
    contains err "a filter may lie below it"
    succeeds run s.lua -o off --no-report --set bound=false
    equal "$(bound_of off)" nan
    equal "$(bound_of off ate_pos_m)" "$(bound_of plain ate_pos_m)"
    lacks out "bound"
}

test_shards_more_runs_and_more_filters_give_the_same_bound() {
    scenario s.lua 'bound = true, runs = 4, filters = { "msckf", "iekf" }'
    succeeds run s.lua -o whole --no-report
    equal "$(column_of whole/runs.csv bound_pos_m | grep -c nan)" 2
    succeeds run s.lua -o grown --no-report --runs 2 --filter msckf
    succeeds run s.lua -o grown --no-report
    same_results whole grown
    succeeds run s.lua -o one --no-report --shard 1/2
    succeeds run s.lua -o two --no-report --shard 2/2
    succeeds merge one two -o merged --no-report
    same_results whole merged
}

test_the_bound_and_the_reference_are_shown_everywhere() {
    need_program gnuplot
    scenario s.lua 'bound = true, runs = 2, sweep = { ["camera.noise_px"] = { 1, 2 } },
        filters = { "msckf", { "ideal", label = "best" }, { "iekf", window = 2 } },
        store = { full_runs = 0 }, estimate = { extrinsics = false }'
    succeeds run s.lua -o r
    for file in out r/report.html r/tables/ate.md r/figures/{rmse_position,bound_cost}.dat \
        r/figures/sweep_1_camera_noise_px.dat; do
        contains "$file" "Cramér-Rao bound"
        contains "$file" "best (reference)"
    done
    contains r/figures/bound_cost.gp "labels: Pixel noise [px]"
    equal "$(grep -o ' "[12]"$' r/figures/bound_cost.dat | xargs)" "1 2"
    contains out "ATE/bound"
    contains r/tables/ate.tex "P/bound"
    lacks r/report.html "is to blame"
    equal "$(column_of r/summary.csv reference | xargs)" "0 1 0 0 1 0"
    between "$(ratio "$(ratio "$(bound_of r ate_pos_m)" "$(bound_of r)")" \
        "$(bound_of r ate_pos_over_bound)")" 0.9999 1.0001
}

test_cells_without_numbers_are_numbered_in_the_cost_figure() {
    need_program gnuplot
    scenario s.lua 'bound = true, runs = 2, filters = { "msckf" },
        sweep = { feature_form = { "polar", "euclidean" } }'
    succeeds run s.lua -o r
    equal "$(grep -o ' "[12]"$' r/figures/bound_cost.dat | xargs)" "1 2"
    contains r/report.html "= polar; 2: "
}

test_a_reference_is_never_the_best() {
    scenario s.lua 'runs = 2, filters = { "ideal", { "msckf", assume = { noise_px = 1000 } },
        { "iekf", assume = { noise_px = 1000 } } }, prior = { velocity_m_s = 0.1 }'
    succeeds run s.lua -o r --no-report --set max_duration_s=3
    between "$(ratio "$(bound_of r ate_pos_m)" "$(column_of r/summary.csv ate_pos_m filter msckf)")" \
        0 0.8
    equal "$(column_of r/tables/ate.csv best_pos filter ideal)" 0
    column_of r/tables/ate.csv best_pos >best
    contains best 1
}

test_the_motion_is_blamed_where_the_bound_fails() {
    scenario s.lua 'bound = true, runs = 1, filters = { "msckf" }, prior = { velocity_m_s = 0.2 },
        ["failure.position_m"] = 0.4, sweep = { trajectory = { "straight_line", "figure_eight" } }'
    succeeds run s.lua -o r --no-report --set max_duration_s=4
    between "$(bound_of r bound_failure_time_s)" 1.9 2.2 # 0.2 m/s along the line
    equal "$(column_of r/summary.csv bound_failure_time_s trajectory figure_eight)" nan
    tr '\n' ' ' <out >words
    contains words "the motion, not the filter, is to blame"
    contains words "direction: tilt, velocity, accelerometer bias, camera rotation, camera position."
    succeeds run s.lua -o yaw --no-report --set max_duration_s=4 --set trajectory=figure_eight \
        --set prior.yaw_deg=60
    contains out "Yaw and position"
    succeeds run s.lua -o some --no-report --set max_duration_s=4 --set trajectory=straight_line \
        --runs 6 --set failure.position_m=0.6
    between "$(bound_of some failures)" 1 5
    equal "$(bound_of some ate_pos_over_bound)" nan
}

test_what_has_no_bound_is_refused_or_noted() {
    scenario s.lua 'bound = true, runs = 1, filters = { "msckf" }'
    refuses 'init = "truth"' run s.lua -o r --set init=auto
    refuses "camera.noise_px above 0" run s.lua -o r --set camera.noise_px=0 --set assume.noise_px=1
    refuses "lower camera.features" run s.lua -o r --set camera.features=2001
    succeeds simulate s.lua -o recording
    refuses "exact truth" run s.lua -o r --set recording=recording
    absent r
    succeeds run s.lua -o r --no-report --set align=se3
    contains err "no filter is compared with it"
    between "$(bound_of r)" 0.001 0.1
    equal "$(bound_of r ate_pos_over_bound)" nan
}

run_tests "$@"
