// Layers of a neural network, of a fixed size. Each output is a sum that must keep its order.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define BATCH 64
#define WIDTH 160
#define LAYERS 400

static uint64_t seed = 11;

// Uniform in [-1, 1).
static float random_unit(void) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (float)(seed >> 48) / 32768.0f - 1.0f;
}

static float *random_matrix(int64_t count, float scale) {
    float *matrix = calloc(count, sizeof(float));
    for (int64_t i = 0; i < count; i++) {
        matrix[i] = random_unit() * scale;
    }
    return matrix;
}

static void apply_layer(float *outputs, const float *inputs, const float *weights) {
    for (int64_t row = 0; row < BATCH; row++) {
        for (int64_t column = 0; column < WIDTH; column++) {
            float sum = 0.0f;
            for (int64_t k = 0; k < WIDTH; k++) {
                sum += inputs[row * WIDTH + k] * weights[k * WIDTH + column];
            }
            outputs[row * WIDTH + column] = sum / (1.0f + fabsf(sum));
        }
    }
}

int main(void) {
    float *weights = random_matrix(WIDTH * WIDTH, 0.25f);
    float *inputs = random_matrix(BATCH * WIDTH, 1.0f);
    float *outputs = calloc(BATCH * WIDTH, sizeof(float));
    for (int64_t layer = 0; layer < LAYERS; layer++) {
        apply_layer(outputs, inputs, weights);
        float *last = inputs;
        inputs = outputs;
        outputs = last;
    }
    double total = 0.0;
    for (int64_t i = 0; i < BATCH * WIDTH; i++) {
        total += fabsf(inputs[i]);
    }
    printf("activity %.6f\n", total);
}
