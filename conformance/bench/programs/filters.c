// Image filters on bytes: a blur, edge strength with clamping, a blend and a histogram.
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 801
#define HEIGHT 600
#define ROUNDS 90

typedef struct {
    uint8_t *pixels;
    int64_t len;
    int64_t width, height;
} Image;

static uint64_t seed = 41;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static int32_t min(int32_t a, int32_t b) { return b < a ? b : a; }

static int32_t pixel(Image image, int64_t x, int64_t y) { return image.pixels[y * image.width + x]; }

static void blur(Image to, Image from) {
    for (int64_t y = 1; y < from.height - 1; y++) {
        for (int64_t x = 1; x < from.width - 1; x++) {
            int32_t sum = 0;
            for (int64_t dy = -1; dy < 2; dy++) {
                sum += pixel(from, x - 1, y + dy) + 2 * pixel(from, x, y + dy) + pixel(from, x + 1, y + dy);
            }
            to.pixels[y * to.width + x] = sum * 21 >> 8;
        }
    }
}

static void edges(Image to, Image from) {
    for (int64_t y = 1; y < from.height - 1; y++) {
        for (int64_t x = 1; x < from.width - 1; x++) {
            int32_t across = pixel(from, x + 1, y) - pixel(from, x - 1, y);
            int32_t down = pixel(from, x, y + 1) - pixel(from, x, y - 1);
            to.pixels[y * to.width + x] = min(4 * (abs(across) + abs(down)), 255);
        }
    }
}

static void blend(uint8_t *to, int64_t len, const uint8_t *from, uint16_t share) {
    for (int64_t i = 0; i < len; i++) {
        to[i] = (uint16_t)(to[i] * (uint16_t)(256 - share) + from[i] * share) >> 8;
    }
}

static int64_t commonest(const uint8_t *pixels, int64_t len) {
    int32_t counts[256] = {0};
    for (int64_t i = 0; i < len; i++) counts[pixels[i]] += 1;
    int64_t best = 0;
    for (int64_t value = 0; value < 256; value++) {
        if (counts[value] > counts[best]) best = value;
    }
    return best;
}

int main(void) {
    int64_t size = WIDTH + (int64_t)random_below(2);
    Image image = {calloc(size * HEIGHT, 1), size * HEIGHT, size, HEIGHT};
    Image soft = {calloc(size * HEIGHT, 1), size * HEIGHT, size, HEIGHT};
    Image sharp = {calloc(size * HEIGHT, 1), size * HEIGHT, size, HEIGHT};
    for (int64_t i = 0; i < image.len; i++) image.pixels[i] = random_below(256);
    int64_t checksum = 0;
    for (int64_t round = 0; round < ROUNDS; round++) {
        blur(soft, image);
        edges(sharp, soft);
        blend(image.pixels, image.len, sharp.pixels, 60 + round);
        checksum = checksum * 3 % 1000003 + commonest(image.pixels, image.len) + image.pixels[round * 4001];
    }
    printf("checksum %" PRId64 "\n", checksum);
}
