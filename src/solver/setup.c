#include "solver/setup.h"

#include "solver/settings.h"
#include "solver/subdomains.h"

bool setup_create(Setup *setup, const Problem *problem, double available_bytes, Error *error)
{
    *setup = (Setup){.available_bytes = available_bytes};
    Sizes *sizes = &setup->sizes;
    Arena *arena = &setup->arena;
    if (!settings_resolve(problem, sizes, error) ||
        !operators_compile(&setup->operators, problem, arena, error) ||
        !subdomains_create(sizes, problem, available_bytes, arena, error) ||
        !traits_find(&setup->traits, &setup->operators,
                     decomposition_forest(sizes->decomposition)->mesh, error) ||
        !settings_suit(&setup->operators, &setup->traits, sizes, error))
        return false;
    /* A floating solution is anchored on an interface. */
    return !setup->operators.floats || decomposition_cells(sizes->decomposition) > 1 ||
           subdomains_split(sizes, NULL, arena, error);
}
