"""A recording as an HL7 FHIR R4 bundle."""
