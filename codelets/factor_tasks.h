/* The tasks that factor a group. `panel` is a column panel of the group's matrices. */
#ifndef DDELM_CODELETS_FACTOR_TASKS_H
#define DDELM_CODELETS_FACTOR_TASKS_H

#include "codelets/factors.h"

/* Fills a panel with the rows of its features. */
void insert_assemble(Graph *graph, const Group *group, int panel);

/* The QR of the data rows: factors a panel, and applies it to a later one. */
void insert_qr_panel(Graph *graph, const Group *group, int panel);
void insert_qr_update(Graph *graph, const Group *group, int panel, int later);

/* The sweeps over the interface rows: likewise, and then on unit interface data. */
void insert_reduce_panel(Graph *graph, const Group *group, int panel);
void insert_reduce_update(Graph *graph, const Group *group, int panel, int later);
void insert_reduce_interface(Graph *graph, const Group *group, int panel);

/* In place of all those, for the energy fit. */
void insert_energy_factor(Graph *graph, const Group *group);

#endif
