"""Where everything goes on the map. The report and the plots only paint it."""
