/* Dense row-major matrices, and the few kernels that all heavy arithmetic goes through.
 * Kernels work on whole groups of EQL_PAD columns: rows must have room up to eql_padded(columns),
 * and what lies in that padding may be overwritten. Columns never mix, so padding does no harm. */
#ifndef EQL_DENSE_H
#define EQL_DENSE_H

#include <stdbool.h>
#include <stddef.h>

enum { EQL_PAD = 8 };

static inline int eql_padded(int columns) {
    return (columns + EQL_PAD - 1) / EQL_PAD * EQL_PAD;
}

/* A window on memory that someone else owns. */
typedef struct {
    double *at;
    ptrdiff_t stride;
} eql_dense;

static inline double *eql_dense_row(eql_dense M, int row) {
    return M.at + row * M.stride;
}

static inline eql_dense eql_dense_from(eql_dense M, int row, int column) {
    return (eql_dense){eql_dense_row(M, row) + column, M.stride};
}

/* A factor of a product. Only a left factor may be transposed, triangular or sparse. */
typedef struct {
    const double *at;
    ptrdiff_t row_step, column_step;
    bool upper;       /* zero below the diagonal, and stored so */
    const int *picks; /* sparse: its column k stands for column picks[k] of a wider matrix */
} eql_factor;

static inline eql_factor eql_as_is(eql_dense M) {
    return (eql_factor){.at = M.at, .row_step = M.stride, .column_step = 1};
}

static inline eql_factor eql_transposed(eql_dense M) {
    return (eql_factor){.at = M.at, .row_step = 1, .column_step = M.stride};
}

static inline eql_factor eql_upper(eql_dense M) {
    return (eql_factor){.at = M.at, .row_step = M.stride, .column_step = 1, .upper = true};
}

typedef enum { EQL_ASSIGN, EQL_ADD, EQL_SUBTRACT } eql_assignment;

typedef struct {
    int rows, columns, inner;
    bool upper; /* only the result's upper triangle is wanted; below it anything may be written */
} eql_shape;

/* A product as the kernel is told it. The kernel uses it up, moving C and a down band by band. */
typedef struct {
    eql_dense C;
    eql_assignment how;
    const double *a, *b;
    ptrdiff_t a_row_step, a_column_step, b_stride;
    const int *picks;
    bool a_upper, c_upper;
    int rows, columns;
    int first, last; /* of the inner index */
} eql_multiplication;

void eql_multiply(eql_multiplication *m);

static inline eql_multiplication eql_multiplication_of(eql_dense C, eql_assignment how,
                                                       eql_factor A, eql_factor B,
                                                       eql_shape shape) {
    return (eql_multiplication){.C = C,
                                .how = how,
                                .a = A.at,
                                .b = B.at,
                                .a_row_step = A.row_step,
                                .a_column_step = A.column_step,
                                .b_stride = B.row_step,
                                .picks = A.picks,
                                .a_upper = A.upper,
                                .c_upper = shape.upper,
                                .rows = shape.rows,
                                .columns = shape.columns,
                                .last = shape.inner};
}

/* C = A B, C += A B or C -= A B. C may not overlap the factors. Being inline, it spares a small
 * product the copying of its arguments. */
static inline void eql_product(eql_dense C, eql_assignment how, eql_factor A, eql_factor B,
                               eql_shape shape) {
    eql_multiplication m = eql_multiplication_of(C, how, A, B, shape);
    eql_multiply(&m);
}

/* [S X] becomes [U, inverse(U') X], where U' U = S and U is upper triangular. S is the first
 * `rows` columns, of which only the upper triangle is read. False if S is not positive definite. */
bool eql_cholesky(eql_dense M, int rows, int columns);

/* to = from', where `from` is rows x columns. The padding of `to` becomes zero. */
void eql_flip(eql_dense to, eql_dense from, int rows, int columns);

/* Copies the upper triangle of the leading n x n block to the lower one. */
void eql_mirror(eql_dense M, int n);

/* Indices from `first`, a multiple of EQL_PAD, up to `end`. */
typedef struct {
    int first, end;
} eql_index_range;

/* The same for what lies in those rows and columns, the latter padded. */
void eql_mirror_part(eql_dense M, eql_index_range rows, eql_index_range columns);

/* memset, as a call. For a size that is known, compilers would use x86's string instructions, which
 * take longer to start than a small matrix takes to clear. */
void eql_zero(void *memory, size_t size);

/* These leave padding alone. */
void eql_dense_zero(eql_dense M, int rows, int columns);
void eql_dense_copy(eql_dense to, eql_factor from, int rows, int columns);
void eql_dense_add_diagonal(eql_dense M, int n, double value);

/* inverse = inverse(M), using up M. Quick for matrices with many zeros. False if M is singular. */
bool eql_invert(eql_dense inverse, eql_dense M, int n);

/* S = J S J', for a symmetric S and n x n matrices. `scratch` has 2 n rows. */
void eql_congruence(eql_dense S, eql_factor J, int n, eql_dense scratch);

#endif
