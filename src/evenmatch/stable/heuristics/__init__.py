"""The heuristics and baselines of Tziavelis et al. None proves its answer."""
