"""Times one peer and prints its seconds. Making or reading the data is not timed."""

import sys
import time
from collections.abc import Callable

import numpy as np
import scipy.linalg
from sklearn.kernel_approximation import Nystroem
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline


def best(runs: int, work: Callable[[], object]) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def read(path: str, rows: str, features: str) -> tuple[np.ndarray, np.ndarray]:
    table = np.fromfile(path).reshape(int(rows), -1)
    return table[:, : int(features)].copy(), table[:, int(features) :].copy()


def product(order: str, runs: str) -> float:
    a, b = np.random.default_rng(1).random((2, int(order), int(order)))
    return best(int(runs), lambda: a @ b.T)


def cholesky(order: str, runs: str) -> float:
    a = np.random.default_rng(1).random((int(order), int(order)))
    matrix = np.asfortranarray(a @ a.T + np.eye(int(order)))
    return best(int(runs), lambda: scipy.linalg.cholesky(matrix, lower=True, check_finite=False))


def kernel_ridge(runs: str, kernel: str, gamma: str, ridge: str, *data: str) -> float:
    x, y = read(*data)
    return best(int(runs), lambda: KernelRidge(alpha=float(ridge), kernel=kernel, gamma=float(gamma)).fit(x, y))


def nystroem(runs: str, inducing: str, gamma: str, ridge: str, *data: str) -> float:
    x, y = read(*data)
    features = Nystroem(gamma=float(gamma), n_components=int(inducing), random_state=1)
    return best(int(runs), lambda: make_pipeline(features, Ridge(alpha=float(ridge))).fit(x, y))


PEERS: dict[str, Callable[..., float]] = {peer.__name__: peer for peer in (product, cholesky, kernel_ridge, nystroem)}
print(PEERS[sys.argv[1]](*sys.argv[2:]))
