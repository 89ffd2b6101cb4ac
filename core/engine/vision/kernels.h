/* Kernels for what a frame does to hundreds of observations. Each takes four features at a time. */
#ifndef EQL_VISION_KERNELS_H
#define EQL_VISION_KERNELS_H

#include "engine/vision/triangulate.h"
#include "linalg/kernels.h"

typedef struct {
    /* Solves those of a batch of tracks whose outcome is EQL_TRACKS_USED so far: a linear solution,
     * refined by Gauss-Newton on the raw pixels. `room` has an entry for each age and camera. */
    void (*triangulate)(const eql_window_views *views, eql_triangulation *tracks, int count,
                        eql_sightings *room);
    /* Moves pixels to where the camera sees their bearings times `turn`, or to NaN if nowhere. */
    void (*turn_pixels)(const eql_lens *lens, const eql_mat3 *turn,
                        eql_pixel pixels[EQL_FEATURE_BATCH]);
    size_t sightings_size;
} eql_vision_kernels;

extern const eql_vision_kernels eql_vision_plain, eql_vision_avx2;

/* The fastest that this processor can run. */
static inline const eql_vision_kernels *eql_vision(void) {
    return eql_has_avx2() ? &eql_vision_avx2 : &eql_vision_plain;
}

#endif
