#include "labels.h"

#include <math.h>
#include <string.h>

static const double LETTER_MM = 1.15, LINE_MM = 2.4,
                    MARK_MM = 0.8; /* the last is a point's reach */

/* The panel as it will be drawn. Extents on it are in millimetres. */
typedef struct {
    eql_plot_scale x, y;
    double width, height;
    eql_extent taken[2 * EQL_MOST_LABELS];
    size_t count;
} page;

static eql_extent on_page(const page *p, eql_extent e) {
    return (eql_extent){p->width * eql_scale_share(&p->x, e.left) - MARK_MM,
                        p->width * eql_scale_share(&p->x, e.right) + MARK_MM,
                        p->height * eql_scale_share(&p->y, fmax(e.bottom, p->y.low)) - MARK_MM,
                        p->height * eql_scale_share(&p->y, fmin(e.top, p->y.high)) + MARK_MM};
}

static double value_at(const eql_plot_scale *scale, double share) {
    return scale->log ? scale->low * pow(scale->high / scale->low, share)
                      : scale->low + share * (scale->high - scale->low);
}

static double shared_area(eql_extent a, eql_extent b) {
    return fmax(0, fmin(a.right, b.right) - fmax(a.left, b.left)) *
           fmax(0, fmin(a.top, b.top) - fmax(a.bottom, b.bottom));
}

/* What lies outside the panel counts too. */
static double area_covered(const page *p, eql_extent e) {
    double area = shared_area(e, e) - shared_area(e, (eql_extent){0, p->width, 0, p->height});
    for (size_t i = 0; i < p->count; i++) area += shared_area(e, p->taken[i]);
    return area;
}

/* Above `of`, or else below, right, left, or a line further up. */
static eql_extent best_place(const page *p, eql_extent of, double width) {
    const double x = (of.left + of.right - width) / 2, y = (of.bottom + of.top - LINE_MM) / 2;
    const double corners[][2] = {{x, of.top},
                                 {x, of.bottom - LINE_MM},
                                 {of.right, y},
                                 {of.left - width, y},
                                 {x, of.top + LINE_MM}};
    eql_extent best = {0};
    double least = INFINITY;
    for (size_t i = 0; i < EQL_COUNT(corners); i++) {
        const double left = corners[i][0], bottom = corners[i][1];
        const eql_extent place = {left, left + width, bottom, bottom + LINE_MM};
        const double area = area_covered(p, place);
        if (area >= least - 1e-6) continue;
        best = place;
        least = area;
    }
    return best;
}

void eql_plot_labels(eql_plot *plot, size_t series, const eql_label *labels, size_t count) {
    if (plot->failed || count > EQL_MOST_LABELS) return;
    const eql_panel *panel = &plot->panels[plot->panel_count - 1];
    page p = {panel->x, panel->y, eql_plot_panel_width_mm(plot), plot->layout.panel_height_mm,
              .count = 0};
    eql_scale_settle(&p.x, 8);
    eql_scale_settle(&p.y, 8);
    for (size_t i = 0; i < count; i++)
        if (!isnan(labels[i].of.left)) p.taken[p.count++] = on_page(&p, labels[i].of);
    eql_plot_begin(plot, EQL_LAYER_NOTE, series);
    for (const eql_label *label = labels; label < labels + count; label++) {
        if (isnan(label->of.left) || !*label->text.text) continue;
        const double width = LETTER_MM * (double)strlen(label->text.text);
        const eql_extent place = best_place(&p, on_page(&p, label->of), width);
        p.taken[p.count++] = place;
        eql_plot_text(plot, value_at(&p.x, (place.left + place.right) / 2 / p.width),
                      value_at(&p.y, (place.bottom + place.top) / 2 / p.height), label->text.text);
    }
}
