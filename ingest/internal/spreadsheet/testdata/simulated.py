"""Writes simulated.xls with xlwt, a writer independent of our reader. All values are made up."""
import datetime

import xlwt

book = xlwt.Workbook()
sheet = book.add_sheet("Séries")
for column, value in enumerate(["ação", "σ", 7, -1.25, 0.1 + 0.2, True]):
    sheet.write(0, column, value)
sheet.write(2, 1, datetime.date(2020, 2, 29), xlwt.easyxf(num_format_str="mmm/yy"))
sheet.write(2, 2, 43890, xlwt.easyxf(num_format_str='0 "days"'))
sheet.row(2).set_cell_error(3, "#N/A!")
# Enough text that the table of strings runs over several records, and splits strings of both widths.
sheet = book.add_sheet("Long")
for row in range(40):
    sheet.write(row, 0, "%d%s" % (row, "aσ"[row % 2] * 400))
book.save("simulated.xls")
