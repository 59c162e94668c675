// Rays that bounce among spheres: small structs of floats passed and returned, optionals.
#include <math.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define SPHERES 40
#define SIDE 900
#define BOUNCES 4

typedef struct { float x, y, z; } V3;
typedef struct { V3 origin, direction; } Ray;
typedef struct { V3 centre; float radius; } Sphere;
typedef struct { float value; bool present; } Distance;

static uint64_t seed = 43;

static uint32_t random_below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % limit;
}

static V3 plus(V3 a, V3 b) { return (V3){a.x + b.x, a.y + b.y, a.z + b.z}; }
static V3 minus(V3 a, V3 b) { return (V3){a.x - b.x, a.y - b.y, a.z - b.z}; }
static V3 scaled(V3 a, float factor) { return (V3){a.x * factor, a.y * factor, a.z * factor}; }
static float dot(V3 a, V3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static V3 unit(V3 a) { return scaled(a, 1.0f / sqrtf(dot(a, a))); }

static Distance meet(Ray ray, Sphere sphere) {
    V3 offset = minus(sphere.centre, ray.origin);
    float along = dot(offset, ray.direction);
    float inside = sphere.radius * sphere.radius - dot(offset, offset) + along * along;
    if (inside < 0.0f) return (Distance){0};
    float distance = along - sqrtf(inside);
    if (distance < 0.01f) return (Distance){0};
    return (Distance){distance, true};
}

static float shade(Ray ray, const Sphere *spheres, int64_t count, int64_t bounces) {
    float nearest = 1000000.0f;
    int64_t hit = -1;
    for (int64_t i = 0; i < count; i++) {
        Distance distance = meet(ray, spheres[i]);
        if (distance.present) {
            if (distance.value < nearest) {
                nearest = distance.value;
                hit = i;
            }
        }
    }
    if (hit < 0 || bounces == 0) return 0.5f + 0.5f * ray.direction.y;
    V3 point = plus(ray.origin, scaled(ray.direction, nearest));
    V3 normal = unit(minus(point, spheres[hit].centre));
    V3 mirrored = minus(ray.direction, scaled(normal, 2.0f * dot(ray.direction, normal)));
    return 0.75f * shade((Ray){point, mirrored}, spheres, count, bounces - 1);
}

int main(void) {
    Sphere *spheres = calloc(SPHERES, sizeof(Sphere));
    for (int64_t i = 0; i < SPHERES; i++) {
        spheres[i].centre.x = (float)random_below(200) / 10.0f - 10.0f;
        spheres[i].centre.y = (float)random_below(200) / 10.0f - 10.0f;
        spheres[i].centre.z = (float)random_below(100) / 10.0f + 15.0f;
        spheres[i].radius = (float)random_below(20) / 10.0f + 1.0f;
    }
    double light = 0.0;
    for (int64_t row = 0; row < SIDE; row++) {
        for (int64_t column = 0; column < SIDE; column++) {
            V3 direction = unit((V3){(float)column / SIDE - 0.5f, (float)row / SIDE - 0.5f, 1.0f});
            light += shade((Ray){{0, 0, 0}, direction}, spheres, SPHERES, BOUNCES);
        }
    }
    printf("light %.4f\n", light);
}
