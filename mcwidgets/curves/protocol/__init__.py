"""What bare numbers show about how they were measured. Nothing here knows of files or names.

`grouping` finds where sweeps begin, `ramps` regroups temperature ramps into isotherms, and `clock` finds
where a step's times count from.
"""
