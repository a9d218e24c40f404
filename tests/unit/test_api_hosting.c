/* The library beside its host's MPI, StarPU, threads and signals. The command tests also run this
 * on several ranks. */
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <starpu_mpi.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "tests/unit/test_api_support.h"

static const char PROBLEM[] = "define: {a: 1}\n" SQUARE "boundary: {default: {value: a*x*y}}\n"
                              "solver: {subdomains: 2, neurons: 64}\n";

static int ranks = 1;

/* A host's workers do not yield to the MPI thread, which makes each of CG's messages slow. */
static bool solves_in(ddelm_context *own)
{
    ddelm_problem *problem = NULL;
    ddelm_solution *solution = NULL;
    bool solved =
        ddelm_problem_parse(own, PROBLEM, &problem) == DDELM_OK &&
        (ranks == 1 || ddelm_problem_set_option(problem, "method", "direct") == DDELM_OK) &&
        ddelm_solve(problem, &solution) == DDELM_OK &&
        fabs(field(solution, "integral") - 0.25) < 1e-8 && field(solution, "ranks") == ranks;
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    return solved;
}

static bool solves_in_a_new_context(void)
{
    ddelm_context *own = ddelm_context_create();
    bool solved = own && solves_in(own);
    ddelm_context_destroy(own);
    return solved;
}

static void contexts_may_overlap_and_follow_each_other(void **state)
{
    (void)state;
    ddelm_context *first = ddelm_context_create(), *second = ddelm_context_create();
    assert_true(solves_in(first) && solves_in(second) && solves_in(first));
    ddelm_context_destroy(first);
    assert_true(solves_in(second));
    ddelm_context_destroy(second);
    assert_false(starpu_is_initialized());
    assert_true(solves_in_a_new_context());
}

static void *solve_often(void *all_solved)
{
    ddelm_context *own = ddelm_context_create();
    for (int i = 0; i < 5; i++)
        *(bool *)all_solved &= solves_in(own);
    ddelm_context_destroy(own);
    return NULL;
}

static void threads_take_turns(void **state)
{
    (void)state;
    if (ranks > 1)
        skip();
    bool solved[] = {true, true};
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, solve_often, &solved[0]), 0);
    solve_often(&solved[1]);
    pthread_join(other, NULL);
    assert_true(solved[0] && solved[1]);
}

static void increment(void *buffers[], void *unused)
{
    (void)unused;
    ++*(int *)STARPU_VARIABLE_GET_PTR(buffers[0]); // NOLINT(performance-no-int-to-ptr)
}

/* Each rank adds 1 in a task. With StarPU-MPI, the number goes from each to the next. */
static void run_hosts_tasks(bool with_messages)
{
    static struct starpu_codelet codelet = {
        .cpu_funcs = {increment}, .nbuffers = 1, .modes = {STARPU_RW}};
    int number = 0, rank = with_messages ? starpu_mpi_world_rank() : 0;
    starpu_data_handle_t handle;
    starpu_variable_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)&number, sizeof number);
    if (rank > 0)
        starpu_mpi_irecv_detached(handle, rank - 1, 0, MPI_COMM_WORLD, NULL, NULL);
    assert_int_equal(starpu_task_insert(&codelet, STARPU_RW, handle, 0), 0);
    if (with_messages && rank + 1 < ranks)
        starpu_mpi_isend_detached(handle, rank + 1, 0, MPI_COMM_WORLD, NULL, NULL);
    starpu_data_unregister(handle);
    assert_int_equal(number, rank + 1);
}

static void share_with_host(bool with_messages)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.ncpus = 1;
    conf.ncuda = conf.nopencl = 0;
    assert_int_equal(starpu_init(&conf), 0);
    if (with_messages)
        assert_int_equal(starpu_mpi_init(NULL, NULL, 0), 0);
    for (int round = 0; round < 2; round++) {
        ddelm_context *own = ddelm_context_create();
        assert_true(solves_in(own));
        run_hosts_tasks(with_messages);
        ddelm_context_destroy(own);
        run_hosts_tasks(with_messages);
    }
    if (with_messages)
        starpu_mpi_shutdown();
    starpu_shutdown();
}

static void the_hosts_starpu_is_used_and_left_running(void **state)
{
    (void)state;
    share_with_host(false);
    if (ranks > 1)
        share_with_host(true);
}

static volatile sig_atomic_t caught[NSIG];

static void catch_signal(int number)
{
    caught[number] = 1;
}

/* A gmsh before the real one on the PATH sends the signals, so they come while the library waits.
 */
static void the_host_keeps_its_signals_while_gmsh_runs(void **state)
{
    (void)state;
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGCHLD};
    enum { COUNT = sizeof SIGNALS / sizeof *SIGNALS };
    char folder[] = "/tmp/ddelm-test-XXXXXX", program[64], *path;
    assert_non_null(mkdtemp(folder));
    snprintf(program, sizeof program, "%s/gmsh", folder);
    FILE *script = fopen(program, "we");
    assert_non_null(script);
    fputs("#!/bin/sh\nfor name in INT TERM HUP; do kill -$name $PPID; done\n"
          "PATH=${PATH#*:}\nexec gmsh \"$@\"\n",
          script);
    assert_true(fclose(script) == 0 && chmod(program, 0700) == 0);
    assert_true(asprintf(&path, "%s:%s", folder, getenv("PATH")) > 0);
    setenv("PATH", path, 1);
    struct sigaction former[COUNT], found;
    for (int i = 0; i < COUNT; i++)
        sigaction(SIGNALS[i], &(struct sigaction){.sa_handler = catch_signal}, &former[i]);

    ddelm_problem *problem = parse("domain: {disk: {center: [0, 0], radius: 1}}\n"
                                   "boundary: {default: {value: 1}}\n"
                                   "solver: {size: 1, neurons: 100, method: direct}\n");
    assert_near(solved_field(problem, "integral"), M_PI, 1e-9);
    ddelm_problem_destroy(problem);

    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    for (int i = 0; i < COUNT; i++) {
        sigaction(SIGNALS[i], &former[i], &found);
        assert_true(caught[SIGNALS[i]] && found.sa_handler == catch_signal);
        assert_false(sigismember(&blocked, SIGNALS[i]));
    }
    setenv("PATH", path + sizeof folder, 1);
    free(path);
    assert_true(unlink(program) == 0 && rmdir(folder) == 0);
}

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A busy machine can only lower the processor time. OpenBLAS's own threads spin for a while first.
 */
static void nothing_spins_between_calls(void **state)
{
    (void)state;
    static const struct timespec PAUSE = {.tv_nsec = 100000000};
    assert_true(solves_in(context));
    double used = INFINITY;
    for (int i = 0; i < 20 && used > 0.005; i++) {
        double before = processor_seconds();
        nanosleep(&PAUSE, NULL);
        used = processor_seconds() - before;
    }
    assert_near(used, 0, 0.005);
}

static double heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

/* Arenas map their own pages, which the heap does not count. */
static double resident_bytes(void)
{
    char line[128], *second;
    FILE *stream = fopen("/proc/self/statm", "re");
    assert_non_null(stream);
    assert_non_null(fgets(line, sizeof line, stream));
    fclose(stream);
    assert_true(strtod(line, &second) > 0);
    return strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE);
}

static void a_hundred_solves_do_not_grow_the_memory(void **state)
{
    (void)state;
    if (ranks > 1)
        skip();
    ddelm_problem *problem = parse(PROBLEM);
    double heap = 0, resident = 0;
    for (int i = 0; i < 110; i++) {
        if (i == 10) {
            heap = heap_bytes();
            resident = resident_bytes();
        }
        assert_ok(ddelm_problem_set_number(problem, "define.a", i + 1));
        assert_ok(ddelm_problem_set_option(problem, "seed", i % 2 ? "1" : "2"));
        assert_near(solved_field(problem, "integral") / (i + 1), 0.25, 1e-8);
    }
    assert_near(fmax(heap_bytes() - heap, 0), 0, 64 << 10);
    /* ASan has a heap of its own and holds freed blocks back. Its check for leaks takes over. */
    if (heap > 0)
        assert_near(fmax(resident_bytes() - resident, 0), 0, 5 << 20);
    ddelm_problem_destroy(problem);
}

int main(void)
{
    int provided;
    bool is_launched = getenv("OMPI_COMM_WORLD_SIZE") != NULL;
    if (is_launched) {
        MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(contexts_may_overlap_and_follow_each_other),
        cmocka_unit_test(threads_take_turns),
        cmocka_unit_test(the_hosts_starpu_is_used_and_left_running),
        cmocka_unit_test_setup_teardown(the_host_keeps_its_signals_while_gmsh_runs, create_context,
                                        destroy_context),
        cmocka_unit_test_setup_teardown(nothing_spins_between_calls, create_context,
                                        destroy_context),
        cmocka_unit_test_setup_teardown(a_hundred_solves_do_not_grow_the_memory, create_context,
                                        destroy_context),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    if (is_launched)
        MPI_Finalize();
    return failed;
}
