/* Sorts a model's classes into the groups that are factored together. A class that an earlier model
 * has factored keeps that factorization, in that model's storage. */
#ifndef DDELM_SOLVER_GROUPS_H
#define DDELM_SOLVER_GROUPS_H

#include "solver/model.h"

/* Whether equal cells of the two have equal matrices, given the same coefficients. */
bool sizes_share_factors(const Sizes *a, const Sizes *b);

/* `donor` may be NULL. A lack of memory is noted in the model's pool. */
void groups_create(Model *model, const Model *donor, int *group_of_class);
void groups_release(Model *model);

/* Before the groups' buffers are used in another graph, whose task log starts anew. */
void groups_forget_tasks(const Model *model);

/* Of this rank's own factorizations: 2mn² - 2n³/3 for each class's m rows and n neurons. */
double groups_qr_flops(const Model *model);

#endif
