#include "engine/kalman/sparse.h"

#include <string.h>

void eql_sparse_add(eql_sparse *J, int column, eql_vec6 value) {
    for (int k = 0; k < J->count; k++) {
        if (J->column[k] != column) continue;
        eql_vec6_store(eql_vec6_add(eql_vec6_load(J->value[k]), value), J->value[k]);
        return;
    }
    eql_sparse_append(J, column, value);
}

/* J = A K, given the transpose of A. */
static void premultiply(eql_sparse *J, double At[6][EQL_PAD], const eql_sparse *K) {
    const eql_factor Kt = {.at = *K->value, .row_step = EQL_PAD, .column_step = 1};
    eql_product((eql_dense){*J->value, EQL_PAD}, EQL_ASSIGN, Kt,
                eql_as_is((eql_dense){*At, EQL_PAD}), (eql_shape){K->count, J->rows, 6, false});
    J->count = K->count;
    memcpy(J->column, K->column, sizeof J->column);
}

void eql_sparse_chain(eql_sparse *J, const eql_vec6 *h, const eql_sparse *K) {
    double ht[6][EQL_PAD];
    eql_zero(ht, sizeof ht);
    for (int i = 0; i < J->rows; i++) {
        double row[6];
        eql_vec6_store(h[i], row);
        for (int j = 0; j < 6; j++) ht[j][i] = row[j];
    }
    if (J->count == 0) {
        premultiply(J, ht, K);
        return;
    }
    eql_sparse term;
    eql_sparse_clear(&term, 6);
    premultiply(&term, ht, K);
    for (int k = 0; k < term.count; k++)
        eql_sparse_add(J, term.column[k], eql_vec6_load(term.value[k]));
}

void eql_sparse_to_frame(eql_sparse *J, eql_se3 pose, const eql_sparse *K) {
    const eql_mat3 lever = eql_mul(eql_hat(pose.p), pose.R);
    double At[6][EQL_PAD];
    eql_zero(At, sizeof At);
    for (int i = 0; i < 3; i++) {
        eql_vec6_store((eql_vec6){eql_row(pose.R, i), eql_row(lever, i)}, At[i]);
        eql_store(eql_row(pose.R, i), At[3 + i] + 3);
    }
    J->rows = 6;
    premultiply(J, At, K);
}

void eql_sparse_multiply(eql_dense out, const eql_sparse *J, eql_dense M, int columns) {
    const eql_factor left = {
        .at = (const double *)J->value, .row_step = 1, .column_step = EQL_PAD, .picks = J->column};
    eql_product(out, EQL_ASSIGN, left, eql_as_is(M),
                (eql_shape){J->rows, columns, J->count, false});
}
