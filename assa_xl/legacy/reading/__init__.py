"""An original as a person reads it: its file, sheets, labels, Results and tables of people."""
