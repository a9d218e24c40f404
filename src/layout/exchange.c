#include "layout/exchange.h"

#include <stdlib.h>
#include <string.h>

/* A cell's copy of a port. */
typedef struct {
    int rank; /* the peer that it comes from or goes to, if it travels */
    int cell;
    int64_t key;
    int length;
    int source, offset; /* where it is */
} Copy;

typedef struct {
    Copy *items;
    size_t count, capacity;
} Copies;

typedef struct {
    const Layout *layout;
    const Collocation *collocation;
    RowKind kind;
    Exchange *exchange;
    Arena *arena;
    Copies own;        /* by position */
    size_t *own_first; /* by position, with one more for the end */
    Copies incoming, outgoing;
    Copies terms; /* of the sum being built */
    int *slot;    /* of each source in that sum, plus 1 */
} Builder;

static bool append(Copies *copies, Copy copy)
{
    if (copies->count == copies->capacity) {
        size_t capacity = 2 * copies->capacity + 64;
        Copy *items = realloc(copies->items, capacity * sizeof *items);
        if (!items)
            return false;
        *copies = (Copies){items, copies->count, capacity};
    }
    copies->items[copies->count++] = copy;
    return true;
}

static int compare_copies(const void *left, const void *right)
{
    const Copy *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    if (a->cell != b->cell)
        return a->cell < b->cell ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

/* Sender and receiver both sort a message's copies, and so agree without a word. */
static void sort_unique(Copies *copies)
{
    if (copies->count == 0)
        return;
    qsort(copies->items, copies->count, sizeof(Copy), compare_copies);
    size_t kept = 1;
    for (size_t i = 1; i < copies->count; i++)
        if (compare_copies(&copies->items[i], &copies->items[kept - 1]) != 0)
            copies->items[kept++] = copies->items[i];
    copies->count = kept;
}

static int ports_of_kind(const Builder *builder, int position, Port *ports)
{
    int count = collocation_ports(builder->collocation, builder->layout->cells[position], ports);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (ports[i].kind == builder->kind)
            ports[kept++] = ports[i];
    return kept;
}

static bool list_port(Builder *builder, const Port *port, Copy own)
{
    const Layout *layout = builder->layout;
    for (int i = 0; i < port->joint.cell_count; i++) {
        Copy theirs = own, ours = own;
        theirs.cell = port->joint.cells[i];
        theirs.rank = ours.rank = layout->owner[theirs.cell];
        if (theirs.rank != layout->rank &&
            !(append(&builder->incoming, theirs) && append(&builder->outgoing, ours)))
            return false;
    }
    return append(&builder->own, own);
}

static bool list_part(Builder *builder, int part, Range range)
{
    const Layout *layout = builder->layout;
    int offset = 0;
    for (int position = range.first; position < range.end; position++) {
        Port ports[MAX_PORTS];
        int count = ports_of_kind(builder, position, ports);
        for (int i = 0; i < count; i++) {
            int length = ports[i].rows * layout->condition_count;
            Copy own = {layout->rank, layout->cells[position], port_key(&ports[i]), length, part,
                        offset};
            if (!list_port(builder, &ports[i], own))
                return false;
            offset += length;
        }
        builder->own_first[position + 1] = builder->own.count;
    }
    builder->exchange->gathers[part].length = (size_t)offset;
    return true;
}

/* Turns `terms` into the gather's segments. A term's `cell` says where it is added. */
static bool finish_gather(Builder *builder, Gather *gather)
{
    const Copies *terms = &builder->terms;
    gather->segment_count = (int)terms->count;
    gather->segments = ARENA_NEW(builder->arena, Segment, terms->count);
    if (!gather->segments)
        return false;
    for (size_t i = 0; i < terms->count; i++) {
        const Copy *term = &terms->items[i];
        if (builder->slot[term->source] == 0)
            builder->slot[term->source] = ++gather->source_count;
        gather->segments[i] =
            (Segment){builder->slot[term->source] - 1, term->offset, term->cell, term->length};
    }
    gather->sources = ARENA_NEW(builder->arena, int, gather->source_count);
    for (size_t i = 0; gather->sources && i < terms->count; i++) {
        gather->sources[gather->segments[i].source] = terms->items[i].source;
        builder->slot[terms->items[i].source] = 0;
    }
    builder->terms.count = 0;
    return gather->sources != NULL;
}

static bool add_term(Builder *builder, Copy term, int to)
{
    term.cell = to;
    return append(&builder->terms, term);
}

static bool find_peers(Builder *builder)
{
    Exchange *exchange = builder->exchange;
    Copies *incoming = &builder->incoming;
    sort_unique(incoming);
    sort_unique(&builder->outgoing);
    int peers = 0;
    for (size_t i = 0; i < incoming->count; i++)
        peers += i == 0 || incoming->items[i].rank != incoming->items[i - 1].rank;
    exchange->peers = ARENA_NEW(builder->arena, Peer, peers);
    builder->slot = calloc((size_t)exchange->part_count + (size_t)peers + 1, sizeof(int));
    if (!exchange->peers || !builder->slot)
        return false;
    for (size_t i = 0; i < incoming->count; i++) {
        Copy *copy = &incoming->items[i];
        if (i == 0 || copy->rank != copy[-1].rank)
            exchange->peers[exchange->peer_count++].rank = copy->rank;
        Peer *peer = &exchange->peers[exchange->peer_count - 1];
        copy->source = exchange->part_count + exchange->peer_count - 1;
        copy->offset = (int)peer->incoming_length;
        peer->incoming_length += (size_t)copy->length;
    }
    return true;
}

static bool build_messages(Builder *builder)
{
    const Copies *outgoing = &builder->outgoing;
    size_t next = 0;
    for (int p = 0; p < builder->exchange->peer_count; p++) {
        Peer *peer = &builder->exchange->peers[p];
        for (; next < outgoing->count && outgoing->items[next].rank == peer->rank; next++) {
            if (!add_term(builder, outgoing->items[next], (int)peer->outgoing.length))
                return false;
            peer->outgoing.length += (size_t)outgoing->items[next].length;
        }
        if (!finish_gather(builder, &peer->outgoing))
            return false;
    }
    return true;
}

static const Copy *find_copy(const Builder *builder, int cell, int64_t key)
{
    const Layout *layout = builder->layout;
    Copy wanted = {.rank = layout->owner[cell], .cell = cell, .key = key};
    if (wanted.rank != layout->rank)
        return bsearch(&wanted, builder->incoming.items, builder->incoming.count, sizeof(Copy),
                       compare_copies);
    const Copy *copy = &builder->own.items[builder->own_first[layout->position[cell]]];
    while (copy->key != key)
        copy++;
    return copy;
}

static bool build_part(Builder *builder, int part, Range range)
{
    for (int position = range.first; position < range.end; position++) {
        Port ports[MAX_PORTS];
        int count = ports_of_kind(builder, position, ports);
        for (int i = 0; i < count; i++) {
            const Copy *own = &builder->own.items[builder->own_first[position] + (size_t)i];
            for (int c = 0; c < ports[i].joint.cell_count; c++)
                if (!add_term(builder, *find_copy(builder, ports[i].joint.cells[c], own->key),
                              own->offset))
                    return false;
        }
    }
    return finish_gather(builder, &builder->exchange->gathers[part]);
}

bool exchange_create(Exchange *exchange, const Layout *layout, const Collocation *collocation,
                     RowKind kind, const Range *parts, int part_count, Arena *arena)
{
    *exchange =
        (Exchange){.part_count = part_count, .gathers = ARENA_NEW(arena, Gather, part_count)};
    Builder builder = {.layout = layout,
                       .collocation = collocation,
                       .kind = kind,
                       .exchange = exchange,
                       .arena = arena,
                       .own_first = calloc((size_t)layout->count + 1, sizeof(size_t))};
    bool built = exchange->gathers && builder.own_first;
    for (int part = 0; built && part < part_count; part++)
        built = list_part(&builder, part, parts[part]);
    built = built && find_peers(&builder) && build_messages(&builder);
    for (int part = 0; built && part < part_count; part++)
        built = build_part(&builder, part, parts[part]);
    free(builder.own.items);
    free(builder.incoming.items);
    free(builder.outgoing.items);
    free(builder.terms.items);
    free(builder.own_first);
    free(builder.slot);
    return built;
}
