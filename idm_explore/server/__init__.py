"""Serving the pages: Voilà, its kernels, the template and Jupyter's settings."""
