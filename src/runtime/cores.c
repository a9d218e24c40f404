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
    int *marks; /* of each core */
} Division;

static bool allows(const Division *division, int rank, int core)
{
    return division->allowed[area(division->cores, rank) + (size_t)core];
}

/* Counts the free cores that both ranks may use. */
static int common_cores(const Division *division, int a, int b)
{
    int count = 0;
    for (int core = 0; core < division->cores; core++)
        count +=
            allows(division, a, core) && allows(division, b, core) && division->owner[core] == FREE;
    return count;
}

/* The waiting rank with the least choice goes next. */
static int next_rank(const Division *division)
{
    int next = FREE, fewest = 0;
    for (int rank = 0; rank < division->ranks; rank++) {
        if (division->held[rank] != FREE)
            continue;
        int choice = common_cores(division, rank, rank);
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
        rivals += division->held[other] == FREE && common_cores(division, rank, other) > 0;
    int quota = max_int(1, common_cores(division, rank, rank) / max_int(rivals, 1));
    division->held[rank] = 0;
    for (int core = 0; core < division->cores && division->held[rank] < quota; core++)
        if (allows(division, rank, core) && division->owner[core] == FREE) {
            division->owner[core] = rank;
            division->held[rank]++;
        }
}

/* Finds one more core for a rank: a free one, one that its holder can spare, or one whose holder
 * can get another in the same way. `marks` keeps the search from trying a core twice. */
static bool gain_core(Division *division, int rank)
{
    for (int core = 0; core < division->cores; core++) {
        int holder = division->owner[core];
        if (!allows(division, rank, core) || holder == rank || division->marks[core])
            continue;
        division->marks[core] = true;
        if (holder == FREE || division->held[holder] > 1 || gain_core(division, holder)) {
            if (holder != FREE)
                division->held[holder]--;
            division->owner[core] = rank;
            division->held[rank]++;
            return true;
        }
    }
    return false;
}

/* The turns settle bindings that are nested. Those that partly overlap can leave a rank without a
 * core, or a core without a rank. */
static void mend(Division *division)
{
    for (int rank = 0; rank < division->ranks; rank++)
        if (division->held[rank] == 0) {
            memset(division->marks, 0, (size_t)division->cores * sizeof(int));
            gain_core(division, rank);
        }
    for (int core = 0; core < division->cores; core++) {
        int taker = FREE;
        for (int rank = 0; rank < division->ranks && division->owner[core] == FREE; rank++)
            if (allows(division, rank, core) &&
                (taker == FREE || division->held[rank] < division->held[taker]))
                taker = rank;
        if (taker != FREE) {
            division->owner[core] = taker;
            division->held[taker]++;
        }
    }
}

/* A rank without a core runs wherever it may, and so does every rank whose core it then runs on:
 * the system's scheduler is fairer than any fixed places. */
static void release_cores(Division *division, int rank)
{
    division->held[rank] = FREE;
    for (int core = 0; core < division->cores; core++)
        if (allows(division, rank, core) && division->held[division->owner[core]] != FREE)
            release_cores(division, division->owner[core]);
}

static void describe_share(Division *division, int rank, uint8_t *mine, CoreShare *share)
{
    for (int other = 0; other < division->ranks; other++)
        if (division->held[other] == 0)
            release_cores(division, other);
    *share = (CoreShare){.is_shared = division->held[rank] == FREE};
    for (int core = 0; core < division->cores; core++) {
        mine[core] =
            share->is_shared ? allows(division, rank, core) : division->owner[core] == rank;
        share->count += mine[core];
        share->unused += division->owner[core] == FREE;
    }
}

bool cores_divide(const uint8_t *allowed, int ranks, int cores, int rank, uint8_t *mine,
                  CoreShare *share)
{
    size_t size = (2 * (size_t)cores + (size_t)ranks) * sizeof(int);
    int *storage = malloc(size);
    if (!storage)
        return false;
    memset(storage, FREE, size);
    Division division = {allowed, ranks, cores, storage, storage + cores, storage + cores + ranks};
    for (int turn = 0; turn < ranks; turn++)
        take_turn(&division, next_rank(&division));
    mend(&division);
    describe_share(&division, rank, mine, share);
    free(storage);
    return true;
}
