"""Write volumes.xlsx with openpyxl, as a person might have typed it. Run it in this folder."""

from datetime import datetime

from openpyxl import Workbook

book = Workbook()
sheet = book.active
sheet.append([])
sheet.append([None, "ZONE ", "ID", "STOIIP", "WHEN", "OPEN", "ERROR"])
sheet.append([None, "Øvre", "007", 1.5, datetime(2021, 3, 1, 7), True, 1])
sheet.append([None, "Nedre", "1.10", "n/a", datetime(1968, 11, 17, 0, 0, 1), False, "#DIV/0!"])
sheet.append([None, None, "3", "12.5", None, None, 3])
book.create_sheet("Other").append(["not", "read"])
book.save("volumes.xlsx")
