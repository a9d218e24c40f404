#include "snapshot/sections.h"

#include <limits.h>
#include <string.h>

#include "snapshot/stored.h"

enum { INT_SIZE = 4, REAL_SIZE = 8, MAX_REGIONS = 1 << 20, MAX_RANK = 1 << 24 };

/* Of a coordinate, a weight or a bias: a volume cannot overflow. */
static const double LARGEST_MEASURE = 1e100;

static void parse_block(Cursor *cursor, const Mesh *mesh, int region_count, Block *block)
{
    for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
        block->corner[corner] = cursor_int(cursor, 0, mesh->vertex_count - 1, "a block's vertex");
        for (int other = 0; other < corner; other++)
            if (block->corner[other] == block->corner[corner])
                cursor_refuse(cursor, "a block has a vertex twice");
    }
    for (int facet = 0; facet < MAX_FACETS; facet++)
        block->side[facet] =
            facet < 2 * mesh->dimension ? cursor_int(cursor, NO_SIDE, INT_MAX, "a side") : NO_SIDE;
    block->region = cursor_int(cursor, 0, region_count - 1, "a block's region");
    block->degree = cursor_int(cursor, 1, MAX_CURVE_DEGREE, "a block's degree");
    if (block->degree > 1)
        block->nodes = cursor_reals(
            cursor, area(curve_node_count(mesh->dimension, block->degree), mesh->dimension),
            LARGEST_MEASURE);
}

static void check_blocks(Cursor *cursor, const Mesh *mesh)
{
    static const double MIDDLE[MAX_DIMENSION] = {0.5, 0.5, 0.5};
    for (int i = 0; i < mesh->block_count && cursor_is_sound(cursor); i++) {
        const Block *block = &mesh->blocks[i];
        for (int facet = 0; facet < 2 * mesh->dimension; facet++)
            if ((block->neighbour[facet] == NO_BLOCK) == (block->side[facet] == NO_SIDE))
                cursor_refuse(cursor, "the sides are not the mesh's boundary");
        const Mapped middle = block_map(mesh, i, MIDDLE);
        if (!(jacobian_determinant(mesh->dimension, middle.jacobian) > 0))
            cursor_refuse(cursor, "a block is flat or inside out");
    }
}

/* What the sections have given so far. */
typedef struct {
    Snapshot *snapshot;
    Mesh *mesh;
    Network *networks;
} Parts;

static void parse_mesh(Cursor *cursor, Parts *parts)
{
    Mesh *mesh = parts->mesh = cursor_allocate(cursor, 1, sizeof *mesh);
    if (!mesh)
        return;
    int dimension = cursor_int(cursor, 2, MAX_DIMENSION, "the dimension");
    parts->snapshot->dimension = mesh->dimension = dimension;
    parts->snapshot->region_count = cursor_int(cursor, 1, MAX_REGIONS, "the number of regions");
    mesh->vertex_count =
        cursor_count(cursor, 1, area(dimension, REAL_SIZE), "the number of vertices");
    mesh->vertices = cursor_reals(cursor, area(mesh->vertex_count, dimension), LARGEST_MEASURE);
    mesh->block_count = cursor_count(cursor, 1, area((1 << dimension) + 2 * dimension, INT_SIZE),
                                     "the number of blocks");
    mesh->blocks = cursor_allocate(cursor, mesh->block_count, sizeof(Block));
    for (int i = 0; i < mesh->block_count && cursor_is_sound(cursor); i++)
        parse_block(cursor, mesh, parts->snapshot->region_count, &mesh->blocks[i]);
    if (cursor_is_sound(cursor) && mesh_connect(mesh, cursor->place, cursor->error))
        check_blocks(cursor, mesh);
    if (cursor_is_sound(cursor) && !mesh_finish(mesh, cursor->arena))
        (void)RAISE_NO_MEMORY(cursor->error);
}

static void parse_leaves(Cursor *cursor, Parts *parts)
{
    const Mesh *mesh = parts->mesh;
    int count = cursor_count(cursor, 1, area(1 + mesh->dimension, sizeof(int64_t)),
                             "the number of subdomains");
    Leaf *leaves = cursor_allocate(cursor, count, sizeof *leaves);
    for (int i = 0; i < count && cursor_is_sound(cursor); i++) {
        leaves[i].block = cursor_int(cursor, 0, mesh->block_count - 1, "a subdomain's block");
        leaves[i].level = cursor_int(cursor, 0, MAX_LEVEL, "a subdomain's level");
        for (int axis = 0; axis < mesh->dimension; axis++)
            leaves[i].lower[axis] =
                ldexp((double)cursor_unsigned(cursor, sizeof(int64_t)), -leaves[i].level);
    }
    if (cursor_is_sound(cursor))
        parts->snapshot->forest =
            forest_from_leaves(mesh, leaves, count, cursor->place, cursor->arena, cursor->error);
}

static void parse_cuts(Cursor *cursor, Parts *parts)
{
    int count = cursor_count(cursor, 1, INT_SIZE + REAL_SIZE, "the number of cuts");
    Cut *cuts = cursor_allocate(cursor, count, sizeof *cuts);
    for (int i = 0; i < count && cursor_is_sound(cursor); i++) {
        cuts[i].axis = cursor_int(cursor, UNCUT, HALVED, "a cut's axis");
        const double *at = cursor_reals(cursor, 1, 1);
        cuts[i].at = at ? *at : 0;
    }
    if (cursor_is_sound(cursor))
        parts->snapshot->forest =
            forest_from_cuts(parts->mesh, cuts, count, cursor->place, cursor->arena, cursor->error);
}

static void parse_joins(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    int leaves = snapshot->forest->leaf_count;
    snapshot->joined_count = cursor_int(cursor, 1, leaves, "the number of joined subdomains");
    int *cells = cursor_allocate(cursor, leaves, sizeof *cells);
    for (int i = 0; i < leaves && cursor_is_sound(cursor); i++)
        cells[i] = cursor_int(cursor, 0, snapshot->joined_count - 1, "a leaf's subdomain");
    snapshot->leaf_cells = cells;
}

static void parse_networks(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    size_t neuron_size = area(1 + snapshot->dimension, REAL_SIZE);
    snapshot->network_count = cursor_count(cursor, 1, neuron_size, "the number of networks");
    Network *networks = cursor_allocate(cursor, snapshot->network_count, sizeof *networks);
    snapshot->networks = parts->networks = networks;
    for (int i = 0; i < snapshot->network_count && cursor_is_sound(cursor); i++) {
        Network *network = &networks[i];
        network->dimension = snapshot->dimension;
        network->neurons = cursor_count(cursor, 1, neuron_size, "the number of neurons");
        network->bias = cursor_reals(cursor, (size_t)network->neurons, LARGEST_MEASURE);
        for (int axis = 0; axis < snapshot->dimension; axis++)
            network->weight[axis] = cursor_reals(cursor, (size_t)network->neurons, LARGEST_MEASURE);
    }
}

static void parse_singular_features(Cursor *cursor, Parts *parts)
{
    const double highest_exponent = 100;
    for (int i = 0; i < parts->snapshot->network_count && cursor_is_sound(cursor); i++) {
        Network *network = &parts->networks[i];
        int count = cursor_int(cursor, 0, network->dimension == 2 ? network->neurons - 1 : 0,
                               "the number of singular features");
        SingularFeature *features =
            count > 0 ? cursor_allocate(cursor, count, sizeof *features) : NULL;
        for (int j = 0; features && j < count && cursor_is_sound(cursor); j++) {
            const double *own = cursor_reals(cursor, 7, LARGEST_MEASURE);
            bool has_log = cursor_int(cursor, 0, 1, "a singular feature's log");
            if (own && !(own[4] > 0 && own[4] < highest_exponent))
                cursor_refuse(cursor, "a singular feature's exponent is out of range");
            else if (own)
                features[j] = (SingularFeature){{own[0], own[1]}, {own[2], own[3]}, own[4],
                                                own[5],           own[6],           has_log};
        }
        network->singular = features;
        network->singular_count = features ? count : 0;
    }
}

static void parse_cells(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    SnapshotCell *cells = cursor_allocate(cursor, snapshot_cell_count(snapshot), sizeof *cells);
    snapshot->cells = cells;
    for (int i = 0; i < snapshot_cell_count(snapshot) && cursor_is_sound(cursor); i++) {
        SnapshotCell *cell = &cells[i];
        cell->network = &snapshot->networks[cursor_int(cursor, 0, snapshot->network_count - 1,
                                                       "a subdomain's network")];
        cell->rank = cursor_int(cursor, 0, MAX_RANK, "a rank");
        const double *centre = cursor_reals(cursor, (size_t)snapshot->dimension, LARGEST_MEASURE);
        if (centre)
            memcpy(cell->centre, centre, (size_t)snapshot->dimension * sizeof *centre);
        cell->coefficients =
            cursor_reals(cursor, (size_t)cell->network->neurons, LARGEST_COEFFICIENT);
    }
}

static void parse_status(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    snapshot->is_as_asked = cursor_int(cursor, 0, 1, "the status");
    const char *shortfall = cursor_text(cursor);
    snapshot->shortfall = snapshot->is_as_asked ? NULL : shortfall;
    snapshot->estimate = cursor_real(cursor);
    int count = cursor_count(cursor, 0, REAL_SIZE, "the number of residuals");
    double *history = count > 0 ? cursor_allocate(cursor, count, sizeof *history) : NULL;
    for (int i = 0; history && i < count; i++)
        history[i] = cursor_real(cursor);
    snapshot->history = history;
    snapshot->iterations = max_int(count - 1, 0);
}

static void parse_title(Cursor *cursor, Parts *parts)
{
    parts->snapshot->title = cursor_text(cursor);
}

static void parse_region_names(Cursor *cursor, Parts *parts)
{
    int count = parts->snapshot->region_count - 1;
    const char **names = cursor_allocate(cursor, count, sizeof *names);
    for (int i = 0; i < count && cursor_is_sound(cursor); i++)
        names[i] = cursor_text(cursor);
    parts->snapshot->region_names = names;
}

static void parse_formulas(Cursor *cursor, FormulaPool *pool, Formula *formulas, int count)
{
    const char *text = cursor_text(cursor);
    FormulaFault fault;
    if (text && !formula_read(pool, text, formulas, count, &fault))
        cursor_refuse(cursor, "a formula cannot be read");
}

static void parse_exact(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    snapshot->has_exact = true;
    parse_formulas(cursor, snapshot->formulas, &snapshot->exact, 1);
}

static void parse_conormal(Cursor *cursor, Parts *parts)
{
    Snapshot *snapshot = parts->snapshot;
    int count = snapshot->region_count * MAX_DIMENSION;
    void *conormal = cursor_allocate(cursor, count, sizeof(Formula));
    snapshot->conormal = conormal;
    parse_formulas(cursor, snapshot->formulas, conormal, count);
}

/* Each may rely on those above it. */
static const struct {
    const char *tag;
    void (*parse)(Cursor *, Parts *);
    int first_format, last_format;
    bool is_required;
} SECTIONS[] = {{"MESH", parse_mesh, FIRST_FORMAT, THIRD_FORMAT, true},
                {"LEAF", parse_leaves, FIRST_FORMAT, SECOND_FORMAT, true},
                {"CUTS", parse_cuts, THIRD_FORMAT, THIRD_FORMAT, true},
                {"JOIN", parse_joins, SECOND_FORMAT, THIRD_FORMAT, false},
                {"NETS", parse_networks, FIRST_FORMAT, THIRD_FORMAT, true},
                {"SING", parse_singular_features, SECOND_FORMAT, THIRD_FORMAT, false},
                {"CELL", parse_cells, FIRST_FORMAT, THIRD_FORMAT, true},
                {"STAT", parse_status, FIRST_FORMAT, THIRD_FORMAT, true},
                {"titl", parse_title, FIRST_FORMAT, THIRD_FORMAT, false},
                {"regn", parse_region_names, FIRST_FORMAT, THIRD_FORMAT, false},
                {"exac", parse_exact, FIRST_FORMAT, THIRD_FORMAT, false},
                {"flux", parse_conormal, FIRST_FORMAT, THIRD_FORMAT, false}};

static bool is_essential(const void *tag)
{
    return *(const char *)tag >= 'A' && *(const char *)tag <= 'Z';
}

static void find_sections(Cursor *file, Cursor found[COUNT_OF(SECTIONS)])
{
    while (file->at < file->end) {
        const unsigned char *tag = cursor_bytes(file, TAG_SIZE);
        const unsigned char *content = cursor_bytes(file, cursor_unsigned(file, sizeof(uint64_t)));
        if (!tag || !content)
            return;
        size_t i = 0;
        while (i < COUNT_OF(SECTIONS) && memcmp(tag, SECTIONS[i].tag, TAG_SIZE) != 0)
            i++;
        if (i == COUNT_OF(SECTIONS)) {
            if (is_essential(tag))
                error_set_at(file->error, file->place,
                             "the file has a section that this version cannot read; use a newer "
                             "ddelm");
        } else if (found[i].at) {
            cursor_refuse(file, "a section comes twice");
        } else {
            found[i] = *file;
            found[i].at = content;
            found[i].end = file->at;
        }
    }
}

bool sections_parse(Cursor *file, int format, Snapshot *snapshot)
{
    snapshot->formulas = formula_pool_create();
    snapshot->owns_formulas = true;
    if (!snapshot->formulas)
        return RAISE_NO_MEMORY(file->error);
    Cursor found[COUNT_OF(SECTIONS)] = {0};
    find_sections(file, found);
    Parts parts = {.snapshot = snapshot};
    for (size_t i = 0; i < COUNT_OF(SECTIONS) && cursor_is_sound(file); i++) {
        bool belongs = format >= SECTIONS[i].first_format && format <= SECTIONS[i].last_format;
        if (found[i].at && !belongs)
            cursor_refuse(file, "a section belongs to another format");
        else if (found[i].at)
            SECTIONS[i].parse(&found[i], &parts);
        else if (belongs && SECTIONS[i].is_required)
            cursor_refuse(file, "a section is missing");
        if (found[i].at != found[i].end)
            cursor_refuse(&found[i], "a section goes on after its content");
    }
    return cursor_is_sound(file);
}
