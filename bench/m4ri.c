/* The peer for products over GF(2). Usage: m4ri DIMENSION REPETITIONS
 * Prints the nanoseconds of one product of random matrices, for each of five runs. */
#include <m4ri/m4ri.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * now.tv_sec + now.tv_nsec;
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    int dimension = atoi(arguments[1]), repetitions = atoi(arguments[2]);
    mzd_t *left = mzd_init(dimension, dimension), *right = mzd_init(dimension, dimension), *product = mzd_init(dimension, dimension);
    mzd_randomize(left);
    mzd_randomize(right);
    for (int run = 0; run < 5; run++) {
        double start = nanoseconds();
        for (int i = 0; i < repetitions; i++)
            mzd_mul(product, left, right, 0);
        printf("%.0f\n", (nanoseconds() - start) / repetitions);
    }
    return 0;
}
