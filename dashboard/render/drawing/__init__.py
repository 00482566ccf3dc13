"""What a figure shows, as plain data: for the page, for HoloViews and for a file alike."""
