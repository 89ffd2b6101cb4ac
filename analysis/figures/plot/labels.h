/* Labels beside groups of points, each where it covers the least. */
#ifndef EQL_LABELS_H
#define EQL_LABELS_H

#include "plot.h"

/* A rectangle in the units of a panel's axes. */
typedef struct {
    double left, right, bottom, top;
} eql_extent;

typedef struct {
    eql_extent of;       /* what it names; it is passed over if that is NaN */
    eql_short_text text; /* eqlab's own, without quotes; if empty, `of` is only kept clear */
} eql_label;

enum { EQL_MOST_LABELS = 25 };

/* Adds them to the latest panel, which must have its data, as centred notes of that series. */
void eql_plot_labels(eql_plot *plot, size_t series, const eql_label *labels, size_t count);

#endif
