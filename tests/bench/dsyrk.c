/* dsyrk ROWS COLUMNS: print the seconds that one thread needs for the Gram matrix alone. */
#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BLOCK = 1000 };

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: dsyrk ROWS COLUMNS\n", stderr);
        return 2;
    }

    long rows = strtol(argv[1], NULL, 10);
    int columns = (int)strtol(argv[2], NULL, 10);
    size_t values = (size_t)columns * BLOCK;
    double *block = calloc(values + (size_t)columns * (size_t)columns, sizeof *block);
    if (block == NULL) {
        perror("dsyrk");
        return 1;
    }
    for (size_t i = 0; i < values; i++)
        block[i] = 1 / (double)(i + 1);
    openblas_set_num_threads(1);

    double start = now();
    for (long first = 0; first < rows; first += BLOCK)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, columns, BLOCK, 1, block, BLOCK, 1,
                    block + values, columns);
    printf("%.6f\n", now() - start);
    free(block);
    return 0;
}
