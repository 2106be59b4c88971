#!/bin/bash
# The CPU time and memory of the same simulated beds in one daemon, and in a cluster of three nodes with its servers.
# Usage: tests/benchmarks/cluster-cost.sh PROGRAM [BEDS]
set -euo pipefail
program=$(realpath -e "${1:?Name the streamdetect to run.}") beds=${2:-60}
# The runtime goes on compiling for over a minute.
warm_seconds=90 measured_seconds=30
folder=$(mktemp -d)
trap 'kill $(jobs -pr); wait; rm -rf "$folder"' EXIT

export LSLAPICFG=$folder/lsl_api.cfg
printf '%s\n' '[ports]' 'MulticastPort = 21000' 'BasePort = 21001' "PortRange = $((2 * beds + 32))" '[multicast]' 'ResolveScope = machine' '[lab]' "SessionID = ${folder##*/}" >"$LSLAPICFG"

await() { until grep -qs "$2" "$folder/$1"; do kill -0 $! && sleep 0.2 || exit 1; done; }

total() { for pid in "${@:2}"; do sed 's/.*) //' "/proc/$pid/stat"; done | awk "{ sum += $1 } END { print sum }"; }

# measure NAME PID...
measure() {
  local before after
  before=$(total '$12 + $13' "${@:2}") && sleep $measured_seconds && after=$(total '$12 + $13' "${@:2}")
  echo "$1: $(((after - before) * 1000 / $(getconf CLK_TCK) / measured_seconds)) ms of CPU a second, $(($(total '$22' "${@:2}") * $(getconf PAGESIZE) / 1000000)) MB"
}

all_analysed() {
  local count
  count=$(curl -sf "$(grep -om1 'http://[0-9.:]*' "$folder/$1" | head -1)/v1/beds" | awk '{ count += gsub(/BED_STATE_ANALYSING/, "") } END { print count }')
  ((count == beds)) || { echo "Only $count beds are analysed." >&2 && exit 1; }
}

for ((bed = 1; bed <= beds; bed++)); do
  "$program" replay --simulate $bed >"$folder/bed-$bed" 2>&1 &
  await "bed-$bed" Streaming
done

StreamDetect__HttpPort=0 StreamDetect__GrpcPort=0 "$program" serve --data "$folder/data" >"$folder/single" 2>&1 &
sleep $warm_seconds && all_analysed single
measure "One daemon" $!
kill $! && wait $!

"$(dirname "$0")/../../systemd/cluster.sh" --program "$program" --no-beds >"$folder/cluster" 2>&1 &
await cluster Ready
sleep $warm_seconds && all_analysed cluster
read -r redis postgres < <(sed -n 's/Redis has pid \([0-9]*\), and PostgreSQL \([0-9]*\).*/\1 \2/p' "$folder/cluster")
measure "Redis and PostgreSQL" "$redis" "$postgres" $(pgrep -P "$postgres") &
measure "Three nodes" $(sed -n 's/^node-.* pid //p' "$folder/cluster")
wait $!
