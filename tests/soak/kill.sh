#!/bin/sh
# Kills the daemon with SIGKILL at seeded random moments, and checks that no event is lost or doubled.
# Usage: tests/soak/kill.sh [KILLS [SEED]]
set -eu
cd "$(dirname "$0")/../.."
export STREAMDETECT_KILLS="${1:-500}" STREAMDETECT_KILL_SEED="${2:-1}"
echo "$STREAMDETECT_KILLS kills, seed $STREAMDETECT_KILL_SEED"
exec dotnet run --project tests/StreamDetect.Cli.Tests -- -class '*.KillTests'
