// LZ77 with hash chains, and back: byte comparisons, table look-ups, overlapping copies.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define SIZE 1000000
#define ROUNDS 6
#define WINDOW 32768
#define BUCKETS 16384

static uint64_t seed = 29;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static uint32_t hash_at(const uint8_t *data, int64_t at) {
    uint32_t word = (uint32_t)data[at] | ((uint32_t)data[at + 1] << 8) | ((uint32_t)data[at + 2] << 16) | ((uint32_t)data[at + 3] << 24);
    return (word * 2654435761u) >> 18;
}

// A literal is a 0 and the byte; a match is its length and two bytes of distance.
static int64_t pack(const uint8_t *data, int64_t len, uint8_t *packed, int32_t *heads, int64_t buckets, int32_t *chain) {
    for (int64_t i = 0; i < buckets; i++) heads[i] = -1;
    int64_t size = 0;
    int64_t at = 0;
    while (at < len) {
        int64_t best = 0;
        int64_t distance = 0;
        if (at + 4 <= len) {
            uint32_t bucket = hash_at(data, at);
            int64_t candidate = heads[bucket];
            chain[at & (WINDOW - 1)] = candidate;
            heads[bucket] = at;
            int64_t most = len - at < 255 ? len - at : 255;
            int64_t tries = 24;
            while (candidate >= 0 && at - candidate < WINDOW && tries > 0) {
                int64_t length = 0;
                while (length < most && data[candidate + length] == data[at + length]) length += 1;
                if (length > best) {
                    best = length;
                    distance = at - candidate;
                }
                candidate = chain[candidate & (WINDOW - 1)];
                tries -= 1;
            }
        }
        if (best >= 4) {
            packed[size] = best;
            packed[size + 1] = distance;
            packed[size + 2] = distance >> 8;
            size += 3;
            at += best;
        } else {
            packed[size] = 0;
            packed[size + 1] = data[at];
            size += 2;
            at += 1;
        }
    }
    return size;
}

static void unpack(const uint8_t *packed, int64_t len, uint8_t *data) {
    int64_t at = 0;
    int64_t size = 0;
    while (at < len) {
        int64_t length = packed[at];
        if (length == 0) {
            data[size] = packed[at + 1];
            size += 1;
            at += 2;
        } else {
            int64_t distance = (int64_t)packed[at + 1] | ((int64_t)packed[at + 2] << 8);
            for (int64_t i = 0; i < length; i++) data[size + i] = data[size + i - distance];
            size += length;
            at += 3;
        }
    }
}

static uint32_t adler(const uint8_t *data, int64_t len) {
    uint32_t low = 1;
    uint32_t high = 0;
    for (int64_t i = 0; i < len; i++) {
        low = (low + data[i]) % 65521;
        high = (high + low) % 65521;
    }
    return (high << 16) | low;
}

int main(void) {
    uint8_t *data = calloc(SIZE, 1);
    uint8_t *copy = calloc(SIZE, 1);
    uint8_t *packed = calloc(2 * SIZE, 1);
    int32_t *heads = calloc(BUCKETS, sizeof(int32_t));
    int32_t *chain = calloc(WINDOW, sizeof(int32_t));
    for (int64_t round = 0; round < ROUNDS; round++) {
        for (int64_t i = 0; i < SIZE; i++) {
            data[i] = i > 64 && random_below(8) != 0 ? data[i - 37 - round] : 'a' + random_below(6);
        }
        int64_t size = pack(data, SIZE, packed, heads, BUCKETS, chain);
        unpack(packed, size, copy);
        printf("packed %" PRId64 " before %" PRIu32 " after %" PRIu32 "\n", size, adler(data, SIZE), adler(copy, SIZE));
    }
}
