"""A thin layer over HiGHS: minimise a cost over variables that are 0 or more."""

import copy
import math
from collections.abc import Collection, Mapping
from typing import Any

import highspy
import numpy as np


class Model:
    """A linear or integer program, written a row at a time. Variables are numbers."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._uppers: list[float] = []
        self._whole: list[int] = []
        self._row_bounds: list[tuple[float, float]] = []
        self._row_starts = [0]
        self._variables: list[int] = []
        self._coefficients: list[float] = []

    @property
    def entries(self) -> int:
        """The number of coefficients in the rows."""
        return len(self._variables)

    def variable(self, *, cost: float = 0, upper: float = math.inf, whole: bool = False) -> int:
        """Add a variable, and return its number."""
        if whole:
            self._whole.append(len(self._costs))
        self._costs.append(cost)
        self._uppers.append(upper)
        return len(self._costs) - 1

    def add_cost(self, variable: int, cost: float) -> None:
        """Add to the cost of a variable."""
        self._costs[variable] += cost

    def minimise(self, terms: Mapping[int, float]) -> None:
        """Make the sum of coefficient × variable the cost."""
        self._costs = [terms.get(variable, 0) for variable in range(len(self._costs))]

    def at_most(self, most: float, terms: Mapping[int, float]) -> None:
        """Require the sum of coefficient × variable to be at most so much."""
        self.between(-math.inf, most, terms)

    def at_least(self, least: float, terms: Mapping[int, float]) -> None:
        """Require the sum of coefficient × variable to be at least so much."""
        self.between(least, math.inf, terms)

    def between(self, least: float, most: float, terms: Mapping[int, float]) -> None:
        """Require the sum of coefficient × variable to lie within a range."""
        self._row_bounds.append((least, most))
        self._variables += terms.keys()
        self._coefficients += terms.values()
        self._row_starts.append(len(self._variables))

    def cost_of(self, values: Mapping[int, float]) -> float:
        """Return the cost of a solution."""
        return math.fsum(self._costs[variable] * value for variable, value in values.items())

    def relaxed(self, variables: Collection[int]) -> "Model":
        """Return the finished model, with some variables no longer whole."""
        model = copy.copy(self)
        model._whole = [variable for variable in self._whole if variable not in variables]
        return model

    def without(self, variables: Collection[int]) -> "Model":
        """Return the finished model, with some variables held at 0."""
        model = copy.copy(self)
        model._uppers = [0 if variable in variables else upper for variable, upper in enumerate(self._uppers)]
        return model

    def least_cost(self) -> float:
        """Return the optimum, or 0 if HiGHS did not reach it."""
        highs = self.load()
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(highs.getInfo().objective_function_value) if solved else 0.0

    def load(self) -> Any:
        """Return a silent solver that holds the model."""
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self._costs), len(self._row_bounds)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = self._costs, np.zeros(len(self._costs)), self._uppers
        lp.row_lower_ = [least for least, _ in self._row_bounds]
        lp.row_upper_ = [most for _, most in self._row_bounds]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = self._row_starts
        lp.a_matrix_.index_ = self._variables
        lp.a_matrix_.value_ = self._coefficients
        highs = highspy.Highs()
        highs.silent()
        highs.passModel(lp)
        if count := len(self._whole):
            highs.changeColsIntegrality(count, np.array(self._whole, np.int32), np.ones(count, np.uint8))
        return highs
