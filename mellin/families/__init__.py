"""Families of Feynman integrals: their denominators, kinematics, graphs and polynomials."""
