// Shortest paths in a random graph with a binary heap: small structs moved whole, indirect indexes.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define NODES 30000
#define DEGREE 8
#define SOURCES 40

typedef struct { int32_t to, weight; } Edge;
typedef struct { int64_t distance; int32_t node; } Entry;
typedef struct { Entry *entries; int64_t len; int64_t count; } Heap;

static uint64_t seed = 31;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static void insert(Heap *heap, Entry entry) {
    int64_t hole = heap->count;
    heap->count += 1;
    while (hole > 0 && entry.distance < heap->entries[(hole - 1) / 2].distance) {
        heap->entries[hole] = heap->entries[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    heap->entries[hole] = entry;
}

static Entry take(Heap *heap) {
    Entry least = heap->entries[0];
    heap->count -= 1;
    Entry last = heap->entries[heap->count];
    int64_t hole = 0;
    while (2 * hole + 1 < heap->count) {
        int64_t child = 2 * hole + 1;
        if (child + 1 < heap->count && heap->entries[child + 1].distance < heap->entries[child].distance) child += 1;
        if (last.distance <= heap->entries[child].distance) break;
        heap->entries[hole] = heap->entries[child];
        hole = child;
    }
    heap->entries[hole] = last;
    return least;
}

static void explore(const Edge *edges, int64_t *distances, int64_t nodes, Heap *heap, int32_t source) {
    for (int64_t i = 0; i < nodes; i++) distances[i] = INT64_MAX;
    distances[source] = 0;
    insert(heap, (Entry){0, source});
    while (heap->count > 0) {
        Entry entry = take(heap);
        if (entry.distance > distances[entry.node]) continue;
        int64_t first = (int64_t)entry.node * DEGREE;
        for (int64_t i = 0; i < DEGREE; i++) {
            const Edge *edge = &edges[first + i];
            int64_t distance = entry.distance + edge->weight;
            if (distance < distances[edge->to]) {
                distances[edge->to] = distance;
                insert(heap, (Entry){distance, edge->to});
            }
        }
    }
}

int main(void) {
    Edge *edges = calloc(NODES * DEGREE, sizeof(Edge));
    for (int64_t i = 0; i < NODES * DEGREE; i++) {
        edges[i].to = random_below(NODES);
        edges[i].weight = 1 + random_below(1000);
    }
    int64_t *distances = calloc(NODES, sizeof(int64_t));
    Heap heap = {calloc(NODES * DEGREE, sizeof(Entry)), NODES * DEGREE, 0};
    int64_t total = 0;
    for (int64_t source = 0; source < SOURCES; source++) {
        explore(edges, distances, NODES, &heap, source);
        for (int64_t i = 0; i < NODES; i++) {
            if (distances[i] != INT64_MAX) total += distances[i];
        }
    }
    printf("total %" PRId64 "\n", total);
}
