// Bit boards: the game tree of Reversi, and counting queens. Shifts, masks and deep recursion.
#include <inttypes.h>
#include <stdio.h>

#define DEPTH 9
#define QUEENS 13

#define NOT_LEFT 0xFEFEFEFEFEFEFEFEu
#define NOT_RIGHT 0x7F7F7F7F7F7F7F7Fu

static uint64_t step(uint64_t discs, int64_t direction) {
    switch (direction) {
    case 0: return (discs << 1) & NOT_LEFT;
    case 1: return (discs >> 1) & NOT_RIGHT;
    case 2: return discs << 8;
    case 3: return discs >> 8;
    case 4: return (discs << 9) & NOT_LEFT;
    case 5: return (discs >> 9) & NOT_RIGHT;
    case 6: return (discs << 7) & NOT_RIGHT;
    default: return (discs >> 7) & NOT_LEFT;
    }
}

static uint64_t legal_moves(uint64_t mine, uint64_t theirs) {
    uint64_t moves = 0;
    for (int64_t direction = 0; direction < 8; direction++) {
        uint64_t run = step(mine, direction) & theirs;
        for (int64_t i = 0; i < 5; i++) run |= step(run, direction) & theirs;
        moves |= step(run, direction);
    }
    return moves & ~(mine | theirs);
}

static uint64_t flipped_by(uint64_t move, uint64_t mine, uint64_t theirs) {
    uint64_t flipped = 0;
    for (int64_t direction = 0; direction < 8; direction++) {
        uint64_t run = 0;
        uint64_t next = step(move, direction);
        while ((next & theirs) != 0) {
            run |= next;
            next = step(next, direction);
        }
        if ((next & mine) != 0) flipped |= run;
    }
    return flipped;
}

static int64_t positions(uint64_t mine, uint64_t theirs, int64_t depth) {
    if (depth == 0) return 1;
    int64_t total = 0;
    uint64_t moves = legal_moves(mine, theirs);
    while (moves != 0) {
        uint64_t move = moves & -moves;
        moves ^= move;
        uint64_t flipped = flipped_by(move, mine, theirs);
        total += positions(theirs ^ flipped, mine | move | flipped, depth - 1);
    }
    return total;
}

static int64_t queens(uint32_t columns, uint32_t rising, uint32_t falling) {
    const uint32_t all = (1 << QUEENS) - 1;
    if (columns == all) return 1;
    int64_t total = 0;
    uint32_t open = all & ~(columns | rising | falling);
    while (open != 0) {
        uint32_t square = open & -open;
        open ^= square;
        total += queens(columns | square, (rising | square) << 1, (falling | square) >> 1);
    }
    return total;
}

int main(void) {
    printf("positions %" PRId64 " queens %" PRId64 "\n", positions(0x0000000810000000, 0x0000001008000000, DEPTH), queens(0, 0, 0));
}
