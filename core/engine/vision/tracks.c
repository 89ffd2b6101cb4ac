#include "engine/vision/tracks.h"

#include <string.h>

/* The bits of an index that `entries` fill at most half. */
static int index_bits(size_t entries) {
    int bits = 4;
    while ((size_t)1 << bits < 2 * entries) bits++;
    return bits;
}

void eql_tracks_init(eql_tracks *table, int depth, int cameras, int capacity, eql_pool *pool) {
    *table = (eql_tracks){.depth = depth, .cameras = cameras, .capacity = capacity};
    table->tracks = eql_pool_take(pool, eql_tracks_room(table), sizeof(eql_track));
    table->pixels =
        eql_pool_take(pool, eql_tracks_room(table), (size_t)(depth * cameras) * sizeof(eql_pixel));
    table->index =
        eql_pool_take(pool, 1 << index_bits((size_t)eql_tracks_room(table)), sizeof(int));
}

/* The entry that holds this id, or the empty one where it belongs. */
static int *entry_for(const eql_tracks *table, int bits, int64_t id) {
    const uint64_t golden = 0x9e3779b97f4a7c15, mask = ((uint64_t)1 << bits) - 1;
    uint64_t at = (uint64_t)id * golden >> (64 - bits);
    while (table->index[at] && table->tracks[table->index[at] - 1].id != id) at = (at + 1) & mask;
    return &table->index[at];
}

static void age_and_index(eql_tracks *table, int bits) {
    table->newest = (table->newest + 1) % table->depth;
    memset(table->index, 0, sizeof(int) << bits);
    for (int t = 0; t < table->count; t++) {
        eql_track *track = &table->tracks[t];
        for (int c = 0; c < EQL_MAX_CAMERAS; c++) track->seen[c] <<= 1;
        track->unused++;
        *entry_for(table, bits, track->id) = t + 1;
    }
}

static int begin_track(eql_tracks *table, int64_t id) {
    eql_track *track = &table->tracks[table->count];
    if (table->count == table->prepared)
        track->pixels =
            table->pixels + (ptrdiff_t)table->prepared++ * table->depth * table->cameras;
    *track = (eql_track){.id = id, .unused = 1, .landmark = -1, .pixels = track->pixels};
    return ++table->count;
}

static bool is_usable(const eql_tracks *table, const eql_observation *o) {
    return o->camera >= 0 && o->camera < table->cameras && isfinite(o->pixel.u + o->pixel.v);
}

int eql_tracks_observe(eql_tracks *table, const eql_frame *frame) {
    const size_t arriving =
        frame->count < (size_t)table->capacity ? frame->count : (size_t)table->capacity;
    const int bits = index_bits((size_t)table->count + arriving);
    int kept = 0, in_sight = 0;
    age_and_index(table, bits);
    for (size_t i = 0; i < frame->count; i++) {
        const eql_observation *o = &frame->observations[i];
        if (!is_usable(table, o)) continue;
        int *entry = entry_for(table, bits, o->id);
        if (!*entry || eql_track_is_lost(&table->tracks[*entry - 1])) {
            if (in_sight == table->capacity) continue;
            in_sight++;
        }
        if (!*entry) *entry = begin_track(table, o->id);
        eql_track *track = &table->tracks[*entry - 1];
        if (eql_track_was_seen(track, 0, o->camera)) continue;
        track->seen[o->camera] |= 1;
        track->pixels[table->newest * table->cameras + o->camera] = o->pixel;
        kept++;
    }
    return (int)frame->count - kept;
}

/* A track that moves up leaves the pixels of its new place behind, for a later one. */
void eql_tracks_prune(eql_tracks *table) {
    int live = 0;
    for (int t = 0; t < table->count; t++) {
        if (eql_track_is_lost(&table->tracks[t])) continue;
        if (live++ == t) continue;
        eql_pixel *spare = table->tracks[live - 1].pixels;
        table->tracks[live - 1] = table->tracks[t];
        table->tracks[t].pixels = spare;
    }
    table->count = live;
}

/* Those that began in it come last. */
void eql_tracks_drop_frame(eql_tracks *table) {
    table->newest = (table->newest + table->depth - 1) % table->depth;
    while (table->count > 0 && eql_track_ages(&table->tracks[table->count - 1]) == 1)
        table->count--;
    for (eql_track *track = table->tracks; track < table->tracks + table->count; track++) {
        for (int c = 0; c < table->cameras; c++) track->seen[c] >>= 1;
        track->unused--;
    }
}
