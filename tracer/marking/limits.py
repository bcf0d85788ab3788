"""Sizes past which a spreadsheet, zip or class is refused. docs/marking.md states them."""

FILE_BYTES = 20_000_000
UNPACKED_BYTES = 60_000_000  # the parts of one workbook
WORKBOOK_PARTS = 2_000
SHEETS = 200
CELLS = 2_000_000  # rows times columns from A1, over all the sheets of a file
ZIP_BYTES = 2_000_000_000  # what the submissions in one zip unpack to
ZIP_ENTRIES = 20_000
STUDENTS = 5_000
TABLES = 400  # found in one submission
SPARE_ENTRIES = 20_000  # filled cells in a submission, beyond ten times the working's
POLYNOMIAL_DEGREE = 12
POLYNOMIAL_TERMS = 100
QUESTIONS = 30  # in an assignment
