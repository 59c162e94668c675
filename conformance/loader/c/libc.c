// Standard C, for libSystem and msvcrt alike. Most functions are glibc's own; a shim is needed
// only where arguments are variadic or the library calls back. Text is not converted to CRLF,
// and `long` has 64 bits, as it does not on Windows.
#include "loader.h"
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int shim_printf(const char *format, ...) {
    BEGIN_VARIADIC(list, format, 1);
    return vprintf(format, list);
}

static int shim_fprintf(FILE *stream, const char *format, ...) {
    BEGIN_VARIADIC(list, format, 2);
    return vfprintf(stream, format, list);
}

static int shim_sprintf(char *buffer, const char *format, ...) {
    BEGIN_VARIADIC(list, format, 2);
    return vsprintf(buffer, format, list);
}

static int shim_snprintf(char *buffer, size_t size, const char *format, ...) {
    BEGIN_VARIADIC(list, format, 3);
    return vsnprintf(buffer, size, format, list);
}

static int shim_sscanf(const char *text, const char *format, ...) {
    BEGIN_VARIADIC(list, format, 2);
    return vsscanf(text, format, list);
}

static int compare_in_guest(const void *a, const void *b, void *compare) {
    return (int)call_guest(compare, (uint64_t)a, (uint64_t)b, 0);
}

static void shim_qsort(void *base, size_t count, size_t size, void *compare) {
    qsort_r(base, count, size, compare_in_guest, compare);
}

static void *shim_bsearch(const void *key, char *base, size_t count, size_t size, void *compare) {
    while (count > 0) {
        char *middle = base + count / 2 * size;
        int order = compare_in_guest(key, middle, compare);
        if (order == 0) return middle;
        if (order > 0) base = middle + size;
        count = order > 0 ? (count - 1) / 2 : count / 2;
    }
    return NULL;
}

static void exit_in_guest(int status, void *handler) { call_guest(handler, 0, 0, 0); }

static int shim_atexit(void *handler) { return on_exit(exit_in_guest, handler); }

#define SAME(name) {#name, name}
#define SAME_FLOAT(name) SAME(name), SAME(name##f)
#define SHIM(name) {#name, shim_##name}

const Shim libc_shims[] = {
    SHIM(printf), SHIM(fprintf), SHIM(sprintf), SHIM(snprintf), SHIM(sscanf),
    SHIM(qsort), SHIM(bsearch), SHIM(atexit),

    SAME(puts), SAME(putchar), SAME(getchar), SAME(fopen), SAME(fclose), SAME(fflush),
    SAME(fread), SAME(fwrite), SAME(fgets), SAME(fputs), SAME(fgetc), SAME(fputc), SAME(remove),

    SAME(malloc), SAME(calloc), SAME(realloc), SAME(free), SAME(exit), SAME(abort), SAME(getenv), SAME(time),
    SAME(abs), SAME(labs), SAME(llabs), SAME(div), SAME(lldiv), SAME(rand), SAME(srand),
    SAME(atoi), SAME(atof), SAME(strtol), SAME(strtoll), SAME(strtoul), SAME(strtod),

    SAME(memchr), SAME(memcmp), SAME(memcpy), SAME(memmove), SAME(memset),
    SAME(strcat), SAME(strchr), SAME(strcmp), SAME(strcpy), SAME(strlen), SAME(strncmp), SAME(strncpy),
    SAME(strrchr), SAME(strstr), SAME(isalpha), SAME(isdigit), SAME(isspace), SAME(tolower), SAME(toupper),

    SAME_FLOAT(sin), SAME_FLOAT(cos), SAME_FLOAT(tan), SAME_FLOAT(asin), SAME_FLOAT(acos), SAME_FLOAT(atan),
    SAME_FLOAT(atan2), SAME_FLOAT(exp), SAME_FLOAT(log), SAME_FLOAT(log10), SAME_FLOAT(pow), SAME_FLOAT(sqrt),
    SAME_FLOAT(ceil), SAME_FLOAT(floor), SAME_FLOAT(fmod), SAME_FLOAT(modf),
    SAME(fabs), SAME(frexp), SAME(ldexp), SAME(hypot), SAME(cbrt),
    {0},
};
