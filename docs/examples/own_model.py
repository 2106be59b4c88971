"""Trains a tiny PyTorch network and exports it for StreamDetect: own_model.py OUTPUT.onnx

It learns from made-up signals, so it shows the way in and is no detector for patients. own_model.json is its card.
"""

import math
import sys

import torch

RATE_HZ, SAMPLES = 64, 256  # The card's rateHz, and its windowSeconds at that rate.


class Network(torch.nn.Module):
    """Takes [N, 1, SAMPLES] in microvolts, a row for each channel, and gives N scores from 0 to 1."""

    def __init__(self):
        super().__init__()
        self.filters = torch.nn.Conv1d(1, 8, kernel_size=17, stride=4, bias=False)
        self.head = torch.nn.Linear(8, 1)

    def forward(self, windows):
        strength = self.filters(windows / 50).abs().mean(dim=2)
        return torch.sigmoid(self.head(torch.log(strength + 0.01)))


def made_up_batch(size=64):
    """Noise and a weak rhythm. In a seizure the rhythm is strong."""
    labels = torch.randint(2, (size, 1)).float()
    microvolts = torch.where(labels > 0, 20 + 80 * torch.rand(size, 1), 10 * torch.rand(size, 1))
    hertz = 2 + 8 * torch.rand(size, 1)
    rhythm = microvolts * torch.sin(2 * math.pi * hertz * torch.arange(SAMPLES) / RATE_HZ)
    return (rhythm + 8 * torch.randn(size, SAMPLES)).unsqueeze(1), labels


def main(output):
    torch.manual_seed(0)
    torch.set_num_threads(1)
    network = Network()
    optimiser = torch.optim.Adam(network.parameters(), lr=0.02)
    for _ in range(200):
        windows, labels = made_up_batch()
        optimiser.zero_grad()
        torch.nn.functional.binary_cross_entropy(network(windows), labels).backward()
        optimiser.step()

    # The number of usable channels varies, so the first axis must be dynamic.
    torch.onnx.export(
        network.eval(),
        torch.zeros(2, 1, SAMPLES),
        output,
        input_names=["windows"],
        output_names=["scores"],
        dynamic_axes={"windows": {0: "channels"}, "scores": {0: "channels"}},
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
