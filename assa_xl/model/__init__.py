"""The projection: arrays in, arrays out. docs/model.md states every equation.

The functions are compiled (see `running.py`). Their arguments keep the same short names throughout:

- `a`: the assumptions, a record with one field for each declared input;
- `state`: the population at 1 July (`arrays.STATE`), which a year changes in place;
- `w`: the year's working figures (`arrays.WORK`);
- `out`: what is kept of the year (`arrays.RECORD`).
"""
