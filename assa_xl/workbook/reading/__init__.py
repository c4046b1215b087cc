"""From what a workbook shows to checked inputs."""
