cdef struct Counts:
    int wrong  # goals
    int plan  # the last relaxed plan on the path, or -1 if one is due
    int progress  # how many of that plan's facts have been made true
