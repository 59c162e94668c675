// The test loader. "The guest" is the executable being run; a shim stands in for one of its imports.
#pragma once
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// load.c

typedef struct { const uint8_t *bytes; size_t size; } File;

extern bool guest_is_windows;
extern char **guest_argv;

_Noreturn void refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));
File open_file(const char *path);
const void *file_range(File file, uint64_t offset, uint64_t size);
uint8_t *reserve(size_t size, size_t align);
void protect(void *start, size_t size, int protection);
void add_to_pointer(uint8_t *place, uint64_t amount);

// gate.c

// A table of shims ends with a null name.
typedef struct { const char *name; void *function; } Shim;

void *find_shim(const Shim *table, const char *name);
void *gate_for(void *shim);
uint64_t call_guest(const void *function, uint64_t a, uint64_t b, uint64_t c);

// BEGIN_VARIADIC is va_start in a shim that has `fixed` parameters before its `...`, all of them
// integers or pointers, of which `last` is the last.
#ifdef __aarch64__
enum { MAX_VARIADIC = 64 };
void begin_variadic(va_list *list, int fixed, uint64_t slots[MAX_VARIADIC]);
#define BEGIN_VARIADIC(list, last, fixed) va_list list; uint64_t slots[MAX_VARIADIC]; begin_variadic(&list, fixed, slots)
#else
#define BEGIN_VARIADIC(list, last, fixed) va_list list; va_start(list, last)
#endif

// The formats, and the libraries that they bind to.

_Noreturn void run_macho(File file);
_Noreturn void run_pe(File file);

// raise_exception offers a fault to the guest's handlers, and returns if they do not end the process.
void raise_exception(uint32_t code, void *address);

extern const Shim libc_shims[], libsystem_shims[], kernel32_shims[];
