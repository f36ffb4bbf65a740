"""What every result is written with: safe `text` for tables, `pictures`, and their `lettering`."""
