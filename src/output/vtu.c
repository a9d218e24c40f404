/* Arrays are compressed and in base64, so that the file is well-formed XML. */
#include "output/vtu.h"

#include <string.h>
#include <zlib.h>

#include "base/output_file.h"
#include "output/lattice.h"
#include "output/output.h"
#include "trace/text.h"

enum { VTK_QUAD = 9, VTK_HEXAHEDRON = 12, BLOCK_SIZE = 1 << 18 };

typedef struct {
    const char *name;
    size_t size;
} Type;

static const Type REAL = {"Float64", sizeof(double)}, INTEGER = {"Int32", sizeof(int32_t)},
                  INDEX = {"Int64", sizeof(int64_t)}, BYTE = {"UInt8", 1};

typedef struct {
    FILE *stream;
    Arena scratch;
    bool out_of_memory;
} Writer;

static void print_base64(FILE *stream, const void *content, size_t size)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *bytes = content;
    for (size_t at = 0; at < size; at += 3) {
        size_t taken = size - at < 3 ? size - at : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (i < taken ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            putc_unlocked(i <= taken ? DIGITS[bits >> (18 - 6 * i) & 63] : '=', stream);
    }
}

/* A header with the number of blocks, their size, the last one's if it is shorter, and each one's
 * compressed size; then the blocks. */
static bool print_compressed(Writer *writer, const unsigned char *bytes, size_t size, int level)
{
    enum { LEADING = 3 };
    size_t blocks = (size + BLOCK_SIZE - 1) / BLOCK_SIZE, used = 0;
    arena_reset(&writer->scratch);
    uint64_t *header = ARENA_NEW(&writer->scratch, uint64_t, LEADING + blocks);
    unsigned char *packed = arena_reserve(&writer->scratch, blocks, compressBound(BLOCK_SIZE));
    if (!header || !packed)
        return false;
    header[0] = blocks;
    header[1] = BLOCK_SIZE;
    header[2] = size % BLOCK_SIZE;
    for (size_t block = 0; block < blocks; block++) {
        size_t left = size - block * BLOCK_SIZE;
        uLongf length = compressBound(BLOCK_SIZE);
        if (compress2(packed + used, &length, bytes + block * BLOCK_SIZE,
                      left < BLOCK_SIZE ? left : BLOCK_SIZE, level) != Z_OK)
            return false;
        used += header[LEADING + block] = length;
    }
    print_base64(writer->stream, header, (LEADING + blocks) * sizeof *header);
    print_base64(writer->stream, packed, used);
    return true;
}

/* Nothing if `content` is NULL. */
static void print_array(Writer *writer, const char *name, Type type, int components, size_t count,
                        const void *content)
{
    if (!content || ferror(writer->stream))
        return;
    fputs("<DataArray Name=\"", writer->stream);
    text_print(writer->stream, name, SYNTAX_XML);
    fprintf(writer->stream, "\" type=\"%s\" NumberOfTuples=\"%zu\"", type.name, count);
    if (components > 1)
        fprintf(writer->stream, " NumberOfComponents=\"%d\"", components);
    fputs(" format=\"binary\">", writer->stream);
    /* Computed values hardly shrink, and trying would take longer than computing them. */
    bool is_noise = type.name == REAL.name && strcmp(name, "points") != 0;
    writer->out_of_memory |=
        !print_compressed(writer, content, count * (size_t)components * type.size,
                          is_noise ? Z_NO_COMPRESSION : Z_BEST_SPEED);
    fputs("</DataArray>\n", writer->stream);
}

/* The quadrilaterals or hexahedra between the lattice's points. */
typedef struct {
    size_t count;
    int corners;
    int64_t *connectivity, *offsets;
    uint8_t *types;
    int32_t *subdomains, *ranks, *regions;
} Elements;

static void connect_element(size_t first_point, size_t steps, size_t element, int corners,
                            int64_t *connectivity)
{
    /* VTK goes round each face, where the mesh counts in binary. */
    static const size_t ORDER[MAX_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
    size_t along = steps + 1;
    size_t i = element % steps, j = element / steps % steps, k = element / steps / steps;
    for (int corner = 0; corner < corners; corner++) {
        size_t bits = ORDER[corner];
        size_t point = i + (bits & 1) + along * (j + (bits >> 1 & 1) + along * (k + (bits >> 2)));
        connectivity[corner] = (int64_t)(first_point + point);
    }
}

static bool make_elements(const Snapshot *snapshot, const Lattice *lattice, Elements *elements,
                          Arena *arena)
{
    const Forest *forest = snapshot->forest;
    size_t count = lattice->element_count, corners = 1U << snapshot->dimension;
    Elements made = {count,
                     (int)corners,
                     ARENA_NEW(arena, int64_t, count * corners),
                     ARENA_NEW(arena, int64_t, count),
                     ARENA_NEW(arena, uint8_t, count),
                     ARENA_NEW(arena, int32_t, count),
                     ARENA_NEW(arena, int32_t, count),
                     ARENA_NEW(arena, int32_t, count)};
    if (!made.connectivity || !made.offsets || !made.types || !made.subdomains || !made.ranks ||
        !made.regions)
        return false;
    size_t i = 0, first_point = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        if (!snapshot_holds(snapshot, leaf))
            continue;
        int steps = lattice->steps[forest->leaves[leaf].level];
        for (size_t own = 0; own < lattice_size(snapshot->dimension, steps); own++, i++) {
            connect_element(first_point, (size_t)steps, own, made.corners,
                            made.connectivity + i * corners);
            made.offsets[i] = (int64_t)((i + 1) * corners);
            made.types[i] = snapshot->dimension == 2 ? VTK_QUAD : VTK_HEXAHEDRON;
            made.subdomains[i] = snapshot_cell_of(snapshot, leaf);
            made.ranks[i] = snapshot->cells[made.subdomains[i]].rank;
            made.regions[i] = forest->mesh->blocks[forest->leaves[leaf].block].region;
        }
        first_point += lattice_size(snapshot->dimension, steps + 1);
    }
    *elements = made;
    return true;
}

static void print_head(Writer *writer, const Snapshot *snapshot, const char *grid)
{
    FILE *stream = writer->stream;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
            "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
            "<!-- flux is -k grad u, and error is u less the exact solution. -->\n"
            "<%s",
            grid, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", grid);
    /* An attribute, because meshio fails on an array of strings. */
    if (snapshot->title) {
        fputs(" title=\"", stream);
        text_print(stream, snapshot->title, SYNTAX_XML);
        fputc('"', stream);
    }
    fputs(">\n<FieldData>\n", stream);
    print_array(writer, "solved_as_asked", INTEGER, 1, 1, &(int32_t){snapshot->is_as_asked});
    print_array(writer, "estimate", REAL, 1, 1, &snapshot->estimate);
    for (int32_t region = 1; snapshot->region_names && region < snapshot->region_count; region++) {
        char name[512];
        snprintf(name, sizeof name, "region %s", snapshot->region_names[region - 1]);
        print_array(writer, name, INTEGER, 1, 1, &region);
    }
    fputs("</FieldData>\n", stream);
}

static void print_piece(Writer *writer, const Lattice *lattice, const Elements *elements)
{
    FILE *stream = writer->stream;
    fprintf(stream, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", lattice->count,
            elements->count);
    fputs("<PointData Scalars=\"u\">\n", stream);
    print_array(writer, "u", REAL, 1, lattice->count, lattice->values);
    print_array(writer, "gradient", REAL, MAX_DIMENSION, lattice->count, lattice->gradients);
    print_array(writer, "flux", REAL, MAX_DIMENSION, lattice->count, lattice->fluxes);
    print_array(writer, "error", REAL, 1, lattice->count, lattice->errors);
    fputs("</PointData>\n<CellData>\n", stream);
    print_array(writer, "subdomain", INTEGER, 1, elements->count, elements->subdomains);
    print_array(writer, "rank", INTEGER, 1, elements->count, elements->ranks);
    print_array(writer, "region", INTEGER, 1, elements->count, elements->regions);
    fputs("</CellData>\n<Points>\n", stream);
    print_array(writer, "points", REAL, MAX_DIMENSION, lattice->count, lattice->points);
    fputs("</Points>\n<Cells>\n", stream);
    print_array(writer, "connectivity", INDEX, 1, elements->count * (size_t)elements->corners,
                elements->connectivity);
    print_array(writer, "offsets", INDEX, 1, elements->count, elements->offsets);
    print_array(writer, "types", BYTE, 1, elements->count, elements->types);
    fputs("</Cells>\n</Piece>\n", stream);
}

static void declare(FILE *stream, const char *name, Type type, int components)
{
    fprintf(stream, "<PDataArray Name=\"%s\" type=\"%s\" NumberOfComponents=\"%d\"/>\n", name,
            type.name, components);
}

bool vtu_print_declarations(FILE *stream, const Snapshot *snapshot, Error *error)
{
    Writer writer = {.stream = stream};
    print_head(&writer, snapshot, "PUnstructuredGrid");
    arena_free(&writer.scratch);
    fputs("<PPointData Scalars=\"u\">\n", stream);
    declare(stream, "u", REAL, 1);
    declare(stream, "gradient", REAL, MAX_DIMENSION);
    if (snapshot->conormal)
        declare(stream, "flux", REAL, MAX_DIMENSION);
    if (snapshot->has_exact)
        declare(stream, "error", REAL, 1);
    fputs("</PPointData>\n<PCellData>\n", stream);
    declare(stream, "subdomain", INTEGER, 1);
    declare(stream, "rank", INTEGER, 1);
    declare(stream, "region", INTEGER, 1);
    fputs("</PCellData>\n<PPoints>\n", stream);
    declare(stream, "points", REAL, MAX_DIMENSION);
    fputs("</PPoints>\n", stream);
    return !writer.out_of_memory || RAISE_NO_MEMORY(error);
}

bool vtu_print(FILE *stream, const Snapshot *snapshot, const int steps[MAX_LEVEL + 1], Error *error)
{
    Arena arena = {0};
    Lattice lattice;
    Elements elements;
    Writer writer = {.stream = stream};
    bool is_sampled = lattice_sample(snapshot, steps, &lattice, &arena) &&
                      make_elements(snapshot, &lattice, &elements, &arena);
    if (is_sampled) {
        print_head(&writer, snapshot, "UnstructuredGrid");
        print_piece(&writer, &lattice, &elements);
        fputs("</UnstructuredGrid>\n</VTKFile>\n", stream);
    }
    arena_free(&writer.scratch);
    arena_free(&arena);
    return (is_sampled && !writer.out_of_memory) || RAISE_NO_MEMORY(error);
}

static bool print_vtu(FILE *stream, const void *snapshot, Error *error)
{
    Survey survey;
    int steps[MAX_LEVEL + 1];
    if (!piece_survey(snapshot, &survey))
        return RAISE_NO_MEMORY(error);
    piece_choose_steps(snapshot, &survey, steps);
    return vtu_print(stream, snapshot, steps, error);
}

bool vtu_write(const Snapshot *snapshot, const char *path, Error *error)
{
    return output_file_write(path, print_vtu, snapshot, error);
}
