"""What can be read from a fit: diagnostics, shift laws, prediction and views."""
