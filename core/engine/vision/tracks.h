/* The features being tracked, with their pixels over the window. */
#ifndef EQL_TRACKS_H
#define EQL_TRACKS_H

#include "base/pool.h"
#include "eql_measurements.h"
#include "eql_rig.h"

typedef struct {
    int64_t id;
    uint64_t seen[EQL_MAX_CAMERAS]; /* bit a: by that camera, a frames ago */
    int unused;                     /* the latest frames, whose observations no update has used */
    int early;               /* frames by which it is to be used before it spans the window */
    int landmark;            /* its index in the state, or -1 */
    double inverse_distance; /* its inverse distance when last well measured, or 0 */
    bool marked;
    eql_pixel mark;    /* where the first camera saw it when the image came to rest */
    eql_pixel *pixels; /* [frame modulo depth][camera]; the table owns them */
} eql_track;

typedef struct {
    int depth, cameras, capacity;
    int newest;   /* the index of the present frame in each track's pixels */
    int count;    /* the live tracks come first */
    int prepared; /* tracks that have been given their pixels */
    eql_track *tracks;
    eql_pixel *pixels;
    int *index; /* open addressing by id: a track's index plus one; made anew for each frame */
} eql_tracks;

void eql_tracks_init(eql_tracks *table, int depth, int cameras, int capacity, eql_pool *pool);

/* The most that the table holds: a lost track stays until its frame ends, beside its successor. */
static inline int eql_tracks_room(const eql_tracks *table) {
    return 2 * table->capacity;
}

/* Ages every track by a frame and adds that frame. Returns how many observations were dropped. */
int eql_tracks_observe(eql_tracks *table, const eql_frame *frame);

/* Removes the tracks that the present frame does not see. */
void eql_tracks_prune(eql_tracks *table);

/* Instead: forgets the present frame, and the tracks that began in it. */
void eql_tracks_drop_frame(eql_tracks *table);

/* Bit a: some camera saw it a frames ago. */
static inline uint64_t eql_track_ages(const eql_track *track) {
    uint64_t ages = 0;
    for (int c = 0; c < EQL_MAX_CAMERAS; c++) ages |= track->seen[c];
    return ages;
}

static inline bool eql_track_is_lost(const eql_track *track) {
    return !(eql_track_ages(track) & 1);
}

static inline bool eql_track_was_seen(const eql_track *track, int age, int camera) {
    return track->seen[camera] >> age & 1;
}

static inline eql_pixel eql_track_pixel(const eql_tracks *table, const eql_track *track, int age,
                                        int camera) {
    const int index = table->newest - age + (age > table->newest ? table->depth : 0);
    return track->pixels[index * table->cameras + camera];
}

#endif
