/* What the user should know of how a mesh file was taken. */
#ifndef DDELM_INPUT_MESH_REMARKS_H
#define DDELM_INPUT_MESH_REMARKS_H

#include "domain/labels.h"
#include "problem/problem.h"

/* Sets the problem's remarks. False if there is no memory. */
bool remark_on_mesh(Problem *problem, const Labels *sides, const Labels *regions);

#endif
