"""How the tables that this program writes are known again. Their names and numbers are taken literally."""

WORKBOOK_MARK = "The live cascade, written by rfcascade"
