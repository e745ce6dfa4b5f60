/* reblock SEED: copy a binary stream of one part, cutting its blocks at random. Uses no vr code. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Copy the lines up to the header row, and return the number of columns. */
static size_t copy_head(void)
{
    size_t columns = 0;

    for (int line = 0, first = '#', byte; line < 2 || first == '#'; line++) {
        first = ungetc(getchar(), stdin);
        for (columns = 1; (byte = getchar()) != EOF && putchar(byte) != '\n';)
            columns += byte == ',';
    }
    return columns;
}

static void write_pieces(const double *block, uint64_t rows, size_t columns)
{
    for (uint64_t first = 0, count; first < rows; first += count) {
        count = 1 + (uint64_t)random() % (random() % 4 == 0 ? rows - first : 1);
        fwrite(&count, sizeof count, 1, stdout);
        for (size_t c = 0; c < columns; c++)
            fwrite(block + c * rows + first, sizeof *block, count, stdout);
    }
}

int main(int argc, char **argv)
{
    size_t columns = copy_head();
    uint64_t rows = 1;

    srandom(argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 1);
    while (fread(&rows, sizeof rows, 1, stdin) == 1 && rows > 0) {
        double *block = calloc(rows, columns * sizeof *block);

        if (block != NULL && fread(block, columns * sizeof *block, rows, stdin) == rows)
            write_pieces(block, rows, columns);
        free(block);
    }
    return rows != 0 || fwrite(&rows, sizeof rows, 1, stdout) != 1;
}
