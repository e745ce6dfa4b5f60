#include "fit/recognise/landmarks.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "stats/order.h"

enum {
    WIDTH = VR_LANDMARK_WIDTH,
    IN_ALL = 256,
    FEWEST_IN_A_CHAIN = 12,
    SAMPLED = 32,        /* of the landmarks, to learn how they vary and how they were written */
    MOST_NEIGHBOURS = 3, /* with more, a landmark lies at a value that chains come back to */
    CHUNK = 4000,
};

static const double NEVER = 1e-10;
static const double GOLDEN_SECTION = 0.6180339887498949;
static const double SLACK_OF_SPREAD = 1e-3;
/* The relative distances within which rows count as a landmark's neighbours, tried in turn. */
static const double NEAR[] = {1e-4, 1e-6, 1e-9};

size_t vr_landmarks_per_chain(size_t chains)
{
    return vr_max(FEWEST_IN_A_CHAIN, IN_ALL / vr_max(chains, 1));
}

static int read_rows(const struct vr_table *table, const struct vr_columns *columns, size_t first,
                     size_t count, struct vr_landmark *rows, struct vr_scope *scope)
{
    double values[CHUNK];

    memset(rows, 0, count * sizeof *rows);
    for (size_t j = 0; j < vr_min(columns->count, WIDTH); j++) {
        if (vr_table_read(table, columns->at[j], first, count, values, scope) != 0)
            return -1;
        for (size_t r = 0; r < count; r++)
            rows[r].at[j] = isfinite(values[r]) ? values[r] : 0;
    }
    return 0;
}

int vr_landmarks_take(const struct vr_table *table, const struct vr_columns *columns, size_t first,
                      size_t rows, struct vr_landmark *marks, size_t count, struct vr_scope *scope)
{
    for (size_t i = 0; i < count; i++) {
        size_t place = (size_t)(fmod((double)(i + 1) * GOLDEN_SECTION, 1) * (double)rows);

        if (read_rows(table, columns, first + place, 1, &marks[i], scope) != 0)
            return -1;
    }
    return 0;
}

/* The size of a coordinate and its interquartile range. */
struct extent {
    double size, spread;
};

static struct extent extent_of(const struct vr_landmark *marks, size_t count, size_t coordinate)
{
    double values[SAMPLED];
    size_t used = vr_min(count, SAMPLED);

    for (size_t i = 0; i < used; i++)
        values[i] = marks[i].at[coordinate];
    vr_sort_in_place(values, used);

    double lower = vr_quantile_of_sorted(values, used, 0.25);
    double upper = vr_quantile_of_sorted(values, used, 0.75);
    return (struct extent){.size = fmax(fabs(lower), fabs(upper)), .spread = upper - lower};
}

struct vr_landmark vr_landmarks_slack(const struct vr_landmark *marks, size_t count)
{
    struct vr_landmark slack;

    for (size_t j = 0; j < WIDTH; j++)
        slack.at[j] = SLACK_OF_SPREAD * extent_of(marks, count, j).spread;
    return slack;
}

bool vr_landmarks_agree(const struct vr_landmark *marks, const struct vr_landmark *others,
                        size_t count, const struct vr_landmark *slack)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < WIDTH; j++)
            if (fabs(marks[i].at[j] - others[i].at[j]) >
                VR_ROUNDING * fabs(marks[i].at[j]) + slack->at[j])
                return false;
    return true;
}

/* Another chain's row agrees with a landmark about as often as the landmarks do with each other. */
bool vr_landmarks_are_telling(const struct vr_landmark *marks, size_t count,
                              const struct vr_landmark *slack)
{
    double pairs = 1, agreeing = 1;

    for (size_t i = 0; i < vr_min(count, SAMPLED); i++)
        for (size_t k = 0; k < i; k++) {
            pairs++;
            agreeing += vr_landmarks_agree(&marks[i], &marks[k], 1, slack);
        }
    return pow(agreeing / pairs, (double)count) < NEVER;
}

/* The relative step between the values that a coordinate could have been written as. */
static double grain_of(const struct vr_landmark *marks, size_t count, size_t coordinate)
{
    bool single = true;
    int decimals = 0;

    for (size_t i = 0; i < vr_min(count, SAMPLED); i++) {
        double value = marks[i].at[coordinate];
        char text[VR_NUMBER_ROOM];

        single &= fabs(value) <= FLT_MAX && (float)value == value;
        while (decimals < DBL_DIG && snprintf(text, sizeof text, "%.*e", decimals, value) > 0 &&
               strtod(text, NULL) != value)
            decimals++;
    }
    return fmax(pow(10, -decimals), single ? FLT_EPSILON : 0);
}

double vr_landmarks_tie_chance(const struct vr_landmark *marks, size_t count, size_t dimension)
{
    size_t width = vr_min(dimension, WIDTH);
    double chance = 1;

    for (size_t j = 0; j < width; j++) {
        struct extent extent = extent_of(marks, count, j);

        if (extent.spread > 0)
            chance *= fmin(1, grain_of(marks, count, j) * extent.size / extent.spread);
    }
    return pow(chance, (double)dimension / (double)vr_max(width, 1));
}

bool vr_is_beyond_chance(size_t found, double expected)
{
    /* Separate runs can share their starting row. */
    return found > 1 && gsl_cdf_gamma_P(expected, (double)found, 1) < NEVER;
}

/* What the table has near one landmark. */
struct sighting {
    struct vr_landmark mark;
    double nearest;
    size_t neighbours[VR_LENGTH(NEAR)];
};

static int compare_marks(const void *a, const void *b)
{
    const struct vr_landmark *ours = a, *theirs = b;

    for (size_t j = 0; j < WIDTH; j++)
        if (ours->at[j] != theirs->at[j])
            return ours->at[j] < theirs->at[j] ? -1 : 1;
    return 0;
}

static double relative_distance(const struct vr_landmark *mark, const struct vr_landmark *row)
{
    double distance = 0;

    for (size_t j = 0; j < WIDTH; j++)
        if (row->at[j] != mark->at[j])
            distance = fmax(distance, fabs(row->at[j] - mark->at[j]) / fabs(mark->at[j]));
    return distance;
}

static void look_at_row(const struct vr_landmark *row, struct sighting *sightings, size_t count)
{
    double reach = 2 * NEAR[0] * fabs(row->at[0]);
    size_t low = 0;

    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;

        if (sightings[middle].mark.at[0] < row->at[0] - reach)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && sightings[low].mark.at[0] <= row->at[0] + reach; low++) {
        double distance = relative_distance(&sightings[low].mark, row);

        for (size_t i = 0; i < VR_LENGTH(NEAR); i++)
            sightings[low].neighbours[i] += distance < NEAR[i];
        sightings[low].nearest = fmin(sightings[low].nearest, distance);
    }
}

static int look_at_table(const struct vr_table *table, const struct vr_columns *columns,
                         struct sighting *sightings, size_t count, struct vr_scope *scope)
{
    struct vr_landmark *rows = VR_NEW(scope, struct vr_landmark, CHUNK), last = {{INFINITY}};

    for (size_t first = 0; rows != NULL && first < table->rows; first += CHUNK) {
        size_t length = vr_min(CHUNK, table->rows - first);

        if (read_rows(table, columns, first, length, rows, scope) != 0)
            return -1;
        for (size_t r = 0; r < length; last = rows[r++])
            if (compare_marks(&rows[r], &last) != 0)
                look_at_row(&rows[r], sightings, count);
    }
    return vr_check_memory(scope);
}

/*
 * Rows that are near a landmark by chance lie anywhere within that distance, so the count of them
 * says how many to expect at any less. Rounded copies lie far closer than that.
 */
static bool are_too_close(const struct sighting *sightings, size_t count, size_t near, double grain,
                          double *distances)
{
    size_t found = 0, strays = 1;

    for (const struct sighting *at = sightings; at < sightings + count; at++) {
        if (at->neighbours[near] == 0 || at->neighbours[near] > MOST_NEIGHBOURS ||
            (at > sightings && compare_marks(at, at - 1) == 0))
            continue;
        distances[found++] = fmax(at->nearest, grain);
        strays += at->neighbours[near];
    }
    vr_sort_in_place(distances, found);
    for (size_t k = 1; k <= found; k++)
        if (vr_is_beyond_chance(k, (double)strays * distances[k - 1] / NEAR[near]))
            return true;
    return false;
}

int vr_landmarks_turn_up(const struct vr_landmark *marks, size_t count,
                         const struct vr_table *table, const struct vr_columns *columns,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct sighting *sightings = VR_NEW(&local, struct sighting, count);
    double *distances = VR_NEW(&local, double, count), grain = 0;

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < count; i++)
        sightings[i] = (struct sighting){.mark = marks[i], .nearest = INFINITY};
    qsort(sightings, count, sizeof *sightings, compare_marks);
    if (look_at_table(table, columns, sightings, count, &local) != 0)
        return -1;

    for (size_t j = 0; j < vr_min(columns->count, WIDTH); j++)
        grain = fmax(grain, grain_of(marks, count, j));
    for (size_t near = 0; near < VR_LENGTH(NEAR); near++)
        if (are_too_close(sightings, count, near, grain, distances))
            return 1;
    return 0;
}
