"""What ties a page to its kernel: a `runner` plays `live` runs, and a `guard` watches for its end."""
