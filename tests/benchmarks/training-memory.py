#!/usr/bin/env python3
"""Prints the trainer's peak resident memory on some datasets, and on ten times as many subjects.

The copies are links under new subject names, in a temporary folder. The models are thrown away: a patient's copies are in several folds.
"""
import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Small enough that one copy of the data already fills the samples that bound the memory.
SIZES = {
    "paper": "--members 2 --features 840 --epochs 200",
    "rhythm": "--steps 20 --windows 500",
}


def link_copies(datasets, copies, target):
    for dataset in datasets:
        for file in filter(Path.is_file, dataset.glob("sub-*/**/*")):
            for copy in range(copies):
                link = target / dataset.name / re.sub(r"sub-[^_/]+", rf"\g<0>copy{copy}", str(file.relative_to(dataset)))
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(file)


def peak_megabytes(command):
    trainer = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(trainer.pid, 0)
    if status != 0:
        sys.exit("The trainer failed.")
    return usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trainer", help="the built streamdetect-train")
    parser.add_argument("datasets", nargs="+", type=lambda text: Path(text).resolve())
    parser.add_argument("--method", action="append", choices=SIZES)
    call = parser.parse_args()
    for method in call.method or SIZES:
        for copies in (1, 10):
            with tempfile.TemporaryDirectory() as scratch:
                link_copies(call.datasets, copies, Path(scratch, "data"))
                started = time.monotonic()
                peak = peak_megabytes(
                    [call.trainer, "seizure", f"{scratch}/data", "--output", f"{scratch}/model.onnx", "--folds", "2", "--method", method, *SIZES[method].split()])
                print(f"{method}, {copies} x the data: {peak:.0f} MB at the peak, {time.monotonic() - started:.0f} s", flush=True)


if __name__ == "__main__":
    main()
