"""Line-ups from spreadsheets: finding the table, reading it, and writing it as a chain file."""
