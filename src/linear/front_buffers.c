/* Which buffers of the shared fronts a rank has. */
#include "linear/shared_solver.h"

#include "coarse/strips.h"

typedef struct {
    int rank;
    Pool *lasting, *passing;
    FrontBuffers *own;
} Builder;

static Buffer *buffer_if(bool is_needed, Pool *pool, size_t length)
{
    return is_needed ? buffer_create(pool, length) : NULL;
}

static size_t entries_of(Matrix matrix)
{
    return area(matrix.rows, matrix.columns);
}

/* A panel serves its own strip and all later ones. */
static void create_strips(const Builder *builder, FrontBuffers *buffers)
{
    const SharedFront *front = buffers->front;
    bool has_later = false;
    for (int s = front->strip_count - 1; s >= 0 && range_size(front->ranks) > 1; s--) {
        bool is_own = front->strips[s].rank == builder->rank;
        size_t panel = entries_of(strip_panel(front, s, NULL));
        has_later |= is_own;
        buffers->panels[s] = buffer_if(has_later, builder->passing, panel);
        buffers->contributions[s] =
            buffer_if(is_own, builder->passing, entries_of(strip_contribution(front, s, NULL)));
        buffers->inverses[s] = buffer_if(is_own, builder->lasting, panel);
    }
    for (int p = 0; front->parent && p < front->parcel_count; p++) {
        const Parcel *parcel = &front->parcels[p];
        buffers->parcels[p] = buffer_if(front->strips[parcel->from].rank == builder->rank ||
                                            front->parent->strips[parcel->to].rank == builder->rank,
                                        builder->passing, entries_of(parcel_matrix(parcel, NULL)));
    }
}

static size_t update_length(const SharedFront *front, int rank)
{
    size_t length = 0;
    for (int s = front->pivot_strips; s < front->strip_count; s++)
        length += front->strips[s].rank == rank ? (size_t)range_size(front->strips[s].rows) : 0;
    return length;
}

static void create_vectors(const Builder *builder, FrontBuffers *buffers)
{
    const SharedFront *front = buffers->front;
    int rank = builder->rank;
    bool is_shared = range_size(front->ranks) > 1, is_head = is_shared && front->head == rank;
    bool is_member = is_shared && range_holds(front->members, rank), is_below = false;
    for (int c = 0; c < 2 && front->children[c]; c++)
        is_below |= range_holds(front->children[c]->members, rank);
    buffers->loads = buffer_if(is_member, builder->lasting, (size_t)front->rows);
    buffers->halfway = buffer_if(is_member, builder->lasting, (size_t)front->rows);
    buffers->solution = buffer_if(is_head || is_below, builder->lasting, (size_t)front->rows);
    for (int m = 0; m < range_size(front->members); m++) {
        int member = front->members.first + m;
        buffers->updates[m] =
            buffer_if(member == rank || (front->parent && front->parent->head == rank),
                      builder->lasting, update_length(front, member));
        buffers->terms[m] = buffer_if(is_head || (is_member && member == rank), builder->lasting,
                                      (size_t)front->pivots);
    }
}

static FrontBuffers *create(Builder *builder, const SharedFront *front, FrontBuffers *parent)
{
    Pool *pool = builder->lasting;
    FrontBuffers *buffers = POOL_NEW(pool, FrontBuffers, 1);
    if (!buffers)
        return NULL;
    *buffers = (FrontBuffers){front,
                              parent,
                              .panels = POOL_NEW(pool, Buffer *, front->strip_count),
                              .contributions = POOL_NEW(pool, Buffer *, front->strip_count),
                              .parcels = POOL_NEW(pool, Buffer *, front->parcel_count),
                              .inverses = POOL_NEW(pool, Buffer *, front->strip_count),
                              .updates = POOL_NEW(pool, Buffer *, range_size(front->members)),
                              .terms = POOL_NEW(pool, Buffer *, range_size(front->members))};
    if (pool->out_of_memory)
        return NULL;
    create_strips(builder, buffers);
    create_vectors(builder, buffers);
    for (int c = 0; c < 2 && front->children[c]; c++)
        buffers->children[c] = create(builder, front->children[c], buffers);
    if (range_size(front->ranks) == 1 && front->head == builder->rank)
        builder->own = buffers;
    return buffers;
}

const FrontBuffers *front_buffers_create(const SharedFront *own, int rank, Pool *lasting,
                                         Pool *passing)
{
    Builder builder = {rank, lasting, .passing = passing};
    const SharedFront *root = own;
    while (root->parent)
        root = root->parent;
    create(&builder, root, NULL);
    return builder.own;
}
