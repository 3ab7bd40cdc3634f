name: "4320"
note: Only some pages of Dell's document survive. The rows that they lack are the family's.
extends: "4220"
