#include "report/tables.h"

#include "base/output_file.h"

typedef struct {
    const double *residuals;
    int iterations;
} History;

static bool print_samples(FILE *stream, const void *content, Error *error)
{
    (void)error;
    const Samples *samples = content;
    size_t dimension = (size_t)samples->points.dimension;
    fputs(dimension == 2 ? "x,y,u,u_x,u_y\n" : "x,y,z,u,u_x,u_y,u_z\n", stream);
    for (size_t i = 0; i < samples->points.count && !ferror(stream); i++) {
        for (size_t axis = 0; axis < dimension; axis++)
            fprintf(stream, "%.17g,", samples->points.coordinates[i * dimension + axis]);
        fprintf(stream, "%.17g", samples->values[i]);
        for (size_t axis = 0; axis < dimension; axis++)
            fprintf(stream, ",%.17g", samples->gradients[i * dimension + axis]);
        fputc('\n', stream);
    }
    return true;
}

bool samples_write(const Samples *samples, const char *path, Error *error)
{
    return output_file_write(path, print_samples, samples, error);
}

static bool print_history(FILE *stream, const void *content, Error *error)
{
    (void)error;
    const History *history = content;
    fputs("iteration,residual\n", stream);
    for (int i = 0; history->residuals && i <= history->iterations; i++)
        fprintf(stream, "%d,%.17g\n", i, history->residuals[i]);
    return true;
}

bool history_write(const double *residuals, int iterations, const char *path, Error *error)
{
    return output_file_write(path, print_history, &(History){residuals, iterations}, error);
}
