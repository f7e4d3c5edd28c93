"""How a best choice would change if a pair were forced, or a limit loosened."""

from evenmatch.solvers.margins.sensitivity import Sensitivity

__all__ = ["Sensitivity"]
