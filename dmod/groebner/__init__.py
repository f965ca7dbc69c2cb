"""Gröbner bases: modulo a prime on the kernel, and over Q by lifting."""
