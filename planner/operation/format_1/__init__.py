"""The state and the fold of stored format 1, and the way from there to today's state.

A log means what the rules of its day made of it. So the rules here must never change, faults included.
"""
