"""Modules localised at the polynomials in s and theta: dimensions, bases and reduction."""
