#!/bin/sh
# Trains models/spike.onnx. The argument is the folder that holds grond, eegmmidb and eegmat.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
data=${1:?Name the folder that holds the datasets.}

dotnet run --project "$root/src/StreamDetect.Training" -c Release -- \
    spike "$data/grond" "$data/eegmmidb" "$data/eegmat" --output "$root/models/spike.onnx" \
    --width 32 --blocks 3 --stride 16 --epochs 14 --keep average --simulated 40 --false-per-hour 22 --folds 4 --seed 1 \
    --credit "grond|bdsp-core/grond. Marks proposed by its authors' model and reviewed by their experts|CC BY-NC" \
    --credit "eegmmidb|Schalk and others, EEG Motor Movement/Imagery Dataset, PhysioNet|ODC-By 1.0" \
    --credit "eegmat|Zyma and others, EEG During Mental Arithmetic Tasks, PhysioNet|ODC-By 1.0" \
    --credit "simulated|StreamDetect's own simulator|MIT" \
    --limit "For non-commercial use only: its real spikes come from grond, which is CC BY-NC." \
    --limit "Its real spikes are 242 periodic discharges of intensive-care patients. It has not been tested on a real sporadic spike." \
    --limit "False spikes were counted on 4.1 h of awake, healthy adults, on 18 channels. Sleep, children and intensive-care artefacts can give many more." \
    --limit "It runs on 2 to 22 bipolar channels, and finds fewer spikes with fewer. A spike must show on at least two." \
    --limit "The marks name no channel, so the channels and sides that it reports have not been checked against real ones." \
    --limit "The cross-validated results describe the recipe, which was developed on the same patients, so they are optimistic."
