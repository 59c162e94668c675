// Fast Fourier transforms on a struct of two doubles, whose halves a compiler may pair in a vector.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SIZE 4096
#define ROUNDS 6000

typedef struct {
    double re, im;
} Complex;

static Complex add(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static Complex subtract(Complex a, Complex b) { return (Complex){a.re - b.re, a.im - b.im}; }
static Complex multiply(Complex a, Complex b) { return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }

// The powers of a root of unity, which halving the angle of a quarter turn finds with square roots alone.
static Complex *roots_of_unity(int64_t n) {
    Complex root = {0.0, 1.0};
    for (int64_t parts = 4; parts < n; parts *= 2) {
        double cosine = sqrt((1.0 + root.re) / 2.0);
        root = (Complex){cosine, root.im / (2.0 * cosine)};
    }
    Complex *roots = calloc(n / 2, sizeof(Complex));
    roots[0] = (Complex){1.0, 0.0};
    for (int64_t i = 1; i < n / 2; i++) {
        roots[i] = multiply(roots[i - 1], root);
    }
    return roots;
}

// Takes its input in bit-reversed order.
static void transform(Complex *values, int64_t len, const Complex *roots, int64_t root_count) {
    for (int64_t half = 1; half < len; half *= 2) {
        int64_t stride = root_count / half;
        for (int64_t start = 0; start < len; start += 2 * half) {
            for (int64_t j = 0; j < half; j++) {
                Complex even = values[start + j];
                Complex odd = multiply(values[start + j + half], roots[j * stride]);
                values[start + j] = add(even, odd);
                values[start + j + half] = subtract(even, odd);
            }
        }
    }
}

int main(void) {
    Complex *roots = roots_of_unity(SIZE);
    Complex *values = calloc(SIZE, sizeof(Complex));
    double power = 0.0;
    for (int64_t round = 0; round < ROUNDS; round++) {
        for (int64_t i = 0; i < SIZE; i++) {
            values[i] = (Complex){(double)((i * i + round) & 15), 0.0};
        }
        transform(values, SIZE, roots, SIZE / 2);
        Complex sample = values[round % SIZE];
        power += sqrt(sample.re * sample.re + sample.im * sample.im);
    }
    printf("power %.6f\n", power);
}
