"""What was measured: the `box` that shows and corrects it, and the `panel` that puts it on a Workspace."""
