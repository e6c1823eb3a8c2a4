"""Tables as people save them, in delimited text and workbooks."""
