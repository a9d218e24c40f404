/* The composite rule of a joined cell or face: a Gauss rule on each of its parts. */
#ifndef DDELM_LAYOUT_JOINED_PATCHES_H
#define DDELM_LAYOUT_JOINED_PATCHES_H

#include "layout/joined.h"

/* A cell resolves functions that turn through about so many radians across it. */
#define CELL_BANDWIDTH 4.0

/* Gauss rules, each made when it is first needed. */
typedef struct {
    Rule *by_count;
    Arena *arena;
} GaussRules;

/* For wholes of about `points`. False and NULL mean no memory. */
bool gauss_rules_start(GaussRules *rules, int points, Arena *arena);
const Rule *gauss_rule(GaussRules *rules, int count);

/* Along each axis of a part, if the whole should have about `points`. */
int part_points(const Decomposition *decomposition, int cell, int face, const Part *part,
                int points);

/* The points of the parts from `first` up to `end`, part after part. */
int composite_count(const Decomposition *decomposition, int cell, int face, int first, int end,
                    int points);
/* Those points, with all but their weights. */
bool composite_sample(const Decomposition *decomposition, int cell, int face, int first, int end,
                      GaussRules *rules, int points, Arena *arena, Patch *patch);

/* As cell_sample_face, which takes INSIDE too. */
bool joined_sample(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                   Arena *arena, Patch *patch);

#endif
