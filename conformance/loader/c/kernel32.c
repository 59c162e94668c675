// The part of kernel32 that the runtime uses, over POSIX. No handle is a console.
#include "loader.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

// Errors

enum {
    ERROR_FILE_NOT_FOUND = 2, ERROR_PATH_NOT_FOUND = 3, ERROR_ACCESS_DENIED = 5, ERROR_INVALID_HANDLE = 6,
    ERROR_NOT_ENOUGH_MEMORY = 8, ERROR_NO_MORE_FILES = 18, ERROR_GEN_FAILURE = 31, ERROR_FILE_EXISTS = 80,
    ERROR_BROKEN_PIPE = 109, ERROR_DISK_FULL = 112, ERROR_DIR_NOT_EMPTY = 145, ERROR_ALREADY_EXISTS = 183,
};

static uint32_t last_error;

static uint32_t GetLastError(void) { return last_error; }

static int fail(uint32_t error) {
    last_error = error;
    return false;
}

// succeeded turns a system call's result into a BOOL.
static int succeeded(long result) {
    if (result != -1) return true;
    switch (errno) {
    case ENOENT: return fail(ERROR_FILE_NOT_FOUND);
    case ENOTDIR: return fail(ERROR_PATH_NOT_FOUND);
    case EACCES: case EPERM: case EISDIR: return fail(ERROR_ACCESS_DENIED);
    case EBADF: return fail(ERROR_INVALID_HANDLE);
    case ENOMEM: return fail(ERROR_NOT_ENOUGH_MEMORY);
    case EPIPE: return fail(ERROR_BROKEN_PIPE);
    case ENOSPC: return fail(ERROR_DISK_FULL);
    case ENOTEMPTY: return fail(ERROR_DIR_NOT_EMPTY);
    case EEXIST: return fail(ERROR_ALREADY_EXISTS);
    default: return fail(ERROR_GEN_FAILURE);
    }
}

// Text

// widen writes UTF-8 text as UTF-16, and returns the place of the NUL that ends it.
static uint16_t *widen(uint16_t *out, const char *text) {
    for (const uint8_t *p = (const uint8_t *)text; *p;) {
        uint32_t c = *p++;
        int more = c >= 0xf0 ? 3 : c >= 0xe0 ? 2 : c >= 0xc0 ? 1 : 0;
        if (more) c &= 0x3f >> more;
        for (; more > 0 && (*p & 0xc0) == 0x80; more--) c = c << 6 | (*p++ & 0x3f);
        if (c >= 0x10000) *out++ = 0xd7c0 + (c >> 10), c = 0xdc00 | (c & 0x3ff);
        *out++ = c;
    }
    *out = 0;
    return out;
}

typedef struct { char text[PATH_MAX]; } Path;

// narrow returns a Windows path as a Linux one.
static Path narrow(const uint16_t *wide) {
    Path path;
    char *out = path.text;
    for (; *wide; wide++) {
        if (out + 5 > path.text + PATH_MAX) refuse("a path is too long");
        uint32_t c = *wide == '\\' ? '/' : *wide;
        if (c >> 10 == 0x36 && wide[1] >> 10 == 0x37) c = (c - 0xd7c0) << 10 | (*++wide & 0x3ff);
        int more = c >= 0x10000 ? 3 : c >= 0x800 ? 2 : c >= 0x80 ? 1 : 0;
        *out++ = more ? 0xff80 >> more | c >> 6 * more : c;
        while (more--) *out++ = 0x80 | (c >> 6 * more & 0x3f);
    }
    *out = 0;
    return path;
}

// The process

static size_t total_length(char **list) {
    size_t length = 0;
    for (; *list; list++) length += strlen(*list) + 1;
    return length;
}

// Every argument is quoted. Backslashes are doubled where a quote follows them.
static uint16_t *GetCommandLineW(void) {
    size_t room = 3 * total_length(guest_argv);
    char *line = malloc(room), *out = line;
    for (char **argument = guest_argv; *argument; argument++) {
        *out++ = '"';
        for (const char *p = *argument; *p; p++) {
            char after_backslashes = p[strspn(p, "\\")];
            if (after_backslashes == '"' || after_backslashes == 0) *out++ = '\\';
            *out++ = *p;
        }
        *out++ = '"';
        *out++ = argument[1] ? ' ' : 0;
    }
    uint16_t *wide = calloc(room, 2);
    widen(wide, line);
    free(line);
    return wide;
}

static uint16_t *GetEnvironmentStringsW(void) {
    uint16_t *block = calloc(total_length(environ) + 2, 2), *out = block;
    for (char **entry = environ; *entry; entry++) out = widen(out, *entry) + 1;
    return block;
}

static uint32_t GetCurrentDirectoryW(uint32_t room, uint16_t *out) {
    char path[PATH_MAX];
    uint16_t wide[PATH_MAX];
    if (!getcwd(path, sizeof path)) return succeeded(-1);
    uint32_t length = widen(wide, path) - wide;
    if (length >= room) return length + 1;
    memcpy(out, wide, 2 * (length + 1));
    return length;
}

// Exceptions, which pe.c raises

static void *exception_handler, *exception_filter;

static void *SetUnhandledExceptionFilter(void *filter) {
    void *previous = exception_filter;
    exception_filter = filter;
    return previous;
}

static void *AddVectoredExceptionHandler(uint32_t first, void *handler) { return exception_handler = handler; }

// The guest runs on the loader's signal stack here, and gets no context to resume.
void raise_exception(uint32_t code, void *address) {
    struct { uint32_t code, flags; void *nested, *instruction; uint32_t count; void *parameters[15]; } record = {
        .code = code, .count = 2, .parameters = {NULL, address},
    };
    void *pointers[] = {&record, NULL};
    if (exception_handler) call_guest(exception_handler, (uint64_t)pointers, 0, 0);
    if (exception_filter) call_guest(exception_filter, (uint64_t)pointers, 0, 0);
}

// Memory

enum { MEM_COMMIT = 0x1000, MEM_RESERVE = 0x2000, MEM_RELEASE = 0x8000, PAGE_READWRITE = 4, GRANULE = 64 << 10 };

// A block is aligned to a granule, and this record lies just before it.
typedef struct { void *start; size_t size; } Mapping;

static void *VirtualAlloc(void *address, size_t size, uint32_t kind, uint32_t protection) {
    if (address || !(kind & MEM_COMMIT) || (kind & ~(MEM_COMMIT | MEM_RESERVE)) || protection != PAGE_READWRITE)
        refuse("VirtualAlloc has a shim only for fresh, committed, writable memory");
    if (size > SIZE_MAX - GRANULE) return fail(ERROR_NOT_ENOUGH_MEMORY), NULL;
    void *start = mmap(NULL, size + GRANULE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!succeeded((long)start)) return NULL;
    Mapping *block = (Mapping *)(((uintptr_t)start + GRANULE) & -GRANULE);
    block[-1] = (Mapping){start, size + GRANULE};
    return block;
}

static int VirtualFree(Mapping *block, size_t size, uint32_t kind) {
    if (size != 0 || kind != MEM_RELEASE || (uintptr_t)block % GRANULE != 0) refuse("VirtualFree has a shim only for releasing a whole block");
    return succeeded(munmap(block[-1].start, block[-1].size));
}

// Time

typedef struct { uint32_t low, high; } FileTime;

// A FileTime counts tenths of a microsecond from the year 1601.
static FileTime file_time(struct timespec t) {
    uint64_t ticks = (t.tv_sec + 11644473600) * 10000000 + t.tv_nsec / 100;
    return (FileTime){ticks, ticks >> 32};
}

static void GetSystemTimeAsFileTime(FileTime *out) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *out = file_time(now);
}

static int QueryPerformanceFrequency(int64_t *out) {
    *out = 10000000;
    return true;
}

static int QueryPerformanceCounter(int64_t *out) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    *out = now.tv_sec * 10000000 + now.tv_nsec / 100;
    return true;
}

static void Sleep(uint32_t milliseconds) { nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000}, NULL); }

// Files

typedef intptr_t Handle;
enum { INVALID_HANDLE = -1, FIRST_HANDLE = 0x100 };

static Handle handle_of(int fd) { return FIRST_HANDLE + 4 * fd; }
static int fd_of(Handle handle) { return handle >= FIRST_HANDLE && handle < INT_MAX ? (handle - FIRST_HANDLE) / 4 : -1; }

static Handle GetStdHandle(int32_t which) { return which <= -10 && which >= -12 ? handle_of(-10 - which) : INVALID_HANDLE; }
static int not_a_console(void) { return fail(ERROR_INVALID_HANDLE); }
static int CloseHandle(Handle handle) { return succeeded(close(fd_of(handle))); }

static Handle CreateFileW(const uint16_t *name, uint32_t access, uint32_t sharing, void *security, uint32_t disposition) {
    enum { READ = 0x80000001, WRITE = 0x40000002, APPEND = 0x4 }; // the generic right and the one for files
    static const int creation[] = {[1] = O_CREAT | O_EXCL, O_CREAT | O_TRUNC, 0, O_CREAT, O_TRUNC};
    if (disposition < 1 || disposition > 5) refuse("CreateFileW was given disposition %u", disposition);
    int flags = !(access & (WRITE | APPEND)) ? O_RDONLY : access & READ ? O_RDWR : O_WRONLY;
    if ((access & (WRITE | APPEND)) == APPEND) flags |= O_APPEND;
    int fd = open(narrow(name).text, flags | creation[disposition], 0666);
    if (!succeeded(fd)) {
        if (last_error == ERROR_ALREADY_EXISTS) fail(ERROR_FILE_EXISTS);
        return INVALID_HANDLE;
    }
    struct stat s;
    if (fstat(fd, &s) == 0 && S_ISDIR(s.st_mode)) {
        close(fd);
        fail(ERROR_ACCESS_DENIED);
        return INVALID_HANDLE;
    }
    return handle_of(fd);
}

static int ReadFile(Handle handle, void *buffer, uint32_t size, uint32_t *done) {
    ssize_t count = read(fd_of(handle), buffer, size);
    *done = count < 0 ? 0 : count;
    struct stat s;
    // The end of a pipe is an error on Windows.
    if (count == 0 && size > 0 && fstat(fd_of(handle), &s) == 0 && S_ISFIFO(s.st_mode)) return fail(ERROR_BROKEN_PIPE);
    return succeeded(count);
}

static int WriteFile(Handle handle, const void *buffer, uint32_t size, uint32_t *done) {
    ssize_t count = write(fd_of(handle), buffer, size);
    *done = count < 0 ? 0 : count;
    return succeeded(count);
}

static int SetFilePointerEx(Handle handle, int64_t distance, int64_t *position, uint32_t origin) {
    off_t result = lseek(fd_of(handle), distance, origin);
    if (position && result != -1) *position = result;
    return succeeded(result);
}

static int DeleteFileW(const uint16_t *name) { return succeeded(unlink(narrow(name).text)); }
static int CreateDirectoryW(const uint16_t *name) { return succeeded(mkdir(narrow(name).text, 0777)); }
static int RemoveDirectoryW(const uint16_t *name) { return succeeded(rmdir(narrow(name).text)); }

static int MoveFileExW(const uint16_t *from, const uint16_t *to, uint32_t flags) {
    enum { REPLACE_EXISTING = 1 };
    if (!(flags & REPLACE_EXISTING) && access(narrow(to).text, F_OK) == 0) return fail(ERROR_ALREADY_EXISTS);
    return succeeded(rename(narrow(from).text, narrow(to).text));
}

typedef struct { uint32_t attributes; FileTime created, accessed, written; uint32_t size_high, size_low; } FileData;

static int describe(int folder, const char *path, FileData *out) {
    enum { DIRECTORY = 0x10, ARCHIVE = 0x20 };
    struct stat s;
    if (!succeeded(fstatat(folder, path, &s, 0))) return false;
    uint64_t size = S_ISDIR(s.st_mode) ? 0 : s.st_size;
    *out = (FileData){S_ISDIR(s.st_mode) ? DIRECTORY : ARCHIVE, file_time(s.st_ctim), file_time(s.st_atim), file_time(s.st_mtim), size >> 32, size};
    return true;
}

static int GetFileAttributesExW(const uint16_t *name, int level, FileData *out) { return describe(AT_FDCWD, narrow(name).text, out); }

typedef struct { FileData data; uint32_t reserved[2]; uint16_t name[260], short_name[14]; } FindData;
_Static_assert(sizeof(FindData) == 592, "WIN32_FIND_DATAW");

static int FindNextFileW(DIR *folder, FindData *out) {
    struct dirent *entry = readdir(folder);
    if (!entry) return fail(ERROR_NO_MORE_FILES);
    *out = (FindData){0};
    describe(dirfd(folder), entry->d_name, &out->data);
    widen(out->name, entry->d_name);
    return true;
}

static Handle FindFirstFileW(const uint16_t *pattern, FindData *out) {
    Path path = narrow(pattern);
    char *last = strrchr(path.text, '/');
    last = last ? last + 1 : path.text;
    if (strcmp(last, "*") != 0) refuse("FindFirstFileW has a shim only for listing a whole folder");
    *last = '.';
    DIR *folder = opendir(path.text);
    if (!folder) {
        fail(errno == EACCES ? ERROR_ACCESS_DENIED : ERROR_PATH_NOT_FOUND);
        return INVALID_HANDLE;
    }
    FindNextFileW(folder, out); // there is always "."
    return (Handle)folder;
}

static int FindClose(DIR *folder) { return succeeded(closedir(folder)); }

#define SHIM(name) {#name, name}

const Shim kernel32_shims[] = {
    {"ExitProcess", _exit}, {"GetCurrentProcessId", getpid},
    {"GetConsoleMode", not_a_console}, {"ReadConsoleW", not_a_console}, {"WriteConsoleW", not_a_console},
    SHIM(GetLastError), SHIM(GetCommandLineW), SHIM(GetEnvironmentStringsW), SHIM(GetCurrentDirectoryW),
    SHIM(SetUnhandledExceptionFilter), SHIM(AddVectoredExceptionHandler),
    SHIM(VirtualAlloc), SHIM(VirtualFree),
    SHIM(GetSystemTimeAsFileTime), SHIM(QueryPerformanceFrequency), SHIM(QueryPerformanceCounter), SHIM(Sleep),
    SHIM(GetStdHandle), SHIM(CloseHandle), SHIM(CreateFileW), SHIM(ReadFile), SHIM(WriteFile), SHIM(SetFilePointerEx),
    SHIM(DeleteFileW), SHIM(CreateDirectoryW), SHIM(RemoveDirectoryW), SHIM(MoveFileExW), SHIM(GetFileAttributesExW),
    SHIM(FindFirstFileW), SHIM(FindNextFileW), SHIM(FindClose),
    {0},
};
