#!/bin/bash
# Runs three nodes, Redis and PostgreSQL on this machine until Ctrl+C. Nothing is kept. See docs/cluster-setup.md.
set -euo pipefail

usage="Usage: $0 [--program FILE] [--no-beds]
  --program FILE  The streamdetect to run. By default, this checkout is built, or else the installed one is taken.
  --no-beds       Play no simulated EEG. The nodes then look for streams as \`streamdetect serve\` does."
program='' beds=3
while (($#)); do
  case $1 in
    --program) program=${2:-} && [[ $program ]] && shift || { echo "$usage" >&2 && exit 2; } ;;
    --no-beds) beds=0 ;;
    -h | --help) echo "$usage" && exit ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
  shift
done

fail() { echo "error: $*" >&2 && exit 1; }

# Debian keeps PostgreSQL's programs off the path.
PATH=$PATH:$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -rV | head -1)
for needed in redis-server initdb postgres setsid setpriv; do
  command -v $needed >/dev/null || fail "$needed is missing. On Debian or Ubuntu: sudo apt install redis-server postgresql util-linux"
done

# A real ward's settings must not reach this one, whose alarms are false. Nor may they quieten the logs, which this script reads.
without=''
for variable in $(compgen -e); do
  if [[ ${variable,,} == @(streamdetect|logging)__* && ${variable,,} != streamdetect__provider ]]; then
    unset "$variable"
    without+="-u $variable "
  fi
done

# Not under TMPDIR: a socket's path must be short, and open to PostgreSQL's user.
folder=$(mktemp -d /tmp/streamdetect-cluster.XXXXXX)
declare -A pid

finish() {
  set +e
  trap '' INT TERM HUP
  for child in $(jobs -pr); do
    # PostgreSQL would answer SIGTERM by waiting for its clients.
    if [[ $child == "${pid[postgres]:-}" ]]; then kill -INT "$child"; else kill -TERM "$child"; fi
    kill -CONT "$child"
  done
  for _ in {1..100}; do [[ $(jobs -pr) ]] && sleep 0.1; done
  for child in $(jobs -pr); do kill -KILL "$child"; done
  wait
  rm -rf "$folder"
} 2>/dev/null
trap finish EXIT
trap 'exit 0' INT TERM HUP

# start NAME [SETPRIV-OPTION...] COMMAND...: out of the terminal's reach, and ended even if this script is killed.
start() {
  : >"$folder/$1.log"
  setsid setpriv --pdeathsig TERM "${@:2}" </dev/null >>"$folder/$1.log" 2>&1 &
  pid[$1]=$!
}

give_up() { tail -n 20 "$folder/$1.log" >&2 && fail "$1 has failed. Its last words are above."; }

run() { start "$@" && wait "${pid[$1]}" || give_up "$1"; }

await() {
  until grep -qi "$2" "$folder/$1.log"; do
    kill -0 "${pid[$1]}" 2>/dev/null || give_up "$1"
    sleep 0.1
  done
}

checkout=$(dirname "$(realpath "$0")")/..
if [[ -z $program && -d $checkout/src/StreamDetect.Cli ]] && command -v dotnet >/dev/null; then
  echo "Building. The first time takes a few minutes." >&2
  run build dotnet build "$checkout/src/StreamDetect.Cli" --disable-build-servers
  program=$checkout/artifacts/bin/StreamDetect.Cli/debug_linux-x64/streamdetect
fi
found=$(command -v "${program:-streamdetect}") || fail "${program:-streamdetect} is not there to run. Install it or the .NET 10 SDK, or name it with --program."
program=$(realpath "$found")

echo "Starting Redis, PostgreSQL and three nodes in $folder." >&2
umask 077
cd "$folder"
mkdir postgres
owner=()
if ((EUID == 0)); then
  # PostgreSQL refuses to run as root.
  user=$(id -u postgres 2>/dev/null || id -u nobody)
  chmod 711 . && chown "$user" postgres
  owner=(--reuid "$user" --regid "$(id -g "$user")" --clear-groups)
fi

# Both listen on sockets that only this user can reach, so they need no ports and no passwords.
start redis redis-server --port 0 --unixsocket "$folder/redis.sock" --save ''
run initdb "${owner[@]}" initdb -D "$folder/postgres" -U streamdetect --auth trust --no-sync --no-locale -E UTF8
start postgres "${owner[@]}" postgres -D "$folder/postgres" -k "$folder/postgres" -h '' -p 5432
await redis 'ready to accept connections'
await postgres 'ready to accept connections'

if ((beds)); then
  export LSLAPICFG=$folder/lsl_api.cfg
  port=$((20000 + RANDOM % 10000))
  printf '%s\n' '[ports]' "MulticastPort = $port" "BasePort = $((port + 1))" '[multicast]' 'ResolveScope = machine' '[lab]' "SessionID = ${folder##*/}" >"$LSLAPICFG"
fi

for node in node-{1..3}; do
  cat >"$node.json" <<JSON
{ "StreamDetect": { "HttpPort": 0, "GrpcPort": 0, "DataDirectory": "$folder/$node", "Cluster": {
  "Node": "$node", "Port": 0, "Redis": "!$folder/redis.sock", "Postgres": "Host=$folder/postgres;Database=postgres;Username=streamdetect" } } }
JSON
  start "$node" "$program" serve --config "$node.json"
  [[ $node != node-1 ]] || await node-1 'Listening on'
done
for node in node-{1..3}; do
  await "$node" 'Listening on'
  sed -n "s/.*Listening on \(\S*\) (HTTP) and \(\S*\) (gRPC).*/$node  page \1  gRPC \2  pid ${pid[$node]}/p" "$node.log"
done
echo "Redis has pid ${pid[redis]}, and PostgreSQL ${pid[postgres]}. The logs are in $folder."

for ((bed = 1; bed <= beds; bed++)); do
  start "simulated-$bed" "$program" replay --simulate $bed --wait
done
for ((bed = 1; bed <= beds; bed++)); do
  await "simulated-$bed" Streaming
done
((beds == 0)) || echo "$beds beds play simulated EEG, each with a seizure every 5 minutes."
cat <<TEXT
To see a failover, open node-2's page, and:  kill -9 ${pid[node-1]}
To bring that node back:  ${without:+env $without}${LSLAPICFG:+LSLAPICFG=${LSLAPICFG@Q} }${program@Q} serve --config $folder/node-1.json
Ready. Ctrl+C ends it all, and removes the folder.
TEXT

# The shell would report each node that the user kills.
exec 2>/dev/null
wait
