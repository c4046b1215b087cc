"""What a converted workbook takes from an original besides assumptions, and the report of it all."""
