"""Gives the steps of a sequential plan their times, as early as their interference allows."""
