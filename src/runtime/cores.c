#include "runtime/cores.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

enum { FREE = -1 };

typedef struct {
    const uint8_t *allowed;
    int ranks, cores;
    int *owner; /* of each core */
    int *held;  /* how many each rank has, or FREE before its turn */
} Division;

static bool allows(const Division *division, int rank, int core)
{
    return division->allowed[area(division->cores, rank) + (size_t)core];
}

/* Counts the cores that both ranks may use, among the free ones or among all. */
static int common_cores(const Division *division, int a, int b, bool only_free)
{
    int count = 0;
    for (int core = 0; core < division->cores; core++)
        count += allows(division, a, core) && allows(division, b, core) &&
                 (!only_free || division->owner[core] == FREE);
    return count;
}

/* The waiting rank with the least choice goes next. */
static int next_rank(const Division *division)
{
    int next = FREE, fewest = 0;
    for (int rank = 0; rank < division->ranks; rank++) {
        if (division->held[rank] != FREE)
            continue;
        int choice = common_cores(division, rank, rank, true);
        if (next == FREE || choice < fewest) {
            next = rank;
            fewest = choice;
        }
    }
    return next;
}

/* Neighbouring cores, which tend to share a cache and a memory node. */
static void take_turn(Division *division, int rank)
{
    int rivals = 0;
    for (int other = 0; other < division->ranks; other++)
        rivals += division->held[other] == FREE && common_cores(division, rank, other, true) > 0;
    int quota = max_int(1, common_cores(division, rank, rank, true) / max_int(rivals, 1));
    division->held[rank] = 0;
    for (int core = 0; core < division->cores && division->held[rank] < quota; core++)
        if (allows(division, rank, core) && division->owner[core] == FREE) {
            division->owner[core] = rank;
            division->held[rank]++;
        }
}

static void describe_share(const Division *division, int rank, uint8_t *mine, CoreShare *share)
{
    *share = (CoreShare){0};
    /* Where some rank got none, the system's scheduler is fairer than any fixed places. */
    for (int other = 0; other < division->ranks; other++)
        share->is_shared |=
            division->held[other] == 0 && common_cores(division, rank, other, false) > 0;
    for (int core = 0; core < division->cores; core++) {
        mine[core] =
            share->is_shared ? allows(division, rank, core) : division->owner[core] == rank;
        share->count += mine[core];
        bool wanted = false;
        for (int other = 0; other < division->ranks; other++)
            wanted |= allows(division, other, core);
        share->unused += !wanted;
    }
}

bool cores_divide(const uint8_t *allowed, int ranks, int cores, int rank, uint8_t *mine,
                  CoreShare *share)
{
    size_t size = ((size_t)cores + (size_t)ranks) * sizeof(int);
    int *storage = malloc(size);
    if (!storage)
        return false;
    memset(storage, FREE, size);
    Division division = {allowed, ranks, cores, storage, storage + cores};
    for (int turn = 0; turn < ranks; turn++)
        take_turn(&division, next_rank(&division));
    describe_share(&division, rank, mine, share);
    free(storage);
    return true;
}
