"""Where operators keep their fibre: NetBox, and controllers that speak OpenROADM or TAPI."""
