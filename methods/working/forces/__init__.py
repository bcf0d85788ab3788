"""The methods that work from forces: unit load, Castigliano, flexibility and least work.

They share the statics of a determinate structure (`released`), its portions with their bending
moments (`portions`), and the integrals of one set of forces against another (`effects`).
"""
