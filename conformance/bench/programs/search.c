// Searching text three ways: skipping ahead, by a failure table, and by wildcards with recursion.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define SIZE 2000000
#define PATTERNS 14

static uint64_t seed = 47;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static int64_t count_by_skipping(const uint8_t *text, int64_t text_len, const uint8_t *pattern, int64_t pattern_len) {
    int64_t skip[256] = {0};
    for (int64_t i = 0; i < 256; i++) skip[i] = pattern_len;
    for (int64_t i = 0; i < pattern_len - 1; i++) skip[pattern[i]] = pattern_len - 1 - i;
    int64_t found = 0;
    int64_t at = 0;
    while (at + pattern_len <= text_len) {
        int64_t i = pattern_len - 1;
        while (i >= 0 && text[at + i] == pattern[i]) i -= 1;
        if (i < 0) found += 1;
        at += skip[text[at + pattern_len - 1]];
    }
    return found;
}

static int64_t count_by_table(const uint8_t *text, int64_t text_len, const uint8_t *pattern, int64_t pattern_len) {
    int64_t fallback[32] = {0};
    int64_t matched = 0;
    for (int64_t i = 1; i < pattern_len; i++) {
        while (matched > 0 && pattern[i] != pattern[matched]) matched = fallback[matched - 1];
        if (pattern[i] == pattern[matched]) matched += 1;
        fallback[i] = matched;
    }
    int64_t found = 0;
    matched = 0;
    for (int64_t i = 0; i < text_len; i++) {
        while (matched > 0 && text[i] != pattern[matched]) matched = fallback[matched - 1];
        if (text[i] == pattern[matched]) matched += 1;
        if (matched == pattern_len) {
            found += 1;
            matched = fallback[matched - 1];
        }
    }
    return found;
}

static bool fits(const uint8_t *text, int64_t text_len, const uint8_t *pattern, int64_t pattern_len) {
    if (pattern_len == 0) return text_len == 0;
    if (pattern[0] == '*') {
        return fits(text, text_len, pattern + 1, pattern_len - 1) || (text_len > 0 && fits(text + 1, text_len - 1, pattern, pattern_len));
    }
    return text_len > 0 && (pattern[0] == '?' || pattern[0] == text[0]) && fits(text + 1, text_len - 1, pattern + 1, pattern_len - 1);
}

int main(void) {
    uint8_t *text = calloc(SIZE, 1);
    for (int64_t i = 0; i < SIZE; i++) text[i] = 'a' + random_below(12);
    int64_t skipped = 0;
    int64_t tabled = 0;
    int64_t fitted = 0;
    for (int64_t round = 0; round < PATTERNS; round++) {
        const uint8_t *pattern = text + round * 100;
        skipped += count_by_skipping(text, SIZE, pattern, 3 + round % 6);
        tabled += count_by_table(text, SIZE, pattern, 3 + round % 6);
        for (int64_t line = 0; line < SIZE / 100; line++) {
            if (fits(text + line * 100, 20 + round, (const uint8_t *)"*a?b*c*", 7)) fitted += 1;
        }
    }
    printf("skipped %" PRId64 " tabled %" PRId64 " fitted %" PRId64 "\n", skipped, tabled, fitted);
}
