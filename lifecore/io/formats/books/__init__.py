"""The spreadsheet formats. Each gives a sheet's rows as people see them, and which are hidden.

python-calamine is quick, but it shows neither number formats nor hidden rows, and gives a blank
for #N/A. A + in a format, or a blank, means a unit still running, so it is never used alone.
"""
