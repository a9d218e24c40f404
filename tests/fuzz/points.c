/* Point lists in any encoding, in the plane and in space. */
#include <math.h>
#include <stdlib.h>

#include "input/point_list.h"
#include "input/user_text.h"
#include "tests/fuzz/fuzz.h"

static const double LOWER[] = {-1e9, -1e9, -1e9}, UPPER[] = {1e9, 1e9, 1e9};

static bool contains(const void *subject, const double *point)
{
    (void)subject;
    return point[0] >= LOWER[0] && point[0] <= UPPER[0];
}

static void read_points(const char *text, int dimension)
{
    Error error = {0};
    PointList list;
    bool is_read = point_list_parse("fuzz", text, (Extent){dimension, LOWER, UPPER, contains, NULL},
                                    &list, &error);
    fuzz_check_outcome(is_read, &error);
    if (is_read != (list.count > 0))
        abort();
    for (size_t i = 0; i < list.count * (size_t)dimension; i++)
        if (!isfinite(list.coordinates[i]))
            abort();
    free(list.coordinates);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error = {0};
    char *text = text_decode("fuzz", (const char *)data, size, &error);
    fuzz_check_outcome(text != NULL, &error);
    for (int dimension = 2; text && dimension <= 3; dimension++)
        read_points(text, dimension);
    free(text);
    return 0;
}
