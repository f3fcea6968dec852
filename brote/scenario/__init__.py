"""The scenario: its format, its validation and its edits."""
