/* A parameter study in a program that runs MPI itself: the even and the odd ranks each solve the
 * problem with their own number of subdomains.
 * Usage: mpirun -n 4 ./communicator PROBLEM.yaml */
#include <ddelm.h>
#include <mpi.h>
#include <stdio.h>

static ddelm_status solve(ddelm_context *context, const char *path, const char *subdomains,
                          int prints)
{
    ddelm_problem *problem = NULL;
    ddelm_solution *solution = NULL;
    ddelm_status status = ddelm_problem_read(context, path, NULL, 0, &problem);
    if (status == DDELM_OK)
        status = ddelm_problem_set_option(problem, "subdomains", subdomains);
    /* Reading is not collective, and no rank may start the solve without the others. */
    status = ddelm_context_agree(context, status);
    if (status == DDELM_OK)
        status = ddelm_solve(problem, &solution);
    if (status == DDELM_OK && prints) {
        const ddelm_report *report = ddelm_solution_report(solution);
        printf("%s subdomains on %g ranks: estimated error %.1e\n", subdomains,
               ddelm_report_number(report, "ranks"), ddelm_report_number(report, "estimate"));
    } else if (prints) {
        fprintf(stderr, "%s\n", ddelm_context_message(context));
    }
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    return status;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s PROBLEM.yaml\n", argv[0]);
        return DDELM_BAD_INPUT;
    }
    int provided, rank;
    MPI_Comm half;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);

    ddelm_context *context = ddelm_context_create();
    ddelm_status status = context ? ddelm_context_set_communicator(context, &half) : DDELM_FAILURE;
    if (status == DDELM_OK)
        status = solve(context, argv[1], rank % 2 ? "8x8" : "4x4", rank < 2);
    ddelm_context_destroy(context);

    MPI_Comm_free(&half);
    MPI_Finalize();
    return (int)status;
}
