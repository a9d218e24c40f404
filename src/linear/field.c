#include "linear/field.h"

#include <stdlib.h>

Field *field_create(Space *space)
{
    Field *field = calloc(1, sizeof *field);
    if (!field)
        return NULL;
    field->space = space_share(space);
    field->coefficients = POOL_NEW(&field->pool, Buffer *, space->slice_count);
    for (int s = 0; s < space->slice_count && !field->pool.out_of_memory; s++)
        field->coefficients[s] =
            buffer_create(&field->pool, slice_coefficients_length(&space->slices[s]));
    if (!field->pool.out_of_memory)
        return field;
    field_destroy(field);
    return NULL;
}

void field_destroy(Field *field)
{
    if (!field)
        return;
    pool_free(&field->pool);
    space_release(field->space);
    free(field);
}
