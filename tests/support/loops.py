"""A second method for loops: the printed formulas, evaluated by NumPy alone."""

import numpy as np

# Wood and Berry 1973.
WOOD_BERRY = [
    ["12.8*exp(-s)/(16.7*s+1)", "-18.9*exp(-3*s)/(21*s+1)"],
    ["6.6*exp(-7*s)/(10.9*s+1)", "-19.4*exp(-3*s)/(14.4*s+1)"],
]
FREQUENCIES = np.geomspace(1e-4, 1e3, 3000)


def values(rows, s, unit=1.0, stretch=1.0):
    """One matrix for each s. ``stretch`` multiplies the delays that are written as exp(-h*s)."""
    names = {"s": s, "z": np.exp(-unit * s), "e": np.e, "I": 1j, "exp": np.exp, "stretch": stretch}
    texts = ([str(x).replace("^", "**").replace("exp(-", "exp(-stretch*") for x in row] for row in rows)
    return np.moveaxis(np.array([[eval(text, names) + 0 * s for text in row] for row in texts]), 2, 0)


def gains(controller, s):
    unit = float(controller.M.base_ring().delay())
    return [
        values(M.apply_map(lambda x: x.closed_form()).rows(), s, unit)
        for M in (controller.M, controller.Y, controller.R)
    ]


def maps(G, controller, s):
    """From a disturbance of y to y, from noise to u, from a load to y, and from r to r - y."""
    (M, Y, R), G = gains(controller, s), values(G, s)
    S = np.linalg.inv(np.eye(G.shape[1]) + G @ np.linalg.solve(M, Y))
    return S, np.linalg.solve(M, Y) @ S, S @ G, np.eye(G.shape[1]) - S @ G @ np.linalg.solve(M, R)


def peaks(G, controller):
    return [np.linalg.norm(X, 2, axis=(1, 2)).max() for X in maps(G, controller, 1j * FREQUENCIES)[:2]]


def square_errors(G, controller):
    """After steps in the set points, and after steps at the inputs, by Parseval's theorem."""
    w, (_, _, load, missed) = FREQUENCIES, maps(G, controller, 1j * FREQUENCIES)
    densities = ((abs(X) ** 2).sum(axis=(1, 2)) / w**2 for X in (missed, load))
    return [(d @ np.gradient(w) + d[0] * w[0]) / np.pi for d in densities]


def stays_stable(G, controller, gain, stretch):
    """Whether the loop's determinant, over that of the nominal loop, does not wind around zero."""
    s = 1j * FREQUENCIES
    M, Y, _ = gains(controller, s)
    ratio = np.linalg.det(M + gain * Y @ values(G, s, stretch=stretch)) / np.linalg.det(M + Y @ values(G, s))
    return bool(abs(np.unwrap(np.angle(ratio))[[0, -1]]).max() < 1.5)
