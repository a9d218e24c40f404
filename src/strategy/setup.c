#include "strategy/setup.h"

#include <math.h>

#include "strategy/fit.h"
#include "strategy/method.h"
#include "strategy/scout.h"
#include "strategy/settings.h"
#include "strategy/subdomains.h"

/* A check for resonance needs the modes resolved, even if the data leave them alone. */
static const double WAVELENGTHS_PER_CELL = 0.7, MOST_CELLS_FOR_WAVES = 3e4;

static bool resolve_known_scales(Setup *setup, Plan *plan, Error *error)
{
    double wavelength = 2 * M_PI / setup->forcing.traits.wave_number;
    if (!plan->automatic || plan->space.scheme == SCHEME_PAPER)
        return true;
    return (!isfinite(wavelength) ||
            subdomains_narrow(plan, plan->widening * WAVELENGTHS_PER_CELL * wavelength,
                              MOST_CELLS_FOR_WAVES, &setup->arena, error)) &&
           scout_resolve(&setup->operators, &setup->forcing.data, plan, &setup->arena, error);
}

/* Up to the traits. False without an error if the energy fit does not stand. */
static bool survey(Setup *setup, Plan *plan, const Problem *problem, double available_bytes,
                   double widening, bool fits_rows, Error *error)
{
    *setup = (Setup){.available_bytes = available_bytes};
    Arena *arena = &setup->arena;
    Operators *operators = &setup->operators;
    Forcing *forcing = &setup->forcing;
    if (!settings_resolve(problem, fits_rows, plan, error))
        return false;
    plan->widening = widening;
    if (!operators_compile(operators, problem, arena, error) ||
        !data_compile(&forcing->data, problem, &forcing->arena, error) ||
        !subdomains_create(plan, operators, available_bytes, arena, error))
        return false;
    forcing->shifted = forcing->data;
    setup->first_mesh = decomposition_forest(plan->decomposition)->mesh;
    return traits_find(&forcing->traits, operators, setup->first_mesh, arena, error) &&
           (plan->space.fit == FIT_ROWS || fit_stands(operators, &forcing->traits, plan, error));
}

static bool create(Setup *setup, Plan *plan, const Problem *problem, double available_bytes,
                   double widening, Error *error)
{
    if (!survey(setup, plan, problem, available_bytes, widening, false, error)) {
        if (error->status != DDELM_OK)
            return false;
        setup_free(setup);
        if (!survey(setup, plan, problem, available_bytes, widening, true, error))
            return false;
    }
    Arena *arena = &setup->arena;
    Operators *operators = &setup->operators;
    Forcing *forcing = &setup->forcing;
    if (!settings_suit(operators, &forcing->traits, plan, error))
        return false;
    /* An energy fit squares no ratio, so it holds a body's level by itself. */
    if (plan->space.fit == FIT_ENERGY)
        operators->bodies = (Bodies){0};
    /* A free level is pinned on an interface. */
    if ((operators->has_null_space || operators->bodies.count > 0) &&
        decomposition_cells(plan->decomposition) == 1 &&
        !subdomains_split(plan, NULL, arena, error))
        return false;
    setup->first_cells = plan->decomposition;
    if (!scout_operators(operators, setup->first_cells, error) ||
        !scout_data(&forcing->data, operators, setup->first_cells, error) ||
        !resolve_known_scales(setup, plan, error))
        return false;
    if (plan->automatic && plan->space.fit == FIT_ENERGY)
        fit_start_modestly(problem, plan);
    plan->space.method = method_choose(operators, &forcing->traits, plan);
    return true;
}

bool setup_create(Setup *setup, Plan *plan, const Problem *problem, double available_bytes,
                  Error *error)
{
    return create(setup, plan, problem, available_bytes, 1, error);
}

bool setup_widen(Setup *setup, Plan *plan, double widening, Error *error)
{
    const Problem *problem = setup->operators.problem;
    setup_free(setup);
    return create(setup, plan, problem, setup->available_bytes, widening, error);
}

void setup_free(Setup *setup)
{
    arena_free(&setup->forcing.arena);
    arena_free(&setup->arena);
}

bool forcing_shift(Forcing *forcing, const Setup *setup, double level, Error *error)
{
    forcing->shifted = forcing->data;
    return level == 0 ||
           (data_with_level(&forcing->shifted, &forcing->data, level, &forcing->arena, error) &&
            scout_data(&forcing->shifted, &setup->operators, setup->first_cells, error));
}

bool forcing_create(Forcing *forcing, const Setup *setup, const Problem *changed, Error *error)
{
    *forcing = (Forcing){.traits = setup->forcing.traits};
    if (!data_compile(&forcing->data, changed, &forcing->arena, error))
        return false;
    return scout_data(&forcing->data, &setup->operators, setup->first_cells, error) &&
           forcing_shift(forcing, setup, setup->forcing.shifted.level, error);
}
