"""Alarms: rules that judge each second, and the board that raises and clears."""
