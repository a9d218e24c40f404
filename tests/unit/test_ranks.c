/* The tree of the ranks, and their shares of a host's cores. */
#include "test_core_support.h"

#include "linear/messages.h"
#include "runtime/cores.h"

/* A gather relies on the ranks under each child following each other without a gap. Returns the
 * end of those under `rank`. */
static int check_subtree(int rank, int ranks, int levels_left)
{
    Team team = {.rank = rank, .ranks = ranks};
    int children = tree_children(&team), next = rank + 1;
    assert_in_range(children, 0, levels_left);
    for (int child = 0; child < children; child++) {
        Range under = tree_child_ranks(&team, child);
        assert_int_equal(under.first, next);
        next = check_subtree(under.first, ranks, levels_left - 1);
        assert_int_equal(under.end, next);
    }
    return next;
}

static void tree_covers_all_ranks_in_logarithmic_steps(void **state)
{
    (void)state;
    for (int ranks = 1; ranks < 70000; ranks += ranks < 260 ? 1 : ranks)
        assert_int_equal(check_subtree(0, ranks, (int)ceil(log2(ranks))), ranks);
}

enum { MOST_RANKS = 12, MOST_CORES = 32 };

/* Sets of cores, a bit for each. */
typedef struct {
    int ranks, cores;
    uint64_t allowed[MOST_RANKS], mine[MOST_RANKS];
    CoreShare shares[MOST_RANKS];
} Host;

static uint64_t core_range(int first, int count)
{
    return ((UINT64_C(1) << count) - 1) << first;
}

/* Divides the cores as each rank would, and checks what holds under any binding. */
static void divide(Host *host)
{
    uint8_t allowed[MOST_RANKS * MOST_CORES], mine[MOST_CORES];
    uint64_t wanted = 0;
    for (int rank = 0; rank < host->ranks; rank++) {
        wanted |= host->allowed[rank];
        for (int core = 0; core < host->cores; core++)
            allowed[rank * host->cores + core] = host->allowed[rank] >> core & 1;
    }
    for (int rank = 0; rank < host->ranks; rank++) {
        CoreShare *share = &host->shares[rank];
        assert_true(cores_divide(allowed, host->ranks, host->cores, rank, mine, share));
        host->mine[rank] = 0;
        for (int core = 0; core < host->cores; core++)
            host->mine[rank] |= (uint64_t)mine[core] << core;
        assert_int_not_equal(host->mine[rank], 0);
        assert_int_equal(host->mine[rank] & ~host->allowed[rank], 0);
        assert_int_equal(share->count, __builtin_popcountll(host->mine[rank]));
        assert_int_equal(share->unused, host->cores - __builtin_popcountll(wanted));
    }
}

static void check_equal_shares(Host host, int ranks_per_group, int cores_per_group)
{
    divide(&host);
    uint64_t used = 0, wanted = 0;
    for (int rank = 0; rank < host.ranks; rank++) {
        assert_int_equal(host.shares[rank].is_shared, ranks_per_group > cores_per_group);
        if (!host.shares[rank].is_shared) {
            int count = host.shares[rank].count;
            assert_in_range(count, cores_per_group / ranks_per_group,
                            ceil_div(cores_per_group, ranks_per_group));
            assert_int_equal(host.mine[rank], core_range(__builtin_ctzll(host.mine[rank]), count));
            assert_int_equal(host.mine[rank] & used, 0);
        }
        used |= host.mine[rank];
        wanted |= host.allowed[rank];
    }
    assert_int_equal(used, wanted);
}

/* One group is no binding, a group of one core is binding to cores, and the rest are sockets. */
static void launchers_bindings_give_equal_shares_of_neighbouring_cores(void **state)
{
    (void)state;
    for (int groups = 1; groups <= 4; groups++)
        for (int cores = 1; cores * groups < MOST_CORES && cores <= 14; cores++)
            for (int ranks = 1; ranks * groups <= MOST_RANKS; ranks++) {
                Host in_turn = {.ranks = ranks * groups, .cores = cores * groups + cores % 2};
                Host in_blocks = in_turn;
                for (int rank = 0; rank < in_turn.ranks; rank++) {
                    in_turn.allowed[rank] = core_range(rank % groups * cores, cores);
                    in_blocks.allowed[rank] = core_range(rank / ranks * cores, cores);
                }
                check_equal_shares(in_turn, ranks, cores);
                check_equal_shares(in_blocks, ranks, cores);
            }
}

/* Hall's condition. */
static bool each_can_have_a_core(const Host *host)
{
    for (unsigned subset = 1; subset < 1U << host->ranks; subset++) {
        uint64_t cores = 0;
        for (int rank = 0; rank < host->ranks; rank++)
            cores |= subset >> rank & 1U ? host->allowed[rank] : 0;
        if (__builtin_popcountll(cores) < __builtin_popcount(subset))
            return false;
    }
    return true;
}

static void assert_fair_division(Host *host)
{
    divide(host);
    uint64_t used = 0, shared = 0, wanted = 0, pinned = 0;
    for (int rank = 0; rank < host->ranks; rank++) {
        shared |= used & host->mine[rank];
        used |= host->mine[rank];
        wanted |= host->allowed[rank];
        pinned |= host->shares[rank].is_shared ? 0 : host->mine[rank];
    }
    assert_int_equal(used, wanted);
    assert_int_equal(shared == 0, each_can_have_a_core(host));
    assert_int_equal(shared & pinned, 0);
}

/* Cores, caches, sockets or the whole host: of two bindings that meet, one holds the other. */
static void nested_bindings_share_no_core_while_another_is_free(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 2000; trial++) {
        Host host = {.ranks = random_int(&random, 1, 8), .cores = 8};
        for (int rank = 0; rank < host.ranks; rank++) {
            int size = 1 << random_int(&random, 0, 3);
            host.allowed[rank] = core_range(random_int(&random, 0, 7) / size * size, size);
        }
        assert_fair_division(&host);
    }
}

static void any_bindings_share_no_core_while_another_is_free(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < 2000; trial++) {
        Host host = {.ranks = random_int(&random, 1, 6)};
        host.cores = random_int(&random, 1, 10);
        for (int rank = 0; rank < host.ranks; rank++)
            host.allowed[rank] = (uint64_t)random_int(&random, 1, (1 << host.cores) - 1);
        assert_fair_division(&host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tree_covers_all_ranks_in_logarithmic_steps),
        cmocka_unit_test(launchers_bindings_give_equal_shares_of_neighbouring_cores),
        cmocka_unit_test(nested_bindings_share_no_core_while_another_is_free),
        cmocka_unit_test(any_bindings_share_no_core_while_another_is_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
