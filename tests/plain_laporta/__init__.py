"""A slow and plain Laporta solver, against which dmod's bases and printed tables are checked.

It works at one point modulo a prime. Only `campaign` imports dmod, to run its command.

    reading      arithmetic in text, and the printed table
    family       the lines of a family file, at a point
    sectors      the polynomial G, and which sectors are zero, pinched or not regulated
    identities   integration by parts, Lorentz invariance, linear and null relations
    symmetries   permutations of lines that keep G
    elimination  Gauss's elimination, with sparse rows
    solver       seeds, the size of the basis, and a cache
    generator    a family for each seed
    comparison   the verdict on what dmod prints
    campaign     many seeds: from tests/, `python -m plain_laporta 0 1120`
"""
