"""The line on a power budget: frequencies, filters, ROADM degrees and amplifiers, for the least order."""
