"""What a class is shown: the simulation, the operators, the race and the paper's rows.

figures/ and tables present what the other modules compute.
"""
