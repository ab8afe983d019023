"""Reconcile: do prevalence, incidence and deaths agree?"""
