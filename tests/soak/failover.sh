#!/bin/sh
# Kills the leader, and then another node, of a cluster with 20 whole caps a node. Fails unless the beds are analysed again within 10 s.
# Usage: tests/soak/failover.sh [ROUNDS]
set -eu
cd "$(dirname "$0")/../.."
dotnet build tests/StreamDetect.Cli.Tests --verbosity quiet
export STREAMDETECT_WHOLE_CAP=1
for _ in $(seq "${1:-3}"); do
    for victim in leader follower; do
        output=$(STREAMDETECT_VICTIM=$victim dotnet run --no-build --project tests/StreamDetect.Cli.Tests -- -noColor -class '*.FailoverTests') || { echo "$output"; exit 1; }
        echo "$output" | awk -v victim=$victim '/^Analysed again after/ { print victim ": " $0; seconds = $4 } END { exit !(seconds > 0 && seconds <= 10) }'
    done
done
