"""Sections of the working that several methods write alike, with their tables and figures."""
