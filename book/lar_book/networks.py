"""The two small neural networks of "Where HMMs stand". They need PyTorch: `make baselines`."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

IGNORED = -100  # the label of a frame that adds nothing to the loss
CNN_STEPS, TCN_STEPS, FILTER_STEPS = 600, 240, 60
CHECK_EVERY = 30  # steps between two scores on the validation sequences


class CNN(nn.Module):
    """From (frames, channels, samples) raw windows to (frames, classes) logits."""

    def __init__(self, raw: Tensor, n_classes: int) -> None:
        super().__init__()
        self.mean = raw.mean(dim=(0, 2), keepdim=True)
        self.std = raw.std(dim=(0, 2), keepdim=True)
        layers: list[nn.Module] = []
        for before, after in (raw.shape[1], 16), (16, 32), (32, 32):
            convolution = nn.Conv1d(before, after, 5, stride=2, padding=2)
            layers += [convolution, nn.BatchNorm1d(after), nn.ReLU()]
        # Pooling to five places keeps the middle, where the frame is.
        layers += [nn.AdaptiveAvgPool1d(5), nn.Flatten(), nn.Dropout(0.2)]
        self.layers = nn.Sequential(*layers, nn.Linear(5 * 32, n_classes))

    def forward(self, raw: Tensor) -> Tensor:
        """Standardise each channel, and apply the layers."""
        return self.layers((raw - self.mean) / self.std)

    @torch.no_grad()
    def predict_proba(self, raw: NDArray[Any]) -> NDArray[Any]:
        """Return the (frames, classes) probabilities."""
        return self(torch.tensor(raw)).double().softmax(dim=1).numpy()


class TCN(nn.Module):
    """From a sequence of frames to their logits, looking 63 frames each way.

    The frames are features, or raw windows for a ``cnn``, or with ``refine`` probabilities. In
    the last two cases the network learns a correction to the logits that it is given.
    """

    def __init__(self, n_inputs: int, n_classes: int, cnn: Any, refine: bool) -> None:
        super().__init__()
        self.cnn, self.refine = cnn, refine
        self.first = nn.Conv1d(n_inputs, 24, 1)
        self.dilated = nn.ModuleList(
            nn.Conv1d(24, 24, 3, padding=2**i, dilation=2**i) for i in range(6)
        )
        self.dropout, self.last = nn.Dropout1d(0.2), nn.Conv1d(24, n_classes, 1)
        # One filter for all classes: a few recordings can teach it, where the layers overfit.
        self.shared = nn.Parameter(torch.zeros(63))
        for parameter in self.last.parameters():  # so that it begins by correcting nothing
            nn.init.zeros_(parameter)

    def forward(self, x: Tensor, mask: Tensor) -> Tensor:
        """Turn (batch, frames, ...) into (batch, classes, frames). ``mask`` is 0 for padding."""
        if self.cnn is not None:
            x = self.cnn(x.flatten(0, 1)).softmax(dim=1).unflatten(0, x.shape[:2])
        x = x.transpose(1, 2)
        hidden = self.first(x) * mask
        for convolution in self.dilated:
            hidden = hidden + self.dropout(convolution(hidden).relu()) * mask
        if not self.refine and self.cnn is None:
            return self.last(hidden)
        filters = self.shared.expand(x.shape[1], 1, -1)
        smooth = nn.functional.conv1d(x * mask, filters, padding=31, groups=x.shape[1])
        return (x + 0.01).log() + smooth + self.last(hidden)

    @torch.no_grad()
    def predict(self, x: NDArray[Any]) -> NDArray[Any]:
        """Return the class of each frame of one sequence."""
        return self(torch.tensor(x[None]).float(), torch.ones(1))[0].argmax(dim=0).numpy()


def train(
    network: nn.Module, batch: Callable[[], Any], steps: int, rates: Any, validate: Any = None
) -> Any:
    """Minimise the cross-entropy by AdamW. ``rates`` pairs parameters with peak learning rates.

    If there is a score to ``validate`` by, the network with the best one is kept (early stopping).
    """
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)  # tiny probabilities would slow every convolution
    optimiser = torch.optim.AdamW([{"params": part} for part, _ in rates], weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, [rate for _, rate in rates], steps)
    kept = deepcopy(network).eval() if validate else network
    best = validate(kept) if validate else None
    for step in range(1, steps + 1):
        *inputs, labels = batch()
        network.zero_grad()
        nn.functional.cross_entropy(network(*inputs), labels, ignore_index=IGNORED).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        if validate and step % CHECK_EVERY == 0:
            candidate = deepcopy(network).eval()
            if (score := validate(candidate)) > best:
                best, kept = score, candidate
    torch.set_flush_denormal(False)
    return kept.eval()


def fit_cnn(raw: NDArray[Any], labels: NDArray[Any], n_classes: int, seed: int) -> CNN:
    """Train on batches of 64 windows, each with a random gain and offset on every channel."""
    torch.manual_seed(seed)
    X, y = torch.tensor(raw), torch.tensor(labels)
    network = CNN(X, n_classes)

    def batch() -> tuple[Tensor, Tensor]:
        rows = torch.randint(len(y), (64,))
        return augmented(X[rows], network), y[rows]

    return train(network, batch, CNN_STEPS, [(network.parameters(), 0.01)])


def augmented(raw: Tensor, cnn: CNN) -> Tensor:
    """Imitate other wearers: scale and shift each channel of each entry of a batch at random."""
    shape = (len(raw), *[1] * (raw.ndim - 3), raw.shape[-2], 1)
    gain, offset = 1 + 0.2 * torch.randn(shape), 0.2 * cnn.std * torch.randn(shape)
    return cnn.mean + gain * (raw - cnn.mean) + offset


def fit_tcn(
    X: Sequence[NDArray[Any]],
    y: Sequence[NDArray[Any]],
    n_classes: int,
    seed: int,
    cnn: CNN | None = None,
    refine: bool = False,
) -> TCN:
    """Train on random excerpts of the sequences, around frames that have a label.

    The last quarter of the frames decide when to stop, unless a ``cnn`` has already seen them.
    """
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    network = TCN(X[0].shape[1] if cnn is None else n_classes, n_classes, deepcopy(cnn), refine)
    length = min(128 if cnn is None else 64, max(map(len, y)))
    size = 8 if cnn is None else 4
    centres = [(i, t) for i, labels in enumerate(y) for t in np.flatnonzero(labels != IGNORED)]
    cut = len(y) if cnn is not None else centres[3 * len(centres) // 4 + 1][0]
    centres = [(i, t) for i, t in centres if i < cut]

    def frames_right(candidate: TCN) -> int:
        return sum(np.sum(candidate.predict(X[i]) == y[i]) for i in range(cut, len(y)))

    def batch() -> tuple[Tensor, Tensor, Tensor]:
        x = np.zeros((size, length, *X[0].shape[1:]), np.float32)
        mask, labels = np.zeros((size, 1, length), np.float32), np.full((size, length), IGNORED)
        for row, chosen in enumerate(rng.integers(len(centres), size=size)):
            i, t = centres[chosen]
            start = max(min(t - length // 2, len(y[i]) - length), 0)
            n = min(length, len(y[i]))
            x[row, :n], labels[row, :n] = X[i][start : start + n], y[i][start : start + n]
            mask[row, :, :n] = 1
        inputs = torch.tensor(x) if cnn is None else augmented(torch.tensor(x), cnn)
        return inputs, torch.tensor(mask), torch.tensor(labels)

    validate = frames_right if cnn is None else None
    if refine:  # the shared filter first, so that the layers have to beat it
        network = train(network, batch, FILTER_STEPS, [([network.shared], 0.05)]).train()
    layers = nn.ModuleList([network.first, network.dilated, network.last])
    rates = [(list(layers.parameters()), 0.003)]
    if cnn is not None:
        rates += [([network.shared], 0.05), (list(network.cnn.parameters()), 0.001)]
        network.cnn.eval()  # four excerpts are too few for batch statistics
    return train(network, batch, TCN_STEPS, rates, validate)
