// Every call from the guest to a shim passes through a gate, which checks the rules that the real
// system relies on and Linux would forgive: an aligned stack, and on arm64 an untouched x18.
#include "loader.h"
#include <string.h>

#define GATES 1024
#define GATE_SIZE 16
#define TEXT(x) #x
#define NUMBER(x) TEXT(x)

extern char gates[];
void *gate_shims[GATES];

void *find_shim(const Shim *table, const char *name) {
    for (; table->name; table++)
        if (strcmp(table->name, name) == 0) return table->function;
    return NULL;
}

void *gate_for(void *shim) {
    static int used;
    if (used == GATES) refuse("more than %d imports", GATES);
    gate_shims[used] = shim;
    return gates + GATE_SIZE * used++;
}

void refuse_stack(void) { refuse("the stack is not aligned to 16 at a call of an import"); }

typedef uint64_t Guest(uint64_t, uint64_t, uint64_t);

#ifdef __x86_64__

// macOS and Linux share the System V convention, so the gate can jump to the shim.
__asm__(
    ".text\n"
    ".balign 16\n"
    ".globl gates\n"
    "gates:\n"
    ".set number, 0\n"
    ".rept " NUMBER(GATES) "\n"
    "    movq gate_shims + 8 * number(%rip), %r11\n"
    "    jmp gate\n"
    "    .balign " NUMBER(GATE_SIZE) "\n"
    "    .set number, number + 1\n"
    ".endr\n"
    "gate:\n"
    "    leaq 8(%rsp), %r10\n"
    "    testb $15, %r10b\n"
    "    jnz 1f\n"
    "    jmp *%r11\n"
    "1:  andq $-16, %rsp\n"
    "    call refuse_stack\n");

uint64_t call_guest(const void *function, uint64_t a, uint64_t b, uint64_t c) { return ((Guest *)function)(a, b, c); }

#else

// The guest runs with this in x18. glibc uses x18 freely, so it is put back on each way in.
#define PLATFORM_VALUE 0x518

register uint64_t platform_register __asm__("x18");

// The registers and stack with which the guest last called a shim.
struct { uint64_t registers[8]; const uint64_t *stack; } gate_arguments;

// Return addresses wait here while shims run: a frame would displace the arguments on the stack.
uint64_t gate_returns[1 << 16], *gate_top = gate_returns;

void refuse_x18(void) { refuse("the program changed x18, which belongs to the system"); }

__asm__(
    ".text\n"
    ".balign 16\n"
    ".globl gates\n"
    "gates:\n"
    ".set number, 0\n"
    ".rept " NUMBER(GATES) "\n"
    "    adrp x16, gate_shims + 8 * number\n"
    "    ldr x16, [x16, :lo12:gate_shims + 8 * number]\n"
    "    b gate\n"
    "    .balign " NUMBER(GATE_SIZE) "\n"
    "    .set number, number + 1\n"
    ".endr\n"
    "gate:\n"
    "    mov x9, sp\n"
    "    tst x9, #15\n"
    "    b.ne refuse_stack\n"
    "    cmp x18, #" NUMBER(PLATFORM_VALUE) "\n"
    "    b.ne refuse_x18\n"
    "    adrp x10, gate_arguments\n"
    "    add x10, x10, :lo12:gate_arguments\n"
    "    stp x0, x1, [x10]\n"
    "    stp x2, x3, [x10, #16]\n"
    "    stp x4, x5, [x10, #32]\n"
    "    stp x6, x7, [x10, #48]\n"
    "    str x9, [x10, #64]\n"
    "    adrp x9, gate_top\n"
    "    ldr x10, [x9, :lo12:gate_top]\n"
    "    str x30, [x10], #8\n"
    "    str x10, [x9, :lo12:gate_top]\n"
    "    blr x16\n"
    "    adrp x9, gate_top\n"
    "    ldr x10, [x9, :lo12:gate_top]\n"
    "    ldr x30, [x10, #-8]!\n"
    "    str x10, [x9, :lo12:gate_top]\n"
    "    mov x18, #" NUMBER(PLATFORM_VALUE) "\n"
    "    ret\n");

uint64_t call_guest(const void *function, uint64_t a, uint64_t b, uint64_t c) {
    platform_register = PLATFORM_VALUE;
    uint64_t result = ((Guest *)function)(a, b, c);
    if (platform_register != PLATFORM_VALUE) refuse_x18();
    return result;
}

// Apple passes every variadic argument on the stack. Windows fills the integer registers first,
// with floats too. Either way they are a row of 8-byte slots, which is what a Linux va_list reads
// once its registers are used up.
void begin_variadic(va_list *list, int fixed, uint64_t slots[MAX_VARIADIC]) {
    int in_registers = guest_is_windows ? 8 - fixed : 0;
    memcpy(slots, gate_arguments.registers + fixed, 8 * in_registers);
    memcpy(slots + in_registers, gate_arguments.stack, 8 * (MAX_VARIADIC - in_registers));
    *list = (va_list){.__stack = slots, .__gr_offs = 0, .__vr_offs = 0};
}

#endif
