#!/bin/sh
# Solves one problem under each of StarPU's usual schedulers, and compares their traces.
# Usage: schedulers.sh [OPTIONS OF ddelm solve]
# DDELM names the command. Each trace and its chart stay in the current folder.
set -eu

ddelm=${DDELM:-ddelm}
problem=$(dirname "$0")/sinexp.yaml
[ $# -gt 0 ] || set -- --subdomains 24x24 --basis independent --method nn

printf '%-10s%9s%9s%9s%7s%9s  %s\n' scheduler solve factor iterate idle overlap 'u(0.3, 0.7)'
# Only lws, prio and dmdas honour priorities. dmda and dmdas spend their first run on calibration.
for scheduler in eager prio ws lws dmda dmda dmdas dmdas; do
    trace=trace-$scheduler
    report=$(STARPU_SCHED=$scheduler "$ddelm" solve "$problem" "$@" --trace "$trace.json" --json)
    summary=$("$ddelm" trace "$trace.json" -o "$trace.svg" --json)
    python3 - "$report" "$summary" <<'END'
import json, sys
report, summary = map(json.loads, sys.argv[1:])
times = "".join(f"{report['seconds'][phase]:>9.3f}" for phase in ("solve", "factor", "iterate"))
print(f"{report['scheduler']:<10}{times}{summary['idle_fraction']:>7.0%}"
      f"{summary['coarse_overlap'] or 0:>9.0%}  {report['probes'][0]['u']!r}")
END
done
