"""Methods that find designs and bounds. They never price what a user sees.

Each part uses only those after it: entry, methods/, proof/, search/, bound/, hasty, problem, run,
jit/, settings.
"""
