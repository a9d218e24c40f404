#!/bin/sh
# Solves one problem on the CPUs alone, and then on the CPUs and an OpenCL device together.
# Usage: mixed-devices.sh [OPTIONS OF ddelm solve]
# DDELM names the command. With a GPU, run this with STARPU_OPENCL_ON_CPUS=0.
set -eu

ddelm=${DDELM:-ddelm}
problem=$(dirname "$0")/sinexp.yaml
[ $# -gt 0 ] || set -- --subdomains 8x8 --neurons 100 --basis independent --method nn
export STARPU_OPENCL_ON_CPUS="${STARPU_OPENCL_ON_CPUS:-1}"

# New performance models, so that the runs under dmdas show their calibration.
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export STARPU_PERF_MODEL_DIR="$folder/models"

run() {
    label=$1 devices=$2 scheduler=$3
    shift 3
    STARPU_NOPENCL=$devices STARPU_SCHED=$scheduler \
        "$ddelm" solve "$problem" "$@" --json >"$folder/report.json"
    python3 - "$label" "$folder/report.json" <<'END'
import json, sys
with open(sys.argv[2]) as file:
    report = json.load(file)
print(f"{sys.argv[1]:<16}{report['tasks']['cpu']:>10}{report['tasks']['opencl']:>14}"
      f"{report['work']['device_flops'] / report['work']['flops']:>14.0%}"
      f"{report['seconds']['solve']:>9.3f}  {report['probes'][0]['u']:.13f}")
for warning in report["warnings"]:
    print("  warning:", warning)
END
}

printf '%-16s%10s%14s%14s%9s  %s\n' run 'CPU tasks' 'OpenCL tasks' 'OpenCL flops' seconds 'u(0.3, 0.7)'
run 'CPUs alone' 0 lws "$@"
run 'mixed, lws' 1 lws "$@"
for round in 1 2 3 4; do
    run "mixed, dmdas $round" 1 dmdas "$@"
done
