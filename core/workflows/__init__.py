"""One function for each tool, which the toolbox, the API and the command all call."""
