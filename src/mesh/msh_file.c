#include "mesh/msh_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/order.h"
#include "mesh/msh_scanner.h"

/* A node, or an entity of the geometry, under the file's number for it. */
typedef struct {
    int64_t tag;
    int index; /* in the file's order */
} Tagged;

typedef struct {
    GroupList groups;
    bool has_elements;
} Entity;

typedef struct {
    Tagged *items;
    int count;
} TagList;

typedef struct {
    Scanner scanner;
    int version; /* 2 or 4 */
    TagList nodes, entities[MAX_DIMENSION + 1];
    Entity *entity_data[MAX_DIMENSION + 1];
    int *free_numbers; /* room for the lists of the section at hand */
    MshFile *file;
    Arena *arena;
} Reader;

static void *reserve(Reader *reader, size_t count, size_t size)
{
    void *memory = arena_reserve(reader->arena, count + 1, size);
    if (!memory)
        reader->scanner.failed = !RAISE_NO_MEMORY(reader->scanner.error);
    return memory;
}

static void reserve_numbers(Reader *reader)
{
    /* A number takes two bytes or more. */
    size_t most = (size_t)(reader->scanner.end - reader->scanner.at) / 2;
    reader->free_numbers = reserve(reader, most, sizeof(int));
}

/* Into the list that was begun last. Group 0 is none. */
static void read_group(Reader *reader, GroupList *groups)
{
    int number = abs(scan_int(&reader->scanner));
    if (number == 0)
        return;
    *reader->free_numbers++ = number;
    groups->count++;
}

static int compare_tags(const void *a, const void *b)
{
    return ORDER(((const Tagged *)a)->tag, ((const Tagged *)b)->tag);
}

static void sort_tags(Scanner *scanner, TagList *list, const char *items)
{
    if (scanner->failed)
        return;
    qsort(list->items, (size_t)list->count, sizeof(Tagged), compare_tags);
    for (int i = 1; i < list->count; i++)
        if (list->items[i].tag == list->items[i - 1].tag)
            scan_fail(scanner, "the mesh file is damaged: two %s have the number %lld", items,
                      (long long)list->items[i].tag);
}

static const Tagged *find_tag(const TagList *list, int64_t tag)
{
    if (tag >= 1 && tag <= list->count && list->items[tag - 1].tag == tag)
        return &list->items[tag - 1];
    return list->count ? bsearch(&(Tagged){.tag = tag}, list->items, (size_t)list->count,
                                 sizeof(Tagged), compare_tags)
                       : NULL;
}

static void read_format(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    double version = scan_double(scanner);
    reader->version = version >= 2 && version < 3 ? 2 : 4;
    if (reader->version == 4 && version != 4.1)
        scan_fail(scanner,
                  "the mesh has version %g of the MSH format; save it as version 4.1 or 2.2",
                  version);
    bool is_binary = scan_int(scanner) != 0;
    int bytes = scan_int(scanner);
    if (is_binary && bytes != 8 && (bytes != 4 || reader->version == 2))
        scan_fail(scanner, "the mesh has binary numbers of %d bytes; save it as text", bytes);
    scanner->size_bytes = reader->version == 2 ? 4 : (size_t)bytes;
    scanner->is_binary = is_binary;
    scan_begin_data(scanner);
    int one = is_binary ? scan_int(scanner) : 1;
    scanner->is_swapped = one == 1 << 24;
    if (one != 1 && !scanner->is_swapped)
        scan_fail(scanner, "the mesh file is damaged: it is binary, and has no mark of byte order");
}

static void read_names(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    MshFile *file = reader->file;
    int count = scan_count(scanner, MAX_MSH_GROUPS, "physical names");
    file->names = reserve(reader, (size_t)count, sizeof(GroupName));
    while (!scanner->failed && file->name_count < count) {
        int dimension = scan_int(scanner), number = abs(scan_int(scanner));
        const char *text;
        size_t length = scan_quoted(scanner, &text);
        if (length > MAX_GROUP_NAME)
            scan_fail(scanner, "the name of physical group %d has more than %d bytes; shorten it",
                      number, MAX_GROUP_NAME);
        char *name = reserve(reader, length, 1);
        if (!name)
            return;
        for (size_t i = 0; i < length; i++)
            name[i] = (char)((unsigned char)text[i] < ' ' || text[i] == 0x7F ? '?' : text[i]);
        name[length] = '\0';
        file->names[file->name_count++] = (GroupName){dimension, number, name};
    }
}

static Tagged read_entity(Reader *reader, int dimension, int index)
{
    Scanner *scanner = &reader->scanner;
    Tagged tagged = {scan_int(scanner), index};
    Entity *entity = &reader->entity_data[dimension][index];
    *entity = (Entity){
        .groups = {.id = index * (MAX_DIMENSION + 1) + dimension, .numbers = reader->free_numbers}};
    for (int i = 0; i < (dimension ? 6 : 3); i++)
        scan_double(scanner);
    for (int i = scan_count(scanner, MAX_MSH_GROUPS, "physical groups"); i > 0; i--)
        read_group(reader, &entity->groups);
    for (int i = dimension ? scan_count(scanner, MAX_MSH_ELEMENTS, "entities") : 0; i > 0; i--)
        scan_int(scanner);
    return tagged;
}

static void read_entities(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    scan_begin_data(scanner);
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++)
        reader->entities[dimension].count = scan_count(scanner, MAX_MSH_ELEMENTS, "entities");
    reserve_numbers(reader);
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++) {
        TagList *list = &reader->entities[dimension];
        list->items = reserve(reader, (size_t)list->count, sizeof(Tagged));
        reader->entity_data[dimension] = reserve(reader, (size_t)list->count, sizeof(Entity));
        reader->file->unsaved[dimension] = list->count;
        for (int i = 0; !scanner->failed && i < list->count; i++)
            list->items[i] = read_entity(reader, dimension, i);
        sort_tags(scanner, list, "entities");
    }
}

/* Nodes and elements come in runs. Returns how many items they hold in all. */
static int read_total(Reader *reader, int limit, const char *items, int *runs)
{
    Scanner *scanner = &reader->scanner;
    if (reader->version == 2) {
        int total = scan_count(scanner, limit, items);
        scan_begin_data(scanner);
        return total;
    }
    scan_begin_data(scanner);
    *runs = scan_count(scanner, MAX_MSH_ELEMENTS, "entities");
    int total = scan_count(scanner, limit, items);
    scan_size(scanner);
    scan_size(scanner);
    return total;
}

static bool miscounted(Scanner *scanner)
{
    return scan_fail(scanner, "the mesh file is damaged: the counts of its %s section disagree",
                     scanner->section.text);
}

static int read_run_length(Scanner *scanner, int left)
{
    int64_t length = scan_size(scanner);
    return length <= left ? (int)length : miscounted(scanner);
}

static int read_dimension(Scanner *scanner)
{
    int dimension = scan_int(scanner);
    if (dimension >= 0 && dimension <= MAX_DIMENSION)
        return dimension;
    return scan_fail(scanner, "the mesh file is damaged: an entity has %d dimensions", dimension);
}

static void read_position(Reader *reader, int node, int parameters)
{
    for (int x = 0; x < MAX_DIMENSION; x++) {
        double coordinate = reader->file->nodes[node][x] = scan_double(&reader->scanner);
        if (!(fabs(coordinate) <= LARGEST_COORDINATE))
            scan_fail(&reader->scanner,
                      "node %lld has the coordinate %g; coordinates must be finite, and at most %g",
                      (long long)reader->nodes.items[node].tag, coordinate, LARGEST_COORDINATE);
    }
    for (int i = 0; i < parameters; i++)
        scan_double(&reader->scanner);
}

static void read_nodes(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    int runs = 0, total = read_total(reader, MAX_MSH_NODES, "nodes", &runs), done = 0;
    reader->file->nodes = reserve(reader, (size_t)total, sizeof *reader->file->nodes);
    Tagged *tags = reader->nodes.items = reserve(reader, (size_t)total, sizeof(Tagged));
    for (; reader->version == 2 && !scanner->failed && done < total; done++) {
        tags[done] = (Tagged){scan_size(scanner), done};
        read_position(reader, done, 0);
    }
    for (; !scanner->failed && runs > 0; runs--) {
        int dimension = read_dimension(scanner);
        scan_int(scanner);
        int parameters = scan_int(scanner) ? dimension : 0;
        int end = done + read_run_length(scanner, total - done);
        for (int node = done; node < end; node++)
            tags[node] = (Tagged){scan_size(scanner), node};
        for (; done < end; done++)
            read_position(reader, done, parameters);
    }
    if (done < total)
        miscounted(scanner);
    reader->file->node_count = reader->nodes.count = done;
    sort_tags(scanner, &reader->nodes, "nodes");
}

static ElementType read_type(Scanner *scanner)
{
    ElementType type;
    int number = scan_int(scanner);
    if (element_type(number, &type))
        return type;
    if (is_curved_pyramid(number))
        scan_fail(scanner, "the mesh has pyramids of a higher order; mesh it at order 1, or "
                           "without pyramids");
    scan_fail(scanner,
              "the mesh has elements of type %d; use triangles, quadrilaterals, tetrahedra, "
              "hexahedra, prisms or pyramids",
              number);
    return type;
}

/* In version 2, an element's nodes follow `labels` numbers, of which the first is its group. */
static void finish_element(Reader *reader, MshElement element, int labels)
{
    Scanner *scanner = &reader->scanner;
    if (labels > 0) {
        element.groups.numbers = reader->free_numbers;
        read_group(reader, &element.groups);
        element.groups.id = element.groups.count ? element.groups.numbers[0] : 0;
    }
    for (int i = 1; i < labels && !scanner->failed; i++)
        scan_int(scanner);
    element.nodes = reader->free_numbers;
    for (int i = 0; i < element.type.node_count && !scanner->failed; i++) {
        int64_t tag = scan_size(scanner);
        const Tagged *node = find_tag(&reader->nodes, tag);
        if (node)
            *reader->free_numbers++ = node->index;
        else
            scan_fail(scanner, "element %lld has node %lld, which the mesh file does not list",
                      (long long)element.tag, (long long)tag);
    }
    reader->file->elements[reader->file->element_count++] = element;
}

/* Of the entity that a run of elements names. Files from other programs may not list it. */
static GroupList read_run_groups(Reader *reader)
{
    int dimension = read_dimension(&reader->scanner);
    const Tagged *tagged = find_tag(&reader->entities[dimension], scan_int(&reader->scanner));
    if (!tagged)
        return (GroupList){0};
    Entity *entity = &reader->entity_data[dimension][tagged->index];
    reader->file->unsaved[dimension] -= !entity->has_elements;
    entity->has_elements = true;
    return entity->groups;
}

static void read_element_run(Reader *reader, int left)
{
    Scanner *scanner = &reader->scanner;
    MshElement element = {0};
    if (reader->version == 4) {
        element.groups = read_run_groups(reader);
    } else if (!scanner->is_binary) {
        element.tag = scan_size(scanner);
        element.type = read_type(scanner);
        finish_element(reader, element, scan_int(scanner));
        return;
    }
    element.type = read_type(scanner);
    int length = read_run_length(scanner, left);
    int labels = reader->version == 2 ? scan_int(scanner) : 0;
    for (; length > 0 && !scanner->failed; length--) {
        element.tag = scan_size(scanner);
        finish_element(reader, element, labels);
    }
}

static void read_elements(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    MshFile *file = reader->file;
    int runs = 0, total = read_total(reader, MAX_MSH_ELEMENTS, "elements", &runs);
    file->elements = reserve(reader, (size_t)total, sizeof(MshElement));
    reserve_numbers(reader);
    while (!scanner->failed && (reader->version == 2 ? file->element_count < total : runs-- > 0))
        read_element_run(reader, total - file->element_count);
    if (file->element_count < total)
        miscounted(scanner);
}

static void refuse_variant(Reader *reader)
{
    scan_fail(&reader->scanner,
              "the mesh has a %s section; save it without partitions and parametric coordinates",
              reader->scanner.section.text);
}

/* Whether a $Periodic section has any. It reads ahead in a copy of the scanner. */
static bool has_links(Scanner scanner, int version)
{
    Error ignored = {0};
    scanner.error = &ignored;
    if (version == 4)
        scan_begin_data(&scanner);
    return scan_size(&scanner) > 0;
}

static const struct {
    const char *name;
    void (*read)(Reader *);
} SECTIONS[] = {{"$MeshFormat", read_format},        {"$PhysicalNames", read_names},
                {"$Entities", read_entities},        {"$Nodes", read_nodes},
                {"$Elements", read_elements},        {"$PartitionedEntities", refuse_variant},
                {"$ParametricNodes", refuse_variant}};

static bool read_sections(Reader *reader)
{
    Scanner *scanner = &reader->scanner;
    bool seen[COUNT_OF(SECTIONS)] = {0};
    const char *name = scanner->section.text;
    for (scanner->section = scan_word(scanner); *name; scanner->section = scan_word(scanner)) {
        size_t s = 0;
        while (s < COUNT_OF(SECTIONS) && strcmp(name, SECTIONS[s].name) != 0)
            s++;
        if (!seen[0] && s != 0 && strcmp(name, "$Comments") != 0)
            return scan_fail(scanner, "this is no Gmsh mesh of version 2.2 or 4.1: it does not "
                                      "start with $MeshFormat, or is truncated there");
        if (*name != '$')
            return scan_fail(scanner, "the mesh file is damaged: '%s' is in no section", name);
        reader->file->is_periodic |=
            strcmp(name, "$Periodic") == 0 && has_links(*scanner, reader->version);
        /* Gmsh repeats the format before the fields that it appends. */
        if (s == COUNT_OF(SECTIONS) || (s == 0 && seen[0])) {
            if (!scan_skip_section(scanner))
                return false;
            continue;
        }
        if (seen[s])
            return scan_fail(scanner, "the mesh file has two %s sections; merge them in Gmsh",
                             name);
        seen[s] = true;
        SECTIONS[s].read(reader);
        if (!scan_end_section(scanner))
            return false;
    }
    return reader->file->elements ||
           scan_fail(scanner, "the mesh file has no $Elements section: it is empty or truncated, "
                              "or was saved before meshing");
}

static bool too_large(const char *name, Error *error)
{
    return RAISE_AT(error, (Place){.source = name},
                    "the mesh file is larger than the limit of %d MiB", MAX_MSH_BYTES >> 20);
}

bool msh_file_parse(const char *name, const void *bytes, size_t size, MshFile *file, Arena *arena,
                    Error *error)
{
    *file = (MshFile){0};
    if (size > MAX_MSH_BYTES)
        return too_large(name, error);
    const char *text = bytes;
    const char *start = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text;
    Reader reader = {.scanner = {name, start, start, text + size,
                                 .c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0),
                                 .error = error},
                     .file = file,
                     .arena = arena};
    if (!reader.scanner.c_locale)
        return RAISE_NO_MEMORY(error);
    bool parsed = read_sections(&reader);
    freelocale(reader.scanner.c_locale);
    return parsed;
}

static bool unreadable(const char *name, const char *reason, Error *error)
{
    return RAISE_AT(error, (Place){.source = name}, "cannot read the mesh: %s", reason);
}

static bool parse_open_file(int descriptor, const char *name, MshFile *file, Arena *arena,
                            Error *error)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return unreadable(name, "it is not a regular file", error);
    if (status.st_size > MAX_MSH_BYTES)
        return too_large(name, error);
    size_t room = (size_t)status.st_size, size = 0;
    char *bytes = malloc(room + 1);
    if (!bytes)
        return RAISE_NO_MEMORY(error);
    ssize_t count;
    while ((count = TEMP_FAILURE_RETRY(read(descriptor, bytes + size, room - size))) > 0)
        size += (size_t)count;
    bool parsed = count < 0 ? unreadable(name, strerror(errno), error)
                            : msh_file_parse(name, bytes, size, file, arena, error);
    free(bytes);
    return parsed;
}

bool msh_file_read(const char *path, const char *name, MshFile *file, Arena *arena, Error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return unreadable(name, strerror(errno), error);
    bool parsed = parse_open_file(descriptor, name, file, arena, error);
    close(descriptor);
    return parsed;
}
