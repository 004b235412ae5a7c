"""`cutprice bench`: suites, their runs in separate processes, and the reports."""
