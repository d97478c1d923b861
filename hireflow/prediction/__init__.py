"""From scores to expected values in money: f, g and sigma of the paper.

Fitting and back-testing live in submodules, which load only when asked for.
"""

from hireflow.prediction.kinds import read_model
from hireflow.prediction.model import Model

__all__ = ["Model", "read_model"]
