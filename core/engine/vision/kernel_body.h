/* The one source of the kernels of kernels.h. Its includer defines KERNELS, the table's name. */
#include "engine/vision/kernels.h"
#include "engine/vision/lanes/triangulate.h"

_Static_assert((int)EQL_FEATURE_BATCH == EQL_LANES, "each feature has a lane");

static void turn_pixels(const eql_lens *lens, const eql_mat3 *turn, eql_pixel pixels[EQL_LANES]) {
    const eql_pixel *const each[EQL_LANES] = {pixels, pixels + 1, pixels + 2, pixels + 3};
    const eql_lanes3 direction = unproject(lens, EQL_LANES_OF(each, u), EQL_LANES_OF(each, v));
    const eql_lanes33 R = eql_in_all_lanes33(turn);
    const projection p = project(lens, eql_lanes_apply(&R, direction), EQL_ALL_LANES);
    for (int lane = 0; lane < EQL_LANES; lane++)
        pixels[lane] = p.is_seen[lane] ? (eql_pixel){p.u[lane], p.v[lane]} : (eql_pixel){NAN, NAN};
}

const eql_vision_kernels KERNELS = {triangulate, turn_pixels, sizeof(eql_sightings)};
