// Prints y = A x for a real matrix that spmvm has exported, and the x that spmvm uses by default.
//   spmvm convert a.mtx --format sell -o a.npz && cc -O2 exported.c -o exported && ./exported a.npz
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void fail(const char *cause, const char *name) {
    fprintf(stderr, "error: %s %s\n", cause, name);
    exit(1);
}

// spmvm's .npz is a zip file without compression, and each of its members is a .npy file with a short header.
static void *read_array(FILE *file, const char *name, const char *type, size_t *count) {
    unsigned char head[30];
    for (rewind(file); fread(head, 1, sizeof head, file) == sizeof head && memcmp(head, "PK\3\4", 4) == 0;) {
        char member[64] = "", header[256] = "", own_type[8];
        size_t name_bytes = head[26] | head[27] << 8, element_bytes;
        if (name_bytes >= sizeof member || fread(member, 1, name_bytes, file) != name_bytes) break;
        fseek(file, head[28] | head[29] << 8, SEEK_CUR);
        if (fread(head, 1, 10, file) != 10 || fread(header, 1, head[8], file) != head[8]) break;
        if (sscanf(header, "{'descr': '%7[^']", own_type) != 1 || !strchr(header, '(')) break;
        element_bytes = strtoul(own_type + 2, NULL, 10);
        if (sscanf(strchr(header, '('), "(%zu", count) != 1) *count = 1;
        if (strcmp(member, name) == 0 && strcmp(own_type, type) == 0) {
            void *array = malloc(*count * element_bytes + 1);
            if (array && fread(array, element_bytes, *count, file) == *count) return array;
            fail("cannot read", name);
        }
        fseek(file, (long) (*count * element_bytes), SEEK_CUR);
    }
    fail("this is no exported real matrix: it lacks", name);
    return NULL;
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file) fail("cannot open", argc == 2 ? argv[1] : "a file, since none was named");
    size_t count, starts;
    const int64_t *shape = read_array(file, "shape.npy", "<i8", &count);
    const int64_t C = *(int64_t *) read_array(file, "C.npy", "<i8", &count);
    const double *values = read_array(file, "values.npy", "<f8", &count);
    const int32_t *columns = read_array(file, "columns.npy", "<i4", &count);
    const int32_t *rows = read_array(file, "rows.npy", "<i4", &count);
    const int32_t *chunk_start = read_array(file, "chunk_start.npy", "<i4", &starts);

    double *x = calloc(shape[1] + 1, sizeof *x), *y = calloc(shape[0] + 1, sizeof *y);
    if (!x || !y) fail("no memory for", "x and y");
    for (int64_t column = 0; column < shape[1]; column++) x[column] = 1 + column % 16 / 16.0;

    for (size_t chunk = 0; chunk + 1 < starts; chunk++) {
        for (int64_t slot = chunk_start[chunk]; slot < chunk_start[chunk + 1]; slot += C) {
            for (int64_t lane = 0; lane < C; lane++) {
                if (columns[slot + lane] >= 0) y[rows[chunk * C + lane]] += values[slot + lane] * x[columns[slot + lane]];
            }
        }
    }
    for (int64_t row = 0; row < shape[0]; row++) printf("%.17g\n", y[row]);
    return 0;
}
