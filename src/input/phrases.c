#include "input/phrases.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

Phrase point_text(int dimension, const double *point)
{
    Phrase phrase = {{0}};
    for (int axis = 0; axis < dimension; axis++) {
        size_t used = strlen(phrase.text);
        snprintf(phrase.text + used, sizeof phrase.text - used, "%s%.15g%s", axis ? ", " : "(",
                 point[axis], axis + 1 == dimension ? ")" : "");
    }
    return phrase;
}

Phrase box_text(int dimension, const double *lower, const double *upper)
{
    Phrase phrase = {{0}};
    for (int axis = 0; axis < dimension; axis++) {
        size_t used = strlen(phrase.text);
        snprintf(phrase.text + used, sizeof phrase.text - used, "%s[%.15g, %.15g]",
                 axis ? " x " : "", lower[axis], upper[axis]);
    }
    return phrase;
}

Phrase domain_text(const Domain *domain)
{
    return box_text(domain->dimension, domain->lower, domain->upper);
}

Phrase outside_text(int dimension, const double *lower, const double *upper, const double *point)
{
    Phrase phrase = {", in a hole or beyond its outline"};
    for (int axis = 0; axis < dimension; axis++)
        if (!(point[axis] >= lower[axis] && point[axis] <= upper[axis]))
            snprintf(phrase.text, sizeof phrase.text, ", which spans %.200s",
                     box_text(dimension, lower, upper).text);
    return phrase;
}

Phrase bytes_text(double bytes)
{
    static const char *const UNITS[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(UNITS); unit++)
        bytes /= 1000;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.3g %s", bytes, UNITS[unit]);
    return phrase;
}

Phrase count_text(int64_t count, const char *noun)
{
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%" PRId64 " %s%s", count, noun,
             count == 1 ? "" : "s");
    return phrase;
}
