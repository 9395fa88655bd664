@ABOUT@
//
// This file has three parts: the facts of this export, its loops, and a driver that is the same for all exports.

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#define SPMVM_IMPLEMENTATION
#include "spmvm.h"

#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#if defined __FINITE_MATH_ONLY__ && __FINITE_MATH_ONLY__
#error "build this file without -ffast-math, which would hide infinities and NaN from it"
#endif
#ifndef __LP64__
#error "this file needs longs and pointers of 64 bits"
#endif

#ifdef _OPENMP
#include <omp.h>
#define OMP(directive) _Pragma(#directive)
#else
#define OMP(directive)
#define omp_get_max_threads() 1
#define omp_get_num_threads() 1
#define omp_get_thread_num() 0
#endif

// All arrays share one block of memory. The address sanitizer is told where they end.
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined __SANITIZE_ADDRESS__ || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, bytes) ((void) (address), (void) (bytes))
#endif

// ---- The facts of this export. A name that ends in _AT is the place of a table or an array in the block. ----

@FACTS@

// ---- The loops. ----

// They use GNU C's vectors, which may be wider than the processor's, and not every loop uses all that it is given.
#pragma GCC diagnostic ignored "-Wpedantic"
#pragma GCC diagnostic ignored "-Wpragmas"
#ifdef __clang__
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#endif
#pragma GCC diagnostic ignored "-Wpsabi"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-variable"
// gcc 12 takes the lanes that its own intrinsics leave undefined for a mistake.
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#ifndef restrict
#define restrict __restrict
#endif

@LOOPS@

// An argument of a loop is an offset from nothing, which makes it a count, or from the block, the caller's x or y.
typedef struct { long base, offset; } argument;
typedef struct { long loop, first_argument, from, to; } loop_call;

static void run_call(const loop_call *call, const argument *arguments, const uintptr_t *bases) {
#define ARGUMENT(i) (bases[arguments[i].base] + (uintptr_t) arguments[i].offset)
    switch (call->loop) {
@CASES@
    }
}

// ---- The driver. ----

enum { LINE_BYTES = 64, PAGE_BYTES = 4096, HUGE_PAGE_BYTES = 2 << 20 };

typedef struct { char magic[8]; uint64_t checksum; } file_header;
typedef struct { long from, to; } byte_range;
// For i in [from, to), the value at OFFSETS[i] from values_at is entry SOURCES[i] of the matrix, or half of it.
typedef struct { long values_at, from, to, is_halved; } value_piece;

// How many of a share's spare tasks have been taken. Each counter has cache lines to itself.
typedef struct { long taken; char padding[2 * LINE_BYTES - sizeof(long)]; } task_counter;

struct spmvm_matrix {
    void *allocation;
    char *block;
    int has_old_signs;
    task_counter counters[PHASES][THREADS];
};

#define AT(type, offset) ((type *) (void *) (a->block + (offset)))

static __thread char last_error[512];

const char *spmvm_error(void) {
    return last_error;
}

void spmvm_size(long *rows, long *columns, long *entries, long *value_bytes) {
    *rows = ROWS;
    *columns = COLUMNS;
    *entries = ENTRIES;
    *value_bytes = (long) sizeof(real);
}

// The plan has a share for each of THREADS threads. Fewer threads take several shares each, and more are not used.
static inline int team_size(void) {
    return omp_get_max_threads() < THREADS ? omp_get_max_threads() : THREADS;
}

static void run_task(const spmvm_matrix *a, long task, const uintptr_t *bases) {
    const long *first_call = AT(const long, FIRST_CALLS_AT);
    const loop_call *calls = AT(const loop_call, CALLS_AT);
    for (long call = first_call[task]; call < first_call[task + 1]; call++) {
        run_call(calls + call, AT(const argument, ARGUMENTS_AT) + calls[call].first_argument, bases);
    }
}

// A thread runs the first task of its own shares, and then any task that is still waiting, beginning with its own.
static void run_phase(spmvm_matrix *a, int phase, const uintptr_t *bases) {
    const long *first_task = AT(const long, FIRST_TASKS_AT) + phase * (THREADS + 1);
    int thread = omp_get_thread_num();
    for (int share = thread; share < THREADS; share += omp_get_num_threads()) {
        a->counters[(phase + 1) % PHASES][share].taken = 0;
        run_task(a, first_task[share], bases);
    }
    for (int turn = 0; turn < THREADS && first_task[THREADS] - first_task[0] > THREADS; turn++) {
        int share = (thread + turn) % THREADS;
        long *taken = &a->counters[phase][share].taken;
        long spare = first_task[share + 1] - first_task[share] - 1, number;
        while (__atomic_load_n(taken, __ATOMIC_RELAXED) < spare
                && (number = __atomic_add_fetch(taken, 1, __ATOMIC_RELAXED)) <= spare) {
            run_task(a, first_task[share] + number, bases);
        }
    }
    // The task behind the last share's concludes the phase. Most phases have nothing to do there.
    const long *conclusion = AT(const long, FIRST_CALLS_AT) + first_task[THREADS];
    if (conclusion[0] < conclusion[1]) {
        OMP(omp barrier)
        if (thread == 0) run_task(a, first_task[THREADS], bases);
    }
}

static void run_plan(spmvm_matrix *a, const real *x, real *y) {
    const uintptr_t bases[] = {0, (uintptr_t) a->block, (uintptr_t) x, (uintptr_t) y};
    OMP(omp parallel num_threads(team_size()))
    for (int phase = 0; phase < PHASES; phase++) {
        run_phase(a, phase, bases);
        if (phase + 1 < PHASES) {
            OMP(omp barrier)
        }
    }
}

// While the plan copies x, each share adds up its part. Returns whether all those totals are finite, and clears them.
static int was_x_finite(spmvm_matrix *a) {
    int is_finite = 1;
    for (long share = 0; share < THREADS; share++) {
        real *total = AT(real, TOTALS_AT + share * LINE_BYTES);
        is_finite &= isfinite(*total) != 0;
        *total = 0;
    }
    return is_finite;
}

// The sign of each entry is all that is needed to multiply it by an infinity. Few programs ever do that, so new values
// get their signs only here.
static void renew_signs(spmvm_matrix *a) {
    signed char *signs = AT(signed char, SIGNS_AT);
    for (long number = 0; number < PIECES; number++) {
        value_piece piece = AT(const value_piece, PIECES_AT)[number];
        for (long i = piece.from; i < piece.to; i++) {
            real value = AT(const real, piece.values_at)[AT(const unsigned short, OFFSETS_AT)[i]];
            signs[AT(const int, SOURCES_AT)[i]] = (signed char) ((value > 0) - (value < 0));
        }
    }
    for (long entry = 0; IS_ONE_TRIANGLE && entry < ENTRIES; entry++) {
        if (AT(const int, IMAGES_AT)[entry] >= 0) signs[entry] = signs[AT(const int, IMAGES_AT)[entry]];
    }
    a->has_old_signs = 0;
}

// The zeros that pad this format would turn an infinity in x into NaN in rows that do not use it. So the plan runs with
// 1 or -1 in its place, and the infinities and NaN are then added to the rows that do use them.
static void apply_to_infinities(spmvm_matrix *a, const real *x, real *y) {
    const int *row_start = AT(const int, ROW_START_AT), *columns = AT(const int, COLUMNS_AT);
    real *finite_x = AT(real, FINITE_X_AT);
    for (long column = 0; column < COLUMNS; column++) {
        finite_x[column] = isfinite(x[column]) ? x[column] : (real) (x[column] < 0 ? -1 : 1);
    }
    run_plan(a, finite_x, y);
    was_x_finite(a);
    if (a->has_old_signs) renew_signs(a);
    OMP(omp parallel for num_threads(team_size()))
    for (long row = 0; row < ROWS; row++) {
        for (long entry = row_start[row]; entry < row_start[row + 1]; entry++) {
            if (!isfinite(x[columns[entry]])) y[row] += AT(const signed char, SIGNS_AT)[entry] * x[columns[entry]];
        }
    }
}

void spmvm_apply(spmvm_matrix *a, const real *x, real *y) {
    run_plan(a, x, y);
    if (NEEDS_FINITE_X && !was_x_finite(a)) apply_to_infinities(a, x, y);
}

// The hardware cannot foresee which values a table of indices will name. Unless this function is inlined at once, gcc
// takes it to have no effect and drops it.
__attribute__((always_inline)) static inline void prefetch_value(const real *values, const int *indices, long at, long count) {
    if (at + 1024 < count) __builtin_prefetch((const void *) ((uintptr_t) values + sizeof(real) * (uintptr_t) indices[at + 1024]));
}

// Returns ROWS if mirroring changes no row too much. An entry's image is the entry whose value is multiplied in its
// place. An entry k that has no mirror image in the pattern has the image ~k, and should be 0.
static long first_asymmetric_row(const spmvm_matrix *a, const real *values) {
    const int *row_start = AT(const int, ROW_START_AT), *images = AT(const int, IMAGES_AT);
    long first = ROWS;
    OMP(omp parallel for num_threads(team_size()) reduction(min : first))
    for (long row = 0; row < ROWS; row++) {
        double size = 0, change = 0;
        for (long entry = row_start[row]; entry < row_start[row + 1]; entry++) {
            prefetch_value(values, images, entry, ENTRIES);
            // A branch here would often be mispredicted, and keep the loads from overlapping.
            int lacks_image = images[entry] >> 31;
            double value = values[entry], image = values[images[entry] ^ lacks_image];
            size += fabs(value);
            change += fabs(value - image * (1 + lacks_image));
        }
        if (!(isfinite(size) && change <= ASYMMETRY * size) && row < first) first = row;
    }
    return first;
}

int spmvm_set_values(spmvm_matrix *a, const real *values) {
    if (!VALUES_MAY_CHANGE) {
        snprintf(last_error, sizeof last_error, "this export's values are fixed; export it with --values changing");
        return 1;
    }
    long breach = IS_ONE_TRIANGLE ? first_asymmetric_row(a, values) : ROWS;
    if (breach < ROWS) {
        snprintf(last_error, sizeof last_error, "this export stores one triangle, but the new values of row %ld, "
                "counted from 0, are not symmetric or not finite", breach);
        return 1;
    }
    OMP(omp parallel for num_threads(team_size()))
    for (long number = 0; number < PIECES; number++) {
        value_piece piece = AT(const value_piece, PIECES_AT)[number];
        const unsigned short *offsets = AT(const unsigned short, OFFSETS_AT);
        const int *sources = AT(const int, SOURCES_AT);
        real *stored = AT(real, piece.values_at), factor = (real) (piece.is_halved ? 0.5 : 1);
        for (long i = piece.from; i < piece.to; i++) {
            prefetch_value(values, sources, i, SOURCE_COUNT);
            stored[offsets[i]] = factor * values[sources[i]];
        }
    }
    a->has_old_signs = 1;
    return 0;
}

static uint64_t add_to_checksum(uint64_t checksum, const void *data, long bytes) {
    for (long at = 0; at < bytes; at += 8) {
        uint64_t next;
        memcpy(&next, (const char *) data + at, sizeof next);
        checksum ^= next;
        checksum = (checksum << 29 | checksum >> 35) * 0x9E3779B97F4A7C15u;
    }
    return checksum;
}

// Linux puts a page on the NUMA node of the thread that first writes it.
static void touch_pages(spmvm_matrix *a, const unsigned short *share_of_page) {
#ifdef MADV_HUGEPAGE
    madvise(a->block, BLOCK_BYTES, MADV_HUGEPAGE);
#endif
    OMP(omp parallel num_threads(team_size()))
    for (long page = 0; page < BLOCK_BYTES / PAGE_BYTES; page++) {
        if (share_of_page[page] % omp_get_num_threads() == omp_get_thread_num()) {
            memset(a->block + page * PAGE_BYTES, 0, PAGE_BYTES);
        }
    }
}

// The file holds a header, the share that owns each page, and the block's first STORED_BYTES. Returns NULL, or what is wrong.
static const char *read_file(spmvm_matrix *a, FILE *input, unsigned short *share_of_page) {
    file_header header;
    size_t length = fread(&header, 1, sizeof header, input);
    if (memcmp(header.magic, MAGIC, length < sizeof header.magic ? length : sizeof header.magic) != 0) {
        return "it is no matrix.bin of an export";
    }
    if (length == sizeof header && header.checksum != CHECKSUM) {
        return "it is from another export than this code, or its header is damaged";
    }
    if (fread(share_of_page, 1, OWNER_BYTES, input) != OWNER_BYTES) return "it is cut off";
    touch_pages(a, share_of_page);
    if (fread(a->block, 1, STORED_BYTES, input) != STORED_BYTES) return "it is cut off";
    if (fgetc(input) != EOF) return "it is damaged: it is longer than it was written";
    uint64_t checksum = add_to_checksum(add_to_checksum(0, share_of_page, OWNER_BYTES), a->block, STORED_BYTES);
    return checksum == CHECKSUM ? NULL : "it is damaged: its checksum is wrong";
}

spmvm_matrix *spmvm_open(const char *file) {
    FILE *input = file ? fopen(file, "rb") : NULL;
    if (!input) {
        snprintf(last_error, sizeof last_error, "cannot open %.400s: %s", file ? file : "NULL", strerror(file ? errno : EINVAL));
        return NULL;
    }
    const char *fault = "there is not enough memory for it";
    unsigned short *share_of_page = (unsigned short *) malloc(OWNER_BYTES);
    spmvm_matrix *a = (spmvm_matrix *) calloc(1, sizeof *a);
    if (share_of_page && a && (a->allocation = malloc(BLOCK_BYTES + HUGE_PAGE_BYTES))) {
        a->block = (char *) a->allocation + -(uintptr_t) a->allocation % HUGE_PAGE_BYTES;
        fault = read_file(a, input, share_of_page);
    }
    if (fault) {
        snprintf(last_error, sizeof last_error, "cannot use %.400s: %s", file, ferror(input) ? strerror(errno) : fault);
        spmvm_close(a);
    }
    for (long gap = 0; !fault && gap < GAPS; gap++) {
        byte_range range = AT(const byte_range, GAPS_AT)[gap];
        ASAN_POISON_MEMORY_REGION(a->block + range.from, (size_t) (range.to - range.from));
    }
    free(share_of_page);
    fclose(input);
    return fault ? NULL : a;
}

void spmvm_close(spmvm_matrix *a) {
    if (a) free(a->allocation);
    free(a);
}
