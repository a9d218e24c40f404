/* How the copies of a shared interface entry are added up. Every cell adds them in the order of
 * their cells' numbers, so all get the same bits. */
#ifndef DDELM_LAYOUT_EXCHANGE_H
#define DDELM_LAYOUT_EXCHANGE_H

#include "layout/layout.h"

typedef struct {
    int source; /* among the Gather's sources */
    int from, to, length;
} Segment;

/* A vector that is the sum of segments of others. */
typedef struct {
    size_t length;
    int source_count;
    int *sources; /* a part, or the number of parts plus a peer for what that peer sent */
    int segment_count;
    Segment *segments;
} Gather;

/* A rank that owns neighbours of this rank's cells. */
typedef struct {
    int rank;
    Gather outgoing;
    size_t incoming_length;
} Peer;

typedef struct {
    int part_count, peer_count;
    Gather *gathers; /* for each part */
    Peer *peers;
} Exchange;

/* For vectors that hold the rows of `kind` under `collocation`, which may be another than the
 * layout's, cut into `parts` that cover this rank's positions in order. */
bool exchange_create(Exchange *exchange, const Layout *layout, const Collocation *collocation,
                     RowKind kind, const Range *parts, int part_count, Arena *arena);

#endif
