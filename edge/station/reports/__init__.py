"""The customer's report on a job or a run: what it holds, and its HTML, CSV and CxF."""
