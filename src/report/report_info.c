#include "input/phrases.h"
#include "input/user_text.h"
#include "report/report_draft.h"

static void add_devices(Draft *draft, const RuntimeInfo *runtime)
{
    json_t *devices = json_array();
    for (int i = 0; i < runtime->device_count; i++) {
        draft_append(draft, devices, text_field(runtime->devices[i]));
        draft_line(draft, i == 0 ? "devices" : "", "%s", excerpt(runtime->devices[i]).text);
    }
    if (runtime->device_count == 0)
        draft_line(draft, "devices", "none");
    draft_set(draft, "devices", devices);
}

static void add_topology(Draft *draft, const RuntimeInfo *runtime)
{
    draft_set(draft, "topology.cpu", text_field(runtime->cpu_model));
    draft_set(draft, "topology.packages", json_integer(runtime->packages));
    draft_set(draft, "topology.numa_nodes", json_integer(runtime->numa_nodes));
    draft_set(draft, "topology.cores", json_integer(runtime->cores));
    draft_set(draft, "topology.hardware_threads", json_integer(runtime->hardware_threads));
    draft_set(draft, "topology.memory_bytes", number_field(runtime->memory_bytes));
    draft_line(draft, "CPU", "%s", excerpt(runtime->cpu_model).text);
    draft_line(draft, "topology", "%s, %s, %s, %s", count_text(runtime->packages, "package").text,
               count_text(runtime->numa_nodes, "NUMA node").text,
               count_text(runtime->cores, "core").text,
               count_text(runtime->hardware_threads, "hardware thread").text);
    draft_line(draft, "memory", "%s for this rank", bytes_text(runtime->memory_bytes).text);
}

static void add_libraries(Draft *draft, const RuntimeInfo *runtime)
{
    draft_set(draft, "starpu.version", text_field(runtime->starpu_version));
    draft_set(draft, "starpu.cpu_limit", json_integer(runtime->starpu_cpu_limit));
    draft_set(draft, "blas", text_field(runtime->blas));
    draft_set(draft, "vector_instructions", text_field(runtime->vector_instructions));
    draft_line(draft, "StarPU", "%s, built for at most %s in a process", runtime->starpu_version,
               count_text(runtime->starpu_cpu_limit, "CPU worker").text);
    draft_line(draft, "BLAS", "%s", runtime->blas);
    draft_line(draft, "vectors", "%s", runtime->vector_instructions);
}

ddelm_report *report_of_info(const RuntimeInfo *runtime, Error *error)
{
    Draft draft;
    draft_start(&draft);
    draft_set(&draft, "version", json_string(PACKAGE_VERSION));
    draft_print(&draft, "ddelm %s", PACKAGE_VERSION);
    draft_workers(&draft, runtime);
    add_devices(&draft, runtime);
    add_topology(&draft, runtime);
    add_libraries(&draft, runtime);
    draft_warnings(&draft, &runtime->warnings);
    return draft_finish(&draft, error);
}
