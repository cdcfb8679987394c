/* What this machine can do on one core, from which the floors in doc/benchmarks.md are worked out. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * now.tv_sec + now.tv_nsec;
}

int main(void)
{
    const size_t bytes = (size_t)1 << 31, words = bytes / 8, reads = 50000000;
    uint64_t *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), sum = 0;
    if (memory == MAP_FAILED)
        return 1;
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    double start = nanoseconds();
    for (size_t i = 0; i < words; i += 512)
        memory[i] = i;
    printf("first touch of memory: %.2f ns a byte\n", (nanoseconds() - start) / bytes);

    start = nanoseconds();
    memcpy(memory, memory + words / 2, bytes / 2);
    printf("copying: %.2f ns a byte\n", (nanoseconds() - start) / (bytes / 2));

    start = nanoseconds();
    for (uint64_t i = 0; i < reads; i++)
        sum += memory[(i * i * 0x9e3779b97f4a7c15u >> 32) % words];
    printf("independent random reads from 2 GiB: %.1f ns each\n", (nanoseconds() - start) / reads);
    return sum == 1;
}
