"""Macros and macro tables that outlast a run."""
