"""Runs one peer and prints its seconds, its RMSE, or both. Making or reading the data is not timed."""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import scipy.linalg
import scipy.special
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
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

def gaussian_process(x: np.ndarray, y: np.ndarray) -> GaussianProcessRegressor:
    kernel = ConstantKernel() * Matern(np.ones(x.shape[1]), nu=2.5) + WhiteKernel()
    return GaussianProcessRegressor(kernel, normalize_y=True).fit(x, y)

def rmse(predicted: np.ndarray, measured: np.ndarray) -> float:
    return float(np.sqrt(np.mean((predicted - measured) ** 2)))

def one_process(train: str, features: str, test: str = "") -> float:
    """The caller times the whole process. With a test file, the result is the RMSE there."""
    count = int(features)
    table = np.loadtxt(train, delimiter=",", skiprows=1)
    model = gaussian_process(table[:, :count], table[:, count:])
    if not test:
        return 0
    table = np.loadtxt(test, delimiter=",", skiprows=1)
    return rmse(model.predict(table[:, :count]), table[:, count:])

def component_processes(training_rows: str, *data: str) -> str:
    x, y = read(*data)
    count = int(training_rows)
    x = (x - x[:count].mean(axis=0)) / x[:count].std(axis=0)
    start = time.perf_counter()
    components = PCA(20, random_state=1).fit(y[:count])
    models = [gaussian_process(x[:count], scores) for scores in components.transform(y[:count]).T]
    seconds = time.perf_counter() - start
    predicted = components.inverse_transform(np.column_stack([model.predict(x[count:]) for model in models]))
    return f"{seconds} {rmse(predicted, y[count:])}"

def campaign(low: str, high: str, count: str, *data: str) -> str:
    """The next batch: expected improvement, times the chances of meeting the bound and of not failing, with a process for each."""
    x, y = read(*data)
    works = ~np.isnan(y[:, 0])
    random = np.random.default_rng(len(x))

    def fit(rows: np.ndarray, values: np.ndarray) -> GaussianProcessRegressor:
        kernel = ConstantKernel() * Matern(np.ones(x.shape[1]), (0.05, 100), nu=2.5) + WhiteKernel(1e-3, (1e-8, 1))
        return GaussianProcessRegressor(kernel, normalize_y=True, n_restarts_optimizer=1, random_state=0).fit(rows, values)

    def between(model: GaussianProcessRegressor, rows: np.ndarray, least: float, most: float) -> np.ndarray:
        mean, deviation = model.predict(rows, return_std=True)
        return scipy.special.ndtr((most - mean) / deviation) - scipy.special.ndtr((least - mean) / deviation)

    def merit(rows: np.ndarray) -> np.ndarray:
        mean, deviation = aim.predict(rows, return_std=True)
        met = (values[:, 1] >= float(low)) & (values[:, 1] <= float(high))
        z = (mean - (values[met, 0].max() if met.any() else values[:, 0].min())) / deviation
        gain = deviation * (z * scipy.special.ndtr(z) + np.exp(-z * z / 2) / np.sqrt(2 * np.pi))
        return gain * between(bound, rows, float(low), float(high)) * (between(success, rows, 0, np.inf) if success else 1)

    made, values = x[works], y[works]
    aim, bound = fit(made, values[:, 0]), fit(made, values[:, 1])
    success = None if works.all() else fit(x, np.where(works, 1.0, -1.0))
    for _ in range(int(count)):
        pool = random.random((4000, x.shape[1]))
        for reach in (0.15, 0.08, 0.04, 0.02, 0.01):
            leaders = pool[np.argsort(-merit(pool))[:10]]
            pool = np.vstack([leaders, np.clip(np.repeat(leaders, 100, axis=0) + random.normal(0, reach, (1000, x.shape[1])), 0, 1)])
        run = pool[[np.argmax(merit(pool))]]
        made, values = np.vstack([made, run]), np.vstack([values, np.column_stack([aim.predict(run), bound.predict(run)])])
        aim, bound = (
            GaussianProcessRegressor(model.kernel_, normalize_y=True, optimizer=None).fit(made, column)
            for model, column in zip((aim, bound), values.T)
        )
    return " ".join(map(str, made[-int(count) :].ravel()))


warnings.simplefilter("ignore", ConvergenceWarning)
PEERS: list[Callable[..., object]] = [product, cholesky, kernel_ridge, nystroem, one_process, component_processes, campaign]
print({peer.__name__: peer for peer in PEERS}[sys.argv[1]](*sys.argv[2:]))
