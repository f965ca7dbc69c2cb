"""Other programs, for the optional cross-checks."""

import os
import shutil
import subprocess

import pytest


def needs(program):
    """Skips a test if the program is missing, unless DMOD_REQUIRE lists it: then the test fails."""
    is_required = program in os.environ.get("DMOD_REQUIRE", "").split(",")
    is_skipped = not is_required and not shutil.which(program)
    return pytest.mark.skipif(is_skipped, reason=f"{program} is not installed")


def run(*command, timeout=600, **options):
    """Runs a peer to its end, or kills it after so many seconds."""
    return subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=timeout, **options
    )


def singular(script):
    done = run("Singular", "-q", "--no-warn", input=script + "\nquit;")
    assert "?" not in done.stdout, done.stdout
    return done.stdout.split()


def singular_weyl_ring(algebra, order="dp"):
    """Declares the algebra W, and the commutative ring r. Their default order is ours."""
    names, size = [str(g) for g in algebra.gens()], len(algebra.variables)
    relations = "".join(f"C[{i},{size + i}] = 1; " for i in range(1, size + 1))
    return (
        f"ring r = {algebra.modulus or 0}, ({','.join(names)}), {order};"
        f"matrix C[{len(names)}][{len(names)}];"
        f"{relations} def W = nc_algebra(1, C); setring W; short = 0;"
    )
