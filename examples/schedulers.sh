#!/bin/sh
# Solves one problem several times under each of StarPU's usual schedulers, and compares their
# traces. A difference between two medians means little while their ranges overlap.
# Usage: [REPEATS=5] schedulers.sh [OPTIONS OF ddelm solve]
# DDELM names the command. Each scheduler's last trace and its chart stay in the current folder.
set -eu

ddelm=${DDELM:-ddelm}
repeats=${REPEATS:-5}
problem=$(dirname "$0")/sinexp.yaml
# Only lws, prio and dmdas honour priorities.
schedulers='eager prio ws lws dmda dmdas'
[ $# -gt 0 ] || set -- --subdomains 24x24 --basis independent --method nn
if ! [ "$repeats" -ge 1 ] 2>/dev/null; then
    echo "schedulers.sh: REPEATS must be a whole number from 1 on" >&2
    exit 2
fi
results=$(mktemp -d)
trap 'rm -r "$results"' EXIT

# dmda and dmdas need a first run to calibrate their models.
STARPU_SCHED=dmda "$ddelm" solve "$problem" "$@" >/dev/null
# The schedulers take turns, so that a busy spell of the machine hits them all.
for repeat in $(seq "$repeats"); do
    for scheduler in $schedulers; do
        trace=trace-$scheduler result=$results/$scheduler-$repeat
        STARPU_SCHED=$scheduler "$ddelm" solve "$problem" "$@" --trace "$trace.json" --json \
            >"$result.report"
        "$ddelm" trace "$trace.json" -o "$trace.svg" --json >"$result.summary"
    done
done

python3 - "$results" "$schedulers" <<'END'
import json, pathlib, statistics, sys

def read(scheduler, kind):
    return [json.loads(path.read_text(encoding="utf-8"))
            for path in pathlib.Path(sys.argv[1]).glob(f"{scheduler}-*.{kind}")]

def spread(values, form):
    return f"{statistics.median(values):{form}} ({min(values):{form}}-{max(values):{form}})"

rows = [["median (range)", "solve, s", "factor, s", "iterate, s", "idle", "overlap", "u(0.3, 0.7)"]]
for scheduler in sys.argv[2].split():
    reports, summaries = read(scheduler, "report"), read(scheduler, "summary")
    rows.append([scheduler,
                 *(spread([report["seconds"][phase] for report in reports], ".3f")
                   for phase in ("solve", "factor", "iterate")),
                 *(spread([summary[share] or 0 for summary in summaries], ".0%")
                   for share in ("idle_fraction", "coarse_overlap")),
                 " ".join({repr(report["probes"][0]["u"]) for report in reports})])
widths = [max(map(len, column)) for column in zip(*rows)]
for row in rows:
    print("  ".join(map(str.ljust, row, widths)).rstrip())
END
