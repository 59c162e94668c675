// Closures through a library of map, filter and fold, and an expression tree walked recursively.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT 50000
#define ROUNDS 400

enum { CONSTANT, VARIABLE, SUM, PRODUCT, CHOICE };

typedef struct Node {
    uint8_t kind;
    int64_t value;
    struct Node *left, *right;
} Node;

typedef struct { int64_t (*code)(void *, int64_t); void *env; } Change;
typedef struct { bool (*code)(void *, int64_t); void *env; } Wanted;

static uint64_t seed = 53;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static void transform(int64_t *items, int64_t len, Change change) {
    for (int64_t i = 0; i < len; i++) items[i] = change.code(change.env, items[i]);
}

static int64_t keep(int64_t *to, const int64_t *items, int64_t len, Wanted wanted) {
    int64_t count = 0;
    for (int64_t i = 0; i < len; i++) {
        if (wanted.code(wanted.env, items[i])) {
            to[count] = items[i];
            count += 1;
        }
    }
    return count;
}

static int64_t fold(const int64_t *items, int64_t len, int64_t (*combine)(int64_t, int64_t)) {
    int64_t result = 0;
    for (int64_t i = 0; i < len; i++) result = combine(result, items[i]);
    return result;
}

static Node *grow(int64_t depth) {
    Node *node = malloc(sizeof(Node));
    node->kind = depth == 0 ? random_below(2) : 2 + random_below(3);
    node->value = random_below(100);
    node->left = depth == 0 ? NULL : grow(depth - 1);
    node->right = depth == 0 ? NULL : grow(depth - 1);
    return node;
}

static int64_t evaluate(const Node *node, int64_t x) {
    switch (node->kind) {
    case CONSTANT: return node->value;
    case VARIABLE: return x;
    case SUM: return evaluate(node->left, x) + evaluate(node->right, x);
    case PRODUCT: return (evaluate(node->left, x) * evaluate(node->right, x)) & 0xFFFFF;
    default: return x > node->value ? evaluate(node->left, x) : evaluate(node->right, x);
    }
}

static int64_t change_code(void *env, int64_t item) { return (item * 5 + *(int64_t *)env) & 0xFFFFF; }
static bool wanted_code(void *env, int64_t item) { return item > *(int64_t *)env * 100; }
static int64_t combine(int64_t a, int64_t b) { return (a ^ b) + 1; }

static void *capture(int64_t value) {
    int64_t *env = malloc(sizeof(int64_t));
    *env = value;
    return env;
}

int main(void) {
    int64_t *items = calloc(COUNT, sizeof(int64_t));
    int64_t *kept = calloc(COUNT, sizeof(int64_t));
    for (int64_t i = 0; i < COUNT; i++) items[i] = random_below(1000000);
    Node *tree = grow(11);
    int64_t checksum = 0;
    for (int64_t round = 0; round < ROUNDS; round++) {
        Change change = {change_code, capture(round)};
        Wanted wanted = {wanted_code, capture(round)};
        transform(items, COUNT, change);
        checksum += fold(kept, keep(kept, items, COUNT, wanted), combine);
        free(change.env);
        free(wanted.env);
        for (int64_t x = 0; x < 300; x++) checksum += evaluate(tree, (x + round) % 100);
    }
    printf("checksum %" PRId64 "\n", checksum);
}
