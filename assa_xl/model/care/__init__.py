"""SA2025's processes: diagnosis and treatment, circumcision and PrEP. docs/sa2025-equations.md has the equations."""
