/* The failure grid: as the paper draws it, as plain error against prior, and its boundaries. */
#include "failure_grid.h"
#include "kinds.h"

#include <math.h>

enum { MOST_PANELS = 12, MOST_SEQUENCE_FIGURES = 3, MOST_NAMED_BOUNDARIES = 3 };

/* The least distance between two labels, up the page and across it. */
static const double LABEL_HEIGHT_MM = 2.3, LABEL_WIDTH_MM = 3.9;

/* The outermost boxes reach at most this factor past their step. */
static const double WIDEST_END = 1.3;

typedef struct {
    const eql_failure_grid *grid;
    eql_plot *plot;
    bool in_sigmas;   /* up the page goes error over prior, on logarithmic axes; else the steps */
    size_t full_runs; /* in every box; 0 if boxes differ, and colours are percentages */
} view;

/* Where step `edge` begins, half way from the one before it on a logarithmic axis. */
static double log_edge(const eql_grid_steps *steps, size_t edge) {
    const double *value = steps->values;
    const size_t last = steps->count - 1;
    if (edge == 0) return value[0] / fmin(sqrt(value[1] / value[0]), WIDEST_END);
    if (edge > last) return value[last] * fmin(sqrt(value[last] / value[last - 1]), WIDEST_END);
    return sqrt(value[edge - 1] * value[edge]);
}

static double left_of(const view *v, size_t prior) {
    return v->in_sigmas ? log_edge(&v->grid->priors, prior) : (double)prior + 0.5;
}

static double bottom_of(const view *v, size_t prior, size_t error) {
    if (!v->in_sigmas) return (double)error + 0.5;
    return log_edge(&v->grid->errors, error) / v->grid->priors.values[prior];
}

/* Labels as many steps as have room. */
static void tick_steps(eql_plot_scale *scale, const eql_grid_steps *steps, double length_mm,
                       double room_mm) {
    double last_mm = INFINITY;
    for (size_t i = steps->count; i-- > 0;) {
        const double value = steps->values[i], coordinate = scale->log ? value : (double)i + 1;
        const double at_mm = length_mm * eql_scale_share(scale, coordinate);
        if (last_mm - at_mm < room_mm) continue;
        eql_scale_add_tick(scale, (scale->log ? eql_format_text("%g", value)
                                              : eql_format_text("%g=%g", value, coordinate))
                                      .text);
        last_mm = at_mm;
    }
}

static eql_plot_scale prior_scale(const view *v) {
    const eql_grid_steps *priors = &v->grid->priors;
    const double width_mm = eql_plot_panel_width_mm(v->plot);
    const double left = left_of(v, 0), right = left_of(v, priors->count);
    const double room_for_labels = v->in_sigmas ? pow(right / left, 4.5 / (width_mm - 4.5)) : 1;
    eql_plot_scale scale =
        eql_scale_between(left, right * room_for_labels, v->in_sigmas,
                          eql_format_text("Prior σ of %s [%s]", v->grid->part, v->grid->unit).text);
    tick_steps(&scale, priors, width_mm, LABEL_WIDTH_MM);
    return scale;
}

static void tick_sigma_levels(eql_plot_scale *scale, double height_mm) {
    static const int fine[] = {2, 3, 6}, coarse[] = {3, 10, 30, 100, 300, 1000};
    const bool is_fine = scale->high < 10 && scale->low > 0.1;
    const int *levels = is_fine ? fine : coarse;
    double last_mm = 0;
    eql_scale_add_tick(scale, "1");
    for (size_t i = 0; i < (is_fine ? EQL_COUNT(fine) : EQL_COUNT(coarse)); i++) {
        const double at_mm = height_mm * log(levels[i]) / log(scale->high / scale->low);
        if (at_mm - last_mm < 1.2 * LABEL_HEIGHT_MM) continue;
        eql_scale_add_tick(scale, eql_format_text("%d 1/%d", levels[i], levels[i]).text);
        last_mm = at_mm;
    }
}

static eql_plot_scale error_scale(const view *v) {
    const eql_failure_grid *grid = v->grid;
    const double height_mm = v->plot->layout.panel_height_mm;
    const eql_short_text label =
        height_mm > 38 ? eql_format_text("Camera %s error [%s]", grid->part, grid->unit)
                       : eql_format_text("Error [%s]", grid->unit);
    const double low = bottom_of(v, grid->priors.count - 1, 0) / (v->in_sigmas ? 1.25 : 1);
    eql_plot_scale scale = eql_scale_between(low, bottom_of(v, 0, grid->errors.count), v->in_sigmas,
                                             v->in_sigmas ? "Error / prior σ" : label.text);
    if (v->in_sigmas)
        tick_sigma_levels(&scale, height_mm);
    else
        tick_steps(&scale, &grid->errors, height_mm, LABEL_HEIGHT_MM);
    return scale;
}

static void draw_boxes(const view *v, const eql_grid_counts *counts, size_t filter) {
    eql_plot_begin(v->plot, EQL_LAYER_BOX, filter);
    for (size_t p = 0; p < v->grid->priors.count; p++)
        for (size_t e = 0; e < v->grid->errors.count; e++) {
            const double failures = (double)counts->at[p][e].failures;
            if (counts->at[p][e].runs == 0) continue;
            eql_plot_box(v->plot, left_of(v, p), left_of(v, p + 1), bottom_of(v, p, e),
                         bottom_of(v, p, e + 1),
                         v->full_runs ? failures : 100 * failures / (double)counts->at[p][e].runs);
        }
}

static bool is_bounded(const view *v, const eql_grid_counts *counts, size_t prior) {
    return eql_failing_step(v->grid, counts, prior) < v->grid->errors.count;
}

/* Beside a prior that has no boundary, the line leaves through the top of a plain grid. */
static void draw_boundary(const view *v, const eql_grid_counts *counts, size_t filter) {
    const size_t priors = v->grid->priors.count;
    const size_t filters = v->grid->figure_set->filter_count;
    const size_t in_key = filters > MOST_NAMED_BOUNDARIES ? filters + 1 : filter;
    eql_plot_begin(v->plot, EQL_LAYER_LINE, filter);
    for (size_t p = 0; p < priors; p++) {
        const double level = bottom_of(v, p, eql_failing_step(v->grid, counts, p));
        const bool bounded = is_bounded(v, counts, p);
        if (bounded && !v->plot->failed) v->plot->series[in_key].sample = EQL_SAMPLE_LINE;
        if (!bounded && v->in_sigmas) {
            eql_plot_break(v->plot);
            continue;
        }
        if (bounded || (p > 0 && is_bounded(v, counts, p - 1)))
            eql_plot_point(v->plot, left_of(v, p), level);
        if (!bounded) eql_plot_break(v->plot);
        if (bounded || (p + 1 < priors && is_bounded(v, counts, p + 1)))
            eql_plot_point(v->plot, left_of(v, p + 1), level);
    }
}

static void draw_equal_errors(const view *v, const eql_plot_scale *levels) {
    const eql_failure_grid *grid = v->grid;
    const size_t guide = grid->figure_set->filter_count;
    const double left = left_of(v, 0), right = left_of(v, grid->priors.count);
    eql_plot_begin(v->plot, EQL_LAYER_TRACE, guide);
    for (size_t e = 0; e < grid->errors.count; e++) {
        eql_plot_point(v->plot, left, grid->errors.values[e] / left);
        eql_plot_point(v->plot, right, grid->errors.values[e] / right);
        eql_plot_break(v->plot);
    }
    eql_plot_begin(v->plot, EQL_LAYER_NOTE, guide);
    double last_mm = INFINITY;
    for (size_t e = grid->errors.count; e-- > 0;) {
        const double error = grid->errors.values[e];
        const double at_mm =
            v->plot->layout.panel_height_mm * eql_scale_share(levels, error / right);
        if (last_mm - at_mm < LABEL_HEIGHT_MM) continue;
        eql_plot_text(v->plot, right, error / right,
                      eql_format_text("%g%s", error, grid->symbol).text);
        last_mm = at_mm;
    }
}

static void draw_panel(const view *v, eql_cell_set set, size_t filter, const char *sequence) {
    const eql_figure_set *figure_set = v->grid->figure_set;
    const eql_run_counts totals = eql_count_runs(figure_set->results, set, filter);
    const char *label = eql_campaign_filter_title(figure_set->campaign, filter);
    const eql_short_text title =
        *sequence ? eql_format_text("%s: %s", sequence, label)
                  : eql_format_text("%s: %zu of %zu failed", label, totals.failures, totals.runs);
    const eql_plot_scale errors = error_scale(v);
    eql_grid_counts counts;
    eql_count_failures(v->grid, set, filter, &counts);
    eql_plot_add_panel(v->plot, title.text, prior_scale(v), errors);
    draw_boxes(v, &counts, filter);
    draw_boundary(v, &counts, filter);
    if (v->in_sigmas) draw_equal_errors(v, &errors);
}

/* The runs in each box of these cells, if that is `so_far` (or that is SIZE_MAX); else 0. */
static size_t common_runs(const eql_failure_grid *grid, eql_cell_set set, size_t so_far) {
    eql_grid_counts counts;
    eql_count_failures(grid, set, 0, &counts);
    for (size_t p = 0; p < grid->priors.count; p++)
        for (size_t e = 0; e < grid->errors.count; e++) {
            const size_t runs = counts.at[p][e].runs;
            if (runs > 0) so_far = so_far == SIZE_MAX || so_far == runs ? runs : 0;
        }
    return so_far;
}

static void describe(const view *v) {
    const eql_failure_grid *grid = v->grid;
    eql_plot *plot = v->plot;
    const double most = v->full_runs ? (double)v->full_runs : 100;
    const bool roomy = eql_plot_panel_width_mm(plot) / (double)grid->priors.count > 3.5 &&
                       plot->layout.panel_height_mm / (double)grid->errors.count > 2.6;
    eql_buffer_printf(&plot->variables,
                      "most_failures = %g\nfailure_step = %g\nfailure_label = \"%s\"\n"
                      "show_counts = %d\n",
                      most, fmax(1, eql_round_step(most / 7)),
                      v->full_runs ? eql_format_text("Failed runs of %zu", v->full_runs).text
                                   : "Failed runs [%]",
                      roomy && !v->in_sigmas);
    eql_buffer_printf(&plot->caption,
                      "Each filter starts with the camera's %s wrong by a known error, and is told "
                      "a prior σ for it. Colour is the number of runs that failed. The thick line "
                      "is the boundary: above it lies the least error at which half of them did.",
                      grid->part);
    if (v->in_sigmas)
        eql_buffer_add(&plot->caption, " Errors below 1σ are expected and those far above it are "
                                       "not. Along a thin diagonal the error is constant.");
}

/* Each panel names its filter, so many boundaries look alike and share an entry in the key. */
static void add_common_boundary(eql_plot *plot, size_t filters) {
    const eql_plot_series common = {{"boundary"}, .colour = 0xD55E00, .dash = 1, .weight = 2};
    for (size_t f = 0; !plot->failed && f < filters; f++) {
        plot->series[f].colour = common.colour;
        plot->series[f].dash = common.dash;
    }
    eql_plot_add_series(plot, common);
}

static eql_plot start_plot(const eql_figure_set *figure_set, const char *name, const char *title,
                           size_t panels, size_t page_columns, bool in_sigmas) {
    eql_plot plot = eql_start_plot(figure_set, (eql_plot_plan){.name = name,
                                                               .title = title,
                                                               .drawing = eql_embedded_grid_gp,
                                                               .wide = panels > 1,
                                                               .column_columns = panels > 2 ? 2 : 1,
                                                               .page_columns = page_columns});
    plot.layout.right_margin_em = 5;
    plot.layout.panel_height_mm =
        fmin(eql_plot_panel_width_mm(&plot) * (in_sigmas ? 1.3 : 0.9), in_sigmas ? 62 : 48);
    for (size_t f = 0; f < plot.series_count; f++)
        plot.series[f].label = eql_format_text("boundary of %s", plot.series[f].label.text);
    eql_plot_series diagonal = eql_guide_line(in_sigmas ? "equal error" : "");
    diagonal.colour = 0x8A8A8A;
    diagonal.dash = 2;
    eql_plot_add_series(&plot, diagonal);
    if (figure_set->filter_count > MOST_NAMED_BOUNDARIES)
        add_common_boundary(&plot, figure_set->filter_count);
    eql_add_cells_footer(figure_set, &plot, EQL_OF_ERRORS, figure_set->all);
    return plot;
}

static eql_status add_pooled(eql_figure_set *figure_set, const eql_failure_grid *grid,
                             bool in_sigmas, eql_error *error) {
    const size_t filters = figure_set->filter_count;
    eql_plot plot =
        start_plot(figure_set, in_sigmas ? "failure_grid" : "failure_grid_plain",
                   in_sigmas ? "Failures by prior and σ-level" : "Failures by prior and error",
                   filters, eql_page_columns(filters), in_sigmas);
    const view v = {grid, &plot, in_sigmas, common_runs(grid, figure_set->all, SIZE_MAX)};
    describe(&v);
    if (grid->sequences.count > 1)
        eql_buffer_printf(&plot.footer, " %zu grids pooled.", grid->sequences.count);
    for (size_t f = 0; f < filters; f++) draw_panel(&v, figure_set->all, f, "");
    return eql_finish_plot(figure_set, &plot, EQL_SECTION_ROBUSTNESS, EQL_OK, error);
}

/* Sequences `first` to `end`, with the filters of each side by side. */
static eql_status add_sequences(eql_figure_set *figure_set, const eql_failure_grid *grid,
                                bool in_sigmas, size_t first, size_t end, eql_error *error) {
    const size_t filters = figure_set->filter_count, panels = filters * (end - first);
    const eql_short_text stem = eql_format_text("failure_grid%s_each", in_sigmas ? "" : "_plain");
    const eql_short_text name = first ? eql_format_text("%s_from_%zu", stem.text, first + 1) : stem;
    const size_t columns = filters <= 2 ? (panels < 4 ? panels : 4) : filters == 4 ? 4 : 3;
    eql_plot plot =
        start_plot(figure_set, name.text,
                   in_sigmas ? "Each grid by prior and σ-level" : "Each grid by prior and error",
                   panels, columns, in_sigmas);
    view v = {grid, &plot, in_sigmas, SIZE_MAX};
    for (size_t s = first; s < end; s++)
        v.full_runs = common_runs(grid, eql_group_members(&grid->sequences, s), v.full_runs);
    describe(&v);
    for (size_t i = 0; i < panels; i++) {
        const size_t s = first + i / filters;
        const eql_short_text sequence =
            eql_cell_name(figure_set->campaign, grid->sequences.first[s], grid->sequence_axes);
        draw_panel(&v, eql_group_members(&grid->sequences, s), i % filters, sequence.text);
    }
    return eql_finish_plot(figure_set, &plot, EQL_SECTION_ROBUSTNESS, EQL_OK, error);
}

static eql_status add_views(eql_figure_set *figure_set, const eql_failure_grid *grid,
                            eql_error *error) {
    const size_t count = grid->sequences.count, filters = figure_set->filter_count;
    const size_t batch = filters < MOST_PANELS ? MOST_PANELS / filters : 1;
    EQL_TRY(add_pooled(figure_set, grid, false, error));
    EQL_TRY(add_pooled(figure_set, grid, true, error));
    EQL_TRY(eql_add_boundary_figure(figure_set, grid, error));
    for (int in_sigmas = 0; count > 1 && in_sigmas < 2; in_sigmas++)
        for (size_t first = 0; first < count && first < MOST_SEQUENCE_FIGURES * batch;
             first += batch)
            EQL_TRY(add_sequences(figure_set, grid, in_sigmas, first,
                                  first + batch < count ? first + batch : count, error));
    return EQL_OK;
}

eql_status eql_add_grid_figures(eql_figure_set *figure_set, eql_error *error) {
    eql_failure_grid grid;
    eql_status status = eql_failure_grid_find(figure_set, &grid, error);
    if (status == EQL_OK && grid.sequences.count > 0) status = add_views(figure_set, &grid, error);
    eql_failure_grid_release(&grid);
    return status;
}
