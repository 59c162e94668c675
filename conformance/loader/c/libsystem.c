// The POSIX part of libSystem. Its flags, error numbers and structures are Darwin's, not Linux's.
#include "loader.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static int darwin_errno;

static int *shim___error(void) { return &darwin_errno; }

// checked passes on a system call's result, and translates its error if it failed.
static long checked(long result) {
    if (result != -1) return result;
    switch (errno) {
    case EDEADLK: darwin_errno = 11; break;
    case EAGAIN: darwin_errno = 35; break;
    case ELOOP: darwin_errno = 62; break;
    case ENAMETOOLONG: darwin_errno = 63; break;
    case ENOTEMPTY: darwin_errno = 66; break;
    default: darwin_errno = errno <= ERANGE ? errno : EIO; // the oldest numbers agree
    }
    return result;
}

// A table of flags ends with zeros.
typedef struct { int darwin, host; } Flag;

static int translate(const char *function, int flags, const Flag *table) {
    int result = 0;
    for (; table->darwin; table++) {
        if (flags & table->darwin) result |= table->host;
        flags &= ~table->darwin;
    }
    if (flags) refuse("%s was given unknown flags %#x", function, flags);
    return result;
}

static int shim_open(const char *path, int flags, ...) {
    static const Flag table[] = {
        {0x1, O_WRONLY}, {0x2, O_RDWR}, {0x4, O_NONBLOCK}, {0x8, O_APPEND}, {0x200, O_CREAT}, {0x400, O_TRUNC},
        {0x800, O_EXCL}, {0x100000, O_DIRECTORY}, {0x1000000, O_CLOEXEC}, {0},
    };
    BEGIN_VARIADIC(list, flags, 2);
    flags = translate("open", flags, table);
    int mode = flags & O_CREAT ? va_arg(list, int) : 0;
    if (mode & ~07777) refuse("open was given mode %#o; is it declared variadic?", mode);
    return checked(open(path, flags, mode));
}

static void *shim_mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset) {
    static const Flag table[] = {{0x1, MAP_SHARED}, {0x2, MAP_PRIVATE}, {0x10, MAP_FIXED}, {0x40, MAP_NORESERVE}, {0x1000, MAP_ANONYMOUS}, {0}};
    return (void *)checked((long)mmap(address, size, protection, translate("mmap", flags, table), fd, offset));
}

static int shim_clock_gettime(int clock, struct timespec *time) {
    enum { REALTIME = 0, MONOTONIC_RAW = 4, MONOTONIC = 6, UPTIME_RAW = 8 };
    if (clock != REALTIME && clock != MONOTONIC_RAW && clock != MONOTONIC && clock != UPTIME_RAW)
        refuse("clock_gettime was given unknown clock %d", clock);
    return checked(clock_gettime(clock == REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC, time));
}

typedef struct {
    int32_t device;
    uint16_t mode, links;
    uint64_t inode;
    uint32_t user, group, special_device;
    struct timespec accessed, modified, changed, born;
    int64_t size, blocks;
    int32_t block_size, flags, generation, spare[5];
} DarwinStat;
_Static_assert(sizeof(DarwinStat) == 144, "struct stat with 64-bit inodes");

static int shim_stat(const char *path, DarwinStat *out) {
    struct stat s;
    if (checked(stat(path, &s)) != 0) return -1;
    *out = (DarwinStat){
        s.st_dev, s.st_mode, s.st_nlink, s.st_ino, s.st_uid, s.st_gid, s.st_rdev,
        s.st_atim, s.st_mtim, s.st_ctim, s.st_ctim, s.st_size, s.st_blocks, s.st_blksize,
    };
    return 0;
}

typedef struct { uint64_t inode, position; uint16_t size, name_length; uint8_t type; char name[1024]; } DarwinEntry;

static DarwinEntry *shim_readdir(DIR *folder) {
    static DarwinEntry out;
    struct dirent *entry = readdir(folder);
    if (!entry) return NULL;
    out = (DarwinEntry){entry->d_ino, 0, sizeof out, strlen(entry->d_name), entry->d_type};
    strcpy(out.name, entry->d_name);
    return &out;
}

static void *checked_pointer(void *result) {
    if (!result) checked(-1);
    return result;
}

static DIR *shim_opendir(const char *path) { return checked_pointer(opendir(path)); }
static char *shim_getcwd(char *buffer, size_t size) { return checked_pointer(getcwd(buffer, size)); }
static ssize_t shim_read(int fd, void *buffer, size_t size) { return checked(read(fd, buffer, size)); }
static ssize_t shim_write(int fd, const void *buffer, size_t size) { return checked(write(fd, buffer, size)); }
static off_t shim_lseek(int fd, off_t offset, int whence) { return checked(lseek(fd, offset, whence)); }
static int shim_close(int fd) { return checked(close(fd)); }
static int shim_munmap(void *address, size_t size) { return checked(munmap(address, size)); }
static int shim_mkdir(const char *path, uint16_t mode) { return checked(mkdir(path, mode)); }
static int shim_rmdir(const char *path) { return checked(rmdir(path)); }
static int shim_unlink(const char *path) { return checked(unlink(path)); }
static int shim_rename(const char *from, const char *to) { return checked(rename(from, to)); }
static int shim_nanosleep(const struct timespec *time, struct timespec *left) { return checked(nanosleep(time, left)); }

typedef struct { void *start; size_t size; int flags; } DarwinStack;
typedef struct { void *handler; uint32_t mask; int flags; } DarwinAction;
typedef struct { int number, error, code, process, user, status; void *address; uint64_t rest[9]; } DarwinSignalInfo;
_Static_assert(sizeof(DarwinSignalInfo) == 104, "siginfo_t");

enum { DARWIN_SIGBUS = 10, DARWIN_SIGSEGV = 11 };

static void *fault_handlers[DARWIN_SIGSEGV + 1];

static void deliver_fault(int number, siginfo_t *fault, void *context) {
    DarwinSignalInfo info = {.number = number == SIGBUS ? DARWIN_SIGBUS : DARWIN_SIGSEGV, .address = fault->si_addr};
    call_guest(fault_handlers[info.number], info.number, (uint64_t)&info, 0);
}

static int shim_sigaction(int number, const DarwinAction *action, DarwinAction *old) {
    static const Flag table[] = {{0x1, SA_ONSTACK}, {0x40, SA_SIGINFO}, {0}};
    int flags = translate("sigaction", action->flags, table);
    if ((number != DARWIN_SIGBUS && number != DARWIN_SIGSEGV) || !(flags & SA_SIGINFO) || old)
        refuse("sigaction has a shim only for handling memory faults");
    fault_handlers[number] = action->handler;
    struct sigaction host = {.sa_sigaction = deliver_fault, .sa_flags = flags};
    return checked(sigaction(number == DARWIN_SIGBUS ? SIGBUS : SIGSEGV, &host, NULL));
}

static int shim_sigaltstack(const DarwinStack *stack, DarwinStack *old) {
    if (stack->size < 32768 || stack->flags || old) refuse("sigaltstack has a shim only for setting a stack of 32 KiB or more");
    return checked(sigaltstack(&(stack_t){.ss_sp = stack->start, .ss_size = stack->size}, NULL));
}

static int shim_getrlimit(int resource, struct rlimit *limits) {
    if (resource != 3) refuse("getrlimit has a shim only for the stack");
    return checked(getrlimit(RLIMIT_STACK, limits));
}

#define SAME(name) {#name, name}
#define SHIM(name) {#name, shim_##name}

// On x64 the plain names take structures with 32-bit inodes, which have no shim.
#ifdef __x86_64__
#define SHIM_INODE64(name) {#name "$INODE64", shim_##name}
#else
#define SHIM_INODE64(name) SHIM(name)
#endif

const Shim libsystem_shims[] = {
    SHIM(__error), SHIM(open), SHIM(close), SHIM(read), SHIM(write), SHIM(lseek), SHIM(mmap), SHIM(munmap),
    SHIM(clock_gettime), SHIM(nanosleep), SHIM(getcwd), SHIM(mkdir), SHIM(rmdir), SHIM(unlink), SHIM(rename),
    SHIM(sigaction), SHIM(sigaltstack), SHIM(getrlimit),
    SHIM_INODE64(stat), SHIM_INODE64(opendir), SHIM_INODE64(readdir),
    SAME(closedir), SAME(isatty), SAME(getentropy), SAME(getpid), SAME(_exit),
    {0},
};
