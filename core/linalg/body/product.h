/* The matrix product, in tiles whose sums stay in registers. */

enum { BAND = 6, WIDEST = 4 }; /* a tile has up to BAND rows of up to WIDEST vectors */

/* A product whose C and a are at the rows in hand. */
typedef eql_multiplication band;

INLINE void store_tile(const band *p, int column, int rows, int vectors, vector sum[BAND][WIDEST]) {
    UNROLLED for (int i = 0; i < rows; i++) {
        vector *c = vector_at(p->C, i, column);
        UNROLLED for (int j = 0; j < vectors; j++) {
            if (p->how == EQL_ASSIGN)
                c[j] = sum[i][j];
            else if (p->how == EQL_ADD)
                c[j] += sum[i][j];
            else
                c[j] -= sum[i][j];
        }
    }
}

/* How the left factor lies. The first serves any; the others need fewer instructions. */
typedef enum { ANY_LAYOUT, BY_COLUMNS, BY_PICKED_COLUMNS } layout;

/* All but the first two arguments are constants at each call, so the sums stay in registers. */
INLINE void tile(const band *p, int column, int rows, int vectors, layout of_a) {
    const ptrdiff_t a_row_step = of_a == ANY_LAYOUT ? p->a_row_step : 1;
    const bool picked = of_a == ANY_LAYOUT ? p->picks != NULL : of_a == BY_PICKED_COLUMNS;
    vector sum[BAND][WIDEST];
    UNROLLED for (int i = 0; i < rows; i++) {
        UNROLLED for (int j = 0; j < vectors; j++) sum[i][j] = (vector){0};
    }
    const double *a = p->a + p->first * p->a_column_step;
    for (int k = p->first; k < p->last; k++, a += p->a_column_step) {
        const vector *b =
            (const vector *)(p->b + (picked ? p->picks[k] : k) * p->b_stride + column);
        UNROLLED for (int i = 0; i < rows; i++) {
            UNROLLED for (int j = 0; j < vectors; j++) sum[i][j] += a[i * a_row_step] * b[j];
        }
    }
    store_tile(p, column, rows, vectors, sum);
}

/* Of the next tile, with `left` vectors to go. A tile of one vector has too few sums to keep the
 * processor busy, so five are three and two. */
INLINE int tile_width(int left, int rows) {
    if (rows * WIDEST > ACCUMULATORS) return left < 2 ? left : 2;
    return left == WIDEST + 1 ? 3 : left < WIDEST ? left : WIDEST;
}

INLINE void sweep(const band *p, int column, int end, int rows, layout of_a) {
    for (int left = (end - column + LANES - 1) / LANES, width; left > 0; left -= width) {
        width = tile_width(left, rows);
        if (width == WIDEST)
            tile(p, column, rows, WIDEST, of_a);
        else if (width == 3)
            tile(p, column, rows, 3, of_a);
        else if (width == 2)
            tile(p, column, rows, 2, of_a);
        else
            tile(p, column, rows, 1, of_a);
        column += width * LANES;
    }
}

static void multiply_band(const band *restrict p, int column, int end, int rows) {
    const layout of_a = p->a_row_step != 1 ? ANY_LAYOUT : p->picks ? BY_PICKED_COLUMNS : BY_COLUMNS;
    if (rows >= BAND && of_a == BY_COLUMNS)
        sweep(p, column, end, BAND, BY_COLUMNS);
    else if (rows >= BAND && of_a == BY_PICKED_COLUMNS)
        sweep(p, column, end, BAND, BY_PICKED_COLUMNS);
    else if (rows == 2 && of_a == BY_PICKED_COLUMNS)
        sweep(p, column, end, 2, BY_PICKED_COLUMNS);
    else if (rows >= BAND)
        sweep(p, column, end, BAND, ANY_LAYOUT);
    else if (rows == 5)
        sweep(p, column, end, 5, ANY_LAYOUT);
    else if (rows == 4)
        sweep(p, column, end, 4, ANY_LAYOUT);
    else if (rows == 3)
        sweep(p, column, end, 3, ANY_LAYOUT);
    else if (rows == 2)
        sweep(p, column, end, 2, ANY_LAYOUT);
    else
        sweep(p, column, end, 1, ANY_LAYOUT);
}

static void product(band *p) {
    const eql_dense C = p->C;
    const double *a = p->a;
    for (int i = 0; i < p->rows; i += BAND) {
        p->C = eql_dense_from(C, i, 0);
        p->a = a + i * p->a_row_step;
        p->first = p->a_upper ? i : 0;
        multiply_band(p, p->c_upper ? i / LANES * LANES : 0, p->columns, p->rows - i);
    }
}
