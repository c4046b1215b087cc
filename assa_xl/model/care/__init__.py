"""SA2025's processes: diagnosis and treatment, circumcision and PrEP. docs/sa2025.md states the equations."""
