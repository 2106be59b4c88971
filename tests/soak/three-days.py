#!/usr/bin/env python3
"""Loops a recording through the daemon and its shipped models, and prints the daemon's resident memory as the hours of signal pass.

It fails if memory grows by more than a tenth after the first quarter, or if sample time differs from the count of samples.
Everything stays on loopback, in an LSL session of its own. The recording must have no gaps.
"""
import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from pathlib import Path

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
STALLS_AFTER_SECONDS = 120


def get(url):
    with DIRECT.open(url, timeout=60) as answer:
        return answer.read().decode()


def wait_for(what, find):
    deadline = time.monotonic() + STALLS_AFTER_SECONDS
    while not (found := find()):
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}.")
        time.sleep(0.5)
    return found


def resident_megabytes(process):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


def bed_of(server):
    return next(iter(json.loads(get(f"{server}/v1/beds")).get("beds", [])), {})


def analysed_seconds(server):
    return bed_of(server).get("analysedSeconds", 0)


def follow(server, daemon, hours, rows):
    print("hours\tresident MB\twall s", flush=True)
    started, sizes = time.monotonic(), []
    for row in range(1, rows + 1):
        while (seconds := analysed_seconds(server)) < hours * 3600 * row / rows:
            wait_for("more signal", lambda: analysed_seconds(server) > seconds)
        sizes.append(resident_megabytes(daemon))
        print(f"{seconds / 3600:.2f}\t{sizes[-1]:.0f}\t{time.monotonic() - started:.0f}", flush=True)
    return sizes[-1] / max(sizes[:max(1, rows // 4)]) - 1


def drift_seconds(server):
    wait_for("the stream's end", lambda: bed_of(server).get("state") == "BED_STATE_STREAM_LOST")
    time.sleep(5)
    bed = bed_of(server)
    samples = float(re.search(r"^streamdetect_samples_total\S+ (\S+)", get(f"{server}/metrics"), re.M)[1])
    return bed["analysedSeconds"] - samples / bed["stream"]["rateHz"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("streamdetect", help="the program")
    parser.add_argument("recording")
    parser.add_argument("--hours", type=float, default=72)
    parser.add_argument("--rows", type=int, default=24)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "w") as log:
        port, config = random.randrange(20_000, 30_000), Path(folder, "lsl_api.cfg")
        config.write_text(f"[ports]\nMulticastPort = {port}\nBasePort = {port + 1}\n[multicast]\nResolveScope = machine\n[lab]\nSessionID = {uuid.uuid4()}\n")
        environment = os.environ | {"LSLAPICFG": str(config), "StreamDetect__HttpPort": "0", "StreamDetect__GrpcPort": "0", "StreamDetect__Provider": "cpu"}
        daemon, player = (
            subprocess.Popen([args.streamdetect, *call], env=environment, stdout=log, stderr=log)
            for call in (["serve", "--data", f"{folder}/data"], ["replay", args.recording, "--name", "soak", "--loop", "--wait", "--speed", "100000"]))
        try:
            server = wait_for("the daemon", lambda: re.search(r"Listening on (\S+?)/? ", Path(log.name).read_text()))[1]
            growth = follow(server, daemon, args.hours, args.rows)
            player.kill()
            drift = drift_seconds(server)
        finally:
            for process in (player, daemon):
                process.kill()
                process.wait()

    print(f"Memory changed by {growth:+.1%} after the first quarter. Sample time is off by {drift:.6f} s.")
    sys.exit(growth > 0.1 or abs(drift) > 1e-3)


if __name__ == "__main__":
    main()
