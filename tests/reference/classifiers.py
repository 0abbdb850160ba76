"""Writes classifiers.json: what scikit-learn makes of a small generated data set.

Run it with NumPy, SciPy and scikit-learn installed. The unit tests of core read the result.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from numpy.typing import NDArray
from scipy.stats import multivariate_normal
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import (
    LinearDiscriminantAnalysis,
    QuadraticDiscriminantAnalysis,
)
from sklearn.feature_selection import SelectKBest
from sklearn.metrics import pairwise_distances
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid
from sklearn.preprocessing import KBinsDiscretizer, StandardScaler

Array = NDArray[Any]
Case = dict[str, Any]
WIDTH = 10


def case(expected: Array, *, weighted: bool = False, **config: object) -> Case:
    """A configuration and what it must make of the queries."""
    rows = [[float(f"{value:.10g}") for value in row] for row in expected]
    return {"config": config, "weighted": weighted, "expected": rows}


def log_joint(model: Any, covariances: list[Array], queries: Array) -> Array:
    """Each class's log density plus log prior, from a fitted model's estimates."""
    classes = zip(model.means_, covariances, model.priors_, strict=True)
    return np.transpose(
        [
            multivariate_normal(mean, covariance).logpdf(queries) + np.log(prior)
            for mean, covariance, prior in classes
        ]
    )


def parametric(
    rows: Array, labels: Array, queries: Array, weighted: bool
) -> list[Case]:
    """The classifiers for which a whole weight means so many copies of the example."""
    centroids = NearestCentroid().fit(rows, labels).centroids_
    bayes = GaussianNB(var_smoothing=0).fit(rows, labels)
    lda = LinearDiscriminantAnalysis(solver="lsqr").fit(rows, labels)
    qda = QuadraticDiscriminantAnalysis(solver="eigen", store_covariance=True)
    qda.fit(rows, labels)
    cases = [case(-pairwise_distances(queries, centroids), kind="nearest_centroid")]
    cases.append(
        case(bayes.predict_joint_log_proba(queries), kind="naive_bayes", shrinkage=0)
    )
    target = np.diag(np.diag(lda.covariance_))
    for kind, model, covariances in [
        ("lda", lda, [lda.covariance_] * 3),
        ("qda", qda, qda.covariance_),
    ]:
        for shrinkage in [0, 0.3]:
            shrunk = [(1 - shrinkage) * own + shrinkage * target for own in covariances]
            cases.append(
                case(log_joint(model, shrunk, queries), kind=kind, shrinkage=shrinkage)
            )
        cases[-2]["probabilities"] = model.predict_proba(queries).round(9).tolist()
        for shrinkage in [0, 0.3]:
            diagonals = [np.diag(np.diag(own)) for own in covariances]
            shrunk = [(1 - shrinkage) * own + shrinkage * target for own in diagonals]
            expected = log_joint(model, shrunk, queries)
            cases.append(case(expected, kind=kind, shrinkage=shrinkage, diagonal=True))
    return [{**each, "weighted": weighted} for each in cases]


def neighbours(
    rows: Array, labels: Array, weights: Array, queries: Array
) -> list[Case]:
    """k-NN, where a weight counts in the vote only."""
    models = {k: KNeighborsClassifier(k).fit(rows, labels) for k in [1, 3, 8]}
    cases = [
        case(model.predict_proba(queries), kind="knn", k=k)
        for k, model in models.items()
    ]
    nearest = models[8].kneighbors(queries, return_distance=False)
    votes = np.array(
        [np.bincount(labels[at], weights[at], minlength=3) for at in nearest]
    )
    return [
        *cases,
        case(votes / votes.sum(axis=1, keepdims=True), weighted=True, kind="knn", k=8),
    ]


def transforms(rows: Array, labels: Array, queries: Array) -> list[Case]:
    """Each transform, fitted on the rows and applied to the queries."""

    def applied(model: Any, **config: Any) -> Case:
        return case(model.fit(rows, labels).transform(queries), **config)

    def bins(spacing: str) -> Case:
        model = KBinsDiscretizer(
            4, encode="ordinal", strategy=spacing, quantile_method="linear"
        )
        return applied(model, kind="discretize", bins=4, spacing=spacing)

    return [
        applied(StandardScaler(), kind="standardize"),
        applied(PCA(3), kind="pca", components=3),
        applied(PCA(0.9), kind="pca", variance=0.9),
        applied(SelectKBest(k=4), kind="select", count=4),
        bins("quantile"),
        bins("uniform"),
    ]


def main() -> None:
    """Draws three overlapping classes of unequal size and shape."""
    rng = np.random.default_rng(2011)
    means = rng.normal(5, 0.6, size=(3, WIDTH))
    shapes = np.eye(WIDTH) + rng.normal(0, 0.15, size=(3, WIDTH, WIDTH))

    def draw(labels: Array) -> Array:
        rows = [
            means[label] + shapes[label] @ rng.normal(size=WIDTH) for label in labels
        ]
        return np.round(rows, 4)

    labels = rng.permutation(np.repeat([0, 1, 2], [32, 24, 20]))
    rows, queries = draw(labels), draw(np.arange(9) % 3)
    weights = rng.integers(1, 4, size=len(labels))
    fixture = {
        "scikit_learn": sklearn.__version__,
        "rows": rows.tolist(),
        "labels": labels.tolist(),
        "weights": weights.tolist(),
        "queries": queries.tolist(),
        "classifiers": parametric(rows, labels, queries, weighted=False)
        + parametric(
            rows.repeat(weights, axis=0), labels.repeat(weights), queries, weighted=True
        )
        + neighbours(rows, labels, weights, queries),
        "transforms": transforms(rows, labels, queries),
    }
    Path(__file__).with_suffix(".json").write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
