#!/bin/bash
# Cuts one of three nodes off, in network namespaces of its own, and heals the cut. Run it as root, with socat, jq, iproute2, Redis and PostgreSQL.
# Usage: tests/soak/split.sh PROGRAM leader|follower peers|all
# With "peers", the node still reaches Redis and PostgreSQL. Either way it keeps its amplifiers and its stations.
set -euo pipefail
[[ ${INSIDE:-} ]] || INSIDE=1 exec unshare --net "$0" "$@"
program=$(realpath -e "${1:?Name the streamdetect to run.}") victim=$([[ ${2:?leader or follower} == leader ]] && echo 1 || echo 3) cut=${3:?peers or all}
beds=3 folder=$(mktemp -d /tmp/split.XXXXXX)
PATH=$PATH:$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -rV | head -1)
declare -A pid
trap 'status=$?; set +e; kill -KILL $(jobs -p | sed "s|^|-|") 2>/dev/null; wait 2>/dev/null; ((status)) && echo "Failed. The logs are in $folder." || rm -rf "$folder"' EXIT
cd "$folder"

start() { setsid "${@:2}" >"$1.log" 2>&1 & pid[$1]=$!; }
on() { nsenter --net --target "${pid[host-$1]}" "${@:2}"; }
get() { on "$1" curl -sf --max-time 2 "http://127.0.0.1:8710/$2"; }
say() { echo "$((SECONDS - since)) s: $*"; }
await() { local end=$((SECONDS + 300)); until "$@" >/dev/null 2>&1; do ((SECONDS < end)) || { echo "Never true: $*" && exit 1; }; sleep 0.2; done; }
analysed() { get "$1" metrics | grep -c '^streamdetect_bed_analysing.* 1$'; }
sees_all() { get "$1" v1/beds | jq -e "[.beds[] | select(.state == \"BED_STATE_ANALYSING\")] | length == $beds"; }
settled() { for node in 1 2 3; do [[ $(analysed $node) == 1 ]] && sees_all $node && get $node metrics | grep -x 'streamdetect_cluster_beds_without_reserve 0' || return; done; }

# A station is warned by an active alarm, or by a daemon that gives it no heartbeat.
warned() { ! sees_all "$1" && ! get "$1" healthz || get "$1" 'v1/alarms?activeOnly=true' | jq -e 'any(.alarms[]; .kind == "ALARM_KIND_BEDS_MOVING" or .kind == "ALARM_KIND_CLUSTER_DEGRADED")'; }
took_over() { for node in 1 2 3; do [[ $(analysed $node) != "$beds" ]] || { sees_all $node; return; }; done; [[ $(($(analysed 2) + $(analysed $((4 - victim))))) == "$beds" ]] && sees_all 2; }

ip link set lo up && ip link add ward type bridge && ip address add 192.0.2.100/24 dev ward && ip link set ward up
chmod 755 . && install -d -o postgres postgres
as_postgres=(setpriv --reuid postgres --regid postgres --clear-groups)
"${as_postgres[@]}" initdb -D postgres -U ward --auth trust --no-sync --no-locale -E UTF8 >/dev/null
start postgres "${as_postgres[@]}" postgres -D postgres -k "$folder/postgres" -h '' -p 5432
start redis redis-server --port 0 --unixsocket "$folder/redis" --save ''
await grep 'ready to accept connections' postgres.log

certificate=(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc)
"${certificate[@]}" -subj /CN=root -keyout root.key -out root.pem 2>/dev/null
"${certificate[@]}" -subj /CN=node -keyout node.key -out node.pem -CA root.pem -CAkey root.key \
  -addext basicConstraints=CA:FALSE -addext extendedKeyUsage=serverAuth,clientAuth 2>/dev/null
export LSLAPICFG=$folder/lsl_api.cfg
printf '%s\n' '[multicast]' 'ResolveScope = link' 'AddressesOverride = {127.0.0.1}' '[lab]' 'KnownPeers = {192.0.2.100}' >"$LSLAPICFG"

for node in 1 2 3; do
  start "host-$node" unshare --net sh -c 'echo up && exec sleep infinity'
  await grep up "host-$node.log"
  ip link add "to-$node" master ward up type veth peer name eth0 netns "${pid[host-$node]}"
  on $node sh -c "ip link set lo up && ip address add 192.0.2.$node/24 dev eth0 && ip link set eth0 up"

  # Each node has its own way to the servers, which can be frozen.
  mkdir "way-$node"
  start "way-$node" sh -c "socat UNIX-LISTEN:way-$node/redis,fork UNIX:redis & socat UNIX-LISTEN:way-$node/.s.PGSQL.5432,fork UNIX:postgres/.s.PGSQL.5432"
  cat >"$node.json" <<JSON
{ "StreamDetect": { "DataDirectory": "$folder/data-$node", "Cluster": {
  "Node": "node-$node", "Address": "192.0.2.$node", "Redis": "!$folder/way-$node/redis", "Postgres": "Host=$folder/way-$node;Database=postgres;Username=ward",
  "Tls": { "Certificate": "$folder/node.pem", "Key": "$folder/node.key", "Authority": "$folder/root.pem" } } } }
JSON
  start "node-$node" nsenter --net --target "${pid[host-$node]}" "$program" serve --config "$node.json"
  await grep 'Listening on' "node-$node.log"
  start "station-$node" nsenter --net --target "${pid[host-$node]}" "$program" watch --json --from 0
done
for ((bed = 1; bed <= beds; bed++)); do start "bed-$bed" "$program" replay --simulate $bed; done
await settled

# A wrong hardware address loses packets silently, as a broken switch does.
for other in 2 $((4 - victim)); do
  on $victim ip neighbour replace "192.0.2.$other" lladdr 02:00:00:00:00:00 dev eth0
  on $other ip neighbour replace "192.0.2.$victim" lladdr 02:00:00:00:00:00 dev eth0
done
[[ $cut == peers ]] || kill -STOP -- "-${pid[way-$victim]}"
since=$SECONDS
await took_over && say "every bed is analysed again"
sleep 30
for node in 1 2 3; do
  sees_all $node >/dev/null && say "node $node serves every bed, and analyses $(analysed $node)" || { warned $node >/dev/null && say "node $node's stations are warned"; }
done

for node in 1 2 3; do on $node ip neighbour flush dev eth0 nud permanent; done
kill -CONT -- "-${pid[way-$victim]}"
since=$SECONDS
await sees_all $victim && say "node $victim has joined again"
if grep "already in use" "node-$victim.log"; then exit 1; fi
await settled

"$program" journal export --config 2.json | jq -c 'del(.notStored)' >stored
grep -q ALARM_KIND_BEDS_MOVING stored

# A leader that is cut off from everything gives its own stations events that are marked as not stored, and never will be.
heard_all() { grep '"sequence"' "station-$1.log" | jq -c --slurpfile stored stored 'select((.notStored | not) or (.sequence | IN($stored[].sequence))) | del(.notStored)' | head -n "$(wc -l <stored)" | cmp - stored; }
for node in 1 2 3; do await heard_all $node; done
echo "All three stations heard the journal's $(wc -l <stored) events, once and in order."
