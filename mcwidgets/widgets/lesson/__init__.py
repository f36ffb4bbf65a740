"""The Lesson widget. Start at `lesson`: students shift curves on the `board`, then see their `results`."""
