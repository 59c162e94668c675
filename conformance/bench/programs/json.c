// Writes a JSON text and parses it by recursive descent: byte tests, a cursor in a struct, matches.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define ROUNDS 60
#define CAPACITY 2000000

typedef struct {
    uint8_t *bytes;
    int64_t len;
    int64_t at;
} Text;

typedef struct {
    int64_t numbers, letters, containers;
} Totals;

static uint64_t seed = 23;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static void put(Text *text, uint8_t byte) {
    text->bytes[text->at] = byte;
    text->at += 1;
}

static void put_word(Text *text) {
    put(text, '"');
    uint32_t length = 2 + random_below(12);
    for (int64_t i = 0; i < length; i++) put(text, 'a' + random_below(26));
    put(text, '"');
}

static void put_value(Text *text, int64_t depth) {
    uint32_t kind = depth == 0 ? random_below(2) : random_below(5);
    if (kind == 0) {
        uint32_t digits = 1 + random_below(8);
        for (int64_t i = 0; i < digits; i++) put(text, '1' + random_below(9));
    } else if (kind == 1) {
        put_word(text);
    } else {
        put(text, kind == 2 ? '[' : '{');
        uint32_t count = 1 + random_below(6);
        for (int64_t i = 0; i < count; i++) {
            if (i > 0) { put(text, ','); put(text, ' '); }
            if (kind != 2) { put_word(text); put(text, ':'); }
            put_value(text, depth - 1);
        }
        put(text, kind == 2 ? ']' : '}');
    }
}

static uint8_t peek(Text *text) {
    while (text->bytes[text->at] == ' ' || text->bytes[text->at] == '\n') text->at += 1;
    return text->bytes[text->at];
}

static bool parse_value(Text *text, Totals *totals) {
    uint8_t first = peek(text);
    switch (first) {
    case '"':
        text->at += 1;
        while (text->bytes[text->at] != '"') {
            if (text->bytes[text->at] == '\\') text->at += 1;
            totals->letters += 1;
            text->at += 1;
        }
        text->at += 1;
        break;
    case '[':
    case '{': {
        totals->containers += 1;
        bool more = true;
        while (more) {
            text->at += 1;
            if (!parse_value(text, totals)) return false;
            uint8_t next = peek(text);
            more = next == ',' || next == ':';
        }
        if (peek(text) != (uint8_t)(first + 2)) return false;
        text->at += 1;
        break;
    }
    default: {
        if (first < '0' || first > '9') return false;
        int64_t number = 0;
        while ('0' <= text->bytes[text->at] && text->bytes[text->at] <= '9') {
            number = number * 10 + (uint8_t)(text->bytes[text->at] - '0');
            text->at += 1;
        }
        totals->numbers += number;
    }
    }
    return true;
}

int main(void) {
    Text text = {calloc(CAPACITY, 1), CAPACITY, 0};
    put(&text, '[');
    while (text.at < CAPACITY - 200000) {
        put_value(&text, 5);
        put(&text, ',');
    }
    put(&text, '0');
    put(&text, ']');
    Totals totals = {0};
    int64_t valid = 0;
    for (int64_t round = 0; round < ROUNDS; round++) {
        text.at = 0;
        if (parse_value(&text, &totals)) valid += 1;
    }
    printf("valid %" PRId64 " numbers %" PRId64 " letters %" PRId64 " containers %" PRId64 "\n", valid, totals.numbers, totals.letters, totals.containers);
}
