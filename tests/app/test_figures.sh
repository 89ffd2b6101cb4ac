#!/usr/bin/env bash
# Figures and report.html: what they show, that it agrees with the tables, and that they redraw.
# shellcheck source=tests/app/helpers.sh
source "$(dirname "$0")/helpers.sh"

# campaign FIELDS [FLAGS...]: runs a small scenario with those fields into the folder r.
campaign() {
    need_program gnuplot
    need_program pdftotext
    cat >scenario.lua <<EOF
return { max_duration_s = 2, runs = 2, ["camera.features"] = 12, ["figure.dpi"] = 30, $1 }
EOF
    succeeds run scenario.lua -o r "${@:2}"
    lacks err gnuplot
}

figures_are() { equal "$(cd r/figures && printf '%s\n' *.pdf | sed 's/\.pdf$//' | LC_ALL=C sort | xargs)" "$*"; }

# shows FIGURE TEXT...
shows() {
    local text
    pdftotext -raw "r/figures/$1.pdf" - | tr '\n' ' ' >"$1.txt"
    for text in "${@:2}"; do contains "$1.txt" "$text"; done
}

# block FIGURE NAME: the rows of one block of a figure's data.
block() { awk -v name="# $2:" '/^# [a-z]+ [0-9]/ { on = index($0, name) == 1 } on && /^[-0-9]/' "r/figures/$1.dat"; }

width_pt() { pdfinfo "r/figures/$1.pdf" | awk '/^Page size/ { print $3 }'; }

# near A B: within a part in ten thousand.
near() { between "$(awk -v a="$1" -v b="$2" 'BEGIN { print a / b }')" 0.9999 1.0001; }

test_a_campaign_is_drawn_for_print_and_agrees_with_its_tables() {
    campaign 'align = "first", rpe = { distances_m = { 0.2, 0.4, 0.6, 0.8, 1 } }'
    figures_are anees anees_parts calibration errors errors_extrinsics errors_inertial \
        nees_by_run rejections rmse rpe trajectory
    local pdf
    for pdf in r/figures/*.pdf; do
        exists "${pdf%.pdf}.png"
        equal "$(pdfimages -list "$pdf" | wc -l)" 2
        shows "$(basename "$pdf" .pdf)" "aligned" msceqf msckf
        lacks "$(basename "$pdf" .pdf).txt" Source
    done
    shows rmse "aligned by the first pose" "Position RMSE [m]" "Time [s]"
    shows anees "not aligned"
    shows rpe "95% interval" "single runs"
    shows errors "±3σ"
    shows calibration "single runs"
    contains r/report.html "Source: simulated; not aligned. 2 runs a filter; none failed.}"
    # The filters coincide, and their marks take turns.
    equal "$({ block anees "dot 1 1" && block anees "dot 1 2"; } | cut -d ' ' -f 1 | sort -u | wc -l)" 10
    between "$(width_pt anees)" 251 253
    between "$(width_pt errors)" 514 517

    near "$(block nees_by_run "dot 1 2" | awk 'NR == 2 { print $2 }')" \
        "$(column_of r/runs.csv nees_pose filter msckf | tail -1)"
    # The 97.5% point of chi-square with 2 x 6 degrees of freedom is 23.3367.
    near "$(block anees "band 1 3" | awk 'NR == 1 { print 12 * $4 }')" 23.3367

    equal "$(grep -o '<h2 id="[a-z]*' r/report.html | head -1)" '<h2 id="verdicts'
    equal "$(grep -o 'src="data:image/png;base64,iVBOR' r/report.html | wc -l)" 11
    equal "$(grep -oE '(src|href)="[^"]{0,5}' r/report.html | grep -cvE '"(data:|#)')" 0
}

test_an_edited_copy_draws_and_outlives_a_new_report() {
    campaign 'store = { detail = "none" }, sweep = { window = { 4, 6 } }'
    sed 's/Mean pose NEES/My own words/' r/figures/nees_by_run.gp >r/figures/mine.gp
    gnuplot r/figures/mine.gp 2>complaints
    equal "$(wc -c <complaints)" 0
    shows mine "My own words"
    exists r/figures/mine.png

    succeeds report r --set figure.width=page --set figure.page_mm=127
    between "$(width_pt nees_by_run)" 359 361
    campaign 'store = { detail = "none" }, runs = 1' --overwrite
    absent r/figures/sweep_1_window.pdf
    absent r/figures/nees_by_run.gp
    exists r/figures/mine.pdf
}

test_a_figure_drawn_after_others_is_the_one_that_its_script_draws_alone() {
    campaign 'runs = 1'
    cp -r r/figures alone
    for name in rejections rmse trajectory; do
        rm "alone/$name.png"
        gnuplot --default-settings "alone/$name.gp"
        cmp {alone,r/figures}/"$name.png" || fail "$name differs"
    done
}

test_labels_stay_text() {
    # shellcheck disable=SC2016
    local label='=`touch x` "@a_b'\''<b>%s'
    campaign "title = [[$label]], description = [[$label]], store = { detail = 'none' },
        filters = { { 'msckf', label = [[$label]] }, { 'iekf', label = 'two\\nlines' } },
        sweep = { ['../a\`touch x\`'] = { { label = [[<i>$label]] }, { label = 'plain' } } }"
    shows nees_by_run "$label" "<i>$label" "two lines"
    shows sweep_1____a_touch_x_ "<i>$label"
    shows rejections "$label"
    equal "$(find . -name x | wc -l)" 0
    lacks r/report.html "<b>"
    lacks r/report.html "<i>"
    # shellcheck disable=SC2016
    contains r/report.html '<h1>=`touch x` &quot;@a_b&#39;&lt;b&gt;%s</h1>'
}

test_a_missing_or_failing_gnuplot_loses_nothing() {
    campaign 'store = { detail = "none" }' --no-report
    mkdir bin
    if PATH=$PWD/bin "$EQLAB" report r >out 2>err; then fail "the report passes without gnuplot"; fi
    contains err "install gnuplot"
    contains r/report.html "Pose ANEES"
    contains r/report.html "was not drawn"
    gnuplot r/figures/nees_by_run.gp
    exists r/figures/nees_by_run.pdf

    cat >bin/gnuplot <<'EOF'
#!/bin/sh
echo half >"${2%.gp}.png"
echo out of ink
exit 1
EOF
    chmod +x bin/gnuplot
    PATH=$PWD/bin:$PATH exits 1 report r
    contains err "nees_by_run.gp: gnuplot ended with status 1: out of ink"
    absent r/figures/nees_by_run.png
}

# A threshold of nothing fails a run at once: here, those whose error is at least twice the prior.
test_a_grid_counts_failures_in_the_right_boxes() {
    campaign 'max_duration_s = 0.5, filters = { "msckf" },
        sweep = { { window = { 4, 5 } }, { e = { 8, 2, 4 } }, { p = { 2, 4, 8 } } },
        derive = function(cell) return {
            error = { extrinsic_rot_deg = cell.e }, prior = { extrinsic_rot_deg = cell.p },
            failure = { position_m = cell.e >= 2 * cell.p and 0 or 100, distance_percent = 0 } } end'
    figures_are failure_boundary failure_grid failure_grid_each failure_grid_plain \
        failure_grid_plain_each
    equal "$(block failure_grid_plain "box 1 1" | awk '{ print $5 }' | xargs)" "0 4 4 0 0 4 0 0 0"
    equal "$(block failure_grid_plain "line 1 1" | xargs)" "0.5 1.5 1.5 1.5 1.5 2.5 2.5 2.5 2.5 3.5"
    equal "$(block failure_boundary "dot 2 1" | xargs)" "1 1 2 2 3 3"
    # The box of prior 2 and error 4 lies about the level of 2 sigma.
    near "$(block failure_grid "box 1 1" | awk 'NR == 2 { print sqrt($3 * $4) }')" 2
    equal "$(grep -o '<code>figures/[a-z_]*' r/report.html | head -1)" "<code>figures/failure_grid_plain"
    shows failure_grid "12 of 36 failed" "8°" "Failed runs of 4"
    contains r/report.html "Failed trials: 12"
}

test_many_boundaries_share_an_entry_in_the_key() {
    campaign 'max_duration_s = 0.5, filters = { "msckf", "msckf-oc", "msckf-std", "iekf" },
        sweep = { ["error.extrinsic_rot_deg"] = { 2, 4 }, ["prior.extrinsic_rot_deg"] = { 2, 4 } },
        failure = { position_m = 0, distance_percent = 0 }'
    equal "$(pdftotext r/figures/failure_grid_plain.pdf - | grep boundary)" boundary
}

test_a_sweep_with_events_shows_a_few_cells_and_each_axis() {
    campaign 'filters = { "msckf" }, dropout = { at_s = 0.5, duration_s = 0.2 },
        estimate = { extrinsics = false, time_shift = true }, store = { detail = "curves" },
        figure = { cells = 3, footer = true },
        sweep = { { lens = { { label = "one" }, { label = "two" } } },
                  { ["camera.noise_px"] = { 2, 0.5, 1 }, window = { 4, 5, 6 } } }'
    figures_are anees calibration_time_shift events nees_by_run recovery rejections \
        rmse_attitude rmse_position rpe sweep_1_lens sweep_2_camera_noise_px
    shows anees "Source: simulated" "in 3 cells of 6" "Pixel noise = 2 px" "Window length = 4 poses"
    shows sweep_2_camera_noise_px "Pixel noise [px]"
    lacks sweep_2_camera_noise_px.txt "Failed runs"
    shows recovery "Time to recover [s]" "2/2"
    near "$(block sweep_2_camera_noise_px "dot 3 1" | awk '$1 == 2 { print $2 }')" \
        "$(column_of r/summary.csv ate_pos_m lens one | head -1)"
}

test_a_recording_without_a_truth_shows_its_estimates() {
    need_program gnuplot
    succeeds simulate quickstart -o recording --set max_duration_s=5 --set camera.features=30 \
        --set trajectory.shape=rest
    rm -r recording/mav0/state_groundtruth_estimate0
    succeeds replay recording -o r --filter msceqf --set figure.dpi=30
    shows estimates "Position"
    contains r/report.html "Source: recorded"
    exists r/figures/trajectory.pdf
    absent r/figures/anees.pdf
    absent r/figures/errors.pdf
    contains r/report.html "consistency not judged"
}

test_an_outside_estimate_that_equals_the_truth_is_drawn() {
    need_program gnuplot
    awk 'BEGIN { for (t = 0; t < 20; t += 0.1) print 100 + t, 3 * cos(t), 2 * sin(t), 0.1 * t, 0, 0, 0, 1 }' >a.tum
    succeeds eval a.tum --truth a.tum --align se3 -o r
    figures_are errors rmse rpe trajectory
    shows rmse "aligned in SE(3)"
}

# Along a straight line, x = t + t^2 / 100 errs by 0.01 (2 t + 1) over the metre from t, for t to 19.
test_the_rpe_of_one_run_shows_the_spread_of_its_stretches() {
    need_program gnuplot
    awk 'BEGIN { for (t = 0; t <= 20; t += 0.125) print 100 + t, t, 0, 0, 0, 0, 0, 1 }' >truth.tum
    awk '{ $2 += $2 * $2 / 100; print }' truth.tum >a.tum
    succeeds eval a.tum --truth truth.tum --align none --set failure.position_m=100 -o r --set figure.dpi=30
    between "$(block rpe "bar 2 1" | awk 'NR == 1 { print $3 }')" 0.028 0.030
    between "$(block rpe "bar 2 1" | awk 'NR == 1 { print $4 }')" 0.370 0.372
}

test_a_large_transient_stays_in_its_panel_and_failures_get_theirs() {
    campaign 'filters = { "msceqf" }, runs = 1, max_duration_s = 8, prior = { extrinsic_rot_deg = 30 },
        error = { extrinsic_rot_deg = 30, extrinsic_rot_axis = { 0, 1, 0 } },
        sweep = { ["failure.position_m"] = { 100, 0 } }, failure = { distance_percent = 0 }'
    between "$(block errors_extrinsics "line 1 1" | awk 'NR == 1 { print sqrt($2 * $2) }')" 29 31
    between "$(grep -m 1 -o 'y_high\[p\] = [0-9.]*' r/figures/errors_extrinsics.gp | cut -d ' ' -f 3)" 31 200
    shows sweep_1_failure_position_m "Failed runs [%]"
}

# A yaw error of a radian bends the position error, which only the invariant coordinates follow.
test_the_physical_anees_appears_where_it_differs() {
    campaign 'filters = { "iekf" }, max_duration_s = 4, failure = { position_m = 100 },
        sweep = { ["prior.yaw_deg"] = { 0, 60 } }'
    contains out "physical ANEES"
    shows anees_physical "Physical pose ANEES"
    near "$(block sweep_1_prior_yaw_deg "dot 4 1" | awk '$1 == 60 { print $2 }')" \
        "$(column_of r/summary.csv anees_pose_physical | tail -1)"
}

# U+10FFFD is for private use, so no font has it.
test_a_letter_without_a_glyph_is_spelt_out_and_noted() {
    need_program fc-match
    campaign 'store = { detail = "none" }, filters = { { "msckf", label = "α \u{10FFFD}" } }'
    shows nees_by_run "α <U+10FFFD>"
    contains err "(U+10FFFD), so the figures show codes"
    contains r/report.html "(U+10FFFD), so the figures show codes"
    lacks err "U+03B1"
}

test_the_papers_scenarios_find_the_users_data() {
    mkdir -p data/nested empty
    succeeds simulate quickstart -o data/first --set max_duration_s=5 --set camera.features=12
    cp -r data/first data/nested/V1_01
    rm data/nested/V1_01/mav0/cam0/tracks.csv
    local small=(--runs 1 --set max_duration_s=1 --filter msckf --no-report)
    succeeds run paper/ate_table --param data=data -o all "${small[@]}"
    equal "$(column_of all/runs.csv sequence | xargs)" "first V1_01"
    contains out "real IMU, simulated tracks"
    succeeds run paper/anees --param data=data -o one "${small[@]}"
    equal "$(column_of one/runs.csv sequence)" V1_01
    refuses "holds no recording" run paper/anees --param data=empty -o none
}

run_tests "$@"
