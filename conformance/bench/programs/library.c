// The library against C's: sorting, copying memory, formatting numbers and a growing list.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT 200000
#define ROUNDS 6
#define BUFFER 65536

typedef struct { int64_t *items; int64_t len, capacity; } List;

static uint64_t seed = 59;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static void append(List *list, int64_t item) {
    if (list->len == list->capacity) {
        list->capacity = list->capacity == 0 ? 8 : 2 * list->capacity;
        list->items = realloc(list->items, list->capacity * sizeof(int64_t));
    }
    list->items[list->len++] = item;
}

static int compare(const void *a, const void *b) {
    int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

int main(void) {
    int64_t checksum = 0;
    uint8_t *buffer = calloc(BUFFER, 1);
    for (int64_t i = 0; i < BUFFER; i++) buffer[i] = random_below(256);
    for (int64_t round = 0; round < ROUNDS; round++) {
        List list = {0};
        for (int64_t i = 0; i < COUNT; i++) append(&list, random_below(1000000000));
        qsort(list.items, list.len, sizeof(int64_t), compare);
        for (int64_t i = 0; i < list.len; i++) {
            char *text = malloc(48);
            int64_t len = snprintf(text, 48, "%" PRId64 ":%" PRIx64, list.items[i], i);
            checksum += len + text[len / 2];
            free(text);
        }
        free(list.items);
        for (int64_t i = 0; i < COUNT * 3; i++) {
            int64_t size = random_below(1 << (1 + random_below(11)));
            int64_t from = random_below(BUFFER / 4);
            int64_t to = BUFFER / 2 + random_below(BUFFER / 4);
            memcpy(&buffer[to], &buffer[from], size);
            checksum += buffer[to];
        }
    }
    printf("checksum %" PRId64 "\n", checksum);
}
