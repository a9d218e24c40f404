/* Stored solutions: as they are, and with the length and checksum that let them past the envelope.
 */
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "output/output.h"
#include "report/report.h"
#include "snapshot/stored.h"
#include "tests/fuzz/fuzz.h"

static void evaluate(const Snapshot *snapshot)
{
    enum { POINTS = 4 };
    const Mesh *mesh = snapshot->forest->mesh;
    int dimension = snapshot->dimension;
    double points[POINTS * MAX_DIMENSION], values[POINTS], gradients[POINTS * MAX_DIMENSION];
    for (int i = 0; i < POINTS * dimension; i++) {
        int point = i / dimension, axis = i % dimension;
        points[i] = mesh->lower[axis] + (mesh->upper[axis] - mesh->lower[axis]) * point / 3;
    }
    if (!snapshot_evaluate(snapshot, POINTS, points, NULL, values, gradients))
        abort();
    for (int i = 0; i < POINTS * dimension; i++)
        if (!isfinite(values[i / dimension]) || !isfinite(gradients[i]))
            abort();
    if (snapshot->has_exact && !snapshot_exact(snapshot, POINTS, points, values))
        abort();
    Contact contacts[MAX_CONTACTS];
    for (int leaf = 0; leaf < snapshot->forest->leaf_count; leaf++)
        forest_contacts(snapshot->forest, leaf, contacts);
}

static void parse(const uint8_t *data, size_t size)
{
    Error error = {0};
    Snapshot *snapshot = stored_parse("fuzz", data, size, &error);
    fuzz_check_outcome(snapshot, &error);
    if (snapshot) {
        evaluate(snapshot);
        ddelm_report *report = report_of_stored(snapshot, "fuzz", &error);
        fuzz_check_outcome(report, &error);
        report_destroy(report);
    }
    snapshot_destroy(snapshot);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse(data, size);
    uint8_t *sealed = size >= HEADER_SIZE + CHECKSUM_SIZE ? malloc(size) : NULL;
    if (!sealed)
        return 0;
    memcpy(sealed, data, size);
    uint64_t length = htole64(size);
    memcpy(sealed + HEADER_SIZE - sizeof length, &length, sizeof length);
    uint32_t checksum = htole32((uint32_t)crc32_z(0, sealed, size - CHECKSUM_SIZE));
    memcpy(sealed + size - CHECKSUM_SIZE, &checksum, CHECKSUM_SIZE);
    parse(sealed, size);
    free(sealed);
    return 0;
}
