#include "engine/vision/stillness.h"

#include "engine/vision/kernels.h"

enum { MIN_FEATURES = 5, SPREAD = 16, AT_MARK = -1 };

/* Which features of the present image are compared, and with what. */
typedef struct {
    const eql_tracks *table;
    const eql_image_pair *pair;
    int age; /* or AT_MARK */
    double least_inverse_distance;
    int least_features;
} comparison;

static bool find_earlier(const comparison *c, const eql_track *track, eql_pixel *then) {
    if (!eql_track_was_seen(track, 0, 0)) return false;
    if (c->age == AT_MARK) {
        *then = track->mark;
        return track->marked && track->inverse_distance >= c->least_inverse_distance;
    }
    *then = eql_track_pixel(c->table, track, c->age, 0);
    return eql_track_was_seen(track, c->age, 0);
}

/* Goes through the tracks in strides, so that the first few come from all over the table. */
static int next_track(int t, int count) {
    if (t + SPREAD < count) return t + SPREAD;
    return t % SPREAD + 1 < SPREAD ? t % SPREAD + 1 : count;
}

/* The squared displacements of the next features from track *t on. Returns how many there are. */
static int measure_next(const comparison *c, bool derotated, int *t,
                        double moved_px2[EQL_FEATURE_BATCH]) {
    eql_pixel then[EQL_FEATURE_BATCH], now[EQL_FEATURE_BATCH];
    int count = 0;
    for (; *t < c->table->count && count < EQL_FEATURE_BATCH;
         *t = next_track(*t, c->table->count)) {
        const eql_track *track = &c->table->tracks[*t];
        if (find_earlier(c, track, &then[count]))
            now[count++] = eql_track_pixel(c->table, track, 0, 0);
    }
    if (derotated && count > 0) {
        for (int i = count; i < EQL_FEATURE_BATCH; i++) then[i] = then[0];
        eql_vision()->turn_pixels(c->pair->lens, &c->pair->now_from_then, then);
    }
    for (int i = 0; i < count; i++)
        moved_px2[i] = pow(now[i].u - then[i].u, 2) + pow(now[i].v - then[i].v, 2);
    return count;
}

/* At rest, noise alone leaves half the features within the median of its displacement; up to 2.5
 * sigma fewer will do. It gives up once that is out of reach: the first all moved far, or hardly
 * any are still. Derotating is costly, so it then gives up sooner. */
static bool is_still(const comparison *c, bool derotated) {
    const double chi_square_median = 1.3863;
    const double median_px2 = 2 * chi_square_median * pow(c->pair->noise_px, 2);
    const double far_px2 = 9 * median_px2; /* at rest, one feature in 500 is beyond it */
    const int patience = derotated ? 6 : 12;
    int compared = 0, still = 0, near = 0;
    for (int t = 0; t < c->table->count;) {
        double moved_px2[EQL_FEATURE_BATCH];
        const int count = measure_next(c, derotated, &t, moved_px2);
        for (int i = 0; i < count; i++, compared++) {
            if ((compared == patience && near == 0) || 6 * still < compared - 3 * patience)
                return false;
            still += moved_px2[i] < median_px2;
            near += moved_px2[i] < far_px2;
        }
    }
    return compared >= c->least_features &&
           still >= fmax(0.3 * compared, 0.5 * compared - 1.25 * sqrt(compared));
}

bool eql_is_still_since(const eql_tracks *table, int age, const eql_image_pair *pair) {
    const comparison c = {table, pair, age, 0, MIN_FEATURES};
    return is_still(&c, false) || is_still(&c, true);
}

void eql_mark_features(eql_tracks *table, int age) {
    for (eql_track *track = table->tracks; track < table->tracks + table->count; track++) {
        track->marked = eql_track_was_seen(track, age, 0);
        if (track->marked) track->mark = eql_track_pixel(table, track, age, 0);
    }
}

bool eql_is_still_since_mark(const eql_tracks *table, double distance_m,
                             const eql_image_pair *pair) {
    const comparison c = {table, pair, AT_MARK, 1 / distance_m,
                          isinf(distance_m) ? MIN_FEATURES : 2 * MIN_FEATURES};
    return is_still(&c, false) || is_still(&c, true);
}
