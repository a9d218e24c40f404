#include <math.h>

#include "api/objects.h"

const char *ddelm_report_text(const ddelm_report *report)
{
    return report->text;
}

const char *ddelm_report_json(const ddelm_report *report)
{
    return report->json;
}

double ddelm_report_number(const ddelm_report *report, const char *path)
{
    const json_t *field = report_field(report, path);
    if (json_is_boolean(field))
        return json_is_true(field);
    return json_is_number(field) ? json_number_value(field) : NAN;
}

const char *ddelm_report_warning(const ddelm_report *report, size_t index)
{
    return json_string_value(json_array_get(report_field(report, "warnings"), index));
}

void ddelm_report_destroy(ddelm_report *report)
{
    report_destroy(report);
}
