/* What a C caller can get wrong ends in an error that names the cause. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hugegrp.h"

typedef hugegrp_value value;

static int failures;

static value *integer(int64_t n)
{
    uint64_t limb = llabs(n);
    return hugegrp_new_integer(&limb, 1, n < 0);
}

static value *text(const char *name)
{
    return hugegrp_new_string(name, strlen(name));
}

static value *list_of(value *first, ...)
{
    value *list = hugegrp_new_list();
    va_list rest;
    va_start(rest, first);
    for (value *item = first; item; item = va_arg(rest, value *))
        hugegrp_push(list, hugegrp_clone(item));
    va_end(rest);
    return list;
}

static value *integers_of(const int64_t *numbers, size_t count)
{
    value *list = hugegrp_new_list();
    for (size_t i = 0; i < count; i++)
        hugegrp_push(list, integer(numbers[i]));
    return list;
}

#define LIST(...) list_of(__VA_ARGS__, NULL)
#define INTEGERS(...) integers_of((int64_t[]){__VA_ARGS__}, sizeof((int64_t[]){__VA_ARGS__}) / sizeof(int64_t))

static value *answer(const char *operation, value *arguments)
{
    value *result;
    if (hugegrp_call(operation, arguments, NULL, NULL, &result) != HUGEGRP_OK) {
        printf("%s fails: %.*s\n", operation, (int)hugegrp_length(result), (const char *)hugegrp_data(result));
        exit(1);
    }
    return result;
}

static void refused(const char *cause, const char *operation, value *arguments)
{
    value *result;
    char message[256] = "no error";
    int status = hugegrp_call(operation, arguments, NULL, NULL, &result);
    if (status != HUGEGRP_OK)
        snprintf(message, sizeof message, "%.*s", (int)hugegrp_length(result), (const char *)hugegrp_data(result));
    if (status != HUGEGRP_BAD_INPUT || !strstr(message, cause)) {
        printf("expected \"%s\", but found: %s\n", cause, message);
        failures++;
    }
}

int main(void)
{
    value *nothing = hugegrp_new_constant(HUGEGRP_NOTHING), *no = hugegrp_new_constant(HUGEGRP_FALSE);

    refused("must be prime", "field", LIST(integer(4), INTEGERS(0)));
    refused("must be prime", "field", LIST(integer(3825123056546413051), INTEGERS(0)));
    /* 2^64 + 1 */
    refused("must be prime", "field", LIST(hugegrp_new_integer((uint64_t[]){1, 1}, 2, 0), INTEGERS(0)));
    refused("irreducible modulo 2", "field", LIST(integer(2), INTEGERS(1, 0)));
    /* It has no root: it is the square of x^2 + x + 1. */
    refused("irreducible modulo 2", "field", LIST(integer(2), INTEGERS(1, 0, 1, 0)));
    refused("below its characteristic", "field", LIST(integer(2), INTEGERS(3, 1)));
    refused("must be irreducible", "number_field", LIST(INTEGERS(4, 0, 0, 0)));
    answer("number_field", LIST(INTEGERS(1, 0, 0, 0)));
    answer("field", LIST(integer(2), hugegrp_new_words((uint64_t[]){1, 1}, 2)));

    value *field = answer("field", LIST(integer(5), INTEGERS(0)));
    value *x = answer("matrix", LIST(field, integer(2), INTEGERS(1, 1, 0, 1)));
    value *singular = answer("matrix", LIST(field, integer(2), INTEGERS(1, 1, 1, 1)));
    value *group = answer("matrix_group", LIST(field, integer(2), LIST(x)));
    value *orbit = answer("orbit", LIST(group, LIST(text("conjugates"), x)));
    refused("whole rows", "matrix", LIST(field, integer(2), hugegrp_new_list()));
    refused("whole rows", "matrix", LIST(field, integer(2), INTEGERS(1, 5)));
    refused("not an order", "chain", LIST(group, hugegrp_new_list(), no, integer(0)));
    refused("singular", "matrix_group", LIST(field, integer(2), LIST(singular)));
    refused("singular", "normal_closure", LIST(group, LIST(singular)));
    refused("singular", "coset", LIST(group, nothing, LIST(singular), nothing, x));
    refused("singular", "double_cosets", LIST(group, nothing, LIST(x), nothing, LIST(singular)));
    refused("singular", "action", LIST(orbit, singular));
    refused("singular", "orbits_on_orbit", LIST(orbit, LIST(singular), nothing));

    refused("is NULL", NULL, NULL);
    refused("no operation odrer", "odrer", NULL);
    refused("must be (permutation) or (finite group) or (chain) or (tree)", "order", NULL);
    refused("must be (orbit)", "length", LIST(field));
    refused("not a list", "order", x);
    value *beyond = (value *)hugegrp_item(LIST(x), 1);
    hugegrp_push(beyond, NULL);
    failures += hugegrp_kind(beyond) != HUGEGRP_NOTHING || hugegrp_length(beyond) != 0 || hugegrp_item(beyond, 0) != NULL;
    failures += hugegrp_call("simd", NULL, NULL, NULL, NULL) != HUGEGRP_OK;
    return failures != 0;
}
