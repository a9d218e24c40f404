#include "solver/setup.h"

#include <math.h>

#include "solver/settings.h"
#include "solver/subdomains.h"
#include "solver/tuning.h"

/* A check for resonance needs the modes resolved, even if the data leave them alone. */
static const double WAVELENGTHS_PER_CELL = 0.7, MOST_CELLS_FOR_WAVES = 3e4;

static bool resolve_known_scales(Setup *setup, Error *error)
{
    Sizes *sizes = &setup->sizes;
    bool may_split = sizes->automatic && sizes->options.scheme == SCHEME_BALANCED;
    double wavelength = 2 * M_PI / setup->traits.wave_number;
    if (may_split && isfinite(wavelength) &&
        !subdomains_narrow(sizes, WAVELENGTHS_PER_CELL * wavelength, MOST_CELLS_FOR_WAVES,
                           &setup->arena, error))
        return false;
    return scout_data(&setup->details, &setup->operators, sizes, &setup->rows, error) &&
           (!may_split || scout_resolve(&setup->details, sizes, &setup->arena, error));
}

bool setup_create(Setup *setup, const Problem *problem, double available_bytes, Error *error)
{
    *setup = (Setup){.available_bytes = available_bytes};
    Sizes *sizes = &setup->sizes;
    Arena *arena = &setup->arena;
    if (!settings_resolve(problem, sizes, error) ||
        !operators_compile(&setup->operators, problem, &setup->rows, error) ||
        !subdomains_create(sizes, problem, available_bytes, arena, error))
        return false;
    setup->first_mesh = decomposition_forest(sizes->decomposition)->mesh;
    if (!traits_find(&setup->traits, &setup->operators, setup->first_mesh, &setup->rows, error) ||
        !settings_suit(&setup->operators, &setup->traits, sizes, error))
        return false;
    /* A free level is anchored on an interface. */
    if ((setup->operators.floats || setup->operators.bodies.count > 0) &&
        decomposition_cells(sizes->decomposition) == 1 &&
        !subdomains_split(sizes, NULL, arena, error))
        return false;
    if (!resolve_known_scales(setup, error))
        return false;
    if (problem->options.method == METHOD_AUTO && sizes->options.scheme == SCHEME_BALANCED)
        sizes->options.method = tuning_faster_method(&setup->operators, &setup->traits, sizes);
    return true;
}

bool setup_change_data(Setup *setup, const Problem *changed, const Sizes *sizes, Error *error)
{
    setup->rows = (Arena){0};
    setup->sizes = *sizes;
    return operators_compile(&setup->operators, changed, &setup->rows, error) &&
           traits_find(&setup->traits, &setup->operators, setup->first_mesh, &setup->rows, error) &&
           resolve_known_scales(setup, error);
}

void setup_free(Setup *setup)
{
    arena_free(&setup->rows);
    arena_free(&setup->arena);
}
