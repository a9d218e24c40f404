/* VTK's parallel format: an index, and beside it a .vtu file from each rank. */
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/output_file.h"
#include "output/output.h"
#include "output/vtu.h"
#include "trace/text.h"

typedef struct {
    char text[PATH_MAX];
} Path;

typedef struct {
    const Snapshot *snapshot;
    const Ranks *ranks;
    const char *path;
    Path piece;
    int steps[MAX_LEVEL + 1];
    bool *has_voted;
} Set;

/* u.pvtu has u_0.vtu, u_1.vtu and so on. */
static Path piece_path(const char *path, int rank)
{
    Path piece;
    snprintf(piece.text, sizeof piece.text, "%.*s_%d.vtu", (int)(strlen(path) - strlen(".pvtu")),
             path, rank);
    return piece;
}

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool check_name(const char *path, Error *error)
{
    if (strlen(path) + sizeof "_2147483647" > PATH_MAX)
        return RAISE(error, DDELM_BAD_INPUT, "%.512s: the path is too long", path);
    return text_is_printable(name_of(path)) ||
           RAISE_AT(error, (Place){.source = path},
                    "its pieces are listed in XML; name it in UTF-8, without control characters");
}

bool pvtu_check(const char *path, int rank, Error *error)
{
    return check_name(path, error) && output_file_check(piece_path(path, rank).text, error);
}

/* So that a full disk shows while every old file is still in place. */
static bool reaches_disk(FILE *stream, const char *path, Error *error)
{
    return (fflush(stream) == 0 && !ferror(stream) &&
            (fdatasync(fileno(stream)) == 0 || errno == EINVAL)) ||
           RAISE(error, DDELM_FAILURE, "%.512s: cannot be written: %s", path, strerror(errno));
}

/* Each rank votes once: with its piece complete but not yet in place, or after a failure. */
static bool vote(const Set *set, Error *error)
{
    *set->has_voted = true;
    return ranks_agree(set->ranks, error);
}

static bool print_piece(FILE *stream, const void *content, Error *error)
{
    const Set *set = content;
    return vtu_print(stream, set->snapshot, set->steps, error) &&
           reaches_disk(stream, set->piece.text, error) && vote(set, error);
}

/* Whether all pieces are in place. Collective. */
static bool write_piece(const Set *set, Error *error)
{
    if (error->status == DDELM_OK)
        output_file_write(set->piece.text, print_piece, set, error);
    if (!*set->has_voted)
        vote(set, error);
    return ranks_agree(set->ranks, error);
}

/* The index is written first and takes its place last. */
static bool print_index(FILE *stream, const void *content, Error *error)
{
    const Set *set = content;
    if (!vtu_print_declarations(stream, set->snapshot, error))
        return false;
    for (int rank = 0; rank < set->ranks->count; rank++) {
        fputs("<Piece Source=\"", stream);
        text_print_whole(stream, name_of(piece_path(set->path, rank).text), SYNTAX_XML);
        fputs("\"/>\n", stream);
    }
    fputs("</PUnstructuredGrid>\n</VTKFile>\n", stream);
    return reaches_disk(stream, set->path, error) && write_piece(set, error);
}

bool pvtu_write(const Snapshot *snapshot, const Ranks *ranks, const char *path, Error *error)
{
    Survey survey;
    if (check_name(path, error) && !piece_survey(snapshot, &survey))
        (void)RAISE_NO_MEMORY(error);
    if (!ranks_agree(ranks, error))
        return false;
    ranks_max(ranks, (double *)&survey, sizeof survey / sizeof(double));
    bool has_voted = false;
    Set set = {snapshot, ranks, path, piece_path(path, ranks->rank), .has_voted = &has_voted};
    piece_choose_steps(snapshot, &survey, set.steps);
    if (ranks->rank == 0)
        output_file_write(path, print_index, &set, error);
    if (!has_voted)
        write_piece(&set, error);
    return ranks_agree(ranks, error);
}
