/* How far each filter is from the bound, against the time that it takes. */
#include "bound/summary.h"
#include "description/words.h"
#include "figures/plot/labels.h"
#include "kinds.h"

#include <math.h>

static const eql_summary *summary_of(const eql_figure_set *figure_set, size_t group) {
    return eql_results_summary(figure_set->results, group / figure_set->filter_count,
                               group % figure_set->filter_count);
}

static eql_plot_scale cost_scale(const eql_figure_set *figure_set) {
    double low = NAN, high = NAN;
    for (size_t group = 0; group < figure_set->all.count * figure_set->filter_count; group++) {
        const eql_summary *summary = summary_of(figure_set, group);
        if (!isfinite(summary->ate_pos_over_bound) || !(summary->filter_us_per_frame > 0)) continue;
        low = fmin(low, summary->filter_us_per_frame);
        high = fmax(high, summary->filter_us_per_frame);
    }
    const bool log = high > 5 * low;
    return eql_scale_between(log ? low / 1.3 : 0, (log ? 1.3 : 1.1) * high, log,
                             "CPU time per frame [µs]");
}

static eql_interval ratio_of(const eql_summary *of) {
    return (eql_interval){of->ate_pos_over_bound, of->ate_pos_m.low / of->bound.pos_m,
                          of->ate_pos_m.high / of->bound.pos_m};
}

static void draw_filter(const eql_figure_set *figure_set, eql_plot *plot, size_t filter) {
    for (int bars = 0; bars <= 1; bars++) {
        eql_plot_begin(plot, bars ? EQL_LAYER_BAR : EQL_LAYER_DOT, filter);
        for (size_t cell = 0; cell < figure_set->all.count; cell++) {
            const eql_summary *of = eql_results_summary(figure_set->results, cell, filter);
            const eql_interval ratio = ratio_of(of);
            if (isnan(ratio.value)) continue;
            if (bars)
                eql_plot_span(plot, of->filter_us_per_frame, ratio);
            else
                eql_plot_point(plot, of->filter_us_per_frame, ratio.value);
        }
    }
}

static eql_extent extent_of(const eql_figure_set *figure_set, size_t cell) {
    eql_extent e = {NAN, NAN, NAN, NAN};
    for (size_t f = 0; f < figure_set->filter_count; f++) {
        const eql_summary *of = eql_results_summary(figure_set->results, cell, f);
        const eql_interval ratio = ratio_of(of);
        const double us = of->filter_us_per_frame;
        if (!isfinite(ratio.value) || !(us > 0)) continue;
        e = (eql_extent){fmin(e.left, us), fmax(e.right, us),
                         fmin(e.bottom, fmin(ratio.value, ratio.low)),
                         fmax(e.top, fmax(ratio.value, ratio.high))};
    }
    return e;
}

/* Adds to each label the cell's value on each axis that varies. Returns the axes' names, or an
 * empty text if one has no numbers. */
static eql_short_text label_by_values(const eql_figure_set *figure_set, eql_label *labels) {
    eql_short_text names = {""};
    for (size_t a = 0; a < eql_campaign_axis_count(figure_set->campaign); a++) {
        if (!(figure_set->varying & eql_axis_bit(a))) continue;
        const eql_campaign_axis axis = eql_campaign_axis_at(figure_set->campaign, a);
        const char *comma = *names.text ? ", " : "";
        if (!axis.numeric) return (eql_short_text){""};
        for (size_t cell = 0; cell < figure_set->all.count; cell++)
            labels[cell].text =
                eql_format_text("%s%s%g", labels[cell].text.text, comma,
                                eql_campaign_cell_number(figure_set->campaign, cell, a));
        names = eql_format_text("%s%s%s", names.text, comma, eql_axis_label(axis).text);
    }
    return names;
}

/* By their values, or else by numbers that the caption explains. */
static void label_cells(const eql_figure_set *figure_set, eql_plot *plot, eql_extent bound) {
    const size_t cells = figure_set->all.count;
    if (cells < 2 || cells >= EQL_MOST_LABELS) return;
    eql_label labels[EQL_MOST_LABELS];
    for (size_t cell = 0; cell < cells; cell++)
        labels[cell] = (eql_label){extent_of(figure_set, cell), {""}};
    labels[cells] = (eql_label){bound, {""}};
    const eql_short_text axes = label_by_values(figure_set, labels);
    for (size_t cell = 0; !*axes.text && cell < cells; cell++) {
        labels[cell].text = eql_format_text("%zu", cell + 1);
        eql_buffer_printf(&plot->caption, "%s %zu: %s%s", cell ? "" : " The cells are", cell + 1,
                          eql_figure_set_cell_name(figure_set, cell).text,
                          cell + 1 < cells ? ";" : ".");
    }
    const eql_short_text key = eql_format_text("labels: %s", *axes.text ? axes.text : "cells");
    eql_plot_series remark = eql_guide_line(eql_shorten(key.text, 56).text);
    remark.sample = EQL_SAMPLE_TEXT;
    eql_plot_labels(plot, eql_plot_add_series(plot, remark), labels, cells + 1);
}

eql_status eql_add_cost_figure(eql_figure_set *figure_set, eql_error *error) {
    const eql_plot_scale cost = cost_scale(figure_set);
    if (isnan(cost.high)) return EQL_OK;
    eql_plot plot =
        eql_start_plot(figure_set, (eql_plot_plan){.name = "bound_cost",
                                                   .title = "Distance from the bound against cost",
                                                   .drawing = eql_embedded_intervals_gp,
                                                   .sample = EQL_SAMPLE_POINT,
                                                   .shape = 0.6});
    const size_t bound = eql_plot_add_series(&plot, eql_bound_series());
    eql_buffer_printf(&plot.caption,
                      "The position ATE of each filter%s, over its bound. Bars are 95%% "
                      "intervals.",
                      figure_set->all.count > 1 ? " in each cell" : "");
    eql_add_bound_caption(&plot.caption, figure_set->results);
    eql_add_cells_footer(figure_set, &plot, EQL_OF_ERRORS, figure_set->all);
    eql_plot_add_panel(&plot, "", cost, eql_scale_of(EQL_SCALE_SIZE, "Position ATE / bound"));
    eql_plot_begin(&plot, EQL_LAYER_LINE, bound);
    eql_plot_point(&plot, cost.low, 1);
    eql_plot_point(&plot, cost.high, 1);
    for (size_t f = 0; f < figure_set->filter_count; f++) draw_filter(figure_set, &plot, f);
    label_cells(figure_set, &plot, (eql_extent){cost.low, cost.high, 1, 1});
    return eql_finish_plot(figure_set, &plot, EQL_SECTION_ACCURACY, EQL_OK, error);
}
