"""Solves the system of `exits N` with SciPy, and prints the processor time of building it and of solving it."""

import sys
import time

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import spsolve


def system(n: int) -> tuple[csc_matrix, np.ndarray]:
    side = n - 1
    entries: list[tuple[int, int, float]] = []
    constants = np.zeros(side * side)
    for x in range(side):
        for y in range(side):
            row = x * side + y
            entries.append((row, row, 1.0))
            constants[row] = 0.25 if x == 0 else 0.0
            for a, b in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)):
                if 0 <= a < side and 0 <= b < side:
                    entries.append((row, a * side + b, -0.25))
    rows, columns, values = zip(*entries)
    return csc_matrix((values, (rows, columns))), constants


def main(n: int) -> None:
    start = time.process_time()
    matrix, constants = system(n)
    built = time.process_time()
    centre = spsolve(matrix, constants)[(n // 2 - 1) * n]
    print(f"{centre}: built in {built - start:.3f} s, solved in {time.process_time() - built:.3f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]))
