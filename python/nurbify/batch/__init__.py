"""Fits many scans on a Dask cluster: python3 -m nurbify.batch SCANS... --out DIR"""
