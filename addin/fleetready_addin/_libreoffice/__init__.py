"""The cell functions in LibreOffice Calc: an extension that passes each call to our own Python."""

IDENTIFIER = "org.fleetready.functions"
