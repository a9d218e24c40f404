#include "report/report.h"

#include <stdlib.h>
#include <string.h>

ddelm_report *report_create(json_t *fields, char *text, Error *error)
{
    char *dump = fields ? json_dumps(fields, JSON_INDENT(2) | JSON_REAL_PRECISION(17)) : NULL;
    char *json = NULL;
    ddelm_report *report = dump && text ? malloc(sizeof *report) : NULL;
    if (report && asprintf(&json, "%s\n", dump) >= 0) {
        *report = (ddelm_report){.fields = fields, .json = json, .text = text};
    } else {
        (void)RAISE_NO_MEMORY(error);
        json_decref(fields);
        free(text);
        free(report);
        report = NULL;
    }
    free(dump);
    return report;
}

void report_destroy(ddelm_report *report)
{
    if (!report)
        return;
    json_decref(report->fields);
    free(report->json);
    free(report->text);
    free(report);
}

/* A side's name may hold dots, so the longest key that leads the path wins. */
static const json_t *find_member(const json_t *object, const char *path, size_t *length)
{
    for (*length = strlen(path); *length > 0; --*length) {
        const json_t *member =
            path[*length] && path[*length] != '.' ? NULL : json_object_getn(object, path, *length);
        if (member)
            return member;
    }
    return NULL;
}

const json_t *report_field(const ddelm_report *report, const char *path)
{
    const json_t *field = report->fields;
    for (;; path++) {
        size_t length = strcspn(path, ".");
        if (json_is_array(field) && length > 0 && strspn(path, "0123456789") == length)
            field = json_array_get(field, strtoul(path, NULL, 10));
        else
            field = find_member(field, path, &length);
        path += length;
        if (!field || !*path)
            return field;
    }
}
