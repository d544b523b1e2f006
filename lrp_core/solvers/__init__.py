"""The methods that find designs and bounds. The evaluator alone prices what a user sees.

`entry.solve` turns a scenario into a `Problem` (`formulation`, `terms/`) and hands it to one of
`methods/`. Those build on branch and bound (`proof/`), local search (`search/`) and the Lagrangian
bound (`bound/`), whose loops `jit/` compiles.
"""
