#!/usr/bin/env python3
"""Prints the peak resident memory and the times of `streamdetect detect` on recordings of several lengths.

Each is noise on 19 channels at 256 Hz, in a temporary folder. A day takes 840 MB there.
"""
import argparse
import array
import os
import random
import subprocess
import sys
import tempfile
import time

ELECTRODES = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()
RATE = 256


def write_edf(path, hours):
    count = len(ELECTRODES)
    fields = [(0, 8), ("X X X X", 80), ("Startdate X X X X", 80), ("01.01.20", 8), ("00.00.00", 8), (256 * (count + 1), 8), ("", 44)]
    fields += [(3600 * hours, 8), (1, 8), (count, 4), *((name, 16) for name in ELECTRODES)]
    for field in (("", 80), ("uV", 8), (-3200, 8), (3200, 8), (-32768, 8), (32767, 8), ("", 80), (RATE, 8), ("", 32)):
        fields += [field] * count
    minute = array.array("h", random.Random(0).choices(range(-300, 300), k=60 * count * RATE)).tobytes()
    with open(path, "wb") as file:
        file.write("".join(str(value).ljust(size) for value, size in fields).encode())
        file.writelines([minute] * (60 * hours))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built streamdetect")
    parser.add_argument("--hours", type=int, nargs="+", default=[1, 24])
    parser.add_argument("--spikes", action="store_true", help="run the spike model too")
    call = parser.parse_args()
    for hours in call.hours:
        with tempfile.TemporaryDirectory() as scratch:
            write_edf(f"{scratch}/eeg.edf", hours)
            command = [call.program, "detect", f"{scratch}/eeg.edf", "--output", f"{scratch}/seizures.tsv", "--provider", "cpu"]
            started = time.monotonic()
            detect = subprocess.Popen(command + (["--spikes", f"{scratch}/spikes.tsv"] if call.spikes else []), stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(detect.pid, 0)
            if status != 0:
                sys.exit("detect failed.")
            print(f"{hours} h: {usage.ru_maxrss / 1024:.0f} MB at the peak, {usage.ru_utime + usage.ru_stime:.1f} s of CPU in {time.monotonic() - started:.1f} s", flush=True)


if __name__ == "__main__":
    main()
