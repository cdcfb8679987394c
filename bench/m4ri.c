/* The peer over GF(2). Usage: m4ri product|echelon DIMENSION REPETITIONS RUNS
 * Prints, for each run, the nanoseconds of one product or reduced echelon form of random matrices. */
#include <m4ri/m4ri.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * now.tv_sec + now.tv_nsec;
}

int main(int count, char **arguments)
{
    if (count != 5)
        return 2;
    int is_product = strcmp(arguments[1], "product") == 0;
    int dimension = atoi(arguments[2]), repetitions = atoi(arguments[3]), runs = atoi(arguments[4]);
    mzd_t *left = mzd_init(dimension, dimension), *right = mzd_init(dimension, dimension), *result = mzd_init(dimension, dimension);
    mzd_randomize(left);
    mzd_randomize(right);
    for (int run = 0; run < runs; run++) {
        double start = nanoseconds();
        for (int i = 0; i < repetitions; i++) {
            if (is_product)
                mzd_mul(result, left, right, 0);
            else
                mzd_echelonize(mzd_copy(result, left), 1);
        }
        printf("%.0f\n", (nanoseconds() - start) / repetitions);
    }
    return 0;
}
