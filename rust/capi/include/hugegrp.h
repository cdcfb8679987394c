/* The C interface of HugeGrp. doc/architecture.md lists the operations and has an example.
 *
 * Everything that crosses the interface is a value. Functions borrow their arguments, and each
 * value that they return must be released with hugegrp_free. Values may be shared between threads.
 * NULL in place of a value counts as nothing.
 */
#ifndef HUGEGRP_H
#define HUGEGRP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hugegrp_value hugegrp_value;

/* The outcome of a call. */
enum {
    HUGEGRP_OK = 0,
    HUGEGRP_BAD_INPUT = 1,
    HUGEGRP_INTERRUPTED = 2,
    HUGEGRP_TIME_LIMIT = 3,
    HUGEGRP_OUT_OF_MEMORY = 4,
    HUGEGRP_OUT_OF_REACH = 5,
    HUGEGRP_INTERNAL_ERROR = 6,
    HUGEGRP_FILE_ERROR = 7
};

/* The kind of a value. An object, such as a permutation on disk, is one that only operations can look into. */
enum {
    HUGEGRP_NOTHING = 0,
    HUGEGRP_FALSE = 1,
    HUGEGRP_TRUE = 2,
    HUGEGRP_INTEGER = 3,
    HUGEGRP_NEGATIVE_INTEGER = 4,
    HUGEGRP_STRING = 5,
    HUGEGRP_WORDS = 6,
    HUGEGRP_LIST = 7,
    HUGEGRP_PERMUTATION = 8,
    HUGEGRP_OBJECT = 9
};

/* How a call keeps in touch with its caller. All of it happens on the calling thread, any
 * function may be NULL, and none may leave by longjmp. */
typedef struct hugegrp_host {
    void *context;
    /* Polled about 50 times a second; nonzero ends the call. */
    int (*interrupted)(void *context);
    /* One line of status, a few times a second. */
    void (*progress)(void *context, double seconds, const char *line);
    /* One line of log. */
    void (*note)(void *context, const char *line);
} hugegrp_host;

/* Runs an operation. `options` is NULL or a list of names and values in turn; `host` may be NULL.
 * Sets `*result`, unless `result` is NULL, to the answer or to a string that explains the failure. */
int hugegrp_call(const char *operation, const hugegrp_value *arguments, const hugegrp_value *options,
                 const hugegrp_host *host, hugegrp_value **result);

/* Nothing, false or true, by its kind. */
hugegrp_value *hugegrp_new_constant(int kind);
/* The limbs come lowest first. */
hugegrp_value *hugegrp_new_integer(const uint64_t *limbs, size_t count, int negative);
hugegrp_value *hugegrp_new_string(const char *bytes, size_t count);
/* A list of integers below 2^64. */
hugegrp_value *hugegrp_new_words(const uint64_t *words, size_t count);
hugegrp_value *hugegrp_new_list(void);
/* Appends `item` to a list that is not shared yet, and releases `item`. */
void hugegrp_push(hugegrp_value *list, hugegrp_value *item);
/* A permutation of 0, ..., degree - 1 whose images `fill` writes, `count` at a time and in order.
 * They are checked unless `trusted`. Sets `*result` as hugegrp_call does. */
int hugegrp_new_permutation(uint64_t degree, void (*fill)(void *context, uint64_t first, size_t count, uint64_t *images),
                            int trusted, const hugegrp_value *options, const hugegrp_host *host, hugegrp_value **result);

int hugegrp_kind(const hugegrp_value *value);
/* The number of limbs, bytes, words, items or images. */
size_t hugegrp_length(const hugegrp_value *value);
/* The limbs, bytes (with no final zero), words or 32-bit images, for as long as the value lives. */
const void *hugegrp_data(const hugegrp_value *value);
/* An item of a list, for as long as the list lives; NULL if there is none. */
const hugegrp_value *hugegrp_item(const hugegrp_value *list, size_t index);

/* Objects and permutations are shared, not copied. */
hugegrp_value *hugegrp_clone(const hugegrp_value *value);
void hugegrp_free(hugegrp_value *value);

/* The bytes that all values and running calls hold. */
size_t hugegrp_memory_in_use(void);
/* Likewise in scratch files, of which each counts as at least 4 MiB. */
uint64_t hugegrp_disk_in_use(void);

#ifdef __cplusplus
}
#endif

#endif
