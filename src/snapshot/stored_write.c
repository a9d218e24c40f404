#include <endian.h>
#include <string.h>
#include <zlib.h>

#include "base/output_file.h"
#include "snapshot/stored.h"

/* Without a stream it only counts, which gives the lengths that come before their content. */
typedef struct {
    FILE *stream;
    uint64_t size;
    uLong checksum;
} Sink;

typedef struct {
    const Snapshot *snapshot;
    const char *exact, *conormal; /* or NULL */
    Cut *cuts;                    /* of an uneven forest */
} Content;

static void put_bytes(Sink *sink, const void *bytes, size_t size)
{
    sink->size += size;
    if (!sink->stream)
        return;
    sink->checksum = crc32_z(sink->checksum, bytes, size);
    fwrite(bytes, 1, size, sink->stream);
}

static void put_32(Sink *sink, int64_t value)
{
    uint32_t bits = htole32((uint32_t)value);
    put_bytes(sink, &bits, sizeof bits);
}

static void put_64(Sink *sink, uint64_t value)
{
    uint64_t bits = htole64(value);
    put_bytes(sink, &bits, sizeof bits);
}

static void put_reals(Sink *sink, const double *values, size_t count)
{
    uint64_t bits[512];
    for (size_t first = 0; first < count; first += COUNT_OF(bits)) {
        size_t length = count - first < COUNT_OF(bits) ? count - first : COUNT_OF(bits);
        memcpy(bits, values + first, length * sizeof *bits);
        for (size_t i = 0; i < length; i++)
            bits[i] = htole64(bits[i]);
        put_bytes(sink, bits, length * sizeof *bits);
    }
}

static void put_text(Sink *sink, const char *text)
{
    size_t size = strlen(text);
    put_32(sink, (int64_t)size);
    put_bytes(sink, text, size);
}

static void put_mesh(Sink *sink, const Content *content)
{
    const Mesh *mesh = content->snapshot->forest->mesh;
    int dimension = mesh->dimension;
    put_32(sink, dimension);
    put_32(sink, content->snapshot->region_count);
    put_32(sink, mesh->vertex_count);
    put_reals(sink, mesh->vertices, area(mesh->vertex_count, dimension));
    put_32(sink, mesh->block_count);
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        for (int corner = 0; corner < 1 << dimension; corner++)
            put_32(sink, block->corner[corner]);
        for (int facet = 0; facet < 2 * dimension; facet++)
            put_32(sink, block->side[facet]);
        put_32(sink, block->region);
        put_32(sink, block->degree);
        if (block->degree > 1)
            put_reals(sink, block->nodes,
                      area(curve_node_count(dimension, block->degree), dimension));
    }
}

static void put_leaves(Sink *sink, const Content *content)
{
    const Forest *forest = content->snapshot->forest;
    put_32(sink, forest->leaf_count);
    for (const Leaf *leaf = forest->leaves; leaf < forest->leaves + forest->leaf_count; leaf++) {
        put_32(sink, leaf->block);
        put_32(sink, leaf->level);
        for (int axis = 0; axis < forest->mesh->dimension; axis++)
            put_64(sink, leaf_index(leaf, axis));
    }
}

static void put_cuts(Sink *sink, const Content *content)
{
    int count = content->snapshot->forest->node_count;
    put_32(sink, count);
    for (const Cut *cut = content->cuts; cut < content->cuts + count; cut++) {
        put_32(sink, cut->axis);
        put_reals(sink, (double[]){cut->axis == UNCUT || cut->axis == HALVED ? 0 : cut->at}, 1);
    }
}

static void put_joins(Sink *sink, const Content *content)
{
    const Snapshot *snapshot = content->snapshot;
    put_32(sink, snapshot->joined_count);
    for (int leaf = 0; leaf < snapshot->forest->leaf_count; leaf++)
        put_32(sink, snapshot->leaf_cells[leaf]);
}

static void put_networks(Sink *sink, const Content *content)
{
    const Snapshot *snapshot = content->snapshot;
    put_32(sink, snapshot->network_count);
    for (int i = 0; i < snapshot->network_count; i++) {
        const Network *network = &snapshot->networks[i];
        put_32(sink, network->neurons);
        put_reals(sink, network->bias, (size_t)network->neurons);
        for (int axis = 0; axis < snapshot->dimension; axis++)
            put_reals(sink, network->weight[axis], (size_t)network->neurons);
    }
}

static bool has_singular_features(const Snapshot *snapshot)
{
    for (int i = 0; i < snapshot->network_count; i++)
        if (snapshot->networks[i].singular_count > 0)
            return true;
    return false;
}

static void put_singular_features(Sink *sink, const Content *content)
{
    for (int i = 0; i < content->snapshot->network_count; i++) {
        const Network *network = &content->snapshot->networks[i];
        put_32(sink, network->singular_count);
        for (int j = 0; j < network->singular_count; j++) {
            const SingularFeature *own = &network->singular[j];
            put_reals(sink, own->origin, 2);
            put_reals(sink, own->turn, 2);
            put_reals(sink, (double[]){own->exponent, own->phase, own->snap}, 3);
            put_32(sink, own->has_log);
        }
    }
}

static void put_cells(Sink *sink, const Content *content)
{
    const Snapshot *snapshot = content->snapshot;
    for (int i = 0; i < snapshot_cell_count(snapshot); i++) {
        const SnapshotCell *cell = &snapshot->cells[i];
        put_32(sink, cell->network - snapshot->networks);
        put_32(sink, cell->rank);
        put_reals(sink, cell->centre, (size_t)snapshot->dimension);
        put_reals(sink, cell->coefficients, (size_t)cell->network->neurons);
    }
}

static void put_status(Sink *sink, const Content *content)
{
    const Snapshot *snapshot = content->snapshot;
    int residuals = snapshot->history ? snapshot->iterations + 1 : 0;
    put_32(sink, snapshot->is_as_asked);
    put_text(sink, snapshot->shortfall ? snapshot->shortfall : "");
    put_reals(sink, &snapshot->estimate, 1);
    put_32(sink, residuals);
    put_reals(sink, snapshot->history, (size_t)residuals);
}

static void put_title(Sink *sink, const Content *content)
{
    put_text(sink, content->snapshot->title);
}

static void put_region_names(Sink *sink, const Content *content)
{
    for (int i = 0; i < content->snapshot->region_count - 1; i++)
        put_text(sink, content->snapshot->region_names[i]);
}

static void put_exact(Sink *sink, const Content *content)
{
    put_text(sink, content->exact);
}

static void put_conormal(Sink *sink, const Content *content)
{
    put_text(sink, content->conormal);
}

static void put_section(Sink *sink, const char *tag, void put(Sink *, const Content *),
                        const Content *content)
{
    Sink counter = {0};
    put(&counter, content);
    put_bytes(sink, tag, TAG_SIZE);
    put_64(sink, counter.size);
    put(sink, content);
}

static void put_sections(Sink *sink, const Content *content)
{
    put_section(sink, "MESH", put_mesh, content);
    if (content->cuts)
        put_section(sink, "CUTS", put_cuts, content);
    else
        put_section(sink, "LEAF", put_leaves, content);
    if (content->snapshot->leaf_cells)
        put_section(sink, "JOIN", put_joins, content);
    put_section(sink, "NETS", put_networks, content);
    if (has_singular_features(content->snapshot))
        put_section(sink, "SING", put_singular_features, content);
    put_section(sink, "CELL", put_cells, content);
    put_section(sink, "STAT", put_status, content);
    if (content->snapshot->title)
        put_section(sink, "titl", put_title, content);
    if (content->snapshot->region_names)
        put_section(sink, "regn", put_region_names, content);
    if (content->exact)
        put_section(sink, "exac", put_exact, content);
    if (content->conormal)
        put_section(sink, "flux", put_conormal, content);
}

static int format_for(const Snapshot *snapshot)
{
    if (snapshot->forest->is_uneven)
        return THIRD_FORMAT;
    return snapshot->leaf_cells || has_singular_features(snapshot) ? SECOND_FORMAT : FIRST_FORMAT;
}

static bool put_file(FILE *stream, const void *content, Error *error)
{
    (void)error;
    Sink counter = {0}, sink = {.stream = stream};
    put_sections(&counter, content);
    put_bytes(&sink, STORED_MAGIC, MAGIC_SIZE);
    put_32(&sink, format_for(((const Content *)content)->snapshot));
    put_64(&sink, HEADER_SIZE + counter.size + CHECKSUM_SIZE);
    put_sections(&sink, content);
    put_32(&sink, (int64_t)sink.checksum);
    return true;
}

/* Leaves *text NULL if a formula calls the host program. False if there is no memory. */
static bool print_formulas(const FormulaPool *pool, const Formula *formulas, int count,
                           const char **text, Arena *arena)
{
    for (int i = 0; i < count; i++)
        if (formula_holds_callback(pool, formulas[i]))
            return true;
    *text = formula_print(pool, formulas, count, arena);
    return *text;
}

bool stored_write(const Snapshot *snapshot, const char *path, Error *error)
{
    Arena arena = {0};
    Content content = {.snapshot = snapshot};
    const FormulaPool *pool = snapshot->formulas;
    bool printed = (!snapshot->has_exact ||
                    print_formulas(pool, &snapshot->exact, 1, &content.exact, &arena)) &&
                   (!snapshot->conormal || print_formulas(pool, (const Formula *)snapshot->conormal,
                                                          snapshot->region_count * MAX_DIMENSION,
                                                          &content.conormal, &arena));
    const Forest *forest = snapshot->forest;
    if (forest->is_uneven && (content.cuts = ARENA_NEW(&arena, Cut, forest->node_count)))
        forest_list_cuts(forest, content.cuts);
    bool written = printed && (content.cuts || !forest->is_uneven)
                       ? output_file_write(path, put_file, &content, error)
                       : RAISE_NO_MEMORY(error);
    arena_free(&arena);
    return written;
}
