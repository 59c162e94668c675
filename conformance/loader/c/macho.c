// Loads a Mach-O executable as dyld does, from <mach-o/loader.h>.
#include "loader.h"
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __aarch64__
enum { CPU = 0x0100000c, PAGE = 16 << 10 };
#else
enum { CPU = 0x01000007, PAGE = 4 << 10 };
#endif

enum { MH_EXECUTE = 2, MH_DYLDLINK = 0x4, MH_PIE = 0x200000, SG_READ_ONLY = 0x10, MAX_LISTED = 16 };
enum { LC_SYMTAB = 2, LC_LOAD_DYLIB = 0xc, LC_SEGMENT_64 = 0x19, LC_DYLD_INFO_ONLY = 0x80000022, LC_MAIN = 0x80000028 };

typedef struct { uint32_t magic, cpu, subtype, type, command_count, commands_size, flags, reserved; } Header;
typedef struct { uint32_t kind, size; } Command;
typedef struct {
    Command command;
    char name[16];
    uint64_t address, memory_size, offset, file_size;
    uint32_t max_protection, protection, section_count, flags;
} Segment;
typedef struct { Command command; uint32_t rebase_offset, rebase_size, bind_offset, bind_size; } DyldInfo;
typedef struct { Command command; uint32_t name_offset; } Dylib;
typedef struct { Command command; uint64_t entry_offset; } Main;
typedef struct { Command command; uint32_t offset, count, names_offset, names_size; } SymbolTable;
typedef struct { uint32_t name; uint8_t type, section; uint16_t description; uint64_t address; } Symbol;

static const Segment *segments[MAX_LISTED];
static const char *dylibs[MAX_LISTED];
static unsigned segment_count, dylib_count;
static uint64_t slide;

// Fixups is the state of the rebase or the bind machine.
typedef struct { File opcodes; size_t next; unsigned segment; uint64_t offset; } Fixups;

static uint8_t read_byte(Fixups *f) { return *(const uint8_t *)file_range(f->opcodes, f->next++, 1); }

static uint64_t read_number(Fixups *f) {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        uint8_t byte = read_byte(f);
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80) return value;
    }
    refuse("a number in the fixups is too long");
}

static uint8_t *next_place(Fixups *f) {
    const Segment *s = f->segment < segment_count ? segments[f->segment] : NULL;
    if (!s || !(s->protection & PROT_WRITE) || f->offset + 8 > s->file_size) refuse("a fixup is not in writable data");
    f->offset += 8;
    return (uint8_t *)(slide + s->address + f->offset - 8);
}

static void rebase(Fixups f) {
    while (f.next < f.opcodes.size) {
        uint8_t opcode = read_byte(&f), operand = opcode & 15;
        switch (opcode & 0xf0) {
        case 0x00: return;
        case 0x10: if (operand != 1) refuse("a rebase is not of a pointer"); break;
        case 0x20: f.segment = operand; f.offset = read_number(&f); break;
        case 0x30: f.offset += read_number(&f); break;
        case 0x40: f.offset += 8 * operand; break;
        case 0x50: while (operand--) add_to_pointer(next_place(&f), slide); break;
        case 0x60: for (uint64_t n = read_number(&f); n > 0; n--) add_to_pointer(next_place(&f), slide); break;
        default: refuse("unknown rebase opcode %#x", opcode);
        }
    }
}

// A test may bring one library of its own, which needs no fixups and no other library.
static struct { const char *path; File file; uint8_t *base; const SymbolTable *table; } own;

static void map_own(const char *path) {
    enum { MAX_SIZE = 64 << 20 };
    if (own.path) refuse("%s and %s are both libraries of the test's own", own.path, path);
    own.path = path;
    own.file = open_file(path);
    own.base = reserve(MAX_SIZE, PAGE);
    const Header *header = file_range(own.file, 0, sizeof *header);
    for (uint64_t i = 0, offset = sizeof *header; i < header->command_count; i++) {
        const Command *command = file_range(own.file, offset, sizeof *command);
        if (command->kind == LC_SYMTAB) own.table = (const SymbolTable *)command;
        if (command->kind == LC_SEGMENT_64) {
            const Segment *s = (const Segment *)command;
            void *start = (void *)file_range((File){own.base, MAX_SIZE}, s->address, s->memory_size);
            memcpy(start, file_range(own.file, s->offset, s->file_size), s->file_size);
            protect(start, s->memory_size, s->protection);
        }
        offset += command->size;
    }
    if (!own.table) refuse("%s has no symbols", path);
}

static void *find_own(const char *path, const char *name) {
    if (path != own.path) map_own(path);
    const Symbol *symbols = file_range(own.file, own.table->offset, own.table->count * sizeof *symbols);
    const char *names = file_range(own.file, own.table->names_offset, own.table->names_size);
    for (const Symbol *s = symbols; s < symbols + own.table->count; s++)
        if (s->section != 0 && strcmp(names + s->name, name) == 0) return own.base + s->address;
    return NULL;
}

static void *resolve(uint64_t ordinal, const char *name) {
    if (ordinal < 1 || ordinal > dylib_count) refuse("%s is bound to no library", name);
    void *shim = NULL;
    if (strcmp(dylibs[ordinal - 1], "/usr/lib/libSystem.B.dylib") == 0 && name[0] == '_')
        shim = find_shim(libsystem_shims, name + 1) ?: find_shim(libc_shims, name + 1);
    else if (access(dylibs[ordinal - 1], R_OK) == 0)
        shim = find_own(dylibs[ordinal - 1], name);
    if (!shim) refuse("no shim for %s of %s", name, dylibs[ordinal - 1]);
    return gate_for(shim);
}

static void bind(Fixups f) {
    uint64_t ordinal = 0;
    const char *name = "";
    while (f.next < f.opcodes.size) {
        uint8_t opcode = read_byte(&f), operand = opcode & 15;
        switch (opcode & 0xf0) {
        case 0x00: return;
        case 0x10: ordinal = operand; break;
        case 0x20: ordinal = read_number(&f); break;
        case 0x40: name = (const char *)f.opcodes.bytes + f.next; while (read_byte(&f)) {} break;
        case 0x50: if (operand != 1) refuse("a bind is not of a pointer"); break;
        case 0x70: f.segment = operand; f.offset = read_number(&f); break;
        case 0x80: f.offset += read_number(&f); break;
        case 0x90: *(void **)next_place(&f) = resolve(ordinal, name); break;
        default: refuse("unknown bind opcode %#x", opcode);
        }
    }
}

// map_segments copies in every segment but __PAGEZERO, and returns the address of the header.
static uint8_t *map_segments(File file) {
    if (segment_count < 3 || segments[0]->protection != 0 || segments[1]->offset != 0)
        refuse("the file does not begin with __PAGEZERO and __TEXT");
    const Segment *text = segments[1], *last = segments[segment_count - 1];
    uint8_t *base = reserve(last->address + last->memory_size - text->address, PAGE);
    slide = (uint64_t)base - text->address;
    for (unsigned i = 1; i < segment_count; i++) {
        const Segment *s = segments[i], *previous = segments[i - 1];
        if (s->memory_size == 0 && s->protection == 0) continue; // __DWARF, which stays in the file, as in Go's programs
        if ((s->address | s->memory_size | s->offset) % PAGE != 0 || s->file_size > s->memory_size ||
            s->address != previous->address + previous->memory_size)
            refuse("segment %.16s is out of place", s->name);
        memcpy((void *)(slide + s->address), file_range(file, s->offset, s->file_size), s->file_size);
    }
    return base;
}

void run_macho(File file) {
    const Header *header = file_range(file, 0, sizeof *header);
    if (header->magic != 0xfeedfacf || header->cpu != CPU || header->type != MH_EXECUTE)
        refuse("not an executable for this loader's machine");
    if (~header->flags & (MH_PIE | MH_DYLDLINK)) refuse("the executable is not position independent");

    const DyldInfo *info = NULL;
    const Main *main = NULL;
    for (uint64_t i = 0, offset = sizeof *header; i < header->command_count; i++) {
        uint32_t size = ((const Command *)file_range(file, offset, sizeof(Command)))->size;
        const Command *command = file_range(file, offset, size);
        if (segment_count == MAX_LISTED || dylib_count == MAX_LISTED) refuse("too many segments or libraries");
        switch (command->kind) {
        case LC_SEGMENT_64: segments[segment_count++] = (const Segment *)command; break;
        case LC_LOAD_DYLIB: dylibs[dylib_count++] = (const char *)command + ((const Dylib *)command)->name_offset; break;
        case LC_DYLD_INFO_ONLY: info = (const DyldInfo *)command; break;
        case LC_MAIN: main = (const Main *)command; break;
        }
        offset += size;
    }
    if (!info || !main) refuse("LC_DYLD_INFO_ONLY or LC_MAIN is missing");

    uint8_t *base = map_segments(file);
    rebase((Fixups){{file_range(file, info->rebase_offset, info->rebase_size), info->rebase_size}});
    bind((Fixups){{file_range(file, info->bind_offset, info->bind_size), info->bind_size}});
    for (unsigned i = 1; i < segment_count; i++) {
        const Segment *s = segments[i];
        if (s->memory_size == 0) continue;
        protect((void *)(slide + s->address), s->memory_size, s->flags & SG_READ_ONLY ? PROT_READ : s->protection);
    }

    int argc = 0;
    while (guest_argv[argc]) argc++;
    exit((int)call_guest(base + main->entry_offset, argc, (uint64_t)guest_argv, (uint64_t)environ));
}
