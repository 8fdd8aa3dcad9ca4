"""The search where sites switch freely, so that the trunks of a leg can be taken as one pool of capacity."""
