"""Instruments read the model, add their errors, and speak their makers' formats."""
