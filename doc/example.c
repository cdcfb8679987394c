/* The order of the Mathieu group M11 through the C interface. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hugegrp.h"

enum { DEGREE = 11 };

static hugegrp_value *checked(int status, hugegrp_value *result)
{
    if (status != HUGEGRP_OK) {
        fprintf(stderr, "%.*s\n", (int)hugegrp_length(result), (const char *)hugegrp_data(result));
        exit(EXIT_FAILURE);
    }
    return result;
}

static void copy_images(void *context, uint64_t first, size_t count, uint64_t *images)
{
    memcpy(images, (uint64_t *)context + first, count * sizeof *images);
}

static hugegrp_value *permutation(uint64_t *images)
{
    hugegrp_host host = {.context = images};
    hugegrp_value *result;
    int status = hugegrp_new_permutation(DEGREE, copy_images, 0, NULL, &host, &result);
    return checked(status, result);
}

/* Releases the arguments, which end with NULL. */
static hugegrp_value *call(const char *operation, hugegrp_value **arguments)
{
    hugegrp_value *list = hugegrp_new_list(), *result;
    while (*arguments)
        hugegrp_push(list, *arguments++);
    int status = hugegrp_call(operation, list, NULL, NULL, &result);
    hugegrp_free(list);
    return checked(status, result);
}

#define CALL(operation, ...) call(operation, (hugegrp_value *[]){__VA_ARGS__, NULL})

int main(void)
{
    hugegrp_value *generators = hugegrp_new_list();
    hugegrp_push(generators, permutation((uint64_t[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0}));
    hugegrp_push(generators, permutation((uint64_t[]){0, 1, 6, 9, 5, 3, 10, 2, 8, 4, 7}));

    hugegrp_value *group = CALL("permutation_group", hugegrp_new_integer(NULL, 0, 0), generators);
    hugegrp_value *chain = CALL("chain", group, hugegrp_new_list(), hugegrp_new_constant(HUGEGRP_FALSE),
                                hugegrp_new_constant(HUGEGRP_NOTHING));
    hugegrp_value *order = CALL("order", chain);

    printf("M11 has %llu elements\n", (unsigned long long)*(const uint64_t *)hugegrp_data(order));
    hugegrp_free(order);
    return EXIT_SUCCESS;
}
