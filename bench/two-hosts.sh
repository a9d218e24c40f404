#!/usr/bin/env bash
# Solves across two network namespaces, over TCP on a link with added delay, with and without the
# coarse solve's overlap. It needs root, two cores, and Debian's iproute2, iputils-ping, vde-switch
# and vde-wirefilter.  usage: bench/two-hosts.sh [ONE-WAY DELAY IN MS]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
ddelm=${DDELM:-$root/build/ddelm}
delay=${1:-1}
name=ddelm-$$
subnet=10.77.0
folder=$(mktemp -d)
helpers=()

clean_up() {
    [ ${#helpers[@]} -eq 0 ] || kill "${helpers[@]}" 2>/dev/null || true
    for namespace in wire 1 2; do
        ip netns delete "$name-$namespace" 2>/dev/null || true
    done
    rm -rf "$folder"
}
trap clean_up EXIT

# The two hosts' tap devices are joined by wirefilter, which needs no kernel module.
ip netns add "$name-wire"
for host in 1 2; do
    ip netns add "$name-$host"
    ip -n "$name-wire" tuntap add "tap$host" mode tap
done
mkfifo "$folder/console"
exec 3<>"$folder/console"
ip netns exec "$name-wire" vde_switch --hub --tap tap1 --sock "$folder/hub" <&3 >"$folder/hub.log" 2>&1 &
helpers+=($!)
sleep 0.5
ip netns exec "$name-wire" wirefilter -v "$folder/hub:tap://tap2" -d "$delay" <&3 >"$folder/wire.log" 2>&1 &
helpers+=($!)
sleep 0.5
for host in 1 2; do
    ip -n "$name-wire" link set "tap$host" netns "$name-$host"
    ip -n "$name-$host" address add "$subnet.$host/24" dev "tap$host"
    ip -n "$name-$host" link set "tap$host" up
    ip -n "$name-$host" link set lo up
done

# What ssh is to a cluster: runs a command on a host, which has its own name and its own core.
cat >"$folder/enter" <<END
#!/bin/sh
host=\${1##*.}
shift
exec ip netns exec "$name-\$host" unshare --uts taskset -c \$((host - 1)) sh -c "hostname host\$host; \$*"
END
chmod +x "$folder/enter"

# The first round trip also finds the neighbour's address.
ip netns exec "$name-1" ping -q -c 1 "$subnet.2" >/dev/null
ip netns exec "$name-1" ping -q -c 10 -i 0.1 "$subnet.2" | tail -n 1

for round in 1 2 3; do
    for overlap in --no-overlap=false --no-overlap; do
        echo "round $round, $overlap"
        "$folder/enter" "$subnet.1" "$(printf '%q ' timeout 300 mpirun --allow-run-as-root -n 2 \
            --host "$subnet.1,$subnet.2" --bind-to none --mca plm_rsh_agent "$folder/enter" \
            --mca pml ob1 --mca btl tcp,self --mca btl_tcp_if_include "$subnet.0/24" \
            --mca oob_tcp_if_include "$subnet.0/24" -x STARPU_NCPU=1 \
            "$ddelm" solve "$root/examples/sinexp.yaml" --subdomains 32x32 --neurons 256 --method nn \
            --points 20 --basis independent "$overlap")" | grep -E '^ *(result|error|seconds|workers)'
    done
done
