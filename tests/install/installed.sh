#!/usr/bin/env bash
# The part of check.sh that installs. It runs in a throwaway root, with the packages and the data in /mnt.
set -Eeuo pipefail
[ $$ = 1 ] || { echo "Run check.sh, which gives this script a root of its own." >&2; exit 2; }
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND"; tail /tmp/log' ERR

settings=/etc/streamdetect/appsettings.json
state=/var/lib/streamdetect

# The one with the most signals, by its header.
recording=$(find /mnt/data -name '*.edf' -exec sh -c 'echo $(head -c 256 "$1" | tail -c 4) "$1"' sh {} \; | sort -n | tail -n 1 | cut -d ' ' -f 2-)
as_service=(setpriv --reuid streamdetect --regid streamdetect --clear-groups --no-new-privs env HOME=/)

step() { echo "-- $*"; }

await() { for _ in $(seq 600); do "$@" >/dev/null 2>&1 && return; sleep 0.2; done; false; }

serve() {
    rm -f /tmp/log
    "$@" 2>/tmp/log &
    daemon=$!
    await grep 'Listening on' /tmp/log
}

# The unit's own command line, as its user.
serve_unit() {
    # shellcheck disable=SC2046
    serve "${as_service[@]}" $(sed -n "s#\${STATE_DIRECTORY}#$state#; s/^ExecStart=//p" /usr/lib/systemd/system/streamdetect.service)
}

terminate() {
    local began=${EPOCHREALTIME/./}
    kill -TERM "$daemon"
    wait "$daemon"
    local took=$(((${EPOCHREALTIME/./} - began) / 1000))
    echo "SIGTERM, $1: $took ms"
    [ "$took" -lt 5000 ]
}

admin() { "${as_service[@]}" streamdetect "$@" --config $settings; }

main_jobs() {
    "$1" demo --speed 10 --duration 20 | grep 'seizure alarm raised'
    "$1" detect "$recording" --output "$(mktemp -d)/events.tsv"
}

if command -v dotnet; then false; fi
mkdir -p /etc/lsl_api '/tmp/any folder'
cp /mnt/lsl_api.cfg /etc/lsl_api
cd '/tmp/any folder'

step "Archives"
for archive in /mnt/dist/*.tar.gz; do tar -xf "$archive" -C /opt; done
main_jobs /opt/streamdetect/streamdetect
serve /opt/streamdetect/streamdetect serve
terminate "no beds"
/opt/streamdetect-train/streamdetect-train seizure /mnt/data --output small.onnx --steps 20 --folds 2 | tail -n 3
/opt/streamdetect/streamdetect inspect small.onnx >/dev/null
rm -r /opt/streamdetect /opt/streamdetect-train

step "Install"
dpkg --install /mnt/dist/*.deb
systemd-analyze verify streamdetect.service
systemd-analyze security --offline=true --threshold=24 streamdetect.service | tail -n 1
[ -L /etc/systemd/system/multi-user.target.wants/streamdetect.service ]
main_jobs streamdetect
streamdetect replay "$recording" --name eeg --loop >/dev/null 2>&1 &
sed -i 's/"Beds": \[\]/"Beds": [{ "Name": "kept", "Stream": "eeg" }]/' $settings
serve_unit
admin token create station --role viewer >/dev/null
await grep "reads stream 'eeg'" /tmp/log
admin doctor | tail -n 1
terminate "one bed"
admin journal export >/tmp/events
grep kept /tmp/events >/dev/null

step "Upgrade, remove, purge and install again"
dpkg-deb --raw-extract /mnt/dist/*.deb /tmp/newer
sed -i 's/^Version: .*/&+1/' /tmp/newer/DEBIAN/control
echo '// A newer default.' >>/tmp/newer$settings
dpkg-deb -Znone --build /tmp/newer /tmp/newer.deb >/dev/null
dpkg --force-confdef --install /tmp/newer.deb
grep kept $settings >/dev/null
[ "$(stat -c '%a %G' /etc/streamdetect)" = "750 streamdetect" ]
admin journal export | cmp - /tmp/events
dpkg --remove streamdetect
[ -f $settings ]
[ ! -e /usr/lib/streamdetect ]
dpkg --purge streamdetect
[ ! -e /etc/streamdetect ]
[ ! -L /etc/systemd/system/multi-user.target.wants/streamdetect.service ]
dpkg --install /mnt/dist/*.deb
admin journal export | cmp - /tmp/events
admin token list | grep station

step "Stopping"

# A gRPC client that has stopped reading, and an HTTP client that never ends its request.
stall_clients() {
    rm -f /tmp/watch
    streamdetect watch >/tmp/watch 2>&1 &
    await grep 'alarm raised' /tmp/watch
    kill -STOP $!
    exec 3<>/dev/tcp/127.0.0.1/8710
    printf 'GET /v1/beds HTTP/1.1\r\nHost: localhost\r\n' >&3
}

all_analysed() { [ "$(streamdetect bed list | grep -ci analysing)" = 100 ]; }

# The demo is the same daemon, and brings its own amplifiers.
streamdetect demo --beds 100 >/tmp/log 2>&1 &
daemon=$!
await all_analysed
stall_clients
terminate "100 beds and stalled clients"

serve env StreamDetect__Models__0=/mnt/hanging.onnx NOTIFY_SOCKET=/tmp/absent WATCHDOG_USEC=4000000 streamdetect serve --data /tmp/hung
await grep 'no window is scored' /tmp/log
stall_clients
terminate "a hung model and stalled clients"
streamdetect journal verify --data /tmp/hung
