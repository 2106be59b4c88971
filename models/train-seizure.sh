#!/bin/sh
# Trains models/seizure.onnx. The argument is the folder that holds the datasets.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
data=${1:?Name the folder that holds the datasets.}

dotnet run --project "$root/src/StreamDetect.Training" -- \
    seizure "$data/siena" "$data/chbmit" "$data/chbmit-full" "$data/eegmmidb" "$data/eegmat" \
    --output "$root/models/seizure.onnx" --seed 1 \
    --credit "siena|Detti, Siena Scalp EEG Database, PhysioNet. Labelled by its clinicians|CC BY 4.0" \
    --credit "chbmit|Shoeb and Guttag, CHB-MIT Scalp EEG Database, PhysioNet. Labelled by its experts|ODC-By 1.0" \
    --credit "chbmit-full|Shoeb and Guttag, CHB-MIT Scalp EEG Database, PhysioNet. Labelled by its experts|ODC-By 1.0" \
    --credit "eegmmidb|Schalk and others, EEG Motor Movement/Imagery Dataset, PhysioNet|ODC-By 1.0" \
    --credit "eegmat|Zyma and others, EEG During Mental Arithmetic Tasks, PhysioNet|ODC-By 1.0" \
    --credit "simulated|StreamDetect's own simulator|MIT" \
    --limit "Measured on excerpts: 79 seizures of 21 patients, and 5.5 h without seizures, 4.1 h of it healthy adults awake. The figures are not comparable with results on days of continuous EEG." \
    --limit "So few hours cannot show a false-alarm rate under about 13 a day. None of them is intensive-care EEG, where more false alarms must be expected." \
    --limit "The recipe was developed on these same patients, so the cross-validated figures are optimistic." \
    --limit "It misses seizures that are short or barely show on the scalp. It has never seen a newborn, nor learnt whether periodic and rhythmic patterns are seizures." \
    --limit "Delay is measured on CHB-MIT's two channels alone, whose seizures are the clearer ones."
