#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/commands.h"

/* The next file opened would take a closed descriptor's number, and our messages with it. Opened
 * for reading, the stand-in still makes a write fail. */
static void occupy_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

/* StarPU and hwloc load every OpenCL driver and plugin at their start even if no device is wanted,
 * which can take longer than the solve. The library cannot prevent that without harm to its host
 * program. */
static void hide_unwanted_devices(void)
{
    if (getenv("STARPU_NOPENCL") || getenv("STARPU_OPENCL_ON_CPUS"))
        return;
    setenv("OCL_ICD_VENDORS", "/dev/null", 0);
    setenv("HWLOC_PLUGINS_BLACKLIST", "hwloc_xml_libxml,hwloc_opencl,hwloc_gl,hwloc_pci", 0);
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    hide_unwanted_devices();
    /* A closed pipe or a file size limit is a failed write, to be reported like any other. SIGINT
     * keeps its default action: there is nothing to clean up. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    ddelm_context *context = ddelm_context_create();
    if (!context) {
        fputs("ddelm: out of memory\n", stderr);
        return DDELM_FAILURE;
    }
    ddelm_status status = command_run(context, argc, argv);
    ddelm_context_destroy(context);
    return (int)status;
}
