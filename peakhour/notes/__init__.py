"""`peakhour notes`: the lessons as an HTML book and a PDF."""
