// load PROGRAM [ARGUMENT...] runs a Mach-O or arm64 PE executable inside this Linux process.
#include "loader.h"
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool guest_is_windows;
char **guest_argv;

void refuse(const char *format, ...) {
    va_list list;
    va_start(list, format);
    dprintf(2, "loader: ");
    vdprintf(2, format, list);
    dprintf(2, "\n");
    _exit(125);
}

File open_file(const char *path) {
    struct stat status;
    int fd = open(path, O_RDONLY);
    if (fd < 0 || fstat(fd, &status) != 0) refuse("%s: %s", path, strerror(errno));
    File file = {mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0), status.st_size};
    if (file.bytes == MAP_FAILED) refuse("%s: %s", path, strerror(errno));
    close(fd);
    return file;
}

const void *file_range(File file, uint64_t offset, uint64_t size) {
    if (offset > file.size || size > file.size - offset) refuse("the file ends before offset %#lx + %#lx", offset, size);
    return file.bytes + offset;
}

// reserve returns zeroed, writable memory wherever the kernel likes. That is never the address
// that a file prefers, so a missing fixup shows.
uint8_t *reserve(size_t size, size_t align) {
    void *start = mmap(NULL, size + align, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) refuse("cannot reserve %zu bytes: %s", size, strerror(errno));
    return (uint8_t *)(((uintptr_t)start + align - 1) & -align);
}

void protect(void *start, size_t size, int protection) {
    if ((protection & PROT_WRITE) && (protection & PROT_EXEC)) refuse("code is writable");
    if (protection & PROT_EXEC) __builtin___clear_cache(start, (char *)start + size);
    if (mprotect(start, size, protection) != 0) refuse("cannot protect memory: %s", strerror(errno));
}

void add_to_pointer(uint8_t *place, uint64_t amount) {
    uint64_t value;
    memcpy(&value, place, sizeof value);
    value += amount;
    memcpy(place, &value, sizeof value);
}

int main(int argc, char **argv) {
    if (argc < 2) refuse("usage: load PROGRAM [ARGUMENT...]");
    guest_argv = argv + 1;
    File file = open_file(argv[1]);

#ifdef __aarch64__
    guest_is_windows = memcmp(file_range(file, 0, 2), "MZ", 2) == 0;
    if (guest_is_windows) run_pe(file);
#endif
    run_macho(file);
}
