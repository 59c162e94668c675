// Dynamic programming: edit distance row by row, and a knapsack table walked backwards.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define LENGTH 3000
#define PAIRS 12
#define ITEMS 1500
#define LIMIT 60000

static uint64_t seed = 37;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static int32_t min(int32_t a, int32_t b) { return b < a ? b : a; }
static int32_t max(int32_t a, int32_t b) { return a < b ? b : a; }

static int32_t edit_distance(const uint8_t *a, int64_t a_len, const uint8_t *b, int64_t b_len, int32_t *above, int32_t *row) {
    for (int64_t j = 0; j <= b_len; j++) above[j] = j;
    for (int64_t i = 0; i < a_len; i++) {
        row[0] = i + 1;
        for (int64_t j = 0; j < b_len; j++) {
            int32_t change = above[j] + (a[i] == b[j] ? 0 : 1);
            row[j + 1] = min(change, min(above[j + 1], row[j]) + 1);
        }
        int32_t *spare = above;
        above = row;
        row = spare;
    }
    return above[b_len];
}

static int32_t knapsack(int32_t *best, int64_t len) {
    for (int64_t item = 0; item < ITEMS; item++) {
        int64_t weight = 20 + random_below(400);
        int32_t worth = random_below(1000);
        int64_t room = len - 1;
        while (room >= weight) {
            best[room] = max(best[room], best[room - weight] + worth);
            room -= 1;
        }
    }
    return best[len - 1];
}

int main(void) {
    uint8_t *a = calloc(LENGTH, 1);
    uint8_t *b = calloc(LENGTH, 1);
    int32_t *above = calloc(LENGTH + 1, sizeof(int32_t));
    int32_t *row = calloc(LENGTH + 1, sizeof(int32_t));
    int64_t total = 0;
    for (int64_t pair = 0; pair < PAIRS; pair++) {
        for (int64_t i = 0; i < LENGTH; i++) {
            a[i] = random_below(4);
            b[i] = random_below(4);
        }
        total += edit_distance(a, LENGTH, b, LENGTH - pair, above, row);
    }
    int64_t len = LIMIT + total % 7;
    printf("distances %" PRId64 " knapsack %" PRId32 "\n", total, knapsack(calloc(len, sizeof(int32_t)), len));
}
