// Loads an arm64 PE executable as Windows does, and runs it on a stack that grows as a Windows
// stack does, so that a missing stack probe is caught.
#include "loader.h"
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

enum { PAGE = 4 << 10, GUARD = 2 * PAGE, MACHINE_ARM64 = 0xaa64, DYNAMIC_BASE = 0x40, NX_COMPAT = 0x100 };
enum { EXPORTS = 0, IMPORTS = 1, BASE_RELOCATIONS = 5 };

typedef struct { uint32_t address, size; } Directory;
typedef struct {
    char signature[4];
    uint16_t machine, section_count;
    uint32_t time, symbols, symbol_count;
    uint16_t optional_size, flags;
    uint16_t magic, linker_version;
    uint32_t code_size, data_size, zeroed_size, entry, code_base;
    uint64_t image_base;
    uint32_t section_align, file_align;
    uint16_t versions[8];
    uint32_t image_size, headers_size, checksum;
    uint16_t subsystem, dll_flags;
    uint64_t stack_reserve, stack_commit, heap_reserve, heap_commit;
    uint32_t loader_flags, directory_count;
    Directory directories[16];
} Header;
_Static_assert(sizeof(Header) == 264, "IMAGE_NT_HEADERS64");
typedef struct { char name[8]; uint32_t memory_size, address, file_size, offset, unused[3], flags; } Section;
typedef struct { uint32_t lookups, time, forwarder, name, slots; } ImportDescriptor;
typedef struct { uint32_t unused[5], address_count, name_count, addresses, names, ordinals; } Exports;

// Module is an executable or a DLL in memory.
typedef struct { const Header *header; const Section *sections; File image; } Module;

static const Header *header;
static File image;

static void *at(uint64_t address, uint64_t size) { return (void *)file_range(image, address, size); }

static Module map_module(File file) {
    uint32_t offset = *(const uint32_t *)file_range(file, 0x3c, 4);
    const Header *h = file_range(file, offset, sizeof *h);
    if (memcmp(h->signature, "PE\0", 4) != 0 || h->machine != MACHINE_ARM64 || h->magic != 0x20b)
        refuse("not an executable for this loader's machine");
    if (~h->dll_flags & (DYNAMIC_BASE | NX_COMPAT)) refuse("arm64 Windows needs DYNAMIC_BASE and NX_COMPAT");
    const Section *sections = file_range(file, offset + offsetof(Header, magic) + h->optional_size, h->section_count * sizeof *sections);

    Module m = {h, sections, {reserve(h->image_size, 64 << 10), h->image_size}};
    uint32_t next = PAGE;
    for (const Section *s = sections; s < sections + h->section_count; s++) {
        if (s->address != next || (s->offset | s->file_size) % h->file_align != 0) refuse("section %.8s is out of place", s->name);
        uint32_t size = s->file_size < s->memory_size ? s->file_size : s->memory_size;
        memcpy((void *)file_range(m.image, s->address, size), file_range(file, s->offset, s->file_size), size);
        next += (s->memory_size + PAGE - 1) & -PAGE;
    }
    if (next != h->image_size) refuse("the sections do not add up to the size of the image");
    return m;
}

static void protect_module(Module m) {
    for (const Section *s = m.sections; s < m.sections + m.header->section_count; s++) {
        int protection = (s->flags >> 29 & 1 ? PROT_EXEC : 0) | (s->flags >> 30 & 1 ? PROT_READ : 0) | (s->flags >> 31 ? PROT_WRITE : 0);
        protect((void *)file_range(m.image, s->address, s->memory_size), s->memory_size, protection);
    }
}

// load_exports maps a test's own DLL, which needs no relocation and no other DLL.
static const Shim *load_exports(const char *path) {
    Module dll = map_module(open_file(path));
    protect_module(dll);
    const Exports *e = file_range(dll.image, dll.header->directories[EXPORTS].address, sizeof *e);
    const uint32_t *addresses = file_range(dll.image, e->addresses, 4 * e->address_count);
    const uint32_t *names = file_range(dll.image, e->names, 4 * e->name_count);
    const uint16_t *ordinals = file_range(dll.image, e->ordinals, 2 * e->name_count);
    Shim *table = calloc(e->name_count + 1, sizeof *table);
    for (uint32_t i = 0; i < e->name_count; i++)
        table[i] = (Shim){file_range(dll.image, names[i], 1), (void *)file_range(dll.image, addresses[ordinals[i]], 1)};
    return table;
}

static void relocate(Directory table) {
    enum { PADDING = 0, DIR64 = 10 };
    if (table.address != 0 && table.size == 0) refuse("the base relocations have an address but no size");
    for (uint32_t done = 0; done < table.size;) {
        const Directory *block = at(table.address + done, sizeof *block);
        if (block->size < sizeof *block || block->size % 4 != 0) refuse("a block of relocations has size %u", block->size);
        const uint16_t *entries = at(table.address + done, block->size);
        for (uint32_t i = sizeof *block / 2; i < block->size / 2; i++) {
            int kind = entries[i] >> 12;
            if (kind == DIR64) add_to_pointer(at(block->address + entries[i] % PAGE, 8), (uint64_t)image.bytes - header->image_base);
            else if (kind != PADDING) refuse("unknown kind of relocation %d", kind);
        }
        done += block->size;
    }
}

static void bind(Directory table) {
    if (table.size == 0) return;
    for (const ImportDescriptor *d = at(table.address, table.size); d->name; d++) {
        const char *dll = at(d->name, 1);
        const Shim *shims = strcasecmp(dll, "kernel32.dll") == 0 ? kernel32_shims : strcasecmp(dll, "msvcrt.dll") == 0 ? libc_shims : NULL;
        if (!shims && access(dll, R_OK) == 0) shims = load_exports(dll);
        void **slot = at(d->slots, 8);
        for (const uint64_t *lookup = at(d->lookups, 8); *lookup; lookup++) {
            const char *name = at(*lookup + 2, 1);
            void *shim = shims ? find_shim(shims, name) : NULL;
            if (!shim) refuse("no shim for %s of %s", name, dll);
            *slot++ = gate_for(shim);
        }
    }
}

// The stack is usable from stack_committed up. The guest may extend it only by touching the guard
// pages just below; a shim, which was compiled for Linux, may touch any part.
static uint8_t *stack_bottom, *stack_committed;

static void grow_stack(int number, siginfo_t *fault, void *context) {
    uint8_t *address = fault->si_addr;
    if (address < stack_bottom || address >= stack_committed) {
        enum { ACCESS_VIOLATION = 0xc0000005, STACK_OVERFLOW = 0xc00000fd };
        raise_exception(address < stack_bottom && address >= stack_bottom - GUARD ? STACK_OVERFLOW : ACCESS_VIOLATION, address);
        signal(SIGSEGV, SIG_DFL); // the fault happens again on return
        return;
    }
    bool in_guest = ((ucontext_t *)context)->uc_mcontext.pc - (uint64_t)image.bytes < image.size;
    if (in_guest && address < stack_committed - GUARD) refuse("the program skipped a page of its stack: a probe is missing");
    uint8_t *page = (uint8_t *)((uintptr_t)address & -PAGE);
    protect(page, stack_committed - page, PROT_READ | PROT_WRITE);
    stack_committed = page;
}

static void enter(void) { exit((int)call_guest(at(header->entry, 4), 0, 0, 0)); }

static _Noreturn void enter_on_new_stack(void) {
    enum { SIGNAL_STACK = 256 << 10, HEADROOM = 8 * MAX_VARIADIC }; // a variadic shim reads past its arguments
    sigaltstack(&(stack_t){.ss_sp = reserve(SIGNAL_STACK, PAGE), .ss_size = SIGNAL_STACK}, NULL);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = grow_stack, .sa_flags = SA_SIGINFO | SA_ONSTACK}, NULL);

    uint8_t *fence = reserve(GUARD + header->stack_reserve, PAGE);
    stack_bottom = fence + GUARD;
    stack_committed = stack_bottom + header->stack_reserve - header->stack_commit;
    protect(fence, stack_committed - fence, PROT_NONE);

    static ucontext_t guest;
    getcontext(&guest);
    guest.uc_stack = (stack_t){.ss_sp = stack_bottom, .ss_size = header->stack_reserve - HEADROOM};
    makecontext(&guest, enter, 0);
    setcontext(&guest);
    refuse("cannot switch stacks");
}

void run_pe(File file) {
    Module program = map_module(file);
    header = program.header;
    image = program.image;
    relocate(header->directories[BASE_RELOCATIONS]);
    bind(header->directories[IMPORTS]);
    protect_module(program);
    enter_on_new_stack();
}
