/* Disks in a domain that is otherwise parallel to the axes. Each sits in a socket: a rectangle of a
 * tensor grid, whose rim is joined to it by rings of curved blocks. Equal disks in equal places get
 * equal blocks, which share their factorizations. */
#ifndef DDELM_DOMAIN_SOCKETS_H
#define DDELM_DOMAIN_SOCKETS_H

#include "domain/grid.h"

/* Of all disks with one centre. */
typedef struct {
    double centre[2];
    double *radii; /* descending */
    int *shapes;   /* likewise */
    int count;
    double lower[2], upper[2];
} Socket;

typedef struct {
    Domain domain; /* with the sockets' lines as its borders */
    Grid grid;
    Socket *items;
    int count;
    double width; /* of the grid's parts, at the most */
} Sockets;

/* False if the disks have no room, or draw slivers through the grid, or if there is no memory. */
bool sockets_plan(Sockets *sockets, const Domain *domain, double width, Arena *scratch);

Mesh *sockets_mesh(const Sockets *sockets, Arena *arena, Arena *scratch, Error *error);

#endif
